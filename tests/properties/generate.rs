//! Generated terms, measured again by the commands' own code.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::base::Source;
use crate::course::generate::Generator;
use crate::course::sheet::{Problem, Sheet};
use crate::rules::relevance::{Material, Relevance};
use crate::rules::sample::Dice;
use crate::rules::{Derivation, Program, Role, Rules, TraceOptions, Typing};
use crate::syntax::{Tree, free_variables};

/// Two instances of a question with these keys. A language that ends in `.rules` is in `exercises/own`.
fn problems(language: &str, kind: &str, keys: &str) -> Vec<Problem> {
    let key = if language.ends_with(".rules") { "rules" } else { "lang" };
    let text = format!("[[question]]\nid = 'q'\nkind = '{kind}'\n{key} = '{language}'\n{keys}");
    let mut files = |name: &str| {
        let path = format!("{}/exercises/own/{name}", env!("CARGO_MANIFEST_DIR"));
        Ok(Source::new(name, &std::fs::read_to_string(path).unwrap()))
    };
    let sheet = Sheet::read(&Source::new("sheet", &text), &mut files).unwrap();
    let question = &sheet.questions[0];
    let generator = Generator::new(&sheet, question, question.generate.as_ref().unwrap());
    let generator = generator.unwrap_or_else(|error| panic!("{text}\n{:?}", error.notes));
    let problem = |id| {
        let (instance, _) = generator.draw(&sheet, &mut Dice::keyed(&[id]), false).unwrap();
        sheet.problem(question, &instance).unwrap()
    };
    ["ada", "alan"].map(problem).into()
}

#[test]
fn derivations_have_the_size_and_the_rules_that_were_asked() {
    for (language, kind, used, avoided) in [
        ("stlc", "derivation", "If", "Let"),
        ("systemf", "derivation", "TApp", "Op"),
        ("exn", "derivation", "Raise", "Op"),
        ("ml", "derivation", "Deref", "If"),
        ("ctml", "derivation", "Throw", "Let"),
        ("eff", "derivation", "Do", "Rec"),
        ("exn", "big-step", "try-raise", "app"),
        ("sums.rules", "derivation", "Inl", "If"),
        ("while.rules", "big-step", "Op", "Not"),
    ] {
        let keys = format!(
            "generate = {{ size = [7, 10], must-use = ['{used}'], avoid = ['{avoided}'] }}"
        );
        for problem in problems(language, kind, &keys) {
            let rules: Vec<&str> =
                problem.derivation().unwrap().nodes().map(|it| it.rule.as_str()).collect();
            assert!((7..=10).contains(&rules.len()), "{language}: {rules:?}");
            assert!(rules.contains(&used) && !rules.contains(&avoided), "{language}: {rules:?}");
        }
    }
}

/// The problem's derivation, or those of its steps.
fn derivations(problem: &Problem) -> Vec<Derivation> {
    if let Some(derivation) = problem.derivation() {
        return vec![derivation.clone()];
    }
    let options = TraceOptions { keeps_derivations: true, ..TraceOptions::default() };
    let program = problem.job.runnable().unwrap();
    let steps = problem.job.language.rules.trace(&program.term, options).unwrap().steps;
    steps.into_iter().map(|it| it.derivation.unwrap()).collect()
}

fn assert_reached(language: &str, kind: &str, rules: &str) {
    for rule in rules.split(' ') {
        for problem in problems(language, kind, &format!("generate = {{ must-use = ['{rule}'] }}"))
        {
            let is_used =
                derivations(&problem).iter().flat_map(Derivation::nodes).any(|it| it.rule == rule);
            assert!(is_used, "{rule} in {}", problem.job.source.text());
        }
    }
}

#[test]
fn a_loop_can_be_asked_to_run() {
    assert_reached("while.rules", "big-step", "WhileTrue");
}

#[test]
fn rare_typing_rules_can_be_asked_for() {
    assert_reached("ml", "derivation", "Pat-Or");
    assert_reached("ctml", "derivation", "Case");
}

#[test]
fn rare_steps_can_be_asked_for() {
    assert_reached("ml", "trace", "try-guard");
    assert_reached("eff", "trace", "let-do");
}

#[test]
fn a_term_has_what_sets_its_language_apart() {
    for (language, signs) in [
        ("systemf", &["/\\", "["][..]),
        ("exn", &["raise"]),
        ("lambdamu", &["mu "]),
        ("eff", &["do "]),
        ("sums.rules", &["case "]),
    ] {
        for problem in problems(language, "derivation", "generate = {}") {
            let text = problem.job.source.text();
            assert!(signs.iter().any(|it| text.contains(it)), "{text}");
        }
    }
}

#[test]
fn every_rule_of_a_solution_is_relevant_to_it() {
    let steps = ["lambda", "ml", "control", "ctml", "eff"].map(|it| (it, "trace"));
    let others =
        [("ml", "machine"), ("ml", "big-step"), ("ml", "derivation"), ("eff", "derivation")];
    for (language, kind) in steps.into_iter().chain(others) {
        for problem in problems(language, kind, "generate = {}") {
            let (rules, all) = (&problem.job.language.rules, derivations(&problem));
            let mut material = Material::default();
            if kind == "derivation" {
                material.add_goal(rules, Role::Type);
                material.add_term(&problem.job.program.term);
            } else {
                all.iter().for_each(|it| material.add_derivation(it));
            }
            let relevant = Relevance::new(rules, &material).rules();
            for node in all.iter().flat_map(Derivation::nodes) {
                let text = problem.job.source.text();
                assert!(relevant.iter().any(|it| it.name == node.rule), "{} in {text}", node.rule);
            }
        }
    }
}

#[test]
fn traces_have_the_steps_that_were_asked_and_an_end() {
    let languages =
        ["lambda", "stlc", "systemf", "exn", "ml", "control", "lambdamu", "ctml", "eff"];
    for language in languages {
        for (kind, least, most) in [("trace", 3, 4), ("machine", 7, 12)] {
            for problem in
                problems(language, kind, &format!("generate = {{ steps = [{least}, {most}] }}"))
            {
                let trace = problem.trace().unwrap();
                assert!((least..=most).contains(&trace.steps.len()), "{language} {kind}");
                assert!(trace.result.is_some(), "{}", problem.job.source.text());
            }
        }
    }
}

#[test]
fn an_untypable_term_is_closed() {
    for language in ["stlc", "systemf", "exn", "ml", "lambdamu", "ctml", "eff", "arith.rules"] {
        for problem in problems(language, "type", "generate = { typable = false, size = [5, 9] }") {
            assert_eq!(problem.solution_text().unwrap().trim(), "untypable");
            let free = free_variables(&problem.job.program.term);
            let is_variable = |it: &Tree| it.as_var().is_some_and(|it| it.sort.0 == "var");
            assert!(
                language == "ml" || !free.iter().any(is_variable),
                "{}",
                problem.job.source.text()
            );
        }
    }
}

#[test]
fn a_capture_is_there_only_if_it_is_asked_for() {
    for (traps, expected) in [("'capture'", true), ("", false)] {
        for problem in problems(
            "lambda",
            "trace",
            &format!("generate = {{ steps = [2, 4], traps = [{traps}] }}"),
        ) {
            let renames = problem.trace().unwrap().steps.iter().any(|it| !it.renamings.is_empty());
            assert_eq!(renames, expected, "{}", problem.job.source.text());
        }
    }
}

/// Each `let x = a in b` as `(fun x -> b) a`.
fn with_redexes(term: &Tree, rules: &Rules) -> Tree {
    let term = term.map_children(|_, child| with_redexes(child, rules));
    let Some(("let-in", [name, definition, body])) = term.parts() else { return term };
    let form = |name| rules.grammar.form(name).unwrap();
    let function = Tree::form(form("fun"), [name.clone(), body.clone()]);
    Tree::form(form("app"), [function, definition.clone()])
}

#[test]
fn a_polymorphic_let_has_no_type_as_a_redex() {
    for problem in
        problems("ml", "type", "generate = { size = [9, 11], traps = ['polymorphic-let'] }")
    {
        let rules = &problem.job.language.rules;
        let monomorphic = Program::closed(with_redexes(&problem.job.program.term, rules));
        assert!(problem.derivation().is_some());
        assert!(matches!(rules.infer(&monomorphic), Ok(Typing::IllTyped(_))));
    }
}

#[test]
fn a_generated_type_has_a_proof() {
    for language in ["stlc", "lambdamu"] {
        for problem in problems(language, "term", "generate = {}") {
            let answer = crate::course::check::Answer::new(&problem.solution_text().unwrap(), 1);
            assert!(problem.mark(&answer).mistakes.is_empty());
            assert!(!problem.question.instance.ty.unwrap().text.contains("int"));
        }
    }
}

/// With no word the key is zero, for which ChaCha8's first block is published.
#[test]
fn dice_follow_chacha_and_keep_words_apart() {
    assert_eq!(Dice::keyed(&[]).below(256), 0xd6);
    let mut key = [0; 32];
    key[..2].copy_from_slice(b"7\xff");
    ChaCha8Rng::from_seed(key).fill_bytes(&mut key);
    assert_eq!(Dice::keyed(&["7"]).below(256) as u64, ChaCha8Rng::from_seed(key).next_u64() >> 56);
    assert_ne!(Dice::keyed(&["ab", "c"]).below(1 << 30), Dice::keyed(&["a", "bc"]).below(1 << 30));
}

#[test]
fn a_term_for_a_translation_to_the_core_has_sugar() {
    for language in ["eff", "ctml"] {
        for problem in problems(language, "translation", "to = 'core'\ngenerate = {}") {
            assert_ne!(problem.solution_text().unwrap().trim(), problem.job.source.text());
        }
    }
}

#[test]
fn a_generated_proof_uses_all_that_it_assumes_and_has_no_detour() {
    for language in ["stlc", "ml", "systemf", "lambdamu"] {
        for problem in problems(language, "term", "generate = {}") {
            let text = problem.solution_text().unwrap();
            let proof = problem.job.language.rules.read(&Source::new("", &text)).unwrap().term;
            let is_redex = |it: &Tree| {
                it.is("app") && ["abs", "fun"].iter().any(|form| it.children()[0].is(form))
            };
            assert!(!proof.nodes().any(is_redex), "{text}");
            let mut body = &proof;
            while let Some(("abs" | "fun" | "type-abs", [bound, .., rest])) = body.parts() {
                assert!(
                    body.is("type-abs") || rest.mentions(bound.as_var().unwrap().name),
                    "{text}"
                );
                body = rest;
            }
        }
    }
}
