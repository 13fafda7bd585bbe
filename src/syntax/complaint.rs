//! Syntax errors, in the user's terms.

use rustc_hash::FxHashSet;

use super::declare::Entry;
use super::lexer::Kind;
use super::table::Table;
use super::{Grammar, Name, Parser, Sort, Symbol, sorts};
use crate::base::{Error, Span, enumerate};

#[derive(Clone, Copy)]
pub(super) enum Expected {
    Symbol(&'static Symbol),
    Sort(Sort),
    End,
}

/// The furthest token that the parser failed at, and all that would have done there.
#[derive(Default)]
pub(super) struct Furthest {
    at: usize,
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

/// How many tokens before an error are suspected of belonging to another language.
const SUSPECTS: usize = 200;

/// Blames a token that this language lacks, if another language's forms would get past the error.
fn foreign_form(parser: &Parser, sort: Sort) -> Option<Error> {
    let is_program = parser.metavariables.is_none() && parser.shorthands.is_none();
    let table = is_program.then(Table::whole)?.ok()?;
    let (at, language) = (parser.furthest.at, parser.grammar.language());
    // Each language means one more parse.
    if at > SUSPECTS * 100 {
        return None;
    }
    let error_offset = parser.span_of(at, at + 1).range().start;
    // One language's programs are not another's: only their terms can be mixed.
    let is_own = sort == *sorts::PROGRAM && !parser.grammar.has_qualified_names();
    let sort = if is_own { *sorts::TERM } else { sort };
    let mut blamed: Option<(Span, Vec<&str>)> = None;
    for &(other, _) in table.languages.iter().filter(|(other, _)| *other != language) {
        let mut builder = parser.grammar.builder.clone();
        builder.use_groups(other).ok()?;
        let both = builder.finish();
        let Some(span) = culprit(parser, &both, sort, error_offset) else { continue };
        match &mut blamed {
            Some((known, owners)) if *known == span => owners.push(other.as_str()),
            Some((known, _)) if known.range().start < span.range().start => {}
            _ => blamed = Some((span, vec![other.as_str()])),
        }
    }
    let (span, owners) = blamed?;
    let (text, first) = (&parser.text[span.range()], owners[0]);
    let message = format!("`{text}` belongs to {}, not to {language}", enumerate(&owners, "and"));
    Some(Error::unusable(message).at(span).note(format!("choose the language with `-l {first}`")))
}

/// The token that makes the grammar `both` get further than the parser's own did.
fn culprit(parser: &Parser, both: &Grammar, sort: Sort, error_offset: usize) -> Option<Span> {
    let mut retry = Parser::new(both, parser.text, parser.span).ok()?;
    let offset = |retry: &Parser, at| retry.span_of(at, at + 1).range().start;
    let last = retry.tokens.iter().rposition(|token| token.span.range().start <= error_offset)?;
    let is_foreign =
        |name: &Name| both.reserved.contains(name) && !parser.grammar.reserved.contains(name);
    let mut suspects = retry.tokens[..=last].iter().rev().take(SUSPECTS);
    let keyword = suspects.find(|token| token.kind == Kind::Word && is_foreign(&token.text));
    let failing = Some(&retry.tokens[last]).filter(|token| token.span.range().end > error_offset);
    let suspect = failing.filter(|token| token.kind != Kind::Word).filter(|_| keyword.is_none());
    let span = keyword.or(suspect).or(failing)?.span;
    let succeeds = retry.attempt(sort).ok()?.is_some();
    // One token further is no evidence: many a stray symbol starts something in some language.
    let gets_further =
        retry.furthest.at > last + 1 && offset(&retry, retry.furthest.at) > error_offset;
    (succeeds || gets_further).then_some(span)
}

/// The built-in languages in which `word` is a keyword.
pub fn languages_with_word(word: Name) -> Vec<&'static str> {
    let Ok(table) = Table::whole() else { return vec![] };
    let reserves = |entry: &Entry| match entry {
        Entry::Notation(notation) if notation.reserves => notation
            .symbols()
            .flat_map(|symbol| &symbol.spellings)
            .any(|tokens| tokens[..] == [word]),
        _ => false,
    };
    let has_word = |groups: &[Name]| {
        groups.iter().filter_map(|&group| table.group(group)).flatten().any(reserves)
    };
    let owners = table.languages.iter().filter(|(_, groups)| has_word(groups));
    owners.map(|(language, _)| language.as_str()).collect()
}
