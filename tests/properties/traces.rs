//! Every trace that we print is accepted back, and no planted error is.

use super::core::cases::programs;
use super::core::support::Dice;
use super::fuzz::{damaged, rounds, survives};
use crate::base::Source;
use crate::calculi::{Calculus, Selection};
use crate::course::check::habits::words;
use crate::course::check::trace::{Checker, Choice, Demands, Solution, judge};
use crate::course::check::{Answer, MistakeKind, Verdict, elsa};
use crate::render::{self, Abbreviate, Extent, Format, Options};
use crate::report::step::Why;
use crate::report::{self, Language, machine};
use crate::rules::{Outcome, TraceOptions};
use crate::syntax::{Name, Tree, alpha_equal, bound_in, rename_bound};

fn short() -> TraceOptions {
    TraceOptions { max_steps: Some(12), max_nodes: 2000, ..TraceOptions::default() }
}

/// A checker for each way to step in each language.
fn checkers(machine: bool) -> impl Iterator<Item = (Checker, Choice<'static>)> {
    Calculus::all().flat_map(move |calculus| {
        let plain = calculus.strategies.iter().map(|it| (it.name, false));
        let with_eta = calculus.eta_strategies.iter().map(|it| (it.name, true));
        plain.chain(with_eta.filter(move |_| !machine)).filter_map(move |(name, eta)| {
            let choice = Choice { strategy: Some(name), eta, machine, ..Choice::default() };
            Some((Checker::load(calculus, choice, false).ok()?, choice))
        })
    })
}

/// Some of the language's example programs, or all under `HENCE_FUZZ`, each with its solution.
fn questions(checker: &Checker, dice: &mut Dice, usual: u64) -> Vec<(String, Solution)> {
    let mut all = programs(checker.language.calculus);
    all.retain(|text| text.len() < 400);
    let mut chosen = Vec::new();
    while !all.is_empty() && chosen.len() < rounds(usual) as usize {
        let text = all.swap_remove(dice.below(all.len()));
        let solution = checker.solve_within(Source::new("question", &text), short());
        chosen.extend(solution.ok().map(|solution| (text, solution)));
    }
    chosen
}

/// What `step` or `machine` prints, in one of its layouts.
fn printed(checker: &Checker, choice: Choice, text: &str, dice: &mut Dice) -> String {
    let Language { calculus, selection, .. } = checker.language;
    let (source, is_ascii) = (Source::new("program", text), dice.below(2) == 0);
    let read = |selection| Language::load(calculus, selection, is_ascii).unwrap().read(source);
    let (job, report);
    if choice.machine {
        job = read(Selection::default()).unwrap().on_machine(selection.extra.unwrap()).unwrap();
        let wanted = dice.pick(&[machine::Wanted::States, machine::Wanted::StatesAndTerms]);
        report = machine::report(&job, short(), wanted).unwrap();
    } else {
        job = read(selection).unwrap();
        let why = dice.pick(&[Why::Nothing, Why::Nothing, Why::Everything]);
        report = report::step::report(&job, short(), why).unwrap();
    }
    let options = Options {
        format: dice.pick(&[Format::Text, Format::Outline]),
        width: Some(dice.pick(&[20, 27, 40, 64, 80, 200])),
        colour: false,
        extent: Extent::Fragment,
        abbreviate: dice.pick(&[Abbreviate::Auto, Abbreviate::Auto, Abbreviate::Always]),
        excerpt: Default::default(),
        paper: None,
        latex_package: Default::default(),
        templates: Default::default(),
    };
    render::render(&report.document, job.language.printer(), &[], &options).unwrap()
}

fn marked(checker: &Checker, text: &str, solution: Option<&Solution>) -> Verdict {
    let demands = Demands { solution, rule_names: false, allows_many: solution.is_none() };
    let verdict = judge(checker, &Answer::new(text, 1), demands);
    let is_full = verdict.credit.earned == verdict.credit.needed;
    assert!(verdict.credit.earned <= verdict.credit.needed, "{text}");
    assert_eq!(is_full, verdict.mistakes.is_empty(), "{text}");
    verdict
}

/// What is said against an answer, alone and as the answer to its question.
fn complaints(checker: &Checker, text: &str, solution: &Solution) -> Option<String> {
    let mistakes = [None, Some(solution)].map(|it| marked(checker, text, it).mistakes).concat();
    let (first, language) = (mistakes.first()?, &checker.language);
    let message = first.message.message(&language.printer());
    Some(format!("{}, line {}: {message}\n{text}", language.calculus.name, first.line))
}

fn accepted_back(machine: bool) {
    let mut refused = Vec::new();
    for ((checker, choice), mut dice) in checkers(machine).zip(Dice::seeds(100)) {
        for (text, solution) in questions(&checker, &mut dice, 3) {
            let printed = printed(&checker, choice, &text, &mut dice);
            refused.extend(complaints(&checker, &printed, &solution));
        }
    }
    assert!(refused.is_empty(), "{} refused:\n{}", refused.len(), refused.join("\n"));
}

#[test]
fn printed_steps_are_accepted_back() {
    accepted_back(false);
}

#[test]
fn printed_machine_tables_are_accepted_back() {
    accepted_back(true);
}

fn terms(solution: &Solution) -> Vec<Tree> {
    let later = solution.trace.steps.iter().map(|step| step.term.unmarked());
    [solution.trace.start.clone()].into_iter().chain(later).collect()
}

fn written(checker: &Checker, terms: &[Tree], arrow: &str) -> String {
    let lines: Vec<String> = terms.iter().map(|term| checker.language.ascii(term)).collect();
    lines.join(&format!("\n{arrow} "))
}

/// The term with another name for each bound variable.
fn renamed(term: &Tree, count: &mut usize) -> Tree {
    let mut term = term.clone();
    for at in 0..term.children().len() {
        for old in bound_in(&term, at).into_iter().filter(|var| var.name != "_") {
            *count += 1;
            term = rename_bound(&term, old, Name::new(&format!("q{count}")));
        }
    }
    term.map_children(|_, child| renamed(child, count))
}

#[test]
fn renamed_traces_get_full_marks() {
    for ((checker, _), mut dice) in checkers(false).zip(Dice::seeds(100)) {
        for (_, solution) in questions(&checker, &mut dice, 3) {
            let mut count = 0;
            let terms: Vec<Tree> =
                terms(&solution).iter().map(|it| renamed(it, &mut count)).collect();
            let text = written(&checker, &terms, dice.pick(&["-->", "->", "→", "  ⟶", "–>", "=>"]));
            assert_eq!(complaints(&checker, &text, &solution), None);
        }
    }
}

#[test]
fn states_written_one_to_a_line_get_full_marks() {
    for ((checker, _), mut dice) in checkers(true).zip(Dice::seeds(100)) {
        for (_, solution) in questions(&checker, &mut dice, 3) {
            let complaint =
                complaints(&checker, &written(&checker, &terms(&solution), "-->"), &solution);
            assert!(complaint.is_none(), "{}", complaint.unwrap_or_default());
        }
    }
}

/// The term with one number changed, or else one use of a variable replaced by a stranger.
fn slipped(term: &Tree, dice: &mut Dice) -> Option<Tree> {
    fn leaves(tree: &Tree, path: Vec<usize>, found: &mut Vec<Vec<usize>>) {
        let declared = |at: usize| tree.as_form().map(|form| &form.children[at]);
        found.extend((tree.as_int().is_some() || tree.as_var().is_some()).then(|| path.clone()));
        for (at, child) in tree.children().iter().enumerate() {
            let sorts = ["term", "state", "cells"];
            if declared(at).is_none_or(|it| sorts.contains(&it.sort.0.as_str())) {
                leaves(child, [&path[..], &[at]].concat(), found);
            }
        }
    }
    let mut found = Vec::new();
    leaves(term, vec![], &mut found);
    found.retain(|path| term.at(path).unwrap().as_var().is_none_or(|var| var.sort.0 == "var"));
    let path = (!found.is_empty()).then(|| dice.pick(&found))?;
    Some(term.update(&path, |leaf| match leaf.as_var() {
        Some(var) => Tree::name(var.renamed(Name::new("stranger"))),
        None => Tree::int(leaf.as_int().unwrap() ^ 1024),
    }))
}

#[test]
fn a_planted_slip_is_found_and_costs_one_step() {
    let mut tried = 0;
    for ((checker, _), mut dice) in checkers(false).zip(Dice::seeds(100)) {
        for (_, solution) in questions(&checker, &mut dice, 4) {
            let mut terms = terms(&solution);
            if terms.len() < 2 || matches!(solution.trace.outcome, Outcome::Loop | Outcome::Limit) {
                continue;
            }
            let at = 1 + dice.below(terms.len() - 1);
            let Some(wrong) = slipped(&terms[at], &mut dice) else { continue };
            terms[at] = wrong;
            let text = written(&checker, &terms, "-->");
            let Verdict { mistakes, credit, .. } = marked(&checker, &text, Some(&solution));
            let found: Vec<_> = mistakes.iter().map(|it| (it.line, it.kind)).collect();
            assert_eq!(found, [(at + 1, MistakeKind::NotAStep)], "{text}");
            assert_eq!(credit.needed - credit.earned, 2, "{text}");
            tried += 1;
        }
    }
    assert!(tried > 40, "only {tried} slips were planted");
}

#[test]
fn remarks_cost_nothing_and_hide_no_term() {
    #[rustfmt::skip]
    const REMARKS: [&str; 12] = [
        " (normal form)", "   (value)", " (done)", " [stuck]", " (forme normale)", " (valeur).",
        ", which is a normal form", " because no rule applies", " car c'est une valeur",
        "\nstuck, because 8 is not a function", "\nThis is a value, so we stop.", "\n--> ...",
    ];
    let mut tried = 0;
    let all = checkers(false).chain(checkers(true));
    for ((checker, _), mut dice) in all.zip(Dice::seeds(100)) {
        for (program, solution) in questions(&checker, &mut dice, 4) {
            let (mut terms, remark) = (terms(&solution), dice.pick(&REMARKS));
            // A word of the program is a variable.
            let is_used = |word: &str| word.len() > 1 && words(&program).any(|it| it == word);
            let Some(last) = solution.trace.steps.last().filter(|_| !words(remark).any(is_used))
            else {
                continue;
            };
            // Said of a value, that is a mistake.
            if remark == " [stuck]" && solution.trace.outcome == Outcome::Value {
                continue;
            }
            let cited = dice.pick(&["", "by", "par"]);
            let cited =
                if cited.is_empty() { "".into() } else { format!(" {cited} {}", last.rule) };
            let text =
                |terms: &[Tree]| format!("{}{cited}{remark}", written(&checker, terms, "-->"));
            assert_eq!(complaints(&checker, &text(&terms), &solution), None);
            let Some(wrong) = slipped(&terms.pop().unwrap(), &mut dice) else { continue };
            terms.push(wrong);
            for question in [None, Some(&solution)] {
                let mistakes = marked(&checker, &text(&terms), question).mistakes;
                assert!(mistakes.iter().any(|it| it.line == terms.len()), "{}", text(&terms));
            }
            tried += 1;
        }
    }
    assert!(tried > 40, "only {tried} last terms were changed");
}

#[test]
fn a_line_left_out_is_found() {
    for ((checker, _), mut dice) in checkers(false).zip(Dice::seeds(100)) {
        for (_, solution) in questions(&checker, &mut dice, 3) {
            let mut terms = terms(&solution);
            if terms.len() < 3 || solution.trace.outcome == Outcome::Loop {
                continue;
            }
            let at = 1 + dice.below(terms.len() - 2);
            terms.remove(at);
            let steps = checker.language.rules.successors(&terms[at - 1], &mut 0).unwrap();
            if steps.iter().all(|step| !alpha_equal(&step.term, &terms[at])) {
                let text = written(&checker, &terms, "-->");
                let mistakes = marked(&checker, &text, None).mistakes;
                assert_eq!(
                    mistakes.iter().map(|it| it.line).collect::<Vec<_>>(),
                    [at + 1],
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn the_first_successor_is_the_step_and_a_strategy_allows_no_other() {
    // An exception may leave its frames a few at a time. The others are short cuts, in ml.
    let has_choices = ["propagate", "unfold", "delta-fix", "fix", "const"];
    let mut loose = Vec::new();
    for ((checker, choice), mut dice) in checkers(false).chain(checkers(true)).zip(Dice::seeds(100))
    {
        for (text, solution) in questions(&checker, &mut dice, 3) {
            for pair in terms(&solution).windows(2) {
                let steps = checker.language.rules.successors(&pair[0], &mut 0).unwrap();
                assert!(alpha_equal(&steps[0].term, &pair[1]), "{text}");
                let may_differ =
                    choice.strategy == Some("any") || has_choices.contains(&steps[0].rule.as_str());
                let other = steps.iter().find(|it| !may_differ && !alpha_equal(&it.term, &pair[1]));
                loose.extend(other.map(|it| format!("{} or {}: {text}", steps[0].rule, it.rule)));
            }
        }
    }
    assert!(loose.is_empty(), "{}", loose.join("\n"));
}

#[test]
fn damaged_traces_get_a_verdict() {
    let all = checkers(false).filter(|(_, choice)| !choice.eta).chain(checkers(true));
    for ((checker, choice), mut dice) in all.zip(Dice::seeds(100)) {
        for (text, solution) in questions(&checker, &mut dice, 1) {
            let printed = printed(&checker, choice, &text, &mut dice);
            for _ in 0..4 {
                marked(&checker, &damaged(&printed, &mut dice), Some(&solution));
            }
        }
    }
}

#[test]
fn our_elsa_proofs_hold_and_damaged_ones_get_a_verdict() {
    let of_lambda = checkers(false).take_while(|(it, _)| it.language.calculus.name == "lambda");
    let in_elsa = of_lambda.filter(|(_, it)| it.strategy != Some("parallel"));
    for ((checker, _), mut dice) in in_elsa.zip(Dice::seeds(100)) {
        for (text, _) in questions(&checker, &mut dice, 2) {
            let job = checker.language.clone().read(Source::new("program", &text)).unwrap();
            let (proof, _) = elsa::proof(&job, short()).unwrap();
            let (_, verdict) = elsa::judge(&Source::new("ours.lc", &proof)).unwrap();
            assert!(verdict.mistakes.is_empty(), "{proof}\n{:?}", verdict.mistakes);
            // A damaged `=*>` may search for long, which the limits' tests cover.
            let broken = damaged(&proof.replace("=*>", "=b>"), &mut dice);
            survives(&broken, elsa::judge(&Source::new("damaged.lc", &broken)));
        }
    }
}
