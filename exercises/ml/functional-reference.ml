(* No `ref` shows in the type of the pair, and yet it must not be generalised.
     hence type -q functional-reference.ml   (exit 1)
     hence run functional-reference.ml   (exit 1)
*)
let make = fun x -> let r = ref x in ((fun y -> r := y), (fun () -> !r)) in
let p = make (fun x -> x) in
let write = fst p in
let read = snd p in
write (fun x -> x + 1);
read () true
