//! `--rules`: an instructor's own calculus.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Ran, hence, hence_in, json, result};

const ARITH: &str = "--rules exercises/own/arith.rules";
const SUMS: &str = "--rules exercises/own/sums.rules";
const WHILE: &str = "--rules exercises/own/while.rules";
const FROZEN: &str = "--rules tests/rules/version-1.rules";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn example(name: &str) -> String {
    fs::read_to_string(root().join(format!("exercises/own/{name}.rules"))).unwrap()
}

/// `hence COMMAND --rules FILE -e PROGRAM`, where FILE holds `rules`.
fn with_rules(rules: &str, command: &str, program: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.rules"), rules).unwrap();
    let mut arguments: Vec<&str> = command.split(' ').chain(["--rules", "mine.rules"]).collect();
    arguments.extend(["-e", program].into_iter().filter(|_| !program.is_empty()));
    hence_in(folder.path(), &arguments)
}

#[track_caller]
fn answer(rules: &str, command: &str, program: &str) -> String {
    let ran = with_rules(rules, &format!("{command} -q"), program);
    assert_eq!(ran.code, 0, "{command} {program}\n{}", ran.err);
    ran.out.trim_end().into()
}

#[test]
fn the_three_calculi_type_step_and_evaluate() {
    for (command, rules, program, expected) in [
        ("type", ARITH, "if iszero 0 then pred 0 else succ 0", "nat"),
        ("run", ARITH, "succ (if iszero (pred (succ 0)) then succ 0 else 0)", "succ (succ 0)"),
        ("type", SUMS, r"\s. case s of inl a -> inr a | inr b -> inl b", "'a + 'b -> 'b + 'a"),
        ("run", SUMS, "case inr (2 * 3) of inl a -> 0 | inr b -> b + 1", "7"),
        ("eval", SUMS, "case inl 1 of inl a -> inr (a, a) | inr b -> inl b", "inr (1, 1)"),
        (
            "eval",
            WHILE,
            "n := 4; f := 1; while 1 < n do (f := f * n; n := n - 1)",
            "{n |-> 1, f |-> 24}",
        ),
        ("run", WHILE, "x := 1; if not (x = 1) then y := 0 else skip", "{x |-> 1}"),
    ] {
        assert_eq!(result(&format!("{command} {rules}"), program), expected);
    }
    for (command, rules, program) in
        [("type", ARITH, "succ true"), ("step", ARITH, "pred false"), ("eval", WHILE, "x := y")]
    {
        assert_eq!(hence(&format!("{command} {rules}"), program).code, 1, "{program}");
    }
}

#[test]
fn a_no_break_space_is_a_space() {
    assert_eq!(answer(&example("arith").replace(' ', "\u{A0}"), "run", "pred (succ 0)"), "0");
}

#[test]
fn a_declared_binder_is_renamed_to_avoid_capture() {
    let program = r"(\f. case inl 1 of inl y -> (f, y) | inr z -> z) (\w. y)";
    assert_eq!(result(&format!("step {SUMS}"), program), r"(\w. y, 1)");
}

#[test]
fn the_frozen_file_of_version_1_keeps_its_meaning() {
    let program = "total (for x <- <1; 2> <#> <3> do twice x)";
    assert_eq!(result(&format!("run {FROZEN}"), program), "12");
    assert_eq!(result(&format!("type {FROZEN}"), r"\x. <x; x>"), "'a -> 'a row");
    assert_eq!(json(&format!("type {FROZEN}"), r"(\x. x) 1")["derivation"]["rule"], "T-App");
    for (command, program, code) in
        [("type", "snd (1, 2)", 1), ("type", "if true then () else ()", 1), ("eval", "1", 2)]
    {
        assert_eq!(hence(&format!("{command} {FROZEN}"), program).code, code, "{program}");
    }
    let latex = hence(&format!("type {FROZEN} -f latex"), r"\x. x <#> x").out;
    assert!(latex.contains(r"\boxplus") && latex.contains(r"\Rightarrow"), "{latex}");
}

const LANGUAGES: [(&str, &str); 9] = [
    ("lambda", r"(\x. x) (\y. y)"),
    ("stlc", r"(\x. x + 1) 2"),
    ("systemf", r"(/\'a. \x:'a. x) [int] 2"),
    ("exn", r"(\x. x + 1) 2"),
    ("ml", "let rec f n = if n = 0 then 1 else n * f (n - 1) in let r = ref 3 in f !r"),
    ("control", r"(\x. x + 1) 2"),
    ("lambdamu", r"(mu a. [a] \x. x) (\y. y)"),
    ("ctml", "let f x = x + 1 in f 2"),
    ("eff", "let f = rec _ x = add x 1 in f 2"),
];

fn strategies(language: &str) -> Vec<String> {
    let complaint = hence_in(root(), &["rules", "-l", language, "--strategy", "?"]).err;
    let names = complaint.split_once("it has ").unwrap().1.lines().next().unwrap();
    names.replace(" and ", ", ").split(", ").map(String::from).collect()
}

#[test]
fn each_language_is_extended_and_reloaded_under_each_strategy() {
    for (language, program) in LANGUAGES {
        for strategy in strategies(language) {
            let steps = |ran: Ran| {
                assert_eq!(ran.code, 0, "{language} {strategy}: {}", ran.err);
                let found: Value = serde_json::from_str(&ran.out).unwrap();
                let steps = found["steps"].as_array().unwrap().iter();
                steps.map(|step| format!("{} {}", step["rule"], step["term"])).collect::<Vec<_>>()
            };
            let command = format!("step --strategy {strategy} -f json");
            let built_in = steps(hence(&format!("{command} -l {language}"), program));
            let extension = format!("extends {language}\nform extra: term\n");
            assert_eq!(steps(with_rules(&extension, &command, program)), built_in);
            let emit = ["rules", "-l", language, "--strategy", &strategy, "--emit", "source"];
            assert_eq!(
                steps(with_rules(&hence_in(root(), &emit).out, "step -f json", program)),
                built_in
            );
        }
    }
}

#[test]
fn no_command_ignores_a_replaced_rule() {
    let rules = "extends stlc\nreplace delta-op\n--- delta-op\nn1 bin n2 ⇝ 0\n";
    assert_eq!(answer(rules, "run", "1 + 2"), "0");
    assert_eq!(answer(rules, "explain", "1 + 2"), "0");
    for command in ["machine", "compile", "run --engine machine", "run --engine emulator", "denote"]
    {
        assert_eq!(with_rules(rules, command, "1 + 2").code, 2, "{command}");
    }
    let rules = "extends lambda for cbn\nreplace beta\n--- beta\n(λx. t) u ⟶ t\n";
    assert_eq!(answer(rules, "run", r"(\x. x) y"), "x");
    assert_eq!(with_rules("extends ml\nremove If\n", "type", "if true then 1 else 2").code, 1);
}

#[test]
fn sections_give_a_fresh_language_several_strategies() {
    let rules = "use lambda\nmetavariables x : var\ngrammar t : term ::= x | λx. t | t t\n\
        judgement t ⟶ t' given t for step\noutcome normal \"a result\" t\n\
        section for first\n--- pick\nt1 t2 ⟶ t1\n\nsection for second\n--- pick\nt1 t2 ⟶ t2\n";
    assert_eq!(answer(rules, "step", "a b"), "a");
    assert_eq!(answer(rules, "step --strategy second", "a b"), "b");
}

#[test]
fn a_mistake_is_explained_at_its_line() {
    for (added, message) in [
        ("--- R\nfst w ⇝ 1", "`w` is not a metavariable"),
        ("--- R\nfst n ⇝ e2", "in rule R, nothing determines `e₂`"),
        ("e2 ⇝ e3\n--- R\nfst e1 ⇝ e3", "in rule R, nothing determines `e₂`"),
        ("Γ ⊢ e : τ1\n--- Sub\nΓ ⊢ e : τ2", "a premise of rule Sub asks what its conclusion asks"),
        ("fst (fst e) ⇝ e1\n--- Grow\nfst e ⇝ e1", "rule Grow"),
        ("--- beta\nfst n ⇝ n", "write `replace beta`"),
        ("---\nfst n ⇝ n", "a rule needs a name after its bar"),
        ("replace App", "no rule of this section is called `App`"),
        ("remove Ap", "no inherited rule is called `Ap`"),
        ("remove judgement e ⇝ e'", "rule context still has a premise"),
        ("subset v : term ::= ... | v", "leads back to its own class"),
        ("context E : term ::= ... | (E, E)", "more than one hole"),
        ("grammar w : term ::= ... | n", "no such class"),
        ("form f(e term): term", "this `form` line cannot be read"),
        ("form f(e: term): term write \"f\"", "this `form` line cannot be read"),
        ("form f(e: term): term\n  write \"f\"", "this notation leaves out `e`"),
        ("metavariable y : var", "did you mean `metavariables`?"),
        ("section for cbw", "no strategy, type system or translation is called `cbw`"),
        ("version 2", "a later release"),
    ] {
        let ran = with_rules(&format!("extends stlc\n\n{added}\n"), "step", "fst 1");
        assert!(
            ran.err.contains(message) && ran.err.contains("mine.rules:"),
            "{added}\n{}",
            ran.err
        );
        assert!([2, 3].contains(&ran.code), "{added}");
    }
    let ran = with_rules("extends lambda\n--- R\nv x ⟶ v\n", "step", "x");
    assert!(ran.err.contains("write `extends lambda for cbv"), "{}", ran.err);
}

/// The smallest programs that refute each property once `right` is changed to `wrong`.
fn counter_examples(name: &str, right: &str, wrong: &str) -> Vec<Value> {
    assert!(example(name).contains(right));
    let ran = with_rules(&example(name).replacen(right, wrong, 1), "rules --test 150 -f json", "");
    let found: Value = serde_json::from_str(&ran.out).unwrap();
    let programs: Vec<Value> =
        (0..3).map(|at| found["properties"][at]["program"].clone()).collect();
    assert_eq!(ran.code, i32::from(programs.iter().any(Value::is_string)));
    programs
}

#[test]
fn testing_finds_and_shrinks_counter_examples() {
    assert_eq!(counter_examples("arith", "pred 0 ⟶ 0", "pred true ⟶ 0")[0], "pred 0");
    assert_eq!(counter_examples("arith", "iszero 0 ⟶ true", "iszero 0 ⟶ 0")[1], "iszero 0");
    assert_eq!(counter_examples("arith", "iszero (succ nv) ⟶", "iszero nv ⟶")[2], "iszero 0");
    assert!(counter_examples("sums", "⇝ e2[y ← v]", "⇝ e1[x ← v]")[1].is_string());
    assert!(counter_examples("while", "⟨b, σ⟩ ⇓ false   ⟨c2", "⟨c2")[2].is_string());
    for name in ["arith", "sums", "while"] {
        assert!(counter_examples(name, "", "").iter().all(Value::is_null), "{name}");
    }
}

/// The marks that this file of an exam's folder gets, and the most that it could.
fn marks(folder: &Path, file: &str) -> (f64, f64) {
    let ran = hence_in(folder, &["grade", "key.toml", file, "-f", "json"]);
    let found: Value = serde_json::from_str(&ran.out).expect(&ran.err);
    let student = &found["students"][0];
    (student["score"].as_f64().unwrap(), student["max"].as_f64().unwrap())
}

#[test]
fn each_sheet_is_generated_and_graded_by_a_key_that_carries_its_rules() {
    for name in ["arith", "sums", "while"] {
        let (folder, sheet) = (tempfile::tempdir().unwrap(), format!("exercises/own/{name}.toml"));
        let out = folder.path().join("exam");
        let options = ["--seed", "7", "--count", "1", "-f", "latex", "-o", out.to_str().unwrap()];
        let ran = hence_in(root(), &[&["exam", &sheet], &options[..]].concat());
        assert_eq!(ran.code, 0, "{name}: {}", ran.err);
        assert_eq!(marks(&out, "1/solution.txt"), (10.0, 10.0), "{name}");
        assert_eq!(marks(&out, "1/answers.txt"), (0.0, 10.0), "{name}");
    }
}

#[test]
fn a_derivation_is_checked_against_the_instructors_rules() {
    let right = "|- iszero (succ 0) : bool by T-IsZero\n  |- succ 0 : nat by T-Succ\n    |- 0 : nat by T-Zero";
    assert_eq!(hence(&format!("check {ARITH}"), right).code, 0);
    assert_eq!(hence(&format!("check {ARITH}"), &right.replace(": bool", ": nat")).code, 1);
    let right = "<x := 1, {}> => {x |-> 1} by Assign\n  <1, {}> => 1 by Const";
    assert_eq!(hence(&format!("check {WHILE}"), right).code, 0);
    assert_eq!(hence(&format!("check {WHILE}"), &right.replace("|-> 1", "|-> 2")).code, 1);
}
