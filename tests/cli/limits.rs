//! Inputs that are too deep, too large or no text at all, each under a cap of 2 GB.

use std::fs;
use std::process::{Command, Stdio};

const MILLION: usize = 1_000_000;

/// `hence COMMAND FILE` exits with this code, and says these words, briefly.
#[track_caller]
fn ends(command: &str, file: &str, contents: impl AsRef<[u8]>, code: i32, words: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), contents).unwrap();
    let capped = format!("ulimit -v 2000000; exec \"$0\" {command} {file}");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &capped, env!("CARGO_BIN_EXE_hence")])
        .current_dir(&folder)
        .stdin(Stdio::null());
    let output = shell.output().unwrap();
    let said = String::from_utf8_lossy(if code == 0 { &output.stdout } else { &output.stderr });
    assert_eq!(output.status.code(), Some(code), "{command} {file}: {said}");
    assert!(said.contains(words) && said.len() < 1000, "{command} {file}: {said}");
}

fn lets(count: usize, first: &str, next: impl Fn(usize) -> String) -> String {
    let rest: String = (1..=count).map(|n| format!("let x{n} = {} in ", next(n - 1))).collect();
    format!("let x0 = {first} in {rest}x{count}")
}

#[test]
fn a_million_levels_are_refused() {
    let too_deep = "nested more than 10,000 levels";
    ends("type", "a.ml", format!("{}1{}", "(".repeat(MILLION), ")".repeat(MILLION)), 3, too_deep);
    ends("step", "a.lam", format!("{}x", "\\x.".repeat(MILLION)), 3, too_deep);
    ends("run", "a.lam", "x ".repeat(MILLION), 3, too_deep);
    for level in ["\\x.", "(", "x "] {
        ends("check", "a.lam", format!("y\n--> {}x", level.repeat(MILLION)), 3, too_deep);
    }
}

#[test]
fn unclosed_brackets_do_not_backtrack() {
    for file in ["a.ml", "a.lam", "a.eff"] {
        ends("step", file, format!("{}x", "(".repeat(60)), 2, "is still open");
    }
}

#[test]
fn what_is_not_a_program_is_named() {
    ends("type", "a.ml", (0..=255).collect::<Vec<u8>>(), 2, "not a text file");
    ends("type", "a.ml", "", 2, "empty");
    ends("type", "a.ml", " ".repeat(9 << 20), 3, "8 MiB");
}

#[test]
fn a_type_that_doubles_reaches_its_limit() {
    let pairs = lets(60, "1", |n| format!("(x{n}, x{n})"));
    ends("type", "a.stlc", &pairs, 3, "a type has grown beyond the limit");
    ends("type -q", "a.ml", pairs.replace(" in ", ";; "), 3, "a type has grown beyond the limit");
}

#[test]
fn five_thousand_lets_work() {
    let chain = lets(5000, "7", |n| format!("x{n}"));
    for file in ["a.ml", "a.stlc", "a.eff", "a.ctml"] {
        ends("type -q", file, &chain, 0, "int");
        ends("run -q", file, &chain, 0, "7");
    }
    let sums = lets(4999, "1", |n| format!("x{n} + 1"));
    for command in ["step -q", "eval -q"] {
        ends(command, "a.stlc", &sums, 0, "5000");
    }
    ends("run -q", "a.lam", chain.replacen('7', "\\y. y", 1), 0, "\\y. y");
}

#[test]
fn one_stray_byte_does_not_spoil_the_accents() {
    ends("run -q", "a.ml", ["\"été".as_bytes(), b" d\xe9j\" (* fin *)"].concat(), 0, "été déj");
}

#[test]
fn an_empty_rule_file_and_a_file_for_a_folder_are_named() {
    ends("rules --rules", "a.rules", "-- nothing yet\n", 2, "a.rules is empty");
    let sheet = include_str!("../../exercises/grading/quiz.toml");
    ends("exam -o papers.pdf", "a.toml", sheet, 2, "writes a folder");
}

#[test]
fn a_value_that_doubles_reaches_its_limit_on_a_machine() {
    let pairs = lets(60, "1", |n| format!("(x{n}, x{n})"));
    for file in ["a.ml", "a.stlc"] {
        ends("run --engine machine", file, &pairs, 3, "beyond the limit");
    }
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn native_code_makes_do_with_a_smaller_heap() {
    ends("run -q --engine native", "a.ml", "List.length [1; 2; 3] + 39", 0, "42");
}
