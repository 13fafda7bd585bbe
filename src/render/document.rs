//! What a command has to show, before it has a format. Formulas are still trees here.

use crate::base::deep;
use crate::rules::{Derivation, Rules};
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
    /// In a calculation.
    Equal,
}

pub struct Table {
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

    pub fn size(&self) -> usize {
        self.nodes().map(|(_, node)| node.judgement.size()).sum()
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

    /// The nodes of all the formulas that grow with the user's program.
    pub fn size(&self) -> usize {
        let line =
            |line: &TraceLine| line.term.size() + line.why.iter().map(Proof::size).sum::<usize>();
        let block = |block: &Block| match block {
            Block::Formula(tree) => tree.size(),
            Block::Proof(proof) => proof.size(),
            Block::Trace(lines) => lines.iter().map(line).sum(),
            Block::Listing(segments) => segments.iter().map(|segment| segment.term.size()).sum(),
            _ => 0,
        };
        self.blocks.iter().map(block).sum()
    }
}
