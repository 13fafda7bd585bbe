//! What the rules say of a judgement by itself, before any premise is looked at.

use crate::rules::builtin::{Condition, TypeCondition};
use crate::rules::pattern::{Kind, Pattern};
use crate::rules::rule::{Role, Rule, Rules};
use crate::syntax::file::ClassKind;
use crate::syntax::{Form, Meaning, Tree, alpha_equal, sorts};

impl Rule {
    fn generalises(&self) -> bool {
        use TypeCondition::{Generalise, GeneraliseApplicative};
        let mut conditions = self.needs.iter().filter_map(|it| it.condition);
        conditions.any(|it| matches!(it, Condition::Type(Generalise | GeneraliseApplicative)))
    }
}

impl Rules {
    /// The rules for judgements of this form.
    pub fn rules_like(&self, judgement: &Tree) -> &[Rule] {
        self.judgement(judgement.as_form()).map_or(&[], |it| &it.rules)
    }

    pub fn role_of(&self, judgement: &Tree) -> Option<Role> {
        self.judgement(judgement.as_form()).ok()?.role
    }

    /// Whether the rule is about terms of the form that the judgement is about.
    pub fn applies(&self, rule: &Rule, judgement: &Tree) -> bool {
        let given = self.judgement(judgement.as_form()).map_or(&[][..], |it| &it.given);
        let mut parts = rule.conclusion.children().iter().zip(judgement.children()).zip(given);
        parts.all(|((pattern, part), &is_given)| !is_given || self.fits(pattern, part))
    }

    /// Whether a rule about the judgement's term has a premise of this form.
    pub fn may_need(&self, judgement: &Tree, form: &'static Form) -> bool {
        let has_it = |rule: &&Rule| rule.premise_needs().any(|it| it.pattern.form() == Some(form));
        self.rules_like(judgement).iter().filter(has_it).any(|it| self.applies(it, judgement))
    }

    /// The judgement as a goal: with a blank for each part that the rules compute.
    pub fn as_goal(&self, judgement: &Tree) -> Tree {
        let Ok(declared) = self.judgement(judgement.as_form()) else { return judgement.clone() };
        judgement
            .map_children(|at, it| if declared.given[at] { it.clone() } else { Tree::absent() })
    }

    /// Whether `let x = term in …` generalises the term's type. `None` if no `let` ever does.
    pub fn generalises(&self, term: &Tree) -> Option<bool> {
        let typings = self.judgements.iter().filter(|it| it.role == Some(Role::Type));
        let lets =
            typings.flat_map(|it| &it.rules).filter(|it| it.root.is_some_and(|it| it == "let-in"));
        let mut generalising = lets.filter(|it| it.generalises()).peekable();
        generalising.peek()?;
        let bound = |rule: &'_ Rule| {
            let mut premises =
                rule.premise_needs().filter(|it| it.pattern.form() == rule.conclusion.form());
            premises
                .next()
                .and_then(|it| it.pattern.subject())
                .is_some_and(|it| self.fits(it, term))
        };
        Some(generalising.any(bound))
    }

    /// A scheme where the judgement has room only for a type of the grammar.
    pub(super) fn misplaced_scheme<'t>(&self, judgement: &'t Tree) -> Option<&'t Tree> {
        let binds = |tree: &Tree| {
            tree.as_form().is_some_and(|form| form.children.iter().any(|it| it.binds.is_some()))
        };
        let declared = self.judgement(judgement.as_form()).ok();
        let declared = declared.filter(|it| matches!(it.form.meaning, Meaning::Syntax))?;
        declared.pattern.children().iter().zip(judgement.children()).find_map(|(pattern, part)| {
            let Kind::Meta(_, class) = pattern.kind else { return None };
            let class = &self.classes[class];
            let is_plain = class.sort == *sorts::TYPE
                && class.kind == Some(ClassKind::Grammar)
                && !class.alternatives.iter().any(|it| binds(&it.written));
            is_plain.then(|| part.nodes().find(|it| binds(it)))?
        })
    }

    /// An annotation is optional, but no rule makes one up, or drops one that it names.
    pub(super) fn changed_annotation(&self, rule: &Rule, judgement: &Tree) -> Option<Tree> {
        let declared = self.judgement(judgement.as_form()).ok()?;
        let annotations = |given: bool| {
            let parts = rule.conclusion.children().iter().zip(judgement.children());
            let parts = parts.zip(&declared.given).filter(move |(_, it)| **it == given);
            let visible = parts.flat_map(|((pattern, part), _)| self.visible(pattern, part));
            visible.filter_map(|it| Some((annotation(it.pattern)?, it.tree)))
        };
        let (_, changed) = annotations(false).find(|&((at, slot), term)| {
            let written = &term.children()[at];
            let mut sources = annotations(true).filter(|((_, other), _)| *other == slot).peekable();
            let may_be_left =
                slot.is_none() && written.is_absent() || slot.is_some() && sources.peek().is_none();
            !may_be_left && !sources.any(|((at, _), it)| alpha_equal(&it.children()[at], written))
        })?;
        Some(changed.clone())
    }
}

/// The position of a term's annotation, and its metavariable unless the rule leaves it out.
fn annotation(pattern: &Pattern) -> Option<(usize, Option<usize>)> {
    let Kind::Form(form, parts) = &pattern.kind else { return None };
    let at = form.children.iter().position(|child| child.sort == *sorts::TYPE)?;
    let is_plain = matches!(parts[at].kind, Kind::Any | Kind::Meta(..));
    (form.sort == *sorts::TERM && is_plain).then(|| (at, parts[at].slot()))
}
