//! Damaged copies of good inputs: whatever reads them must neither panic nor blame itself.

use std::fs;

use super::core::cases::programs;
use super::core::support::{Dice, Loaded};
use crate::base::{ErrorKind, Result, Source};
use crate::calculi::{Calculus, Selection};
use crate::rules::TraceOptions;
use crate::x86::emulator;

/// How many damaged inputs a test tries: `usual`, times `HENCE_FUZZ` if that is set.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("HENCE_FUZZ").map_or(1, |times| times.parse().unwrap())
}

const STRAYS: [&str; 24] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "\\",
    "\n",
    "\t",
    " ",
    "-",
    "---",
    "(*",
    "%",
    "?",
    "...",
    "λ",
    "é",
    "\u{301}",
    "𝒟",
    "0",
    "99999999999999999999",
];

/// The text after one to three slips: a piece lost, repeated, moved or cut off, or a stray one added.
pub fn damaged(text: &str, dice: &mut Dice) -> String {
    let mut pieces: Vec<&str> = match dice.below(4) {
        0 => text.split_inclusive('\n').collect(),
        1 => text.split_inclusive(|_| true).collect(),
        _ => text.split_inclusive(char::is_whitespace).collect(),
    };
    #[expect(clippy::same_item_push, reason = "the round before may have left no piece")]
    for _ in 0..=dice.below(3) {
        pieces.push("");
        let (here, there) = (dice.below(pieces.len()), dice.below(pieces.len()));
        match dice.below(12) {
            0 => pieces.truncate(here),
            1..=3 => pieces[here] = "",
            4..=5 => pieces.insert(here, pieces[there]),
            6..=7 => pieces[here] = pieces[there],
            8..=9 => pieces.swap(here, there),
            _ => pieces.insert(here, dice.pick(&STRAYS)),
        }
    }
    pieces.concat()
}

/// An error is a fine answer to a damaged input, unless it says that hence is at fault.
#[track_caller]
pub fn survives<T>(text: &str, outcome: Result<T>) -> Option<T> {
    let error = outcome.as_ref().err();
    assert!(error.is_none_or(|it| it.kind != ErrorKind::Internal), "{text}\n{error:?}");
    outcome.ok()
}

#[test]
fn damaged_programs_are_refused_at_a_place_or_else_type_and_step() {
    for calculus in Calculus::all() {
        let (typing, strategy) = (calculus.typings.first(), calculus.strategies.first());
        let language =
            Loaded::new(calculus, Selection { typing, strategy, ..Selection::default() });
        let (programs, mut accepted) = (programs(calculus), 0);
        for mut dice in Dice::seeds(rounds(60)) {
            let text = damaged(&dice.pick(&programs), &mut dice);
            let read = language.try_read(&text);
            assert!(read.as_ref().err().is_none_or(|it| !it.labels.is_empty()), "no place: {text}");
            let Some(program) = survives(&text, read) else { continue };
            accepted += 1;
            survives(&text, typing.map(|_| language.try_infer(&program)).transpose());
            let runnable = calculus.runnable.map(|it| it(&language.rules, &program.term));
            if let Some(term) = survives(&text, runnable.unwrap_or(Ok(program.term))) {
                let options = TraceOptions { max_steps: Some(10), ..TraceOptions::default() };
                survives(&text, language.rules.trace(&term, options));
            }
        }
        assert!(accepted > 0, "no damaged program of {} parses", calculus.name);
    }
}

#[test]
fn damaged_assembly_is_refused_or_runs() {
    let read = |path| fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let texts = ["exercises/eff/countdown.s", "src/x86/runtime/division.s"].map(read);
    let options = emulator::Options { max_instructions: Some(500), traces: true };
    let runs = |mut dice: Dice| {
        let text = damaged(&dice.pick(&texts), &mut dice);
        let emulation = survives(&text, emulator::run(&Source::new("test", &text), options))?;
        survives(&text, emulation.exit)
    };
    assert!(Dice::seeds(rounds(500)).filter_map(runs).count() > 0);
}
