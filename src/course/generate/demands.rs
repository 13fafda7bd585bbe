//! What a question's `generate` asks for, and how far a term is from it.

use std::collections::BTreeSet;

use super::traps::Trap;
use super::trial::{Bench, Trial};
use crate::base::{Error, Result, enumerate};
use crate::course::sheet::{Generate, Kind, Question, Sheet, Text, with_choices};
use crate::rules::{Role, Rule};
use crate::syntax::Name;

#[derive(Clone)]
pub struct Demands {
    pub size: Option<[usize; 2]>,
    pub steps: Option<[usize; 2]>,
    pub must_use: Vec<Name>,
    avoid: Vec<Name>,
    pub traps: Vec<Trap>,
    pub typable: bool,
    /// The sheet gives no range, so ours may move.
    pub is_range_ours: bool,
}

/// A demand that a term does not meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    /// What it has instead, and by how much that is too little or too much.
    Size(usize, isize),
    Steps(usize, isize),
    Unused(Name),
    Used(Name),
    Trap(Trap),
    Typable,
}

impl Demands {
    pub fn new(
        sheet: &Sheet,
        question: &Question,
        asked: &Generate,
        bench: &Bench,
    ) -> Result<Demands> {
        let refuse = |message: String| Err(sheet.error(asked.span, Error::unusable(message)));
        if let Some(why) = obstacle(asked, bench) {
            return refuse(why);
        }
        let rules = bench.language.rules.judgements.iter().flat_map(|it| &it.rules);
        let known = sorted(rules.map(|rule| rule.name));
        // Some translations are made in stages, from several judgements.
        let usable = match bench.role() {
            Role::Translate => known.clone(),
            _ => sorted(bench.possible_rules(None).into_iter()),
        };
        let choose = |text: &Text, what: &str, known: &[&'static str]| {
            let exact = known.iter().position(|name| *name == text.text);
            let loose = || known.iter().position(|name| name.eq_ignore_ascii_case(&text.text));
            exact.or_else(loose).ok_or_else(|| {
                let error = Error::unusable(format!("this question has no {what} `{}`", text.text));
                sheet.error(text.span, with_choices(error, &text.text, known))
            })
        };
        let rule = |text: &Text, known: &[&'static str]| {
            choose(text, "rule", known).map(|at| Name::new(known[at]))
        };
        let is_foreign = |it: &&Text| {
            known.contains(&it.text.as_str())
                && !usable.iter().any(|name| name.eq_ignore_ascii_case(&it.text))
        };
        if let Some(Text { text, span }) = asked.must_use.iter().find(is_foreign) {
            let message =
                format!("a solution of kind `{}` has no rule `{text}`", bench.kind.name());
            let choices = format!("it has {}", enumerate(&usable, "and"));
            return Err(sheet.error(*span, Error::unusable(message).note(choices)));
        }
        let trap = |text: &Text| {
            let (name, trap) =
                Trap::NAMED[choose(text, "trap", &Trap::NAMED.map(|(name, _)| name))?];
            match trap.obstacle(bench) {
                Some(why) => {
                    Err(sheet.error(text.span, Error::unusable(format!("the trap `{name}` {why}"))))
                }
                None => Ok(trap),
            }
        };
        let mut demands = Demands {
            size: asked.size,
            steps: asked.steps,
            must_use: asked.must_use.iter().map(|it| rule(it, &usable)).collect::<Result<_>>()?,
            avoid: asked.avoid.iter().map(|it| rule(it, &known)).collect::<Result<_>>()?,
            traps: asked.traps.iter().map(trap).collect::<Result<_>>()?,
            typable: asked.typable,
            is_range_ours: asked.size.is_none() && asked.steps.is_none(),
        };
        if let Some(both) = demands.avoid.iter().find(|it| demands.must_use.contains(it)) {
            return refuse(format!("rule `{both}` is in both `must-use` and `avoid`"));
        }
        demands.choose_range(bench, question.holes);
        Ok(demands)
    }

    /// Papers are equally hard even if the sheet gives no range.
    fn choose_range(&mut self, bench: &Bench, holes: usize) {
        let longer = self.traps.iter().filter(|&&it| it != Trap::Capture).count();
        let extra = longer * 2 + self.must_use.len().saturating_sub(2) * 2;
        let from = |least: usize| Some([least + extra, least + extra + 2]);
        match bench.kind {
            _ if !self.is_range_ours => {}
            Kind::Machine => self.steps = Some([10 + 2 * extra, 14 + 2 * extra]),
            Kind::Trace => self.steps = from(4),
            Kind::Value if bench.runs() => self.steps = from(5),
            // A value takes two nodes there, so eight would make a very short term.
            Kind::Translation => self.size = from(10),
            _ => self.size = from(holes.max(8)),
        }
    }

    /// The range that matters most.
    pub fn range(&self) -> [usize; 2] {
        self.steps.or(self.size).unwrap_or_default()
    }

    /// Moves our own range up.
    pub fn raise(&mut self, by: usize) {
        for range in self.size.iter_mut().chain(&mut self.steps) {
            *range = range.map(|it| it + by);
        }
    }

    pub fn is_avoided(&self, rule: &Rule) -> bool {
        self.avoid.contains(&rule.name)
    }

    pub fn misses(&self, trial: &Trial, bench: &Bench) -> Vec<Miss> {
        let gap = |found: usize, [least, most]: [usize; 2]| {
            let gap = found as isize - found.clamp(least, most).min(isize::MAX as usize) as isize;
            (gap != 0).then_some((found, gap))
        };
        let size = self.size.and_then(|range| gap(trial.size, range));
        let steps = self.steps.zip(trial.steps).and_then(|(range, found)| gap(found, range));
        // An untypable term has no derivation, so what counts is the rules that one would try.
        let names_rules = !self.must_use.is_empty() || !self.avoid.is_empty();
        let tried = (names_rules && !self.typable && !trial.is_sound && bench.role() == Role::Type)
            .then(|| bench.possible_rules(Some(&trial.term)));
        let is_used = |name: &&Name| tried.as_ref().unwrap_or(&trial.rules).contains(name);
        let mut misses: Vec<Miss> = Vec::new();
        misses.extend(size.map(|(found, gap)| Miss::Size(found, gap)));
        misses.extend(steps.map(|(found, gap)| Miss::Steps(found, gap)));
        misses.extend((trial.is_sound != self.typable).then_some(Miss::Typable));
        misses.extend(self.must_use.iter().filter(|it| !is_used(it)).map(|&it| Miss::Unused(it)));
        misses.extend(self.avoid.iter().filter(is_used).map(|&it| Miss::Used(it)));
        let absent = self.traps.iter().filter(|trap| !trap.is_in(trial, bench));
        misses.extend(absent.map(|&trap| Miss::Trap(trap)));
        misses
    }
}

/// Why no term of this kind of question can be what is asked, where that is plain.
fn obstacle(asked: &Generate, bench: &Bench) -> Option<String> {
    let kind = bench.kind.name();
    if asked.steps.is_some() && !bench.runs() {
        Some(format!("a question of kind `{kind}` has a `size`, but no `steps`"))
    } else if !asked.typable && bench.kind != Kind::Type && !bench.runs() {
        Some(format!("with `typable = false`, a question of kind `{kind}` has no solution"))
    } else if bench.kind == Kind::Term && !bench.language.rules.has(Role::Type) {
        Some(format!("{} has no types to generate", bench.language.calculus.name))
    } else if bench.kind == Kind::Term && bench.language.calculus.name == "eff" {
        Some("every type of eff has a constant function: give `type` and `tests` instead".into())
    } else {
        None
    }
}

fn sorted(names: impl Iterator<Item = Name>) -> Vec<&'static str> {
    names.map(Name::as_str).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Orders near misses: a range is easier to change than a rule is to give up.
pub fn distance(misses: &[Miss]) -> (usize, usize) {
    let gaps: Vec<usize> =
        misses.iter().filter_map(|it| it.gap()).map(isize::unsigned_abs).collect();
    (misses.len() - gaps.len(), gaps.into_iter().fold(0, usize::saturating_add))
}

impl Miss {
    pub fn gap(self) -> Option<isize> {
        if let Miss::Size(_, gap) | Miss::Steps(_, gap) = self { Some(gap) } else { None }
    }

    /// What the sheet would have to say for a term with these misses to do.
    pub fn remedy(misses: &[Miss], demands: &Demands) -> String {
        let remedy = |miss: &Miss| match miss {
            Miss::Size(found, _) => format!("with `size = [{found}, {found}]`"),
            Miss::Steps(found, _) => format!("with `steps = [{found}, {found}]`"),
            Miss::Unused(rule) => format!("without `{rule}` in `must-use`"),
            Miss::Used(rule) => format!("without `{rule}` in `avoid`"),
            Miss::Trap(trap) => format!("without the trap `{}`", trap.name()),
            Miss::Typable => format!("with `typable = {}`", !demands.typable),
        };
        enumerate(&misses.iter().map(remedy).collect::<Vec<_>>(), "and")
    }
}
