//! ctml and lambdamu.

use serde_json::Value;

use crate::support::{hence, json, result};

const CALLCC: &str = "fun k -> catch a in k (fun x -> throw a in x)";
const PEIRCE: &str = "(('a -> 'b) -> 'a) -> 'a";

fn step_rules(command: &str, program: &str) -> String {
    let trace = json(command, program);
    let rules = trace["steps"].as_array().unwrap().iter().map(|it| it["rule"].as_str().unwrap());
    rules.collect::<Vec<_>>().join(" ")
}

fn tree_rules(node: &Value) -> String {
    let above =
        node["premises"].as_array().unwrap().iter().map(|it| format!(" {}", tree_rules(it)));
    format!("{}{}", node["rule"].as_str().unwrap(), above.collect::<String>())
}

#[test]
fn types() {
    for (program, ty) in [
        (CALLCC, PEIRCE),
        ("fun k -> try k (fun x -> raise (E x)) with E x -> x", PEIRCE),
        (
            "fun f -> try f (fun () -> raise C); false with C -> true",
            "((unit -> 'a) -> 'b) -> bool",
        ),
        ("let f = catch a in fun x -> x in (f 1, f true)", "int * bool"),
        ("try (raise (K 1); raise (K true)) with K x -> 0", "int"),
        ("(fun x -> x : int -> int)", "int -> int"),
        ("(fun x -> x : 'a -> 'a) 1", "int"),
        ("let f x = x and g x = x in (f 1, f true, g ())", "int * bool * unit"),
        ("let (f, n) = ((fun x -> x), 1)", "val f : 'a -> 'a\nval n : int"),
        ("f : int -> int | a : int |- throw a in f 1", "'a"),
    ] {
        assert_eq!(result("type -l ctml", program), ty, "{program}");
    }
}

#[test]
fn values() {
    for (program, value) in [
        ("let rec loop = loop in (fun x -> 1) loop", "1"),
        ("(catch a in (throw a in 1) + (throw a in 2)) * 10", "10"),
        ("let x = 1 in try (let x = 2 in raise C) with C -> x", "1"),
        ("try raise A with A -> raise B | B -> 2", "2"),
        ("try (try raise (K 1) with _ -> 2) with K x -> x", "2"),
        ("try raise (K (1, 2)) with K (x, y) -> x - y", "-1"),
        ("match [1; 2] with x :: _ -> x | _ -> 0", "1"),
        ("match Some 1 with None -> 0 | o -> (match o with Some x -> x | None -> 5)", "1"),
        ("let x = 1 and y = 2 in let x = y and y = x in x - y", "1"),
        (
            "let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in odd 3",
            "true",
        ),
        ("if not false then fst (1, 2) - snd (3, 4) else 0", "-3"),
        (
            "match (catch a in match None with None -> throw a in None | Some x -> x) with None -> 1 | _ -> 2",
            "1",
        ),
        ("Pi[2] (1, 2) (fun x -> fun y -> y)", "2"),
    ] {
        assert_eq!(result("step -l ctml", program), value, "{program}");
    }
}

#[test]
fn a_destructor_applies_its_branch_to_the_components() {
    let rules = |program| step_rules("step -l ctml", program);
    assert_eq!(
        rules("match (1, 2, 3) with (x, y, z) -> y"),
        "delta-tup beta-app beta-app beta-app"
    );
    assert_eq!(rules("match Some 1 with None -> 0 | Some x -> x"), "delta-sum beta-app");
}

#[test]
fn a_captured_context_keeps_its_free_variables() {
    let program = "(catch a in match (1, 2) with (x, y) -> throw a in fun z -> z) x";
    let ran = hence("step -l ctml -q", program);
    assert!(ran.code == 1 && ran.err.contains("`x` is a free variable"), "{}", ran.err);
}

#[test]
fn errors() {
    for (command, program, code, message) in [
        ("type", "catch a in a", 1, "`a` is bound as a μ-variable"),
        ("step", "fun a -> throw a in 1", 1, "`a` is bound as a λ-variable"),
        ("type", "throw a in 1", 1, "unbound"),
        ("type", "catch a in let f = fun x -> throw a in x in (f 1; f true)", 1, "bool"),
        ("type", "(fun x -> x + 1 : 'a -> 'a)", 1, "not as general"),
        ("type", "fun y -> (fun x -> y : 'a -> 'b)", 1, "not as general"),
        ("type", "try raise (C 1) with C -> 0", 1, "its handler takes none"),
        ("type", "fun e -> raise e", 2, "not a value"),
        ("type", "fun o -> match o with None -> 0", 1, "no case for `Some _`"),
        ("type", "function Some true -> 0 | Some false -> 1 | None -> 2", 2, "one constructor"),
        ("type", "function Some true -> 0 | _ -> 1", 2, "one constructor"),
        ("type", "function x when x -> 0", 2, "no `when`"),
        ("type", "\"a\"", 2, "no strings"),
        ("type", "raise C", 0, "nothing can catch it"),
        ("step", "(fun x -> try x with C -> 1) (raise C)", 1, "uncaught"),
        ("step", "1 / 0", 1, "divides by zero"),
        ("translate --to lambdamu", "fun x -> (x, 1)", 1, "no integers"),
        ("translate --to lambdamu", "true; false", 1, "this has type `bool`"),
        ("translate --to lambdamu", "raise C", 1, "no exception that nothing handles"),
    ] {
        let ran = hence(&format!("{command} -l ctml"), program);
        assert!(ran.code == code && ran.err.contains(message), "{program}\n{}", ran.err);
    }
}

#[test]
fn handlers_are_static_in_ctml_and_dynamic_in_ml() {
    let escape = include_str!("../../exercises/ctml/escape.ctml");
    assert_eq!(result("run -l ctml", escape), "true");
    assert_eq!(hence("run -l ml", escape).code, 1);
    let intercept = include_str!("../../exercises/ctml/intercept.ctml");
    assert_eq!(result("run -l ctml", intercept), "true");
    assert_eq!(result("run -l ml", intercept), "false");
}

#[test]
fn translations() {
    for (to, program, expected) in [
        ("core", "if true then 1 else 2", r"/\[bool] true 1 2"),
        ("core", "match p with (x, y) -> x", "Pi[2] p (fun x -> fun y -> x)"),
        ("lambdamu", CALLCC, r"\k. mu a. [a] k (\x. mu d. [a] x)"),
        ("lambdamu", "type t = A | B of t | D;; B x", r"\y. \x'. \y. x' x"),
        ("lambdamu", "u : a |- (); u", r"(\x. x) u"),
    ] {
        assert_eq!(result(&format!("translate -l ctml --to {to}"), program), expected);
    }
}

#[test]
fn lambdamu_by_name_stops_at_the_head() {
    let program = r"mu a. [a] (\x. x) f ((\y. y) z)";
    assert_eq!(result("step -l lambdamu --strategy cbn", program), r"mu a. [a] f ((\y. y) z)");
    assert_eq!(step_rules("step -l lambdamu --eta", program), "theta beta beta");
    assert_eq!(step_rules("step -l lambdamu --eta", "mu a. [a] f (mu b. [a] x)"), "");
}

#[test]
fn cps_keeps_the_two_kinds_of_variable_apart() {
    let translated = result("translate -l lambdamu --to cps-cbn", "mu k. [k] x");
    assert_eq!(translated, r"\k. (\k'. (\k. x k) k) (\x. x)");
    let translated = result("translate -l lambdamu --to cps-cbn", "mu x. [x] x");
    assert_eq!(translated, r"\x'. (\k. (\k. x k) x') (\x. x)");
}

#[test]
fn peirces_law_is_proved_by_contradiction() {
    let proof = json("type -l lambdamu --logic", r"\f. mu a. [a] f (\x. mu b. [a] x)");
    assert_eq!(proof["result"], PEIRCE);
    assert_eq!(tree_rules(&proof["derivation"]), "Imp-I RAA Not-E Imp-E Ax Imp-I RAA Not-E Ax");
}
