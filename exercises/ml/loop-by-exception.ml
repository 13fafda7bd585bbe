(* An exception can hold a function, which is enough to loop with no `rec` and no `ref`.
     hence type -q loop-by-exception.ml
     hence step -q loop-by-exception.ml   (exit 1)
*)
exception M of ((int -> int) -> int -> int)
let fold f = fun (n : int) -> (raise (M f) : int)
let unfold g = try g 0; (fun h -> h) with M f -> f
let delta x = unfold x x;;
delta (fold delta)
