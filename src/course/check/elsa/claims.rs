//! Whether each operator of a block holds, and if not, why.

use std::cell::OnceCell;

use super::file::{Chain, Link, NormalForm, Operation, Order};
use crate::base::{Result, deep, limits};
use crate::calculi::Calculus;
use crate::calculi::lambda::{Term, view};
use crate::course::check::trace::{
    Case, Checker, Choice, Search, Stepper, diagnose, folded, gave_up,
};
use crate::course::check::{Mistake, MistakeKind};
use crate::eval::normalise::{Goal, normalise};
use crate::rules::abbreviations::Definitions;
use crate::rules::{Step, is_identical};
use crate::syntax::{Inline, Prose, Tree, alpha_equal, prose};

/// The steps that the normaliser may take for one operator.
const NORMALISING_STEPS: usize = 5_000_000;

/// What is wrong with one operator, if anything is.
type Fault = Option<(MistakeKind, Prose)>;

pub struct Examiner<'a> {
    calculus: &'static Calculus,
    definitions: &'a Definitions,
    /// For each order, loaded when a block first uses it.
    checkers: [OnceCell<Result<Checker>>; 4],
}

fn not_a_step(message: Prose) -> Fault {
    Some((MistakeKind::NotAStep, message))
}

impl<'a> Examiner<'a> {
    pub fn new(calculus: &'static Calculus, definitions: &'a Definitions) -> Examiner<'a> {
        Examiner { calculus, definitions, checkers: Default::default() }
    }

    fn checker(&self, order: Order) -> Result<&Checker> {
        let strategy = match order {
            Order::AnyBeta | Order::AnyEta => None,
            Order::Normal => Some("normal"),
            Order::Applicative => Some("applicative"),
        };
        let choice = Choice { strategy, eta: order == Order::AnyEta, ..Choice::default() };
        let checker = self.checkers[order as usize]
            .get_or_init(|| Checker::load(self.calculus, choice, true));
        checker.as_ref().map_err(Clone::clone)
    }

    pub fn chain(&self, chain: &Chain) -> Result<Vec<Mistake>> {
        let (mut faults, mut last) = (Vec::new(), (&chain.start, chain.name.line));
        for link in &chain.links {
            let (from, to) =
                if link.is_reversed { (&link.term, last.0) } else { (last.0, &link.term) };
            let fault = match (self.link(link, from, to)?, link.form) {
                (None, Some(form)) => self.remaining(to, form)?,
                (fault, _) => fault,
            };
            let lead = if link.is_reversed { "read from right to left, " } else { "" };
            faults.push((link.line, fault.map(|(kind, it)| (kind, prose![lead].then(it)))));
            last = (&link.term, link.line);
        }
        if chain.must_end && faults.last().is_none_or(|(_, fault)| fault.is_none()) {
            faults.push((last.1, self.remaining(last.0, NormalForm::Strong)?));
        }
        let lead = prose![format!("in `{}`, ", chain.name.name)];
        let mistake = |(line, fault): (usize, Fault)| {
            fault.map(|(kind, message)| Mistake::new(line, kind, lead.clone().then(message)))
        };
        Ok(faults.into_iter().filter_map(mistake).collect())
    }

    fn quoted(&self, term: &Tree) -> Inline {
        Inline::from(&folded(term, self.definitions))
    }

    fn link(&self, link: &Link, from: &Tree, to: &Tree) -> Result<Fault> {
        let (before, after) = (self.definitions.unfold(from)?, self.definitions.unfold(to)?);
        // With a suffix, every operator compares up to definitions and bound names.
        let is_loose = link.form.is_some();
        let is_equal = alpha_equal(&before, &after);
        Ok(match link.operation {
            Operation::Alpha if alpha_equal(from, to) || is_loose && is_equal => None,
            Operation::Alpha if is_equal => {
                not_a_step(prose!["`=a>` only renames: `=d>` folds and unfolds"])
            }
            Operation::Alpha if from.shape() == to.shape() => Some((
                MistakeKind::Capture,
                prose!["this is no renaming: "].then(first_difference(from, to)),
            )),
            Operation::Alpha => {
                not_a_step(prose!["`=a>` only renames: "].then(first_difference(from, to)))
            }
            Operation::Unfold if is_identical(&before, &after) || is_loose && is_equal => None,
            Operation::Unfold if is_equal => not_a_step(keeps_names(link, &before, &after)),
            Operation::Unfold => not_a_step(
                prose!["the two sides differ once they are unfolded: "]
                    .then(first_difference(&before, &after)),
            ),
            Operation::One(Order::AnyBeta) if !is_loose => {
                self.one_step(link, Order::AnyBeta, from, to)?
            }
            Operation::One(Order::AnyBeta) => self.one_step(link, Order::AnyBeta, from, &after)?,
            Operation::One(order) => self.one_step(link, order, &before, &after)?,
            Operation::Many(order) => self.many_steps(order, &before, &after)?,
            Operation::Normalise => match self.normal_form(&before)? {
                Some(normal) if alpha_equal(&normal, &after) => None,
                Some(normal) => not_a_step(prose!["the normal form is ", self.quoted(&normal)]),
                None => not_a_step(prose!["no normal form was found within the limit on steps"]),
            },
        })
    }

    fn one_step(&self, link: &Link, order: Order, from: &Tree, to: &Tree) -> Result<Fault> {
        let (checker, is_loose) = (self.checker(order)?, link.form.is_some());
        let stepper = Stepper::new(checker.rules(), limits::TRACE_WORK);
        let mut steps = stepper.steps(from)?;
        steps.retain(|step| order != Order::AnyEta || step.rule == "eta");
        let gives = |step: &&Step, same: fn(&Tree, &Tree) -> bool| match is_loose {
            true => self.definitions.unfold(&step.term).is_ok_and(|it| alpha_equal(&it, to)),
            false => same(&step.term, to),
        };
        if steps.iter().any(|step| step.renamings.is_empty() && gives(&step, is_identical)) {
            return Ok(None);
        }
        if let Some(step) = steps.iter().find(|step| gives(step, alpha_equal)) {
            let Some(renaming) = step.renamings.first() else {
                return Ok(not_a_step(keeps_names(link, &step.term, to)));
            };
            let name = Tree::name(renaming.old);
            let message = prose![
                "this step would capture ",
                &name,
                ": rename the bound ",
                &name,
                " with `=a>` first"
            ];
            return Ok(Some((MistakeKind::Capture, message)));
        }
        if order == Order::AnyEta && steps.is_empty() {
            return Ok(not_a_step(prose![self.quoted(from), " has no η-redex"]));
        }
        if order == Order::AnyBeta && self.is_step_once_unfolded(&stepper, from, to)? {
            return Ok(not_a_step(prose![
                "`=b>` neither unfolds nor folds a definition: that takes a `=d>`"
            ]));
        }
        let (definitions, found) = (self.definitions, std::slice::from_ref(to));
        let case = Case {
            checker,
            stepper: &stepper,
            definitions,
            program: &[],
            before: from,
            steps: &steps,
            found,
        };
        if order == Order::AnyEta {
            return Ok(not_a_step(case.differs(&steps[0])));
        }
        let slip = diagnose(&case);
        Ok(Some((slip.kind, slip.message)))
    }

    fn is_step_once_unfolded(&self, stepper: &Stepper, from: &Tree, to: &Tree) -> Result<bool> {
        let (before, after) = (self.definitions.unfold(from)?, self.definitions.unfold(to)?);
        let is_unfolding = !alpha_equal(from, to) && alpha_equal(&before, &after);
        Ok(is_unfolding
            || stepper.steps(&before)?.iter().any(|step| alpha_equal(&step.term, &after)))
    }

    fn many_steps(&self, order: Order, from: &Tree, to: &Tree) -> Result<Fault> {
        // A term reduces to its normal form, and normal order finds it, however long that takes.
        let normal = self.normal_form(from)?;
        let is_target_normal = redex(to, NormalForm::Strong).is_none();
        if let Some(normal) = &normal {
            let theirs = if is_target_normal { Some(to.clone()) } else { self.normal_form(to)? };
            if theirs.is_some_and(|theirs| !alpha_equal(normal, &theirs)) {
                let message =
                    prose!["the left side never reduces to the right: its normal form is "];
                return Ok(not_a_step(message.then(prose![self.quoted(normal)])));
            }
            if is_target_normal && order != Order::Applicative {
                return Ok(None);
            }
        }
        let checker = self.checker(order)?;
        let title = checker.language.selection.strategy.map_or("", |it| it.title);
        let stepper = Stepper::new(checker.rules(), limits::TRACE_WORK);
        Ok(match stepper.search(from, std::slice::from_ref(to), limits::TRACE_WORK) {
            Search::Found(_) => None,
            Search::Unreachable if order == Order::AnyBeta => {
                not_a_step(prose!["the left side never reduces to the right, whatever the order"])
            }
            Search::Unreachable => Some((
                MistakeKind::WrongRedex,
                prose![format!("{title} never reaches the right side")],
            )),
            Search::GaveUp => Some((MistakeKind::Limit, gave_up())),
        })
    }

    fn normal_form(&self, term: &Tree) -> Result<Option<Tree>> {
        let goal =
            Goal { with_eta: false, max_steps: Some(NORMALISING_STEPS), max_nodes: limits::NODES };
        let grammar = &self.checker(Order::AnyBeta)?.rules().grammar;
        let normal = normalise(term, self.definitions, goal).and_then(Result::ok);
        normal.map(|it| it.tree(grammar)).transpose()
    }

    fn remaining(&self, term: &Tree, form: NormalForm) -> Result<Fault> {
        let (unfolded, kind) = (
            self.definitions.unfold(term)?,
            match form {
                NormalForm::Strong => "",
                NormalForm::Weak => "weak ",
                NormalForm::Head => "head ",
            },
        );
        Ok(redex(&unfolded, form).map(|redex| {
            let lead = format!("this is not a {kind}normal form: the redex ");
            let (function, argument) = (&redex.children()[0], &redex.children()[1]);
            let parts = [function, argument].map(|it| folded(it, self.definitions));
            (MistakeKind::Unfinished, prose![lead, &redex.with_children(parts), " remains"])
        }))
    }
}

/// The leftmost redex that such a normal form may not have.
pub fn redex(term: &Tree, form: NormalForm) -> Option<&Tree> {
    deep(|| match view(term) {
        Term::App(function, _) if matches!(view(function), Term::Abs(..)) => Some(term),
        Term::App(function, argument) => redex(function, form)
            .or_else(|| (form != NormalForm::Head).then(|| redex(argument, form))?),
        Term::Abs(_, body) if form != NormalForm::Weak => redex(body, form),
        _ => None,
    })
}

fn keeps_names(link: &Link, ours: &Tree, theirs: &Tree) -> Prose {
    let differing = ours.nodes().zip(theirs.nodes()).find(|(a, b)| a.head() != b.head());
    let (old, new) = differing.unwrap_or((ours, theirs));
    let lead = format!("`{}` keeps bound names, but ", link.operator);
    prose![lead, old, " has become ", new, ": renaming takes an `=a>`"]
}

/// Where two terms first differ, other than in the name of a bound variable.
fn first_difference(left: &Tree, right: &Tree) -> Prose {
    let (mut open, mut binders) = (vec![(left, right, 0)], Vec::new());
    while let Some((left, right, depth)) = open.pop() {
        binders.truncate(depth);
        match (view(left), view(right)) {
            (Term::Abs(x, a), Term::Abs(y, b)) => {
                binders.push((x.as_var(), y.as_var()));
                open.push((a, b, depth + 1));
            }
            (Term::App(f, a), Term::App(g, b)) => open.extend([(a, b, depth), (f, g, depth)]),
            (Term::Variable(x), Term::Variable(y)) => {
                match binders.iter().rfind(|(a, b)| *a == Some(x) || *b == Some(y)) {
                    Some(&pair) if pair == (Some(x), Some(y)) => {}
                    None if x == y => {}
                    Some((a, _)) if *a != Some(x) => {
                        return prose![
                            left,
                            " has become ",
                            right,
                            ", which another binder captures"
                        ];
                    }
                    _ => return prose![left, " has become ", right],
                }
            }
            _ => return prose![left, " has become ", right],
        }
    }
    Prose::default()
}
