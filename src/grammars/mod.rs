//! Context-free grammars in the notation of Menhir or yacc: NULL, FIRST and FOLLOW, the LR(1)
//! automaton and its conflicts. Knows no calculus.

mod ambiguity;
mod automaton;
mod bits;
mod conflicts;
mod expand;
mod lexer;
mod reader;
mod sets;

pub use ambiguity::{Ambiguity, Finder, ParseTree};
pub use automaton::{Automaton, Item};
pub use bits::Bits;
pub use conflicts::{Conflict, Conflicts};
pub use lexer::Dialect;
pub use sets::{Fixpoint, Sets};

use crate::base::{Error, Result, Source};

/// A position in `Grammar::tokens`.
pub type Token = usize;
/// A position in `Grammar::nonterminals`.
pub type Nonterminal = usize;

/// The end of the input, written `#`.
pub const END: Token = 0;
/// The token `error`, which every grammar has.
const ERROR: Token = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Token(Token),
    Nonterminal(Nonterminal),
}

impl Symbol {
    pub fn token(self) -> Option<Token> {
        if let Symbol::Token(token) = self { Some(token) } else { None }
    }

    fn nonterminal(self) -> Option<Nonterminal> {
        if let Symbol::Nonterminal(nonterminal) = self { Some(nonterminal) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Associativity {
    Left,
    Right,
    Neither,
    /// Bison's `%precedence`, which settles nothing at its own level.
    Unsaid,
}

#[derive(Clone, Copy)]
struct Precedence {
    level: usize,
    associativity: Associativity,
}

pub struct Production {
    /// `None` for the production that accepts a start symbol.
    pub left: Option<Nonterminal>,
    pub right: Vec<Symbol>,
    precedence: Option<Precedence>,
}

/// A grammar with its parameters and its `%inline` rules expanded, and nothing unreachable.
pub struct Grammar {
    pub tokens: Vec<String>,
    pub nonterminals: Vec<String>,
    pub productions: Vec<Production>,
    /// The productions of each nonterminal.
    pub alternatives: Vec<Vec<usize>>,
    pub warnings: Vec<Error>,
    /// By token.
    precedences: Vec<Option<Precedence>>,
}

impl Grammar {
    pub fn read(source: &Source, dialect: Dialect) -> Result<Grammar> {
        let grammar = reader::read(source.text(), dialect).and_then(expand::grammar);
        let mut grammar = grammar.map_err(|error| error.within(source))?;
        grammar.warnings.iter_mut().for_each(|it| *it = it.clone().within(source));
        Ok(grammar)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token],
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal],
        }
    }

    /// The names of a set of tokens, sorted.
    pub fn names(&self, tokens: &Bits) -> Vec<&str> {
        let mut names: Vec<&str> = tokens.iter().map(|token| self.tokens[token].as_str()).collect();
        names.sort_unstable();
        names
    }

    /// The productions that the user wrote, each with its left side.
    fn written(&self) -> impl Iterator<Item = (Nonterminal, &[Symbol])> {
        self.productions.iter().filter_map(|it| Some((it.left?, &it.right[..])))
    }
}

/// Counts work, so that no grammar takes minutes or all the memory.
struct Budget {
    left: usize,
    /// What is being built, for the message.
    task: &'static str,
}

impl Budget {
    fn spend(&mut self, work: usize) -> Result<()> {
        let passed = || {
            Error::limit(format!(
                "the grammar is too large: {} passed the limit on work",
                self.task
            ))
        };
        self.left = self.left.checked_sub(work).ok_or_else(passed)?;
        Ok(())
    }
}
