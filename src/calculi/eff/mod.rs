//! Atoms and computations: recursive functions over integers, and effect handlers.

mod lower;
mod prepare;
mod translate;

use super::{Calculus, Variant, rule_file};
use crate::rules::Derivation;
use crate::syntax::{Prose, Tree, prose};

pub static CALCULUS: Calculus = Calculus {
    name: "eff",
    extension: "eff",
    title: "atoms, computations and effect handlers",
    syntax: rule_file!("eff/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("eff/typing/simple.rules")],
    }],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("eff/steps/cbv.rules")],
    }],
    translations: &[
        Variant {
            name: "cps",
            title: "CPS translation",
            files: &[rule_file!("eff/translations/cps.rules")],
        },
        Variant {
            name: "core",
            title: "Without sugar",
            files: &[rule_file!("eff/translations/core.rules")],
        },
        Variant { name: "ocaml", title: "OCaml", files: &[rule_file!("eff/typing/simple.rules")] },
        Variant {
            name: "ocaml-exn",
            title: "OCaml, with exceptions",
            files: &[rule_file!("eff/typing/simple.rules")],
        },
    ],
    by_hand: &["ocaml", "ocaml-exn"],
    prepare: Some(prepare::prepare),
    translate: Some(translate::translate),
    verdict: Some(safety),
    lower: Some(lower::program),
    functions: &["rec"],
    ..Calculus::BARE
};

/// A program is safe if its set of effects is empty. An atom performs none.
fn safety(ty: &Tree) -> Prose {
    let effects = match ty.parts() {
        Some(("computation", [_, effects])) => effects.nodes().filter_map(Tree::as_var).collect(),
        _ => vec![],
    };
    let names: Vec<&str> = effects.iter().map(|effect| effect.name.as_str()).collect();
    match &names[..] {
        [] => prose!["the program is safe: no effect can go unhandled"],
        _ => {
            let names = crate::base::enumerate(&names, "and");
            prose![format!("the program is not safe: {names} may go unhandled")]
        }
    }
}

/// Whether the program's result is an integer, rather than a function.
fn gives_integer(typing: &Derivation) -> bool {
    let value_type = match typing.result().parts() {
        Some(("computation", [value, _])) => value,
        _ => typing.result(),
    };
    value_type.is("int")
}
