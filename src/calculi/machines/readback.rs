//! The term that a machine's state stands for: environments are substituted, and frames wrapped
//! round what they wait for.

use rustc_hash::FxHashMap;

use crate::base::{Result, deep, limits};
use crate::syntax::{Capture, Grammar, Name, Sort, Substitution, Tree, Var};
use crate::syntax::{free_variables, is_free, sorts};

pub struct Readback<'a> {
    grammar: &'a Grammar,
    /// The name of the empty stack.
    top: Var,
    /// By address, with the tree itself so that the address is not used again.
    known: FxHashMap<usize, (Tree, Tree)>,
}

/// A state shares its parts, so a small one may stand for a vast term.
fn within_limit(term: Tree) -> Result<Tree> {
    match term.size() > limits::NODES {
        true => Err(limits::too_large("the term that a state stands for", limits::NODES)),
        false => Ok(term),
    }
}

fn bounded(term: Tree) -> Result<Tree> {
    Ok(within_limit(term)?.unmarked())
}

/// A hole is under no binder, so nothing can be captured.
fn fill(context: &Tree, term: &Tree) -> Result<Tree> {
    bounded(Substitution::new(hole(), term, Capture::Allow).apply(context))
}

fn hole() -> Var {
    Var { sort: *sorts::VARIABLE, name: Name::new("%hole") }
}

fn lookup(var: Var, mut environment: &Tree) -> Option<&Tree> {
    while let [rest, name, value] = environment.children() {
        if name.as_var() == Some(var) {
            return Some(value);
        }
        environment = rest;
    }
    None
}

impl<'a> Readback<'a> {
    pub fn new(grammar: &'a Grammar, program: &Tree) -> Readback<'a> {
        let mut top = Var { sort: Sort::new("muvar"), name: Name::new("ω") };
        if grammar.language() == "lambdamu" {
            top.name = top.name.fresh(|name| program.mentions(name));
        }
        Readback { grammar, top, known: FxHashMap::default() }
    }

    /// Whether this is Krivine's machine, whose stack holds arguments.
    pub fn is_by_name(&self) -> bool {
        self.grammar.form("argument").is_ok()
    }

    fn form<const N: usize>(&self, name: &str, children: [Tree; N]) -> Result<Tree> {
        self.grammar.tree(name, children)
    }

    /// What a state, a value or a store stands for.
    pub fn read(&mut self, tree: &Tree) -> Result<Tree> {
        if let Some((_, term)) = self.known.get(&tree.address()) {
            return Ok(term.clone());
        }
        let term = deep(|| self.read_anew(tree))?;
        self.known.insert(tree.address(), (tree.clone(), term.clone()));
        Ok(term)
    }

    fn read_anew(&mut self, tree: &Tree) -> Result<Tree> {
        match tree.parts() {
            Some(("machine-eval", [term, environment, stack])) => {
                let term = self.close(term, Some(environment))?;
                self.whole(term, stack)
            }
            Some(("machine-return", [value, stack])) => {
                let value = self.read(value)?;
                self.whole(value, stack)
            }
            Some(("machine-store", [state, store])) => {
                let parts = [self.read(state)?, self.read(store)?];
                self.form("with-store", parts)
            }
            Some((
                "closure" | "type-closure" | "open-frame" | "handler-frame",
                [term, environment],
            )) => self.close(term, Some(environment)),
            Some(("closed-frame", [term])) => self.close(term, None),
            Some(("argument", [closure])) => {
                let argument = self.read(closure)?;
                self.form("app", [Tree::name(hole()), argument])
            }
            Some(("awaited", [])) => Ok(Tree::name(hole())),
            Some(("resumption", [stack])) => {
                let [x, body] = self.abstracted(stack)?;
                self.form("rec", [Tree::variable(Name::wildcard()), x, body])
            }
            Some(("captured", [stack])) => {
                let parts = self.abstracted(stack)?;
                self.form("continuation", parts)
            }
            _ => {
                let children = tree.children().iter().map(|child| self.read(child));
                within_limit(tree.with_children(children.collect::<Result<Vec<_>>>()?))
            }
        }
    }

    /// The term inside one frame.
    pub fn plug(&mut self, frame: &Tree, term: &Tree) -> Result<Tree> {
        fill(&self.read(frame)?, term)
    }

    /// The term inside all the frames of a stack, and the bottom of that stack.
    fn wrap<'t>(&mut self, mut term: Tree, mut stack: &'t Tree) -> Result<(Tree, &'t Tree)> {
        while let Some(("push", [frame, rest])) = stack.parts() {
            (term, stack) = (self.plug(frame, &term)?, rest);
        }
        Ok((term, stack))
    }

    /// A new variable, and the stack's frames round it.
    fn abstracted(&mut self, stack: &Tree) -> Result<[Tree; 2]> {
        let (context, _) = self.wrap(Tree::name(hole()), stack)?;
        let x = Tree::name(hole().renamed(Name::new("x").fresh(|name| context.mentions(name))));
        Ok([x.clone(), fill(&context, &x)?])
    }

    /// The command that sends the term to a saved stack.
    fn jump(&mut self, term: Tree, stack: &Tree) -> Result<Tree> {
        let (term, bottom) = self.wrap(term, stack)?;
        let jump = if self.grammar.language() == "lambdamu" { "named" } else { "throw" };
        match bottom.parts() {
            Some(("no-return", _)) => Ok(term),
            Some(("free-name", [name])) => self.form(jump, [name.clone(), term]),
            _ => self.form(jump, [Tree::name(self.top), term]),
        }
    }

    /// The whole program, when the term runs on this stack.
    fn whole(&mut self, term: Tree, stack: &Tree) -> Result<Tree> {
        let top = Tree::name(self.top);
        match self.grammar.language().as_str() {
            "ctml" => {
                let (term, _) = self.wrap(term, stack)?;
                self.form("catch", [top, term])
            }
            "lambdamu" => {
                let command = self.jump(term, stack)?;
                match command.parts() {
                    Some(("named", [name, term]))
                        if name.as_var() == Some(self.top) && !is_free(self.top, term) =>
                    {
                        Ok(term.clone())
                    }
                    _ => self.form("mu", [top, command]),
                }
            }
            _ => Ok(self.wrap(term, stack)?.0),
        }
    }

    /// Substitutes a whole environment at once. A frame may hold values, which are closed already.
    pub fn close(&mut self, term: &Tree, environment: Option<&Tree>) -> Result<Tree> {
        let mut bindings = Vec::new();
        let term = set_values_aside(term, &mut bindings);
        for var in free_variables(&term).iter().filter_map(Tree::as_var) {
            bindings.extend(environment.and_then(|it| lookup(var, it)).map(|it| (var, it.clone())));
        }
        let is_stack = |top: Var, var: Var| var.sort == top.sort;
        for (var, bound) in &mut bindings {
            // A context takes the place of its name at first, so that nothing in it is captured.
            *bound = match is_stack(self.top, *var) {
                true => self.jump(Tree::name(hole()), bound)?,
                false => self.read(bound)?,
            };
        }
        let has_stacks = bindings.iter().any(|&(var, _)| is_stack(self.top, var));
        let term = bounded(Substitution::simultaneous(bindings, Capture::Avoid).apply(&term))?;
        if has_stacks { follow_jumps(&term) } else { Ok(term) }
    }
}

/// Puts a variable that no program can spell in place of each part that is the machine's own.
fn set_values_aside(term: &Tree, aside: &mut Vec<(Var, Tree)>) -> Tree {
    match term.parts() {
        Some(("closure" | "resumption" | "captured" | "awaited", _)) => {
            let var = hole().renamed(Name::new(&format!("%{}", aside.len())));
            aside.push((var, term.clone()));
            Tree::name(var)
        }
        _ => term.map_children(|_, child| set_values_aside(child, aside)),
    }
}

/// Turns each `[K] t`, where a context stands in place of a name, into `K[t]`.
fn follow_jumps(tree: &Tree) -> Result<Tree> {
    let children = deep(|| tree.children().iter().map(follow_jumps).collect::<Result<Vec<_>>>())?;
    match (tree.parts(), &children[..]) {
        (Some(("named" | "throw", _)), [context, term]) if context.mentions(hole().name) => {
            fill(context, term)
        }
        _ => Ok(tree.with_children(children)),
    }
}
