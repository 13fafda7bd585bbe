//! `hence grammar`, against the definitions and against Menhir.

use std::fs;
use std::path::Path;
use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::{hence, hence_in, json, result};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn analysis(path: &str) -> Value {
    let ran = hence_in(root(), &["grammar", path, "-f", "json"]);
    assert_eq!(ran.code, 0, "{}", ran.err);
    serde_json::from_str(&ran.out).unwrap()
}

fn conflicts(analysis: &Value) -> &[Value] {
    analysis["conflicts"].as_array().unwrap()
}

fn leaves(tree: &Value) -> Vec<&str> {
    match tree.as_str() {
        Some(token) => vec![token],
        None => tree["children"].as_array().unwrap().iter().flat_map(leaves).collect(),
    }
}

#[test]
fn the_exam_grammar_has_its_sets_and_three_conflicts_in_one_state() {
    let found = analysis("exercises/grammars/atoms.mly");
    assert_eq!(found["nullable"], json!([]));
    assert_eq!(found["first"]["atom"], json!(["CONST", "IDENT", "REC"]));
    assert_eq!(
        found["follow"]["atom"],
        json!(["CONST", "ELSE", "EOF", "IDENT", "IN", "REC", "THEN"])
    );
    let tokens: Vec<&Value> = conflicts(&found).iter().map(|it| &it["token"]).collect();
    assert_eq!(tokens, ["CONST", "IDENT", "REC"]);
    assert!(conflicts(&found).iter().all(|it| it["state"] == found["conflicts"][0]["state"]));
    let input = "REC IDENT IDENT EQUAL IDENT IDENT EOF".split(' ').collect::<Vec<_>>();
    assert_eq!(found["conflicts"][1]["example"]["input"], json!(input));
    assert_eq!(analysis("exercises/grammars/atoms-settled.mly")["result"], "no conflicts");
}

#[test]
fn a_round_reads_only_the_round_before() {
    let out =
        hence("grammar --only sets", "%token X %start s %% c: {} b: c {} s: b c {} | X {}").out;
    let rows: Vec<Vec<&str>> = out.lines().map(|line| line.split_whitespace().collect()).collect();
    let at = rows.iter().position(|row| row.first() == Some(&"0")).unwrap();
    let (no, yes) = ("false", "true");
    let expected =
        [["1", yes, no, no], ["2", yes, yes, no], ["3", yes, yes, yes], ["4", yes, yes, yes]];
    assert_eq!(rows[at + 1..at + 5], expected);
}

#[test]
fn states_are_merged_only_where_that_adds_no_conflict() {
    assert_eq!(analysis("tests/grammars/not-lalr.mly")["result"], "no conflicts");
}

#[test]
fn a_grammar_that_needs_two_tokens_of_lookahead_gets_no_example() {
    let found = json("grammar", "%token A B C %start s %% s: x A B {} | y A C {} x: {} y: {}");
    assert_eq!(found["result"], "1 reduce/reduce conflict");
    assert_eq!(found["conflicts"][0]["example"], Value::Null);
}

#[test]
fn a_yacc_file_has_literals_inner_actions_and_an_empty_first_production() {
    let found = analysis("tests/grammars/calculator.y");
    assert_eq!(found["nullable"], json!(["action@1", "input"]));
    assert_eq!(found["first"]["exp"], json!(["'('", "'-'", "NUM"]));
    // '^' has no precedence: it meets each of five productions, and its own meets three more tokens.
    assert_eq!(found["result"], "8 shift/reduce conflicts");
}

#[test]
fn each_associativity_settles_a_conflict_but_bare_precedence_does_not() {
    for (declaration, expected) in [
        ("%left", "no conflicts"),
        ("%right", "no conflicts"),
        ("%nonassoc", "no conflicts"),
        ("%precedence", "1 shift/reduce conflict"),
    ] {
        assert_eq!(
            result("grammar", &format!("%token N {declaration} P %% e: e P e | N ;")),
            expected
        );
    }
}

#[test]
fn a_mistake_is_located_and_an_endless_expansion_is_stopped() {
    for (rules, code, message) in [
        ("s: A b {}", 2, "`b` is neither a token nor a nonterminal"),
        ("s: A { (", 2, "this action is never closed"),
        ("s: A {} A {}", 2, "expected `|` or a new rule after the action"),
        ("s: list(A, A) {}", 2, "`list` takes 1 argument"),
        ("s: A %prec high {}", 2, "`high` has no precedence"),
        ("s: A %dprec 1 {}", 2, "`%dprec` is not supported"),
        ("s: i {} %inline i: A i {}", 2, "`i` uses itself"),
        ("s: f(A) {} f(X): f(pair(X, X)) {}", 3, "the grammar is too large"),
    ] {
        let ran = hence("grammar", &format!("%token A %start s %% {rules}"));
        assert!(
            ran.err.contains(message) && ran.err.contains("<expression>:1:"),
            "{rules}: {}",
            ran.err
        );
        assert_eq!(ran.code, code, "{rules}");
    }
}

/// Up to four nonterminals over five tokens, with precedences, an inline rule and the library.
fn random_grammar(seed: u64) -> String {
    let mut dice = ChaCha8Rng::seed_from_u64(seed);
    let mut below = |bound: usize| dice.random_range(0..bound);
    let (tokens, names) = (["A", "B", "C", "D", "E"], &["p", "q", "r", "s"][..2 + below(3)]);
    let mut text = "%token A B C D E EOF\n".to_string();
    let ranked = &tokens[..below(5)];
    for token in ranked {
        text += &format!("{} {token}\n", ["%left", "%right", "%nonassoc"][below(3)]);
    }
    text += &format!("%start <unit> main\n%%\nmain: p {} {{}}\n", ["EOF", "EOF", ""][below(3)]);
    for name in names {
        text += &format!("{name}: {} {{}}\n", tokens[below(5)]);
        for _ in 0..1 + below(3) {
            text += "  |";
            for _ in 0..below(5) {
                text += &match below(14) {
                    0..=5 => format!(" {}", tokens[below(5)]),
                    6..=10 => format!(" {}", names[below(names.len())]),
                    11 => " either".into(),
                    12 => format!(" {}{}", tokens[below(5)], ["?", "*", "+"][below(3)]),
                    _ => format!(
                        " separated_list({}, {})",
                        tokens[below(5)],
                        names[below(names.len())]
                    ),
                };
            }
            if !ranked.is_empty() && below(6) == 0 {
                text += &format!(" %prec {}", ranked[below(ranked.len())]);
            }
            text += " {}\n";
        }
    }
    text + "%inline either: A {} | B C {}\n"
}

#[test]
fn the_two_trees_of_an_example_differ_and_spell_the_same_part_of_its_input() {
    let (mut all, mut explained) = (0, 0);
    for seed in 0..6 {
        let found = json("grammar --only conflicts", &random_grammar(seed));
        all += conflicts(&found).len().min(50);
        for example in conflicts(&found).iter().map(|it| &it["example"]).filter(|it| !it.is_null())
        {
            let (one, other) = (&example["trees"][0], &example["trees"][1]);
            assert_eq!(
                (&one["symbol"], leaves(one)),
                (&other["symbol"], leaves(other)),
                "seed {seed}"
            );
            let input: Vec<&str> =
                example["input"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
            assert!(input.join(" ").contains(&leaves(one).join(" ")), "seed {seed}");
            // Only a production that is written twice gives two trees that print alike.
            explained += usize::from(one != other);
        }
    }
    assert!(explained * 2 > all && all > 20, "{explained} of {all}");
}

/// The number in Menhir's sentence that ends so.
fn counted(log: &str, ending: &str) -> u64 {
    let is_it = |line: &&str| line.replace("conflict was", "conflicts were").contains(ending);
    let Some(line) = log.lines().find(is_it) else { return 0 };
    line.split(' ').find_map(|word| word.parse().ok()).unwrap_or(1)
}

/// Whether Menhir accepts the grammar. If it does, it must agree with us.
fn agrees_with_menhir(folder: &Path, text: &str) -> bool {
    fs::write(folder.join("g.mly"), text).unwrap();
    let options = ["--log-grammar", "2", "--log-automaton", "1", "--table", "g.mly"];
    let menhir = Command::new("menhir").args(options).current_dir(folder).output().unwrap();
    let log = String::from_utf8_lossy(&menhir.stderr);
    if !log.contains("Built an LR(1) automaton") {
        return false;
    }
    let run = |options: &[&str]| hence_in(folder, &[&["grammar", "g.mly"], options].concat()).out;
    let summary = run(&["-q"]).replace(',', "").replace(" and ", "\n");
    for kind in ["shift/reduce", "reduce/reduce"] {
        let theirs = counted(&log, &format!("{kind} conflicts were arbitrarily"));
        assert_eq!(counted(&summary, kind), theirs, "{kind}\n{text}");
    }
    // The other counts come with the search for examples, which is slow if the conflicts are many.
    let is_quick = counted(&log, "conflicts were arbitrarily") < 4;
    let options: &[&str] =
        if is_quick { &["-f", "json"] } else { &["-f", "json", "--only", "sets"] };
    let found: Value = serde_json::from_str(&run(options)).unwrap();
    if is_quick {
        assert_eq!(found["states"], counted(&log, "Built an LR(1) automaton"), "{text}");
        assert_eq!(found["settled"], counted(&log, "conflicts were silently solved"), "{text}");
        assert_eq!(found["end_of_stream"], counted(&log, "end-of-stream conflicts were"), "{text}");
    }
    let mut compared = 0;
    for (left, values) in log.lines().filter_map(|line| line.split_once(") =")) {
        let (set, name) = left.split_once('(').unwrap();
        let name = name.replace("__anonymous_0", "anonymous@1");
        let mut values: Vec<&str> = values.split_whitespace().collect();
        values.sort_unstable();
        match set {
            "first" | "follow" => assert_eq!(found[set][&name], json!(values), "{left})\n{text}"),
            "nullable" => {
                let is_listed = found[set].as_array().unwrap().contains(&json!(name));
                assert_eq!([is_listed.to_string()], values[..], "{left})\n{text}");
                compared += 1;
            }
            _ => {}
        }
    }
    assert_eq!(compared, found["first"].as_object().unwrap().len(), "{text}");
    true
}

#[test]
#[ignore = "needs Menhir"]
fn sets_states_and_conflicts_are_those_of_menhir() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        ["tests/grammars", "exercises/grammars"].map(|it| fs::read_dir(root().join(it)).unwrap());
    for path in files.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "mly") {
            assert!(
                agrees_with_menhir(folder.path(), &fs::read_to_string(&path).unwrap()),
                "{path:?}"
            );
        }
    }
    // Menhir refuses a grammar with a cycle or with hidden left recursion.
    let accepted =
        (0..300).filter(|&seed| agrees_with_menhir(folder.path(), &random_grammar(seed)));
    assert!(accepted.count() > 100);
}
