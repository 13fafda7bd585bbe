//! `exam`, as an instructor runs it.

use std::fs;

use tempfile::TempDir;

use crate::support::{Ran, hence_in};

const SHEET: &str = r#"
title = "Quiz"

[[question]]
id = "tree"
kind = "derivation"
lang = "stlc"
generate = { size = [6, 8], must-use = ["App"] }
holes = 3
points = 3

[[question]]
id = "steps"
kind = "trace"
lang = "lambda"
strategy = "normal"
generate = { steps = [2, 3] }
points = 2
"#;

const PICKS: &str = r#"
lang = "stlc"
[[question]]
id = "a"
kind = "value"
pick = ["1 + 1", "2 + 2"]
[[question]]
id = "b"
kind = "type"
pick = ['\x. x', '\y. y', '\x. \y. x']
"#;

struct Desk(TempDir);

impl Desk {
    fn with(sheet: &str) -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        desk.write("sheet.toml", sheet);
        desk
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn run(&self, command: &str) -> Ran {
        hence_in(self.0.path(), &command.split_whitespace().collect::<Vec<_>>())
    }

    #[track_caller]
    fn exam(&self, options: &str) -> Ran {
        let ran = self.run(&format!("exam sheet.toml -f typst {options}"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        ran
    }

    /// The message, for an exam that must leave nothing behind.
    #[track_caller]
    fn refusal(&self, options: &str) -> String {
        let before = self.list(".");
        let ran = self.run(&format!("exam sheet.toml -f typst -o out {options}"));
        assert_eq!((ran.code, self.list(".")), (2, before), "{}", ran.err);
        ran.err
    }

    fn score(&self, key: &str, file: &str) -> f64 {
        let ran = self.run(&format!("grade {key} {file} -f json"));
        let marks: serde_json::Value = serde_json::from_str(&ran.out).expect(&ran.err);
        marks["students"][0]["score"].as_f64().unwrap()
    }
}

#[test]
fn a_solution_gets_full_marks_and_the_blank_file_none() {
    let desk = Desk::with(SHEET);
    desk.exam("--seed 5 --count 2 -o out");
    assert_eq!(desk.list("out"), ["1", "2", "key.toml", "papers.typ"]);
    assert_eq!(desk.list("out/2"), ["answers.txt", "paper.typ", "solution.txt", "solution.typ"]);
    assert_eq!(desk.score("out/key.toml", "out/2/solution.txt"), 5.0);
    assert_eq!(desk.score("out/key.toml", "out/2/answers.txt"), 0.0);
    assert_eq!(desk.read("out/2/answers.txt").matches('?').count(), 3);
    desk.write("2.txt", desk.read("out/1/solution.txt").replace("id: 1", "id: 2"));
    assert!(desk.score("out/key.toml", "2.txt") < 2.0);
}

#[test]
fn a_paper_depends_on_the_seed_and_the_id_alone() {
    let desk = Desk::with(SHEET);
    desk.write("few.csv", "id,name\nada,Ada\n3,Alan\n");
    desk.write("more.csv", "id,name\n1,Kurt\n3,Alan\nemmy,Emmy\nada,Ada\n");
    desk.exam("--seed 987654321 --students few.csv -o few");
    desk.exam("--seed 987654321 --students more.csv -o more");
    desk.exam("--seed 987654322 --students few.csv -o other");
    for file in ["ada/paper.typ", "3/paper.typ", "ada/answers.txt"] {
        let paper = desk.read(&format!("few/{file}"));
        assert_eq!(paper, desk.read(&format!("more/{file}")));
        assert_ne!(paper, desk.read(&format!("other/{file}")));
        assert!(!paper.contains("987654321"));
    }
}

#[test]
fn numbered_papers_differ_while_they_can_and_coincidences_are_reported() {
    // Two of the variants of `b` are one term up to α, so there are four papers.
    let desk = Desk::with(PICKS);
    let enough = desk.exam("--count 4 -o four");
    assert!(enough.out.contains("4 papers, all different"), "{}", enough.out);
    assert_eq!(enough.err, "");
    let short = desk.exam("--count 5 -o five");
    assert!(short.err.contains("only 4 different papers for 5 students"), "{}", short.err);
    assert!(short.err.contains("and 5 have the same"));
}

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
fn a_term_with_types_but_no_principal_one_is_no_question() {
    let keys = "kind = 'type'\ngeneralise = 'monomorphic'\nterm = 'fun x -> ref x'";
    let error = Desk::with(&format!("[[question]]\nid = 'q'\n{keys}")).refusal("");
    assert!(error.contains("no principal one") && error.contains("sheet.toml:"), "{error}");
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

#[test]
fn a_generated_value_is_not_a_location() {
    let desk = Desk::with(
        "[[question]]\nid = '4'\nkind = 'value'\ngenerate = { steps = [6, 8], must-use = ['delta-assign'] }",
    );
    desk.exam("-o out");
    let solution = desk.read("out/solution.txt");
    assert!(!solution.contains('@'), "{solution}");
}

#[test]
fn a_key_is_replaced_only_by_force() {
    let desk = Desk::with(PICKS);
    desk.exam("--count 3 -o out");
    let key = desk.read("out/key.toml");
    assert!(desk.refusal("--count 2").contains("--force"));
    assert_eq!(desk.read("out/key.toml"), key);
    assert!(desk.exam("--count 2 -o out --force").err.contains("remove 3"));
    assert_ne!(desk.read("out/key.toml"), key);
}

#[test]
fn demands_that_cannot_be_met_are_located() {
    for (keys, expected) in [
        (
            "kind = 'derivation'\ngenerate = { size = [2, 2], must-use = ['Pair'] }",
            "`size = [3, 3]`",
        ),
        ("kind = 'derivation'\ngenerate = { must-use = ['Ap'] }", "did you mean `App`"),
        ("kind = 'big-step'\ngenerate = { must-use = ['context'] }", "no rule `context`"),
        ("kind = 'derivation'\ngenerate = { steps = [1, 2] }", "no `steps`"),
        ("kind = 'derivation'\ngenerate = { typable = false }", "no solution"),
        ("kind = 'trace'\ngenerate = { traps = ['shadow'] }", "did you mean `shadowing`"),
        ("kind = 'trace'\ngenerate = { traps = ['resume-twice'] }", "needs effect handlers"),
        ("kind = 'trace'\ngenerate = { must-use = ['beta'], avoid = ['beta'] }", "in both"),
        ("kind = 'derivation'\nterm = '1'\nholes = 3", "room for 2 holes"),
        ("kind = 'derivation'\npick = ['1', '1 1']", "ill-typed"),
    ] {
        let error =
            Desk::with(&format!("[[question]]\nid = 'q'\nlang = 'stlc'\n{keys}")).refusal("");
        assert!(error.contains(expected) && error.contains("sheet.toml:"), "{error}");
    }
}

#[test]
fn rosters_are_read_as_spreadsheets_and_platforms_save_them() {
    let canvas = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7)\n    Points Possible,,,,,5\n\"Noé, Zoé\",42,s9,zoe,A,\n";
    let rosters: [(&[u8], &str); 10] = [
        ("\u{feff}Name;ID\r\nZoé Noé;42\r\n;\r\n".as_bytes(), "Zoé Noé"),
        (b"id\tname\n42\tZo\xe9 No\xe9\n", "Zoé Noé"),
        ("Identifiant,Nom complet,Note\nParticipant42,Zoé Noé,\n".as_bytes(), "Zoé Noé"),
        (
            "First name,Last name,ID number,Email address\nZoé,Noé,42,z@x.org\n".as_bytes(),
            "Zoé Noé",
        ),
        ("NOM;Prénom;Numéro étudiant\nNoé;Zoé;42\n".as_bytes(), "Zoé Noé"),
        (canvas.as_bytes(), "Noé, Zoé"),
        ("```csv\nid,name\n42,Zoé Noé\n```\n".as_bytes(), "Zoé Noé"),
        ("Sémantique, L3, groupe 2\n\nid;nom\n42;Zoé Noé\n".as_bytes(), "Zoé Noé"),
        ("Course,Types,\nID,INF301,\n,,\nid,name,group\n42,Zoé Noé,A\n".as_bytes(), "Zoé Noé"),
        ("id,name,contact\n42,Zoé Noé,email\n".as_bytes(), "Zoé Noé"),
    ];
    for (roster, name) in rosters {
        let desk = Desk::with(PICKS);
        desk.write("roster.csv", roster);
        desk.exam("--students roster.csv -o out");
        assert_eq!(desk.list("out"), ["42", "key.toml", "papers.typ"]);
        assert!(desk.read("out/42/answers.txt").starts_with(&format!("id: 42\nname: {name}\n")));
    }
}

#[test]
fn a_sheet_in_another_code_page_gets_a_warning() {
    let desk = Desk::with("");
    // "Типы" in Windows-1251, then "Été ×××× « créée »" in Windows-1252.
    desk.write("sheet.toml", [b"title = '\xd2\xe8\xef\xfb'", PICKS.as_bytes()].concat());
    assert!(desk.exam("-o one").err.contains("save the sheet in UTF-8"));
    let french = b"title = '\xc9t\xe9 \xd7\xd7\xd7\xd7 \xab\xa0cr\xe9\xe9e\xa0\xbb'";
    desk.write("sheet.toml", [french, PICKS.as_bytes()].concat());
    assert_eq!(desk.exam("-o two").err, "");
}

#[test]
fn feedback_quotes_an_answer_that_cannot_be_read() {
    let desk = Desk::with("[[question]]\nid = 'q'\nkind = 'type'\nterm = '1'");
    desk.write("ada.txt", "# q\nint -> -> bool\n");
    assert!(desk.run("grade sheet.toml ada.txt").out.contains("int -> -> bool"));
}

#[test]
fn faulty_rosters_are_refused() {
    for (roster, expected) in [
        ("who,name\n1,Ada\n", "no column `id`"),
        ("id,name\n", "no student"),
        ("id,name\n1,Ada\n,Alan\n", "roster.csv:3"),
        ("id,name\n1,Ada\n1,Alan\n", "two students have the id `1`"),
        ("id,name\nada,Ada\nAda,Alan\n", "share a folder"),
    ] {
        let desk = Desk::with(PICKS);
        desk.write("roster.csv", roster);
        let error = desk.refusal("--students roster.csv");
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn an_id_never_leaves_its_folder() {
    let desk = Desk::with(PICKS);
    desk.write("roster.csv", "id\n../up\n/root\n..\nkey.toml\na\\b\n");
    desk.exam("--students roster.csv -o out");
    assert_eq!(desk.list("."), ["out", "roster.csv", "sheet.toml"]);
    assert_eq!(
        desk.list("out"),
        ["_._up", "__", "_key.toml", "_root", "a_b", "key.toml", "papers.typ"]
    );
    assert_eq!(desk.score("out/key.toml", "out/_._up/solution.txt"), 2.0);
}

/// Every text has characters that mean something in LaTeX or in Typst.
fn marked_up() -> Desk {
    let text = r"#panic() $x \input{x} ] % _a_ & <b> @c ~";
    let keys = ["title", "course", "date", "duration", "instructions"];
    let header: String = keys.iter().map(|key| format!("{key} = '{text}'\n")).collect();
    let desk = Desk::with(&format!("locale = 'fr'\n{header}{}", SHEET.replace("title", "# ")));
    desk.write("roster.csv", format!("id,name\na_1,{text}\nb,Zoé\n"));
    desk
}

#[test]
fn words_stay_words_in_typst() {
    let desk = marked_up();
    desk.exam("--students roster.csv -o out");
    let paper = desk.read("out/papers.typ");
    assert!(paper.contains("Durée") && paper.contains("Complétez"));
    assert!(typst_syntax::parse(&paper).errors_and_warnings().0.is_empty());
    assert_eq!(paper.matches("#panic").count(), paper.matches("#\"#panic").count());
}

#[test]
#[cfg(feature = "pdf")]
fn papers_are_pdf_by_default() {
    let desk = marked_up();
    let ran = desk.run("exam sheet.toml --students roster.csv -o out");
    assert_eq!(ran.code, 0, "{}", ran.err);
    for name in ["papers.pdf", "b/paper.pdf", "b/solution.pdf"] {
        assert!(fs::read(desk.0.path().join("out").join(name)).unwrap().starts_with(b"%PDF"));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_papers_compile_and_fit_the_page() {
    let desk = marked_up();
    assert_eq!(desk.run("exam sheet.toml --students roster.csv -o out -f latex").code, 0);
    for name in ["papers.tex", "a_1/solution.tex"] {
        let mut pdflatex = std::process::Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", name]);
        let ran = pdflatex.current_dir(desk.0.path().join("out")).output().unwrap();
        let log = String::from_utf8_lossy(&ran.stdout);
        assert!(ran.status.success() && !log.contains("Overfull"), "{log}");
    }
}

#[test]
fn the_starter_sheet_makes_an_exam_and_replaces_no_file() {
    let desk = Desk::with("mine");
    assert_eq!(
        (desk.run("exam --init sheet.toml").code, desk.read("sheet.toml")),
        (2, "mine".into())
    );
    assert_eq!(desk.run("exam --init sheet.toml --force").code, 0);
    assert_eq!(desk.run("exam --init").out, desk.read("sheet.toml"));
    desk.exam("-o out");
    assert_eq!(desk.score("out/key.toml", "out/solution.txt"), 20.0);
}
