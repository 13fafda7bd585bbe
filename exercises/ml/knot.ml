(* Recursion with no `rec`: the function finds itself in a reference. It is the factorial.
     hence run knot.ml
*)
let f = fun n ->
  let r = ref (fun x -> 0) in
  r := (fun x -> if x = 0 then 1 else x * !r (x - 1));
  !r n
in f 5
