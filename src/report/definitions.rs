//! `type` on a program of top-level definitions: a `val` line for each name, as OCaml prints it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Job, Language, Report};
use crate::base::Result;
use crate::render::{Block, Proof};
use crate::rules::{Derivation, Rules, TopLevel, about, certify, entries, open_scheme};
use crate::syntax::{Mark, Name, Sort, Tree, Var, binders_in, prose, sorts};

/// In a program with more definitions than this, the tree of each has only the names that it uses.
/// Otherwise the output would grow as the square of the program.
const FULL_CONTEXTS: usize = 100;

/// The derivation is one of nested `let`s. Each is shown apart, without the rest of the program.
pub fn show(
    job: &Job,
    derivation: &Derivation,
    top_level: TopLevel,
    report: &mut Report,
    draws: bool,
) -> Result<()> {
    let mut listing = Listing::new(job, top_level);
    let nodes = std::iter::successors(Some(derivation), |node| node.premises.last());
    for (number, node) in nodes.take(top_level.lets + 1).enumerate() {
        let (parts, conditions, after) = match node.premises.split_last() {
            Some((rest, premises)) if number < top_level.lets => {
                (premises, &node.conditions[..], rest)
            }
            _ if top_level.has_expression => (std::slice::from_ref(node), &[][..], node),
            _ => break,
        };
        let lines =
            listing.add(node.judgement.subject().unwrap_or(&node.judgement), &after.judgement);
        if !draws {
            continue;
        }
        let context = &node.judgement.children()[0];
        let rules = &job.language.rules;
        let shown = if top_level.lets > FULL_CONTEXTS {
            used_by(parts, context, rules)?
        } else {
            context.clone()
        };
        for part in parts {
            let part = part.map(&mut |tree| replaced(tree, context, &shown));
            certify(rules, &part)?;
            report.document.push(Block::Proof(Proof::of(&part, rules)));
        }
        for condition in conditions.iter().filter(|it| !rules.is_evident(it)) {
            report.document.push(Block::Formula(replaced(condition, context, &shown)));
        }
        report.document.blocks.extend(lines.into_iter().map(|(name, ty)| match name {
            Some(name) => Block::Paragraph(prose!["val ", &name, " : ", &ty]),
            None => Block::Paragraph(prose!["- : ", &ty]),
        }));
    }
    report.result = Some(listing.lines.join("\n"));
    Ok(())
}

/// The entries of the context whose names are in the terms of these derivations.
fn used_by(parts: &[Derivation], context: &Tree, rules: &Rules) -> Result<Tree> {
    let terms = parts.iter().filter_map(|it| about(&it.judgement));
    let mut names: FxHashSet<Var> = terms.flat_map(Tree::nodes).filter_map(Tree::as_var).collect();
    let used: Vec<_> = entries(context)
        .filter(|(name, _)| name.as_var().is_some_and(|it| names.remove(&it)))
        .collect();
    let extend =
        |rest, (name, ty): (&Tree, &Tree)| context.with_children([rest, name.clone(), ty.clone()]);
    Ok(used.into_iter().rev().fold(rules.grammar.empty(Sort::new("context"))?, extend))
}

fn replaced(tree: &Tree, old: &Tree, new: &Tree) -> Tree {
    match tree.is_same(old) {
        true => new.clone(),
        false if old.is_same(new) || tree.size() <= old.size() => tree.clone(),
        false => tree.map_children(|_, child| replaced(child, old, new)),
    }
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
            // A name that the program does not write gets no line.
            let written = term.at(&[0]).filter(|it| it.mark() != Some(Mark::Administrative));
            let count = written.map_or(0, |it| binders_in(it, *sorts::VARIABLE).len());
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
    fn as_ocaml(&mut self, scheme: &Tree, is_definition: bool) -> Tree {
        let (quantified, scheme) = open_scheme(scheme);
        let quantified: Vec<Var> = quantified.into_iter().filter_map(Tree::as_var).collect();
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
