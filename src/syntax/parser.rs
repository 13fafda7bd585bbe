//! The one parser: precedence climbing over tokens, driven by a [`Grammar`].
//!
//! Where several notations apply, the longest wins, so their order does not matter. Every phrase is
//! remembered, so notations that share a prefix do not backtrack exponentially.

mod leaves;
mod phrases;

use super::complaint::{Expected, Furthest, complain, refused_token};
use super::lexer::{Token, join_qualified, tokenise};
use super::memo::{Memo, Parsed};
use super::notation::Notation;
use super::{Form, Grammar, Meaning, Name, Sort, Symbol, Tree, sorts};
use crate::base::{Result, Span};

/// Tells the parser which words of a rule file are metavariables.
pub trait Metavariables {
    /// The sort of this metavariable, and whether it has a hole to fill.
    fn lookup(&self, word: &str) -> Option<(Sort, bool)>;
}

/// Tells the parser what the words that a student made up stand for.
pub trait Shorthands {
    /// The phrase of this sort that the token stands for, as if in brackets.
    fn phrase(&self, token: Name, sort: Sort) -> Option<Tree>;
    fn is_defined(&self, token: Name) -> bool;
}

pub struct Parser<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) text: &'a str,
    pub(super) span: Span,
    /// In a rule: what `Metavariables::lookup` says of each token.
    pub(super) metavariables: Option<Vec<Option<(Sort, bool)>>>,
    pub(super) shorthands: Option<&'a dyn Shorthands>,
    pub(super) tokens: Vec<Token>,
    pub(super) furthest: Furthest,
    reads_substitutions: bool,
    /// Read the forms that a translation prints and that no program may have.
    reads_targets: bool,
    phrases: Memo,
    depth: usize,
    /// How many phrases were sugar for more than one level of the tree.
    sugared: usize,
}

impl<'a> Parser<'a> {
    /// A parser for `text[span]`.
    pub fn new(grammar: &'a Grammar, text: &'a str, span: Span) -> Result<Parser<'a>> {
        let tokens = tokenise(text, span, Some(&grammar.symbols))?;
        Ok(Parser {
            phrases: Memo::new(tokens.len()),
            tokens: if grammar.has_qualified_names() { join_qualified(tokens) } else { tokens },
            grammar,
            text,
            span,
            metavariables: None,
            shorthands: None,
            reads_substitutions: false,
            reads_targets: false,
            furthest: Furthest::default(),
            depth: 0,
            sugared: 0,
        })
    }

    /// Reads the language of rules: metavariables, computed forms and `...`.
    pub fn for_rules(self, metavariables: &dyn Metavariables) -> Parser<'a> {
        let declared = self.tokens.iter().map(|token| metavariables.lookup(token.text.as_str()));
        Parser { metavariables: Some(declared.collect()), ..self }
    }

    pub fn with_shorthands(self, shorthands: &'a dyn Shorthands) -> Parser<'a> {
        Parser { shorthands: Some(shorthands), ..self }
    }

    /// A term, or a sequent if the text has a turnstile.
    pub fn program(self) -> Result<Tree> {
        if let Some(error) = refused_token(&self) {
            return Err(error);
        }
        let turnstile = self.grammar.punctuation.turnstile;
        let has_context = (0..self.tokens.len()).any(|at| self.symbol(turnstile, at).is_some());
        let plain =
            if self.grammar.spells(*sorts::PROGRAM) { *sorts::PROGRAM } else { *sorts::TERM };
        self.whole(if has_context { *sorts::SEQUENT } else { plain })
    }

    /// The whole text as one phrase.
    pub fn whole(mut self, sort: Sort) -> Result<Tree> {
        self.attempt(sort)?.ok_or_else(|| complain(&self, sort))
    }

    /// `whole`, without the cost of saying what is wrong.
    pub fn attempt(&mut self, sort: Sort) -> Result<Option<Tree>> {
        let phrase = self.expect_phrase(sort, 0)?;
        Ok(phrase.filter(|phrase| self.expect_end(phrase.end)).map(|phrase| phrase.tree))
    }

    /// The whole text as phrases between bars.
    pub fn alternatives(mut self, sort: Sort) -> Result<Vec<Tree>> {
        // They are cut apart first, because a pattern may itself have bars, in brackets.
        let (all, marks) = (std::mem::take(&mut self.tokens), &self.grammar.punctuation);
        let (mut trees, mut start, mut open) = (vec![], 0, 0);
        for at in 0..=all.len() {
            let text = |at: usize| all.get(at).map(|token| token.text.as_str());
            match text(at) {
                Some("(" | "[" | "{") => open += 1,
                Some(")" | "]" | "}") => open -= 1,
                Some("|") if open > 0 || text(at + 1) == Some(marks.ellipsis.ascii) => {}
                Some("|") | None => {
                    let piece = Parser {
                        tokens: all[start..at].to_vec(),
                        furthest: Furthest::default(),
                        phrases: Memo::new(at - start),
                        metavariables: self.metavariables.as_ref().map(|it| it[start..at].to_vec()),
                        ..self
                    };
                    trees.push(piece.whole(sort)?);
                    start = at + 1;
                }
                _ => {}
            }
        }
        Ok(trees)
    }

    /// The whole text as one phrase, and whether `...` follows it.
    pub fn maybe_repeated(mut self, sort: Sort) -> Result<(Tree, bool)> {
        let count = self.tokens.len();
        let ellipsis = self.grammar.punctuation.ellipsis;
        let is_repeated = count > 0 && self.symbol(ellipsis, count - 1).is_some();
        self.tokens.truncate(count - usize::from(is_repeated));
        Ok((self.whole(sort)?, is_repeated))
    }

    /// Also reads what only a translation can print, and prefers it. `None` if the text has none.
    pub fn with_targets(self) -> Option<Parser<'a>> {
        let terms = self.grammar.sorts.get(&sorts::TERM)?;
        let starts_one = |token: &Token| {
            terms.prefix.starting_with(Some(token.text)).any(|it| self.is_target(it))
        };
        self.tokens.iter().any(starts_one).then_some(Parser { reads_targets: true, ..self })
    }

    fn is_target(&self, notation: &Notation) -> bool {
        let is_unread = |form: &Form| {
            matches!(form.meaning, Meaning::Syntax)
                && self.grammar.written.get(&form.name).is_some_and(|it| !it[0].is_read)
        };
        notation.is_for_rules && notation.shape.form().is_some_and(is_unread)
    }

    /// Every way to read the whole text as one notation of this sort, substitutions included.
    pub fn readings(mut self, sort: Sort) -> Result<Vec<Tree>> {
        self.reads_substitutions = true;
        let (mut found, first) = (vec![], self.text_at(0));
        let Some(syntax) = self.grammar.sorts.get(&sort) else { return Ok(found) };
        for notation in syntax.prefix.starting_with(first) {
            let mut reading = None;
            if self.may_use(notation) {
                self.try_notation(notation, 0, None, &mut reading)?;
            }
            if let Some(reading) = reading.filter(|it| it.end == self.tokens.len()) {
                found.push(self.build(&reading, 0)?.tree);
            }
        }
        Ok(found)
    }

    fn expect_end(&mut self, at: usize) -> bool {
        if at < self.tokens.len() {
            self.furthest.record(at, Expected::End, None);
        }
        at == self.tokens.len()
    }

    fn expect_phrase(&mut self, sort: Sort, at: usize) -> Result<Option<Parsed>> {
        let phrase = self.phrase(sort, 0, at)?;
        if phrase.is_none() {
            self.furthest.record(at, Expected::Sort(sort), None);
        }
        Ok(phrase)
    }

    /// Where the symbol ends, if one of its spellings starts at token `at`.
    pub(super) fn symbol(&self, symbol: &Symbol, at: usize) -> Option<usize> {
        let end =
            |spelling: &Vec<Name>| spelling.iter().try_fold(at, |at, &text| self.token(text, at));
        symbol.spellings.iter().filter_map(end).max()
    }

    /// Where `text` ends if it is at `at`: as one token, or as the `<` and more that the lexer left apart.
    fn token(&self, text: Name, at: usize) -> Option<usize> {
        let first = self.tokens.get(at)?;
        if first.text == text {
            return Some(at + 1);
        }
        if first.text != "<" {
            return None;
        }
        let (rest, second) = (text.as_str().strip_prefix('<')?, self.tokens.get(at + 1)?);
        let are_adjacent = first.span.range().end == second.span.range().start;
        (second.text == rest && are_adjacent).then_some(at + 2)
    }

    /// The text of tokens `start..end`. Past the last token, the point just after it.
    pub(super) fn span_of(&self, start: usize, end: usize) -> Span {
        match (self.tokens.get(start), self.tokens.get(end.wrapping_sub(1))) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => {
                let origin = self.span.range().start;
                let point = self.tokens.last().map_or(origin, |last| last.span.range().end);
                Span::new(point, point)
            }
        }
    }
}
