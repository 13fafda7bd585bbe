//! One file for each command: from a program to what the command says about it.
//! Nothing here touches a file or a process, or chooses a format.

pub mod algorithm;
pub mod check;
pub mod compare;
pub mod compile;
mod definitions;
pub mod denote;
pub mod eval;
pub mod explain;
pub mod grammar;
pub mod graph;
mod json;
pub mod lambda;
pub mod machine;
pub mod rule_sheet;
pub mod run;
pub mod soundness;
pub mod step;
pub mod translate;
pub mod typing;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::{Error, ErrorKind, Result, Source};
use crate::calculi::{Calculus, Selection};
use crate::render::{Block, Document};
use crate::rules::{Program, Rules, Typing};
use crate::syntax::{Name, Printer, Prose, Spelling, Tree};
use json::Field;

/// A language, with the rules that one command needs.
#[derive(Clone)]
pub struct Language {
    pub calculus: &'static Calculus,
    pub selection: Selection,
    pub rules: Arc<Rules>,
    /// The spelling of results and of JSON.
    ascii: Spelling,
    /// The spelling of everything else that is plain text.
    shown: Spelling,
}

/// A program, and the language that it is in.
pub struct Job {
    pub language: Language,
    pub source: Source,
    pub program: Program,
}

#[derive(Default)]
pub struct Report {
    pub document: Document,
    /// What `-q` prints. There is none when the answer is no.
    pub result: Option<String>,
    /// Why the command fails, after showing how far it got.
    pub failure: Option<Error>,
    pub warnings: Vec<Error>,
    fields: Vec<(&'static str, Field)>,
}

impl Language {
    pub fn load(
        calculus: &'static Calculus,
        selection: Selection,
        ascii: bool,
    ) -> Result<Language> {
        let (rules, shown) = (
            Arc::new(calculus.load(selection)?),
            if ascii { Spelling::ASCII } else { Spelling::Unicode },
        );
        Ok(Language { calculus, selection, rules, ascii: Spelling::ASCII, shown })
    }

    pub fn read(mut self, source: Source) -> Result<Job> {
        let mut program = self.rules.read(&source)?;
        if let Some(prepare) = self.calculus.prepare {
            let written = program.term.clone();
            program = prepare(&self.rules, program).map_err(|error| error.within(&source))?;
            written.discard();
        }
        let variables = program.trees().flat_map(Tree::nodes).filter_map(Tree::as_var);
        let names: FxHashSet<Name> = variables.map(|var| var.name).collect();
        self.ascii = Spelling::ascii_among(names.into_iter());
        if self.shown != Spelling::Unicode {
            self.shown = self.ascii;
        }
        Ok(Job { language: self, source, program })
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.rules.grammar, self.shown)
    }

    /// One line of ASCII that parses back.
    pub fn ascii(&self, tree: &Tree) -> String {
        Printer::new(&self.rules.grammar, self.ascii).text(tree)
    }
}

impl Job {
    /// The program as it runs.
    pub fn runnable(&self) -> Result<Program> {
        let Some(runnable) = self.language.calculus.runnable else {
            return Ok(self.program.clone());
        };
        let term = runnable(&self.language.rules, &self.program.term);
        Ok(Program {
            term: term.map_err(|error| error.within(&self.source))?,
            ..self.program.clone()
        })
    }

    /// The typing under the selected type system.
    pub fn infer(&self, program: &Program) -> Result<Typing> {
        let Language { calculus, selection, rules, .. } = &self.language;
        calculus.typed(rules, *selection, program).map_err(|error| error.within(&self.source))
    }

    /// An error about `culprit`, a part of the program.
    fn error(
        &self,
        kind: ErrorKind,
        message: &Prose,
        notes: &[Prose],
        culprit: Option<&Tree>,
    ) -> Error {
        let printer = self.language.printer();
        let error = Error::new(kind, message.message(&printer)).at(culprit.and_then(Tree::span));
        notes
            .iter()
            .fold(error, |error, note| error.note(note.message(&printer)))
            .within(&self.source)
    }
}

impl Report {
    /// Adds a clause to the document as a sentence.
    fn say(&mut self, clause: &Prose) {
        self.document.push(Block::Paragraph(clause.clone().sentence()));
    }
}
