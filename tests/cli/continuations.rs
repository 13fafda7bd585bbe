//! System F, exceptions, control operators, big steps, translations and denotations.

use serde_json::Value;

use crate::support::{hence, json, result};

#[track_caller]
fn fails(command: &str, program: &str, code: i32, message: &str) {
    let ran = hence(command, program);
    assert_eq!(ran.code, code, "{}", ran.err);
    assert!(ran.err.contains(message), "{}", ran.err);
}

/// The rules of a derivation, the conclusion first.
fn rules_of(node: &Value) -> String {
    let premises = node["premises"].as_array().unwrap().iter().map(rules_of);
    let rule = node["rule"].as_str().unwrap().to_string();
    std::iter::once(rule).chain(premises).collect::<Vec<_>>().join(" ")
}

fn steps_of(command: &str, program: &str) -> String {
    let trace = json(command, program);
    let steps = trace["steps"].as_array().unwrap().iter();
    steps.map(|step| step["rule"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn type_substitution_never_captures() {
    let program = r"(/\'a. /\'b. \x:'a. \y:'b. x) ['b]";
    assert_eq!(result("type -l systemf", program), "forall 'b'. 'b -> 'b' -> 'b");
    for command in ["step -l systemf", "eval -l systemf"] {
        assert_eq!(result(command, program), r"/\'b'. \x:'b. \y:'b'. x");
        assert_eq!(result(command, r"(\f:int. /\'a. f) (\x:'a. x)"), r"/\'a'. \x:'a. x");
    }
    fails("type -l systemf", r"\x:'a. /\'a. (\y:'a. y) x", 1, "has type");
}

#[test]
fn system_f_asks_for_annotations_and_on_request_for_values() {
    fails("type -l systemf", r"\x. x", 2, "needs a type");
    let program = r"/\'a. (\x:int. x) 1";
    assert_eq!(result("type -l systemf", program), "forall 'a. int");
    fails("type -l systemf --value-restriction", program, 1, "value restriction");
    fails("translate -l systemf --to cps", program, 1, "value restriction");
}

#[test]
fn result_types_say_what_is_raised() {
    assert_eq!(result("type -l exn", r"\x. raise (x)"), "'a -> 'b + 'a");
    assert_eq!(result("type -l exn", "raise (1)"), "'a + int");
    assert_eq!(result("type -l exn", "try raise (1) with x -> x"), "int + 'a");
    assert_eq!(result("type -l exn", "f : a -> b + c, x : a |- f x"), "b + c");
    fails("type -l exn", r"raise (1) + raise (\x. x)", 1, "rule Op");
}

#[test]
fn an_exception_crosses_its_whole_context_in_one_step() {
    let program = r"try 1 + (\x. x) (2 + raise 3) with x -> x + 1";
    assert_eq!(steps_of("step -l exn", program), "propagate try-raise delta-op");
    assert_eq!(json("step -l exn", "raise (raise 1)")["outcome"], "raised");
}

#[test]
fn big_steps_name_their_rules() {
    let rules = |command, program| rules_of(&json(command, program)["derivation"]);
    assert_eq!(rules("eval -l lambda", r"(\x. x) (\y. y)"), "app val val val");
    assert_eq!(rules("eval -l lambda --strategy cbn", r"(\x. z) (y y)"), "app val val");
    assert_eq!(rules("eval -l stlc", "if 1 < 2 then 3 else 4"), "if-true op val val val");
    assert_eq!(rules("eval -l exn", "raise 1 + 2"), "op-raise-l raise val");
}

#[test]
fn eval_says_why_there_is_no_derivation() {
    fails("eval -l stlc", "1 + true", 1, "stuck");
    fails("eval -l lambda", r"(\x. x x) (\x. x x)", 1, "loops");
    fails("eval -l lambda --max-steps 20", r"(\x. x x x) (\x. x x x)", 3, "--max-steps");
    fails("eval -l exn", "raise 1", 1, "uncaught");
    // A search by the rules alone would try this in exponentially many ways.
    fails("eval -l exn", &format!("1 2{}", " 3".repeat(60)), 1, "stuck");
}

#[test]
fn translations_capture_no_name() {
    let translated = |to: &str, program| result(&format!("translate -l {to}"), program);
    assert_eq!(
        translated("lambda --to cps", "k x1"),
        r"\k'. (\k'. k' k) (\x1'. (\k. k x1) (\x2. x1' x2 k'))"
    );
    assert_eq!(
        translated("lambda --to cps-cbn", "k f"),
        r"\k'. (\k'. k k') (\f'. f' (\k. f k) k')"
    );
    assert_eq!(translated("lambda --to cps-onepass", "y (k x)"), r"\k'. k x (\y'. y y' k')");
    assert_eq!(translated("exn --to cps-double", "raise h"), r"\k. \h'. (\k. \h'. k h) h' h'");
    // The continuation goes under the `let`, whose variable must then give way.
    assert_eq!(
        translated("stlc --to cps-onepass", "x (let x = 1 in f x)"),
        r"\k. let x' = 1 in f x' (\y. x y k)"
    );
}

#[test]
fn one_pass_cps_keeps_source_redexes_and_stays_linear() {
    assert_eq!(
        result("translate -l lambda --to cps-onepass", r"(\x. x) y"),
        r"\k. (\x. \k. k x) y k"
    );
    let program = vec!["(if b then 1 else 2)"; 30].join(" + ");
    assert!(result("translate -l stlc --to cps-onepass", &program).len() < 4 * program.len());
}

#[test]
fn an_unfolding_uses_one_equation_on_each_line() {
    let ran = hence("translate -l lambda --to cps-cbn --style equations --ascii", r"\x. x");
    for line in [r"[[\x. x]]", r"\k. k (\x. [[x]])", r"\k. k (\x. \k. x k)"] {
        assert!(ran.out.contains(line), "{line}\n{}", ran.out);
    }
}

#[test]
fn typed_translations_have_the_translated_type() {
    let typed = |options: &str, program| result(&format!("translate -l {options}"), program);
    assert_eq!(typed("stlc --to cps --typed", "f : a -> b, x : a |- f x"), "(b -> o) -> o");
    assert_eq!(typed("stlc --to cps --typed", "x : o |- x"), "(o -> o') -> o'");
    assert_eq!(typed("exn --to cps-double --typed", "1"), "(int -> o) -> ('a -> o) -> o");
    assert_eq!(typed("stlc --to cps --answer polymorphic", "1"), "forall 'o. (int -> 'o) -> 'o");
    assert_eq!(
        typed("systemf --to cps --answer polymorphic", "x : 'o |- x"),
        "forall 'o'. ('o -> 'o') -> 'o'"
    );
    let report = json("translate -l systemf --to cps --typed", r"(/\'a. \x:'a. x) [int] 3");
    assert_eq!(result("type -l systemf", report["term"].as_str().unwrap()), "(int -> o) -> o");
    fails("translate -l stlc --to cps --typed", r"\x. x x", 1, "has type");
    fails("translate -l lambda --to cps --typed", "x", 2, "--typed");
}

#[test]
fn control_operators_agree_under_every_semantics() {
    for (program, value) in [
        ("callcc k in (throw k 3) 2", "3"),
        ("callcc k in 1 + callcc j in throw j (throw k 3)", "3"),
        (r"1 + call/cc (\k. 10 + k 2)", "3"),
        (r"1 + C (\k. 10 + k 2)", "3"),
        ("let r = ref 1 in (r := 2) + !r", "4"),
        ("try (try raise 1 with k -> raise (k + 1)) with handler -> handler + 1", "3"),
        ("try (try 1 with x -> 10) + raise 2 with x -> x", "2"),
        // `throw` drops its context first, so the inner callcc does not capture `10 + []`.
        ("1 + callcc k in 10 + throw k (callcc j in throw j 1)", "2"),
    ] {
        for command in ["run", "step", "step --strategy local"] {
            assert_eq!(result(&format!("{command} -l control"), program), value, "{command}");
        }
        let translated = result("translate -l control --to cps --apply", program);
        assert_eq!(result("run -l control", &translated), value, "{program}");
        let meaning = result("denote -l control --semantics store", program);
        assert!(meaning.ends_with(&format!(", {value})")), "{program}: {meaning}");
    }
}

#[test]
fn c_climbs_and_its_body_must_not_return() {
    let steps = steps_of("step -l control --strategy local", r"(\x. x) (C (\k. k (\y. y)) 1)");
    assert!(steps.starts_with("C-L C-R C-top"), "{steps}");
    assert_eq!(json("step -l control", r"C (\k. 1)")["outcome"], "stuck");
    assert_eq!(json("step -l control", "(try 1 with x -> 2) + raise 3")["outcome"], "raised");
    assert_eq!(result("denote -l control", r"C (\k. 1)"), "bot");
}

#[test]
fn the_naive_semantics_runs_the_continuation_twice() {
    let denote = |semantics: &str, program| {
        result(&format!("denote -l control --semantics {semantics}"), program)
    };
    let program = r"callcc k in (\x. throw k (\y. y)) 3";
    assert_eq!(denote("cps-naive", program), "kappa (kappa (d |-> d))");
    assert_eq!(denote("cps-naive", r"callcc k in throw k (\y. y)"), "kappa (d |-> d)");
    assert_eq!(denote("cps", program), "kappa ((kappa', d) |-> kappa' d)");
    assert_eq!(denote("direct", r"(\x. 1) (2 3)"), "bot");
    assert_eq!(denote("direct-name", r"(\x. 1) (2 3)"), "1");
    assert_eq!(denote("direct", r"(\d. \x. d + f) x 1"), "rho(x) + rho(f)");
    fails("denote -l control --semantics direct", program, 2, "no equation");
    fails("denote -l control", "ref 1", 2, "store");
}

#[test]
fn double_cps_preserves_what_ml_programs_return_and_raise() {
    let programs = include_str!("../cases/ml-cps.txt").lines().filter(|it| !it.starts_with("-- "));
    for program in programs {
        let translated = result("translate -l ml --to cps-double --apply", program);
        assert!(!translated.contains("try "), "{translated}");
        let [source, target] = [program, &translated].map(|it| hence("run -l ml -q", it));
        assert_eq!((source.code, &source.out), (target.code, &target.out), "{program}");
        assert!(source.code == 0 || target.err.contains("List.combine"), "{}", target.err);
    }
}
