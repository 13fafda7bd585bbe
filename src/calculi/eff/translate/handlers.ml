(* In continuation-passing style: k is what is left to do inside the innermost handler, and h lists
   the handlers, each with what is left to do after it. Every call is a tail call. *)
[@@@warning "-a"]

type value = Int of int64 | Fun of (value -> computation)
and computation = continuation -> handler list -> value
and continuation = value -> handler list -> value
and handler = { clauses : (string * (value -> value -> computation)) list; after : continuation }

(* The program is well typed. *)
let int = function Int n -> n | Fun _ -> assert false
let apply f x k h = match f with Fun f -> f x k h | Int _ -> assert false
let add a b = Int (Int64.add (int a) (int b))

let return v = function [] -> v | { after } :: outer -> after v outer
let bind first rest h = first rest h
let handle body clauses k h = body return ({ clauses; after = k } :: h)

let perform name v k h =
  let rec find passed = function
    | [] -> Printf.eprintf "an unhandled effect: `do %s %Ld`\n" name (int v); exit 1
    | handler :: outer ->
      match List.assoc_opt name handler.clauses with
      | None -> find (handler :: passed) outer
      | Some clause ->
        let resume y after h = k y (List.rev_append passed ({ handler with after } :: h)) in
        clause v (Fun resume) handler.after outer
  in
  find [] h

let print = function Int n -> Printf.printf "%Ld\n" n | Fun _ -> print_endline "<fun>"
