(* Harmless, but an application is expansive.
     hence type partial-application.ml   (exit 1)
*)
let k = fun x -> fun y -> x in
let f = k 1 in
(f 2, f true)
