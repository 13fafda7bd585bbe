//! What a command has to show, before it has a format. Formulas are still trees here.

use super::Picture;
use crate::base::deep;
use crate::rules::{Derivation, Rule, Rules};
use crate::syntax::{Name, Prose, Tree};

#[derive(Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Paragraph(Prose),
    Formula(Tree),
    Proof(Proof),
    Trace(Vec<TraceLine>),
    /// Inference rules, set side by side as far as they fit.
    Rules(Vec<Proof>),
    Equations(Vec<Equation>),
    Grammar(Vec<Production>),
    /// Assembly, beside the nodes of the derivation that it came from.
    Listing(Vec<Segment>),
    Table(Table),
    Picture(Picture),
    /// Lines of another language, set as they are.
    Code(String),
}

/// A tree to draw.
#[derive(Clone)]
pub struct Proof {
    pub judgement: Tree,
    /// Without one the judgement stands alone, under no bar.
    pub rule: Option<Name>,
    /// Ties the node to its instructions; its colour follows from it.
    pub number: Option<usize>,
    pub premises: Vec<Proof>,
    pub conditions: Vec<Tree>,
    /// This is where typing failed.
    pub fails: bool,
}

#[derive(Clone)]
pub struct TraceLine {
    pub term: Tree,
    /// The rule of the step that led here; the first line has none.
    pub rule: Option<Name>,
    pub relation: Relation,
    /// Remarks on that step, such as a renaming.
    pub notes: Vec<Prose>,
    /// The derivations that justify that step.
    pub why: Vec<Proof>,
}

/// What stands between a line of a trace and the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Step,
    /// One step that contracts several redexes at once.
    Parallel,
    /// Any number of steps.
    Steps,
    /// In a calculation.
    Equal,
}

pub struct Table {
    /// If the first is `step`, the rows are a start and then its steps, and `--steps` selects among them.
    pub header: Vec<String>,
    pub rows: Vec<Vec<Prose>>,
}

pub struct Equation {
    pub name: Name,
    pub equation: Tree,
    pub conditions: Vec<Tree>,
}

pub struct Production {
    pub names: Vec<Tree>,
    pub alternatives: Vec<Tree>,
    pub description: String,
}

/// A run of instructions that one node of the derivation produced.
pub struct Segment {
    pub number: usize,
    pub rule: Name,
    pub term: Tree,
    /// The first run of an assembly function.
    pub starts_function: bool,
    pub code: Vec<CodeLine>,
}

pub struct CodeLine {
    pub code: String,
    pub comment: String,
}

impl Proof {
    pub fn leaf(judgement: Tree) -> Proof {
        Proof {
            judgement,
            rule: None,
            number: None,
            premises: vec![],
            conditions: vec![],
            fails: false,
        }
    }

    /// The derivation without the side conditions that are plain to see.
    pub fn of(derivation: &Derivation, rules: &Rules) -> Proof {
        let mut proof = Proof::leaf(derivation.judgement.clone());
        proof.rule = Some(derivation.rule);
        proof
            .conditions
            .extend(derivation.conditions.iter().filter(|it| !rules.is_evident(it)).cloned());
        deep(|| proof.premises.extend(derivation.premises.iter().map(|it| Proof::of(it, rules))));
        proof
    }

    /// A rule as its file has it.
    pub fn of_rule(rule: &Rule) -> Proof {
        let mut proof = Proof::leaf(rule.written_conclusion().clone());
        proof.rule = Some(rule.name);
        proof.premises.extend(rule.written_above.iter().cloned().map(Proof::leaf));
        proof
    }

    /// Numbers the nodes from 1, the conclusion first.
    pub fn numbered(mut self) -> Proof {
        let (mut stack, mut count) = (vec![&mut self], 0);
        while let Some(node) = stack.pop() {
            count += 1;
            node.number = Some(count);
            stack.extend(node.premises.iter_mut().rev());
        }
        self
    }

    /// Every node with its depth, the conclusion first.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &Proof)> {
        let mut stack = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = stack.pop()?;
            stack.extend(node.premises.iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, node))
        })
    }
}

impl TraceLine {
    pub fn new(term: Tree, relation: Relation, rule: Option<Name>) -> TraceLine {
        TraceLine { term, rule, relation, notes: vec![], why: vec![] }
    }
}

impl Table {
    pub(super) fn has_steps(&self) -> bool {
        self.header.first().is_some_and(|title| title == "step")
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

impl Document {
    pub fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.push(Block::Heading(text.into()));
    }

    /// The formulas that come from the user's program.
    pub(super) fn trees(&self) -> Vec<&Tree> {
        let (mut trees, mut proofs) = (Vec::new(), Vec::new());
        for block in &self.blocks {
            match block {
                Block::Formula(tree) => trees.push(tree),
                Block::Paragraph(prose) => trees.extend(prose.formulas()),
                Block::Table(table) => {
                    trees.extend(table.rows.iter().flatten().flat_map(Prose::formulas))
                }
                Block::Picture(picture) => {
                    trees.extend(picture.vertices.iter().flat_map(|it| it.label.formulas()));
                }
                Block::Proof(proof) => proofs.push(proof),
                Block::Trace(lines) => {
                    trees.extend(lines.iter().map(|line| &line.term));
                    proofs.extend(lines.iter().flat_map(|line| &line.why));
                }
                _ => {}
            }
        }
        for (_, node) in proofs.into_iter().flat_map(Proof::nodes) {
            trees.extend([&node.judgement].into_iter().chain(&node.conditions));
        }
        trees
    }
}
