//! `check` on traces as people write them, on Elsa's files, and the credit that `grade` gives.

use std::fs;

use serde_json::Value;

use crate::support::{hence, hence_in, json};

/// Each mistake as `line kind`.
fn mistakes(report: &Value) -> String {
    let told = |it: &Value| format!("{} {}", it["line"], it["kind"].as_str().unwrap());
    report["errors"].as_array().unwrap().iter().map(told).collect::<Vec<_>>().join(", ")
}

/// The options, the answer with `¶` between its lines, and its mistakes.
#[track_caller]
fn assert_verdicts(cases: &[(&str, &str, &str)]) {
    for (options, answer, expected) in cases {
        let report = json(&format!("check {options}"), &answer.replace('¶', "\n"));
        assert_eq!(mistakes(&report), *expected, "{answer}\n{report:#}");
    }
}

#[test]
fn arrows_and_remarks_of_every_spelling() {
    assert_verdicts(&[
        ("-l lambda", r"(\x. x) ((\y. y) z) -> (\y. y) z → z", ""),
        (
            "-l lambda",
            r"Answer:¶  (\x -> x) ((\y -> y) z)¶  →β (\y -> y) z  (beta)¶  ->_b z (normal form)",
            "",
        ),
        ("-l lambda", r"(\x. x) ((\y. y) z) -->¶(\y. y) z -->¶z¶normal form", ""),
        ("-l lambda", r"(\x y. x y) y¶=α (\x z. x z) y¶–> \z.¶   y z by β-reduction", ""),
        ("-l lambda", r"w w¶-beta-> w w¶--> ...¶where w = \x. x x", ""),
        ("-l lambda", r"(\by. by x) f¶--> f x   by beta", ""),
        ("-l lambda --short-names", "(λxy.xy)z¶→ λy.zy", ""),
        ("-l lambdamu", r"(mu a. [a] f) y¶->mu a. [a] f y", ""),
        ("-l ml", "if 1¶   = 2 then 3 else 4¶  -> if false then 3 else 4¶  -> 4", ""),
        (
            "-l eff",
            "let x = add 1 2 in add x x¶--> let x = 3 in add x (¶--> add 3 3¶--> ?",
            "2 syntax, 4 hole",
        ),
    ]);
}

#[test]
fn definitions_and_many_steps() {
    assert_verdicts(&[
        ("-l lambda", r"let I = \x. x;;¶I (I y)¶= (\x. x) (I y)¶--> I y¶--> y", ""),
        ("-l lambda", r"let I = \x. x;;¶I y¶= y", "3 not-a-step"),
        ("-l lambda", r"(\x y. x y) z¶= (\x x. x x) z", "2 capture"),
        ("-l lambda --prelude", "mul (add 2 3) (pred 4)¶->* mul 5 (pred 4)¶->* mul 5 3¶->> 15", ""),
        ("-l lambda --prelude", "add 2 2¶-->* 5", "2 not-a-step"),
        ("-l ml", "let rec f n = if n = 0 then 1 else n * f (n - 1) in f 3¶-->* 6", ""),
        ("-l ml", "1 + 2 + 3¶-->* 7", "2 not-a-step"),
    ]);
}

#[test]
fn strategies() {
    let inner_first = r"(\x. f x) ((\y. y) z)¶--> (\x. f x) z¶--> f z";
    let right_first = r"f ((\x. x) a) ((\y. y) b)¶--> f ((\x. x) a) b¶--> f a b";
    let theta_last = r"mu a. [a] (\x. x) y¶--> mu a. [a] y¶--> y";
    assert_verdicts(&[
        ("-l lambda", inner_first, ""),
        ("-l lambda --strategy cbv", inner_first, ""),
        ("-l lambda --strategy normal", inner_first, "2 wrong-redex"),
        ("-l lambda --strategy standard", inner_first, "3 wrong-redex"),
        ("-l lambda --strategy standard", right_first, ""),
        ("-l lambda --strategy normal", right_first, "2 wrong-redex"),
        ("-l lambda --strategy parallel", r"(\x. f x) ((\y. y) z)¶==> f z", ""),
        ("-l lambda --strategy parallel", inner_first, "2 wrong-redex"),
        ("-l lambda --strategy cbn", r"\y. (\z. z) y¶--> \y. y", "2 wrong-redex"),
        ("-l lambda", r"\x. f x¶--> f", "2 not-a-step"),
        ("-l lambda --eta", r"\x. f x¶--> f", ""),
        ("-l lambdamu --eta", theta_last, ""),
        ("-l lambdamu --eta --strategy normal", theta_last, "2 wrong-redex"),
        (
            "-l ml",
            "(1 + 2, 3 + 4)¶--> (1 + 2, 7)¶--> (3, 7) by if-true",
            "2 wrong-redex, 3 wrong-rule",
        ),
        ("-l ml --order right", "(1 + 2, 3 + 4)¶--> (1 + 2, 7)¶--> (3, 7) by δ", ""),
    ]);
}

#[test]
fn stores_exceptions_and_the_outer_catch() {
    assert_verdicts(&[
        (
            "-l ml",
            "(ref 1, ref 2)¶--> (@7, ref 2) / {@7 |-> 1}¶--> (@7, @3) / {@3 |-> 2, @7 |-> 1}",
            "",
        ),
        ("-l ml", "(ref 1, ref 2)¶--> (l, ref 2) / l ↦ 1¶--> (l, l) / [l ↦ 2]", "3 not-a-step"),
        ("-l ml", "List.nth [1] 0¶--> List.nth [] (0 - 1)", "2 not-a-step"),
        ("-l ml", "!(ref 1)¶--> !@1¶--> 1 / {@1 |-> 1}", "2 not-a-step"),
        ("-l ml", "exception E;;¶1 + 2 * raise E¶--> 1 + raise E¶--> raise E", ""),
        ("-l ml", "exception E;;¶1 + 2 * raise E¶--> raise E", ""),
        ("-l ctml", "1 + catch a in throw a in 2¶--> 1 + throw omega in 1 + 2¶--> 1 + 2¶--> 3", ""),
        (
            "-l ctml",
            "catch top in 1 + catch a in throw a in 2¶--> catch top in 1 + throw top in 1 + 2",
            "",
        ),
        ("-l ctml", "catch a in 1 + throw a in 2¶--> 1 + throw ω in 2¶--> 2", ""),
        (
            "--rules exercises/own/arith.rules",
            "if iszero 0 then 0 else succ 0¶--> succ 0",
            "2 not-a-step",
        ),
        (
            "--rules exercises/own/arith.rules",
            "if iszero 0 then 0 else succ 0¶--> 0",
            "2 skipped-steps",
        ),
    ]);
}

#[test]
fn machine_runs() {
    let table = "| control | environment | stack |¶|---|---|---|¶| 1 + 2 | {} | eps |¶| 1 | {} | (_ + 2, {}) :: eps |¶| 1 | | (_ + 2, {}) :: eps |";
    assert_verdicts(&[
        ("-l stlc", table, ""),
        ("-l ml", "<true && false, {}, eps>¶--> <true, {}, (_ && false, {}) :: eps>   by and", ""),
        ("-l ctml", "<throw omega in 2, {}, (1 + _, {}) :: eps>¶--> <2, {}, eps>", ""),
        ("-l ml", "<true, (_ && false, {}) :: eps>¶--> <false, {}, eps>   by and-true", ""),
        ("-l stlc", &format!("{table}¶| 3 | {{}} | (1 + _) :: eps |"), "6 not-a-step"),
        ("-l lambda", r"<(\x. x) y, {}, eps>¶--> <x, [x |-> <y, {}>], eps>", "2 skipped-steps"),
        (
            "-l lambda",
            r"<\x. x, [x |-> <z, {}>], <y, {}> :: eps>¶--> <x, [x |-> <y, {}>], eps>",
            "",
        ),
    ]);
}

#[test]
fn an_operator_of_a_rule_file_starts_no_comment() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "version 1
        use integers
        form first(e1: term, e2: term): term
          write \"{e1} // {e2}\" level 50 left
        metavariables n : number
        grammar e : term ::= n | e // e
        judgement e ⟶ e' given e for step

        --------------- first
        e1 // e2 ⟶ e1";
    fs::write(folder.path().join("first.rules"), rules).unwrap();
    let check = |text| hence_in(folder.path(), &["check", "--rules", "first.rules", "-e", text]);
    assert_eq!(check("1 // 2 // 3\n--> 1 // 2\n--> 1").code, 0);
    assert_eq!(check("1 // 2 // 3\n--> 1 // 3").code, 1);
}

#[test]
fn a_message_says_what_the_step_could_have_been() {
    let said = |options: &str, answer: &str| {
        json(&format!("check {options}"), answer)["errors"][0]["message"].to_string()
    };
    let missed =
        said("-l lambdamu", "(mu a. [a] f (mu b. [a] x)) y\n--> mu a. [a] f (mu b. [a] x) y");
    assert!(missed.contains("misses `[a] x`, which becomes `[a] x y`"), "{missed}");
    let skipped = said("-l stlc", "1 + 2 + 3 + 4\n--> 10");
    assert!(skipped.contains("3 steps in one") && skipped.contains("`3 + 3 + 4`"), "{skipped}");
}

#[test]
fn typed_and_excerpted_steps_read_back() {
    let program = "let r = ref [] in r := [fst (1, 2)]; List.length !r";
    for options in
        ["--typed --width 30", "--skip beta-let,delta-ref", "--steps 2..4", "--why --ascii"]
    {
        let printed = hence(&format!("step -l ml {options}"), program).out;
        assert_eq!(mistakes(&json("check -l ml", &printed)), "", "{printed}");
    }
}

#[test]
fn names_that_look_like_remarks_or_rules_read_back() {
    let handled = "handle let x = do B 7 in let f = rec _ stop = ifz stop then add x 1 else stop \
        in f 5 with { B z k => let u = add z 6 in k u }";
    for (command, language, program) in [
        ("machine", "systemf", r"(/\'a. \x:'a. x) [int * int] (9, 1)"),
        ("machine", "eff", handled),
        ("step", "ctml", "catch a in let par = fun x -> x * x in par (par (throw a in 4))"),
        ("type -f outline --ascii --width 60", "exn", r"\par. par (raise (6)) 2"),
    ] {
        let printed = hence(&format!("{command} -l {language}"), program).out;
        assert_eq!(mistakes(&json(&format!("check -l {language}"), &printed)), "", "{printed}");
    }
}

#[test]
fn an_excerpt_keeps_unfoldings_apart_from_steps() {
    for options in ["--skip beta", "--steps 2..3"] {
        let printed = hence(&format!("step -l lambda --prelude {options}"), "S K K I").out;
        assert_eq!(mistakes(&json("check -l lambda --prelude", &printed)), "", "{printed}");
        assert!(options.contains("skip") || printed.starts_with("Steps 2 to 3 of 5:"), "{printed}");
    }
}

/// The score, out of 8, of an answer to a trace question with these keys.
fn score(keys: &str, answer: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let sheet =
        format!("version = 1\n[[question]]\nid = \"q\"\nkind = \"trace\"\npoints = 8\n{keys}\n");
    fs::write(folder.path().join("sheet.toml"), sheet).unwrap();
    fs::write(folder.path().join("a.txt"), format!("# q\n{}\n", answer.replace('¶', "\n")))
        .unwrap();
    let ran = hence_in(folder.path(), &["grade", "sheet.toml", "a.txt", "-f", "json"]);
    let report: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{}", ran.err));
    report["students"][0]["score"].as_f64().unwrap()
}

#[test]
fn one_slip_costs_once_and_padding_earns_nothing() {
    let sum = "lang = \"stlc\"\nterm = \"1 + 2 + 3 + 4 + 5\"";
    for (answer, expected) in [
        ("1+2+3+4+5¶--> 3+3+4+5¶--> 6+4+5¶--> 10+5¶--> 15", 8.0),
        ("--> 3+3+4+5¶= 3+3+4+5¶--> 6+4+5¶--> 10+5¶--> 15", 8.0),
        ("1+2+3+4+5¶--> 4+3+4+5¶--> 7+4+5¶--> 11+5¶--> 16", 6.0),
        ("1+2+3+4+5¶--> 3+3+4+5¶--> 6+4+6¶--> 10+5¶--> 15", 6.0),
        ("1+2+3+4+5¶--> 3+3+4+5¶--> 6+4+¶--> 10+5¶--> 15", 6.0),
        ("1+2+3+4+5¶--> 6+4+5¶--> 10+5¶--> 15", 6.0),
        ("1+2+3+4+5¶--> 3+3+4+5 by beta¶--> 6+4+5¶--> 10+5¶--> 15", 7.0),
        ("1+2+3+4+5¶--> 3+3+4+5¶--> 6+4+5", 4.0),
        ("1+2+3+4+5¶--> 3+3+4+5¶--> 1+2+3+4+5¶--> 3+3+4+5¶--> 1+2+3+4+5¶--> 3+3+4+5", 2.0),
        ("1+2+3+4+5¶-->* 15", 0.0),
        ("1+2+3+4+5", 0.0),
        ("1+2+3+4+6¶--> 3+3+4+6¶--> 6+4+6¶--> 10+6¶--> 16", 0.0),
        (r"1+2+3+4+5¶--> (\x. x) ((\x. x) true)¶--> (\x. x) true¶--> true", 0.0),
    ] {
        assert_eq!(score(sum, answer), expected, "{answer}");
    }
    assert_eq!(score(&format!("{sum}\nallow-many = true"), "1+2+3+4+5¶-->* 15"), 8.0);

    let erasing = "lang = \"lambda\"\nterm = '(\\x. y) ((\\x. x x z) (\\x. x x z))'";
    let detour = r"(\x. y) (w w)¶--> (\x. y) (w w z)¶--> (\x. y) (w w z z)";
    assert_eq!(score(erasing, &format!(r"{detour}¶where w = \x. x x z")), 0.0);
    assert_eq!(score(erasing, &format!(r"{detour}¶--> y¶where w = \x. x x z")), 8.0);
}

fn elsa(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.lc"), text.replace('¶', "\n")).unwrap();
    let ran = hence_in(folder.path(), &["check", "a.lc", "-f", "json"]);
    serde_json::from_str(&ran.out).map_or_else(|_| format!("exit {}", ran.code), |it| mistakes(&it))
}

#[test]
fn elsa_operators() {
    for (block, expected) in [
        (r"eval a : i y =d> (\x -> x) y =a> (\z -> z) y =b> y", ""),
        (r"eval a : i y =b> y", "2 not-a-step"),
        (r"conf a : i =d> \z -> z", "2 not-a-step"),
        (r"conf a : i =a> \x -> x", "2 not-a-step"),
        (r"conf a : (\x y -> x) z =b> \w -> z", "2 not-a-step"),
        (r"conf a : (\x y -> x) y =b> \y' -> y", "2 capture"),
        (r"conf a : (\x y -> x) y =b> \y -> y", "2 capture"),
        (r"conf a : \x y -> x =a> \y y -> y", "2 capture"),
        (r"conf a : y <b= (\x -> x) y {- back -} =n> y", ""),
        (r"eval a : \z -> f z =e> f", ""),
        (r"conf a : (\x -> f x) (i z) =p> (\x -> f x) z =n> f z", ""),
        (r"conf a : (\x -> f x) (i z) =n> (\x -> f x) z", "2 wrong-redex"),
        (r"conf a : (\x -> f x) (i z) =p*> f (i z)", "2 wrong-redex"),
        (r"conf a : (\x -> f x) (i z) =n*:h> f (i z) =a:w> f (i z)", "2 unfinished"),
        (
            r"conf a : (\x -> y) (i z) =b:s> y¶eval b : i i¶eval a : x =~> y",
            "3 unfinished, 4 mismatch, 4 not-a-step",
        ),
        (r"let f = \x -> g x¶let i = i", "2 side-condition, 3 mismatch"),
        (r"eval a : (\x -> x x x) (\x -> x x x) =~> y", "2 not-a-step"),
        (r"eval a : x =z> x", "exit 2"),
        // The three on which Elsa's source seems to be wrong.
        (r"eval a : \x y -> x =~> \x x -> x", "2 not-a-step"),
        (r"eval a : (\x y -> x) y", "2 unfinished"),
        (r"eval a : (\x -> x x) (\f y -> f y) =*> \a b -> a b", ""),
    ] {
        assert_eq!(elsa(&format!(r"let i = \x -> x¶{block}")), expected, "{block}");
    }
}

#[test]
fn steps_in_elsas_format_hold() {
    for (options, program) in [
        ("--prelude", "add 2 (pred 2)"),
        ("--prelude --strategy cbv", r"(\succ. mul succ) 2 y"),
        ("--eta", r"let eval = \conf y. conf y;; \z. eval y z"),
        ("--strategy head", r"let open = \x. x y;; (\y. open y) (\α. α)"),
    ] {
        let proof = hence(&format!("step -l lambda -f elsa {options}"), program);
        assert_eq!((proof.code, elsa(&proof.out).as_str()), (0, ""), "{}{}", proof.out, proof.err);
    }
    assert_eq!(hence("step -l ml -f elsa", "1").code, 2);
}

#[test]
fn a_search_that_gives_up_calls_nothing_wrong() {
    // The argument doubles for ever, so no search ends.
    let jump = |options: &str, target: &str| {
        let answer = format!("(\\f x. f f (x x)) (\\f x. f f (x x)) y\n-->* {target}");
        crate::support::hence(&format!("check -l lambda {options}"), &answer)
    };
    let unknown = jump("--strategy cbn", "y y");
    assert!(
        unknown.code == 3 && unknown.out.contains("(limit): this may be right"),
        "{}",
        unknown.err
    );
    let wrong = jump("", "z");
    assert!(wrong.code == 1 && wrong.out.contains("never reduces"), "{}", wrong.err);
}
