//! Ways to write one derivation.

use crate::properties::core::support::Dice;
use crate::render::{self, Abbreviate, Block, Document, Extent, Format, Options, Proof};
use crate::report::Language;
use crate::rules::{Derivation, Inference, Rules, entries};
use crate::syntax::{Name, Printer, Spelling, Tree, bound_in, rename_bound};

#[derive(Clone, Copy)]
pub enum Layout {
    Bars(usize),
    AsciiBars(usize),
    Outline(usize),
    AsciiOutline(usize),
    Braces,
    /// An outline indented by tabs, with no names of rules, and with the side conditions.
    Bare,
    /// Braces on one line, with no names of rules.
    BareBraces,
}

pub const LAYOUTS: [Layout; 13] = [
    Layout::Bars(20),
    Layout::Bars(45),
    Layout::Bars(80),
    Layout::Bars(1000),
    Layout::AsciiBars(30),
    Layout::AsciiBars(100),
    Layout::Outline(20),
    Layout::Outline(80),
    Layout::AsciiOutline(40),
    Layout::AsciiOutline(200),
    Layout::Braces,
    Layout::Bare,
    Layout::BareBraces,
];

impl Layout {
    pub fn write(self, proof: &Proof, language: &Language) -> String {
        let printer = |spelling| Printer::new(&language.rules.grammar, spelling);
        let names = proof.nodes().flat_map(|(_, it)| it.judgement.nodes()).filter_map(Tree::as_var);
        let (unicode, ascii) =
            (printer(Spelling::Unicode), printer(Spelling::ascii_among(names.map(|it| it.name))));
        match self {
            Layout::Bars(width) => printed(proof, unicode, Format::Text, width),
            Layout::AsciiBars(width) => printed(proof, ascii, Format::Text, width),
            Layout::Outline(width) => printed(proof, unicode, Format::Outline, width),
            Layout::AsciiOutline(width) => printed(proof, ascii, Format::Outline, width),
            Layout::Braces => braces(proof, ascii, true),
            Layout::BareBraces => braces(proof, unicode, false),
            Layout::Bare => {
                let lines = proof.nodes().flat_map(|(depth, node)| {
                    let conditions = node.conditions.iter().map(move |it| (depth + 1, it));
                    [(depth, &node.judgement)].into_iter().chain(conditions)
                });
                lines
                    .map(|(depth, it)| format!("{}{}\n", "\t".repeat(depth), unicode.text(it)))
                    .collect()
            }
        }
    }
}

fn printed(proof: &Proof, printer: Printer, format: Format, width: usize) -> String {
    let options = Options {
        format,
        width: Some(width),
        colour: false,
        extent: Extent::Fragment,
        abbreviate: Abbreviate::Auto,
        excerpt: Default::default(),
        paper: None,
        latex_package: Default::default(),
        templates: Default::default(),
    };
    let document = Document { blocks: vec![Block::Proof(proof.clone())] };
    render::render(&document, printer, &[], &options).unwrap()
}

fn braces(proof: &Proof, printer: Printer, has_names: bool) -> String {
    let premises: Vec<String> =
        proof.premises.iter().map(|it| braces(it, printer, has_names)).collect();
    let judgement = printer.text(&proof.judgement);
    match proof.rule.filter(|_| has_names) {
        Some(rule) => format!("{judgement} by {rule} {{\n{}}}", premises.join(";\n")),
        None => format!("{judgement} {{ {} }}", premises.join("; ")),
    }
}

/// The same derivation with its premises shuffled, its contexts reversed, its type variables
/// renamed throughout, and the bound variables of each judgement renamed on their own.
pub fn disguised(derivation: &Derivation, rules: &Rules, dice: &mut Dice) -> Derivation {
    let mut node = Inference::clone(derivation);
    let judgement = with_new_binders(&with_new_type_variables(&node.judgement), dice);
    node.judgement =
        match rules.tables(&judgement).find(|it| it.as_form().unwrap().sort.0 == "context") {
            Some(context) if dice.below(2) == 0 => judgement
                .map_children(|_, it| if it.is_same(context) { reversed(it) } else { it.clone() }),
            _ => judgement.clone(),
        };
    node.conditions.clear();
    node.premises = node.premises.iter().map(|it| disguised(it, rules, dice)).collect();
    for at in 1..node.premises.len() {
        node.premises.swap(at, dice.below(at + 1));
    }
    Derivation::new(node)
}

fn with_new_type_variables(tree: &Tree) -> Tree {
    match tree.as_type_variable() {
        Some(var) if var.name != "o" => {
            Tree::name(var.renamed(Name::new(&format!("{}7", var.name))))
        }
        _ => tree.map_children(|_, child| with_new_type_variables(child)),
    }
}

fn with_new_binders(tree: &Tree, dice: &mut Dice) -> Tree {
    let mut tree = tree.map_children(|_, child| with_new_binders(child, dice));
    // The rules know `ω` by its name, and an imperative type variable by its `_`.
    let binders: Vec<_> = (0..tree.children().len()).flat_map(|at| bound_in(&tree, at)).collect();
    for old in binders.into_iter().filter(|it| !it.name.as_str().starts_with(['_', 'ω'])) {
        let new = Name::new(dice.pick(&["u", "w", "j"])).fresh(|name| tree.mentions(name));
        tree = rename_bound(&tree, old, new);
    }
    tree
}

/// Unless an entry hides another.
fn reversed(context: &Tree) -> Tree {
    let all: Vec<_> = entries(context).collect();
    let hides = (0..all.len()).any(|at| all[..at].iter().any(|it| it.0.head() == all[at].0.head()));
    let empty = context.at(&vec![0; all.len()]).unwrap().clone();
    let add = |rest, (key, value): &(&Tree, &Tree)| {
        context.with_children([rest, (*key).clone(), (*value).clone()])
    };
    if hides { context.clone() } else { all.iter().fold(empty, add) }
}
