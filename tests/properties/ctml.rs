//! The theorems of ctml, on generated programs. Those about its machine are with the machines.

pub mod programs;

use programs::{DECLARATIONS, Generator, Type};

use super::core::support::{Dice, Loaded};
use crate::calculi::{Selection, Translated};
use crate::rules::{Outcome, Program, Trace, Typing};
use crate::syntax::{Tree, alpha_equal, sorts};

fn programs(count: u64) -> impl Iterator<Item = (String, Type)> {
    Dice::seeds(count).map(|dice| {
        let mut generator = Generator::new(dice, true);
        let ty = generator.ty(1);
        (format!("{DECLARATIONS}{}", generator.term(&ty, 4)), ty)
    })
}

/// Programs of type bool that the λμ-calculus can express.
fn pure_programs(count: u64) -> impl Iterator<Item = String> {
    let term = |dice| Generator::new(dice, false).term(&Type::Bool, 4);
    Dice::seeds(count).map(move |dice| format!("{DECLARATIONS}{}", term(dice)))
}

fn runnable(language: &Loaded, program: &Program) -> Tree {
    language.calculus.runnable.unwrap()(&language.rules, &program.term).unwrap()
}

fn run(language: &Loaded, program: &Program) -> Trace {
    language.trace(&runnable(language, program), 500)
}

fn has_type(language: &Loaded, program: &Program, term: &Tree, ty: &Type) -> bool {
    let parts = [term.unmarked(), language.parse(&ty.text(), *sorts::TYPE).unwrap()];
    let term = Tree::form(language.rules.grammar.form("typed").unwrap(), parts);
    matches!(language.try_infer(&Program { term, ..program.clone() }), Ok(Typing::Derived(_)))
}

/// The same rules, tried from last to first.
fn reversed(language: &Loaded) -> Loaded {
    let mut reversed = Loaded::new(language.calculus, language.selection);
    reversed.rules.judgements.iter_mut().for_each(|judgement| judgement.rules.reverse());
    reversed
}

fn same_steps(left: &Trace, right: &Trace) -> bool {
    let mut pairs = left.steps.iter().zip(&right.steps);
    left.steps.len() == right.steps.len()
        && pairs.all(|(a, b)| a.rule == b.rule && alpha_equal(&a.term, &b.term))
}

fn translation(language: &Loaded, text: &str) -> String {
    let (translate, name) = (language.calculus.translate.unwrap(), language.selection.translation);
    match translate(&language.rules, &language.read(text), name.unwrap().name) {
        Ok(translation) => match translation.output {
            Translated::Term(term) => language.show(&term),
            Translated::Code(code) => code,
        },
        Err(error) => panic!("{text}\n{}", error.message),
    }
}

#[test]
fn reduction_does_not_depend_on_the_order_of_the_rules() {
    let language = Loaded::stepping("ctml", "cbn");
    let backwards = reversed(&language);
    for (text, _) in programs(50) {
        let traces = [&language, &backwards].map(|it| run(it, &it.read(&text)));
        assert!(same_steps(&traces[0], &traces[1]), "{text}");
    }
}

#[test]
fn nor_does_it_in_lambdamu() {
    let embedding = Loaded::translating("ctml", "lambdamu");
    let terms: Vec<String> = pure_programs(12).map(|text| translation(&embedding, &text)).collect();
    for strategy in ["normal", "cbn"] {
        let language = Loaded::stepping("lambdamu", strategy);
        let backwards = reversed(&language);
        for text in &terms {
            let traces = [&language, &backwards].map(|it| it.trace(&it.read(text).term, 15));
            assert!(same_steps(&traces[0], &traces[1]), "{strategy}: {text}");
        }
    }
}

#[test]
fn every_step_keeps_the_type() {
    let (language, mut rules) = (Loaded::stepping("ctml", "cbn"), vec![]);
    for (text, ty) in programs(40) {
        let program = language.read(&text);
        let trace = run(&language, &program);
        for term in
            [&program.term, &trace.start].into_iter().chain(trace.steps.iter().map(|it| &it.term))
        {
            assert!(has_type(&language, &program, term, &ty), "{text}\n{}", language.show(term));
        }
        rules.extend(trace.steps.iter().map(|step| step.rule));
    }
    for rule in ["catch", "throw", "beta-app", "beta-let-rec", "delta-tup", "delta-sum"] {
        assert!(rules.iter().any(|used| *used == rule), "no program uses {rule}");
    }
}

#[test]
fn a_program_ends_in_a_value_of_the_shape_of_its_type() {
    let language = Loaded::stepping("ctml", "cbn");
    for (text, ty) in programs(120) {
        let trace = run(&language, &language.read(&text));
        assert_eq!(trace.outcome, Outcome::Value, "{text}");
        let value = trace.result.unwrap();
        let form = value.parts().map_or("", |(form, _)| form);
        let fits = match ty {
            Type::Bool => ["true", "false"].contains(&form),
            Type::Unit => form == "unit",
            Type::Int => value.as_int().is_some(),
            Type::Declared => language.show(&value).starts_with(['A', 'B', 'D']),
            Type::Pair(..) => form == "tuple",
            Type::Arrow(..) => form == "fun",
        };
        assert!(fits, "{text}\n{}", language.show(&value));
    }
}

/// The equations of `core` and the pass that runs before `step` are written apart.
#[test]
fn the_core_reads_back_as_the_term_that_runs() {
    let (language, core) = (Loaded::stepping("ctml", "cbn"), Loaded::translating("ctml", "core"));
    for (text, ty) in programs(50) {
        let read_back = language.read(&format!("{DECLARATIONS}{}", translation(&core, &text)));
        let runnable = runnable(&language, &language.read(&text));
        assert!(alpha_equal(&read_back.term, &runnable), "{text}");
        assert!(has_type(&language, &read_back, &read_back.term, &ty), "{text}");
    }
}

/// Runs each program and its translation, whose result must be the translation of the program's.
fn agrees(to: &str, target: &Loaded, count: u64, start: fn(String) -> String) {
    let (source, translating) = (Loaded::stepping("ctml", "cbn"), Loaded::translating("ctml", to));
    let end = |text: &str| {
        let term = target.read(&start(translation(&translating, text))).term;
        let trace = target.trace(&term, 2000);
        assert_eq!(trace.outcome, Outcome::Normal, "{text}");
        trace.last
    };
    for text in pure_programs(count) {
        let value = source.show(&run(&source, &source.read(&text)).result.unwrap());
        assert!(alpha_equal(&end(&text), &end(&value)), "{text}");
    }
}

#[test]
fn the_embedding_gives_the_same_constant() {
    let calculus = Loaded::stepping("lambdamu", "cbn").calculus;
    // Rule theta removes the μ that remain at the head.
    let strategy = calculus.eta_strategies.iter().find(|it| it.name == "cbn");
    let target = Loaded::new(calculus, Selection { strategy, ..Selection::default() });
    agrees("lambdamu", &target, 30, |term| term);
}

#[test]
fn cps_gives_the_same_constant() {
    agrees("cps-cbn", &Loaded::stepping("lambda", "cbn"), 12, |term| format!("({term}) (λx. x)"));
}
