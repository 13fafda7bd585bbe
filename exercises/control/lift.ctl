-- C climbs out of an application, then out of an argument.
--   hence step --strategy local lift.ctl
(\x. x) (C (\k. k (\y. y)) 1)
