//! Syntax errors, in the user's terms.

use rustc_hash::FxHashSet;

use super::foreign::foreign_form;
use super::lexer::{Kind, Token};

use super::{Name, Parser, Sort, Symbol, sorts};
use crate::base::{Error, enumerate};

#[derive(Clone, Copy)]
pub(super) enum Expected {
    Symbol(&'static Symbol),
    Sort(Sort),
    End,
}

/// The furthest token that the parser failed at, and all that would have done there.
#[derive(Default)]
pub(super) struct Furthest {
    pub at: usize,
    /// Each with the first token of the phrase that it would have continued.
    expected: Vec<(Expected, Option<usize>)>,
}

impl Furthest {
    pub fn record(&mut self, at: usize, expected: Expected, phrase_start: Option<usize>) {
        if at > self.at {
            self.at = at;
            self.expected.clear();
        }
        if at == self.at {
            self.expected.push((expected, phrase_start));
        }
    }
}

/// The first token that the table knows only in order to refuse it.
pub(super) fn refused_token(parser: &Parser) -> Option<Error> {
    let refusals = &parser.grammar.refusals;
    let first_tokens: FxHashSet<Name> =
        refusals.iter().filter_map(|it| it.symbol.spellings.first()?.first().copied()).collect();
    let is_literal = |at: usize, example: &str| {
        let (token, next) = (parser.tokens[at], parser.tokens.get(at + 1));
        let touches_dot = next
            .is_some_and(|it| it.text == "." && it.span.range().start == token.span.range().end);
        match example {
            "1.5" => token.kind == Kind::Number && touches_dot,
            "'c'" => {
                token.text == "'"
                    || token.kind == Kind::Quoted && token.text.as_str().chars().skip(2).eq(['\''])
            }
            _ => false,
        }
    };
    (0..parser.tokens.len()).find_map(|at| {
        let token = parser.tokens[at];
        let may_be_literal = is_literal(at, "1.5") || is_literal(at, "'c'");
        if !may_be_literal && token.text != "<" && !first_tokens.contains(&token.text) {
            return None;
        }

        refusals.iter().find_map(|refusal| {
            let literal = is_literal(at, refusal.symbol.unicode).then_some(at + 1);
            let span = parser.span_of(at, literal.or_else(|| parser.symbol(refusal.symbol, at))?);
            Some(
                Error::new(refusal.kind, refusal.reason.replace("{}", &parser.text[span.range()]))
                    .at(span),
            )
        })
    })
}

pub(super) fn complain(parser: &Parser, sort: Sort) -> Error {
    let turnstile = parser.grammar.punctuation.turnstile;
    if sort == *sorts::SEQUENT
        && !parser
            .grammar
            .sorts
            .get(&sorts::TYPE)
            .is_some_and(|it| !it.includes.is_empty() || !it.prefix.is_empty())
        && let Some(at) =
            (0..parser.tokens.len()).find(|&at| parser.symbol(turnstile, at).is_some())
    {
        let message =
            format!("{} has no types, so its contexts are empty", parser.grammar.language());
        return Error::unusable(message).at(parser.span_of(0, at + 1));
    }
    foreign_form(parser, sort).unwrap_or_else(|| unexpected_token(parser))
}

fn unexpected_token(parser: &Parser) -> Error {
    let Furthest { at, expected } = &parser.furthest;
    let mut wanted: Vec<String> = Vec::new();
    for (expected, _) in expected {
        let words = match expected {
            Expected::Symbol(symbol) => format!("`{}`", symbol.ascii),
            Expected::Sort(sort) => parser.grammar.describe(*sort).to_string(),
            Expected::End => "the end of the input".to_string(),
        };
        if !wanted.iter().any(|earlier| earlier.contains(&words)) {
            wanted.retain(|earlier| !words.contains(earlier.as_str()));
            wanted.push(words);
        }
    }
    let found = match parser.tokens.get(*at) {
        None if *at == 0 => "an empty input".to_string(),
        None => "the end of the input".to_string(),
        Some(token) if token.kind == Kind::String => "a string".to_string(),
        Some(token) if token.text.is_wildcard() => {
            "`_`, which can be bound but not used".to_string()
        }
        Some(token)
            if token.kind == Kind::Word && parser.grammar.reserved.contains(&token.text) =>
        {
            format!("the keyword `{}`", token.text)
        }
        Some(token) => {
            format!("`{}`", parser.text[token.span.range()].chars().take(40).collect::<String>())
        }
    };
    // A description may be a list itself, and then it goes last.
    wanted.sort_by_key(|words| words.contains(" or "));
    let wanted = match wanted.last() {
        Some(last) if last.contains(" or ") => wanted.join(", "),
        _ => enumerate(&wanted, "or"),
    };
    let is_over = expected.iter().any(|(expected, _)| matches!(expected, Expected::End));
    let token = parser.tokens.get(*at).map_or("", |token| token.text.as_str());
    let message = match token {
        ")" | "]" | "}" if is_over => format!("this `{token}` closes nothing"),
        _ => format!("expected {wanted}, found {found}"),
    };
    let mut error = Error::unusable(message).at(parser.span_of(*at, at + 1));
    if token == ":" && is_over {
        error = error.note("give the term alone, without its type");
    } else if at.checked_sub(2).is_some_and(|before| parser.tokens[before].text == token)
        && ["*", "×"].contains(&token)
    {
        error = error.note("a product has two parts here: use brackets");
    }
    let wants =
        |sort| expected.iter().any(|(it, _)| matches!(it, Expected::Sort(it) if *it == sort));
    if wants(*sorts::TYPE_VARIABLE)
        && parser.tokens.get(*at).is_some_and(|it| it.kind == Kind::Word)
    {
        error = error.note("a type variable has a quote or is a Greek letter: `'a` or `α`");
    }
    if let Some(word) = undeclared_word(parser) {
        let name = word.text;
        error = error.label(word.span, format!("`{name}` is not a metavariable")).note(format!(
            "if it should be one, declare it with its sort: `metavariables {name} : …`"
        ));
    }
    let unclosed = expected.iter().find_map(|entry| match entry {
        (Expected::Symbol(symbol), Some(start)) if [")", "]", "}"].contains(&symbol.unicode) => {
            parser.tokens.get(*start).filter(|token| ["(", "[", "{"].contains(&token.text.as_str()))
        }
        _ => None,
    });
    match unclosed {
        Some(bracket) => {
            error.label(bracket.span, format!("this `{}` is still open", bracket.text))
        }
        None => error,
    }
}

/// In a rule, a word at the error or just before it that nothing gives a meaning.
fn undeclared_word(parser: &Parser) -> Option<Token> {
    let (at, declared) = (parser.furthest.at, parser.metavariables.as_ref()?);
    let near = parser.tokens.iter().zip(declared).take(at + 1).skip(at.saturating_sub(1));
    let is_unknown = |token: &Token| {
        token.kind == Kind::Word && !parser.grammar.symbols.contains(token.text.as_str())
    };
    near.filter(|(_, sort)| sort.is_none()).map(|(token, _)| *token).find(is_unknown)
}
