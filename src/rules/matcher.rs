//! Matching a rule's formulas against trees, and building trees from them.
//! The prover and the checker share it; only the prover lets it invent unknowns.

use smallvec::{SmallVec, smallvec};

use super::builtin::{Computation, Condition, Variables, next_location};
use super::env::{Env, Value};
use super::pattern::{Kind, Pattern, splits};
use super::rule::Rules;
use super::unknowns::{Clash, Unknowns};
use crate::base::Span;
use crate::syntax::{Capture, Head, Prose, Renaming, Tree, Var, is_free, prose, sorts};

/// Why a rule does not apply.
#[derive(Clone, Debug)]
pub enum Refusal {
    Clash(Clash),
    /// A side condition fails, for this reason.
    Condition(Prose),
    /// Nothing says what this part of the rule stands for.
    Undetermined(Tree),
}

impl From<Clash> for Refusal {
    fn from(clash: Clash) -> Refusal {
        Refusal::Clash(clash)
    }
}

pub type Matched<T = ()> = Result<T, Refusal>;

fn differ<T>(expected: &Pattern, found: &Tree) -> Matched<T> {
    Err(Clash::Differ(expected.written.clone(), found.clone()).into())
}

/// What the matcher puts up with in a derivation that a person wrote. By default, nothing.
#[derive(Clone, Copy, Default)]
pub struct Leniency {
    /// Contexts and stores are compared as maps, and the quantifiers of a scheme as a set.
    pub ignores_order: bool,
    /// An absent tree is a blank, and what depends on it is not checked.
    pub has_blanks: bool,
    /// To replay a mistake: substitute without renaming.
    pub captures: bool,
    /// To replay a mistake: any term passes for a value, and so on.
    pub ignores_classes: bool,
}

pub struct Matcher<'r> {
    pub rules: &'r Rules,
    pub unknowns: Unknowns,
    /// The binders that had to be renamed so far.
    pub renamings: Vec<Renaming>,
    /// The term whose rule is at work. The types that it builds point there, for error messages.
    pub origin: Option<Span>,
    pub(super) variables: Variables,
    pub(super) may_invent: bool,
    pub(super) leniency: Leniency,
    /// Names that a context lacked, each with one that may have been written in its place.
    pub(super) misnamed: Vec<(Var, Var)>,
}

impl<'r> Matcher<'r> {
    pub fn new(rules: &'r Rules, may_invent: bool) -> Matcher<'r> {
        Matcher {
            rules,
            unknowns: Unknowns::default(),
            renamings: vec![],
            origin: None,
            variables: Variables::default(),
            may_invent,
            leniency: Leniency::default(),
            misnamed: vec![],
        }
    }

    pub fn matches(&mut self, pattern: &'r Pattern, tree: &Tree, env: &mut Env<'r>) -> Matched {
        if self.leniency.ignores_order
            && let Some(matched) = self.matches_in_any_order(pattern, tree, env)
        {
            return matched;
        }
        self.require_fit(pattern, tree)?;
        self.bind(pattern, tree, env)
    }

    /// The first half of `matches`: whether the tree has the pattern's shape.
    pub fn require_fit(&self, pattern: &Pattern, tree: &Tree) -> Matched {
        let is_class = |pattern: &Pattern| matches!(pattern.kind, Kind::Meta(..));
        self.rules
            .misfit(pattern, tree)
            .filter(|misfit| !(self.leniency.ignores_classes && is_class(misfit.pattern)))
            .map_or(Ok(()), |misfit| differ(misfit.pattern, misfit.tree))
    }

    /// `matches` for a tree that is known to fit the pattern.
    pub fn bind(&mut self, pattern: &'r Pattern, tree: &Tree, env: &mut Env<'r>) -> Matched {
        match (&pattern.kind, tree.head()) {
            (Kind::Any, _) | (_, Head::Absent) => {}
            (Kind::Meta(slot, _), _) if env.values[*slot].is_none() => env.set(*slot, tree.clone()),
            (Kind::Computed(Computation::Highlight | Computation::Administrative, inner), _) => {
                self.matches(&inner[0], tree, env)?
            }
            (Kind::Computed(..) | Kind::Plug(..), _) => env.pending.push((pattern, tree.clone())),
            (Kind::Meta(..), _) | (_, Head::Unknown(_)) => self.compare(pattern, tree, env)?,
            (Kind::Form(_, children), _) => {
                for (pattern, child) in children.iter().zip(tree.children()) {
                    self.bind(pattern, child, env)?;
                }
            }
            (Kind::List(patterns), _) => match &splits(patterns, tree.children().len())[..] {
                [split] => self.bind_list(pattern, split, tree, env)?,
                _ => env.pending.push((pattern, tree.clone())),
            },
            (Kind::Literal | Kind::Repeat(..), _) => {}
        }
        Ok(())
    }

    fn bind_list(
        &mut self,
        pattern: &'r Pattern,
        split: &[usize],
        list: &Tree,
        env: &mut Env<'r>,
    ) -> Matched {
        let mut rest = list.children();
        for (part, &count) in pattern.children().iter().zip(split) {
            let (trees, later) = rest.split_at(count);
            rest = later;
            let Kind::Repeat(element, sequences) = &part.kind else {
                self.bind(part, &trees[0], env)?;
                continue;
            };
            let mut known = sequences.iter().filter_map(|&slot| env.tree(slot));
            if known.any(|known| known.children().len() != count) {
                return differ(pattern, list);
            }
            env.each(sequences, count, |env, index| {
                // What is computed from an element must be compared while `e_i` is that element.
                let outer = std::mem::take(&mut env.pending);
                self.bind(element, &trees[index], env)?;
                self.verify(env)?;
                env.pending = outer;
                Matched::Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn compare(
        &mut self,
        pattern: &'r Pattern,
        tree: &Tree,
        env: &mut Env<'r>,
    ) -> Matched {
        let expected = match self.build(pattern, env) {
            Ok(expected) => expected,
            Err(refusal) => return self.excuse_blanks(Err(refusal)),
        };
        match self.unknowns.unify(&expected, tree) {
            Err(_) if self.lets_pass(&expected, tree) => Ok(()),
            unified => Ok(unified?),
        }
    }

    /// Every way to make the pending choices: where a context ends, and where a list splits.
    pub fn settle(&mut self, env: Env<'r>) -> SmallVec<[Env<'r>; 1]> {
        self.settle_where(env, &mut |_, _| true)
    }

    /// The same, with a quick test of what fills a hole, since a context can end at every level of a term.
    pub fn settle_where(
        &mut self,
        mut env: Env<'r>,
        may_fill: &mut dyn FnMut(&Pattern, &Tree) -> bool,
    ) -> SmallVec<[Env<'r>; 1]> {
        let is_choice = |(pattern, _): &(&Pattern, Tree)| match pattern.kind {
            Kind::Plug(slot, ..) => env.values[slot].is_none(),
            _ => matches!(pattern.kind, Kind::List(_)),
        };
        let Some(choice) = env.pending.iter().position(is_choice) else { return smallvec![env] };
        let (pattern, tree) = env.pending.remove(choice);
        let mut settled = SmallVec::new();
        if let Kind::Plug(slot, class, filling) = &pattern.kind {
            let splits = self.rules.decompose(*class, &tree);
            for (context, inside) in splits.filter(|(_, inside)| may_fill(filling, inside)) {
                let mut env = env.clone();
                env.values[*slot] = Some(Value::Context(context.into()));
                if self.matches(filling, &inside, &mut env).is_ok() {
                    settled.extend(self.settle(env));
                }
            }
        } else {
            for split in self.rules.fitting_splits(pattern.children(), &tree) {
                let mut env = env.clone();
                if self.bind_list(pattern, &split, &tree, &mut env).is_ok() {
                    settled.extend(self.settle(env));
                }
            }
        }
        settled
    }

    /// Compares what is still pending, now that its metavariables are known.
    pub fn verify(&mut self, env: &mut Env<'r>) -> Matched {
        let pending = std::mem::take(&mut env.pending);
        pending.iter().try_for_each(|(pattern, tree)| self.compare(pattern, tree, env))
    }

    /// The tree that the pattern stands for.
    pub fn build(&mut self, pattern: &'r Pattern, env: &mut Env<'r>) -> Matched<Tree> {
        let undetermined = || Refusal::Undetermined(pattern.written.clone());
        Ok(match &pattern.kind {
            Kind::Any => Tree::absent(),
            // A copy, so that it does not point into the rule file.
            Kind::Literal => self.placed(Tree::leaf(pattern.written.head())),
            Kind::Meta(slot, _) => match &env.values[*slot] {
                Some(Value::Tree(tree)) => tree.clone(),
                Some(Value::Context(context)) => {
                    context.plug(self.rules.grammar.tree("hole", []).map_err(|_| undetermined())?)
                }
                None => {
                    let sort = env.slots[*slot].sort;
                    if !self.may_invent || self.rules.inferred.iter().all(|(it, _)| *it != sort) {
                        return Err(undetermined());
                    }
                    let unknown = self.unknowns.create(sort);
                    env.set(*slot, unknown.clone());
                    unknown
                }
            },
            Kind::Plug(slot, _, filling) => {
                let filling = self.build(filling, env)?;
                match env.values[*slot].as_ref().ok_or_else(undetermined)? {
                    Value::Context(context) => context.plug(filling),
                    Value::Tree(context) => fill_hole(context, &filling),
                }
            }
            Kind::Form(form, children) => {
                let mut trees = SmallVec::<[Tree; 3]>::new();
                for (child, declared) in children.iter().zip(&form.children) {
                    // An annotation that a term left out stays out when the term is rebuilt.
                    let is_left_out = form.sort == *sorts::TERM
                        && declared.sort == *sorts::TYPE
                        && child.slot().is_some_and(|slot| env.values[slot].is_none());
                    trees.push(if is_left_out { Tree::absent() } else { self.build(child, env)? });
                }
                let tree = Tree::form(form, trees);
                if form.sort == *sorts::TYPE { self.placed(tree) } else { tree }
            }
            Kind::List(children) => Tree::list(self.build_all(children, env)?),
            Kind::Computed(computation, children) => {
                let arguments = self.build_all(children, env)?;
                let capture =
                    if self.leniency.captures { Capture::Allow } else { self.rules.capture };
                let result = computation.run(self.rules, capture, &arguments, &mut self.renamings);
                match (result, computation, &arguments[..]) {
                    (Some(result), ..) => result,
                    (None, Computation::Update, [_, key, _]) => {
                        return Err(Refusal::Condition(prose![key, " is unbound"]));
                    }
                    (None, ..) => return Err(undetermined()),
                }
            }
            Kind::Repeat(..) => return Err(undetermined()),
        })
    }

    pub(super) fn build_all(
        &mut self,
        patterns: &'r [Pattern],
        env: &mut Env<'r>,
    ) -> Matched<Vec<Tree>> {
        let mut trees = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let Kind::Repeat(element, sequences) = &pattern.kind else {
                trees.push(self.build(pattern, env)?);
                continue;
            };
            let length = env.length(sequences);
            let length = length.ok_or_else(|| Refusal::Undetermined(element.written.clone()))?;
            env.each(sequences, length, |env, _| {
                self.build(element, env).map(|it| trees.push(it))
            })?;
        }
        Ok(trees)
    }

    fn placed(&self, tree: Tree) -> Tree {
        match self.origin {
            Some(span) => tree.with_span(span),
            None => tree,
        }
    }

    /// Runs a side condition, and returns it as it holds here.
    pub fn condition(
        &mut self,
        condition: Condition,
        pattern: &'r Pattern,
        env: &mut Env<'r>,
    ) -> Matched<Tree> {
        let parts = pattern.children();
        if let Condition::Type(condition) = condition {
            return Ok(Tree::new(
                pattern.written.head(),
                self.type_condition(condition, parts, env)?,
            ));
        }
        if let (Condition::Fresh, [name, among]) = (condition, parts)
            && let Some(slot) = name.slot().filter(|&slot| env.values[slot].is_none())
        {
            // The new name is the metavariable's own, so the result looks like the rule.
            let (among, var) = (self.build(among, env)?, env.slots[slot]);
            let name = var.name.fresh(|name| is_free(var.renamed(name), &among));
            env.set(slot, Tree::name(var.renamed(name)));
        }
        if let (Condition::Allocate, [location, store], true) = (condition, parts, self.may_invent)
            && let Some(slot) = location.slot().filter(|&slot| env.values[slot].is_none())
        {
            let location = next_location(&self.build(store, env)?, env.slots[slot].sort);
            env.set(slot, location);
        }
        let mut arguments = Vec::with_capacity(parts.len());
        for (position, part) in parts.iter().enumerate() {
            let is_output = condition.output() == Some(position);
            arguments.push(if is_output { Tree::absent() } else { self.build(part, env)? });
        }
        // Sets are solved for once the whole derivation is there.
        if matches!(condition, Condition::Set(_)) && arguments.iter().any(Tree::has_unknown) {
            return Ok(Tree::new(pattern.written.head(), arguments));
        }
        let result = condition.run(self.rules, &arguments).map_err(Refusal::Condition)?;
        if let (Some(result), Some(position)) = (result, condition.output()) {
            let matched = self.matches(&parts[position], &result, env);
            arguments[position] = result.clone();
            if matched.is_err()
                && self.leniency.ignores_order
                && let Some(other) = self.rules.other_guess(condition, &arguments)
                && self.matches(&parts[position], &other, env).is_ok()
            {
                arguments[position] = other;
                return Ok(Tree::new(pattern.written.head(), arguments));
            }
            if let (Err(Refusal::Clash(_)), true) = (&matched, self.leniency.ignores_order) {
                let (found, held) = (self.outline(&parts[position], env), pattern.written.head());
                let held = Tree::new(held, arguments);
                let why = prose!["expected ", &result, ", found ", &found, ", since ", &held];
                return Err(Refusal::Condition(why));
            }
            matched?;
        }
        Ok(Tree::new(pattern.written.head(), arguments))
    }
}

fn fill_hole(context: &Tree, filling: &Tree) -> Tree {
    match context.is("hole") {
        true => filling.clone(),
        false => context.map_children(|_, child| fill_hole(child, filling)),
    }
}
