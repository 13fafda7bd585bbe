//! What the prover remembers of a goal that fails, for the message about it.

use super::Prover;
use crate::base::{Error, counted, limits};
use crate::rules::matcher::Refusal;
use crate::rules::unknowns::Clash;
use crate::rules::{Derivation, Rule, Rules};
use crate::syntax::{Name, Printer, Spelling, Tree};

/// A use of a rule, as far as it has got.
#[derive(Clone)]
pub struct Attempt {
    pub rule: Name,
    pub goal: Tree,
    pub premises: Vec<Derivation>,
    pub(super) conditions: Vec<Tree>,
}

impl Attempt {
    pub fn new(rule: Name, goal: &Tree) -> Attempt {
        Attempt { rule, goal: goal.clone(), premises: vec![], conditions: vec![] }
    }
}

pub enum Reason {
    NoRule(Tree),
    /// The last premise of the innermost attempt holds, but the rule needs `expected` of it.
    Premise {
        written: Tree,
        expected: Tree,
        clash: Clash,
    },
    Refused(Refusal),
}

/// Why the last goal failed.
pub struct Failure {
    /// From the rule that failed down to the root.
    pub attempts: Vec<Attempt>,
    pub reason: Reason,
}

/// Why a rule was given up.
pub enum Stop {
    /// It does not apply; `Prover::failure` says why.
    Failed,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

impl Prover<'_> {
    pub(super) fn refuse(&mut self, refusal: Refusal, attempt: &Attempt) -> Stop {
        match &refusal {
            Refusal::Clash(Clash::TooLarge) => limits::too_large("a type", limits::NODES).into(),
            Refusal::Undetermined(part) => {
                let printer = Printer::new(&self.matcher.rules.grammar, Spelling::Unicode);
                let (rule, part) = (attempt.rule, printer.text(part));
                let error = Error::unusable(format!("in rule {rule}, nothing determines `{part}`"));
                self.matcher.rules.at_rule(rule, error).into()
            }
            _ => self.fail(Reason::Refused(refusal), Some(attempt)),
        }
    }

    pub(super) fn fail(&mut self, reason: Reason, attempt: Option<&Attempt>) -> Stop {
        self.failure = Some(Failure { attempts: attempt.cloned().into_iter().collect(), reason });
        Stop::Failed
    }
}

pub(super) fn endless(rules: &Rules, last: &Rule) -> Error {
    let (goals, depth) = (counted(limits::GOALS, "goal"), counted(limits::PROOF_DEPTH, "level"));
    let name = last.name;
    let message =
        format!("the search for a derivation passed {goals} or {depth}, last in rule {name}");
    rules.at_rule(name, Error::limit(message))
}
