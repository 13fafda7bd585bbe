-- `try` is C and a cell that holds the current handler.
--   hence step try.ctl
try 1 + raise 41 with x -> x + 1
