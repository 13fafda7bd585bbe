(* With naive generalisation this has a type, and gets stuck.
     hence type polymorphic-reference.ml   (exit 1)
     hence type -q --generalise naive polymorphic-reference.ml
     hence step --typed --generalise naive polymorphic-reference.ml   (exit 1)
*)
let r = ref (fun x -> x) in
r := (fun x -> x + 1);
!r true
