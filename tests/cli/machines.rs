//! `machine`, and the engines of `run`. Expected values are worked out from the definitions.

use serde_json::{Value, json as value};

use crate::support::{hence, json, result};

fn each(trace: &Value, key: &str) -> Vec<String> {
    let steps = trace["steps"].as_array().unwrap();
    steps.iter().map(|step| step[key].as_str().unwrap().to_string()).collect()
}

#[track_caller]
fn every_engine_gives(options: &str, program: &str, expected: &str) {
    for engine in ["fast", "step", "machine"] {
        assert_eq!(
            result(&format!("run {options} --engine {engine}"), program),
            expected,
            "{engine}"
        );
    }
}

#[test]
fn krivines_machine_pushes_grabs_and_looks_up() {
    let trace = json("machine -l lambda", r"(\x. x x) (\y. y)");
    assert_eq!(each(&trace, "rule"), ["push", "grab", "push", "var", "grab", "var", "var"]);
    assert_eq!(trace["steps"][2]["state"], "<x, e1, c2 :: eps>");
    assert_eq!(trace["steps"][2]["names"], value!({"c2": "<x, e1>"}));
    assert_eq!(trace["steps"][2]["term"], r"(\y. y) (\y. y)");
    assert_eq!((&trace["result"], &trace["outcome"]), (&value!(r"\y. y"), &value!("normal")));
}

#[test]
fn the_cek_machine_evaluates_the_argument_first() {
    let trace = json("machine -l stlc", r"(\x. x) (1 + 2)");
    let rules = "app closure arg op-left const op-right const op call var";
    assert_eq!(each(&trace, "rule").join(" "), rules);
    assert_eq!(trace["result"], "3");
}

#[test]
fn reading_back_captures_no_free_variable() {
    assert_eq!(result("machine -l lambda", r"(\x. \y. x) y"), r"\y'. y");
    assert_eq!(result("machine -l lambda", r"(\x. \y. \z. x y) y x"), r"\z. y x");
}

#[test]
fn a_saved_stack_reads_back_as_a_mu_substitution() {
    let terms = each(&json("machine -l lambdamu", r"(mu a. [a] \x. mu b. [a] \z. x) y"), "term");
    assert_eq!(terms[1], r"mu omega. [omega] (\x. mu b. [omega] (\z. x) y) y");
    assert_eq!(terms.last().unwrap(), "y");
}

#[test]
fn a_shared_name_is_none_of_the_programs() {
    let trace = json("machine -l lambda", r"(\c1. c1) y");
    assert_eq!(trace["steps"][0]["names"], value!({"c2": "<y, {}>"}));
}

#[test]
fn a_program_cannot_spell_a_closure() {
    assert_eq!(hence("machine -l lambda", r"<\x. x, {}> y").code, 2);
}

#[test]
fn a_machine_says_how_it_ends() {
    let outcome =
        |options: &str, program| json(&format!("machine {options}"), program)["outcome"].clone();
    assert_eq!(outcome("-l lambda --strategy cbv", r"(\x. x x) (\x. x x)"), "loop");
    assert_eq!(outcome("-l lambda --max-steps 9", r"(\x. x x) (\x. x x)"), "limit");
    assert_eq!(outcome("-l exn", "1 + raise (2)"), "raised");
    assert_eq!(outcome("-l stlc", "1 + true"), "stuck");
}

/// As a tree, each environment here is twice the size of the one before.
#[test]
fn environments_stay_shared() {
    let definitions: String = (1..=60).map(|n| format!("let f{n} x = x + {n};; ")).collect();
    let program = format!("{definitions} let r = ref f60;; List.map !r [1; 2]");
    assert_eq!(result("machine", &program), "[61; 62]");
    assert_eq!(hence("machine", &program).code, 0);
}

#[test]
fn functions_and_unevaluated_components_are_hidden() {
    every_engine_gives(
        "-l ml",
        "(1, (fun x -> x), List.map abs, [ref 0])",
        "(1, <fun>, <fun>, [@1])",
    );
    every_engine_gives("-l ctml", "let x = 1 in (x, x + 1, fun y -> y)", "(1, _, <fun>)");
    every_engine_gives("-l ctml", "let x = 1 + 1 in (x; Some x)", "Some _");
}

#[test]
fn the_order_of_evaluation_can_be_ocamls() {
    let program = "let r = ref 0 in let f n = r := 10 * !r + n in ignore [f 1, f 2; f 3, f 4]; !r";
    every_engine_gives("--order left", program, "1234");
    every_engine_gives("--order right", program, "4321");
}

#[test]
fn fix_unfolds_each_time() {
    let factorial = "n -> if n = 0 then 1 else n * f (n - 1)) 5";
    every_engine_gives("", &format!("fix (fun f {factorial}"), "120");
    every_engine_gives("", &format!("fix (function f -> fun {factorial}"), "120");
    every_engine_gives("", "fix (fun _ -> 7)", "7");
    every_engine_gives("", &format!("fix (fun (f : int -> int) {factorial}"), "120");
    every_engine_gives(
        "",
        "let r = ref 0 in fix (fun f -> r := !r + 1; fun n -> if n = 0 then !r else f (n - 1)) 3",
        "4",
    );
}

/// Each use of `x` has a continuation of its own, so the first value must not be kept for the second.
#[test]
fn an_argument_that_catches_is_evaluated_again() {
    let program = "let x = catch a in fun y -> throw a in fun z -> z + y in x 1 + x 20";
    every_engine_gives("-l ctml", program, "42");
}

#[test]
fn an_argument_that_does_not_catch_is_evaluated_once() {
    let program =
        "let rec double = fun n x -> if n = 0 then x else double (n - 1) (x + x) in double 40 1";
    assert_eq!(result("run -l ctml", program), (1u64 << 40).to_string());
}

#[test]
fn deep_recursion_and_long_data_leave_our_stack_alone() {
    let program = "let rec upto n = if n = 0 then [] else n :: upto (n - 1);;
        let l = upto 100000;; let f = List.fold_left (fun k x y -> k (x + y)) (fun y -> y) l;;
        (f 0, l = List.map abs l)";
    assert_eq!(result("run", program), "(5000050000, true)");
}

#[test]
fn an_effect_at_every_level_of_a_recursion_copies_no_stack() {
    let program = "let f = rec f n = ifz n then 0 else
          let x = do E n in let m = add n -1 in let s = f m in add x s in
        handle f 100000 with { E n k => k n }";
    assert_eq!(result("run -l eff", program), "5000050000");
}

#[test]
fn endless_programs_reach_the_limit_on_steps() {
    for (language, program) in [
        ("ml", "let rec f x = f x in f 0"),
        ("ml", "type t = N | C of t ref;; let r = ref N;; r := C r;; r = r"),
        ("control", "let k = callcc k in k in throw k k"),
        ("ctml", "let rec x = x in x"),
    ] {
        let ran = hence(&format!("run -l {language} --max-steps 1000"), program);
        assert!(
            ran.code == 3 && ran.err.contains("limit of 1,000 steps"),
            "{program}\n{}",
            ran.err
        );
    }
}

#[test]
fn a_stuck_program_is_located() {
    for (program, place, reason) in [
        ("let f x = 1 + x in f true", ":1:11", "an integer in place of `true`"),
        ("0 + List.length 3", ":1:5", "in place of `3`"),
        ("1 + y", ":1:5", "`y` is a free variable"),
    ] {
        let ran = hence("run", program);
        assert!(
            ran.code == 1 && ran.err.contains(place) && ran.err.contains(reason),
            "{}",
            ran.err
        );
    }
}
