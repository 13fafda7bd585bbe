//! What every lowering keeps track of: the variables in scope, and each term's place in the derivation.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result};
use crate::rules::Derivation;
use crate::syntax::{Tree, Var, sorts};
use crate::x86::ir::{Origin, Variable};

pub fn no_code(term: &Tree) -> Error {
    Error::internal("a well-typed term has no code").at(term.span())
}

#[derive(Default)]
pub struct Scope {
    meanings: FxHashMap<Var, Vec<Variable>>,
    /// In the order in which they were bound.
    bound: Vec<Var>,
}

impl Scope {
    /// A new variable for this binder, until `leave` passes it.
    pub fn bind(&mut self, binder: &Tree) -> Result<Variable> {
        let var = binder.as_var().ok_or_else(|| no_code(binder))?;
        let variable = Variable::fresh(var.name.as_str());
        self.alias(var, variable);
        Ok(variable)
    }

    pub fn alias(&mut self, var: Var, variable: Variable) {
        self.meanings.entry(var).or_default().push(variable);
        self.bound.push(var);
    }

    pub fn find(&self, name: &Tree) -> Result<Variable> {
        let meanings = name.as_var().and_then(|var| self.meanings.get(&var));
        meanings.and_then(|all| all.last().copied()).ok_or_else(|| no_code(name))
    }

    pub fn depth(&self) -> usize {
        self.bound.len()
    }

    /// Forgets what was bound since `depth`.
    pub fn leave(&mut self, depth: usize) {
        for var in self.bound.drain(depth..) {
            self.meanings.entry(var).or_default().pop();
        }
    }
}

/// The nodes that type each subterm of the program.
#[derive(Default)]
pub struct Nodes(FxHashMap<usize, Vec<(Origin, Derivation)>>);

impl Nodes {
    pub fn of(typing: &Derivation) -> Nodes {
        let mut nodes = Nodes::default();
        for (index, node) in typing.nodes().enumerate() {
            if let Some(term) = node.judgement.subject() {
                nodes.0.entry(term.address()).or_default().push((Origin(index), node.clone()));
            }
        }
        nodes
    }

    /// Of the nodes about this term, the one that is furthest from the root.
    pub fn origin(&self, term: &Tree) -> Option<Origin> {
        Some(self.0.get(&term.address())?.last()?.0)
    }

    /// Whether the derivation types this term, and only ever with such a type.
    pub fn has_type(&self, term: &Tree, is_such: impl Fn(&Tree) -> bool) -> bool {
        self.types(term).next().is_some() && self.types(term).all(is_such)
    }

    pub fn types(&self, term: &Tree) -> impl Iterator<Item = &Tree> {
        self.0.get(&term.address()).into_iter().flatten().map(|(_, node)| type_in(node))
    }
}

/// The type that a node gives its term.
pub fn type_in(node: &Derivation) -> &Tree {
    let judgement = &node.judgement;
    let sorts = judgement.as_form().into_iter().flat_map(|form| &form.children).map(|it| it.sort);
    let types = sorts.zip(judgement.children()).filter(|(sort, _)| *sort == *sorts::TYPE);
    types.last().map_or(node.result(), |(_, ty)| ty)
}
