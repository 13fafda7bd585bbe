//! Random terms, drawn from a language's own grammar and typing rules.
//!
//! Drawing is a heuristic: a caller that relies on a term's type must infer it.

mod dice;
mod grammar;
mod names;
mod typed;

pub use dice::Dice;

use super::derivation::Derivation;
use super::matcher::Matcher;
use super::prover::Prover;
use super::rule::{Role, Rule, Rules};
use super::unknowns::Resolver;
use crate::base::{Result, deep, limits};
use crate::syntax::{Head, Sort, Tree, sorts};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Typed {
    /// By running the typing rules backwards, or by the grammar if there are none.
    Well,
    /// The same, but one premise gets a term of any type.
    Almost,
    /// By the grammar alone.
    Anyhow,
}

/// What to draw.
#[derive(Clone, Copy)]
pub struct Wish<'a> {
    /// Roughly how many nodes.
    pub size: usize,
    pub typed: Typed,
    /// How many variables may be bound and never used.
    pub unused: usize,
    /// Whether a binder may take the name of another variable.
    pub reuses_names: bool,
    /// How often each typing rule is tried, relative to the others.
    pub weight: &'a dyn Fn(&Rule) -> usize,
    /// The typing rules that a term should use once, even where there is no room for them.
    pub is_featured: &'a dyn Fn(&Rule) -> bool,
    /// The forms that the grammar should use more often.
    pub favoured: &'a [Head],
    /// The parts that a term must not have.
    pub is_dull: &'a dyn Fn(&Tree) -> bool,
}

impl Wish<'_> {
    /// Any term of about this size.
    pub fn plain(size: usize, typed: Typed) -> Wish<'static> {
        Wish {
            size,
            typed,
            unused: usize::MAX,
            reuses_names: true,
            weight: &|_| 1,
            is_featured: &|_| false,
            favoured: &[],
            is_dull: &|_| false,
        }
    }
}

/// One attempt at a term.
struct Sampler<'r, 'a> {
    /// Those that the rule at work belongs to.
    rules: &'r Rules,
    matcher: Matcher<'r>,
    wish: Wish<'a>,
    dice: &'a mut Dice,
    choices: Vec<typed::Choice<'r>>,
    /// The rules in use, from the root up.
    ancestors: Vec<&'r Rule>,
    /// How many more rules and alternatives may be tried.
    fuel: usize,
    /// How many names were invented.
    invented: usize,
    /// Each use so far of a name, a favoured form or a featured rule.
    uses: Vec<Head>,
    /// The names that nothing binds, such as the variables of a While program, once they are set.
    globals: Vec<Tree>,
    /// How many more premises keep their type, under `Typed::Almost`.
    until_slip: Option<usize>,
}

/// What a failed choice must undo.
#[derive(Clone, Copy)]
struct Progress {
    unknowns: super::unknowns::Checkpoint,
    uses: usize,
    globals: usize,
    unused: usize,
    until_slip: Option<usize>,
}

impl Rules {
    /// A closed term, or `None` if these dice found none: the next call may.
    pub fn sample(&self, wish: Wish, dice: &mut Dice) -> Option<Tree> {
        self.sample_with(None, wish, dice)
    }

    /// The same, also by the instructor's typing rules in `extension`, where these have their judgement.
    pub fn sample_with(
        &self,
        extension: Option<&Rules>,
        wish: Wish,
        dice: &mut Dice,
    ) -> Option<Tree> {
        let until_slip = (wish.typed == Typed::Almost).then(|| dice.below(wish.size / 2 + 1));
        let mut sampler = Sampler {
            rules: self,
            matcher: Matcher::new(self, true),
            wish,
            dice,
            choices: vec![],
            ancestors: vec![],
            fuel: 12 * (wish.size + 4),
            invented: 0,
            uses: vec![],
            globals: vec![],
            until_slip,
        };
        let term = match wish.typed != Typed::Anyhow && self.has(Role::Type) {
            true => sampler.typed_program(extension)?,
            false => sampler.program()?,
        };
        let term = sampler.without_unknowns(&term)?;
        Some(names::tidy(&term, wish.reuses_names, dice))
    }

    /// The typing rules that come from an instructor's file.
    pub fn own_typing_rules(&self) -> impl Iterator<Item = &Rule> {
        let typings = self.judgements.iter().filter(|it| it.role == Some(Role::Type));
        typings.flat_map(|it| &it.rules).filter(|it| it.origin.is_some())
    }

    /// For a drawn term, which may well loop: an unchecked derivation, or an error past `goals`.
    pub fn derive_briefly(&self, goal: &Tree, goals: usize) -> Result<Option<Derivation>> {
        let mut prover = Prover::new(self);
        prover.goals = limits::GOALS.saturating_sub(goals);
        prover.prove(goal)
    }
}

impl Sampler<'_, '_> {
    fn progress(&self) -> Progress {
        Progress {
            unknowns: self.matcher.unknowns.checkpoint(),
            uses: self.uses.len(),
            globals: self.globals.len(),
            unused: self.wish.unused,
            until_slip: self.until_slip,
        }
    }

    /// Tries the choices in a random order, until one gives a tree that is not dull.
    fn first_of<T>(
        &mut self,
        mut choices: Vec<(usize, T)>,
        mut attempt: impl FnMut(&mut Self, T) -> Option<Tree>,
    ) -> Option<Tree> {
        let before = self.progress();
        while let Some(choice) = self.dice.take(&mut choices) {
            self.fuel = self.fuel.checked_sub(1)?;
            let found = deep(|| attempt(self, choice));
            if let Some(tree) = found.filter(|tree| !(self.wish.is_dull)(tree)) {
                return Some(tree);
            }
            self.matcher.unknowns.undo(before.unknowns);
            self.uses.truncate(before.uses);
            self.globals.truncate(before.globals);
            (self.wish.unused, self.until_slip) = (before.unused, before.until_slip);
        }
        None
    }

    /// Fails if too many of these names have had no use since `uses` was `since` long.
    fn require_uses(&mut self, names: impl Iterator<Item = Head>, since: usize) -> Option<()> {
        for name in names.filter(|name| !self.uses[since..].contains(name)) {
            // A handler or a label that is never used is worse than an idle parameter.
            let is_parameter = matches!(name, Head::Name(var) if var.sort == *sorts::VARIABLE);
            self.wish.unused = self.wish.unused.checked_sub(if is_parameter { 1 } else { 3 })?;
        }
        Some(())
    }

    /// A variable that is still unused is the likeliest.
    fn appeal(&self, name: Head) -> usize {
        if self.uses.contains(&name) { 1 } else { 6 }
    }

    fn resolved(&self, tree: &Tree) -> Tree {
        Resolver::new(&self.matcher.unknowns, |it| Tree::leaf(Head::Unknown(it))).resolve(tree)
    }

    /// An annotation that nothing has constrained becomes some small type.
    fn without_unknowns(&mut self, term: &Tree) -> Option<Tree> {
        let term = self.resolved(term);
        let open = |node: &Tree| match node.head() {
            Head::Unknown(unknown) => Some((node.clone(), unknown.sort)),
            _ => None,
        };
        let unknowns: Vec<(Tree, Sort)> = term.nodes().filter_map(open).collect();
        for (unknown, sort) in unknowns {
            if self.resolved(&unknown).has_unknown() {
                self.fuel += 20;
                let small = self.of_sort(sort, 1)?;
                self.matcher.unknowns.unify(&unknown, &small).ok()?;
            }
        }
        Some(self.resolved(&term))
    }
}

/// How well a choice that has at least `least` nodes, and `parts` to fill, suits a size.
fn suitability(least: usize, parts: usize, size: usize) -> usize {
    match (least > size.max(1), parts) {
        (true, _) => 1,
        (false, 0) if size > least + 1 => 4,
        (false, _) => 100,
    }
}
