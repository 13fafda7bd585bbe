//! `type` on a program of top-level definitions: a `val` line for each name, as OCaml prints it.

use rustc_hash::FxHashMap;

use super::{Job, Report};
use crate::base::Result;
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
    let mut listing = Listing::new(job, top_level, draws);
    let nodes = std::iter::successors(Some(derivation), |node| node.premises.last());
    nodes.take(top_level.lets + 1).for_each(|node| listing.add(node));
    report.document.blocks.extend(listing.blocks);
    report.result = Some(listing.lines.join("\n"));
}

/// The `val` lines alone, if the definitions can be typed one at a time.
pub fn result(job: &Job) -> Result<Option<String>> {
    let Some(top_level) = job.program.top_level else { return Ok(None) };
    let mut listing = Listing::new(job, top_level, false);
    let stand_alone = job.language.rules.infer_in_turn(&job.program, |node| listing.add(node));
    Ok(stand_alone.map_err(|error| error.within(&job.source))?.then(|| listing.lines.join("\n")))
}

struct Listing<'a> {
    job: &'a Job,
    /// What has not been added yet.
    remaining: TopLevel,
    draws: bool,
    names: TypeNames,
    lines: Vec<String>,
    blocks: Vec<Block>,
}

impl Listing<'_> {
    fn new(job: &Job, remaining: TopLevel, draws: bool) -> Listing<'_> {
        Listing {
            job,
            remaining,
            draws,
            names: TypeNames::default(),
            lines: vec![],
            blocks: vec![],
        }
    }

    fn add(&mut self, node: &Derivation) {
        if self.remaining.lets > 0 {
            self.remaining.lets -= 1;
            self.add_definition(node);
        } else if self.remaining.has_expression {
            self.add_expression(node);
        }
    }

    fn add_definition(&mut self, node: &Derivation) {
        let language = &self.job.language;
        let Some((rest, premises)) = node.premises.split_last() else { return };
        let pattern = node.judgement.subject().and_then(|term| term.at(&[0]));
        let count = pattern.map_or(0, |pattern| binders_in(pattern, *sorts::VARIABLE).len());
        let added: Vec<_> = entries(&rest.judgement.children()[0]).take(count).collect();
        if self.draws {
            self.blocks
                .extend(premises.iter().map(|it| Block::Proof(Proof::of(it, &language.rules))));
            let shown = node.conditions.iter().filter(|it| !language.rules.is_evident(it));
            self.blocks.extend(shown.cloned().map(Block::Formula));
        }
        for (name, scheme) in added.into_iter().rev() {
            let ty = self.names.as_ocaml(scheme, true);
            self.lines.push(format!("val {} : {}", language.ascii(name), language.ascii(&ty)));
            self.blocks
                .extend(self.draws.then(|| Block::Paragraph(prose!["val ", name, " : ", &ty])));
        }
    }

    fn add_expression(&mut self, node: &Derivation) {
        let language = &self.job.language;
        let ty = self.names.as_ocaml(language.rules.answer(&node.judgement), false);
        self.lines.push(format!("- : {}", language.ascii(&ty)));
        if self.draws {
            self.blocks.push(Block::Proof(Proof::of(node, &language.rules)));
            self.blocks.push(Block::Paragraph(prose!["- : ", &ty]));
        }
    }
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
