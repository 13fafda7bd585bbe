//! A program is read as one of ml, checked, and then brought down to the grammar of ctml.

mod flatten;
mod patterns;
mod scopes;

use crate::base::Result;
use crate::calculi::ml::{self, prepare::Recursion};
use crate::rules::{Program, Rules};
use crate::syntax::Tree;

pub fn prepare(rules: &Rules, mut program: Program) -> Result<Program> {
    if let Some(("program", [items])) = program.term.parts() {
        // A `try` declares its own exceptions.
        let is_kept = |item: &&Tree| !item.is("declare-exception");
        let kept = Tree::list(items.children().iter().filter(is_kept).cloned());
        program.term = program.term.with_children([kept]);
    }
    let mut program = ml::prepare::program(rules, program, Recursion::Anything)?;
    scopes::check_names(&program)?;
    flatten::program(rules, &mut program)?;
    program.warnings.extend(scopes::check_exceptions(&program.term)?);
    Ok(program)
}
