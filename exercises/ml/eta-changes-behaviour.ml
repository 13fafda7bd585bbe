(* An η-expansion also repeats the effects: the two counts are 1 and 2.
     hence run eta-changes-behaviour.ml
*)
let count wrap =
  let calls = ref 0 in
  let f = wrap (fun () -> calls := !calls + 1; fun x -> x) in
  f 0; f 0; !calls
in (count (fun make -> make ()), count (fun make x -> make () x))
