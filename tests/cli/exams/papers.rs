//! What a paper says, and what it keeps back.

use super::Desk;

#[test]
fn a_paper_does_not_hold_its_solution() {
    let desk = Desk::with("[[question]]\nid = 'q'\nkind = 'value'\nterm = '111 * 1001'");
    desk.exam("-o out");
    assert!(desk.read("out/solution.typ").contains("111111"));
    assert!(!(desk.read("out/paper.typ") + &desk.read("out/answers.txt")).contains("111111"));
    assert_eq!(desk.score("out/key.toml", "out/solution.txt"), 1.0);
}

#[test]
fn a_paper_has_the_rules_of_its_forms_and_no_others() {
    let desk = Desk::with(
        "[[question]]\nid = 'q'\nkind = 'trace'\nlang = 'stlc'\nterm = 'if 1 < 2 then 3 else 4'",
    );
    desk.exam("-o out");
    let paper = desk.read("out/paper.typ");
    assert!(paper.contains("\"if-true\"") && paper.contains("\"delta-op\""));
    assert!(!paper.contains("\"beta\"") && !paper.contains("fst"));
    // Its absence would tell which branch is taken.
    assert!(paper.contains("\"if-false\""));
}

#[test]
fn an_ml_paper_has_no_rule_for_patterns_or_failures_that_cannot_arise() {
    let paper = |kind: &str, term: &str| {
        let desk = Desk::with(&format!("[[question]]\nid = 'q'\nkind = '{kind}'\nterm = '{term}'"));
        desk.exam("-o out");
        desk.read("out/paper.typ")
    };
    let count = |paper: &str, rule: &str| paper.matches(&format!("hence-rule(\"{rule}\")")).count();
    let typing = paper("type", "fun l -> match l with [] -> (0, l) | x :: _ -> (x, l)");
    let counts =
        ["Fun", "Pair", "Pat-Nil", "Tuple", "Pat-Const", "App"].map(|it| count(&typing, it));
    assert_eq!(counts, [1, 1, 1, 0, 0, 0]);
    let machine = paper("machine", "let x = 1 in x < 2");
    assert_eq!(["bind", "match-failure", "unfold"].map(|it| count(&machine, it)), [1, 0, 0]);
}

#[test]
fn a_trace_that_orders_constructors_says_how_they_were_declared() {
    let answers = |comparison: &str| {
        let term = format!("type c = Red | Green | Blue;; Blue {comparison} Green");
        let desk = Desk::with(&format!("[[question]]\nid = 'q'\nkind = 'trace'\nterm = '{term}'"));
        desk.exam("-o out");
        desk.read("out/answers.txt")
    };
    assert!(answers("<").contains("Declared in this order: Green, Blue."), "{}", answers("<"));
    assert!(!answers("=").contains("Declared"));
}

#[test]
fn the_solution_of_a_term_question_is_a_formula() {
    let desk = Desk::with("[[question]]\nid = 'q'\nkind = 'term'\nlang = 'stlc'\ntype = 'a -> a'");
    desk.exam("-o out");
    assert!(desk.read("out/solution.typ").contains("λ x"));
}

#[test]
fn a_trace_that_takes_any_redex_has_the_rules_that_allow_it() {
    let paper = |strategy: &str| {
        let question = |id| {
            format!(
                "[[question]]\nid = '{id}'\nkind = 'trace'\n{strategy}\nterm = '(\\x. x x) ((\\y. y) z)'\n"
            )
        };
        let desk = Desk::with(&format!("lang = 'lambda'\n{}{}", question("a"), question("b")));
        desk.exam("-o out");
        desk.read("out/paper.typ")
    };
    // Normal order reduces an argument only beside a neutral term.
    assert!(paper("strategy = 'normal'").contains("\"ne\""));
    let any = paper("");
    assert!(any.contains("\"app-r\"") && any.contains("(questions a, b)"));
    assert!(!any.contains("\"ne\""));
}

#[test]
fn a_french_solution_has_french_around_its_formulas() {
    let desk = Desk::with(
        r"
        locale = 'fr'
        lang = 'lambda'
        question = [
          { id = 'a', kind = 'trace', term = '(\x. \y. x y) y' },
          { id = 'b', kind = 'machine', term = '(\x. x x) (\y. y)' },
          { id = 'c', kind = 'translation', to = 'cps', term = 'f x' },
        ]",
    );
    desk.exam("-o out");
    let both = desk.read("out/paper.typ") + &desk.read("out/solution.typ");
    for french in ["\"par ", "devient", "environnement", "\"où", "\"si\""] {
        assert!(both.contains(french), "{french}");
    }
    for english in ["\"by ", "becomes", "environment", "\"where", "\"if\""] {
        assert!(!both.contains(english), "{english}");
    }
}

/// The one paper of a sheet whose one question has these keys.
fn printed(keys: &str) -> Desk {
    let desk = Desk::with(&format!("[[question]]\nid = 'q'\n{}", keys.replace(" ; ", "\n")));
    desk.exam("-o .");
    desk
}

#[test]
fn a_question_says_all_that_its_marks_depend_on() {
    for (keys, words) in [
        (r"kind = 'derivation' ; lang = 'stlc' ; term = '\f. f 1'", "most general type"),
        ("kind = 'trace' ; term = '1 + 2' ; rule-names = true", "contracts each redex"),
        (
            "kind = 'term' ; type = 'int -> int' ; tests = [{ input = 2, expect = 4 }] ; solution = 'fun n -> n * n'",
            "passes the tests",
        ),
        (
            "kind = 'value' ; lang = 'ctml' ; term = 'try 1 + raise (E 2) with E x -> x'",
            "stands for `catch r in t`",
        ),
        (
            "kind = 'value' ; lang = 'control' ; term = 'try 1 + raise 2 with x -> x'",
            "leaves the latest `try",
        ),
        ("kind = 'machine' ; lang = 'stlc' ; term = '1 + 2'", "_ for •"),
        ("kind = 'derivation' ; term = 'try 1 with Exit -> 2'", "||- for ⊩"),
        ("kind = 'derivation' ; term = '1 + 2' ; holes = 1", "replace each question mark"),
        (
            r#"kind = 'value' ; term = '1' ; prompt = "Give:\n- one\n  thing\n- another""#,
            "-- - one thing\n-- - another",
        ),
    ] {
        let answers = printed(keys).read("answers.txt");
        assert!(answers.contains(words), "{answers}");
    }
}

#[test]
fn the_number_of_an_effect_is_given() {
    let desk =
        printed("kind = 'translation' ; lang = 'eff' ; to = 'cps' ; term = 'let x = do B 3 in x'");
    assert!(desk.read("answers.txt").contains("Write 2 for #B."));
    desk.write("ada.txt", "# q\nrec _ k h = h 2 3 (rec _ x = (rec _ k = k x) k h)");
    assert_eq!(desk.score("key.toml", "ada.txt"), 1.0);
}

#[test]
fn the_notations_of_the_rules_are_explained_where_they_occur() {
    let paper =
        printed("kind = 'derivation' ; term = 'let f = fun x -> x in f 1'").read("paper.typ");
    assert!(paper.contains("quantifies") && paper.contains("scheme") && !paper.contains("matches"));
    let paper = printed("kind = 'trace' ; term = 'match Some 1 with None -> 0 | Some x -> x'")
        .read("paper.typ");
    assert!(paper.contains("matches") && !paper.contains("quantifies"));
}
