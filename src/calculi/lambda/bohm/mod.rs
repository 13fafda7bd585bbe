//! Böhm trees: the head normal form of a term, then those of its arguments, and so on.

use super::view::HeadForm;
use crate::base::{Error, Result, counted, deep};
use crate::calculi::{Variant, rule_file};
use crate::rules::abbreviations::Terms;
use crate::rules::{Outcome, Rules, TraceOptions};
use crate::syntax::Tree;

/// The notations of ⊥ and `?`.
pub static NOTATION: Variant = Variant {
    name: "bohm",
    title: "Böhm trees",
    files: &[rule_file!("lambda/bohm/notation.rules")],
};

const MOST_NODES: usize = 10_000;
/// One node may take this part of the work, so that an endless one leaves some for the others.
const SHARES: usize = 8;

pub enum BohmTree {
    /// Head reduction comes back to a term that it has met.
    Bottom,
    /// Below the depth that was asked for.
    Cut,
    /// Head reduction reached a limit.
    Unfinished,
    Node {
        binders: Vec<Tree>,
        head: Tree,
        children: Vec<BohmTree>,
    },
}

impl BohmTree {
    /// `rules` are those of head reduction, and `options` bound each node.
    pub fn grow(
        rules: &Rules,
        term: &Tree,
        depth: usize,
        options: TraceOptions,
    ) -> Result<BohmTree> {
        Gardener { rules, options, work: 0, nodes: 0 }.tree(term, depth)
    }

    pub fn children(&self) -> &[BohmTree] {
        if let BohmTree::Node { children, .. } = self { children } else { &[] }
    }

    /// The number of levels about which something is known.
    pub fn height(&self) -> usize {
        match self {
            BohmTree::Cut | BohmTree::Unfinished => 0,
            _ => 1 + deep(|| self.children().iter().map(BohmTree::height).max().unwrap_or(0)),
        }
    }

    pub fn has(&self, is_wanted: fn(&BohmTree) -> bool) -> bool {
        is_wanted(self) || deep(|| self.children().iter().any(|child| child.has(is_wanted)))
    }

    /// The first levels as a term, with `?` for the rest.
    pub fn approximation(&self, rules: &Rules, levels: usize) -> Result<Tree> {
        if levels == 0 {
            return BohmTree::Cut.label(rules);
        }
        let below = self.children().iter().map(|it| deep(|| it.approximation(rules, levels - 1)));
        self.over(rules, below.collect::<Result<_>>()?)
    }

    /// The root alone: `λx. λy. x`, ⊥ or `?`.
    pub fn label(&self, rules: &Rules) -> Result<Tree> {
        self.over(rules, vec![])
    }

    fn over(&self, rules: &Rules, arguments: Vec<Tree>) -> Result<Tree> {
        let leaf = |name| rules.grammar.tree(name, []);
        match self {
            BohmTree::Bottom => leaf("undefined"),
            BohmTree::Cut | BohmTree::Unfinished => leaf("not-known"),
            BohmTree::Node { binders, head, .. } => {
                let terms = Terms::of(&rules.grammar)?;
                let body = arguments.into_iter().fold(head.clone(), |f, it| terms.app(f, it));
                Ok(binders.iter().rev().fold(body, |body, it| terms.abs(it.clone(), body)))
            }
        }
    }
}

struct Gardener<'r> {
    rules: &'r Rules,
    options: TraceOptions,
    work: usize,
    nodes: usize,
}

impl Gardener<'_> {
    fn tree(&mut self, term: &Tree, depth: usize) -> Result<BohmTree> {
        self.nodes += 1;
        if self.nodes > MOST_NODES {
            let nodes = counted(MOST_NODES, "node");
            return Err(Error::limit(format!("the Böhm tree has more than {nodes}"))
                .note("`--depth N` keeps its first N levels"));
        }
        if depth == 0 {
            return Ok(BohmTree::Cut);
        }
        let share = |all: usize| all.saturating_sub(self.work).min(all / SHARES);
        let max_work = self.options.max_work.map(share);
        let options = TraceOptions { max_work, keeps_steps: false, ..self.options };
        let trace = self.rules.trace(term, options)?;
        self.work += trace.work;
        let Some(result) = trace.result else {
            let loops = trace.outcome == Outcome::Loop;
            return Ok(if loops { BohmTree::Bottom } else { BohmTree::Unfinished });
        };
        let HeadForm { binders, head, arguments } = HeadForm::of(&result);
        let children = arguments.into_iter().map(|it| deep(|| self.tree(it, depth - 1)));
        Ok(BohmTree::Node {
            binders: binders.into_iter().cloned().collect(),
            head: head.clone(),
            children: children.collect::<Result<_>>()?,
        })
    }
}
