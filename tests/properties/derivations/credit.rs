//! What an answer to a question earns. Each node of the solution is worth 2.

use crate::base::Source;
use crate::calculi::{Calculus, Selection};
use crate::course::check::Answer;
use crate::course::check::derivation::{Demands, judge};
use crate::report::Language;
use crate::rules::{Role, Typing};

/// The credit and the mistakes, as in `4/6 mismatch@2`.
fn mark(language: &str, role: Role, term: &str, rule_names: bool, answer: &str) -> String {
    let calculus = Calculus::named(language).unwrap();
    let selection = match role {
        Role::Type => Selection { typing: calculus.typings.first(), ..Selection::default() },
        _ => {
            let big_step = calculus.big_steps.first();
            let strategy = calculus.strategy(big_step.map(|it| it.name)).ok();
            Selection { big_step, strategy, ..Selection::default() }
        }
    };
    let job =
        Language::load(calculus, selection, true).unwrap().read(Source::new("q", term)).unwrap();
    let rules = &job.language.rules;
    let solution = match role {
        Role::Type => match job.infer(&job.program).unwrap() {
            Typing::Derived(derivation) => derivation,
            Typing::IllTyped(_) => panic!("{term} has no type"),
        },
        _ => rules.derive(&rules.goal(role, &job.program).unwrap()).unwrap().unwrap(),
    };
    let demands = Demands { solution: Some(&solution), rule_names, ..Demands::default() };
    let verdict = judge(&job.language, &Answer::new(answer, 1), demands);
    let mistakes = verdict.mistakes.iter().map(|it| format!(" {}@{}", it.kind.name(), it.line));
    format!("{}/{}{}", verdict.credit.earned, verdict.credit.needed, mistakes.collect::<String>())
}

/// An answer to the question on `\x. \y. x`, with `;` for the end of a line.
fn k(answer: &str) -> String {
    mark("stlc", Role::Type, r"\x. \y. x", false, &answer.replace(';', "\n"))
}

#[test]
fn one_slip_costs_one_node() {
    assert_eq!(k(r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;  x:a, y:b |- x : a"), "6/6");
    let slips = [
        (r"|- \x y. x : a -> b -> b; x:a |- \y. x : b -> a;  x:a, y:b |- x : a", "mismatch@1"),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> b;  x:a, y:b |- x : a", "mismatch@2"),
        (r"|- \x y. x : a -> b -> a; x:b |- \y. x : b -> a;  x:a, y:b |- x : a", "mismatch@2"),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. y : b -> a;  x:a, y:b |- x : a", "mismatch@2"),
        (
            r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;  x:a, y:b |- x : b",
            "side-condition@3",
        ),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;  x:a |- x : a", "mismatch@3"),
        // The last two lines follow from the slip.
        (r"|- \x y. x : a -> b -> a; x:c |- \y. x : b -> c;  x:c, y:b |- x : c", "mismatch@1"),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;  ?", "hole@3"),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. x : ?;  x:a, y:b |- x : a", "hole@2"),
        (r"|- \x y. x : a -> b -> a; x:a |- \y. x : (b -> a;  x:a, y:b |- x : a", "syntax@2"),
        (r"|- \x y. x : a -> a -> a; x:a |- \y. x : a -> a;  x:a, y:a |- x : a", "wrong-goal@1"),
        (
            r"|- \x y. x : int -> b -> int; x:int |- \y. x : b -> int;  ..., y:b |- x : int",
            "wrong-goal@1",
        ),
    ];
    for (answer, mistake) in slips {
        assert_eq!(k(answer), format!("4/6 {mistake}"), "{answer}");
    }
}

#[test]
fn a_wrong_name_costs_half_a_node() {
    let answer = "|- \\x. x : a -> a by Abs\n  x : a |- x : a";
    assert_eq!(mark("stlc", Role::Type, r"\x. x", false, answer), "4/4");
    assert_eq!(mark("stlc", Role::Type, r"\x. x", true, answer), "3/4 wrong-rule@2");
    assert_eq!(
        mark("stlc", Role::Type, r"\x. x", false, &format!("{answer} by App")),
        "3/4 wrong-rule@2"
    );
    assert_eq!(mark("stlc", Role::Type, r"\x. x", true, &format!("{answer} by ?")), "3/4 hole@2");
}

#[test]
fn padding_and_other_goals_earn_nothing() {
    assert_eq!(k(r"|- \x. x : a -> a; x:a |- x : a"), "0/6 wrong-goal@1");
    assert_eq!(
        k(r"z:c |- \x y. x : a -> b -> a; ..., x:a |- \y. x : b -> a;  ..., y:b |- x : a"),
        "0/6 wrong-goal@1"
    );
    assert_eq!(k(r"|- \x y. x : a -> b -> a"), "0/6 premise-count@1");
    assert_eq!(k(r"|- \x y. x : int; ?"), "0/6 mismatch@1 hole@2");
    assert_eq!(k(r"|- \x y. x : a -> a; ?"), "0/6 hole@2");
    assert_eq!(
        k(r"|- \x y. x : a -> b -> a; |- 1 + 2 : int;  |- 1 : int;  |- 2 : int"),
        "0/6 mismatch@2"
    );
    assert_eq!(
        k(r"|- \x y. x : a -> b -> a; x:a |- x : a; x:a |- x : a; x:a |- x : a"),
        "2/6 premise-count@1"
    );
    assert_eq!(k(""), "0/1 syntax@1");
    let twice = "|- (1 + 2, 3 + 4) : int * int\n |- 1 + 2 : int\n  |- 1 : int\n  |- 2 : int\n |- 1 + 2 : int\n  |- 1 : int\n  |- 2 : int";
    assert_eq!(mark("stlc", Role::Type, "(1 + 2, 3 + 4)", false, twice), "6/14 mismatch@5");
}

#[test]
fn a_second_attempt_is_a_mistake() {
    let right = r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;  x:a, y:b |- x : a";
    assert_eq!(k(&format!("{right};;|- 1 : int")), "5/6 wrong-goal@5");
    let lemma = r"|- \x y. x : a -> b -> a; x:a |- \y. x : b -> a;;x:a |- \y. x : b -> a; x:a, y:b |- x : a";
    assert_eq!(k(lemma), "6/6");
}

#[test]
fn the_goal_may_be_written_otherwise() {
    assert_eq!(
        k(r"|- \p:A. \q:B. p : A -> B -> A; p:A |- \q:B. p : B -> A;  q:B, p:A |- p : A"),
        "6/6"
    );
    let open = "y : 'q, f : 'q -> 'r |- f y : 'r\n ... |- y : 'q\n ... |- f : 'q -> 'r";
    assert_eq!(mark("stlc", Role::Type, "f : 'a -> 'b, y : 'a |- f y", false, open), "6/6");
    assert_eq!(
        mark("stlc", Role::Type, "f : 'a -> 'b, y : 'a |- f y", false, &open.replace("'r", "'q")),
        "0/6 wrong-goal@1"
    );
    // eff has no principal types, so any will do.
    let effects = "|- rec f x = x : int -> int<E>\n f : int -> int<E>, x : int |- x : int<E>\n  ... |- x : int";
    assert_eq!(mark("eff", Role::Type, "rec f x = x", false, effects), "6/6");
    let sugar = "|- let f x = x in f : 'a -> 'a\n |- fun x -> x : 'b -> 'b\n  x : 'b |- x : 'b\n f : forall 'b. 'b -> 'b |- f : 'a -> 'a";
    assert_eq!(mark("ml", Role::Type, "let f x = x in f", false, sugar), "8/8");
    let string = "|- fun x -> x : string -> string\n x : string |- x : string";
    assert_eq!(mark("ml", Role::Type, "fun x -> x", false, string), "2/4 wrong-goal@1");
}

#[test]
fn what_follows_from_a_wrong_substitution_counts() {
    let answer =
        r"(\x. x + 1) 2 => 4; \x. x + 1 => \x. x + 1; 2 => 2; 3 + 1 => 4;  3 => 3;  1 => 1";
    let marked = mark("stlc", Role::Evaluate, r"(\x. x + 1) 2", false, &answer.replace(';', "\n"));
    assert_eq!(marked, "10/12 mismatch@4");
}
