(* No reference is involved, so Standard ML 90 generalises this application.
     hence type -q applicative-variables.ml   (exit 1)
     hence type -q --generalise applicative applicative-variables.ml
     hence type -q --generalise sml90 applicative-variables.ml
*)
let id = fun x -> x in
let f = id id in
(f 1, f true)
