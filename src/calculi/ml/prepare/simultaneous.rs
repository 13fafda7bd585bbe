//! `let p1 = e1 and p2 = e2 in e` is `let (p1, p2) = (e1, e2) in e`, unless that would type or run
//! otherwise than in OCaml. Then each definition gets a `let` of its own.

use rustc_hash::FxHashSet;

use super::{Preparer, Recursion, exhaustive};
use crate::base::Result;
use crate::syntax::{Mark, Name, Tree, binders_in, free_variables, sorts};

impl Preparer<'_> {
    /// `joined` is the prepared `let` of a tuple.
    pub(super) fn apart_if_needed(&self, joined: Tree) -> Result<Tree> {
        let [pattern, tuple, body] = joined.children() else { return Ok(joined) };
        let [patterns, terms] = [pattern, tuple].map(|it| it.children()[0].children());
        // `g` is what the policy generalises. Without typing rules there is none, so traces keep the tuple.
        let is_general = |term: &Tree| self.rules.ranges_over("g", term);
        let is_mixed = terms.iter().any(is_general) && !terms.iter().all(is_general);
        // A pattern that fails must do so before the next definition is evaluated.
        let may_fail =
            || exhaustive::warning(self.rules, &joined, &self.declarations.families).is_some();
        if self.recursion == Recursion::Anything || !(is_mixed || may_fail()) {
            return Ok(joined);
        }
        let (patterns, body) = match would_capture(patterns, terms) {
            false => (patterns.to_vec(), body.clone()),
            true => {
                let names = self.temporaries(patterns);
                let values = tuple.with_children([Tree::list(names.clone())]);
                (names, joined.with_child(1, values))
            }
        };
        let around = |body, (pattern, term): (Tree, &Tree)| {
            joined.with_children([pattern, term.clone(), body])
        };
        Ok(patterns.into_iter().zip(terms).rev().fold(body, around))
    }

    /// A new variable for each pattern. It is marked as ours, so `type` lists no line for it.
    fn temporaries(&self, patterns: &[Tree]) -> Vec<Tree> {
        let (program, mut taken) = (&self.declarations.program, FxHashSet::default());
        let fresh = |pattern: &Tree| {
            let own = pattern.as_var().filter(|_| pattern.is_variable());
            let like = own.map_or(Name::new("v"), |var| var.name);
            let name = like.fresh(|name| taken.contains(&name) || program.mentions(name));
            taken.insert(name);
            Tree::variable(name).marked(Mark::Administrative)
        };
        patterns.iter().map(fresh).collect()
    }
}

/// Whether a term uses a name that an earlier pattern defines anew.
fn would_capture(patterns: &[Tree], terms: &[Tree]) -> bool {
    let mut defined = FxHashSet::default();
    patterns.iter().zip(&terms[1..]).any(|(pattern, next)| {
        defined.extend(binders_in(pattern, *sorts::VARIABLE));
        free_variables(next).iter().filter_map(Tree::as_var).any(|var| defined.contains(&var))
    })
}
