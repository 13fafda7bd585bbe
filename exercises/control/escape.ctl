-- `throw` drops its context before it evaluates its argument.
--   hence step escape.ctl
--   hence denote escape.ctl
callcc k in 1 + callcc j in throw j (throw k 3)
