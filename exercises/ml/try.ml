(* The exception leaves the addition, and the handler takes its argument.
     hence step try.ml
     hence eval try.ml
*)
exception Greeting of string;;
try string_of_int (1 + raise (Greeting "Hello")) with Greeting x -> x
