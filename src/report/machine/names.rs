//! Short names for the environments, closures and stacks that a machine's states share.

use rustc_hash::FxHashMap;

use crate::base::deep;
use crate::report::Language;
use crate::syntax::{Name, Tree, with_subscripts};

/// A row spells out the frames at the top of its stack until they have this many nodes.
const NODES_SPELT_OUT: usize = 12;

#[derive(Clone)]
pub struct Definition {
    pub name: Tree,
    /// It mentions only names that were defined before.
    pub body: Tree,
}

pub struct Names<'a> {
    language: &'a Language,
    program: &'a Tree,
    /// The letters for an environment and for a stack.
    letters: [&'static str; 2],
    has_subscripts: bool,
    counts: FxHashMap<&'static str, usize>,
    /// By address. The trace keeps every tree alive.
    shortened: FxHashMap<usize, Tree>,
    /// By the text of a definition's body, so that equal things have one name.
    by_text: FxHashMap<String, Tree>,
    pub definitions: Vec<Definition>,
}

impl<'a> Names<'a> {
    pub fn new(
        language: &'a Language,
        program: &'a Tree,
        is_by_name: bool,
        has_subscripts: bool,
    ) -> Names<'a> {
        Names {
            language,
            program,
            letters: if is_by_name { ["e", "π"] } else { ["ρ", "κ"] },
            has_subscripts,
            counts: FxHashMap::default(),
            shortened: FxHashMap::default(),
            by_text: FxHashMap::default(),
            definitions: vec![],
        }
    }

    /// The tree with a name in place of each environment, closure and stack.
    pub fn shorten(&mut self, tree: &Tree) -> Tree {
        if let Some(short) = self.shortened.get(&tree.address()) {
            return short.clone();
        }
        let body = tree.map_children(|_, child| self.shorten(child));
        let short = match tree.parts() {
            Some(("env-binding" | "stack-binding" | "type-binding", _)) => {
                self.name(self.letters[0], body)
            }
            Some(("push", _)) => self.name(self.letters[1], body),
            Some(("closure", _)) => self.name("c", body),
            _ => body,
        };
        self.shortened.insert(tree.address(), short.clone());
        short
    }

    /// The same, but the top of a stack stays in view.
    pub fn stack(&mut self, stack: &Tree) -> Tree {
        self.top_frames(stack, 0)
    }

    fn top_frames(&mut self, stack: &Tree, spelt: usize) -> Tree {
        match stack.parts() {
            Some(("push", [frame, rest])) if spelt < NODES_SPELT_OUT => {
                let frame = self.shorten(frame);
                let rest = deep(|| self.top_frames(rest, spelt + frame.size() + 1));
                stack.with_children([frame, rest])
            }
            _ => self.shorten(stack),
        }
    }

    fn name(&mut self, letter: &'static str, body: Tree) -> Tree {
        let text = format!("{letter} {}", self.language.ascii(&body));
        if let Some(name) = self.by_text.get(&text) {
            return name.clone();
        }
        let count = self.counts.entry(letter).or_default();
        let name = loop {
            *count += 1;
            let plain = format!("{letter}{count}");
            if !self.program.mentions(Name::new(&plain)) {
                let name =
                    Name::new(&if self.has_subscripts { with_subscripts(&plain) } else { plain });
                break Tree::variable(name);
            }
        };
        self.by_text.insert(text, name.clone());
        self.definitions.push(Definition { name: name.clone(), body });
        name
    }
}
