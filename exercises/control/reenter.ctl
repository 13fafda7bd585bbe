-- A continuation kept in a cell is entered a second time, after its callcc has returned.
--   hence step reenter.ctl
let again = ref true in
let saved = ref 0 in
let n = callcc k in saved := k; 1 in
if !again then (again := false; throw !saved (n + 1)) else n
