(* If references must be monomorphic, no polymorphic function can allocate.
     hence type -q monomorphic-ref.ml
     hence type -q --generalise monomorphic monomorphic-ref.ml   (exit 1)
*)
fun x -> ref x
