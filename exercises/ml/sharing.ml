(* Both uses of r are one cell, so `let` must not copy `ref 1`. The result is 2.
     hence step sharing.ml
*)
let r = ref 1 in r := 2; !r
