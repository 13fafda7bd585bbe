//! Generated terms, measured again by the commands' own code.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::base::Source;
use crate::course::generate::Generator;
use crate::course::sheet::{Problem, Sheet};
use crate::rules::sample::Dice;
use crate::rules::{Program, Rules, Typing};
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
