//! A form is a constructor of the one tree: its children, and what binds in what.

use super::{Name, Sort, sorts};

#[derive(Debug)]
pub struct Form {
    pub name: Name,
    pub sort: Sort,
    pub children: Vec<Child>,
    pub meaning: Meaning,
    /// No variable is free in it, so no walk need look inside: a closure.
    pub is_closed: bool,
    subject: Option<usize>,
}

/// What a form stands for when a rule mentions it.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// Itself.
    Syntax,
    /// The computation or side condition of this name in `rules::builtin`.
    Builtin(Name),
    /// A call of a function given by equations, which conclude the judgement form held here.
    Function(&'static Form),
    /// `call = result`: a function's arguments, then its result.
    Equation,
}

#[derive(Clone, Debug)]
pub struct Child {
    pub name: Name,
    pub sort: Sort,
    /// The child is a list of its sort.
    pub is_list: bool,
    /// The names of this sort in the child are binders, not uses.
    pub binds: Option<Sort>,
    /// The child is a name or a pattern, so inside a binder its names are binders too.
    pub carries_binders: bool,
    /// The positions of the children whose binders are in scope here.
    pub under: Vec<usize>,
}

/// Starts the name of a form that hides another.
pub(super) const HIDES: &str = "own ";

impl Form {
    pub(super) fn new(
        name: Name,
        sort: Sort,
        children: Vec<Child>,
        meaning: Meaning,
        is_closed: bool,
    ) -> Form {
        let is_subject = |child: &Child| child.sort == *sorts::TERM || child.sort == *sorts::STATE;
        let subject = children.iter().position(is_subject).filter(|_| sort != *sorts::TERM);
        Form { name, sort, children, meaning, is_closed, subject }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name == name
    }

    /// The name in its declaration. An instructor's form that hides a built-in one has another.
    pub fn declared_name(&self) -> &'static str {
        self.name.as_str().trim_start_matches(HIDES)
    }

    /// The position of the term or state that the form is about, unless it is a term itself.
    pub fn subject(&self) -> Option<usize> {
        self.subject
    }
}

/// Forms are equal by name, so that trees mean the same under every grammar that has the form.
impl PartialEq for Form {
    fn eq(&self, other: &Form) -> bool {
        self.name == other.name
    }
}

impl Eq for Form {}

impl std::hash::Hash for Form {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
