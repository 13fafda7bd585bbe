//! The sheets and the lectures in `exercises`.

use std::path::Path;

use tempfile::TempDir;

use crate::support::hence_in;

const SUBJECTS: [&str; 5] = ["lambda-calculus", "cps", "references", "ctml", "effects"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Builds the sheet, and grades these answers, or else its own solution. Returns the questions' marks.
fn marks(subject: &str, answers: Option<&str>) -> Vec<serde_json::Value> {
    let folder = TempDir::new().unwrap();
    let sheet = root().join(format!("exercises/sheets/{subject}.toml"));
    let sheet = sheet.to_str().unwrap();
    let built = hence_in(folder.path(), &["exam", sheet, "-f", "typst", "-o", "."]);
    assert_eq!((built.code, built.err.as_str()), (0, ""), "{subject}");
    if let Some(answers) = answers {
        std::fs::write(folder.path().join("solution.txt"), answers).unwrap();
    }
    let graded = hence_in(folder.path(), &["grade", "key.toml", "solution.txt", "-f", "json"]);
    let marks: serde_json::Value = serde_json::from_str(&graded.out).expect(&graded.err);
    marks["students"][0]["questions"].as_array().unwrap().clone()
}

#[test]
fn every_solution_gets_full_marks() {
    let all = SUBJECTS.into_iter().chain(["final"]).flat_map(|subject| marks(subject, None));
    let all: Vec<_> = all.collect();
    assert!(all.len() >= 60);
    all.iter().for_each(|question| assert_eq!(question["score"], question["max"], "{question}"));
}

/// Each of these gives the right result on some or all of the tests, and misses the point of its question.
#[test]
fn a_short_cut_does_not_get_full_marks() {
    let by_calls = "f: testq %rdi, %rdi\n jz 1f\n decq %rdi\n jz 2f\n decq %rdi\n call f\n ret\n\
                    1: movq $42, %rax\n ret\n2: movq $17, %rax\n ret";
    for (subject, id, answer) in [
        ("references", "fix", "fun f -> let rec g x = f g x in g"),
        ("references", "fix", "fun f -> (fun x -> x x) (fun x -> f (fun v -> x x v))"),
        ("references", "smuggle", "((fun f -> f), (fun g -> g))"),
        (
            "references",
            "smuggle",
            "let r = ref (fun h -> h) in ((fun f -> r := f; abs), (fun g -> !r))",
        ),
        ("effects", "countdown", "f: movq $42, %rax\n ret"),
        ("effects", "countdown", by_calls),
    ] {
        let marks = marks(subject, Some(&format!("# {id}\n{answer}\n")));
        let mark = marks.iter().find(|it| it["id"] == id).unwrap();
        assert_ne!(mark["score"], mark["max"], "{answer}");
    }
}

/// These answers were worked out from the definitions.
#[test]
fn the_sheets_ask_what_they_mean_to() {
    for (subject, answers) in [
        (
            "lambda-calculus",
            "# sum\n5\n# product\n6\n# power\n8\n# race\nb\n# throw-first\n3\n# call-cc\n3\n# felleisen\nstuck\n# try\n42\n# counting\n\\z. z 3 2\n# parallel\n--> (\\z. z) (\\z. z)\n--> \\z. z\n# difference\n\\p m n. n (\\x. p x) m\n",
        ),
        (
            "references",
            "# order\n(5, 1)\n# knot\n24\n# unsound\nbool\n# goes-wrong\nstuck\n# partial\nuntypable\n# expanded\nint * int\n# repeated\n2\n# imperative\nint * bool\n# kept\n11\n# fix\nfun f -> let r = ref abs in r := f (fun x -> !r x); !r\n",
        ),
        (
            "ctml",
            "# strict-type\n('a -> 'b) -> bool\n# escape\ntrue\n# intercept\ntrue\n# intercept-ml\nfalse\n",
        ),
        ("cps", "# value\n\\k. k (\\x. \\j. j x)\n# one-exception\nuntypable\n"),
        ("effects", "# forwarded\nint<B>\n"),
    ] {
        let is_answered = |it: &serde_json::Value| {
            answers.contains(&format!("# {}\n", it["id"].as_str().unwrap()))
        };
        let answered: Vec<_> =
            marks(subject, Some(answers)).into_iter().filter(is_answered).collect();
        assert_eq!(answered.len(), answers.matches("# ").count());
        answered.iter().for_each(|it| assert_eq!(it["score"], it["max"], "{it}"));
    }
}

#[test]
fn every_lecture_builds() {
    let folder = TempDir::new().unwrap();
    let output =
        folder.path().join(if cfg!(feature = "pdf") { "lecture.pdf" } else { "lecture.typ" });
    for subject in SUBJECTS {
        let lecture = format!("exercises/handouts/{subject}.typ");
        let ran = hence_in(
            root(),
            &["handout", &lecture, "--paper", "a4", "-o", output.to_str().unwrap()],
        );
        assert_eq!(ran.code, 0, "{subject}: {}", ran.err);
    }
}
