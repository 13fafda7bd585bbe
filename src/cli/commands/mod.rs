//! One file for each command: its options, and which rules and report it needs.

mod bohm;
mod bundle;
mod check;
mod compile;
mod completions;
mod denote;
mod eval;
mod exam;
mod explain;
mod grade;
mod grammar;
mod graph;
mod handout;
mod machine;
mod man;
mod model;
mod repl;
mod rules;
mod run;
mod step;
mod translate;
mod typing;

use clap::Subcommand;

use super::output::Output;
use crate::base::Result;

// Only the chosen command's options are built, since most commands end within milliseconds.
// A doc comment on a struct of options would then replace the command's description.
#[derive(Subcommand)]
#[command(defer = true)]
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
    /// The reduction graph, up to renaming of bound variables
    Graph(graph::Graph),
    /// The Böhm tree of a λ-term, and its approximations
    Bohm(bohm::Bohm),
    /// Models of the λ-calculus: Pω and finite cpos
    Model(model::Model),
    /// NULL, FIRST, FOLLOW and the LR conflicts of a Menhir or yacc file
    Grammar(grammar::Grammar),
    /// The verdict on a written derivation or trace
    Check(check::Check),
    /// A paper for each student, with solutions and a key
    Exam(exam::Exam),
    /// Mark students' answers to a sheet or an exam
    Grade(grade::Grade),
    /// An autograder for Gradescope or PrairieLearn
    Bundle(bundle::Bundle),
    /// An interactive prompt
    Repl(repl::Repl),
    /// Replace each hence block of a Typst, LaTeX or Markdown file by its result
    Handout(handout::Handout),
    /// A language's grammar and rule sheet
    Rules(rules::Rules),
    /// A script that completes hence's commands in a shell
    Completions(completions::Completions),
    /// The manual page
    Man(man::Man),
}

impl Command {
    /// Whether it prints one document and does nothing else, as a block of a handout must.
    pub fn is_document(&self) -> bool {
        use Command::{Bundle, Exam, Grade, Handout, Repl};
        !matches!(self, Bundle(_) | Exam(_) | Grade(_) | Handout(_) | Repl(_))
    }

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
            Command::Graph(command) => command.run(output),
            Command::Bohm(command) => command.run(output),
            Command::Model(command) => command.run(output),
            Command::Grammar(command) => command.run(output),
            Command::Check(command) => command.run(output),
            Command::Exam(command) => command.run(output),
            Command::Grade(command) => command.run(output),
            Command::Bundle(command) => command.run(output),
            Command::Repl(command) => command.run(output),
            Command::Completions(command) => command.run(output),
            Command::Man(command) => command.run(output),
            Command::Rules(command) => command.run(output),
        }
    }
}
