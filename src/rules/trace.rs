//! Reduction sequences: the step judgement, proved and checked again and again.

use rustc_hash::FxHashMap;

use super::derivation::Derivation;
use super::program::Program;
use super::prover::Prover;
use super::rule::{Role, Rules};
use crate::base::{Error, Result, counted, limits};
use crate::syntax::{Inline, Mark, Name, Prose, Renaming, Tree, alpha_equal, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Value,
    Normal,
    Stuck,
    Raised,
    Loop,
    Limit,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Value => "value",
            Outcome::Normal => "normal",
            Outcome::Stuck => "stuck",
            Outcome::Raised => "raised",
            Outcome::Loop => "loop",
            Outcome::Limit => "limit",
        }
    }
}

#[derive(Clone, Copy)]
pub struct TraceOptions {
    /// `None` for no limit.
    pub max_steps: Option<usize>,
    /// The most work, in goals, that the whole sequence may take.
    pub max_work: Option<usize>,
    /// How many nodes of a kept term cost as much as one goal, which depends on how it is printed.
    pub nodes_per_goal: usize,
    pub max_nodes: usize,
    pub keeps_steps: bool,
    pub keeps_derivations: bool,
}

impl Default for TraceOptions {
    fn default() -> TraceOptions {
        TraceOptions {
            max_steps: Some(limits::PRINTED_STEPS),
            max_work: Some(limits::TRACE_WORK),
            nodes_per_goal: 64,
            max_nodes: limits::NODES,
            keeps_steps: true,
            keeps_derivations: false,
        }
    }
}

pub struct Step {
    /// The axiom at the leaf of the step's derivation.
    pub rule: Name,
    /// Where the redex is in the term before.
    pub redex: Vec<usize>,
    /// The term after, with what was substituted marked.
    pub term: Tree,
    pub renamings: Vec<Renaming>,
    /// What the rule points out, such as the context that it captures.
    pub remarks: Vec<Tree>,
    pub derivation: Option<Derivation>,
}

pub struct Trace {
    pub start: Tree,
    pub steps: Vec<Step>,
    pub last: Tree,
    /// The result that the last term or state gives, if it is a proper end.
    pub result: Option<Tree>,
    pub outcome: Outcome,
    /// How it ended, as a clause: "a value after 3 steps".
    pub summary: Prose,
    pub notes: Vec<Prose>,
    /// The part of the last term that is stuck, and where it is.
    pub stuck: Option<(Tree, Vec<usize>)>,
    /// What it took, in goals.
    pub work: usize,
}

impl Trace {
    /// Each term of the sequence, with its redex or its stuck part marked.
    pub fn marked_terms(&self) -> impl Iterator<Item = Tree> {
        let terms = std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.term));
        terms.enumerate().map(|(index, term)| match (self.steps.get(index), &self.stuck) {
            (Some(next), _) => term.update(&next.redex, |redex| redex.marked(Mark::Redex)),
            (None, Some((_, path))) => term.update(path, |part| part.marked(Mark::Wrong)),
            (None, None) => term.clone(),
        })
    }
}

/// Notices a term that was met before, up to α.
#[derive(Default)]
struct History {
    by_shape: FxHashMap<u64, Vec<(usize, Tree)>>,
    nodes: usize,
}

impl History {
    fn revisit(&mut self, number: usize, term: &Tree) -> Option<usize> {
        // A long run forgets its past now and then. A loop comes round again, and is seen then.
        self.nodes += term.size();
        if self.nodes > limits::PRINTED_NODES / 4 {
            *self = History::default();
        }
        let alike = self.by_shape.entry(term.shape()).or_default();
        let earlier = alike.iter().find(|(_, earlier)| alpha_equal(earlier, term)).map(|it| it.0);
        alike.push((number, term.clone()));
        earlier
    }
}

/// Whether the term has more nodes than this, as a reader counts them: `λx. x` has two, where its
/// tree also holds the binder and the annotation that it left out.
fn is_larger(term: &Tree, most: usize) -> bool {
    let unseen = |node: &Tree| {
        let children = node.as_form().map_or(&[][..], |form| &form.children);
        usize::from(node.is_absent()) + children.iter().filter(|it| it.binds.is_some()).count()
    };
    term.size() > most
        && (term.size() / 3 > most || term.size() - term.nodes().map(unseen).sum::<usize>() > most)
}

impl Rules {
    /// One checked step, if the term can take one. Adds the goals that it tried to `work`.
    pub fn step(&self, term: &Tree, work: &mut usize) -> Result<Option<Step>> {
        let mut prover = Prover::new(self);
        let derivation = prover.prove(&self.goal(Role::Step, &Program::closed(term.clone()))?)?;
        *work += prover.goals;
        derivation.map(|it| self.checked_step(term, it, prover.matcher.renamings)).transpose()
    }

    pub fn trace(&self, start: &Tree, options: TraceOptions) -> Result<Trace> {
        let start = self.start(start)?;
        let (last, summary) = (start.clone(), Prose::default());
        let outcome = Outcome::Limit;
        let mut trace = Trace {
            start,
            steps: vec![],
            last,
            result: None,
            outcome,
            summary,
            notes: vec![],
            stuck: None,
            work: 0,
        };
        let usual = TraceOptions::default();
        let nodes_per_goal = if options.keeps_steps { options } else { usual }.nodes_per_goal;
        let (mut history, mut taken, mut least_size) = (History::default(), 0, limits::NODES / 10);
        loop {
            let after = counted(taken, "step");
            if let Some(earlier) = history.revisit(taken, &trace.last) {
                let when =
                    if earlier == 0 { "the start".into() } else { format!("step {earlier}") };
                trace.outcome = Outcome::Loop;
                trace.summary = prose![format!(
                    "the program loops: step {taken} gives the same term as {when}"
                )];
                return Ok(trace);
            }
            let Some(mut step) = self.step(&trace.last, &mut trace.work)? else {
                return self.conclude(trace, &after);
            };
            let size = step.term.subject().unwrap_or(&step.term).size();
            // A term that keeps shrinking will end, as a long chain of `let`s does.
            let is_free = size < least_size && !options.keeps_steps;
            least_size = least_size.min(size);
            trace.work += if is_free { 0 } else { size / nodes_per_goal };
            let (limit, can_lift) = if options.max_steps == Some(taken) {
                (format!("stopped at the limit of {after}"), true)
            } else if options.max_work.is_some_and(|most| trace.work > most) {
                (format!("stopped after {after}, at the limit on work for one sequence"), true)
            } else if is_larger(&step.term, options.max_nodes) {
                let error: Error = limits::too_large("the term", options.max_nodes);
                (format!("stopped after {after}: {}", error.message), false)
            } else {
                taken += 1;
                trace.last = step.term.unmarked();
                step.derivation.take_if(|_| !options.keeps_derivations);
                trace.steps.extend(options.keeps_steps.then_some(step));
                continue;
            };
            trace.summary = prose![limit];
            trace.notes.extend(can_lift.then(|| prose![limits::LIFT_STEPS]));
            return Ok(trace);
        }
    }

    /// Says what a term that takes no step is: a result, or stuck.
    fn conclude(&self, mut trace: Trace, after: &str) -> Result<Trace> {
        if let Some((outcome, description, result)) = self.ending(&trace.last) {
            trace.summary = prose![format!("{description} after {after}")];
            if outcome == Outcome::Raised {
                trace.summary = trace.summary.then(prose![": ", &result]);
            }
            (trace.outcome, trace.result) = (outcome, Some(result));
            return Ok(trace);
        }
        let (part, path, reasons) = self.stuck_part(&trace.last)?;
        trace.outcome = Outcome::Stuck;
        let lead = format!("the program is stuck after {after}: no rule applies to ");
        trace.summary = prose![lead, Inline::from(&part)];
        trace.notes = reasons;
        trace.stuck = Some((part, path));
        Ok(trace)
    }
}
