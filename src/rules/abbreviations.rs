//! Names and numerals that stand for λ-terms.
//!
//! In a *folded* term a defined name is a free variable and a Church numeral is an integer. Rules
//! only ever see *unfolded* terms, so an abbreviation cannot change what a step is.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, deep, limits};
use crate::syntax::{Capture, Form, Grammar, Name, Substitution, Tree, Var};
use crate::syntax::{bound_in, free_variables, is_free};

/// How the text of a λ-term is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The usual combinators are defined.
    pub prelude: bool,
    /// Every letter is a variable, as in `λxy.xy`.
    pub short_names: bool,
    /// Leave the program's term as it is written, for an evaluator that shares definitions.
    pub stays_folded: bool,
}

/// Builds the terms of the pure λ-calculus.
#[derive(Clone, Copy)]
pub struct Terms {
    abs: &'static Form,
    app: &'static Form,
}

impl Terms {
    pub fn of(grammar: &Grammar) -> Result<Terms> {
        Ok(Terms { abs: grammar.form("abs")?, app: grammar.form("app")? })
    }

    pub fn abs(self, binder: Tree, body: Tree) -> Tree {
        Tree::form(self.abs, [binder, Tree::absent(), body])
    }

    pub fn app(self, function: Tree, argument: Tree) -> Tree {
        Tree::form(self.app, [function, argument])
    }

    /// `λf. λx. f (… (f x))`
    pub fn numeral(self, number: i64) -> Tree {
        let [f, x] = ["f", "x"].map(|name| Tree::variable(Name::new(name)));
        let body = (0..number).fold(x.clone(), |body, _| self.app(f.clone(), body));
        self.abs(f, self.abs(x, body))
    }
}

pub struct Definition {
    pub name: Var,
    /// Folded. It mentions only earlier definitions.
    pub body: Tree,
    /// The number of nodes of the unfolded body, saturating.
    pub size: usize,
    unfolded: OnceLock<Tree>,
}

/// What the abbreviations of a program stand for. The default has none, not even numerals.
#[derive(Clone, Default)]
pub struct Definitions {
    /// Present if a number is a Church numeral.
    numerals: Option<Terms>,
    named: Vec<Arc<Definition>>,
    positions: FxHashMap<Var, usize>,
    /// Each variable that is free in a body and not defined, with its first occurrence.
    unbound: FxHashMap<Var, Tree>,
}

impl Definitions {
    pub fn with_numerals(terms: Terms) -> Definitions {
        Definitions { numerals: Some(terms), ..Definitions::default() }
    }

    pub fn has_numerals(&self) -> bool {
        self.numerals.is_some()
    }

    /// In the order in which they were defined.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Definition> {
        self.named.iter().map(Arc::as_ref)
    }

    pub fn get(&self, name: Var) -> Option<&Definition> {
        self.positions.get(&name).map(|&at| self.named[at].as_ref())
    }

    /// The definitions that a folded term needs, directly or not, in order.
    pub fn used_by(&self, term: &Tree) -> impl Iterator<Item = &Definition> {
        let (mut is_used, mut unvisited) = (vec![false; self.named.len()], vec![term]);
        while let Some(term) = unvisited.pop() {
            for at in free_variables(term).iter().filter_map(|it| self.positions.get(&it.as_var()?))
            {
                if !std::mem::replace(&mut is_used[*at], true) {
                    unvisited.push(&self.named[*at].body);
                }
            }
        }
        self.iter().zip(is_used).filter_map(|(definition, is_used)| is_used.then_some(definition))
    }

    /// Adds `let name = body`. If the name is taken, what used it keeps its old meaning.
    pub fn define(&mut self, name: &Tree, body: Tree) -> Result<()> {
        let var = name.as_var().ok_or_else(|| Error::internal("a definition has no name"))?;
        let free = free_variables(&body);
        if let Some(inner) = free.iter().find(|it| it.as_var() == Some(var)) {
            return Err(Error::unusable(format!("`{}` is defined in terms of itself", var.name))
                .at(inner.span())
                .note("a definition only abbreviates: recursion needs a fixed point, as `Y F`"));
        }
        if let Some(early) = self.unbound.get(&var) {
            return Err(Error::unusable(format!("`{}` is used before it is defined", var.name))
                .at(early.span())
                .label(name.span(), "it is defined here"));
        }
        if self.positions.contains_key(&var) {
            self.forget(var);
        }
        for (used, tree) in free.into_iter().filter_map(|it| Some((it.as_var()?, it))) {
            if !self.positions.contains_key(&used) {
                self.unbound.entry(used).or_insert(tree);
            }
        }
        self.push(var, body);
        Ok(())
    }

    fn push(&mut self, name: Var, body: Tree) {
        let size = self.unfolded_size(&body);
        self.positions.insert(name, self.named.len());
        self.named.push(Arc::new(Definition { name, body, size, unfolded: OnceLock::new() }));
    }

    /// Removes a definition, and writes it out in those that use it.
    fn forget(&mut self, name: Var) {
        let Some(at) = self.positions.remove(&name) else { return };
        let later = self.named.split_off(at);
        let mut substitution = Substitution::new(name, &later[0].body, Capture::Avoid);
        for definition in &later[1..] {
            let body = match is_free(name, &definition.body) {
                true => substitution.apply(&definition.body).unmarked(),
                false => definition.body.clone(),
            };
            self.push(definition.name, body);
        }
    }

    /// The number of nodes that `unfold` would give, saturating.
    pub fn unfolded_size(&self, term: &Tree) -> usize {
        fn measure(all: &Definitions, term: &Tree, bound: &mut Vec<Var>) -> usize {
            if let Some(number) = term.as_int().filter(|_| all.has_numerals()) {
                return usize::try_from(number).unwrap_or(0).saturating_mul(2).saturating_add(7);
            }
            if let Some(definition) = term.as_var().and_then(|var| all.get(var)) {
                return if bound.contains(&definition.name) { 1 } else { definition.size };
            }
            let outer = bound.len();
            bound.extend(bound_in(term, term.children().len().saturating_sub(1)));
            let sizes = term.children().iter().map(|it| deep(|| measure(all, it, bound)));
            let size = sizes.fold(1, usize::saturating_add);
            bound.truncate(outer);
            size
        }
        measure(self, term, &mut vec![])
    }

    /// The term without any abbreviation. Binders that would capture are renamed.
    pub fn unfold(&self, term: &Tree) -> Result<Tree> {
        if self.named.is_empty() && !self.has_numerals() {
            return Ok(term.clone());
        }
        if self.unfolded_size(term) > limits::NODES {
            let error = limits::too_large("the term, once it is unfolded,", limits::NODES);
            return Err(error.at(term.span()).note("`run` does not unfold, and has more room"));
        }
        Ok(self.unfold_small(term))
    }

    fn unfold_small(&self, term: &Tree) -> Tree {
        let meaning = |used: &Tree| {
            let definition = self.get(used.as_var()?)?;
            let unfolded = || deep(|| self.unfold_small(&definition.body));
            Some((definition.name, definition.unfolded.get_or_init(unfolded).clone()))
        };
        let pairs: Vec<_> = match self.named.is_empty() {
            true => vec![],
            false => free_variables(term).iter().filter_map(meaning).collect(),
        };
        let term = self.without_numerals(term);
        if pairs.is_empty() {
            return term;
        }
        // Closed terms cannot be captured, and looking for their free variables would be slow.
        let capture = if self.unbound.is_empty() { Capture::Allow } else { Capture::Avoid };
        Substitution::simultaneous(pairs, capture).apply(&term).unmarked()
    }

    fn without_numerals(&self, term: &Tree) -> Tree {
        match (self.numerals, term.as_int()) {
            (None, _) => term.clone(),
            (Some(terms), Some(number)) => terms.numeral(number).placed_like(term),
            (Some(_), None) => term.map_children(|_, child| self.without_numerals(child)),
        }
    }

    /// What a free name or a numeral stands for, itself still folded.
    pub fn body_of(&self, abbreviation: &Tree) -> Option<Tree> {
        match abbreviation.as_int() {
            Some(number) => self.numerals.map(|terms| terms.numeral(number)),
            None => self.get(abbreviation.as_var()?).map(|definition| definition.body.clone()),
        }
    }
}
