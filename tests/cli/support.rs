//! Runs the binary.

use std::path::Path;
use std::process::{Command, Stdio};

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn hence_in(folder: &Path, arguments: &[&str]) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    let output = command.args(arguments).current_dir(folder).stdin(Stdio::null()).output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let code = output.status.code().expect("hence was killed by a signal");
    Ran { code, out: text(&output.stdout), err: text(&output.stderr) }
}

/// `hence COMMAND -e PROGRAM`, from the project's root.
pub fn hence(command: &str, program: &str) -> Ran {
    let arguments: Vec<&str> = command.split_whitespace().chain(["-e", program]).collect();
    hence_in(Path::new(env!("CARGO_MANIFEST_DIR")), &arguments)
}

/// What `-q` prints, for a command that must succeed.
#[track_caller]
pub fn result(command: &str, program: &str) -> String {
    let ran = hence(&format!("{command} -q"), program);
    assert_eq!(ran.code, 0, "hence {command} -e '{program}'\n{}", ran.err);
    ran.out.trim_end().to_string()
}

pub fn json(command: &str, program: &str) -> serde_json::Value {
    let ran = hence(&format!("{command} -f json"), program);
    serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("no JSON for {program}:\n{}", ran.err))
}

/// The command above all that it printed, for a snapshot.
pub fn transcript(command: &str, program: &str) -> String {
    let ran = hence(command, program);
    format!("$ hence {command} -e '{program}'\n{}{}[exit {}]\n", ran.out, ran.err, ran.code)
}
