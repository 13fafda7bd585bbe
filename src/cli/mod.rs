//! The command line: the only module that touches files, processes or the terminal.

mod commands;
mod diagnostics;
mod input;
mod native;
mod output;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

/// Derivations, reduction steps, CPS translations and x86-64 for small calculi
#[derive(Parser)]
#[command(name = "hence", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    output: output::Output,
}

const EXAMPLES: &str = r"Examples:
  hence explain -l eff -e 'let double = rec _ n = add n n in double 21'
  hence type -l stlc -e '\f x. f (f x)' -o twice.tex
  hence step -l lambdamu --why -e '(mu a. [a] f) x'
  hence rules -l stlc

Exit codes: 0 done, 1 the answer is no, 2 the input cannot be used, 3 a limit was reached.";

/// Libraries recurse over our deepest trees too. The memory is only reserved until they do.
const STACK_BYTES: usize = 256 << 20;

/// Runs `hence` with these arguments, the first of which is the program's name.
///
/// ```
/// let code = hence::run(["hence", "type", "-l", "stlc", "-q", "-e", "\\x. x"]);
/// assert_eq!(code, std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let arguments = match Arguments::try_parse_from(arguments.into_iter().map(Into::into)) {
        Ok(arguments) => arguments,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    if !arguments.command.is_document() {
        // A program that calls us may have made the pool already, and then its choice stands.
        let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES / 4).build_global();
    }
    match stacker::grow(STACK_BYTES, || arguments.command.run(&arguments.output)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            diagnostics::print(&error, &arguments.output);
            ExitCode::from(error.kind.exit_code())
        }
    }
}
