(* The same knot gives a fixed-point combinator.
     hence type -q fix-by-reference.ml
     hence run fix-by-reference.ml
*)
let fixed_point f =
  let r = ref (fun x -> failwith "not tied yet") in
  r := (fun x -> f !r x);
  !r;;
fixed_point (fun fact n -> if n = 0 then 1 else n * fact (n - 1)) 5
