//! Each binder of a normal form keeps the name that the user gave it, unless that would capture.

use rustc_hash::FxHashMap;

use super::form::Node;
use crate::base::{Error, Result, counted, limits};
use crate::syntax::{Name, Var};

/// So many of `x'`, `x''`, `x1`, … are tried. After that, searching would take quadratic time.
const VARIANTS: usize = 12;
const NEVER: u32 = u32::MAX;

/// The first `free` nodes are the binders of the free variables. New names are added to `names`.
pub fn avoid_capture(nodes: &mut [Node], free: usize, names: &mut Vec<Var>) -> Result<()> {
    let most_names = names.len() + limits::NODES;
    let (next_use, ends) = (next_uses(nodes), scope_ends(nodes, free));
    let mut scope =
        Scope { next_use, holders: FxHashMap::default(), names, variants: Default::default() };
    // The binders in scope, innermost last, each with the one that it hides.
    let mut open: Vec<(u32, Var, Option<u32>)> = Vec::new();
    for (at, node) in nodes.iter_mut().enumerate() {
        while let Some((_, name, hidden)) = open.pop_if(|(end, ..)| *end as usize <= at) {
            match hidden {
                Some(binder) => scope.holders.insert(name, binder),
                None => scope.holders.remove(&name),
            };
        }
        match node {
            Node::Head { binder, .. } => scope.next_use[*binder as usize] = scope.next_use[at],
            Node::Abs { name, .. } => {
                *name = scope.harmless(*name, ends[at], open.len());
                let name = scope.names[*name as usize];
                open.push((ends[at], name, scope.holders.insert(name, at as u32)));
            }
            Node::Gone => {}
        }
        if scope.names.len() > most_names {
            let names = counted(limits::NODES, "new name");
            return Err(Error::limit(format!(
                "the normal form needs more than the limit of {names}"
            )));
        }
    }
    Ok(())
}

/// For a binder, where its variable is first used; for a use, where it is used next.
fn next_uses(nodes: &[Node]) -> Vec<u32> {
    let mut next = vec![NEVER; nodes.len()];
    for (at, node) in nodes.iter().enumerate().rev() {
        if let Node::Head { binder, .. } = *node {
            next[at] = std::mem::replace(&mut next[binder as usize], at as u32);
        }
    }
    next
}

/// For each node, the position just after the term that starts there.
fn scope_ends(nodes: &[Node], free: usize) -> Vec<u32> {
    let mut ends = vec![nodes.len() as u32; nodes.len()];
    // The ends of the finished subterms, the leftmost last.
    let mut finished: Vec<u32> = Vec::new();
    for at in (free..nodes.len()).rev() {
        match nodes[at] {
            Node::Head { arguments: 0, .. } => finished.push(at as u32 + 1),
            Node::Head { arguments, .. } => {
                finished.truncate(finished.len() + 1 - arguments as usize)
            }
            Node::Abs { .. } | Node::Gone => {}
        }
        ends[at] = finished.last().copied().unwrap_or(ends[at]);
    }
    ends
}

struct Scope<'n> {
    /// For each binder in scope, the first use of its variable that is still ahead.
    next_use: Vec<u32>,
    /// The innermost binder of each name.
    holders: FxHashMap<Var, u32>,
    names: &'n mut Vec<Var>,
    /// Where in `names` the variants of a name start.
    variants: FxHashMap<Var, usize>,
}

impl Scope<'_> {
    fn captures(&self, name: Var, end: u32) -> bool {
        self.holders.get(&name).is_some_and(|&holder| self.next_use[holder as usize] < end)
    }

    /// A name like `wanted` for a binder whose scope reaches `end`, under `depth` others.
    fn harmless(&mut self, wanted: u32, end: u32, depth: usize) -> u32 {
        let name = self.names[wanted as usize];
        if !self.captures(name, end) {
            return wanted;
        }
        let first = self.variants_of(name);
        let variant = (first..first + VARIANTS).find(|&at| !self.captures(self.names[at], end));
        variant.unwrap_or_else(|| {
            let stem =
                name.name.as_str().trim_end_matches(|c: char| c == '\'' || c.is_ascii_digit());
            let numbered =
                (depth..).map(|number| name.renamed(Name::new(&format!("{stem}{number}"))));
            let found = numbered.into_iter().find(|&it| !self.captures(it, end));
            self.names.push(found.unwrap_or(name));
            self.names.len() - 1
        }) as u32
    }

    fn variants_of(&mut self, name: Var) -> usize {
        *self.variants.entry(name).or_insert_with(|| {
            let first = self.names.len();
            for _ in 0..VARIANTS {
                let is_taken =
                    |it| it == name.name || self.names[first..].contains(&name.renamed(it));
                let variant = name.name.fresh(is_taken);
                self.names.push(name.renamed(variant));
            }
            first
        })
    }
}
