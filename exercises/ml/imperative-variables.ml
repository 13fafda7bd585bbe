(* Under Standard ML 90, f is generalised and r is not.
     hence type -q --generalise sml90 imperative-variables.ml   (exit 1)
*)
let f = fun x -> ref x in
let r = f (fun x -> x) in
r := (fun x -> x + 1);
!r true
