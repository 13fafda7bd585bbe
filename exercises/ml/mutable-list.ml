(* Lists whose links can be changed, joined in place.
     hence type -q mutable-list.ml
     hence run mutable-list.ml
*)
type 'a chain = 'a link ref
and 'a link = Nil | Cons of 'a * 'a chain
let rec concat l1 l2 = match !l1 with
  | Nil -> l1 := !l2
  | Cons (_, rest) -> concat rest l2
let rec to_list l = match !l with Nil -> [] | Cons (x, rest) -> x :: to_list rest;;
let l = ref (Cons (1, ref Nil)) in concat l (ref (Cons (2, ref Nil))); to_list l
