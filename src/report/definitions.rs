//! `type` on a program of top-level definitions: a `val` line for each name, as OCaml prints it.

use rustc_hash::FxHashMap;

use super::{Job, Report};
use crate::render::{Block, Proof};
use crate::rules::{Derivation, TopLevel, entries};
use crate::syntax::{Name, Tree, Var, binders_in, prose, sorts};

/// The derivation is one of nested `let`s. Each is shown apart, without the rest of the program.
pub fn show(
    job: &Job,
    derivation: &Derivation,
    top_level: TopLevel,
    report: &mut Report,
    draws: bool,
) {
    let (rules, mut node) = (&job.language.rules, derivation);
    let (mut lines, mut names) = (Vec::new(), TypeNames::default());
    for _ in 0..top_level.lets {
        let Some((rest, premises)) = node.premises.split_last() else { break };
        let pattern = node.judgement.subject().and_then(|term| term.at(&[0]));
        let count = pattern.map_or(0, |pattern| binders_in(pattern, *sorts::VARIABLE).len());
        let added: Vec<_> = entries(&rest.judgement.children()[0]).take(count).collect();
        if draws {
            report
                .document
                .blocks
                .extend(premises.iter().map(|it| Block::Proof(Proof::of(it, rules))));
            let shown = node.conditions.iter().filter(|it| !rules.is_evident(it));
            report.document.blocks.extend(shown.cloned().map(Block::Formula));
        }
        for (name, scheme) in added.into_iter().rev() {
            let ty = names.as_ocaml(scheme, true);
            lines.push(format!("val {} : {}", job.language.ascii(name), job.language.ascii(&ty)));
            report
                .document
                .blocks
                .extend(draws.then(|| Block::Paragraph(prose!["val ", name, " : ", &ty])));
        }
        node = rest;
    }
    if top_level.has_expression {
        let ty = names.as_ocaml(rules.answer(&node.judgement), false);
        lines.push(format!("- : {}", job.language.ascii(&ty)));
        if draws {
            report.document.push(Block::Proof(Proof::of(node, rules)));
            report.document.push(Block::Paragraph(prose!["- : ", &ty]));
        }
    }
    report.result = Some(lines.join("\n"));
}

/// The variables that no `let` generalised. They keep their numbers from one line to the next.
#[derive(Default)]
struct TypeNames {
    weak: FxHashMap<Var, Var>,
}

impl TypeNames {
    /// The scheme without its quantifier, and with its variables named from 'a.
    fn as_ocaml(&mut self, mut scheme: &Tree, is_definition: bool) -> Tree {
        let mut quantified = Vec::new();
        while let Some(("forall", [variable, body])) = scheme.parts() {
            quantified.extend(variable.as_var());
            scheme = body;
        }
        let mut plain: FxHashMap<Var, Var> = FxHashMap::default();
        rename(scheme, &mut |var| {
            let is_weak =
                !quantified.contains(&var) && (is_definition || self.weak.contains_key(&var));
            let (count, weak) = (plain.len(), self.weak.len() + 1);
            match is_weak {
                true => *self
                    .weak
                    .entry(var)
                    .or_insert_with(|| var.renamed(Name::new(&format!("_weak{weak}")))),
                false => *plain.entry(var).or_insert_with(|| Var::nth_type_variable(count)),
            }
        })
    }
}

fn rename(ty: &Tree, name: &mut impl FnMut(Var) -> Var) -> Tree {
    match ty.as_type_variable() {
        Some(var) => Tree::name(name(var)),
        None => ty.map_children(|_, child| rename(child, name)),
    }
}
