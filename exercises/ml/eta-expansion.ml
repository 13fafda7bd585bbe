(* An η-expansion makes the partial application a function again.
     hence type -q eta-expansion.ml
*)
let k = fun x -> fun y -> x in
let f = fun x -> k 1 x in
(f 2, f true)
