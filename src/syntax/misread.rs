//! What to say about a line of a rule file that is no statement.

use crate::base::{Error, Span, suggestion};

/// An example of each statement, whose first word is its keyword.
const EXAMPLES: [&str; 28] = [
    "version 1",
    "extends stlc",
    "title \"stlc with sums\"",
    "section for cbv",
    "remove Fst, Snd",
    "replace App",
    "rename App to T-App",
    "use let, pairs",
    "symbol \"⊕\" ascii \"(+)\" latex \"\\oplus\" typst \"plus.o\"",
    "sort store \"a store\"",
    "names label \"a label\" lowercase",
    "include var, number in term",
    "form pair(e1: term, e2: term): term",
    "function size(e: term): term",
    "binds x in e",
    "write \"{e1} + {e2}\" level 60 left",
    "read \"plus {e1} {e2}\" level 90",
    "metavariables x, y : var",
    "grammar e : term ::= x | e e",
    "subset v : term \"a value\" ::= true | false",
    "except w : term \"not a value\" ::= v",
    "context E : term ::= [] | E e | v E",
    "judgement Γ ⊢ e : τ given Γ, e for type",
    "infer type",
    "outcome value \"a value\" v",
    "start e / ∅",
    "literals ω",
    "note \"A remark.\"",
];

fn keyword(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

fn is_bar(line: &str) -> bool {
    line.chars().take_while(|c| "-─".contains(*c)).count() >= 3
}

/// The statement that should start at byte `start` cannot be read.
pub(super) fn misread(text: &str, start: usize) -> Error {
    let mut lines = Vec::new();
    let mut at = start;
    for line in text[start..].split('\n').take_while(|line| !line.trim().is_empty()) {
        let indent = line.len() - line.trim_start().len();
        lines.push((line.trim(), Span::new(at + indent, at + line.trim_end().len())));
        at += line.len() + 1;
    }
    let (first, span) = lines.first().copied().unwrap_or(("", Span::new(start, start)));
    let word = keyword(first);
    if let Some(example) = EXAMPLES.iter().find(|example| keyword(example) == word) {
        let error = Error::unusable(format!("this `{word}` line cannot be read")).at(span);
        let error = error.note(format!("it is written as in `{example}`"));
        return if word == "binds" {
            error.note("it comes directly after its `form`")
        } else {
            error
        };
    }
    match lines.iter().position(|(line, _)| is_bar(line)).map(|bar| &lines[bar..]) {
        Some([(bar, span), rest @ ..]) => {
            let name = bar.trim_start_matches(['-', '─']).trim();
            let message = match (name, rest) {
                ("", _) => "a rule needs a name after its bar",
                (_, []) => "a rule needs a conclusion on the line under its bar",
                _ => "a rule's name is one word of letters, digits and hyphens",
            };
            Error::unusable(message).at(*span)
        }
        _ => {
            let error =
                Error::unusable("this is neither a declaration nor a part of a rule").at(span);
            // A short word is more likely the start of a premise.
            let near = suggestion(word, EXAMPLES.map(keyword)).filter(|_| word.len() > 3);
            error.note(match near {
                Some(near) => format!("did you mean `{near}`?"),
                None => {
                    "a rule is its premises, a bar of dashes with its name, and its conclusion, \
                         with no blank line between them"
                        .into()
                }
            })
        }
    }
}
