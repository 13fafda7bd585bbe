//! `repl`, fed from a pipe.

use std::io::Write;
use std::process::{Command, Stdio};

/// What a session prints, on standard output and on standard error.
fn session(options: &str, lines: &[&str]) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg("repl").args(options.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    child.stdin.take().unwrap().write_all(lines.join("\n").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn printed(options: &str, lines: &[&str]) -> String {
    let (out, err) = session(options, lines);
    assert_eq!(err, "");
    out
}

#[test]
fn every_language_has_definitions() {
    for (language, definition, term, result) in [
        ("lambda", r"let d = \x. x x", "d y", "y y"),
        ("lambdamu", "let d = mu a. [a] f", "d y", "mu a. [a] f y"),
        ("stlc", r"let d = \x. x + x", "d 2", "4"),
        ("systemf", r"let d = /\'a. \x:'a. x", "d [int] 4", "4"),
        ("exn", r"let d = \x. raise (x)", "try d 2 with e -> e + e", "4"),
        ("ml", "let rec d n = if n = 0 then 0 else 2 + d (n - 1);;", "d 2", "4"),
        ("control", r"let d = \x. callcc k in throw k x", "d 4", "4"),
        ("ctml", "let d x = x + x", "d 2", "4"),
        ("eff", "let d = rec _ n = add n n", "d 2", "4"),
    ] {
        let out = printed(&format!("-l {language}"), &[definition, &format!(":run -q {term}")]);
        assert_eq!(out.trim_end(), result, "{language}");
    }
}

#[test]
fn a_later_definition_hides_an_earlier_one_without_changing_what_used_it() {
    for language in ["ml", "stlc"] {
        let lines = ["let x = 1", "let y = x + 1", "let x = 10", "x + y", ":reset", ":defs"];
        assert_eq!(printed(&format!("-l {language}"), &lines), "12\n");
    }
    assert_eq!(printed("", &["let r = ref 1", "let () = r := 5", "!r"]), "5\n");
    assert_eq!(printed("", &["type t = A | B", "let unused = 0", ":type -q [A]"]), "t list\n");
}

#[test]
fn views_take_options_and_remember_the_last_term() {
    let lines = [
        r":r -q (\x. y) ((\z. z) w)",
        ":set --strategy cbv --max-steps 1",
        ":step",
        ":unset",
        ":s -q",
    ];
    let (out, err) = session("-l lambda", &lines);
    assert!(
        out.starts_with("y\n") && out.contains("⟶  (λx. y) w") && out.ends_with("\ny\n"),
        "{out}"
    );
    assert!(err.contains("limit of 1 step"), "{err}");
}

#[test]
fn redexes_are_chosen_by_number() {
    let lines = [":choose f (I a) (I b)", "2", ":back", "7", "2", "", ":trace", "1"];
    let (out, err) = session("-l lambda --prelude", &lines);
    assert!(out.contains("1*   beta   (λx. x) a\n2    beta   (λx. x) b\n"), "{out}");
    assert!(out.contains("This is a normal form after 2 steps."), "{out}");
    assert!(out.contains("⟶  f (I a) b   by beta\n⟶  f a b       by beta\n"), "{out}");
    assert!(out.contains("λf. λx. f x"), "once there is no redex, a number is a term:\n{out}");
    assert_eq!(err.trim_end(), "error: choose a number from 1 to 2");
}

#[test]
fn a_session_goes_on_after_an_error() {
    let lines = [
        "let x = )",
        ":nothing",
        ":type --nothing 1",
        ":load nowhere",
        ":back",
        "(1 +",
        "2)",
        ":q",
        "4",
    ];
    let (out, err) = session("", &lines);
    assert_eq!((out.as_str(), err.matches("error:").count()), ("3\n", 5), "{err}");
}

#[test]
fn a_file_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ml");
    let text = "(* Sizes. *)\ntype t = A\n\nlet size l =\n  let n = List.length l in\n  n\nlet one = size [A];;\none + 1\n";
    std::fs::write(&path, text).unwrap();
    assert_eq!(printed(path.to_str().unwrap(), &[":run", "size [1; 2; 3]"]), "2\n3\n");
}
