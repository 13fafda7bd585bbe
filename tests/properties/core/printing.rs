//! What is printed parses back, in every language, and has no bracket to spare.

use super::grammar;
use super::support::{Dice, Loaded, identical, normalised};
use crate::calculi::{Calculus, Selection};
use crate::syntax::{Printer, Sort, Spelling, Tree, sorts};

/// The tree in both spellings, and then broken over short lines.
pub fn spellings(language: &Loaded, tree: &Tree) -> [String; 3] {
    let printer = |spelling| Printer::new(&language.rules.grammar, spelling);
    let lines = printer(Spelling::ASCII).formula(tree).lines(8, |_| 1);
    let lines: Vec<String> = lines.into_iter().map(|it| Spelling::ASCII.text(it.pieces)).collect();
    [printer(Spelling::Unicode).text(tree), printer(Spelling::ASCII).text(tree), lines.join("\n")]
}

fn reads_as(language: &Loaded, text: &str, term: &Tree) -> bool {
    language.parse(text, *sorts::TERM).is_ok_and(|read| identical(&normalised(&read), term))
}

/// Fails with the shortest complaint for each language, which is the easiest to read.
fn for_each_term(count: u64, complaint: impl Fn(&Loaded, &Tree) -> Option<String>) {
    let shortest = |calculus: &'static Calculus| {
        let language = Loaded::new(calculus, Selection::default());
        let terms = Dice::seeds(count).map(|mut dice| grammar::term(&language.rules, &mut dice, 3));
        let complaints = terms.filter_map(|term| complaint(&language, &term));
        complaints.min_by_key(String::len).map(|it| format!("{}: {it}", calculus.name))
    };
    let complaints: Vec<String> = Calculus::all().filter_map(shortest).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn a_printed_term_parses_back() {
    for_each_term(100, |language, term| {
        let wrong = spellings(language, term).into_iter().find(|it| !reads_as(language, it, term));
        let read = |text: &str| language.parse(text, *sorts::TERM).map_err(|it| it.message.clone());
        wrong.map(|text| format!("{text}\n  is {:?}\n  not {term:?}", read(&text)))
    });
}

/// The positions of each pair of brackets, outside strings.
fn bracket_pairs(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut pairs, mut in_string) = (vec![], vec![], false);
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => in_string = !in_string,
            '\\' if in_string => drop(characters.next()),
            '(' if !in_string => open.push(at),
            ')' if !in_string => pairs.push((open.pop().unwrap(), at)),
            _ => {}
        }
    }
    pairs
}

/// The forms that reach as far right as they can. As an operand, one is bracketed by convention
/// even where nothing follows it: `f (λx. x)`.
const OPEN: [&str; 17] = [
    "λ",
    "Λ",
    "μ",
    "∀",
    "[",
    "let ",
    "if ",
    "ifz ",
    "rec ",
    "try ",
    "callcc ",
    "catch ",
    "throw ",
    "match ",
    "function ",
    "handle ",
    "fun ",
];

/// A tuple keeps its brackets too, `raise (e)` is how the rules write it, and `-1 x` would look
/// like `-(1 x)`.
fn is_conventional(language: &Loaded, before: &str, inner: &str) -> bool {
    let is_tuple = |sort| {
        let form = language.parse(inner, Sort::new(sort)).ok().and_then(|it| it.as_form());
        form.is_some_and(|form| form.name.as_str().starts_with("tuple"))
    };
    OPEN.iter().chain(&["-"]).any(|start| inner.starts_with(start))
        || before.ends_with("raise ")
        || ["term", "pattern"].into_iter().any(is_tuple)
}

#[test]
fn no_bracket_can_be_removed() {
    for_each_term(40, |language, term| {
        let text = language.show(term);
        bracket_pairs(&text).into_iter().find_map(|(open, close)| {
            let (before, inner, after) =
                (&text[..open], &text[open + 1..close], &text[close + 1..]);
            let is_spare = reads_as(language, &format!("{before} {inner} {after}"), term);
            (is_spare && !is_conventional(language, before, inner))
                .then(|| format!("{text}\n  brackets {inner}"))
        })
    });
}
