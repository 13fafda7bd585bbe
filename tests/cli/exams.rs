//! `exam`, as an instructor runs it.

mod papers;
mod rosters;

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

    /// The log of a file in `out`, which must compile and fit its page.
    fn pdflatex(&self, name: &str) -> String {
        let mut pdflatex = std::process::Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", name]);
        let ran = pdflatex.current_dir(self.0.path().join("out")).output().unwrap();
        let log = String::from_utf8_lossy(&ran.stdout);
        assert!(ran.status.success() && !log.contains("Overfull"), "{log}");
        log.into()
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
fn a_term_with_types_but_no_principal_one_is_no_question() {
    let keys = "kind = 'type'\ngeneralise = 'monomorphic'\nterm = 'fun x -> ref x'";
    let error = Desk::with(&format!("[[question]]\nid = 'q'\n{keys}")).refusal("");
    assert!(error.contains("no principal one") && error.contains("sheet.toml:"), "{error}");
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
fn the_questions_of_a_paper_have_different_terms() {
    let question = |id: &str| format!("[[question]]\nid = '{id}'\nkind = 'type'\n");
    let picks = r"pick = ['\x. x', '\x. \y. x', '\f. f 1']";
    let desk = Desk::with(&format!(
        "lang = 'stlc'\n{}{picks}\n{}term = '\\z. z'",
        question("a"),
        question("b")
    ));
    desk.exam("--count 12 -o out");
    let key = desk.read("out/key.toml");
    assert!(key.contains(r"\f. f 1") && !key.contains(r"'\x. x'"), "{key}");
}

#[test]
fn a_misspelt_name_gets_a_warning() {
    for (keys, warning) in [
        (
            "kind = 'value'\nterm = 'lenght [1; 2]'",
            "`lenght` is not defined, and the answer is `stuck`",
        ),
        (
            "kind = 'type'\npick = ['fun n -> succ n']",
            "`succ` is not defined, and the answer is `untypable`",
        ),
        ("kind = 'type'\nterm = 'f : int |- f (fst (1, 2))'", ""),
        ("kind = 'value'\nterm = 'List.length 1 + true'", ""),
    ] {
        let desk = Desk::with(&format!("[[question]]\nid = 'q'\n{keys}"));
        for said in [desk.exam("-o out").err, desk.run("grade sheet.toml").err] {
            assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{said}");
        }
    }
}

#[test]
fn a_quote_in_a_term_gets_advice() {
    let desk = Desk::with("[[question]]\nid = 'q'\nkind = 'type'\nterm = 'fun (x : 'a) -> x'");
    assert!(desk.refusal("").contains("between three"));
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

/// Every text has characters that mean something in LaTeX or in Typst.
fn marked_up() -> Desk {
    let text = r"#panic() $x \input{x} ] % _a_ & <b> @c ~ șễ";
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
        desk.pdflatex(name);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_latex_paper_wastes_no_page_and_cuts_a_long_address() {
    let address = format!("instructions = 'See https://example.org/{}'", "course/".repeat(20));
    let question = |id| format!("[[question]]\nid = '{id}'\nkind = 'value'\nterm = '1 + {id}'\n");
    let desk = Desk::with(&format!("{address}\n{}", (1..=3).map(question).collect::<String>()));
    assert_eq!(desk.run("exam sheet.toml -o out -f latex").code, 0);
    // Three short questions fit one page, and the rules start another.
    assert!(desk.pdflatex("paper.tex").contains("(2 pages"));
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
