//! Standard sequences: head steps, and then standard sequences in the parts of the head form,
//! which may be interleaved.

use crate::syntax::{Tree, sorts};

/// The subterms, by their paths, in which a step other than a head step was taken.
#[derive(Clone, Default)]
pub struct Frozen(Vec<Vec<usize>>);

impl Frozen {
    /// What is frozen after contracting this redex, unless it is the head redex of a frozen part.
    pub fn after(&self, term: &Tree, redex: &[usize]) -> Option<Frozen> {
        let (mut frozen, mut part) = (self.clone(), 0);
        let (mut node, mut is_on_spine) = (term, false);
        for (depth, &child) in redex.iter().enumerate() {
            let declared = &node.as_form()?.children;
            let is_term = |at: &usize| declared[*at].sort == *sorts::TERM;
            let mut terms = (0..declared.len()).filter(is_term);
            let (first, is_application) = (terms.next(), terms.next().is_some());
            // An argument is a part, and so is an abstraction that is applied.
            let inner = match is_application {
                true => (first != Some(child)).then_some(depth + 1),
                false => is_on_spine.then_some(depth),
            };
            if let Some(inner) = inner {
                let path = redex[..part].to_vec();
                frozen.0.extend((!frozen.0.contains(&path)).then_some(path));
                part = inner;
            }
            is_on_spine = is_application && inner.is_none();
            node = node.children().get(child)?;
        }
        (!self.0.iter().any(|path| path == &redex[..part])).then_some(frozen)
    }
}
