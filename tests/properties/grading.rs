//! Sheets and marks, over the example programs of every language.

use rayon::prelude::*;

use super::core::cases::programs;
use super::core::support::Dice;
use super::fuzz::{damaged, rounds, survives};
use crate::base::{Error, Result, Source};
use crate::calculi::Calculus;
use crate::course::check::{Answer, Feedback};
use crate::course::grading::gradebook::Gradebook;
use crate::course::grading::{Class, Upload};
use crate::course::sheet::{Instance, Locale, Sheet};

const MIXED: &str = include_str!("../sheets/mixed.toml");
const KEY: &str = include_str!("../sheets/version-1/key.toml");

fn sheet(text: &str) -> Result<Sheet> {
    Sheet::read(&Source::new("sheet.toml", text), &mut |_| Err(Error::unusable("no such file")))
}

/// Each question that can be asked of a term in this language, as the keys that ask it.
fn askable(calculus: &Calculus) -> Vec<String> {
    let kinds = ["derivation", "big-step", "type", "trace", "machine", "value"];
    let translations = calculus.translations.iter().filter(|it| !it.name.starts_with("ocaml"));
    let translations = translations.map(|it| format!("kind = 'translation'\nto = '{}'", it.name));
    let all = kinds.iter().map(|kind| format!("kind = '{kind}'")).chain(translations);
    all.map(|keys| format!("[[question]]\nid = 'it'\nlang = '{}'\n{keys}", calculus.name)).collect()
}

#[test]
fn every_solution_has_full_marks_and_copying_the_question_has_none() {
    let questions: Vec<_> = Calculus::all()
        .flat_map(|it| askable(it).into_iter().map(move |text| (it, text)))
        .collect();
    let faults = questions.par_iter().flat_map_iter(|(calculus, text)| {
        let Ok(mut sheet) = sheet(text) else { return vec![] };
        if text.contains("'big-step'") || text.contains("'trace'") || text.contains("'machine'") {
            sheet.questions[0].options.max_steps = Some(40);
        }
        let (mut faults, mut solved) = (vec![], 0);
        let short = programs(calculus).into_iter().filter(|it| it.len() < rounds(120) as usize);
        for term in short {
            let instance = Instance { term: Some(term.clone().into()), ..Instance::default() };
            let Some(problem) = survives(&term, sheet.problem(&sheet.questions[0], &instance))
            else {
                continue;
            };
            let solution = problem.solution_text().unwrap();
            let verdict = problem.mark(&Answer::new(&solution, 1));
            if let Some(mistake) = verdict.mistakes.first() {
                let why = mistake.message.message(&problem.job.language.printer());
                faults.push(format!("{text}\n{term}\n{solution}line {}: {why}", mistake.line));
            }
            assert_eq!(
                verdict.mistakes.is_empty(),
                verdict.credit.earned == verdict.credit.needed,
                "{text}\n{term}"
            );
            assert!(
                problem.wording(Locale::Fr).blocks.len() > 1
                    && !problem.solution_document().unwrap().blocks.is_empty()
            );
            let is_work = problem.derivation().is_some()
                || problem.trace().is_some_and(|it| !it.steps.is_empty());
            if is_work && problem.mark(&Answer::new(&term, 1)).credit.earned > 0 {
                faults.push(format!("{text}\n{term}\nearns marks by itself"));
            }
            solved += 1;
            if solved == rounds(3) {
                break;
            }
        }
        assert!(solved > 0, "no program for {text}");
        faults
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_key_reads_back_as_it_was_written() {
    for text in [MIXED, KEY] {
        let first = sheet(text).unwrap();
        let key = first.key(&first.papers).unwrap();
        let second = sheet(&key).unwrap();
        assert_eq!(second.key(&second.papers).unwrap(), key);
        let table = |text: &str| text.parse::<toml::Table>().unwrap();
        assert!(text == MIXED || table(&key) == table(text));
    }
}

#[test]
fn damaged_sheets_are_refused_or_solved() {
    let texts = [MIXED, KEY, include_str!("../sheets/version-1/sheet.toml")];
    let read = |mut dice: Dice| {
        let text = damaged(dice.pick(&texts), &mut dice);
        let sheet = survives(&text, sheet(&text))?;
        survives(
            &text,
            Class::new(&sheet, vec![], None, Feedback::Full).and_then(|it| it.solve_all()),
        )
    };
    assert!(Dice::seeds(rounds(30)).filter_map(read).count() > 0);
}

#[test]
fn damaged_answers_are_marked_and_damaged_gradebooks_filled() {
    let sheet = sheet(MIXED).unwrap();
    let upload = |(number, mut dice): (usize, Dice)| {
        let text = damaged(include_str!("../sheets/mixed.txt"), &mut dice);
        let name = format!("{number}.{}", if number % 10 == 0 { "html" } else { "txt" });
        Upload {
            path: name.clone(),
            parts: vec![name],
            is_lone: true,
            read: Box::new(move || Ok(text.clone().into())),
        }
    };
    let uploads = Dice::seeds(rounds(60)).enumerate().map(upload).collect();
    let class = Class::new(&sheet, uploads, None, Feedback::Full).unwrap();
    let students: Vec<_> = class.candidates.iter().map(|it| class.mark(it).unwrap().0).collect();
    for student in &students {
        assert!(!student.notices.concat().contains("hence failed"), "{}", student.id);
        for mark in &student.questions {
            assert_eq!(
                mark.score == Some(mark.max),
                mark.lines().is_empty(),
                "{} in {}",
                mark.id,
                student.id
            );
        }
    }
    for mut dice in Dice::seeds(rounds(60)) {
        let text = damaged(include_str!("../../exercises/grading/moodle/worksheet.csv"), &mut dice);
        survives(
            &text,
            Gradebook::read("a.csv", text.as_bytes(), None, None).and_then(|it| it.fill(&students)),
        );
    }
}
