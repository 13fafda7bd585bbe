(* Not a value, but non-expansive.
     hence type -q nonexpansive.ml
     hence type -q --generalise value nonexpansive.ml   (exit 1)
*)
let id = fst ((fun x -> x), 1) in (id 1, id true)
