//! The command line: the only module that touches files, processes or the terminal.

mod commands;
mod diagnostics;
mod input;
mod native;
mod output;
pub mod streams;

use std::ffi::OsString;

use clap::Parser;

/// Derivations, exams, marks and handouts for teaching programming-language theory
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
  hence exam sheet.toml --seed 7 --students roster.csv -o exam
  hence grade exam/key.toml submissions.zip

Exit codes: 0 done, 1 the answer is no, 2 the input cannot be used, 3 a limit was reached.";

/// Libraries recurse over our deepest trees too. The memory is only reserved until they do.
const STACK_BYTES: usize = 256 << 20;

/// Returns the exit code.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(usage) => {
            match (streams::are_kept(), usage.use_stderr()) {
                (false, _) => drop(usage.print()),
                (true, false) => drop(streams::print(usage.to_string().as_bytes())),
                (true, true) => streams::say(usage.to_string().trim_end()),
            }
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    if !arguments.command.is_document() {
        // A program that calls us may have made the pool already, and then its choice stands.
        let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES / 4).build_global();
    }
    match stacker::grow(STACK_BYTES, || arguments.command.run(&arguments.output)) {
        Ok(()) => 0,
        Err(error) => {
            diagnostics::print(&error, &arguments.output);
            error.kind.exit_code()
        }
    }
}
