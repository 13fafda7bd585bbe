//! Names of several letters: one variable by default, and several under `--short-names`.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, Span, deep, limits};
use crate::calculi::lambda::view::{Term, view};
use crate::rules::Rules;
use crate::rules::abbreviations::{Definitions, Terms};
use crate::syntax::{Name, Tree, Var, bound_in};

/// A parsed term as its writer meant it, still folded. A term of another language is left alone.
pub fn resolve(rules: &Rules, definitions: &Definitions, term: &Tree) -> Result<Tree> {
    if !definitions.has_numerals() && !rules.reading.short_names {
        return Ok(term.clone());
    }
    let (terms, splits) = (Terms::of(&rules.grammar)?, rules.reading.short_names);
    let deepest = limits::NESTING.max(term.depth());
    let term = Resolver { definitions, terms, splits, bound: FxHashMap::default() }.term(term)?;
    match term.depth() > deepest {
        true => Err(limits::too_deep().at(term.span())),
        false => Ok(term),
    }
}

/// `x1y'` is `x1` and `y'`.
fn letters(name: Name) -> Vec<Name> {
    let mut letters: Vec<String> = Vec::new();
    for character in name.as_str().chars() {
        match letters.last_mut() {
            Some(last) if !character.is_alphabetic() => last.push(character),
            _ => letters.push(character.into()),
        }
    }
    letters.iter().map(|letter| Name::new(letter)).collect()
}

struct Resolver<'a> {
    definitions: &'a Definitions,
    terms: Terms,
    splits: bool,
    /// How many binders of each name are around.
    bound: FxHashMap<Name, usize>,
}

impl Resolver<'_> {
    fn is_bound(&self, name: Name) -> bool {
        self.bound.get(&name).is_some_and(|&count| count > 0)
    }

    /// The letters of a name that nothing binds or defines, if it has several.
    fn unknown_word(&self, var: Var) -> Option<Vec<Name>> {
        let is_known = self.is_bound(var.name) || self.definitions.get(var).is_some();
        (!is_known).then(|| letters(var.name)).filter(|letters| letters.len() > 1)
    }

    fn term(&mut self, term: &Tree) -> Result<Tree> {
        match view(term) {
            Term::Variable(var) => self.variable(term, var),
            Term::Abs(binder, body) if self.splits => {
                let names = binder.as_var().map_or(vec![], |var| letters(var.name));
                let body = self.under(&names, body)?;
                let abs =
                    |body, &name| self.terms.abs(part_of(binder, name), body).placed_like(term);
                Ok(names.iter().rev().fold(body, abs))
            }
            Term::App(function, argument) if self.splits => {
                self.split_app(term, function, argument)
            }
            _ if self.definitions.has_numerals() && term.as_int().is_some_and(i64::is_negative) => {
                Err(Error::unusable("a Church numeral cannot be negative").at(term.span()))
            }
            _ => self.children(term),
        }
    }

    fn children(&mut self, term: &Tree) -> Result<Tree> {
        term.try_map_children(|at, child| {
            if term.as_form().is_some_and(|form| form.children[at].binds.is_some()) {
                return Ok(child.clone());
            }
            let names: Vec<Name> = bound_in(term, at).iter().map(|var| var.name).collect();
            self.under(&names, child)
        })
    }

    fn under(&mut self, binders: &[Name], body: &Tree) -> Result<Tree> {
        binders.iter().for_each(|&name| *self.bound.entry(name).or_default() += 1);
        let body = deep(|| self.term(body));
        binders.iter().for_each(|&name| *self.bound.entry(name).or_default() -= 1);
        body
    }

    fn variable(&self, term: &Tree, var: Var) -> Result<Tree> {
        let Some(letters) = self.unknown_word(var) else { return Ok(term.clone()) };
        if self.splits {
            return Ok(self.applied(part_of(term, letters[0]), &letters[1..], term));
        }
        if !letters.iter().all(|&letter| self.is_bound(letter)) {
            return Ok(term.clone());
        }
        let spaced = letters.iter().map(|it| it.as_str()).collect::<Vec<_>>().join(" ");
        Err(Error::unusable(format!("`{}` is one name, and nothing binds it", var.name))
            .label(term.span(), format!("for an application, write `{spaced}`"))
            .note("with `--short-names`, every letter is a variable"))
    }

    fn applied(&self, function: Tree, letters: &[Name], word: &Tree) -> Tree {
        let apply =
            |so_far, &letter| self.terms.app(so_far, part_of(word, letter)).placed_like(word);
        letters.iter().fold(function, apply)
    }

    /// The tree has neither brackets nor `let`, but its places in the text still show them.
    fn split_app(&mut self, term: &Tree, function: &Tree, argument: &Tree) -> Result<Tree> {
        let end = |tree: &Tree| tree.span().map(|span: Span| span.range().end);
        if end(argument) < end(function) {
            // `let name = argument in …` binds a whole word.
            return Ok(term.with_children([self.children(function)?, self.under(&[], argument)?]));
        }
        let word = argument.as_var().filter(|_| end(argument) == end(term));
        match word.and_then(|var| self.unknown_word(var)) {
            // `f xy` is `f x y`, where `f (xy)` is `f (x y)`.
            Some(letters) => {
                let function = self.under(&[], function)?;
                Ok(self.applied(function, &letters, argument).placed_like(term))
            }
            None => self.children(term),
        }
    }
}

fn part_of(word: &Tree, letter: Name) -> Tree {
    Tree::variable(letter).placed_like(word)
}
