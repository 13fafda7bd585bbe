//! The pure λ-calculus: strategies, definitions, the normaliser and Böhm trees.

use std::path::Path;

use serde_json::json;

use crate::support::{hence, hence_in, json, result};

const OMEGA: &str = r"((\x. x x) (\x. x x))";

fn steps(options: &str, term: &str) -> usize {
    json(&format!("step -l lambda {options}"), term)["steps"].as_array().unwrap().len()
}

#[track_caller]
fn refusal(command: &str, term: &str, code: i32) -> String {
    let ran = hence(command, term);
    assert_eq!(ran.code, code, "{}", ran.err);
    ran.err
}

#[test]
fn strategies_are_compared_side_by_side() {
    let term = r"(\x z. x (x z)) ((\y. y) (\w. (\v. v) w))";
    assert_eq!(
        result("step -l lambda --compare normal,applicative,head,cbn,cbv", term),
        "normal: 7 steps; applicative: 5 steps; head: 7 steps; cbn: 1 step; cbv: 2 steps"
    );
    let compared = json("step -l lambda --compare cbn,cbv", &format!(r"(\x. y) {OMEGA}"));
    assert_eq!(compared["strategies"][0]["result"], "y");
    assert_eq!(compared["strategies"][1]["outcome"], "loop");
    assert!(refusal("step -l lambda --compare cbn", "x", 2).contains("at least two"));
    assert!(refusal("step -l lambda --strategy standard", "x", 2).contains("only `check`"));
}

#[test]
fn a_parallel_step_is_a_derivation() {
    let step = &json("step -l lambda --strategy parallel", r"(\x. x x) ((\y. y) z)")["steps"][0];
    assert_eq!(step["term"], "z z");
    let beta = &step["derivation"]["premises"][0];
    assert_eq!(beta["judgement"], r"(\x. x x) ((\y. y) z) ==> z z");
    assert_eq!([&beta["premises"][0]["rule"], &beta["premises"][1]["rule"]], ["refl", "beta"]);
}

#[test]
fn unfolding_is_not_a_step_and_waits_until_it_is_needed() {
    assert_eq!(steps("--prelude", "S K K"), 4);
    let shown = hence("step -l lambda --prelude --ascii", "K I Omega").out;
    assert!(shown.contains(r"=   (\x. \y. x) I Omega") && !shown.contains("x x"), "{shown}");
    assert!(shown.contains("This equals I."), "{shown}");
}

#[test]
fn a_definition_is_never_captured() {
    for engine in ["fast", "step"] {
        let run = |term| result(&format!("run -l lambda --engine {engine}"), term);
        assert_eq!(run(r"let F = \x. y;; \y. F y"), r"\y'. y");
        assert_eq!(run(r"let I = \x. x;; (\x I. x) I"), r"\I. \x. x");
        assert_eq!(run(r"let A = a;; let B = A;; let A = b;; A B"), "b a");
    }
    assert_eq!(result("run -l lambda --prelude", "let true = yes;; not false true no"), "yes");
}

#[test]
fn a_definition_may_have_parameters() {
    assert_eq!(
        result("run -l lambda", "let K x y = x;; let twice f x = f (f x) in K twice"),
        r"\y. \f. \x. f (f x)"
    );
}

#[test]
fn mistakes_in_definitions_and_names_are_located() {
    let refused = |term| refusal("step -l lambda", term, 2);
    assert!(refused(r"let f = \x. f x;; f").contains("1:13"));
    assert!(refused("let A = B;; let B = c;; A").contains("used before it is defined"));
    assert!(refused("let A = b;;").contains("no term after"));
    assert!(refused("f -1").contains("cannot be negative"));
    assert!(refused("(λx·xx) y").contains("write `x x`"));
    assert!(refusal("step -l lambda", "succ 1", 0).contains("`--prelude` defines it"));
    assert!(refusal("run --decode", "1", 2).contains("no Church numerals"));
    assert!(refusal("step -l lambda", "5000000", 3).contains("`run`"));
}

#[test]
fn short_names_are_letters() {
    let read = |term| json("step -l lambda --short-names --prelude", term)["start"].clone();
    assert_eq!(read("λxy·fxy(xy)"), r"\x. \y. f x y (x y)");
    assert_eq!(read("f x1y'"), "f x1 y'");
    assert_eq!(read("let id = ab in id c"), r"(\id. id c) (a b)");
    assert_eq!(result("run -l lambda --short-names --prelude", "SKKv"), "v");
}

#[test]
fn the_prelude_computes() {
    let numbers = [
        ("fact 5", 120),
        ("pred 0", 0),
        ("sub (add 4 3) 2", 5),
        ("sub 2 5", 0),
        ("pow 2 10", 1024),
        ("pow 7 0", 1),
        ("mul 6 7", 42),
        ("head (tail (map succ (append (cons 1 nil) (cons 2 nil))))", 3),
        ("if (and (eq 2 2) (or false (not (leq 3 2)))) (snd (pair 0 8)) Omega", 8),
        (r"Theta (\f n. if (iszero n) 0 (add n (f (pred n)))) 4", 10),
        (r"Z (\f n. iszero n (\_. 0) (\_. add n (f (pred n))) I) 4", 10),
    ];
    for (term, number) in numbers {
        assert_eq!(result("run -l lambda --prelude --decode", term), number.to_string(), "{term}");
    }
    assert_eq!(result("run -l lambda --eta --decode", "1"), "1");
    assert_eq!(result("run -l lambda --decode", r"\x x. x x"), r"\x. \x. x x");
    assert_eq!(
        json("run -l lambda", "let six = 2 (\\n f x. f (n f x)) 4;; 6")["equals"],
        json!(["six"])
    );
}

#[test]
fn the_normaliser_shares_and_has_room() {
    // Without sharing, this takes 2⁶⁰ steps.
    assert_eq!(result("run -l lambda --max-steps 1000", r"60 (\x. x x) (\y. y)"), r"\y. y");
    assert_eq!(result("run -l lambda --decode", "5000000"), "5000000");
    assert_eq!(result("run -l lambda --prelude", "50001 not true a b"), "b");
    let printed = result("run -l lambda", "30000");
    assert_eq!(printed, format!(r"\f. \x. {}f x{}", "f (".repeat(29_999), ")".repeat(29_999)));
    assert_eq!(result("run -l lambda --prelude", "iszero 2000000000 a b"), "b");
}

#[test]
fn binders_that_would_clash_get_distinct_names() {
    let term = r"40 (\k a. \x. k (a x)) (\a. a) f";
    let printed = result("run -l lambda", term);
    let (binders, body) = printed.rsplit_once(". ").unwrap();
    let binders: Vec<&str> = binders.split(". ").map(|binder| &binder[1..]).collect();
    assert_eq!(binders[..4], ["x", "x'", "x''", "x1"]);
    assert_eq!(binders.iter().collect::<std::collections::HashSet<_>>().len(), 40);
    assert_eq!(body, format!("f {}", binders.join(" ")));
}

#[test]
fn a_handout_has_models_and_bohm_trees() {
    let folder = tempfile::tempdir().unwrap();
    let blocks = "```hence model term --below 14\n\\x. x\n```\n\n```hence model set 1 3\n```\n\n```hence bohm\nx y\n```\n";
    std::fs::write(folder.path().join("notes.md"), blocks).unwrap();
    let ran = hence_in(folder.path(), &["handout", "notes.md", "-f", "text"]);
    assert!(
        ["{2, 8, 9, 13, …}", "= 10", "x ?"].iter().all(|it| ran.out.contains(it)),
        "{}{}",
        ran.out,
        ran.err
    );
}

#[test]
fn an_endless_reduction_loops_or_reaches_a_limit() {
    assert!(refusal("run -l lambda", OMEGA, 1).contains("loops"));
    let growing = r"(\x. x x x) (\x. x x x)";
    assert!(refusal("run -l lambda --max-steps 100", growing, 3).contains("100 steps"));
    assert!(refusal("run -l lambda", "9999999999", 3).contains("20,000,000 nodes"));
}

#[test]
fn lambdamu_runs_far_beyond_the_stepper() {
    // 65,536 times, a function leaves through its own continuation.
    let term = r"(\two. two two two two (\x. mu a. [a] (mu b. [a] x) y) z w) (\f x. f (f x))";
    assert_eq!(result("run -l lambdamu", term), "mu a. [a] z w");
}

#[test]
fn fix_diverges_where_the_rules_do() {
    for term in ["fix ignore", "fix List.map", "fix (function _ -> 1)", "fix (fun (_ as y) -> 1)"] {
        refusal("run --max-steps 200", term, 3);
        refusal("run --max-steps 20 --engine step", term, 3);
    }
    assert_eq!(result("run", "fix (fun _ -> 1) + fix (function x -> 2)"), "3");
}

#[test]
fn a_long_result_is_written_as_a_short_one_is() {
    let types = "type t = A | B of int | C of t | D of t * t | E of int list | F of string;;";
    let value = r#"[B (-1); C (C A); D (A, B 2); E []; E [1; 2]; F "a\n"], -3, (1, (2, 3)), [[1]; []],
        ref 1, (fun x -> x), (), true, [1 :: 2 :: 3], C (1 :: 2), (1 :: 2) :: -3, (A, 1) :: C A"#;
    let doubled = |times| {
        let double = "let rec double n x = if n = 0 then x else double (n - 1) (x, x)";
        format!("{types} {double} in double {times} ({value})")
    };
    let expected = (0..12).fold(result("run", &doubled(0)), |it, _| format!("({it}, {it})"));
    assert!(result("run", &doubled(12)) == expected);
    assert!(hence("run", &doubled(12)).out.contains("too long to lay out"));
}

#[test]
fn explain_takes_a_term_apart() {
    let parts = &json("explain -l lambda", r"\x. (\y. x y) ((\z. z) y) w")["term"];
    assert_eq!((&parts["free"], &parts["bound"]), (&json!(["y", "w"]), &json!(["x", "y", "z"])));
    assert_eq!(parts["redexes"], json!([r"(\y. x y) ((\z. z) y)", r"(\z. z) y"]));
    let form = json!({"binders": ["x"], "head": r"\y. x y", "arguments": [r"(\z. z) y", "w"]});
    assert_eq!(parts["head_form"], form);
}

#[test]
fn other_commands_see_the_unfolded_term() {
    assert_eq!(result("eval -l lambda --prelude", "K a 2"), "a");
    assert_eq!(result("run -l lambda --prelude --engine machine", "K a Omega"), "a");
    let translated = |term| result("translate -l lambda --to cps", term);
    assert_eq!(translated(r"let I = \x. x;; I"), translated(r"\x. x"));
}

#[test]
fn bohm_trees_tell_a_loop_from_a_limit() {
    assert_eq!(result("bohm", &format!(r"\x. x {OMEGA}")), r"\x. x _|_");
    let tree = json("bohm --max-steps 20", &format!(r"x ((\x. x x x) (\x. x x x)) {OMEGA}"));
    assert_eq!(tree["tree"]["children"], json!([{"kind": "limit"}, {"kind": "loop"}]));
    let chain = json("bohm --prelude --depth 2", r"Y (\x y z. y (x z))")["approximations"].clone();
    assert_eq!(chain, json!(["?", r"\y. \z. y ?", r"\y. \z. y (\z'. z ?)"]));
    assert!(refusal("bohm -l stlc", "x", 2).contains("pure λ-calculus"));
}

#[test]
fn the_exercises_have_their_answers() {
    let answers = [
        ("run", "two-redexes", "z z"),
        ("run", "graph-triangle", "z"),
        ("run --decode", "graph-twice", "1"),
        (
            "step --compare normal,applicative",
            "weakly-normalising",
            "normal: 1 step; applicative: loop",
        ),
        (
            "step --compare parallel,applicative",
            "parallel",
            "parallel: 2 steps; applicative: 4 steps",
        ),
        ("run --decode", "arithmetic", "36"),
        ("run", "pairs", r"show u v (\z. z (s (\x. \y. x)) (s (\x. \y. y)))"),
        ("step --decode", "predecessor", "1"),
        ("step", "let", "g (f y) (f y)"),
        ("run", "case", r"show u (f (\f. \x. f (f x)))"),
        ("run --decode", "subtraction", "3"),
        ("run", "comparison", "show yes no yes no yes no"),
        (
            "run",
            "connectives",
            "show (row yes no no no) (row yes yes yes no) (row yes no yes yes) (row no yes)",
        ),
        ("run", "maurey", "show yes yes no yes no"),
        (
            "run",
            "lists",
            r"show a (\f. \x. f b x) (\f. \x. f (g a) (f (g b) x)) (\f. \x. f a (f b (f c x)))",
        ),
        ("step --strategy cbv", "fixed-point-by-value", "done"),
        ("bohm", "identity", r"\x. x"),
        ("bohm", "omega", "_|_"),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("exercises/lambda");
    for (command, name, answer) in answers {
        let file = format!("{name}.lam");
        let ran = hence_in(&folder, &command.split(' ').chain(["-q", &file]).collect::<Vec<_>>());
        assert_eq!((ran.out.trim_end(), ran.err.as_str()), (answer, ""), "{name}");
    }
}

#[test]
fn run_goes_past_the_steppers_limit_under_the_weak_strategies() {
    for strategy in ["cbn", "cbv", "head"] {
        let run = format!("run -l lambda --prelude --strategy {strategy}");
        // 3 to the power 9 is odd.
        assert_eq!(result(&run, "pow 3 9 not true a b"), "b");
        assert_eq!(result(&run, "100001 not false a b"), "a");
        assert_eq!(hence(&run, "Omega").code, 1);
        assert_eq!(hence(&format!("{run} --max-steps 5000"), "9000000 not true a b").code, 3);
    }
}

#[test]
fn a_textbook_name_points_to_the_preludes() {
    let ran = hence("run -l lambda --prelude -q", "plus 1 2");
    assert!(ran.code == 0 && ran.err.contains("the prelude calls it `add`"), "{}", ran.err);
    assert_eq!(hence("run -l lambda --prelude -q", "let plus = add;; plus 1 2").err, "");
}

#[test]
fn a_command_that_a_language_lacks_names_those_that_have_it() {
    let lacks = [
        ("type -l lambda", "stlc, systemf"),
        ("eval -l eff", "exn or ml"),
        ("step -l exn --eta", "lambda or lambdamu"),
    ];
    for (command, others) in lacks {
        let ran = hence(command, "1");
        assert!(ran.code == 2 && ran.err.contains(others), "{}", ran.err);
    }
}
