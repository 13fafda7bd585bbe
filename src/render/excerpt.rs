//! Leaving things out, to keep a slide short. What remains is still true, and says what is missing.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;

use super::{Proof, Relation, TraceLine};
use crate::base::{Error, Result, counted, deep};
use crate::syntax::{Name, Prose, Tree, prose};

#[derive(Clone, Default)]
pub struct Excerpt {
    /// How many levels of a tree to show.
    pub depth: Option<usize>,
    pub skip: Vec<Name>,
    pub steps: Option<Steps>,
}

/// Steps count from 1, and both ends are included.
#[derive(Clone, Copy)]
pub struct Steps {
    first: usize,
    last: usize,
}

impl FromStr for Steps {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Steps, Self::Err> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let end = |end: &str, open| match end {
            "" if !text.is_empty() => Ok(open),
            _ => end.parse().map_err(|_| "expected a range such as 3..7, 3.., ..7 or 3"),
        };
        match (end(first, 1)?, end(last, usize::MAX)?) {
            (0, _) => Err("steps count from 1"),
            (first, last) if last < first => Err("the range ends before it starts"),
            (first, last) => Ok(Steps { first, last }),
        }
    }
}

impl Excerpt {
    /// `dots` stands for the premises that are too deep to show.
    pub(super) fn proof<'p>(&self, proof: &'p Proof, dots: &Tree) -> Cow<'p, Proof> {
        match (self.depth, self.skip.is_empty()) {
            (None, true) => Cow::Borrowed(proof),
            (depth, _) => Cow::Owned(self.pruned(proof, depth.unwrap_or(usize::MAX), dots)),
        }
    }

    fn pruned(&self, proof: &Proof, levels: usize, dots: &Tree) -> Proof {
        let mut node = Proof::leaf(proof.judgement.clone());
        (node.rule, node.number, node.fails) = (proof.rule, proof.number, proof.fails);
        if levels <= 1 && !proof.premises.is_empty() {
            node.premises.push(Proof::leaf(dots.clone()));
            return node;
        }
        // A skipped premise is still stated, or what is left would be no instance of its rule.
        let premise = |premise: &Proof| match self.skips(premise.rule) && !premise.fails {
            true => Proof::leaf(premise.judgement.clone()),
            false => deep(|| self.pruned(premise, levels - 1, dots)),
        };
        node.premises.extend(proof.premises.iter().map(premise));
        node.conditions.clone_from(&proof.conditions);
        node
    }

    fn skips(&self, rule: Option<Name>) -> bool {
        rule.is_some_and(|rule| self.skip.contains(&rule))
    }

    /// Which of a first line and one line for each step to show, and a sentence that says so.
    pub(super) fn range(&self, lines: usize) -> Result<(Range<usize>, Option<Prose>)> {
        let Some(Steps { first, last }) = self.steps else { return Ok((0..lines, None)) };
        let (count, last) = (lines.saturating_sub(1), last.min(lines.saturating_sub(1)));
        if first > count {
            let found = counted(count, "step");
            let message = format!("`--steps` starts at {first}, but the sequence has only {found}");
            return Err(Error::unusable(message));
        }
        let sentence = match first == last {
            true => format!("Step {first} of {count}:"),
            false => format!("Steps {first} to {last} of {count}:"),
        };
        Ok((first - 1..last + 1, (last - first + 1 < count).then(|| prose![sentence])))
    }

    /// A skipped step joins the next one, under an arrow that stands for several.
    pub(super) fn trace(&self, lines: &[TraceLine]) -> Vec<TraceLine> {
        let Some((first, steps)) = lines.split_first() else { return vec![] };
        // Remarks on a step that is not shown would make no sense.
        let notes = if first.rule.is_none() { first.notes.clone() } else { vec![] };
        let start = TraceLine { rule: None, notes, why: vec![], ..first.clone() };
        let joined = steps.split_inclusive(|line| !self.skips(line.rule)).filter_map(|run| {
            let mut line = run.last()?.clone();
            if run.len() > 1 {
                let mut rules: Vec<&str> = Vec::new();
                for rule in run.iter().filter_map(|line| line.rule) {
                    rules.extend((!rules.contains(&rule.as_str())).then_some(rule.as_str()));
                }
                line.rule = Some(Name::new(&rules.join(", ")));
                if run.iter().any(|line| line.relation != Relation::Equal) {
                    line.relation = Relation::Steps;
                }
            }
            Some(line)
        });
        std::iter::once(start).chain(joined).collect()
    }
}
