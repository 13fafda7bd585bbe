(* A reference bound to a name is a variable: each call returns a new number.
     hence type -q gensym.ml
     hence run gensym.ml
*)
let counter = ref 0
let gensym () = counter := !counter + 1; !counter;;
let first = gensym () in (first, gensym ())
