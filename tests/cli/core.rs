//! What every language shares: spellings, results, errors, limits, input and output.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::support::{Ran, hence, hence_in, json, result, transcript};

#[track_caller]
fn all_give(command: &str, programs: &[&str], expected: &str) {
    for program in programs {
        assert_eq!(result(command, program), expected, "{program}");
    }
}

#[track_caller]
fn each_gives(command: &str, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(program, expected)| all_give(command, &[program], expected));
}

/// Runs `hence COMMAND NAME` beside a file of that name.
fn on_file(command: &str, name: &str, bytes: impl AsRef<[u8]>) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    hence_in(folder.path(), &command.split(' ').chain([name]).collect::<Vec<_>>())
}

fn piped(arguments: &[&str]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn transcripts(cases: &[(&str, &str)]) -> String {
    let each: Vec<String> = cases.iter().map(|(command, text)| transcript(command, text)).collect();
    each.join("\n")
}

#[test]
fn every_spelling_of_an_abstraction() {
    let spellings = [
        r"\x. \y. x",
        "λx. λy. x",
        "λx·λy·x",
        r"\x -> \y -> x",
        "fun x -> fun y -> x",
        "fun x ↦ fun y ↦ x",
        "lambda x. lambda y. x",
        r"\x y. x",
        "λx,y·x",
        "fun x y → x",
    ];
    all_give("step -l lambda", &spellings, r"\x. \y. x");
    all_give("step -l lambdamu", &spellings, r"\x. \y. x");
    all_give("type -l stlc", &spellings, "'a -> 'b -> 'a");
    let annotated = [r"\x:int. x", "fun (x : int) -> x", "λx:Int. x", "λx : Nat·x"];
    all_give("type -l stlc", &annotated, "int -> int");
}

#[test]
fn every_spelling_of_mu_and_of_a_type() {
    let spellings = ["mu a. [a] f x", "μa. [a] f x", "µa.[a](f x)", "μa·[a] f x"];
    all_give("step -l lambdamu", &spellings, "mu a. [a] f x");
    let contexts = ["f : 'a * Bool -> A |- f", "f : α × bool → A ⊢ f"];
    all_give("type -l stlc", &contexts, "'a * bool -> A");
    all_give("type -l lambdamu", &["x : bot |- x", "x : ⊥ ⊢ x", "x : A |- [a] x | a : A"], "bot");
    let effects =
        ["f : int -> int<E,F> |- f", "f : int → int⟨E,F⟩ ⊢ f", "f : int -> int<F, E> |- f"];
    all_give("type -l eff", &effects, "int -> int<E,F>");
    all_give("type -l eff", &["f : int -> int<> |- f", "f : int → int⟨⟩ ⊢ f"], "int -> int<>");
}

#[test]
fn comments_nest_and_need_two_dashes_and_a_space() {
    let programs = ["(* a (* b *) c *) 3 + 1", "3 + -- 5\n 1", "3 --1", "3 + 1 --", "3(**)+1"];
    all_give("run -l stlc", &programs, "4");
    assert_eq!(hence("run -l stlc", "3 --- 1").code, 2);
}

/// All but the last are as OCaml reads them.
#[test]
fn a_string_in_a_comment_hides_its_brackets() {
    let programs = [
        r#"(* "*)" *) 4"#,
        r#"(* "(*" *) 4"#,
        r#"(* "\"*)" *) 4"#,
        r#"(* "\\" *) 4 (* "" *)"#,
        r#"(* '"' *) 4 (* '"' *)"#,
        "begin end; 4",
        "(* 5\" *)\nString.length \"four\"",
    ];
    all_give("run -l ml", &programs, "4");
}

#[test]
fn a_word_is_reserved_only_where_it_is_used() {
    all_give("step -l lambda", &[r"(\if. \add. if add) mu ref"], "mu ref");
    all_give("run -l stlc", &["let add = 1 in let int = 2 in add + int"], "3");
    assert_eq!(hence("run -l eff", "let add = 1 in add").code, 2);
}

#[test]
fn precedence_and_arithmetic() {
    each_gives(
        "run -l stlc",
        &[
            ("1 + 2 * 3 - 4", "3"),
            ("8 - 4 - 2", "2"),
            ("16 / 4 / 2", "2"),
            ("-7 / 2", "-3"),
            ("-7 mod 2", "-1"),
            ("1 + 1 = 2", "true"),
            ("1<-1", "false"),
            ("if true then 1 else 2 + 3", "1"),
            (r"(\f. f 1 + 1) (\x. x * 10)", "11"),
            (r"(1, \x. x)", "(1, <fun>)"),
            ("9223372036854775807 + 1", "-9223372036854775808"),
            ("-9223372036854775808 / -1", "-9223372036854775808"),
        ],
    );
}

#[test]
fn principal_types() {
    each_gives(
        "type -l stlc",
        &[
            (r"\x y z. x z (y z)", "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"),
            (r"\f g x. f (g x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"),
            (r"\p. (snd p, fst p)", "'a * 'b -> 'b * 'a"),
            (r"\x. \x. x", "'a -> 'b -> 'b"),
            (r"\x:'a. \y. (y, x)", "'a -> 'b -> 'b * 'a"),
            ("f : a -> b, x : a |- f x", "b"),
        ],
    );
    each_gives(
        "type -l lambdamu",
        &[
            (r"\f. mu a. [a] f (\x. mu b. [a] x)", "(('a -> 'b) -> 'a) -> 'a"),
            (r"\f. mu a. f (\x. [a] x)", "(('a -> bot) -> bot) -> 'a"),
        ],
    );
}

#[test]
fn strategies_differ() {
    let discards = r"(\x. \y. (\z. z) y) ((\x. x x) (\x. x x))";
    assert_eq!(result("step -l lambda", discards), r"\y. y");
    assert_eq!(result("step -l lambda --strategy cbn", discards), r"\y. (\z. z) y");
    assert_eq!(json("step -l lambda --strategy cbv", discards)["outcome"], "loop");
}

#[test]
fn substitution_captures_only_when_asked_to() {
    let program = r"(\x. \y. x) y";
    assert_eq!(result("step -l lambda", program), r"\y'. y");
    assert_eq!(result("step -l lambda --naive-substitution", program), r"\y. y");
    let renamed = &json("step -l lambda", program)["steps"][0]["renamed"];
    assert_eq!(*renamed, serde_json::json!([{"from": "y", "to": "y'"}]));
}

#[test]
fn a_greek_name_stays_apart_from_its_ascii_spelling() {
    let printed = result("step -l lambda", r"\α. \alpha. α");
    assert!(printed.is_ascii(), "{printed}");
    assert_eq!(result("step -l lambda", &format!("({printed}) a b")), "a");
}

#[test]
fn exit_codes() {
    for (code, command, program) in [
        (1, "type -l stlc", r"\x. x x"),
        (1, "type -l stlc", "y"),
        (1, "type -l stlc", r"let id = \x. x in (id 1, id true)"),
        (1, "type -l stlc", "x : a |- x + 1"),
        (0, "step -l stlc", "if true then 1 else ()"),
        (1, "step -l stlc", "1 + true"),
        (1, "run -l stlc", "1 / 0"),
        (1, "step -l lambda", r"(\x. x x) (\y. y y)"),
        (1, "compile -l eff", "1 2"),
        (2, "type -l stlc", ""),
        (2, "type -l stlc", "9223372036854775808"),
        (2, "type -l lambda", "x"),
        (2, "type -l cobol", "1"),
        (2, "type -l stlc --colour-me", "1"),
        (2, "step -l stlc --strategy fastest", "1"),
        (2, "translate -l stlc --to french", "1"),
        (3, "step -l lambda --max-steps 5", r"(\x. x x x) (\x. x x x)"),
        (3, "step -l stlc --max-steps 1", "1 + 2 + 3"),
        (0, "step -l stlc --max-steps 2", "1 + 2 + 3"),
        (0, "step -l stlc --max-steps 0", "1 + 2 + 3"),
    ] {
        let ran = hence(&format!("{command} -q"), program);
        assert_eq!(ran.code, code, "{command} {program}\n{}", ran.err);
        assert_eq!(ran.err.is_empty(), code == 0, "{command} {program}");
        assert_eq!(ran.out.is_empty(), code != 0, "{command} {program}");
    }
}

#[test]
fn each_limit_is_named() {
    let doubling = format!("let d = 1 in {}d", "let d = (d, d) in ".repeat(40));
    for (text, limit) in [
        ("(".repeat(100_000), "10,000 levels"),
        (r"\x. ".repeat(10_001) + "x", "10,000 levels"),
        ("1 + ".repeat(10_001) + "1", "10,000 levels"),
        (" ".repeat(8 << 20) + "1", "8 MiB"),
        (doubling, "1,000,000 nodes"),
    ] {
        let ran = on_file("type -q", "big.stlc", &text);
        assert!(ran.code == 3 && ran.err.contains(limit), "{}…: {}", &text[..20], ran.err);
        assert!(ran.err.len() < 2000, "the message quotes the whole program");
    }
    let ran = hence("step -l stlc --max-steps 1", "1 + 2 + 3");
    assert!(ran.err.contains("--max-steps"), "{}", ran.err);
}

#[test]
fn deep_nesting_within_the_limit_is_no_error() {
    let brackets = format!("{}1{}", "(".repeat(9000), ")".repeat(9000));
    assert_eq!(on_file("type -q", "deep.stlc", brackets).out, "int\n");
    let binders = r"\x. ".repeat(9000) + "x\n";
    assert_eq!(on_file("step -q", "deep.lam", &binders).out, binders);
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let text = "(* café *)\r\n\\é·\r\n\té\r\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let encodings: [Vec<u8>; 8] = [
        text.into(),
        format!("\u{FEFF}{text}").into(),
        text.replace("\r\n", "\r").into(),
        text.replace("\té", "\u{A0}e\u{301}").into(),
        text.chars().map(|latin1| latin1 as u8).collect(),
        utf16(u16::to_le_bytes, &format!("\u{FEFF}{text}")),
        utf16(u16::to_be_bytes, &format!("\u{FEFF}{text}")),
        utf16(u16::to_le_bytes, text),
    ];
    for bytes in encodings {
        let ran = on_file("type -q", "Saved File.STLC", &bytes);
        assert_eq!(ran.out, "'a -> 'a\n", "{bytes:?}\n{}", ran.err);
    }
    let binary = on_file("type", "picture.stlc", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    assert!(binary.code == 2 && binary.err.contains("not a text file"), "{}", binary.err);
}

#[test]
fn the_language_option_beats_the_extension() {
    assert_eq!(on_file("run -q", "a.eff", "add 1 2").out, "3\n");
    assert_eq!(on_file("step -q -l lambda", "a.eff", "add x y").out, "add x y\n");
}

#[test]
fn an_error_names_its_file_line_and_column() {
    let ran = on_file("type", "two.stlc", "-- λ is one column\nλx. x )\n");
    assert!(ran.code == 2 && ran.err.contains("two.stlc:2:7"), "{}", ran.err);
    let missing = hence_in(tempfile::tempdir().unwrap().path(), &["type", "missing.stlc"]);
    assert!(missing.code == 2 && missing.err.contains("missing.stlc"), "{}", missing.err);
}

#[test]
fn standard_input_is_read() {
    let mut child = piped(&["run", "-l", "stlc", "-q", "-"]);
    child.stdin.take().unwrap().write_all(b"6 * 7").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"42\n");
}

#[test]
fn a_closed_pipe_is_no_error() {
    // More output than a pipe holds.
    let program = format!(r"(\x. x) {}", "long".repeat(25_000));
    let mut child = piped(&["step", "-l", "lambda", "-f", "json", "-e", &program]);
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_syntax_error_leaves_the_output_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (path, write) = (folder.path().join("out.tex"), |program| {
        hence_in(folder.path(), &["type", "-l", "stlc", "-o", "out.tex", "-e", program]).code
    });
    assert_eq!(write("1"), 0);
    let written = fs::read_to_string(&path).unwrap();
    assert!(written.contains(r"\end{document}"));
    assert_eq!((write("1 +"), fs::read_to_string(&path).unwrap()), (2, written));
}

#[test]
fn colour_and_unicode_can_be_chosen() {
    let explain = |options| hence(&format!("explain -l eff {options}"), "add 1 2").out;
    assert!(!explain("").contains('\x1b') && explain("--color always").contains('\x1b'));
    assert!(!explain("").is_ascii() && explain("--ascii").is_ascii());
    assert_eq!(explain(""), explain(""));
}

#[test]
fn the_terms_of_json_parse_back() {
    for (language, program) in [
        ("lambda", r"(\x. \y. x y) y (\z. z)"),
        ("lambdamu", r"(μα. [α] f (λx. μβ. [α] x)) x"),
        ("stlc", r"(\p:int * int. fst p - snd p) (1 - 2, if 1 <> 2 then -3 else 4)"),
        ("eff", "let f = rec f x = ifz x then -1 else f 0 in f -2"),
    ] {
        let command = format!("step -l {language}");
        let whole = json(&command, program);
        assert_eq!((&whole["version"], &whole["lang"]), (&1.into(), &language.into()));
        let steps = whole["steps"].as_array().unwrap();
        let terms = std::iter::once(&whole["start"]).chain(steps.iter().map(|it| &it["term"]));
        for (taken, term) in terms.enumerate() {
            let rest = json(&command, term.as_str().unwrap());
            assert_eq!((&rest["start"], &rest["result"]), (term, &whole["result"]));
            assert_eq!(rest["steps"].as_array().unwrap().len(), steps.len() - taken, "{term}");
        }
    }
}

/// A judgement without its type is a program with a context, which has that type again.
#[test]
fn the_judgements_of_json_parse_back() {
    for (language, program) in [
        ("stlc", r"\f:int * bool -> a. \x. let y = (x, x < 1) in f y"),
        ("eff", "let f = rec _ x = add x -1 in f 1"),
    ] {
        let command = format!("type -l {language}");
        let root = json(&command, program);
        let mut nodes = vec![&root["derivation"]];
        while let Some(node) = nodes.pop() {
            let (program, ty) = node["judgement"].as_str().unwrap().rsplit_once(" : ").unwrap();
            // An atom alone gets the type of an atom, not of a computation.
            if node["rule"] != "Atom" {
                assert_eq!(result(&command, program), ty, "{program}");
            }
            nodes.extend(node["premises"].as_array().unwrap());
        }
    }
}

#[test]
fn json_of_a_derivation_and_of_a_failure() {
    let printed = transcripts(&[
        ("type -l stlc -f json", r"\x. x"),
        ("step -l stlc -f json", "1 + 2 + true"),
    ]);
    insta::assert_snapshot!(printed);
}

#[test]
fn syntax_errors() {
    let printed = transcripts(&[
        ("type -l stlc", r"\x. (x"),
        ("type -l stlc", r"\x. x)"),
        ("type -l stlc", "if true then 1"),
        ("type -l stlc", r"\if. 1"),
        ("type -l stlc", "1 (* 2"),
        ("type -l stlc", "mu a. [a] x"),
        ("step -l eff", "add (add 1 2) 3"),
    ]);
    insta::assert_snapshot!(printed);
}

#[test]
fn type_errors_and_stuck_terms() {
    let printed = transcripts(&[
        ("type -l stlc", "if true then 1 else ()"),
        ("type -l stlc", r"\x. x x"),
        ("type -l stlc -q", r"\x. y"),
        ("step -l stlc", "(1 + 2, fst 3)"),
        ("step -l stlc -q", "1 / 0"),
    ]);
    insta::assert_snapshot!(printed);
}

#[test]
fn derivations_and_steps() {
    let printed = transcripts(&[
        ("type -l stlc", "f : a -> b, x : a |- f x"),
        ("type -l stlc -f outline --ascii", r"\x. \y. x"),
        ("step -l lambda", r"(\x. \y. x y) y z"),
        ("step -l lambdamu --why", "(mu a. [a] f) x"),
        ("translate -l lambda --to cps", "f x"),
    ]);
    insta::assert_snapshot!(printed);
}
