//! Generated ml programs, typed and run by OCaml's toplevel and by us.

use std::fs::{self, File};
use std::process::Command;

use super::programs::{DECLARATIONS, Generator};
use super::{Engines, programs_wanted};
use crate::base::Source;
use crate::calculi::{Calculus, Selection};
use crate::properties::core::support::Dice;
use crate::report::{Language, typing};

/// What the toplevel answers to each phrase, on one line.
fn toplevel(phrases: &[String]) -> Vec<String> {
    let next = "let () = print_string \"<next>\";;\n";
    let script: String = phrases.iter().map(|phrase| format!("{next}{phrase};;\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(
        &file,
        format!("{}#print_length 100000;;\n{script}", DECLARATIONS.replace(";;", ";;\n")),
    )
    .unwrap();
    let mut ocaml = Command::new("ocaml");
    ocaml.args(["-noprompt", "-noinit", "-w", "-a"]).stdin(File::open(&file).unwrap());
    let printed = String::from_utf8(ocaml.output().unwrap().stdout).unwrap();
    let one_line = |answer: &str| answer.split_whitespace().collect::<Vec<_>>().join(" ");
    let answers: Vec<String> = printed.split("<next>").skip(1).map(one_line).collect();
    assert_eq!(answers.len(), phrases.len());
    answers
}

#[test]
#[ignore = "needs OCaml"]
fn results_and_exceptions_are_those_of_ocaml() {
    let (mut engines, generator) = (Engines::new("ml", Some("right")), Generator::new("ml"));
    let term = |mut dice| generator.open_term(&mut dice, "IIIFLSBTP", &[], 5);
    let terms: Vec<String> = Dice::seeds(programs_wanted(400)).map(term).collect();
    for (term, answer) in terms.iter().zip(toplevel(&terms)) {
        let expected = match answer.strip_prefix("Exception: ").and_then(|it| it.strip_suffix('.'))
        {
            // Ours does not say where the match is.
            Some(it) if it.starts_with("Match_failure") => ("raised", "`Match_failure`".into()),
            Some(exception) => ("raised", format!("`{exception}`")),
            None => ("value", answer.split_once(" = ").expect(&answer).1.to_string()),
        };
        let program = format!("{DECLARATIONS} {term}");
        engines.give(&program);
        let (outcome, result) = engines.fast();
        assert_eq!((outcome.as_str(), result), expected, "{term}");
        engines.agree(&program);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn types_are_those_of_ocaml() {
    let mut generator = Generator::new("ml");
    generator.mistakes = 25;
    let scope = [("a", 'I'), ("g", 'F'), ("l", 'L'), ("r", 'R'), ("p", 'P'), ("s", 'S')];
    let definition = |mut dice| {
        format!("let it a g l r p s = {}", generator.open_term(&mut dice, "IFLBPR", &scope, 3))
    };
    let definitions: Vec<String> = Dice::seeds(programs_wanted(400)).map(definition).collect();
    let calculus = Calculus::named("ml").unwrap();
    let selection = Selection { typing: calculus.typings.first(), ..Selection::default() };
    let mut language = Language::load(calculus, selection, true).unwrap();
    for (definition, answer) in definitions.iter().zip(toplevel(&definitions)) {
        let job =
            language.read(Source::new("test", &format!("{DECLARATIONS} {definition}"))).unwrap();
        let found = typing::result(&job).unwrap().result;
        assert_eq!(found.as_deref(), answer.strip_suffix(" = <fun>"), "{definition}\n{answer}");
        language = job.language;
    }
}
