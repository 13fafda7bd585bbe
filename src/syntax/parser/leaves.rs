//! The phrases of one token: names, numbers, strings, metavariables and shorthands.

use super::Parser;
use crate::base::{Error, Result, Span};
use crate::syntax::declare::{Case, SortKind};
use crate::syntax::lexer::{Kind, Token, unquote};
use crate::syntax::memo::Parsed;
use crate::syntax::name::is_location;
use crate::syntax::notation::{ATOM, NEGATIVE};
use crate::syntax::{Head, Name, Sort, Tree, Var, greek};

impl Parser<'_> {
    pub(super) fn metavariable(&mut self, sort: Sort, at: usize) -> Result<Option<Parsed>> {
        let Some((found, has_hole)) = self.declared(at) else { return Ok(None) };
        if found != sort {
            return Ok(None);
        }
        let marks = &self.grammar.punctuation;
        let filling = match has_hole {
            true => self.between(marks.open_hole, sort, marks.close_hole, at + 1)?,
            false => None,
        };
        let end = filling.as_ref().map_or(at + 1, |filling| filling.end);
        let head = Head::Meta(Var { sort, name: self.tokens[at].text });
        let tree = Tree::new(head, filling.map(|filling| filling.tree));
        Ok(Some(Parsed { tree: tree.with_span(self.span_of(at, end)), end, level: ATOM }))
    }

    pub(super) fn shorthand(&self, sort: Sort, at: usize) -> Option<Parsed> {
        let tree = self.shorthands?.phrase(self.tokens.get(at)?.text, sort)?;
        Some(Parsed { tree, end: at + 1, level: ATOM })
    }

    pub(super) fn is_shorthand(&self, at: usize) -> bool {
        self.shorthands.zip(self.text_at(at)).is_some_and(|(all, text)| all.is_defined(text))
    }

    fn declared(&self, at: usize) -> Option<(Sort, bool)> {
        *self.metavariables.as_ref()?.get(at)?
    }

    /// A name, a number or a string.
    pub(super) fn literal(
        &mut self,
        sort: Sort,
        of: SortKind,
        level: u8,
        at: usize,
    ) -> Result<Option<Parsed>> {
        if self.declared(at).is_some() {
            return self.metavariable(sort, at);
        }
        // `M1 x` applies the term called `M1`, and is no constructor.
        if self.is_shorthand(at) && self.grammar.is_constant(sort) {
            return Ok(None);
        }
        let is_negative = of == SortKind::Numbers
            && self.symbol(self.grammar.punctuation.minus, at).is_some()
            && (level <= NEGATIVE || !self.grammar.subtracts);
        let end = at + 1 + usize::from(is_negative);
        let Some(&token) = self.tokens.get(end - 1) else { return Ok(None) };
        let span = self.span_of(at, end);
        let head = match (of, token.kind) {
            // The least integer has no positive twin, but negating or subtracting it wraps to the same.
            (SortKind::Numbers, Kind::Number)
                if token.text == "9223372036854775808"
                    && end > 1
                    && self.tokens[end - 2].text == "-" =>
            {
                Head::Int(i64::MIN)
            }
            (SortKind::Numbers, Kind::Number) => Head::Int(number(token, is_negative, span)?),
            (SortKind::Strings, Kind::String) => {
                let unknown = |c| Error::unusable(format!("`\\{c}` is not an escape")).at(span);
                Head::Text(Name::new(&unquote(token.text.as_str()).map_err(unknown)?))
            }
            (SortKind::Names(case), _) => match self.name(token, case) {
                Some(name) => Head::Name(Var { sort, name }),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Parsed { tree: Tree::leaf(head).with_span(span), end, level: ATOM }))
    }

    fn name(&self, token: Token, case: Case) -> Option<Name> {
        let word = token.text.as_str();
        let is_upper = || word.starts_with(char::is_uppercase) && !word.contains('.');
        let is_reserved =
            || !token.text.is_wildcard() && self.grammar.reserved.contains(&token.text);
        match (token.kind, case) {
            (Kind::Word, _) if is_location(word) || case == Case::Location => {
                (is_location(word) && case == Case::Location).then_some(token.text)
            }
            (Kind::Quoted, Case::Quoted) => Some(Name::new(&word[1..])),
            (Kind::Word, Case::Quoted) => {
                greek::to_type_variable(word).map(|name| Name::new(&name))
            }
            (Kind::Word, _) if is_reserved() => None,
            (Kind::Word, Case::Any) => Some(token.text),
            (Kind::Word, case) => (is_upper() == (case == Case::Upper)).then_some(token.text),
            _ => None,
        }
    }
}

fn number(token: Token, is_negative: bool, span: Span) -> Result<i64> {
    let digits = token.text.as_str().replace('_', "");
    let (base, digits) = match digits.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, &digits[..]),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(base)) {
        return Err(Error::unusable(format!("`{}` is neither a number nor a name", token.text))
            .label(span, "a name cannot start with a digit"));
    }
    let signed = format!("{}{digits}", if is_negative { "-" } else { "" });
    i64::from_str_radix(&signed, base).map_err(|_| {
        Error::unusable("this number does not fit in 64 bits").at(span).note(format!(
            "integers run from {} to {}",
            i64::MIN,
            i64::MAX
        ))
    })
}
