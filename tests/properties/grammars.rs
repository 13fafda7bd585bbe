//! Damaged grammar files are refused at a place, or else analysed.

use super::core::support::Dice;
use super::fuzz::{damaged, rounds, survives};
use crate::base::Source;
use crate::grammars::{Dialect, Grammar};
use crate::report::grammar::{Options, report};

#[test]
fn a_damaged_grammar_is_refused_at_a_place_or_else_analysed() {
    for (name, good) in [
        ("ml.mly", include_str!("../grammars/ml.mly")),
        ("statements.mly", include_str!("../grammars/statements.mly")),
        ("calculator.y", include_str!("../grammars/calculator.y")),
    ] {
        let mut accepted = 0;
        for mut dice in Dice::seeds(rounds(150)) {
            let text = damaged(good, &mut dice);
            let source = Source::new(name, &text);
            let read = Grammar::read(&source, Dialect::of(&source));
            assert!(read.as_ref().err().is_none_or(|it| !it.labels.is_empty()), "no place: {text}");
            let Some(grammar) = survives(&text, read) else { continue };
            accepted += 1;
            let options = Options {
                sets: true,
                conflicts: true,
                explains: accepted % 20 == 0,
                is_ascii: false,
            };
            survives(&text, report(&grammar, options));
        }
        assert!(accepted > 10, "{name}");
    }
}
