//! Answers as students write them: in a textbook's notation, with remarks, or one definition at a time.

use super::kinds::marks;
use super::{Folder, SHEET, assert_has, scores};
use crate::support::hence;

#[test]
fn type_variables_need_no_quotes() {
    let tree = |ty: &str, scheme: &str| {
        format!(
            "|- let id = fun a -> a in id 1 : int\n  |- fun a -> a : {ty} -> {ty}\n    \
             a : {ty} |- a : {ty}\n  id : {scheme} |- id 1 : int\n    \
             ... |- id : int -> int\n    ... |- 1 : int"
        )
    };
    marks(
        "kind = 'derivation' ; term = 'let id = fun a -> a in id 1'",
        &[
            (&tree("a", "forall a. a -> a"), 12, ""),
            (&tree("'b", "∀t1. t1 -> t1"), 12, ""),
            (&tree("A", "∀A.A -> A"), 12, ""),
            (&tree("int", "forall a. a -> a"), 10, "side-condition"),
        ],
    );
    marks(
        "kind = 'type' ; lang = 'systemf' ; term = 'Λα. Λβ. λx:α. λy:β. x'",
        &[
            ("∀X. ∀Y. X → Y → X", 12, ""),
            ("forall b, a. b -> a -> b", 12, ""),
            ("forall b a. a -> b -> a", 0, "mismatch"),
        ],
    );
    marks(
        "kind = 'type' ; term = 'fun x y -> x'",
        &[
            ("The type is A -> B -> A.", 12, ""),
            ("'a 'b. 'a -> 'b -> 'a", 12, ""),
            ("A -> A -> A", 6, "principal"),
            ("It is not typable", 0, "has a type"),
        ],
    );
}

#[test]
fn contexts_as_in_textbooks() {
    let tree = |outer: &str, inner: &str| format!("{outer} |- \\x. x : a -> a\n  {inner} |- x : a");
    marks(
        r"kind = 'derivation' ; lang = 'stlc' ; term = '\x. x'",
        &[
            (&tree("·", "·, x : a"), 12, ""),
            (&tree("[]", "[x : a]"), 12, ""),
            (&tree("{}", "{x : a}"), 12, ""),
            (&format!("Let Γ1 = x : a\n{}\n    Γ1(x) = a", tree("empty", "Γ1")), 12, ""),
            (&format!("{}\n    Γ(x) = b", tree("", "x : a")), 6, "side-condition"),
            ("|- \\x. x : a -> a\nx : a |- x : a", 12, ""),
        ],
    );
}

#[test]
fn a_tree_for_each_definition() {
    let programs = [
        "let id x = x let n = id 1",
        "let id x = x;; id",
        "let rec f x = g x and g y = f y let (a, b) = (1, f);; a",
        "type t = A | B of int let r = ref [] let y = B 1",
    ];
    for program in programs {
        let printed = ["type --width 50", "type -f outline"].map(|it| hence(it, program).out);
        let answers = printed.each_ref().map(|it| (it.as_str(), 12, ""));
        marks(&format!("kind = 'derivation' ; term = '{program}'"), &answers);
    }
    // The `let` is not written, so the two trees are all that earns.
    marks(
        "kind = 'derivation' ; term = 'let n = 1;; n'",
        &[
            ("|- 1 : int\nn : int |- n : int", 12, ""),
            ("|- 1 : int\nn : bool |- n : bool", 9, "expected"),
            ("|- 1 : int\n?", 6, "hole"),
            ("|- 2 : int\nn : int |- n : int", 0, "wrong-goal"),
        ],
    );
}

#[test]
fn traces_with_asides() {
    marks(
        r"kind = 'trace' ; lang = 'lambda' ; term = '(\x y. x y) y z'",
        &[
            ("1. (\\x y. x y) y z\n2. --> (\\w. y w) z (rename y to w)\n3. --> y z ↛", 12, ""),
            ("(\\x y. x y) y z\n->a (\\x w. x w) y z\n->b (\\w. y w) z\n->b y z.", 12, ""),
            ("--> (\\w. x w)[y/x] z\n= (\\w. y w) z\n--> (y w)[w := z] = y z", 12, ""),
            ("--> (\\y. x y)[x := y] z = (\\y. y y) z\n--> z z", 6, "capture"),
            ("--> (\\w. y w) z\n--> (y w)[w := z]", 6, "carry out"),
            ("(\\x y. x y) y z\n(\\w. y w) z\ny z", 0, "must start with"),
        ],
    );
}

#[test]
fn a_written_store_must_be_right() {
    marks(
        "kind = 'value' ; term = 'let r = ref 1 in r := 2;!r'",
        &[
            ("The result is 2 : int.", 12, ""),
            ("2 / {l |-> 2}", 12, ""),
            ("2 / {@1 |-> 1}", 0, "the store is wrong"),
        ],
    );
}

#[test]
fn terms_with_more_or_less_around_them() {
    marks(
        "kind = 'term' ; template = 'let double n = ? in double' ; tests = [{ input = 3, expect = 6 }]",
        &[("n + n;;", 12, ""), ("let double n = 2 * n", 12, ""), ("let double n = n", 0, "found")],
    );
    marks(
        "kind = 'term' ; lang = 'stlc' ; type = 'a -> a'",
        &[("|- \\x. x : a -> a", 12, ""), ("y : a |- \\x. y : a -> a", 0, "syntax")],
    );
}

#[test]
fn abbreviations_in_big_steps() {
    let right = "I K => K\n  I => \\x. x\n  K => K";
    let question = "kind = 'big-step' ; lang = 'lambda' ; strategy = 'cbn'";
    marks(
        &format!("{question} ; prelude = true ; term = 'I K'"),
        &[(right, 12, ""), ("I K => I\n  I => I\n  K => K", 8, "mismatch")],
    );
    marks(
        &format!(r"{question} ; term = 'let F = \x. x;; F 1'"),
        &[("F 1 => 1\n  F => F\n  1 => \\f x. f x", 12, "")],
    );
    assert_eq!(hence("check -l lambda --prelude", right).code, 0);
    assert_eq!(hence("check -l lambda", right).code, 1);
}

#[test]
fn a_term_beyond_the_limits_costs_only_its_question() {
    let answer = |level: &str| format!("# first\nint\n# second\n{}x\n", level.repeat(50_000));
    let students = Folder::with_sheet(SHEET).each(["fun x -> ", "(", "x "].map(answer));
    assert_eq!(scores(&students), "0=2 1=2 2=2");
    assert_has(&students[0]["questions"][1]["feedback"], "nested more than");
}
