//! ctML: ML by name, with `catch`, `throw` and static exceptions.

mod build;
mod families;
mod flatten;
mod patterns;
mod runnable;
mod scopes;
mod translate;

pub use runnable::runnable;

use super::ml::prepare::{self, Recursion};
use super::{Calculus, File, Variant, rule_file};
use crate::base::Result;
use crate::rules::{Program, Rules};
use crate::syntax::Tree;

const CORE: File = rule_file!("ctml/translations/core.rules");
const EMBEDDING: File = rule_file!("ctml/translations/lambdamu.rules");

pub static CALCULUS: Calculus = Calculus {
    name: "ctml",
    extension: "ctml",
    title: "ML by name, with catch and throw",
    syntax: rule_file!("ctml/syntax.rules"),
    typings: &[Variant {
        name: "ml",
        title: "Typing",
        files: &[rule_file!("ctml/typing/ml.rules")],
    }],
    strategies: &[Variant {
        name: "cbn",
        title: "call by name",
        files: &[rule_file!("ctml/steps/substitution.rules"), rule_file!("ctml/steps/cbn.rules")],
    }],
    translations: &[
        Variant { name: "core", title: "Translation to the core", files: &[CORE] },
        Variant { name: "lambdamu", title: "Embedding in λμ", files: &[CORE, EMBEDDING] },
        Variant {
            name: "cps-cbn",
            title: "Call-by-name CPS translation",
            files: &[
                CORE,
                EMBEDDING,
                rule_file!("lambda/translations/cps-cbn.rules"),
                rule_file!("lambdamu/translations/cps-cbn.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
    ],
    prepare: Some(prepare),
    lower: Some(super::lower::ctml),
    translate: Some(translate::translate),
    runnable: Some(runnable),
    functions: &["fun"],
    ..Calculus::BARE
};

fn prepare(rules: &Rules, mut program: Program) -> Result<Program> {
    if let Some(("program", [items])) = program.term.parts() {
        // A `try` declares its own exceptions.
        let is_kept = |item: &&Tree| !matches!(item.parts(), Some(("declare-exception", _)));
        let kept = Tree::list(items.children().iter().filter(is_kept).cloned());
        program.term = program.term.with_children([kept]);
    }
    let mut program = prepare::program(rules, program, Recursion::Anything)?;
    scopes::check_names(&program)?;
    flatten::program(rules, &mut program)?;
    program.warnings.extend(scopes::check_exceptions(&program.term)?);
    Ok(program)
}
