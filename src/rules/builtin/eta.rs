//! Where the η-redexes of a term are. No class of terms can say it, since it depends on a name.

use crate::syntax::{Prose, Tree, is_free, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EtaCondition {
    NotAtRoot,
    Nowhere,
    Somewhere,
    /// The first two, for the η-rule of μ.
    NoThetaAtRoot,
    NoTheta,
}

/// Whether the term is `λx. t x`, with `x` not free in `t`.
fn is_eta_redex(term: &Tree) -> bool {
    let Some(("abs", [binder, _, body])) = term.parts() else { return false };
    let Some(("app", [function, argument])) = body.parts() else { return false };
    binder.as_var().is_some_and(|var| argument.as_var() == Some(var) && !is_free(var, function))
}

/// Whether the term is `μα. [α] t`, with `α` not free in `t`.
fn is_theta_redex(term: &Tree) -> bool {
    let Some(("mu", [binder, body])) = term.parts() else { return false };
    let Some(("named", [name, inner])) = body.parts() else { return false };
    binder.as_var().is_some_and(|var| name.as_var() == Some(var) && !is_free(var, inner))
}

impl EtaCondition {
    pub fn run(self, term: &Tree) -> Result<(), Prose> {
        let first = || term.nodes().find(|part| is_eta_redex(part));
        let unwanted = match self {
            EtaCondition::NotAtRoot => Some(term).filter(|term| is_eta_redex(term)),
            EtaCondition::Nowhere => first(),
            EtaCondition::NoThetaAtRoot => Some(term).filter(|term| is_theta_redex(term)),
            EtaCondition::NoTheta => term.nodes().find(|part| is_theta_redex(part)),
            EtaCondition::Somewhere => {
                return first().map(drop).ok_or_else(|| prose![term, " has no η-redex"]);
            }
        };
        unwanted.map_or(Ok(()), |redex| Err(prose!["the η-redex ", redex, " comes first"]))
    }
}
