(* This runs to a value, yet under naive generalisation its first step has no type.
     hence step --typed --generalise naive lost-preservation.ml
*)
let r = ref (fun x -> x) in !r 1; !r true
