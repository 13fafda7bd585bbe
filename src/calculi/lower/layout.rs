//! How values lie in memory.
//!
//! An integer, a boolean and `()` are words. A tuple points to its components. A constructor points
//! to its number and its argument, and so do `[]` and `::`, which has two. A reference points to a
//! tag and its content.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::scope::no_code;
use crate::base::Result;
use crate::calculi::ml::applied;
use crate::rules::{Derivation, Rules, entries, open_scheme};
use crate::syntax::{Name, Ranks, Sort, Tree, Var};
use crate::x86::ir::{EVALUATED, Expr, Kind, Routine, tag};

pub const NIL: i64 = 0;
pub const CONS: i64 = 1;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Layout {
    /// Every value says what it is, as `data.s` describes, so that any two can be compared.
    pub is_tagged: bool,
    /// A reference also holds its rank, so that it can be printed.
    pub ranks_references: bool,
}

pub struct Constructor {
    pub name: Name,
    pub argument: Option<Tree>,
    /// The type variables of its declaration.
    pub parameters: Vec<Tree>,
}

/// By the name of their type, in the order of comparison, which gives them their numbers.
#[derive(Default)]
pub struct Constructors {
    families: FxHashMap<Name, Vec<Constructor>>,
    numbers: FxHashMap<Name, i64>,
}

impl Constructors {
    pub fn of(typing: &Derivation, rules: Option<&Rules>) -> Constructors {
        let built_in = rules.iter().flat_map(|rules| &rules.constants).map(|(key, ty)| (key, ty));
        let declared = entries(&typing.judgement.children()[0]);
        let named = built_in.chain(declared).filter_map(|(key, scheme)| {
            Some((key.as_var().filter(|var| var.sort == Sort::new("constructor"))?.name, scheme))
        });
        let mut all = Constructors::default();
        for (name, scheme) in named.collect::<FxHashMap<_, _>>() {
            let (_, ty) = open_scheme(scheme);
            let (argument, result) = match ty.parts() {
                Some(("arrow", [argument, result])) => (Some(argument.clone()), result),
                _ => (None, ty),
            };
            if let (parameters, Some(family)) =
                (applied(result).0.to_vec(), applied(result).1.as_var())
            {
                all.families.entry(family.name).or_default().push(Constructor {
                    name,
                    argument,
                    parameters,
                });
            }
        }
        let ranks = typing.judgement.subject().map(Ranks::found_in).unwrap_or_default();
        let rank = |name| ranks.of(Var { sort: Sort::new("constructor"), name });
        for family in all.families.values_mut() {
            family.sort_by_key(|it| (it.argument.is_some(), rank(it.name), it.name.as_str()));
            all.numbers.extend(family.iter().map(|it| it.name).zip(0..));
        }
        all
    }

    pub fn family(&self, type_name: Name) -> &[Constructor] {
        self.families.get(&type_name).map_or(&[], Vec::as_slice)
    }

    pub fn number(&self, constructor: &Tree) -> Result<i64> {
        let number = constructor.as_var().and_then(|var| self.numbers.get(&var.name));
        number.copied().ok_or_else(|| no_code(constructor))
    }

    pub fn is_constructor(tree: &Tree) -> bool {
        tree.as_var().is_some_and(|var| var.sort.0 == "constructor")
    }
}

impl Lowering<'_> {
    /// A word as a value of type `int`.
    pub(super) fn integer(&self, word: Expr) -> Expr {
        let at = word.origin;
        if self.layout.is_tagged { at.block([at.integer(tag::INTEGER), word]) } else { word }
    }

    /// The word of a value of type `int`.
    pub(super) fn word(&self, mut integer: Expr) -> Expr {
        match &mut integer.kind {
            _ if !self.layout.is_tagged => integer,
            Kind::Block(words) => std::mem::take(&mut words[1]),
            _ => integer.origin.field(integer, 1),
        }
    }

    pub(super) fn construct(&self, number: i64, fields: Vec<Expr>) -> Expr {
        let count = self.layout.is_tagged.then_some(fields.len() as i64);
        let header = [number].into_iter().chain(count).map(|word| self.at.integer(word));
        self.at.block(header.chain(fields))
    }

    pub(super) fn has_number(&self, constructed: Expr, number: i64) -> Expr {
        self.at.equals(self.at.field(constructed, 0), number)
    }

    /// The index in its block of a field of a constructor or a reference.
    pub(super) fn field_index(&self, position: usize) -> usize {
        position + 1 + usize::from(self.layout.is_tagged)
    }

    pub(super) fn field(&self, constructed: Expr, position: usize) -> Expr {
        self.at.field(constructed, self.field_index(position))
    }

    pub(super) fn tuple(&self, components: Vec<Expr>) -> Expr {
        if self.layout.is_tagged {
            self.construct(0, components)
        } else {
            self.at.block(components)
        }
    }

    pub(super) fn component(&self, tuple: Expr, position: usize) -> Expr {
        if self.layout.is_tagged {
            self.field(tuple, position)
        } else {
            self.at.field(tuple, position)
        }
    }

    /// The rank is not counted as a field, so comparison ignores it.
    pub(super) fn reference(&self, content: Expr) -> Expr {
        let mut reference = self.construct(tag::REFERENCE, vec![content]);
        if let (Kind::Block(words), true) = (&mut reference.kind, self.layout.ranks_references) {
            words.push(self.at.runtime(Routine::NextReference, []));
        }
        reference
    }

    /// What a variable or a field holds, for a value that is there already.
    pub(super) fn stored(&self, value: Expr) -> Expr {
        let at = value.origin;
        match self.dialect.is_by_name {
            true => at.block([at.of(Kind::Address(EVALUATED.into())), value]),
            false => value,
        }
    }

    /// The value of what a variable or a field holds.
    pub(super) fn forced(&self, stored: Expr) -> Expr {
        if self.dialect.is_by_name { self.at.call(stored, []) } else { stored }
    }
}
