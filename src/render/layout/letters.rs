//! The names that layout makes up, which are never those of the user.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Layout;
use crate::render::Document;
use crate::render::math::{SCRIPT_D, Variable};
use crate::syntax::{Atom, Head, Name, Piece, Spelling, Tree, Var, greek, sorts, with_subscripts};

/// What the names of one sort start with.
pub(super) struct Letter {
    sort: &'static str,
    unicode: &'static str,
    ascii: &'static str,
    /// Its phrases grow by one entry at a time, so that each is best named after the one before.
    pub grows: bool,
}

/// The sorts that can be abbreviated.
const LETTERS: [Letter; 8] = [
    Letter { sort: "context", unicode: "Γ", ascii: "G", grows: true },
    Letter { sort: "mucontext", unicode: "Δ", ascii: "Delta", grows: true },
    Letter { sort: "environment", unicode: "ρ", ascii: "rho", grows: true },
    Letter { sort: "stack", unicode: "π", ascii: "pi", grows: false },
    Letter { sort: "cells", unicode: "σ", ascii: "sigma", grows: false },
    Letter { sort: "term", unicode: "t", ascii: "t", grows: false },
    Letter { sort: "type", unicode: "τ", ascii: "T", grows: false },
    Letter { sort: "program", unicode: "P", ascii: "P", grows: false },
];

const PART: Letter = Letter { sort: "derivation", unicode: SCRIPT_D, ascii: "D", grows: false };

/// How many names of each sort the document has so far.
pub(super) type Counts = FxHashMap<&'static str, usize>;

/// The document's own names that end in a number.
#[derive(Default)]
pub(super) struct Numbered {
    stems: FxHashSet<String>,
    /// Those that would be typeset just like another, as `k_1` would be like `k1`.
    pub ambiguous: FxHashSet<Name>,
}

impl Letter {
    pub fn of(tree: &Tree) -> Option<&'static Letter> {
        let form = tree.as_form().filter(|_| !tree.children().is_empty())?;
        LETTERS.iter().find(|letter| form.sort.0 == letter.sort)
    }
}

impl Layout<'_> {
    /// The name of the next part of a derivation.
    pub(super) fn next_part(&mut self) -> Name {
        let mut counts = std::mem::take(&mut self.counts);
        let name = self.next_name(&PART, &mut counts);
        self.counts = counts;
        name
    }

    /// A name that is as wide as any of the next `more` parts will have.
    pub(super) fn widest_part(&self, more: usize) -> Name {
        self.spell(&PART, self.counts.get(PART.sort).unwrap_or(&0) + more)
    }

    pub(super) fn next_name(&self, letter: &Letter, counts: &mut Counts) -> Name {
        let count = counts.entry(letter.sort).or_default();
        *count += 1;
        self.spell(letter, *count)
    }

    pub(super) fn numbered(&self) -> &Numbered {
        self.numbered.get_or_init(|| Numbered::new(self.document, self.spelling()))
    }

    /// If the user has a `t1`, our terms are `M₁`, `M₂`, or failing that `tt₁`, `tt₂`.
    fn spell(&self, letter: &Letter, number: usize) -> Name {
        let first = self.choose_spelling(letter.unicode, letter.ascii);
        let second = if letter.sort == "term" { "M" } else { letter.ascii };
        let stems = [first, second].map(String::from).into_iter();
        let stem = stems
            .chain((2..).map(|times| letter.ascii.repeat(times)))
            .find(|stem| !self.numbered().stems.contains(stem));
        let index = number.to_string();
        Name::new(
            &(stem.unwrap_or_default() + self.choose_spelling(&with_subscripts(&index), &index)),
        )
    }
}

impl Numbered {
    fn new(document: &Document, spelling: Spelling) -> Numbered {
        let (mut numbered, variables) = (Numbered::default(), variables(document));
        for var in &variables {
            let printed = match var.sort == *sorts::TYPE_VARIABLE {
                true => greek::from_type_variable(var.name.as_str()),
                false => spelling.text([Piece { atom: Atom::Variable(var.name), mark: None }]),
            };
            let Variable { stem, index, primes } = Variable::new(&printed);
            if !index.is_empty() {
                let plain = Name::new(&format!("{stem}{index}{}", "'".repeat(primes)));
                let has_twin = plain != var.name && variables.contains(&var.renamed(plain));
                numbered.ambiguous.extend(has_twin.then_some(var.name));
                numbered.stems.insert(stem);
            }
        }
        numbered
    }
}

fn variables(document: &Document) -> FxHashSet<Var> {
    let (mut unvisited, mut visited) = (document.trees(), FxHashSet::default());
    let mut variables = FxHashSet::default();
    while let Some(tree) = unvisited.pop() {
        if let Head::Name(var) | Head::Meta(var) = tree.head() {
            variables.insert(var);
        } else if visited.insert(tree.address()) {
            unvisited.extend(tree.children());
        }
    }
    variables
}
