//! The answers in `tests/answers`, written from the rule sheets in the ways that students write.
//!
//! A file is named after its language. In it `>>>` gives the keys of a question, and each `+++`
//! starts an answer to it: `right`, `right in a sheet` if `check` lacks the question to see that, or
//! `wrong`, perhaps with a colon and words of its feedback.

use std::fs;
use std::path::Path;

use super::Folder;
use crate::support::hence;

const CHECKED_KINDS: [&str; 4] = ["derivation", "big-step", "trace", "machine"];

/// The command that checks an answer to this question, if one does.
fn check_command(language: &str, question: &toml::Table) -> Option<String> {
    let value = |key: &str| question.get(key)?.as_str();
    let option = |key: &&str| Some(format!(" --{key} {}", value(key)?));
    let options: String = ["strategy", "generalise", "order"].iter().filter_map(option).collect();
    CHECKED_KINDS.contains(&value("kind")?).then(|| format!("check -q -l {language}{options}"))
}

fn faults(language: &str, question: &str) -> String {
    let mut parts = question.split("\n+++ ");
    let keys = parts.next().unwrap().replace(" ; ", "\n");
    let answers: Vec<(&str, &str)> = parts.map(|it| it.split_once('\n').unwrap()).collect();
    let sheet = format!("lang = '{language}'\n[[question]]\nid = 'it'\npoints = 12\n{keys}");
    let students =
        Folder::with_sheet(&sheet).each(answers.iter().map(|(_, it)| format!("# it\n{it}\n")));
    let (check, mut faults) = (check_command(language, &keys.parse().unwrap()), String::new());
    for (student, (verdict, answer)) in students.iter().zip(answers) {
        let feedback = student["questions"][0]["feedback"].to_string();
        let words = verdict.split_once(": ").map_or("", |(_, words)| words);
        if (student["score"] == 12) != verdict.starts_with("right") || !feedback.contains(words) {
            faults +=
                &format!("{answer}\n    is {verdict}, but has {}: {feedback}\n", student["score"]);
        }
        let checked = check.as_ref().filter(|_| verdict == "right").map(|it| hence(it, answer));
        if let Some(ran) = checked.filter(|ran| ran.code != 0) {
            faults += &format!("{answer}\n    is right, but `check` says {}", ran.err);
        }
    }
    faults
}

fn mark(language: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/answers/{language}.txt"));
    let text = format!("\n{}", fs::read_to_string(path).unwrap());
    let questions: Vec<&str> = text.split("\n>>> ").skip(1).collect();
    let faults: String = questions.iter().map(|it| faults(language, it)).collect();
    assert!(!questions.is_empty() && faults.is_empty(), "{faults}");
}

macro_rules! languages {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            mark(stringify!($name));
        }
    )*};
}

languages!(lambda, stlc, systemf, exn, ml, control, lambdamu, ctml, eff);
