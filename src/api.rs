//! All that the crate exports.

use std::ffi::OsString;
use std::fmt;
use std::process::ExitCode;

use crate::cli;

/// Runs `hence` with these arguments, the first of which is the program's name. It prints as the
/// binary does.
///
/// ```
/// let code = hence::run(["hence", "type", "-l", "stlc", "-q", "-e", "\\x. x"]);
/// assert_eq!(code, std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    ExitCode::from(cli::run(arguments.into_iter().map(Into::into)))
}

/// Runs `hence` as [`run`] does, and returns what it would have printed. Files are still read and
/// written. For a result to take apart, ask for `--format json`.
///
/// ```
/// let output = hence::output(["hence", "type", "-l", "stlc", "-q", "-e", "\\f x. f (f x)"]);
/// assert_eq!(output.code, 0);
/// assert_eq!(output.to_string(), "('a -> 'a) -> 'a -> 'a\n");
///
/// let output = hence::output(["hence", "type", "-l", "stlc", "-e", "\\x. x x"]);
/// assert_eq!(output.code, 1);
/// assert!(output.messages.contains("no type contains itself"));
/// ```
pub fn output(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Output {
    let (code, cli::streams::Kept { bytes, messages }) =
        cli::streams::keep(|| cli::run(arguments.into_iter().map(Into::into)));
    Output { code, bytes, messages }
}

/// What a command printed. It displays as the text of [`bytes`](Output::bytes).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// 0 if done, 1 if the answer is no, 2 if the input cannot be used, 3 if a limit was reached.
    pub code: u8,
    /// The standard output, which is UTF-8 unless it is a PDF or a zip.
    pub bytes: Vec<u8>,
    /// The errors and warnings.
    pub messages: String,
}

impl fmt::Display for Output {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&String::from_utf8_lossy(&self.bytes))
    }
}
