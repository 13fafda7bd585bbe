(* A function is non-expansive, so its type is generalised.
     hence type identity.ml
     hence type --algorithm w identity.ml
*)
let id = fun x -> x in (id 1, id true)
