(* An application can hide a `ref`, so r gets a weak variable.
     hence type -q hidden-allocation.ml
*)
let f x = ref x
let r = f (fun x -> x)
