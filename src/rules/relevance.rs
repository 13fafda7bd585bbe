//! Which rules could apply to some terms, without running them.
//!
//! The answer must not tell which rules do apply. So wherever a rule has a term, any term of the
//! material will do, and either boolean stands for both. Patterns, operators and the lengths of
//! lists must match where they are.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::Condition;
use super::class::Class;
use super::pattern::{ClassId, Kind, Pattern, splits, spread};
use super::rule::{Judgement, Need};
use super::{Derivation, Role, Rule, Rules};
use crate::base::deep;
use crate::syntax::file::ClassKind;
use crate::syntax::{Form, Head, Name, Sort, Tree, sorts};

/// What some problems and their solutions are made of.
#[derive(Default)]
pub struct Material {
    /// The judgements that they start from.
    goals: Vec<&'static Form>,
    /// By the sort of the place where each stands. Of a sort that is absent, anything may occur.
    parts: FxHashMap<Sort, Vec<Tree>>,
    addresses: FxHashSet<(Sort, usize)>,
    conditions: FxHashSet<Head>,
    used: FxHashSet<Name>,
}

/// A class, with those of its alternatives that can occur.
pub struct Definition {
    pub names: Vec<Tree>,
    pub alternatives: Vec<Tree>,
    pub description: String,
    /// The class has everything but the alternatives.
    pub is_complement: bool,
}

pub struct Relevance<'a> {
    rules: &'a Rules,
    material: &'a Material,
    /// Whether a pattern can occur, by its address.
    known: RefCell<FxHashMap<usize, bool>>,
}

/// A state is where a term is.
fn place(sort: Sort) -> Sort {
    if sort == *sorts::STATE { *sorts::TERM } else { sort }
}

impl Material {
    pub fn add_goal(&mut self, rules: &Rules, role: Role) {
        let judgements = rules.judgements.iter().filter(|it| it.role == Some(role));
        self.goals.extend(judgements.map(|it| it.form));
    }

    pub fn add_term(&mut self, term: &Tree) {
        self.add(*sorts::TERM, term);
    }

    /// Some rule of each of these names is relevant, whatever else is.
    pub fn add_names(&mut self, used: impl IntoIterator<Item = Name>) {
        self.used.extend(used);
    }

    pub fn add_derivation(&mut self, derivation: &Derivation) {
        self.goals.extend(derivation.judgement.as_form().filter(|it| !self.goals.contains(it)));
        for node in derivation.nodes() {
            self.add(*sorts::JUDGEMENT, &node.judgement);
            self.conditions.extend(node.conditions.iter().map(Tree::head));
        }
    }

    pub fn has(&self, head: Head) -> bool {
        self.parts.values().flatten().any(|it| it.head() == head)
    }

    fn add(&mut self, sort: Sort, tree: &Tree) {
        if tree.head() == Head::List {
            return tree.children().iter().for_each(|it| self.add(sort, it));
        }
        if sort == *sorts::TYPE
            || tree.is_absent()
            || !self.addresses.insert((sort, tree.address()))
        {
            return;
        }
        self.parts.entry(sort).or_default().push(tree.clone());
        let declared = tree.as_form().map_or(&[][..], |form| &form.children);
        for (child, declared) in tree.children().iter().zip(declared) {
            deep(|| self.add(place(declared.sort), child));
        }
    }
}

impl<'a> Relevance<'a> {
    pub fn new(rules: &'a Rules, material: &'a Material) -> Relevance<'a> {
        Relevance { rules, material, known: RefCell::default() }
    }

    /// In the order of the files.
    pub fn rules(&self) -> Vec<&'a Rule> {
        let all = || {
            self.rules.judgements.iter().flat_map(|it| it.rules.iter().map(move |rule| (it, rule)))
        };
        let mut possible: Vec<&Rule> = all()
            .filter(|(judgement, rule)| self.can_apply(judgement, rule))
            .map(|it| it.1)
            .collect();
        let is_provable = |need: &Need, all: &[&Rule]| {
            need.repeats.is_some() || all.iter().any(|it| overlap(&need.pattern, &it.conclusion))
        };
        while let Some(at) =
            possible.iter().position(|it| !premises(it).all(|need| is_provable(need, &possible)))
        {
            possible.remove(at);
        }
        let reached = self.reached(possible);
        let is_kept = |rule: &&Rule| {
            reached.iter().any(|it| std::ptr::eq(*it, *rule))
                || self.material.used.contains(&rule.name)
                    && reached.iter().all(|it| it.name != rule.name)
        };
        all().map(|it| it.1).filter(is_kept).collect()
    }

    /// Those that conclude a goal, or a premise of one that does, and so on.
    fn reached(&self, rules: Vec<&'a Rule>) -> Vec<&'a Rule> {
        let is_goal =
            |it: &&Rule| it.conclusion.form().is_some_and(|it| self.material.goals.contains(&it));
        let (mut reached, mut others): (Vec<_>, Vec<_>) = rules.into_iter().partition(is_goal);
        let mut next = 0;
        while let Some(&rule) = reached.get(next) {
            let is_needed =
                |it: &mut &Rule| premises(rule).any(|need| overlap(&need.pattern, &it.conclusion));
            reached.extend(others.extract_if(.., is_needed));
            next += 1;
        }
        reached
    }

    fn can_apply(&self, judgement: &Judgement, rule: &Rule) -> bool {
        let children = |pattern: &'_ Pattern| -> Vec<bool> {
            let declared = pattern.form().map_or(&[][..], |form| &form.children);
            pattern
                .children()
                .iter()
                .zip(declared)
                .map(|(it, child)| self.occurs(it, child.sort))
                .collect()
        };
        let can_hold = |need: &Need| match need.condition {
            _ if need.repeats.is_some() || self.material.parts.is_empty() => true,
            // These are how a program fails, which few can.
            Some(Condition::Mismatch | Condition::Incomparable) => {
                self.material.conditions.contains(&need.pattern.written.head())
            }
            Some(Condition::Lookup) => children(&need.pattern).get(1) != Some(&false),
            Some(_) => true,
            None => !children(&need.pattern).contains(&false),
        };
        let mut inputs = children(&rule.conclusion).into_iter().zip(&judgement.given);
        inputs.all(|(occurs, is_given)| occurs || !is_given) && rule.needs.iter().all(can_hold)
    }

    fn occurs(&self, pattern: &Pattern, sort: Sort) -> bool {
        let address = std::ptr::from_ref(pattern).addr();
        if let Some(&known) = self.known.borrow().get(&address) {
            return known;
        }
        // A context may be defined in terms of itself.
        self.known.borrow_mut().insert(address, false);
        let is_context = |id: ClassId| self.rules.classes[id].kind == Some(ClassKind::Context);
        let has_frame = |id: ClassId| {
            self.rules.classes[id].alternatives.iter().any(|it| self.occurs(it, sort))
        };
        let occurs = match (&pattern.kind, self.material.parts.get(&place(sort))) {
            (Kind::Any | Kind::Computed(..) | Kind::Repeat(..), _) | (_, None) => true,
            (Kind::Form(form, _), _) if form.is("hole") => true,
            (Kind::Literal, _) if pattern.written.as_int().is_some() => true,
            (Kind::List(elements), _) => elements.iter().all(|it| self.occurs(it, sort)),
            (Kind::Plug(_, id, inner), _) => has_frame(*id) && self.occurs(inner, sort),
            (Kind::Meta(_, id), _) if is_context(*id) => has_frame(*id),
            (_, Some(parts)) => parts.iter().any(|it| self.resembles(pattern, it)),
        };
        self.known.borrow_mut().insert(address, occurs);
        occurs
    }

    fn resembles(&self, pattern: &Pattern, tree: &Tree) -> bool {
        let is_boolean = |form: &Form| form.is("true") || form.is("false");
        match (&pattern.kind, tree.as_form()) {
            (Kind::Form(form, _), Some(found)) if is_boolean(form) => is_boolean(found),
            (Kind::Form(form, children), Some(found)) if *form == found => {
                let mut all = children.iter().zip(tree.children()).zip(&form.children);
                all.all(|((pattern, child), declared)| {
                    self.stands_for(pattern, child, declared.sort)
                })
            }
            _ => self.rules.fits(pattern, tree),
        }
    }

    fn stands_for(&self, pattern: &Pattern, child: &Tree, sort: Sort) -> bool {
        match &pattern.kind {
            Kind::List(patterns) => splits(patterns, child.children().len()).iter().any(|split| {
                spread(patterns, split)
                    .zip(child.children())
                    .all(|(it, element)| self.stands_for(it, element, sort))
            }),
            _ if sort == *sorts::TERM || sort == *sorts::TYPE => self.occurs(pattern, sort),
            _ => self.resembles(pattern, child),
        }
    }

    /// What the metavariables of these rules range over, where that does not go without saying.
    pub fn definitions(&self, rules: &[&Rule]) -> Vec<Definition> {
        let mut ids = Vec::new();
        for rule in rules {
            let needs = rule.needs.iter().map(|it| &it.pattern);
            needs.chain([&rule.conclusion]).for_each(|it| add_classes(it, &mut ids));
        }
        let mut found: Vec<(ClassId, Vec<&Pattern>)> = Vec::new();
        let mut next = 0;
        while let Some(&id) = ids.get(next) {
            next += 1;
            if self.needs_saying(&self.rules.classes[id]) {
                let alternatives = self.alternatives(id, &ids);
                alternatives.iter().for_each(|it| add_classes(it, &mut ids));
                found.push((id, alternatives));
            }
        }
        found.sort_by_key(|(id, _)| *id);
        let definition = |(id, alternatives): (ClassId, Vec<&Pattern>)| {
            let class = &self.rules.classes[id];
            Definition {
                names: class.names.clone(),
                alternatives: alternatives.into_iter().flat_map(|it| self.spelt_out(it)).collect(),
                description: class.description.replace('`', ""),
                is_complement: class.kind == Some(ClassKind::Except),
            }
        };
        found.into_iter().map(definition).filter(|it| !it.alternatives.is_empty()).collect()
    }

    fn needs_saying(&self, class: &Class) -> bool {
        let is_whole_sort = class.sort == *sorts::TERM
            || class.description == self.rules.grammar.describe(class.sort);
        class.kind.is_some_and(|it| {
            it != ClassKind::Grammar || !is_whole_sort || class.sort.0 == "operator"
        })
    }

    /// A class that would be named only here gives its own alternatives instead.
    fn alternatives(&self, id: ClassId, named: &[ClassId]) -> Vec<&'a Pattern> {
        let class = &self.rules.classes[id];
        let unfolded = |pattern: &'a Pattern| match pattern.kind {
            Kind::Meta(_, inner)
                if self.rules.classes[inner].kind == Some(ClassKind::Subset)
                    && (!named.contains(&inner) || class.sort.0 == "operator") =>
            {
                self.alternatives(inner, named)
            }
            _ => vec![pattern],
        };
        class
            .alternatives
            .iter()
            .filter(|it| self.occurs(it, class.sort))
            .flat_map(unfolded)
            .collect()
    }

    /// `ref` and `fst`, in place of any name of the library.
    fn spelt_out(&self, pattern: &Pattern) -> Vec<Tree> {
        let terms = self.material.parts.get(&*sorts::TERM);
        let Some(terms) = terms.filter(|_| pattern.form().is_some_and(|it| it.is("primitive")))
        else {
            return vec![pattern.written.clone()];
        };
        let mut seen = FxHashSet::default();
        let names = terms.iter().filter(|it| self.resembles(pattern, it));
        names.filter(|it| seen.insert(it.children()[0].head())).map(Tree::unmarked).collect()
    }
}

fn premises(rule: &Rule) -> impl Iterator<Item = &Need> {
    rule.needs.iter().filter(|it| it.condition.is_none())
}

/// False only if no tree fits both.
fn overlap(one: &Pattern, other: &Pattern) -> bool {
    match (&one.kind, &other.kind) {
        (Kind::Form(form, children), Kind::Form(found, others)) => {
            form == found && children.iter().zip(others).all(|(one, other)| overlap(one, other))
        }
        _ => true,
    }
}

fn add_classes(pattern: &Pattern, ids: &mut Vec<ClassId>) {
    if let Kind::Meta(_, id) | Kind::Plug(_, id, _) = pattern.kind
        && !ids.contains(&id)
    {
        ids.push(id);
    }
    pattern.children().iter().for_each(|it| add_classes(it, ids));
}
