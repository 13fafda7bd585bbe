//! The rule language, through the small calculi of `tests/rules`, which no Rust code knows.

use crate::base::{ErrorKind, Result, Source};
use crate::rules::{Outcome, Program, Rules, TraceOptions, Typing};
use crate::syntax::{Capture, Printer, Spelling, Tree};

const NATURALS: &str = include_str!("../../rules/naturals.rules");
const TUPLES: &str = include_str!("../../rules/tuples.rules");
const CELLS: &str = include_str!("../../rules/cells.rules");
const ALARMS: &str = include_str!("../../rules/alarms.rules");

fn load(file: &str) -> Result<Rules> {
    Rules::load("test", &[Source::new("test.rules", file)], Capture::Avoid)
}

struct Toy(Rules);

impl Toy {
    fn new(file: &str) -> Toy {
        Toy(load(file).unwrap_or_else(|error| {
            let place = error.labels.first().map(|label| &file[label.span.range().start..]);
            panic!("{} at {:?}", error.message, place.and_then(|rest| rest.lines().next()))
        }))
    }

    fn read(&self, text: &str) -> Program {
        self.0.read(&Source::new("test", text)).unwrap()
    }

    fn show(&self, tree: &Tree) -> String {
        Printer::new(&self.0.grammar, Spelling::ASCII).text(tree)
    }

    fn type_of(&self, text: &str) -> Option<String> {
        match self.0.infer(&self.read(text)).unwrap() {
            Typing::Derived(derivation) => Some(self.show(derivation.result())),
            Typing::IllTyped(_) => None,
        }
    }

    /// Each step as `rule: term`, and how the sequence ends.
    fn steps(&self, text: &str) -> (Vec<String>, Outcome) {
        let trace = self.0.trace(&self.read(text).term, TraceOptions::default()).unwrap();
        let lines = trace.steps.iter().map(|it| format!("{}: {}", it.rule, self.show(&it.term)));
        (lines.collect(), trace.outcome)
    }
}

#[test]
fn new_forms_are_parsed_typed_and_reduced_in_context() {
    let toy = Toy::new(NATURALS);
    let program = "succ (if iszero (succ zero) then zero else succ zero)";
    assert_eq!(toy.type_of(program).unwrap(), "nat");
    let (steps, outcome) = toy.steps(program);
    let expected =
        ["iszero-succ: succ (if false then zero else succ zero)", "if-false: succ (succ zero)"];
    assert_eq!((steps, outcome), (expected.map(String::from).to_vec(), Outcome::Value));
    assert_eq!(toy.type_of("succ (iszero zero)"), None);
    assert_eq!(toy.steps("succ (iszero zero)").1, Outcome::Stuck);
}

#[test]
fn a_rule_takes_any_number_of_premises() {
    let toy = Toy::new(TUPLES);
    assert_eq!(toy.type_of("{}").unwrap(), "{}");
    assert_eq!(toy.type_of("{1, {2, {}}, 3}").unwrap(), "{int, {int, {}}, int}");
    assert_eq!(toy.type_of("{1, x}"), None);
    let translated = toy.0.translate(&toy.read("{1, {}, {2, 3}}")).unwrap();
    assert_eq!(toy.show(translated.result()), "{1 + 1, {}, {2 + 2, 3 + 3}}");
    assert_eq!(translated.premises.len(), 3);
}

#[test]
fn a_premise_may_take_a_list_apart() {
    let toy = Toy::new(TUPLES);
    assert_eq!(toy.type_of("last {1, {2}}").unwrap(), "{int}");
    assert_eq!(toy.type_of("last {}"), None);
}

#[test]
fn a_context_moves_along_a_list() {
    let toy = Toy::new(TUPLES);
    let (steps, outcome) = toy.steps("last {1 + 1, {2 + 2}, 3 + 3}");
    let expected = [
        "add: last {2, {2 + 2}, 3 + 3}",
        "add: last {2, {4}, 3 + 3}",
        "add: last {2, {4}, 6}",
        "last: 6",
    ];
    assert_eq!((steps, outcome), (expected.map(String::from).to_vec(), Outcome::Value));
    assert_eq!(toy.steps("last {}").1, Outcome::Stuck);
}

#[test]
fn a_store_is_allocated_read_and_updated() {
    let (steps, outcome) = Toy::new(CELLS).steps("let r = ref 1 in (r := !(ref 5)) + !r");
    let expected = [
        "ref: let r = @1 in (r := !(ref 5)) + !r / {@1 |-> 1}",
        "let: (@1 := !(ref 5)) + !@1 / {@1 |-> 1}",
        "ref: (@1 := !@2) + !@1 / {@1 |-> 1, @2 |-> 5}",
        "deref: (@1 := 5) + !@1 / {@1 |-> 1, @2 |-> 5}",
        "assign: 5 + !@1 / {@1 |-> 5, @2 |-> 5}",
        "deref: 5 + 5 / {@1 |-> 5, @2 |-> 5}",
        "add: 10 / {@1 |-> 5, @2 |-> 5}",
    ];
    assert_eq!((steps, outcome), (expected.map(String::from).to_vec(), Outcome::Value));
}

#[test]
fn a_rule_may_drop_its_context_and_a_dangling_location_is_stuck() {
    let toy = Toy::new(CELLS);
    assert_eq!(toy.steps("1 + !(abort 2)").0, ["abort: 2 / {}"]);
    assert_eq!(toy.steps("!@7"), (vec![], Outcome::Stuck));
    assert_eq!(toy.steps("@7 := 1"), (vec![], Outcome::Stuck));
}

#[test]
fn inferred_sets_are_the_least() {
    let toy = Toy::new(ALARMS);
    for (program, set) in [
        ("ring B & ring A & ring B", "{A, B}"),
        ("mute A in ring A", "{}"),
        ("mute A in ring A & ring B", "{B}"),
        ("ring A & (mute A in mute B in ring A & ring B & ring C)", "{A, C}"),
    ] {
        assert_eq!(toy.type_of(program).unwrap(), set, "{program}");
    }
}

#[test]
fn a_mistake_in_a_rule_file_is_located() {
    for (correct, mistaken, culprit) in [
        ("use typing, booleans", "use typing, boolean", "boolean"),
        ("succ(e: term)", "succ(e: trem)", "trem"),
        ("form zero: term", "form true: term", "true"),
        ("Γ ⊢ succ e : nat", "Γ ⊢ succ t : nat", "t"),
        ("given Γ, e for type", "given Γ, t for type", "t"),
        ("given Γ, e for type", "given Γ, e for typing", "typing"),
        ("outcome value", "outcome done", "done"),
        ("judgement e ⇝ e' given e\n", "", "e ⇝ e'"),
    ] {
        let file = NATURALS.replacen(correct, mistaken, 1);
        let error = load(&file).err().unwrap_or_else(|| panic!("`{mistaken}` is accepted"));
        assert_eq!(error.kind, ErrorKind::Unusable, "{}", error.message);
        assert_eq!(&file[error.labels[0].span.range()], culprit, "{}", error.message);
    }
}

/// Whatever is left out of a rule file, it is refused or it runs: it never panics or hangs.
#[test]
fn a_rule_file_without_one_of_its_lines_fails_cleanly() {
    for (file, program) in
        [(NATURALS, "succ (if iszero zero then zero else zero)"), (CELLS, "!(ref 1) + 1")]
    {
        let lines: Vec<&str> = file.lines().collect();
        let mut refused = 0;
        for at in (0..lines.len()).filter(|&at| !lines[at].is_empty()) {
            let run = || {
                let rules = load(&[&lines[..at], &lines[at + 1..]].concat().join("\n"))?;
                let program = rules.read(&Source::new("test", program))?;
                rules.trace(&program.term, TraceOptions::default()).map(drop)
            };
            if let Err(error) = run() {
                assert_ne!(
                    error.kind,
                    ErrorKind::Internal,
                    "without `{}`: {}",
                    lines[at],
                    error.message
                );
                refused += 1;
            }
        }
        assert!(refused > 10);
    }
}
