-- If a function ignores its caller's continuation, the rest of the program runs twice.
--   hence denote --semantics cps-naive anomaly.ctl
--   hence denote --semantics cps anomaly.ctl
callcc k in (\x. throw k (\y. y)) 3
