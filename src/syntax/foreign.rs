//! Whether a syntax error comes from the forms of another language.

use super::declare::Entry;
use super::lexer::Kind;
use super::table::Table;
use super::{Grammar, Name, Parser, Sort, sorts};
use crate::base::{Error, Span, enumerate};

/// How many tokens before an error are suspected of belonging to another language.
const SUSPECTS: usize = 200;

/// Blames a token that this language lacks, if another language's forms would get past the error.
pub(super) fn foreign_form(parser: &Parser, sort: Sort) -> Option<Error> {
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
    let owners = enumerate(&owners, "and");
    let message = match parser.grammar.symbols.contains(text) {
        true => format!("`{text}` can stand here in {owners}, but not in {language}"),
        false => format!("`{text}` belongs to {owners}, not to {language}"),
    };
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
    // The `x` of `throw k x` is at home here: it is the form around it that is not.
    let is_term = |span: Span| {
        let alone = Parser::new(parser.grammar, parser.text, span);
        alone.and_then(|mut it| it.attempt(*sorts::TERM)).is_ok_and(|it| it.is_some())
    };
    let [suspect, failing] = [suspect, failing].map(|it| it.filter(|it| !is_term(it.span)));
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
