//! From a typed program of stlc, systemf, exn, ml or ctml to the compiler's input.
//! These languages share their forms, so they share this pass.

mod control;
mod layout;
mod library;
mod operators;
mod patterns;
mod printers;
pub mod scope;
mod terms;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Selection;
use super::ml::type_name;
use crate::base::Result;
use crate::rules::{Derivation, Rules};
use crate::syntax::Tree;
use crate::x86::ir::{Function, Origin, Program, Variable};
use layout::{Constructors, Layout};
use scope::{Nodes, Scope, no_code, type_in};

/// For stlc, systemf and exn.
pub fn simple(typing: &Derivation) -> Result<Program> {
    lower(typing, Dialect { rules: None, is_by_name: false })
}

pub fn ml(typing: &Derivation) -> Result<Program> {
    let rules = super::ml::CALCULUS.load(Selection::default())?;
    lower(typing, Dialect { rules: Some(&rules), is_by_name: false })
}

pub fn ctml(typing: &Derivation) -> Result<Program> {
    let rules = super::ctml::CALCULUS.load(Selection::default())?;
    lower(typing, Dialect { rules: Some(&rules), is_by_name: true })
}

#[derive(Clone, Copy)]
struct Dialect<'a> {
    /// The syntax and the built-in constructors of a language that has data types.
    rules: Option<&'a Rules>,
    /// Every variable and every component is then a thunk.
    is_by_name: bool,
}

struct Lowering<'a> {
    dialect: Dialect<'a>,
    nodes: &'a Nodes,
    constructors: &'a Constructors,
    layout: Layout,
    /// The layout that the program turns out to need.
    needed: Layout,
    /// The node of the term that is being lowered.
    at: Origin,
    scope: Scope,
    /// The variables of `fix`, which are thunks even under call by value.
    thunks: FxHashSet<Variable>,
    /// By name: the `try`s around the term, innermost last.
    handlers: Vec<control::Handler>,
    may_raise: bool,
    /// The library has no derivation, so its callers say what layout it needs.
    is_in_library: bool,
    library: Vec<(Tree, Tree)>,
    support: Vec<(Variable, Function)>,
    support_names: FxHashMap<String, Variable>,
}

/// Starts with the plainest layout, and starts again if some part of the program needs more.
fn lower(typing: &Derivation, dialect: Dialect) -> Result<Program> {
    let (nodes, constructors) = (Nodes::of(typing), Constructors::of(typing, dialect.rules));
    let mut layout = Layout::default();
    loop {
        let mut lowering = Lowering {
            dialect,
            nodes: &nodes,
            constructors: &constructors,
            layout,
            needed: layout,
            at: Origin(0),
            scope: Scope::default(),
            thunks: FxHashSet::default(),
            handlers: vec![],
            may_raise: false,
            is_in_library: false,
            library: vec![],
            support: vec![],
            support_names: FxHashMap::default(),
        };
        let program = lowering.program(typing)?;
        if lowering.needed == layout {
            return Ok(program);
        }
        layout = lowering.needed;
    }
}

impl Lowering<'_> {
    fn program(&mut self, typing: &Derivation) -> Result<Program> {
        let term = typing.judgement.subject().ok_or_else(|| no_code(&typing.judgement))?;
        let body = self.term(term)?;
        let (returned, raised) = match type_in(typing).parts() {
            Some(("result-type", [returned, raised])) => (returned, raised.clone()),
            _ => (type_in(typing), type_name("exn")),
        };
        let print_result = self.printer(returned)?;
        let print_exception =
            self.may_raise.then(|| self.exception_printer(&raised)).transpose()?;
        let support = std::mem::take(&mut self.support);
        Ok(Program { body, support, print_result, print_exception })
    }

    /// A closed function, which is built the first time that it is asked for. It may ask for itself.
    fn support(
        &mut self,
        name: &str,
        build: impl FnOnce(&mut Self) -> Result<Function>,
    ) -> Result<Variable> {
        if let Some(&known) = self.support_names.get(name) {
            return Ok(known);
        }
        let variable = Variable::fresh(name);
        self.support_names.insert(name.to_string(), variable);
        let function = crate::base::deep(|| build(self))?;
        self.support.push((variable, function));
        Ok(variable)
    }
}
