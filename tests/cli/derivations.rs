//! `check` on written derivations.

use std::fs;
use std::path::Path;

use crate::support::{hence, hence_in, json};

/// The mistakes, as in `mismatch@2`.
fn mistakes(options: &str, answer: &str) -> String {
    let verdict = json(&format!("check {options}"), answer);
    let errors = verdict["errors"].as_array().unwrap();
    assert_eq!(verdict["ok"], errors.is_empty(), "{verdict}");
    let all = errors.iter().map(|it| format!("{}@{}", it["kind"].as_str().unwrap(), it["line"]));
    all.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_right(options: &str, answer: &str) {
    let ran = hence(&format!("check {options}"), answer);
    assert_eq!(ran.code, 0, "{answer}\n{}", ran.err);
}

#[track_caller]
fn assert_told(options: &str, answer: &str, found: &str, words: &str) {
    assert_eq!(mistakes(options, answer), found, "{answer}");
    let message = &json(&format!("check {options}"), answer)["errors"][0]["message"];
    assert!(message.as_str().unwrap().contains(words), "{message}");
}

const K: &str = "|- \\x. \\y. x : a -> b -> a   by Abs\n  x : a |- \\y. x : b -> a   by Abs\n    x : a, y : b |- x : a   by Var\n";

#[test]
fn whole_documents_are_accepted_back() {
    let definitions =
        "type t = A | B of int let f x = match x with A -> 0 | B n -> n let y = f A;; y";
    let documents = [
        ("type", "-l ml", definitions),
        ("type", "-l ml --generalise naive", "let r = ref [] in r"),
        ("type", "-l eff", "handle let x = do E 1 in x with { E x k => k x }"),
        ("type", "-l lambdamu", r"\f. mu a. [a] f (\x. mu b. [a] x)"),
        ("type --skip Var", "-l stlc", r"\f x. f (f x)"),
        ("type --abbreviate always", "-l ml", "let id x = x in (id 1, fst (id true, 2))"),
        ("eval", "--rules exercises/own/while.rules", "x := 1; y := x"),
        ("compile", "-l stlc", r"(\x. x + 1) 2"),
        ("explain", "-l stlc", r"(\x. x + 1) 2"),
        ("eval", "-l ml --order right", "let r = ref 1 in r := !r + 1"),
        ("eval", "-l lambda --strategy cbn", r"(\x y. x) y"),
        ("translate --to cps", "-l lambda", r"(\x. x) y"),
        ("translate --to cps --typed", "-l stlc", r"(\x:int. x) 1"),
        ("translate --to cps --answer polymorphic", "-l stlc", r"(\x:int. x) 1"),
        ("explain", "-l eff", "let x = add 1 2 in x"),
        ("translate --to core", "-l eff", "rec f x y = f x y"),
        ("translate --to cps-cbn", "-l ctml", "catch a in throw a in ()"),
    ];
    for (command, options, program) in documents {
        for layout in ["--width 40", "--width 100 --ascii -f outline"] {
            assert_right(options, &hence(&format!("{command} {options} {layout}"), program).out);
        }
    }
}

#[test]
fn an_editor_changes_nothing() {
    let changes: [&dyn Fn(&str) -> String; 9] = [
        &|text| text.replace("  ", "\t"),
        &|text| text.replace("\n    ", "\n\t\t").replace("\n  ", "\n    "),
        &|text| text.replace(' ', "\u{a0}"),
        &|text| text.replace("->", "–>").replace("|-", "|–"),
        &|text| text.replace("|-", "|--").replace('\n', "  -- a comment\n\n"),
        &|text| format!("My answer:\n```text\n{text}```\nThat is all.\n"),
        &|text| text.replace(": a", ": ’a").replace("> a", "> ‘a").replace('x', "𝑥"),
        &|text| text.replace("by Abs", "(T-ABS)").replace("by Var", "[var]"),
        &|text| text.replace("  x", "  - x").replacen("|-", "- |-", 1),
    ];
    for change in changes {
        assert_right("-l stlc", &change(K));
        assert_eq!(
            mistakes("-l stlc", &change(&K.replace("y : b", "y : c"))).split('@').next(),
            Some("mismatch")
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let text = format!("\u{feff}{}", K.replace('\n', "\r\n").replace("|-", "⊢"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("a.stlc"), bytes).unwrap();
    assert_eq!(hence_in(folder.path(), &["check", "a.stlc"]).code, 0);
}

#[test]
fn a_rule_s_name_may_be_a_word_of_its_judgement() {
    let identity = "|- fun x -> x : 'a -> 'a   fun\n  x : 'a |- x : 'a";
    assert_right("-l ml", identity);
    assert_right("-l ml", &format!("{identity}   var"));
    assert_eq!(mistakes("-l ml", &identity.replace("-> 'a", "-> int")), "mismatch@1");

    let numbered = "1. x : 'a |- x : 'a   (var)\n2. |- fun x -> x : 'a -> 'a   (fun 1)";
    assert_right("-l ml", numbered);
    assert_eq!(mistakes("-l ml", &numbered.replace("-> 'a", "-> int")), "premise-count@2");

    let applied = |result: &str, [app, val]: [&str; 2]| {
        let value = format!("  \\app. app => \\app. app{val}\n");
        format!("(\\app. app) (\\app. app) => {result}{app}\n{}", value.repeat(3))
    };
    for names in [[" (app)", " (val)"], ["   app", "   val"]] {
        assert_right("-l lambda", &applied(r"\app. app", names));
        assert_eq!(mistakes("-l lambda", &applied(r"\app. app app", names)), "mismatch@1");
    }
    // Where no line ends in its rule, the word is a variable.
    assert_right("-l lambda", r"\app. app app => \app. app (app)");
}

#[test]
fn crooked_drawings_are_read() {
    let drawings = [
        "--- Var            --- Var\nG |- f : a -> b    G |- x : a\n--- App\nG |- f x : b",
        "---------------- ----------\nG |- f : a -> b G |- x : a\n--------------------------\n  G |- f x : b",
        "G |- x : a     G |- f  :  a -> b\n________________________________ (App)\n        G |- f x : b",
        "(Var) ----------     (Var) ---------------\n      G |- x : a           G |- f : a -> b\n(App) ------------------------------------\n      G |- f x : b",
        "x : a ∈ G\n---------- Var     --------------- Var  (f : a -> b ∈ G)\nG |- x : a         G |- f : a -> b\n---------------------------------- App\nG |- f x : b",
        "---------- Var   --------------- Var\n\nG |- x : a       G |- f : a -> b\n\n------------------------------- App\n\nG |- f x : b",
        "D1   G |- x : a\n--------------- App\nG |- f x : b\n\nwhere D1 =\n--------------- Var\nG |- f : a -> b",
    ];
    for drawing in drawings {
        let answer = format!("{drawing}\n\nwhere G = f : a -> b, x : a");
        assert_right("-l stlc", &answer);
        assert_ne!(mistakes("-l stlc", &answer.replace("f x : b", "f x : a")), "", "{answer}");
    }
}

#[test]
fn misconceptions_are_named() {
    assert_told("-l stlc", K.trim_start_matches("|- "), "syntax@1", "expected `|-` before");
    assert_told("-l stlc", &K.replace("by Var", "by App"), "wrong-rule@3", "expected the rule Var");
    assert_told("-l stlc", "x : a, x : b |- x : a", "side-condition@1", "expected `b`, found `a`");
    assert_told(
        "-l stlc",
        "f : a -> b |- f x : b\n  ... |- f : a -> b",
        "premise-count@1",
        "|- x : a` is missing",
    );
    let capture = "(\\x. \\y. x) y => \\y. y\n \\x y. x => \\x y. x\n y => y\n \\y. y => \\y. y";
    assert_told("-l lambda --strategy cbv", capture, "capture@4", "renamed");
    assert_told("-l lambda --to cps", "[[k]] = \\k. k k\n <k> = k", "capture@1", "`k` is free");
    let free =
        "y : 'a |- let x = y in x : 'b\n y : 'a |- y : 'a\n y : 'a, x : forall 'a. 'a |- x : 'b";
    assert_told("-l ml", free, "side-condition@1", "`'a` is free in `y : 'a`");
    let expansive = "|- let r = ref [] in r : int list ref\n |- ref [] : 'a list ref\n  |- ref : 'a list -> 'a list ref\n  |- [] : 'a list\n r : forall 'a. 'a list ref |- r : int list ref";
    assert_told("-l ml", expansive, "side-condition@1", "non-expansive");
    assert_right("-l ml --generalise naive", expansive);
    assert_told("-l stlc", r"(\x. x) (1 + 1) ~> 1 + 1 by beta", "wrong-rule@1", "were a value");
    assert_told(
        "-l stlc",
        "1 + 2 => 3\n 1 => 1\n 2 => 2\n 4 = 1 + 2",
        "side-condition@1",
        "`3 = 1 + 2`",
    );
}

#[test]
fn leniency_lets_nothing_false_through() {
    let wrong = [
        // The new name captures the `y` of the context.
        ("stlc", "y : a |- \\x. y : b -> b\n y : a, y : b |- y : b"),
        // Reordered, the other `x` is hidden.
        ("stlc", "x : a |- \\x. x : b -> a\n x : b, x : a |- x : a"),
        (
            "stlc",
            "|- \\x. \\y:int. y : a -> b -> b\n x : a |- \\y. y : b -> b\n  ..., y : b |- y : b",
        ),
        ("stlc", "|- \\x. x : a -> a\n x : a, z : b |- x : a"),
        ("ml", "|- fun f -> f : (forall 'a. 'a) -> int\n f : forall 'a. 'a |- f : int"),
        ("systemf", "x : 'a |- /\\'a. x : forall 'a. 'a\n x : 'a |- x : 'a"),
        ("systemf", "f : forall 'a. forall 'b. 'a -> 'b |- f : forall 'b. forall 'a. 'a -> 'b"),
        ("lambdamu", "\\x. (\\y. y) x --> \\x:a. x\n (\\y. y) x --> x"),
        ("stlc", "|- 1 + 1 : int\n D\n D\nwhere D =\n|- 1 : int\n D"),
    ];
    for (language, answer) in wrong {
        assert_ne!(mistakes(&format!("-l {language}"), answer), "", "{answer}");
    }
}

#[test]
fn an_instructors_rules_say_whether_order_matters() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "version 1\nuse application, abstraction, typing, arrow-types\nmetavariables x, y : var\nmetavariables Γ : context\nmetavariables e : term\nmetavariables τ : type\njudgement Γ ⊢ e : τ given Γ, e for type\n\n--- Last\nΓ, x : τ ⊢ x : τ\n\nΓ ⊢ x : τ   x ∉ fv(y)\n--- Weaken\nΓ, y : τ1 ⊢ x : τ\n";
    fs::write(folder.path().join("ordered.rules"), rules).unwrap();
    let code =
        |answer| hence_in(folder.path(), &["check", "--rules", "ordered.rules", "-e", answer]).code;
    assert_eq!(code("p : a, q : b, r : c |- q : b by Weaken\n  p : a, q : b |- q : b by Last"), 0);
    assert_eq!(code("q : b, p : a, r : c |- q : b by Weaken\n  p : a, q : b |- q : b by Last"), 1);
}

#[test]
fn feedback_says_no_more_than_it_may() {
    let wrong = K.replace("\\y. x : b -> a", "\\y. x : b -> b");
    let told = |level: &str, answer: &str| {
        hence(&format!("check -l stlc --ascii --feedback {level}"), answer)
    };
    assert!(told("full", &wrong).out.contains("expected b -> a"));
    let located = told("locate", &wrong);
    assert!(
        located.out.contains("Line 2 (mismatch)")
            && !(located.out + &located.err).contains("expected")
    );
    let (right, unchecked) = (told("syntax", K), told("syntax", &wrong));
    assert_eq!((right.code, right.out), (unchecked.code, unchecked.out));
    assert_eq!(told("syntax", &K.replace("-> a ", "-> ")).code, 2);
    let silent = told("none", &wrong);
    assert_eq!((silent.code, silent.out.as_str()), (1, ""));
}

#[test]
fn names_that_double_are_stopped_by_a_limit() {
    let mut answer = String::from("|- 1 + 1 : int\n D40\n D40\n\nwhere D0 = |- 1 : int\n");
    (1..=40).for_each(|it| {
        answer += &format!("\nwhere D{it} =\n|- 1 + 1 : int\n D{0}\n D{0}\n", it - 1)
    });
    let ran = hence_in(Path::new("."), &["check", "-l", "stlc", "-e", &answer]);
    assert!(ran.code == 2 && ran.err.contains("too large"), "{}", ran.err);
}

#[test]
fn declarative_rules_can_be_checked_but_not_run() {
    let options = "--rules tests/rules/subtyping.rules";
    let tree = |from: &str, to: &str| {
        format!(
            "f : {from} -> int |- f : {to} -> top   by Sub\n  ... |- f : {from} -> int   by Var\n  \
             {from} -> int <: {to} -> top   by S-Arrow\n    {to} <: {from}   by S-Top\n    \
             int <: top   by S-Trans\n      int <: int   by S-Refl\n      int <: top   by S-Top"
        )
    };
    assert_right(options, &tree("top", "int"));
    assert_eq!(mistakes(options, &tree("int", "top")), "wrong-rule@4");
    assert_right(options, "(\\x. x) 1 --> 1");
    let ran = hence(&format!("type {options}"), "1");
    assert!(ran.code == 2 && ran.err.contains("would not end"), "{}", ran.err);
}

#[test]
fn an_unreadable_context_is_one_mistake() {
    let tree = "|- \\x. \\y. x : a -> b -> a\n  x : |- \\y. x : b -> a\n    ..., y : b |- x : a";
    assert_eq!(mistakes("-l stlc", tree), "syntax@2");
}

#[test]
fn a_mistaken_command_gets_a_hint() {
    assert_right("-l stlc", &format!("# k\n{K}"));
    assert!(hence("check", K).err.contains("checked as ml"));
    assert!(hence("check -l stlc", &format!("# k\n{K}# t\na -> b")).err.contains("hence grade"));
}

#[test]
fn a_premise_that_we_supply_is_not_shown() {
    let ran = hence("check --feedback locate", "20 + 1 => 22\n  20 => 20\n  1 => 1");
    assert!(
        ran.code == 1 && ran.out.contains("mismatch") && !ran.out.contains("21"),
        "{}",
        ran.out
    );
}
