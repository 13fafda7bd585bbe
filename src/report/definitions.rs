//! `type` on a program of top-level definitions: a `val` line for each name, as OCaml prints it.

use rustc_hash::FxHashMap;

use super::{Job, Language, Report};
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
    let (rules, mut listing) = (&job.language.rules, Listing::new(job, top_level));
    let nodes = std::iter::successors(Some(derivation), |node| node.premises.last());
    for (number, node) in nodes.take(top_level.lets + 1).enumerate() {
        let mut trees = Vec::new();
        let after = match node.premises.split_last().filter(|_| number < top_level.lets) {
            Some((rest, premises)) => {
                let shown = node.conditions.iter().filter(|it| draws && !rules.is_evident(it));
                trees.extend(
                    premises.iter().filter(|_| draws).map(|it| Block::Proof(Proof::of(it, rules))),
                );
                trees.extend(shown.cloned().map(Block::Formula));
                rest
            }
            None => {
                trees.extend(
                    (draws && top_level.has_expression)
                        .then(|| Block::Proof(Proof::of(node, rules))),
                );
                node
            }
        };
        let lines =
            listing.add(node.judgement.subject().unwrap_or(&node.judgement), &after.judgement);
        let lines = lines.into_iter().filter(|_| draws).map(|(name, ty)| match name {
            Some(name) => Block::Paragraph(prose!["val ", &name, " : ", &ty]),
            None => Block::Paragraph(prose!["- : ", &ty]),
        });
        report.document.blocks.extend(trees.into_iter().chain(lines));
    }
    report.result = Some(listing.lines.join("\n"));
}

/// The `val` lines alone, if the definitions can be typed one at a time.
pub fn result(job: &Job) -> Result<Option<String>> {
    let Some(top_level) = job.program.top_level else { return Ok(None) };
    let mut listing = Listing::new(job, top_level);
    let visit = |term: &Tree, after: &Tree| drop(listing.add(term, after));
    let stand_alone = job.language.rules.infer_in_turn(&job.program, visit);
    Ok(stand_alone.map_err(|error| error.within(&job.source))?.then(|| listing.lines.join("\n")))
}

struct Listing<'a> {
    language: &'a Language,
    /// What has not been added yet.
    remaining: TopLevel,
    names: TypeNames,
    lines: Vec<String>,
}

impl Listing<'_> {
    fn new(job: &Job, remaining: TopLevel) -> Listing<'_> {
        Listing { language: &job.language, remaining, names: TypeNames::default(), lines: vec![] }
    }

    /// Adds a `let`, given the judgement on its body, or the last expression, given its own.
    /// Returns the name, if any, and the type of each new line.
    fn add(&mut self, term: &Tree, after: &Tree) -> Vec<(Option<Tree>, Tree)> {
        let mut added = Vec::new();
        if self.remaining.lets > 0 {
            self.remaining.lets -= 1;
            let count = term.at(&[0]).map_or(0, |it| binders_in(it, *sorts::VARIABLE).len());
            let defined: Vec<_> = entries(&after.children()[0]).take(count).collect();
            for (name, scheme) in defined.into_iter().rev() {
                added.push((Some(name.clone()), self.names.as_ocaml(scheme, true)));
            }
        } else if self.remaining.has_expression {
            added.push((None, self.names.as_ocaml(self.language.rules.answer(after), false)));
        }
        let ascii = |tree| self.language.ascii(tree);
        self.lines.extend(added.iter().map(|(name, ty)| match name {
            Some(name) => format!("val {} : {}", ascii(name), ascii(ty)),
            None => format!("- : {}", ascii(ty)),
        }));
        added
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
