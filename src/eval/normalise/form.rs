//! A normal form as a flat array, which is far smaller than a tree and needs no recursion.

use super::code::{Global, Program};
use super::names;
use crate::base::Result;
use crate::syntax::{Atom, Grammar, Piece, Printer, Tree, Var, sorts};

/// In prefix order: `λx. x a b` is an `Abs`, a `Head` with two arguments, then `a`, then `b`.
#[derive(Clone, Copy)]
pub enum Node {
    /// λ or μ, by the sort of its name. Both are positions in a list of names.
    Abs { name: u32, written: u32 },
    /// `binder` is the position of the variable's `Abs`. For `[α] t`, `t` is the first argument.
    Head { binder: u32, arguments: u32 },
    /// Removed by η.
    Gone,
}

pub struct NormalForm {
    /// An `Abs` for each free variable comes first, and is no part of the term.
    nodes: Vec<Node>,
    free: usize,
    names: Vec<Var>,
    annotations: Vec<Option<Tree>>,
}

impl NormalForm {
    pub(super) fn new(
        mut nodes: Vec<Node>,
        program: &Program,
        with_eta: bool,
    ) -> Result<NormalForm> {
        let free = program.globals.iter().filter(|it| matches!(it, Global::Free(_))).count();
        if with_eta {
            contract_eta_redexes(&mut nodes, free);
        }
        let mut names = program.names.clone();
        names::avoid_capture(&mut nodes, free, &mut names)?;
        Ok(NormalForm { nodes, free, names, annotations: program.annotations.clone() })
    }

    fn term(&self) -> impl DoubleEndedIterator<Item = (usize, Node)> {
        let all = self.nodes.iter().copied().enumerate().skip(self.free);
        all.filter(|(_, node)| !matches!(node, Node::Gone))
    }

    fn name_at(&self, binder: usize) -> Var {
        match self.nodes[binder] {
            Node::Abs { name, .. } => self.names[name as usize],
            _ => unreachable!("a variable points to its binder"),
        }
    }

    /// The number of binders and of occurrences of variables, or a little more.
    pub fn length(&self) -> usize {
        self.nodes.len()
    }

    /// The number, if this is a Church numeral.
    pub fn number(&self) -> Option<i64> {
        let mut nodes = self.term();
        let ((f, Node::Abs { .. }), (x, Node::Abs { .. })) = (nodes.next()?, nodes.next()?) else {
            return None;
        };
        for (number, (_, node)) in (0..).zip(nodes) {
            match node {
                Node::Head { binder, arguments: 1 } if binder as usize == f => {}
                Node::Head { binder, arguments: 0 } if binder as usize == x => return Some(number),
                _ => break,
            }
        }
        None
    }

    pub fn tree(&self, grammar: &Grammar) -> Result<Tree> {
        let (abs, app) = (grammar.form("abs")?, grammar.form("app")?);
        // Only on demand: for lambda, these two would have the whole table of forms read.
        let (mu, named) = (|| grammar.form("mu"), || grammar.form("named"));
        let is_mu = |var: Var| var.sort != *sorts::VARIABLE;
        // The finished subterms, the leftmost last.
        let mut done: Vec<Tree> = Vec::new();
        let next = |done: &mut Vec<Tree>| done.pop().unwrap_or_else(Tree::absent);
        for (position, node) in self.term().rev() {
            let tree = match node {
                Node::Head { binder, arguments } => {
                    let var = self.name_at(binder as usize);
                    let first = if is_mu(var) { named()? } else { app };
                    (0..arguments).fold(Tree::name(var), |head, index| {
                        let form = if index == 0 { first } else { app };
                        Tree::form(form, [head, next(&mut done)])
                    })
                }
                Node::Abs { written, .. } => match (self.name_at(position), next(&mut done)) {
                    (var, body) if is_mu(var) => Tree::form(mu()?, [Tree::name(var), body]),
                    (var, body) => {
                        let annotation = self.annotations[written as usize].clone();
                        Tree::form(
                            abs,
                            [Tree::name(var), annotation.unwrap_or_else(Tree::absent), body],
                        )
                    }
                },
                Node::Gone => continue,
            };
            done.push(tree);
        }
        Ok(next(&mut done))
    }

    /// What the printer would write, for a term of the pure λ-calculus that is too large to become a tree.
    pub fn text(&self, printer: Printer) -> String {
        let spell = |atom| printer.spelling.text([Piece { atom, mark: None }]);
        let lambda = spell(Atom::Symbol(printer.grammar.symbol("λ")));
        let mut spelt = rustc_hash::FxHashMap::default();
        let mut text = String::new();
        // For each open application, its arguments to come, and whether a bracket closes it.
        let mut open: Vec<(u32, bool)> = Vec::new();
        let (mut starts_argument, mut is_bracketed) = (false, false);
        for (position, node) in self.term() {
            if std::mem::take(&mut starts_argument) {
                is_bracketed = !matches!(node, Node::Head { arguments: 0, .. });
                text.push_str(if is_bracketed { " (" } else { " " });
            }
            let binder =
                if let Node::Head { binder, .. } = node { binder as usize } else { position };
            let name = self.name_at(binder).name;
            let name: &String = spelt.entry(name).or_insert_with(|| spell(Atom::Variable(name)));
            let Node::Head { arguments, .. } = node else {
                text.extend([&lambda, name, ". "]);
                continue;
            };
            text.push_str(name);
            open.push((arguments, is_bracketed));
            while let Some((_, is_bracketed)) = open.pop_if(|(to_come, _)| *to_come == 0) {
                text.extend(is_bracketed.then_some(')'));
            }
            open.last_mut().into_iter().for_each(|(to_come, _)| *to_come -= 1);
            starts_argument = true;
        }
        text
    }
}

/// In a β-normal form no η-step makes a β-redex, so one pass from the inside out is enough.
fn contract_eta_redexes(nodes: &mut [Node], free: usize) {
    let mut uses = vec![0u8; nodes.len()];
    for node in nodes.iter() {
        if let Node::Head { binder, .. } = *node {
            uses[binder as usize] = uses[binder as usize].saturating_add(1);
        }
    }
    // For each finished subterm, the leftmost last: its head, if it is a variable and no more.
    let mut finished: Vec<Option<u32>> = Vec::new();
    for at in (free..nodes.len()).rev() {
        let Node::Head { binder, mut arguments } = nodes[at] else { continue };
        let is_abs = |it: &usize| matches!(nodes[*it], Node::Abs { .. });
        let mut binders = (free..at).rev().take_while(is_abs).count();
        let last_first = finished.drain(finished.len() - arguments as usize..);
        for (abs, variable) in (free..at).rev().take(binders).zip(last_first) {
            let Some(variable) = variable.map(|it| it as usize) else { break };
            let is_own =
                matches!(nodes[variable], Node::Head { binder, .. } if binder as usize == abs);
            if !is_own || uses[abs] > 1 {
                break;
            }
            (nodes[abs], nodes[variable]) = (Node::Gone, Node::Gone);
            (binders, arguments) = (binders - 1, arguments - 1);
        }
        nodes[at] = Node::Head { binder, arguments };
        finished.push((binders == 0 && arguments == 0).then_some(at as u32));
    }
}
