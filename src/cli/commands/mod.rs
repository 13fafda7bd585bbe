//! One file for each command: its options, and which rules and report it needs.

mod compile;
mod denote;
mod eval;
mod explain;
mod handout;
mod machine;
mod rules;
mod run;
mod step;
mod translate;
mod typing;

use clap::Subcommand;

use super::output::Output;
use crate::base::Result;

#[derive(Subcommand)]
pub enum Command {
    /// Everything about one program: typing, steps, CPS and x86-64
    Explain(explain::Explain),
    /// The typing derivation; on failure, the partial tree
    Type(typing::Type),
    /// The reduction sequence, with each redex marked and each rule named
    Step(step::Step),
    /// The big-step derivation
    Eval(eval::Eval),
    /// The states of an abstract machine
    Machine(machine::Machine),
    /// The result alone
    Run(run::Run),
    /// A translation, as a tree of the equations used
    Translate(translate::Translate),
    /// x86-64 beside the typing derivation
    Compile(compile::Compile),
    /// The denotation of a program, calculated line by line
    Denote(denote::Denote),
    /// Replace each hence block of a Typst, LaTeX or Markdown file by its result
    Handout(handout::Handout),
    /// A language's grammar and rule sheet
    Rules(rules::Rules),
}

impl Command {
    pub fn run(&self, output: &Output) -> Result<()> {
        match self {
            Command::Explain(command) => command.run(output),
            Command::Type(command) => command.run(output),
            Command::Step(command) => command.run(output),
            Command::Eval(command) => command.run(output),
            Command::Machine(command) => command.run(output),
            Command::Denote(command) => command.run(output),
            Command::Handout(command) => command.run(output),
            Command::Run(command) => command.run(output),
            Command::Translate(command) => command.run(output),
            Command::Compile(command) => command.run(output),
            Command::Rules(command) => command.run(output),
        }
    }
}
