(* The part of ml's library that is compiled from ml. `map_` defines `List.map`. *)

let abs_ n = if n < 0 then 0 - n else n
let min_ a b = if a <= b then a else b
let max_ a b = if a >= b then a else b
let failwith_ text = raise (Failure text)
let fix_ f = f (fun x -> fix f x)

let hd_ l = match l with [] -> failwith "hd" | x :: _ -> x
let tl_ l = match l with [] -> failwith "tl" | _ :: rest -> rest
let length_ l = List.fold_left (fun n _ -> n + 1) 0 l
let rev_ l = List.fold_left (fun reversed x -> x :: reversed) [] l
let append_ l last = match l with [] -> last | x :: rest -> x :: List.append rest last
let map_ f l = match l with [] -> [] | x :: rest -> f x :: List.map f rest
let mem_ y l = match l with [] -> false | x :: rest -> x = y || List.mem y rest
let fold_left_ f sum l = match l with [] -> sum | x :: rest -> List.fold_left f (f sum x) rest

let fold_right_ f l last =
  match l with
  | [] -> last
  | x :: rest -> let folded = List.fold_right f rest last in f x folded

let nth_ l n =
  if n < 0 then raise (Invalid_argument "List.nth")
  else match l with
    | [] -> failwith "nth"
    | x :: rest -> if n = 0 then x else List.nth rest (n - 1)

let filter_ keeps l =
  match l with
  | [] -> []
  | x :: rest -> if keeps x then x :: List.filter keeps rest else List.filter keeps rest

let combine_ xs ys =
  match xs, ys with
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: List.combine xs ys
  | _ -> raise (Invalid_argument "List.combine")

let split_ l =
  match l with
  | [] -> ([], [])
  | (x, y) :: rest -> let (xs, ys) = List.split rest in (x :: xs, y :: ys)
