(* A reference is made, written and read. The result is 4.
     hence step increment.ml
     hence eval increment.ml
*)
let r = ref 3 in let x = r := !r + 1 in !r
