//! Why a line does not follow from the one before, found by replaying likely mistakes.

use super::Checker;
use super::likeness::{difference, distance, is_near, is_same};
use super::reading::{HOLE, term_of_frame};
use super::stepper::{Search, Stepper};
use crate::base::{Error, ErrorKind, counted, limits};
use crate::course::check::MistakeKind;
use crate::rules::abbreviations::{Definition, Definitions};
use crate::rules::{Rules, Step};
use crate::syntax::{Head, Inline, Mark, Prose, Tree, Var};
use crate::syntax::{alpha_equal, bound_in, free_variables, prose, sorts};

/// The goals spent on asking whether a line is several steps away.
const SKIP_EFFORT: usize = 400;
/// In a term of more nodes than this, a message points at the part that differs.
const SMALL: usize = 12;
/// So many of the places around a difference are tried as the redex that was meant.
const PLACES: usize = 4;

pub struct Slip {
    pub kind: MistakeKind,
    pub message: Prose,
    /// Whether the line is an attempt at the step, so that what follows from it counts.
    pub is_near: bool,
    /// How many right steps the line stands for.
    pub steps: usize,
}

/// A line that is not a successor of the one before.
pub struct Case<'a> {
    pub checker: &'a Checker,
    pub stepper: &'a Stepper<'a>,
    pub definitions: &'a Definitions,
    /// Where the program is in a state.
    pub program: &'a [usize],
    pub before: &'a Tree,
    /// The steps that `before` can take.
    pub steps: &'a [Step],
    /// The readings of the line. There is at least one.
    pub found: &'a [Tree],
}

pub fn diagnose(case: &Case) -> Slip {
    let slip = |kind, message| Slip { kind, message, is_near: true, steps: 0 };
    if case.is_found(case.before) {
        let message =
            "this is the term of the line before: a renaming or an unfolding is not a step";
        return slip(MistakeKind::NotAStep, prose![message]);
    }
    let Some(nearest) = case.nearest() else { return case.after_the_end() };
    if let Some(message) = case.capture() {
        return slip(MistakeKind::Capture, message);
    }
    if let Some(message) = case.wrong_redex() {
        return slip(MistakeKind::WrongRedex, message);
    }
    if let Search::Found(way) = case.stepper.shortest(case.before, case.found, SKIP_EFFORT) {
        return case.skipped(way.len(), &way[0]);
    }
    let found = &case.found[0];
    let message = case.missed_substitution(nearest).unwrap_or_else(|| case.differs(nearest));
    let is_near = is_near(&nearest.term, found) || is_near(case.before, found);
    Slip { is_near, ..slip(MistakeKind::NotAStep, message) }
}

impl Case<'_> {
    fn is_found(&self, term: &Tree) -> bool {
        self.found.iter().any(|found| is_same(term, found, self.before))
    }

    fn nearest(&self) -> Option<&Step> {
        match self.steps {
            [only] => Some(only),
            all => all.iter().min_by_key(|step| distance(&step.term, &self.found[0])),
        }
    }

    fn quoted(&self, term: &Tree) -> Inline {
        Inline::from(&folded(term, self.definitions))
    }

    fn redex(&self, step: &Step) -> Inline {
        self.quoted(self.before.at(&step.redex).unwrap_or(self.before))
    }

    /// "beta gives `t`"
    fn gives(&self, step: &Step) -> Prose {
        prose![Inline::Rule(step.rule), " gives ", self.quoted(&step.term)]
    }

    fn after_the_end(&self) -> Slip {
        let what = self.stepper.rules.ending(self.before).map_or("stuck", |(_, it, _)| it);
        let (kind, message) = match self.other_redex() {
            Some(redex) => {
                let reduces = prose![", and this strategy does not reduce ", self.quoted(&redex)];
                (
                    MistakeKind::WrongRedex,
                    prose![format!("the line before is {what}")].then(reduces),
                )
            }
            None => {
                let message = format!("the line before takes no step: it is {what}");
                (MistakeKind::NotAStep, prose![message])
            }
        };
        Slip { kind, message, is_near: false, steps: 0 }
    }

    /// The step of these other rules that gives the line.
    fn replay(&self, rules: &Rules) -> Option<Step> {
        let steps = rules.successors(self.before, &mut 0).ok()?;
        steps.into_iter().find(|step| self.is_found(&step.term))
    }

    fn capture(&self) -> Option<Prose> {
        self.steps.iter().find(|step| !step.renamings.is_empty())?;
        let naive = self.replay(self.checker.naive()?)?;
        let right = self.steps.iter().find(|step| step.redex == naive.redex)?;
        let name = Tree::name(right.renamings.first()?.old);
        let message = prose!["the free ", &name, " is captured: rename the bound ", &name];
        Some(message.then(prose![" first, and "]).then(self.gives(right)))
    }

    fn wrong_redex(&self) -> Option<Prose> {
        let (theirs, ours) = (self.other_redex()?, self.steps.first()?);
        let title = self.checker.language.selection.strategy.map_or("", |it| it.title);
        let message = match self.before.at(&ours.redex).is_some_and(|it| it.is_same(&theirs)) {
            true if self.checker.liberal().is_some() => {
                prose![format!(" alone, but {title} takes more in one step: ")]
            }
            true => prose![" by itself, but the step also acts on what is around it: "],
            false => prose![format!(", but the next redex ({title}) is "), self.redex(ours), ": "],
        };
        Some(prose!["this reduces ", self.quoted(&theirs)].then(message).then(self.gives(ours)))
    }

    /// The redex whose contraction gives the line, although the strategy does not allow it.
    fn other_redex(&self) -> Option<Tree> {
        if let Some(rules) = self.checker.liberal() {
            return self.before.at(&self.replay(rules)?.redex).cloned();
        }
        if self.checker.is_machine() || self.checker.allows_any_redex() {
            return None;
        }
        // Without rules for any redex, a part is reduced as if it were the whole program.
        let (program, found) = (self.before.at(self.program)?, self.found[0].at(self.program)?);
        let place = difference(program, found);
        (1..=place.len()).rev().take(PLACES).find_map(|depth| {
            let (path, is_term) = (&place[..depth], |it: &&Tree| sort_is_term(it));
            let part = program.at(path).filter(is_term)?;
            let alone = self.before.update(self.program, |_| part.clone());
            let step = self.stepper.first_step(&alone).ok()??;
            let after = step.term.update(self.program, |it| program.update(path, |_| it.clone()));
            self.is_found(&after).then(|| alone.at(&step.redex).cloned())?
        })
    }

    pub fn skipped(&self, count: usize, first: &Step) -> Slip {
        let lead = format!("this is {} in one: first, ", counted(count, "step"));
        let message = prose![lead].then(self.gives(first));
        Slip { kind: MistakeKind::SkippedSteps, message, is_near: true, steps: count }
    }

    /// A place that the step's substitution rewrites, and that the line leaves as it was.
    fn missed_substitution(&self, step: &Step) -> Option<Prose> {
        let redex = self.before.at(&step.redex)?;
        let mut open = vec![(&step.term, &self.found[0])];
        while let Some((ours, theirs)) = open.pop() {
            let is_old = || redex.nodes().any(|old| alpha_equal(old, theirs));
            let is_rewritten = ours.mark() == Some(Mark::Substituted);
            // What a μ-substitution rewrites keeps its root, and a variable that is replaced does not.
            let is_alike = theirs.as_var().is_some() || ours.head() == theirs.head();
            if is_rewritten && is_alike && ours.shape() != theirs.shape() && is_old() {
                let binds = |var| {
                    let is_bound = |it: &Tree| {
                        (0..it.children().len()).any(|at| bound_in(it, at).contains(&var))
                    };
                    redex.nodes().any(is_bound)
                };
                if theirs.as_var().is_none_or(binds) {
                    let missed = prose!["the substitution misses ", theirs, ", which becomes "];
                    return Some(
                        missed.then(prose![self.quoted(ours), ": "]).then(self.gives(step)),
                    );
                }
            }
            if ours.head() == theirs.head() {
                open.extend(ours.children().iter().zip(theirs.children()).rev());
            }
        }
        None
    }

    /// The line's term, if it is this one with words after it, which have become arguments.
    fn with_more_after(&self, ours: &Tree) -> Option<&Tree> {
        let (ours, theirs) = (ours.at(self.program)?, self.found[0].at(self.program)?);
        let [shorter, longer] = [ours, theirs].map(|it| self.checker.language.ascii(it));
        longer.strip_prefix(&shorter)?.starts_with(' ').then_some(theirs)
    }

    pub fn differs(&self, step: &Step) -> Prose {
        let lead = match self.steps.len() {
            1 => "this does not follow: ".into(),
            count => format!(
                "this is none of the {} that can come next; in the nearest, ",
                counted(count, "step")
            ),
        };
        let mut message = prose![lead].then(self.gives(step));
        let has_cells = |state: &Tree| self.stepper.rules.tables(state).any(|it| it.size() > 1);
        if !self.checker.is_machine() && has_cells(&step.term) && !has_cells(&self.found[0]) {
            return message.then(prose!["; the store may be left out only while it is empty"]);
        }
        if self.checker.has_holes() && has_frame_without_hole(&self.found[0]) {
            return message.then(prose!["; ", HOLE]);
        }
        if let Some(whole) = self.with_more_after(&step.term) {
            let advice = "; a rule comes after `by`, and a remark after `--`";
            return message.then(prose![", but this goes on, and reads as ", whole, advice]);
        }
        let mut path = difference(&step.term, &self.found[0]);
        let is_shown = |it: &Tree| it.as_form().is_none_or(|form| form.sort.0 != "operator");
        while step.term.at(&path).is_some_and(|it| it.head() == Head::List || !is_shown(it)) {
            if path.pop().is_none() {
                break;
            }
        }
        if let (Some(ours), Some(theirs)) = (step.term.at(&path), self.found[0].at(&path))
            && !path.is_empty()
            && step.term.size() > SMALL
        {
            let part = |tree: &Tree| match self.checker.language.ascii(tree).is_empty() {
                true => Inline::from("nothing"),
                false => self.quoted(tree),
            };
            message = message.then(prose![", with ", part(ours), " where this has ", part(theirs)]);
        }
        message
    }
}

/// A term for a message, with a name in place of each definition that is written out in it.
pub fn folded(term: &Tree, definitions: &Definitions) -> Tree {
    fn fold(term: &Tree, known: &[(Tree, Tree)]) -> Tree {
        match known.iter().find(|(body, _)| alpha_equal(body, term)) {
            Some((_, name)) => name.clone(),
            None => term.map_children(|_, child| fold(child, known)),
        }
    }
    let meaning = |it: &Definition| {
        let name = Tree::name(it.name);
        let fits = it.size > 1 && it.size <= term.size() && !term.mentions(it.name.name);
        Some((definitions.unfold(fits.then_some(&name)?).ok()?, name))
    };
    let known: Vec<_> = definitions.iter().rev().filter_map(meaning).collect();
    if known.is_empty() || term.size() > limits::NODES { term.clone() } else { fold(term, &known) }
}

fn has_frame_without_hole(state: &Tree) -> bool {
    state.nodes().filter_map(term_of_frame).any(|term| !term.nodes().any(|it| it.is("awaited")))
}

fn sort_is_term(tree: &Tree) -> bool {
    tree.as_form().is_some_and(|form| form.sort == *sorts::TERM)
}

/// What is wrong with a line that starts with `=`.
pub fn unequal(before: &Tree, found: &[Tree], is_step: bool) -> Slip {
    let (kind, message) = match found[0].shape() == before.shape() {
        _ if is_step => (MistakeKind::NotAStep, "this is a step, so it starts with an arrow"),
        true if free_names(before) != free_names(&found[0]) => {
            (MistakeKind::Capture, "this changes which variables are free, so it is no renaming")
        }
        true => {
            (MistakeKind::Capture, "this changes what a variable refers to, so it is no renaming")
        }
        false => (
            MistakeKind::NotAStep,
            "this is not the term of the line before: `=` may only fold, unfold or rename",
        ),
    };
    Slip {
        kind,
        message: prose![message],
        is_near: is_step || is_near(before, &found[0]),
        steps: 0,
    }
}

fn free_names(term: &Tree) -> Vec<Var> {
    free_variables(term).iter().filter_map(Tree::as_var).collect()
}

pub fn gave_up() -> Prose {
    prose![
        "this may be right, but no way to it was found within the limit on work; write more of its steps"
    ]
}

pub fn too_much_work(error: Error) -> Slip {
    let message = prose![format!("this step cannot be checked: {}", error.message)];
    let kind =
        if error.kind == ErrorKind::Limit { MistakeKind::Limit } else { MistakeKind::NotAStep };
    Slip { kind, message, is_near: false, steps: 0 }
}

pub fn not_standard() -> Slip {
    let message = "this is a step, but not a standard one: a head redex must be reduced before anything inside its term";
    Slip { kind: MistakeKind::WrongRedex, message: prose![message], is_near: true, steps: 0 }
}
