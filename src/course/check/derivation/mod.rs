//! Written derivations: from text to a sketch, to a forest of judgements, to findings and credit.

mod contractions;
mod credit;
mod findings;
mod forest;
mod goal;
mod labels;
mod listed;
mod marked;
mod reading;
mod sketch;
mod spelling;
mod top_level;
mod wording;

use std::cell::Cell;

use super::habits::has_turnstile;
use super::{Answer, Credit, Line, Mistake, MistakeKind, Phrases, Verdict, legend};
use crate::base::limits;
use crate::report::Language;
use crate::rules::abbreviations::Definitions;
use crate::rules::{Derivation, Role, Rules, TopLevel};
use crate::syntax::{Name, prose};
use credit::Tally;
use findings::Findings;
use forest::Forest;
use goal::hold_to_goal;
pub(super) use sketch::has_bar;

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
    /// Those of a tree that is given to fill in. They need no quotes.
    pub type_variables: &'a [Name],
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
            && !text.starts_with("===")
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
            || has_turnstile(&it.text)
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
        () if answer.lines.iter().any(|line| has_turnstile(&line.text)) => Role::Type,
        () if has(&["⟦", "]] ="]) => Role::Translate,
        () if has(&["⇒", "⇓", "=>"]) => Role::Evaluate,
        () => Role::Step,
    };
    language.rules.has(role)
}

/// Whether any line of the answer is a judgement of these rules.
pub fn is_about(language: &Language, answer: &Answer) -> bool {
    let Ok((phrases, lines)) = Phrases::new(language, &answer.lines) else { return false };
    let budget = Budget(Cell::new(Demands::default().work(&answer.lines)));
    let mut sketch = sketch::Sketch::new(&phrases, &budget);
    sketch.read(&lines);
    sketch.has_judgement()
}

/// One answer's lines, and what they are judged by.
struct Trial<'a> {
    phrases: Phrases<'a>,
    demands: Demands<'a>,
    /// For checking each reading.
    work: usize,
    /// For making all of them.
    budget: Budget,
}

fn judge_lines(
    language: &Language,
    lines: &[Line],
    demands: Demands,
    first: usize,
) -> Result<Verdict, Mistake> {
    let work = demands.work(lines);
    let (mut phrases, lines) = Phrases::new(language, lines)?;
    phrases.add_type_variables(demands.type_variables);
    demands.solution.inspect(|ours| phrases.order_as_in(&ours.judgement));
    let trial = Trial { phrases, demands, work, budget: Budget(Cell::new(work)) };
    let forest = trial.read(&lines);
    let refusal = |line, why: &str| Mistake::new(line, MistakeKind::Syntax, prose![why]);
    let too_large = || refusal(first, "this answer is too large to check");
    if trial.budget.is_spent() {
        return Err(too_large());
    } else if forest.roots.is_empty() {
        return Err(refusal(first, "expected a derivation, found no judgement"));
    }
    let verdict = trial.judge(&forest).ok_or_else(too_large)?;
    // The trees of top-level definitions are a list already, and their order matters.
    let has_its_shape = forest.roots.len() == 1 && verdict.credit.earned > 0;
    if verdict.mistakes.is_empty()
        || has_its_shape
        || demands.top_level.is_some_and(|it| it.lets > 0)
    {
        return Ok(verdict);
    }
    let others = trial.other_shapes(&forest, lines);
    if let Some(line) = forest.stray_dots.filter(|_| forest.is_list() && others.is_empty()) {
        let why = "nothing says what `...` stands for: indent each premise under its conclusion";
        return Err(refusal(line, why));
    }
    Ok(others.iter().filter_map(|it| trial.judge(it)).fold(verdict, Verdict::or_better))
}

impl Trial<'_> {
    fn rules(&self) -> &Rules {
        &self.phrases.language.rules
    }

    fn read(&self, lines: &[Line]) -> Forest {
        let goal = self.demands.solution.map(|it| &it.judgement);
        Forest::read(&self.phrases, lines, goal, &self.budget)
    }

    /// The answer upside down, or as a list from either end. A tree that has a shape of its own
    /// is never given another.
    fn other_shapes(&self, forest: &Forest, mut lines: Vec<Line>) -> Vec<Forest> {
        lines.reverse();
        let upended = self.read(&lines);
        if self.budget.is_spent() {
            return vec![];
        }
        let is_plain_list = |it: &&Forest| it.is_list() && it.stray_dots.is_none();
        let lists = [forest, &upended].into_iter().filter(is_plain_list);
        let mut shapes: Vec<Forest> =
            lists.filter_map(|it| it.grouped(self.rules(), self.work)).collect();
        // Any chain of premises is a list when it is upside down.
        shapes.retain(|it| forest.is_list() || it.roots.len() == 1);
        let is_whole = upended.roots.len() == 1 && upended.nodes.len() >= forest.nodes.len();
        shapes.extend(
            (is_whole && upended.mistakes.len() <= forest.mistakes.len()).then_some(upended),
        );
        shapes
    }

    /// `None` if that is too much work.
    fn judge(&self, forest: &Forest) -> Option<Verdict> {
        let verdict = self.judge_as_written(forest)?;
        // A translation may be about sugar, and nothing else is.
        let unfolded = || forest.unfolded(self.rules(), self.demands.definitions?, &self.budget);
        let plain = || unfolded().or_else(|| forest.without_sugar(&self.phrases));
        let plain = (!verdict.mistakes.is_empty()).then(plain).flatten();
        Some(match plain.and_then(|plain| self.judge_as_written(&plain)) {
            Some(plain) => plain.or_better(verdict),
            None => verdict,
        })
    }

    fn judge_as_written(&self, forest: &Forest) -> Option<Verdict> {
        let (rules, demands) = (self.rules(), self.demands);
        let program = demands.solution.zip(demands.top_level);
        let joined = program.and_then(|(ours, top_level)| forest.joined(rules, ours, top_level));
        let whole = joined.or_else(|| forest.with_contractions(rules, self.work));
        let forest = whole.as_ref().unwrap_or(forest);
        let mut findings = Findings::of(rules, forest, demands.rule_names, self.work)?;
        let mut mistakes =
            [forest.mistakes.clone(), std::mem::take(&mut findings.mistakes)].concat();
        let Credit { earned, needed } = match demands.solution {
            Some(ours) => {
                let root =
                    hold_to_goal(rules, forest, &ours.judgement, &mut findings, &mut mistakes);
                match root.filter(|_| !mistakes.is_empty()) {
                    Some(root) => Tally::new(rules, forest, &findings, ours).credit(root),
                    None => credit::nothing(ours),
                }
            }
            None => Credit { earned: 0, needed: 1 },
        };
        let earned = if mistakes.is_empty() { needed } else { earned.min(needed - 1) };
        mistakes.sort_by_key(|mistake| mistake.line);
        // A part that is cited twice has its mistakes once.
        let printer = self.phrases.language.printer();
        mistakes.dedup_by(|a, b| {
            (a.line, a.kind) == (b.line, b.kind)
                && a.message.message(&printer) == b.message.message(&printer)
        });
        mistakes.iter_mut().for_each(|it| wording::spell_out(it, rules, &printer));
        let marked = marked::document(forest, &findings, &mistakes);
        Some(Verdict { mistakes, credit: Credit { earned, needed }, marked })
    }
}
