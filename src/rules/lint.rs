//! The mistakes in an instructor's rules that show before any program is run.

use rustc_hash::FxHashSet;

use super::amend::Purpose;
use super::builtin::{Computation, Condition};
use super::pattern::{ClassId, Kind, Pattern, Slot};
use super::rule::{Judgement, Need, Role, Rule, Rules};
use crate::base::{Error, Result, counted, deep};
use crate::syntax::file::ClassKind;
use crate::syntax::{Printer, Spelling, Tree, sorts};

impl Rules {
    pub(super) fn lint_own_rules(&self, purpose: Purpose) -> Result<()> {
        let searched = match purpose {
            Purpose::Run => self.judgements.iter().collect(),
            Purpose::Check => self.behind_steps(),
        };
        for judgement in searched {
            for rule in judgement.rules.iter().filter(|rule| rule.origin.is_some()) {
                let linted =
                    Flow { rules: self, rule, known: FxHashSet::default() }.through(judgement);
                linted.map_err(|error| error.label(rule.origin, "in this rule"))?;
            }
        }
        Ok(())
    }

    /// The judgements that taking a step may need, as checking a trace does.
    fn behind_steps(&self) -> Vec<&Judgement> {
        let mut found: Vec<&Judgement> =
            self.judgements.iter().filter(|it| it.role == Some(Role::Step)).collect();
        let mut next = 0;
        while let Some(&judgement) = found.get(next) {
            let needs = judgement.rules.iter().flat_map(|rule| &rule.needs);
            for needed in needs.filter_map(|need| self.judgement(need.pattern.form()).ok()) {
                found.extend(found.iter().all(|it| it.form != needed.form).then_some(needed));
            }
            next += 1;
        }
        found
    }

    /// A command starts from a term and prints what the rules compute of it.
    pub(super) fn lint_judgement(&self, judgement: &Judgement) -> Result<()> {
        let Some(role) = judgement.role else { return Ok(()) };
        let (form, error) =
            (judgement.form, |message| Error::unusable(message).at(judgement.written().span()));
        let Some(subject) = form.subject().filter(|&subject| judgement.given[subject]) else {
            return Err(error("a judgement for a command must be given a term or a state"));
        };
        let Some(output) = judgement.outputs(&form.children).next() else {
            return Err(error("every part of this judgement is given, so it computes nothing")
                .note("after `given`, name only the parts that are known beforehand"));
        };
        if role == Role::Step && output.sort != form.children[subject].sort {
            return Err(error(
                "a step must lead from a term to a term, or from a state to a state",
            ));
        }
        let mut others =
            (0..form.children.len()).filter(|&at| at != subject && judgement.given[at]);
        match others.find(|&at| self.grammar.empty(form.children[at].sort).is_err()) {
            None => Ok(()),
            Some(at) => Err(Error::unusable("this part is given, but a program does not give it")
                .at(judgement.written().children()[at].span())
                .note("it starts empty, so its sort needs a form with the notation \"\"")),
        }
    }

    /// Alternatives that are about to join a class.
    pub(super) fn lint_alternative(&self, class: ClassId, alternative: &Pattern) -> Result<()> {
        let error = |message| Error::unusable(message).at(alternative.written.span());
        if self.classes[class].kind == Some(ClassKind::Context) {
            match self.hole_count(alternative) {
                1 => {}
                0 => return Err(error("this alternative of a context has no hole")),
                _ => return Err(error("this alternative of a context has more than one hole")),
            }
        }
        match self.comes_back(alternative, class, &mut FxHashSet::default()) {
            true => {
                Err(error("this alternative leads back to its own class, with nothing around it")
                    .note("testing whether a tree belongs to the class would never end"))
            }
            false => Ok(()),
        }
    }

    fn hole_count(&self, pattern: &Pattern) -> usize {
        match pattern.children() {
            [] => usize::from(self.has_hole(pattern)),
            children => children.iter().map(|child| self.hole_count(child)).sum(),
        }
    }

    /// Whether matching the pattern against a tree may ask if that same tree is in `target`.
    fn comes_back(
        &self,
        pattern: &Pattern,
        target: ClassId,
        seen: &mut FxHashSet<ClassId>,
    ) -> bool {
        let (Kind::Meta(_, class) | Kind::Plug(_, class, _)) = pattern.kind else { return false };
        let (alternatives, is_new) = (&self.classes[class].alternatives, seen.insert(class));
        let is_bare_hole = |it: &Pattern| it.children().is_empty() && self.has_hole(it);
        class == target
            || is_new && deep(|| alternatives.iter().any(|it| self.comes_back(it, target, seen)))
            || alternatives.iter().any(is_bare_hole)
                && pattern.children().iter().any(|filling| self.comes_back(filling, target, seen))
    }

    fn quoted(&self, tree: &Tree) -> String {
        format!("`{}`", Printer::new(&self.grammar, Spelling::Unicode).text(tree))
    }
}

/// Follows a rule as the prover will, keeping the metavariables that are known by then.
struct Flow<'r> {
    rules: &'r Rules,
    rule: &'r Rule,
    known: FxHashSet<Slot>,
}

impl Flow<'_> {
    fn through(&mut self, judgement: &Judgement) -> Result<()> {
        let conclusion = &self.rule.conclusion;
        given(judgement, conclusion).for_each(|part| self.learn(part));
        for need in &self.rule.needs {
            match need.condition {
                Some(condition) => self.condition(condition, need)?,
                None => self.premise(need, judgement)?,
            }
        }
        let why = "what a rule concludes must come from its given parts, or from a premise";
        self.require(conclusion, why)
    }

    fn premise(&mut self, need: &Need, concluded: &Judgement) -> Result<()> {
        let judgement = self.rules.judgement(need.pattern.form())?;
        let why =
            "premises are proved from left to right, so what one is given must be known by then";
        given(judgement, &need.pattern).try_for_each(|part| self.require(part, why))?;
        let mut pairs =
            given(judgement, &need.pattern).zip(given(concluded, &self.rule.conclusion));
        if judgement.form == concluded.form && pairs.all(|(a, b)| a.is_written_as(b)) {
            let message = format!(
                "the search would not end: a premise of rule {} asks what its conclusion asks",
                self.rule.name
            );
            return Err(Error::unusable(message)
                .at(need.pattern.written.span())
                .note("rules run from the conclusion upwards, so each premise must be about something else")
                .note("`hence check` accepts such a rule, unless a step needs it"));
        }
        judgement.outputs(need.pattern.children()).for_each(|part| self.learn(part));
        Ok(())
    }

    fn condition(&mut self, condition: Condition, need: &Need) -> Result<()> {
        let parts = need.pattern.children();
        let found = match condition {
            Condition::Fresh | Condition::Allocate | Condition::Type(_) => Some(0),
            _ => condition.output(),
        };
        let why = "side conditions are tested from left to right, so what one tests must be known by then";
        let mut tested = (0..parts.len()).filter(|&at| Some(at) != found);
        tested.try_for_each(|at| self.require(&parts[at], why))?;
        found.and_then(|at| parts.get(at)).into_iter().for_each(|part| self.learn(part));
        Ok(())
    }

    /// Matching tells nothing about the arguments of a computed form.
    fn learn(&mut self, pattern: &Pattern) {
        use Computation::{Administrative, Highlight};
        if !matches!(pattern.kind, Kind::Computed(it, _) if it != Highlight && it != Administrative)
        {
            self.known.extend(pattern.slot());
            pattern.children().iter().for_each(|child| self.learn(child));
        }
    }

    fn require(&self, pattern: &Pattern, why: &str) -> Result<()> {
        if let Some(slot) = pattern.slot().filter(|slot| !self.known.contains(slot)) {
            let sort = self.rule.slots[slot].sort;
            if self.rules.inferred.iter().all(|(inferred, _)| *inferred != sort) {
                let name = self.rules.quoted(&Tree::leaf(pattern.written.head()));
                let message = format!("in rule {}, nothing determines {name}", self.rule.name);
                let error = Error::unusable(message).at(pattern.written.span()).note(why);
                return Err(match sort == *sorts::TYPE {
                    true => error.note("to have unification find types, add the line `infer type`"),
                    false => error,
                });
            }
        }
        let is_annotation = |at: usize| {
            pattern
                .form()
                .is_some_and(|it| it.sort == *sorts::TERM && it.children[at].sort == *sorts::TYPE)
        };
        let mut children = pattern.children().iter().enumerate();
        children.try_for_each(|(at, child)| match is_annotation(at) && child.slot().is_some() {
            true => Ok(()),
            false => self.require(child, why),
        })
    }
}

fn given<'p>(judgement: &'p Judgement, formula: &'p Pattern) -> impl Iterator<Item = &'p Pattern> {
    formula
        .children()
        .iter()
        .zip(&judgement.given)
        .filter(|(_, given)| **given)
        .map(|(part, _)| part)
}

impl Computation {
    /// Fails if a form with this meaning has the wrong number of children.
    pub(super) fn require_arguments(self, call: &Tree) -> Result<Computation> {
        let wanted = match self {
            Computation::Highlight | Computation::Administrative => 1,
            Computation::Substitutions | Computation::Recursion => 2,
            Computation::Code | Computation::NegatedCode => 1,
            Computation::Substitution | Computation::Update => 3,
        };
        let message = || format!("what this form computes takes {}", counted(wanted, "argument"));
        (call.children().len() == wanted)
            .then_some(self)
            .ok_or_else(|| Error::unusable(message()).at(call.span()))
    }
}
