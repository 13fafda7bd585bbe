//! A loaded set of rule files.

use super::abbreviations::Reading;
use super::builtin::Condition;
use super::class::Class;
use super::pattern::{Kind, Pattern, Slot};
use super::trace::Outcome;
use crate::base::{Error, Result, Source, Span};
use crate::syntax::file::ClassKind;
use crate::syntax::{Capture, Form, Grammar, Name, Sort, Tree, Var};

pub struct Rules {
    pub grammar: Grammar,
    pub judgements: Vec<Judgement>,
    /// Remarks for the rule sheet.
    pub notes: Vec<String>,
    /// The names of the library, with their types.
    pub constants: Vec<(Tree, Tree)>,
    pub(super) classes: Vec<Class>,
    /// The sorts that unification may find, each with what it is when nothing constrains it.
    pub(super) inferred: Vec<(Sort, Option<Tree>)>,
    pub(super) finals: Vec<Final>,
    /// What a program becomes before its first step, such as `e / ∅`.
    pub(super) start: Option<Template>,
    pub(super) capture: Capture,
    /// A type variable in an annotation stands for a type to be inferred, as in OCaml.
    pub(super) has_flexible_annotations: bool,
    /// The instructor's file, if some of the rules come from one.
    pub own: Option<Source>,
    /// How programs are read.
    pub reading: Reading,
}

/// The command that starts from a judgement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Type,
    Step,
    Evaluate,
    Translate,
}

pub struct Judgement {
    pub form: &'static Form,
    pub role: Option<Role>,
    pub rules: Vec<Rule>,
    pub(super) pattern: Pattern,
    /// For each child, whether it is known when the judgement is a goal.
    pub(super) given: Vec<bool>,
    /// The instructor's file declares it.
    pub(super) is_own: bool,
}

/// The terms that are a proper end for a reduction sequence.
pub(super) struct Final {
    pub outcome: Outcome,
    pub description: String,
    pub template: Template,
    /// The part that is the result, if not the whole.
    pub gives: Option<Pattern>,
}

/// A formula that is not part of a rule.
pub(super) struct Template {
    pub pattern: Pattern,
    pub slots: Vec<Var>,
}

pub struct Rule {
    pub name: Name,
    /// Where the instructor's file names it, if it comes from there.
    pub(super) origin: Option<Span>,
    /// The premises and conditions that the file shows above the bar.
    pub written_above: Vec<Tree>,
    pub(super) conclusion: Pattern,
    /// In the order in which the prover meets them. Each call of a function has become a premise.
    pub(super) needs: Vec<Need>,
    /// The metavariable of each slot.
    pub(super) slots: Vec<Var>,
    /// The conditions that the prover meets by renaming a binder.
    pub(super) conventions: Vec<Convention>,
    /// The form at the root of the conclusion's term, if the rule fixes it.
    pub(super) root: Option<Name>,
    /// In a congruence: the metavariable of the conclusion that a premise is about.
    pub(super) focus: Option<Slot>,
}

/// A premise or a side condition.
pub(super) struct Need {
    pub pattern: Pattern,
    pub condition: Option<Condition>,
    /// If it is followed by `...`, the slots that it ranges over.
    pub repeats: Option<Vec<Slot>>,
}

/// `x ∉ fv(…)` where the conclusion binds `x` and the trees are outside its scope.
pub(super) struct Convention {
    pub binder: Slot,
    pub avoid: Pattern,
}

impl Rule {
    pub fn written_conclusion(&self) -> &Tree {
        &self.conclusion.written
    }

    /// In a congruence, the premise that is about just what this part of the conclusion stands for.
    pub(super) fn premise_about(&self, part: &Pattern) -> Option<&Pattern> {
        let is_focus =
            |it: &Pattern| matches!(it.kind, Kind::Meta(slot, _) if Some(slot) == self.focus);
        let premises =
            self.needs.iter().filter(|it| it.condition.is_none() && it.repeats.is_none());
        let mut patterns = premises.map(|need| &need.pattern);
        patterns.find(|premise| is_focus(part) && premise.subject().is_some_and(is_focus))
    }
}

impl Judgement {
    /// The rules that might conclude this judgement, by a look at the root of its term.
    pub(super) fn rules_for(&self, judgement: &Tree) -> impl Iterator<Item = &Rule> {
        let subject = judgement.subject().filter(|subject| !subject.is_absent());
        let root = subject.and_then(Tree::as_form).map(|form| form.name);
        self.rules
            .iter()
            .filter(move |rule| subject.is_none() || rule.root.is_none() || rule.root == root)
    }

    /// The judgement with its metavariables, as a heading for its rules.
    pub fn written(&self) -> &Tree {
        &self.pattern.written
    }

    /// The children of `judgement` that the rules compute.
    pub(super) fn outputs<'t, T>(&self, children: &'t [T]) -> impl Iterator<Item = &'t T> {
        children.iter().zip(&self.given).filter(|(_, given)| !**given).map(|(child, _)| child)
    }
}

impl Rules {
    pub(super) fn judgement(&self, form: Option<&Form>) -> Result<&Judgement> {
        let found = self.judgements.iter().find(|judgement| Some(judgement.form) == form);
        found.ok_or_else(|| self.fault("a goal is not a judgement of these rules"))
    }

    /// False only if no rule concludes a judgement like `premise` about this term.
    pub(super) fn may_conclude(&self, premise: &Pattern, term: &Tree) -> bool {
        let Ok(judgement) = self.judgement(premise.form()) else { return true };
        let root = term.as_form().map(|form| form.name);
        let fits = |rule: &Rule| rule.conclusion.subject().is_none_or(|it| self.fits(it, term));
        term.is_absent()
            || judgement
                .rules
                .iter()
                .any(|rule| rule.root.is_none() || rule.root == root && fits(rule))
    }

    /// The error for something that sound rules never do. It is our fault only if they are ours.
    pub fn fault(&self, message: impl Into<String>) -> Error {
        match &self.own {
            None => Error::internal(message),
            Some(own) => {
                Error::unusable(message).note(format!("check the rules of {}", own.name()))
            }
        }
    }

    /// Makes an error about a rule point at it, if the instructor wrote it.
    pub fn at_rule(&self, name: Name, error: Error) -> Error {
        let named = self.judgements.iter().flat_map(|it| &it.rules).filter(|it| it.name == name);
        match (named.filter_map(|rule| rule.origin).next(), &self.own) {
            (Some(span), Some(own)) => error.at(span).within(own),
            _ => error,
        }
    }

    /// The option that chooses these rules, for a hint.
    pub fn option(&self) -> String {
        match &self.own {
            Some(own) => format!("--rules {}", own.name()),
            None => format!("-l {}", self.grammar.language()),
        }
    }

    pub fn has(&self, role: Role) -> bool {
        self.judgements.iter().any(|judgement| judgement.role == Some(role))
    }

    /// Each judgement with the role that it has or helps with, and those of one role together.
    pub fn judgements_by_role(&self) -> Vec<(Option<Role>, &Judgement)> {
        let mut served: Vec<Option<Role>> = self.judgements.iter().map(|it| it.role).collect();
        let mut unvisited: Vec<usize> =
            (0..served.len()).rev().filter(|&at| served[at].is_some()).collect();
        while let Some(user) = unvisited.pop() {
            for need in self.judgements[user].rules.iter().flat_map(|rule| &rule.needs) {
                let helper =
                    self.judgements.iter().position(|it| Some(it.form) == need.pattern.form());
                if let Some(helper) = helper.filter(|&at| served[at].is_none()) {
                    served[helper] = served[user];
                    unvisited.push(helper);
                }
            }
        }
        let mut all: Vec<_> = served.iter().copied().zip(&self.judgements).collect();
        all.sort_by_key(|(role, _)| (role.is_none(), served.iter().position(|it| it == role)));
        all
    }

    /// What a judgement concludes about what it is given: the type, the next term.
    pub fn answer<'t>(&self, judgement: &'t Tree) -> &'t Tree {
        let declared = self.judgement(judgement.as_form()).ok();
        declared.and_then(|it| it.outputs(judgement.children()).next()).unwrap_or(judgement)
    }

    /// The classes that are given by what they leave out, as `productions` gives the others.
    pub fn exceptions(&self) -> impl Iterator<Item = (&[Tree], Vec<&Tree>, &str)> {
        self.classes
            .iter()
            .filter(|class| class.kind == Some(ClassKind::Except))
            .map(Class::production)
    }

    /// The productions of the grammar: each class's metavariables, alternatives and description.
    pub fn productions(&self) -> impl Iterator<Item = (&[Tree], Vec<&Tree>, &str)> {
        self.classes
            .iter()
            .filter(|class| class.kind.is_some_and(|kind| kind != ClassKind::Except))
            .map(Class::production)
    }
}
