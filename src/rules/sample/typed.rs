//! Drawing by the typing rules, run backwards: from a context and a type to a term.

use super::grammar::Place;
use super::{Sampler, Wish, suitability};
use crate::rules::builtin::{Condition, entries};
use crate::rules::env::Env;
use crate::rules::pattern::{Kind, Pattern};
use crate::rules::rule::{Judgement, Need, Role, Rule, Rules};
use crate::syntax::{Form, Head, Tree, sorts};

/// The length of a list that a rule leaves open.
const LIST: usize = 2;

/// Where a judgement has its term, or else its pattern or its case.
fn subject_of(form: &Form) -> usize {
    form.subject().unwrap_or(1)
}

/// The metavariable that a premise is about, if that is all it is about.
fn drawn_by(need: &Need) -> Option<&Pattern> {
    let Kind::Form(form, children) = &need.pattern.kind else { return None };
    let is_phrase = form.children.get(subject_of(form))?.sort != *sorts::TYPE;
    let subject = &children[subject_of(form)];
    (need.condition.is_none() && is_phrase && subject.slot().is_some()).then_some(subject)
}

/// What is known of a rule before any use of it.
#[derive(Clone, Copy)]
pub(super) struct Choice<'r> {
    rules: &'r Rules,
    judgement: &'r Judgement,
    rule: &'r Rule,
    weight: usize,
    looks_up: bool,
    /// It is an instructor's, among the rules of a style.
    is_guest: bool,
    is_featured: bool,
    /// The nodes that it adds to a term, and how many parts its premises draw.
    nodes: usize,
    parts: usize,
}

impl<'r> Choice<'r> {
    fn new(rules: &'r Rules, judgement: &'r Judgement, rule: &'r Rule, wish: &Wish) -> Choice<'r> {
        let is_term = |node: &&Tree| node.as_form().is_some_and(|form| form.sort == *sorts::TERM);
        let subject = rule.conclusion.subject();
        let forms = subject.map_or(1, |it| it.written.nodes().filter(is_term).count());
        let count = |need: &Need| if need.repeats.is_some() { LIST } else { 1 };
        let parts = rule.needs.iter().filter(|need| drawn_by(need).is_some()).map(count).sum();
        let looks_up = rule.needs.iter().any(|it| it.condition == Some(Condition::Lookup));
        Choice {
            rules,
            judgement,
            rule,
            weight: (wish.weight)(rule),
            looks_up,
            is_guest: false,
            is_featured: (wish.is_featured)(rule),
            nodes: forms.max(usize::from(parts == 0)),
            parts,
        }
    }
}

impl<'r> Sampler<'r, '_> {
    pub(super) fn typed_program(&mut self, extension: Option<&'r Rules>) -> Option<Tree> {
        let is_of_terms = |it: &&Judgement| {
            let subject = it.form.subject().map(|at| it.form.children[at].sort);
            it.role == Some(Role::Type) && subject == Some(*sorts::TERM)
        };
        // Where values have a judgement of their own, it comes first.
        let judgement = self.rules.judgements.iter().rfind(is_of_terms)?;
        self.add_choices(self.rules, false);
        extension.into_iter().for_each(|it| self.add_choices(it, true));
        let mut goal = Vec::new();
        for (at, child) in judgement.form.children.iter().enumerate() {
            goal.push(match judgement.given[at] {
                true if at == subject_of(judgement.form) => Tree::absent(),
                true => self.rules.grammar.empty(child.sort).ok()?,
                false => self.matcher.unknowns.create(child.sort),
            });
        }
        self.satisfy(judgement, &goal, self.wish.size)
    }

    /// Of a guest, only the instructor's own rules are taken.
    fn add_choices(&mut self, rules: &'r Rules, is_guest: bool) {
        for judgement in &rules.judgements {
            let taken = judgement.rules.iter().filter(|it| !is_guest || it.origin.is_some());
            let choice =
                |rule| Choice { is_guest, ..Choice::new(rules, judgement, rule, &self.wish) };
            self.choices.extend(taken.map(choice).filter(|it| it.weight > 0));
        }
    }

    /// Returns the rules that were at work.
    fn switch_to(&mut self, rules: &'r Rules) -> &'r Rules {
        self.matcher.rules = rules;
        std::mem::replace(&mut self.rules, rules)
    }

    /// A subject for the judgement whose other children are in `goal`.
    fn satisfy(&mut self, judgement: &'r Judgement, goal: &[Tree], size: usize) -> Option<Tree> {
        let goal: Vec<Tree> = goal.iter().map(|child| self.resolved(child)).collect();
        // Types can double at each rule, and such an attempt is past saving.
        if goal.iter().map(Tree::size).sum::<usize>() > 100 + 10 * self.wish.size {
            self.fuel = 0;
        }
        // A variable often lacks the type that is wanted, so it is tried more often, above all if unused.
        let mut known = goal
            .iter()
            .filter(|it| it.as_form().is_some_and(|it| it.sort != *sorts::TYPE))
            .flat_map(entries);
        let eagerness =
            if known.any(|(name, _)| !self.uses.contains(&name.head())) { 12 } else { 2 };
        let weighted = |&choice: &Choice<'r>| {
            let weight = self.weight_for(choice, &goal, size);
            (weight * if choice.looks_up { eagerness } else { 1 }, choice)
        };
        let own = self.choices.iter().filter(|it| it.judgement.form == judgement.form);
        let fits = |choice: &Choice| {
            let mut pairs = choice.rule.conclusion.children().iter().zip(&goal);
            pairs.all(|(pattern, tree)| choice.rules.fits(pattern, tree))
        };
        let choices = own.map(weighted).filter(|(weight, it)| *weight > 0 && fits(it)).collect();
        self.first_of(choices, |sampler, choice| {
            sampler.ancestors.push(choice.rule);
            sampler.uses.extend(choice.is_featured.then_some(Head::Text(choice.rule.name)));
            let outer = sampler.switch_to(choice.rules);
            let term = sampler.use_rule(choice, &goal, size);
            sampler.switch_to(outer);
            sampler.ancestors.pop();
            term
        })
    }

    fn weight_for(&self, choice: Choice<'r>, goal: &[Tree], size: usize) -> usize {
        let Choice { judgement, rule, weight, nodes, parts, .. } = choice;
        if choice.is_featured {
            let is_spent = self.uses.contains(&Head::Text(rule.name));
            return if is_spent { 0 } else { weight * suitability(0, 1, size) };
        }
        // When no room is left, only a rule that takes the wanted type apart brings the end nearer.
        let is_endless = nodes + parts > size.max(1)
            && nodes * parts > 0
            && (judgement.outputs(rule.conclusion.children()).all(|it| it.slot().is_some())
                || judgement.outputs(goal).all(|it| it.children().is_empty()));
        // A form inside itself is seldom more instructive.
        let nesting = self.ancestors.iter().filter(|it| std::ptr::eq(**it, rule)).count();
        let weight = (weight * suitability(nodes + parts, parts, size)) >> (2 * nesting).min(8);
        if is_endless { 0 } else { weight.max(1) }
    }

    fn use_rule(&mut self, choice: Choice<'r>, goal: &[Tree], size: usize) -> Option<Tree> {
        let Choice { judgement, rule, nodes, parts, .. } = choice;
        let (mut env, mut binders, since) = (Env::new(&rule.slots), vec![], self.uses.len());
        for (pattern, child) in rule.conclusion.children().iter().zip(goal) {
            self.accept(pattern, child, &mut env, &mut binders)?;
        }

        let mut sizes = self.dice.share(size.saturating_sub(nodes), parts);
        if choice.is_guest
            && let [later @ .., first] = &mut sizes[..]
        {
            // The first part is the one that is sure to run, so the others stay small.
            *first += later
                .iter_mut()
                .map(|it| std::mem::replace(it, 3).saturating_sub(3))
                .sum::<usize>();
        }
        for need in &rule.needs {
            let sequences = need.repeats.as_deref().unwrap_or_default();
            let length =
                if sequences.is_empty() { 1 } else { env.length(sequences).unwrap_or(LIST) };
            let meet =
                |env: &mut Env<'r>, _| self.meet(need, env, &mut sizes, &mut binders).ok_or(());
            env.each(sequences, length, meet).ok()?;
        }
        let subject = rule.conclusion.children().get(subject_of(judgement.form))?;
        self.invent(subject, &mut env, &mut vec![])?;
        if !env.pending.is_empty() {
            // A substitution must see what its arguments have become.
            for slot in 0..rule.slots.len() {
                if let Some(resolved) = env.tree(slot).map(|tree| self.resolved(tree)) {
                    env.set(slot, resolved);
                }
            }
            self.matcher.verify(&mut env).ok()?;
        }
        self.require_uses(binders.into_iter(), since)?;
        let term = self.matcher.build(subject, &mut env).ok()?;
        Some(self.without_optional_annotations(term))
    }

    /// Makes a part of a rule equal to a tree that may still be unknown.
    fn accept(
        &mut self,
        pattern: &'r Pattern,
        tree: &Tree,
        env: &mut Env<'r>,
        binders: &mut Vec<Head>,
    ) -> Option<()> {
        let is_computed = matches!(pattern.kind, Kind::Computed(..));
        if tree.has_unknown() && pattern.slot().is_none() && !is_computed {
            let mut tried = env.clone();
            if self.matcher.matches(pattern, tree, &mut tried).is_ok() {
                *env = tried;
                return Some(());
            }
            self.invent(pattern, env, binders)?;
        }
        if tree.is_absent() { Some(()) } else { self.matcher.matches(pattern, tree, env).ok() }
    }

    fn meet(
        &mut self,
        need: &'r Need,
        env: &mut Env<'r>,
        sizes: &mut Vec<usize>,
        binders: &mut Vec<Head>,
    ) -> Option<()> {
        match (need.condition, need.pattern.children(), &need.pattern.kind) {
            (Some(Condition::Lookup), [key, value, table], _) => {
                let table = self.matcher.build(table, env).ok()?;
                self.look_up(key, value, entries(&table).collect(), env)
            }
            (Some(Condition::Constant), [key, value], _) => {
                let constants = self.rules.constants.iter().map(|(name, ty)| (name, ty));
                self.look_up(key, value, constants.collect(), env)
            }
            (Some(condition @ Condition::Type(_)), [_, arguments @ ..], _) => {
                arguments.iter().try_for_each(|it| self.invent(it, env, binders))?;
                self.matcher.condition(condition, &need.pattern, env).ok().map(drop)
            }
            (None, children, Kind::Form(form, _)) => {
                let is_open = |it: &&Pattern| it.slot().is_some_and(|it| env.tree(it).is_none());
                let Some(subject) = drawn_by(need).filter(is_open) else { return Some(()) };
                let judgement = self.rules.judgement(Some(form)).ok()?;
                let slips = self.until_slip == Some(0);
                self.until_slip = self.until_slip.and_then(|count| count.checked_sub(1));
                let mut goal = Vec::new();
                for (at, child) in children.iter().enumerate() {
                    goal.push(if at == subject_of(form) {
                        Tree::absent()
                    } else if slips && !judgement.given[at] {
                        self.matcher.unknowns.create(form.children[at].sort)
                    } else {
                        self.invent(child, env, binders)?;
                        self.matcher.build(child, env).ok()?
                    });
                }
                // A function or a pair needs more room than a number.
                let is_compound = judgement.outputs(&goal).any(|it| self.resolved(it).size() > 2);
                let has_room = self.fuel > 6 * self.wish.size;
                let least = if is_compound && has_room && self.dice.one_in(2) { 4 } else { 1 };
                let size = sizes.pop().unwrap_or(1).max(least);
                let term = self.satisfy(judgement, &goal, size)?;
                self.matcher.matches(subject, &term, env).ok()
            }
            // Inference has the last word on the other conditions.
            _ => Some(()),
        }
    }

    /// Chooses an entry whose value is what the rule needs.
    fn look_up(
        &mut self,
        key: &'r Pattern,
        value: &'r Pattern,
        entries: Vec<(&Tree, &Tree)>,
        env: &mut Env<'r>,
    ) -> Option<()> {
        let mut choices: Vec<(usize, (&Tree, &Tree))> = Vec::new();
        for (name, ty) in entries {
            if choices.iter().all(|(_, (later, _))| later.head() != name.head()) {
                choices.push((self.appeal(name.head()), (name, ty)));
            }
        }
        while let Some((name, ty)) = self.dice.take(&mut choices) {
            let (before, mut tried) = (self.matcher.unknowns.checkpoint(), env.clone());
            let ty = self.resolved(ty);
            if self.matcher.matches(key, name, &mut tried).is_ok()
                && self.accept(value, &ty, &mut tried, &mut vec![]).is_some()
            {
                *env = tried;
                self.uses.push(name.head());
                return Some(());
            }
            self.matcher.unknowns.undo(before);
        }
        None
    }

    /// Gives a value to each metavariable of the pattern that has none. New names go to `binders`.
    fn invent(
        &mut self,
        pattern: &'r Pattern,
        env: &mut Env<'r>,
        binders: &mut Vec<Head>,
    ) -> Option<()> {
        let (slot, id) = match &pattern.kind {
            Kind::Meta(slot, class) if env.values[*slot].is_none() => (*slot, *class),
            Kind::Repeat(element, sequences) => {
                let length = env.length(sequences).unwrap_or(LIST);
                let invent = |env: &mut Env<'r>, _| self.invent(element, env, binders).ok_or(());
                return env.each(sequences, length, invent).ok();
            }
            _ => return pattern.children().iter().try_for_each(|it| self.invent(it, env, binders)),
        };
        let (class, grammar) = (&self.rules.classes[id], &self.rules.grammar);
        let is_inferred = self.rules.inferred.iter().any(|(sort, _)| *sort == class.sort);
        let is_output =
            |it: &Judgement| it.outputs(&it.form.children).any(|it| it.sort == class.sort);
        let is_variable = class.alternatives.is_empty()
            && !grammar.is_phrase(class.sort)
            && !grammar.is_constant(class.sort)
            && ![Tree::int(0), Tree::leaf(Head::Text(class.sort.0))]
                .iter()
                .any(|literal| grammar.holds(class.sort, literal));
        let tree = if is_variable {
            self.invent_name(env.slots[slot])
        } else if is_inferred
            || class.sort != *sorts::TERM && self.rules.judgements.iter().any(is_output)
        {
            self.matcher.unknowns.create(class.sort)
        } else {
            let uses = self.uses.len();
            let place = Place { binding: Some(*sorts::VARIABLE), wants_name: true, ..Place::TOP };
            let tree =
                self.of_class(id, 1, if class.sort == *sorts::TERM { Place::TOP } else { place })?;
            self.uses.truncate(uses);
            tree
        };
        binders.extend(tree.as_var().filter(|it| it.sort != *sorts::TYPE_VARIABLE).map(Head::Name));
        env.set(slot, tree);
        Some(())
    }

    /// `λx:τ. e` as `λx. e`, where the grammar has both.
    fn without_optional_annotations(&self, term: Tree) -> Tree {
        let terms = self.grammar_of(*sorts::TERM).map(|id| &self.rules.classes[id].alternatives);
        let alike = terms.into_iter().flatten().filter(|it| it.written.head() == term.head());
        let mut children = alike.flat_map(|it| it.children().iter().enumerate());
        match children.find(|(_, child)| matches!(child.kind, Kind::Any)) {
            Some((at, _)) => term.with_child(at, Tree::absent()),
            None => term,
        }
    }
}
