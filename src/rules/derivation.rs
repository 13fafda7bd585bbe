//! A derivation: trees of judgements, each justified by a named rule.

use std::sync::Arc;

use crate::base::deep;
use crate::syntax::{Name, Tree};

/// Shared by cloning.
#[derive(Clone, Debug)]
pub struct Derivation(Arc<Inference>);

#[derive(Clone, Debug)]
pub struct Inference {
    pub rule: Name,
    pub judgement: Tree,
    pub premises: Vec<Derivation>,
    pub conditions: Vec<Tree>,
    /// In a step: the path from this node's term to the part of it that moves.
    pub focus: Vec<usize>,
}

impl Derivation {
    pub fn new(inference: Inference) -> Derivation {
        Derivation(Arc::new(inference))
    }

    /// Every node, the conclusion first and then each premise in turn.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.premises.iter().rev());
            Some(node)
        })
    }

    /// The last part of the judgement: the type, the next term, the translation.
    pub fn result(&self) -> &Tree {
        self.judgement.children().last().unwrap_or(&self.judgement)
    }

    /// Changes every judgement and condition, in the order of `nodes`.
    pub fn map(&self, change: &mut impl FnMut(&Tree) -> Tree) -> Derivation {
        let judgement = change(&self.judgement);
        let conditions = self.conditions.iter().map(&mut *change).collect();
        let premises = deep(|| self.premises.iter().map(|premise| premise.map(change)).collect());
        let focus = self.focus.clone();
        Derivation::new(Inference { rule: self.rule, judgement, premises, conditions, focus })
    }
}

impl std::ops::Deref for Derivation {
    type Target = Inference;

    fn deref(&self) -> &Inference {
        &self.0
    }
}

impl Drop for Inference {
    fn drop(&mut self) {
        if !self.premises.is_empty() {
            deep(|| self.premises.clear());
        }
    }
}
