//! Every derivation of ours gets full marks however it is written, and none with an error does.

mod credit;
mod writing;

use super::core::cases::{RUNS, Run};
use super::core::planted::spoilt;
use super::core::support::Dice;
use super::fuzz::{damaged, rounds};
use crate::course::check::derivation::{Demands, judge};
use crate::course::check::{Answer, Verdict};
use crate::render::Proof;
use crate::report::Language;
use crate::rules::{Derivation, Inference};
use writing::{LAYOUTS, Layout, disguised};

struct Sample {
    run: &'static Run,
    language: Language,
    solution: &'static Derivation,
}

/// Some of the derivations of at most this weight, or with `HENCE_FUZZ=24` all but some steps,
/// which are many and alike.
fn samples(most: usize) -> impl Iterator<Item = Sample> {
    RUNS.iter().filter(|run| run.language.selection.extra.is_none()).flat_map(move |run| {
        let selection = run.language.selection;
        let language = Language::load(run.language.calculus, selection, false).unwrap();
        let is_small =
            move |it: &&Derivation| it.nodes().map(|it| it.judgement.size()).sum::<usize>() <= most;
        let stride =
            if selection.strategy.is_some() && selection.big_step.is_none() { 11 } else { 1 };
        let small = run
            .derivations
            .iter()
            .filter(is_small)
            .step_by(stride * (24 / rounds(1)).max(1) as usize);
        small.map(move |solution| Sample { run, language: language.clone(), solution })
    })
}

impl Sample {
    fn write(&self, derivation: &Derivation, layout: Layout) -> String {
        layout.write(&Proof::of(derivation, &self.language.rules), &self.language)
    }

    fn judge(&self, text: &str) -> Verdict {
        let demands = Demands { solution: Some(self.solution), ..Demands::default() };
        judge(&self.language, &Answer::new(text, 1), demands)
    }

    /// Why the text does not get full marks, if it does not.
    fn complaint(&self, text: &str) -> Option<String> {
        let Verdict { mistakes, credit, .. } = self.judge(text);
        assert_eq!(mistakes.is_empty(), credit.earned == credit.needed, "{text}");
        let message = mistakes.first()?.message.message(&self.language.printer());
        Some(format!("{}, line {}: {message}\n{text}", self.run.title, mistakes[0].line))
    }
}

#[track_caller]
fn assert_none(mut failures: Vec<String>, tried: usize) {
    failures.sort_by_key(String::len);
    // The shortest under each set of rules.
    let mut seen = std::collections::HashSet::new();
    let is_first = |it: &&String| seen.insert(it.split([',', ':']).next().map(String::from));
    let shown = failures.iter().filter(is_first).cloned().collect::<Vec<_>>().join("\n");
    assert!(failures.is_empty(), "{} of {tried} fail:\n{shown}", failures.len());
    assert!(tried > 50, "only {tried} were tried");
}

#[test]
fn what_we_print_gets_full_marks() {
    let (mut failures, mut tried) = (Vec::new(), 0);
    for (sample, layout) in samples(3000).zip(LAYOUTS.into_iter().cycle()) {
        failures.extend(sample.complaint(&sample.write(sample.solution, layout)));
        tried += 1;
    }
    assert_none(failures, tried);
}

#[test]
fn renaming_and_reordering_cost_nothing() {
    let (mut failures, mut tried) = (Vec::new(), 0);
    for (sample, mut dice) in samples(600).zip(Dice::seeds(u64::MAX)) {
        let disguised = disguised(sample.solution, &sample.language.rules, &mut dice);
        failures.extend(sample.complaint(&sample.write(&disguised, dice.pick(&LAYOUTS))));
        tried += 1;
    }
    assert_none(failures, tried);
}

/// The derivation with `new` in the place of the node `old`.
fn replaced(root: &Derivation, old: &Derivation, new: &Derivation) -> Derivation {
    if std::ptr::eq(root, old) {
        return new.clone();
    }
    let premises = root.premises.iter().map(|it| replaced(it, old, new)).collect();
    let mut node = Inference::clone(root);
    node.premises = premises;
    Derivation::new(node)
}

#[test]
fn no_planted_error_gets_full_marks() {
    let (mut failures, mut tried) = (Vec::new(), 0);
    for (sample, mut dice) in samples(300).zip(Dice::seeds(u64::MAX)) {
        let (root, rules) = (sample.solution, &sample.language.rules);
        let below = root
            .nodes()
            .flat_map(|parent| parent.premises.iter().map(move |it| (it, Some(parent))));
        let (node, parent) = dice.pick(&below.chain([(root, None)]).collect::<Vec<_>>());
        let mut copies = spoilt(sample.run, node, parent);
        // No rule can see a misprint in an entry that a later one hides, nor the order of a set.
        copies.retain(|(_, copy)| {
            let is_same =
                rules.equivalent(&rules.with_sets_sorted(&copy.judgement), &node.judgement);
            // A premise may call the newest variable what it likes.
            let newest = rules.tables(&copy.judgement).filter_map(|it| it.at(&[1])?.as_var());
            let is_renamed = newest.into_iter().any(|it| it.name == "planted");
            copy.judgement.is_same(&node.judgement) || !is_same && !is_renamed
        });
        // Most are other names for the rule.
        let wants_name = dice.below(8) == 0;
        copies.retain(|(_, copy)| wants_name || copy.rule == node.rule);
        let (what, copy) = dice.pick(&copies);
        let text = sample.write(&replaced(root, node, &copy), dice.pick(&NAMED));
        failures.extend(
            sample
                .complaint(&text)
                .is_none()
                .then(|| format!("{}: {what}\n{text}", sample.run.title)),
        );
        tried += 1;
    }
    assert_none(failures, tried);
}

const NAMED: [Layout; 3] = [Layout::Outline(80), Layout::Bars(80), Layout::Braces];

#[test]
fn damaged_text_gets_a_verdict() {
    let mut refused = 0;
    for (sample, mut dice) in samples(400).zip(Dice::seeds(u64::MAX)) {
        let text = damaged(&sample.write(sample.solution, dice.pick(&LAYOUTS)), &mut dice);
        let Verdict { mistakes, credit, .. } = sample.judge(&text);
        assert_eq!(mistakes.is_empty(), credit.earned == credit.needed, "{text}");
        let lines = 1..=text.lines().count().max(1);
        assert!(mistakes.iter().all(|it| lines.contains(&it.line)), "{text}");
        refused += usize::from(!mistakes.is_empty());
    }
    assert!(refused > 20, "only {refused} were refused");
}
