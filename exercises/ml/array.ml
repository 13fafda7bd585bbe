(* An array as a list of references.
     hence type -q array.ml
     hence run array.ml
*)
type 'a table = 'a ref list
let rec nth l n = match l with
  | [] -> failwith "out of bounds"
  | x :: rest -> if n = 0 then x else nth rest (n - 1)
let read (t : 'a table) i = !(nth t i)
let write t i v = nth t i := v;;
let t = [ref 1; ref 2] in write t 1 40; read t 0 + read t 1
