//! Written derivations: from text to a sketch, to a tree of judgements, to findings and credit.

mod credit;
mod findings;
mod goal;
mod marked;
mod names;
mod sketch;
mod spelling;
mod top_level;
mod tree;

use std::cell::Cell;

use super::{Answer, Credit, Line, Mistake, MistakeKind, Phrases, Verdict, legend};
use crate::base::limits;
use crate::report::Language;
use crate::rules::abbreviations::Definitions;
use crate::rules::{Derivation, Role, Rules, TopLevel};
use crate::syntax::{Tree, prose};
use credit::{PER_NODE, Tally};
use findings::Findings;
use goal::{Likeness, likeness};
use tree::{Forest, NodeId};

/// What a question asks of a derivation. `check` alone asks only that it be valid.
#[derive(Clone, Copy, Default)]
pub struct Demands<'a> {
    /// Ours. It gives the goal and the size of an answer, which need not look like it.
    pub solution: Option<&'a Derivation>,
    pub rule_names: bool,
    /// If the question's program is made of top-level definitions.
    pub top_level: Option<TopLevel>,
    /// The abbreviations that may stand in its terms.
    pub definitions: Option<&'a Definitions>,
}

const WORK_PER_SIZE: usize = 200;

/// The work that reading may still do, in bytes and nodes.
struct Budget(Cell<usize>);

impl Budget {
    /// False if there is not that much left.
    fn spend(&self, work: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(work));
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

impl Demands<'_> {
    /// The work allowed for reading an answer, and again for checking it. Names and parts can make
    /// a short text stand for a huge tree.
    fn work(&self, lines: &[Line]) -> usize {
        let size = match self.solution {
            Some(solution) => solution.nodes().map(|it| it.judgement.size()).sum(),
            None => lines.iter().map(|line| line.text.len()).sum::<usize>(),
        };
        size.saturating_mul(WORK_PER_SIZE).saturating_add(limits::NODES)
    }
}

pub fn judge(language: &Language, answer: &Answer, demands: Demands) -> Verdict {
    let judge = |lines| {
        judge_lines(language, lines, demands, answer.first_line()).unwrap_or_else(Verdict::from)
    };
    let verdict = judge(&answer.lines);
    match answer.with_narrow_tabs.as_ref().filter(|_| !verdict.mistakes.is_empty()) {
        Some(lines) => verdict.or_better(judge(lines)),
        None => verdict,
    }
}

/// Whether the answer is laid out as a derivation, or at least not as a reduction sequence.
pub fn may_be_one(answer: &Answer) -> bool {
    let lines = legend::split(&answer.lines).map_or_else(|_| answer.lines.clone(), |it| it.1);
    let lines: Vec<&Line> = lines.iter().filter(|line| !line.is_blank()).collect();
    let is_step = |line: &&Line| {
        let text = line.content();
        ["-->", "->", "⟶", "→", "="].iter().any(|arrow| text.starts_with(arrow))
            && !text.starts_with("=>")
    };
    let Some(step) = lines.iter().position(is_step) else { return true };
    let (before, later) = lines.split_at(step);
    // The later lines of one judgement are indented, and its premises are less so.
    let column = later[0].indent();
    let is_in_column = |it: &&Line| it.indent() > column || it.indent() == column && is_step(it);
    let is_wrapped = before.first().is_some_and(|first| first.indent() < column)
        && (!later.iter().all(is_in_column) || before.iter().any(|it| it.text.contains(" by ")));
    before.iter().any(|line| sketch::has_bar(line)) || is_wrapped
}

/// Whether the answer has a bar or a turnstile, and so is meant as a derivation even if it cannot be read.
pub fn looks_like_one(answer: &Answer) -> bool {
    let mut lines = answer.lines.iter();
    lines.any(|it| {
        sketch::has_bar(it)
            || sketch::has_turnstile(&it.text)
            || it.text.contains(['⇒', '⇓', '⟦'])
            || it.text.contains(" => ")
    })
}

/// Whether an answer that cannot be read was probably meant for these rules.
pub fn has_symbols_of(language: &Language, answer: &Answer) -> bool {
    let has = |symbols: &[&str]| {
        answer.lines.iter().any(|line| symbols.iter().any(|it| line.text.contains(it)))
    };
    let role = match () {
        () if answer.lines.iter().any(|line| sketch::has_turnstile(&line.text)) => Role::Type,
        () if has(&["⟦", "]] ="]) => Role::Translate,
        () if has(&["⇒", "⇓", "=>"]) => Role::Evaluate,
        () => Role::Step,
    };
    language.rules.has(role)
}

/// Whether any line of the answer is a judgement of these rules.
pub fn is_about(language: &Language, answer: &Answer) -> bool {
    let Ok((phrases, lines)) = Phrases::with_types(language, &answer.lines) else { return false };
    let budget = Budget(Cell::new(Demands::default().work(&answer.lines)));
    let mut sketch = sketch::Sketch::new(&phrases, &budget);
    sketch.read(&lines);
    sketch.has_judgement()
}

fn judge_lines(
    language: &Language,
    lines: &[Line],
    demands: Demands,
    first: usize,
) -> Result<Verdict, Mistake> {
    let work = demands.work(lines);
    let (phrases, lines) = Phrases::with_types(language, lines)?;
    let (rules, budget) = (&language.rules, Budget(Cell::new(work)));
    let forest = Forest::read(&phrases, &lines, demands.solution.map(|it| &it.judgement), &budget);
    let refusal = |why: &str| Mistake::new(first, MistakeKind::Syntax, prose![why]);
    let too_large = || refusal("this answer is too large to check");
    if budget.is_spent() {
        return Err(too_large());
    } else if forest.roots.is_empty() {
        return Err(refusal("expected a derivation, found no judgement"));
    }
    let verdict = judge_forest(rules, &forest, demands, work).ok_or_else(too_large)?;
    // A translation may be about sugar, and nothing else is.
    let unfolded = || forest.unfolded(rules, demands.definitions?, &budget);
    let plain = || unfolded().or_else(|| forest.without_sugar(&phrases));
    let plain = (!verdict.mistakes.is_empty()).then(plain).flatten();
    Ok(match plain.and_then(|plain| judge_forest(rules, &plain, demands, work)) {
        Some(plain) => plain.or_better(verdict),
        None => verdict,
    })
}

fn judge_forest(rules: &Rules, forest: &Forest, demands: Demands, work: usize) -> Option<Verdict> {
    let program = demands.solution.zip(demands.top_level);
    let joined = program.and_then(|(ours, top_level)| forest.joined(rules, ours, top_level));
    let forest = joined.as_ref().unwrap_or(forest);
    let mut findings = Findings::of(rules, forest, demands.rule_names, work)?;
    let mut mistakes = [forest.mistakes.clone(), std::mem::take(&mut findings.mistakes)].concat();
    let (earned, needed) = match demands.solution {
        Some(solution) => {
            let root =
                hold_to_goal(rules, forest, &solution.judgement, &mut findings, &mut mistakes);
            let root = root.filter(|_| !mistakes.is_empty());
            let earned =
                root.map_or(0, |it| Tally::new(rules, forest, &findings, solution).earned(it));
            (earned, PER_NODE * (solution.nodes().count() - forest.supplied))
        }
        None => (0, 1),
    };
    let earned = if mistakes.is_empty() { needed } else { earned.min(needed - 1) };
    mistakes.sort_by_key(|mistake| mistake.line);
    // A part that is cited twice has its mistakes once.
    let printer = crate::syntax::Printer::new(&rules.grammar, crate::syntax::Spelling::Unicode);
    mistakes.dedup_by(|a, b| {
        (a.line, a.kind) == (b.line, b.kind)
            && a.message.message(&printer) == b.message.message(&printer)
    });
    let marked = marked::document(forest, &findings, &mistakes);
    Some(Verdict { mistakes, credit: Credit { earned, needed }, marked })
}

/// The node that is about the goal, if there is one. Any other tree is a mistake.
fn hold_to_goal(
    rules: &Rules,
    forest: &Forest,
    ours: &Tree,
    findings: &mut Findings,
    mistakes: &mut Vec<Mistake>,
) -> Option<NodeId> {
    let compare =
        |node: NodeId| likeness(rules, ours, &rules.filled(&forest.nodes[node].judgement, ours));
    // A term may be typed in two ways, one by way of the other, as an atom and as a computation.
    let is_same_term = |(a, b): (&Tree, &Tree)| rules.equivalent(a, b);
    let through = |root: NodeId| match (&forest.nodes[root], &forest.nodes[root].premises[..]) {
        (node, &[only]) if node.judgement.head() != ours.head() => {
            let terms = node.judgement.subject().zip(forest.nodes[only].judgement.subject());
            if terms.is_some_and(is_same_term) { only } else { root }
        }
        _ => root,
    };
    let candidates =
        forest.roots.iter().copied().filter(|&it| compare(through(it)) != Likeness::OtherGoal);
    let main = candidates.min_by_key(|&it| forest.nodes[it].judgement.is_absent());
    let (is_valid, goal) = (mistakes.is_empty(), rules.as_goal(ours));
    let mut object = |node: NodeId, message| {
        findings.all[node].is_blamed = true;
        mistakes.push(Mistake::new(forest.nodes[node].line, MistakeKind::WrongGoal, message));
    };
    for &other in forest.roots.iter().filter(|&&it| Some(it) != main && forest.nodes[it].is_stated)
    {
        let found = rules.as_goal(&forest.nodes[other].judgement);
        match main {
            Some(_) if compare(other) != Likeness::OtherGoal => {
                object(other, prose!["this is a second derivation of ", &goal, ": keep only one"])
            }
            Some(_) => {
                let advice = ": a premise is indented under its conclusion, or stands on its bar";
                object(other, prose![&found, " is no part of the derivation of ", &goal, advice])
            }
            None => {
                object(other, prose!["expected a derivation of ", &goal, ", found one of ", &found])
            }
        }
    }
    let node = through(main?);
    let (expected, found) = (rules.answer(ours), rules.answer(&forest.nodes[node].judgement));
    let is_held = forest.nodes[node].is_stated && goal::needs_our_result(rules, ours);
    match compare(node) {
        Likeness::Instance if is_held => {
            object(node, prose![found, " is only an instance of the principal type, ", expected]);
        }
        Likeness::OtherResult if is_held && is_valid => {
            object(node, prose!["expected ", expected, ", found ", found]);
        }
        _ => {}
    }
    Some(node)
}
