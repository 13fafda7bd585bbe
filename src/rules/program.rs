//! A user's program: parsed, held to the language's grammar, and turned into a goal.

use super::abbreviations::Definitions;
use super::checker::certify;
use super::class::Misfit;
use super::derivation::Derivation;
use super::env::Env;
use super::matcher::Matcher;
use super::pattern::{ClassId, Kind, Pattern, splits, spread};
use super::prover::Prover;
use super::rule::{Role, Rules};
use super::trace::Outcome;
use crate::base::{Error, Result, Source, deep, limits};
use crate::syntax::file::ClassKind;
use crate::syntax::{Child, Meaning, Parser, Printer, Spelling, Tree, prose, sorts};

#[derive(Clone)]
pub struct Program {
    /// Without abbreviations, unless the reading `stays_folded`.
    pub term: Tree,
    /// The term as it was written, if it has abbreviations.
    pub folded: Option<Tree>,
    pub definitions: Definitions,
    /// The contexts that the input began with, if any.
    pub contexts: Vec<Tree>,
    pub warnings: Vec<Error>,
    pub top_level: Option<TopLevel>,
}

/// A program of top-level definitions is nested `let`s, each the last child of the one before.
#[derive(Clone, Copy)]
pub struct TopLevel {
    pub lets: usize,
    /// Whether the innermost body is the user's, rather than a `()` put there.
    pub has_expression: bool,
}

impl Program {
    pub fn closed(term: Tree) -> Program {
        let (folded, definitions) = (None, Definitions::default());
        Program { term, folded, definitions, contexts: vec![], warnings: vec![], top_level: None }
    }

    /// The term to show to a reader: with its abbreviations.
    pub fn written(&self) -> &Tree {
        self.folded.as_ref().unwrap_or(&self.term)
    }

    /// Every tree of the input.
    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.contexts.iter().chain([&self.term])
    }
}

impl Rules {
    pub fn read(&self, source: &Source) -> Result<Program> {
        let read = || {
            let tree = Parser::new(&self.grammar, source.text(), source.whole())?.program()?;
            let tree = match tree.as_form().is_some_and(|form| form.sort == *sorts::SEQUENT) {
                true => self.with_sets_sorted(&tree),
                false => tree,
            };
            let program = match (tree.as_form(), tree.subject()) {
                (Some(form), Some(term)) if form.sort == *sorts::SEQUENT => {
                    let contexts = tree.children().iter().filter(|child| !child.is_same(term));
                    Program {
                        contexts: contexts.cloned().collect(),
                        ..Program::closed(term.clone())
                    }
                }
                _ => Program::closed(tree),
            };
            let is_terms = |class: &super::class::Class| {
                class.kind == Some(ClassKind::Grammar) && class.sort == *sorts::TERM
            };
            // A language with top-level definitions has sugar, which it checks as it removes it.
            if let Some(terms) = self.classes.iter().position(is_terms)
                && !self.grammar.spells(*sorts::PROGRAM)
            {
                self.hold_to_class(terms, &program.term)?;
            }
            Ok(program)
        };
        read().map_err(|error: Error| error.within(source))
    }

    /// Whether the grammar of terms has integers of its own, as an extension of `lambda` may.
    pub fn has_integers(&self) -> bool {
        let is_number = |pattern: &Pattern| match pattern.kind {
            Kind::Meta(_, class) => self.grammar.holds(self.classes[class].sort, &Tree::int(0)),
            _ => false,
        };
        let terms = self.classes.iter().filter(|class| class.sort == *sorts::TERM);
        terms.flat_map(|class| &class.alternatives).any(is_number)
    }

    /// `<F,E>` is the set `<E,F>`.
    pub fn with_sets_sorted(&self, tree: &Tree) -> Tree {
        let holds_constants = |it: &Child| it.is_list && self.grammar.is_constant(it.sort);
        match (tree.as_form().map(|form| &form.children[..]), tree.children()) {
            (Some([child]), [list]) if holds_constants(child) => {
                let mut names = list.children().to_vec();
                names.sort_by_key(|name| name.as_var().map(|var| var.name.as_str()));
                names.dedup_by_key(|name| name.as_var());
                tree.with_children([Tree::list(names)])
            }
            _ => tree.map_children(|_, child| self.with_sets_sorted(child)),
        }
    }

    /// The parser knows which forms a language has; only the grammar knows where each may stand.
    fn hold_to_class(&self, id: ClassId, tree: &Tree) -> Result<()> {
        let class = &self.classes[id];
        if class.alternatives.is_empty() || tree.is_absent() {
            return Ok(());
        }
        if let Some(pattern) = class.alternatives.iter().find(|pattern| self.fits(pattern, tree)) {
            return deep(|| self.hold_to_pattern(pattern, tree));
        }
        let printer = Printer::new(&self.grammar, Spelling::ASCII);
        let nearest = class.alternatives.iter().find(|it| it.written.head() == tree.head());
        let Some(Misfit { pattern, tree: part }) = nearest.and_then(|it| self.misfit(it, tree))
        else {
            let language = self.grammar.language();
            let message = prose![tree, format!(" is not in the grammar of {language}")];
            return Err(Error::unusable(message.message(&printer))
                .at(tree.span())
                .note(format!("`hence rules {}` prints the grammar", self.option())));
        };
        let message =
            prose!["expected "].then(self.describe(pattern)).then(prose![", found ", part]);
        let mut error = Error::unusable(message.message(&printer)).at(part.span());
        if let Kind::Meta(_, class) = pattern.kind {
            let class = &self.classes[class];
            let shown =
                class.alternatives.iter().map(|it| format!("`{}`", printer.text(&it.written)));
            let shown = crate::base::enumerate(&shown.collect::<Vec<_>>(), "or");
            error = error.note(format!("{} is {shown}", class.description));
        }
        Err(error)
    }

    fn hold_to_pattern(&self, pattern: &Pattern, tree: &Tree) -> Result<()> {
        let hold_all = |patterns: &mut dyn Iterator<Item = &Pattern>| {
            patterns
                .zip(tree.children())
                .try_for_each(|(it, child)| self.hold_to_pattern(it, child))
        };
        match &pattern.kind {
            Kind::Meta(_, class) => self.hold_to_class(*class, tree),
            Kind::List(patterns) => match splits(patterns, tree.children().len()).first() {
                Some(split) => hold_all(&mut spread(patterns, split)),
                None => Ok(()),
            },
            _ => hold_all(&mut pattern.children().iter()),
        }
    }

    /// "a value" for a metavariable; else the pattern as it is written.
    pub(super) fn describe(&self, pattern: &Pattern) -> crate::syntax::Prose {
        match pattern.kind {
            Kind::Meta(_, class) => prose![self.classes[class].description.as_str()],
            _ => prose![&pattern.written],
        }
    }

    /// The first judgement in this role that speaks of such a term, with its outputs absent.
    pub fn goal(&self, role: Role, program: &Program) -> Result<Tree> {
        for judgement in self.judgements.iter().filter(|judgement| judgement.role == Some(role)) {
            let mut children = Vec::new();
            for (at, child) in judgement.form.children.iter().enumerate() {
                let has_sort =
                    |it: &&Tree| it.as_form().is_some_and(|form| form.sort == child.sort);
                children.push(if !judgement.given[at] {
                    Tree::absent()
                } else if judgement.form.subject() == Some(at) {
                    program.term.clone()
                } else if let Some(context) = program.contexts.iter().find(has_sort) {
                    context.clone()
                } else {
                    self.grammar.empty(child.sort)?
                });
            }
            let goal = Tree::form(judgement.form, children);
            if self.fits(&judgement.pattern, &goal) {
                return Ok(goal);
            }
        }
        Err(Error::unusable(format!("{} has no rules for this", self.grammar.language())))
    }

    /// The goal `name(given…)`, where `name` is a judgement form or a function.
    pub fn goal_named(&self, name: &str, given: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        let form = self.grammar.form(name)?;
        let form = if let Meaning::Function(equation) = form.meaning { equation } else { form };
        let mut given = given.into_iter();
        let child = |&is_given: &bool| {
            is_given.then(|| given.next()).flatten().unwrap_or_else(Tree::absent)
        };
        Ok(Tree::form(form, self.judgement(Some(form))?.given.iter().map(child)))
    }

    /// A checked derivation of a goal that needs no inference, or else the innermost goal that fails.
    pub fn derive(&self, goal: &Tree) -> Result<Result<Derivation, Tree>> {
        let mut prover = Prover::new(self);
        prover.dead_ends = Some(vec![]);
        let Some(derivation) = prover.prove(goal)? else {
            return Ok(Err(prover.dead_ends.into_iter().flatten().next().unwrap_or(goal.clone())));
        };
        if derivation.result().size() > limits::NODES {
            return Err(limits::too_large("the result", limits::NODES));
        }
        certify(self, &derivation)?;
        Ok(Ok(derivation))
    }

    /// Whether a term may have many types, of which typing finds the most general.
    pub fn has_principal_types(&self) -> bool {
        self.inferred.iter().any(|(sort, default)| *sort == *sorts::TYPE && default.is_none())
    }

    /// The term as it is before its first step: with an empty store, say.
    pub fn start(&self, term: &Tree) -> Result<Tree> {
        let Some(start) = &self.start else { return Ok(term.clone()) };
        let mut env = Env::new(&start.slots);
        (0..start.slots.len()).for_each(|slot| env.set(slot, term.clone()));
        let built = Matcher::new(self, false).build(&start.pattern, &mut env);
        built.map_err(|_| Error::unusable("`start` takes a formula with one metavariable"))
    }

    /// What a program becomes before its first step, with a gap for it, and the way to the gap.
    pub fn frame(&self) -> (Tree, Vec<usize>) {
        fn path_to(gap: &Tree, tree: &Tree) -> Option<Vec<usize>> {
            let below = |(at, child)| Some([vec![at], path_to(gap, child)?].concat());
            let mut children = tree.children().iter().enumerate();
            if tree.is_same(gap) { Some(vec![]) } else { children.find_map(below) }
        }
        let gap = Tree::int(0);
        let frame = self.start(&gap).unwrap_or_else(|_| gap.clone());
        let path = path_to(&gap, &frame).unwrap_or_default();
        (frame, path)
    }

    /// The declared outcome that a last term or state has, if any, and the result that it gives.
    pub fn ending(&self, last: &Tree) -> Option<(Outcome, &str, Tree)> {
        self.finals.iter().find_map(|end| {
            let (mut matcher, mut env) = (Matcher::new(self, false), Env::new(&end.template.slots));
            matcher.matches(&end.template.pattern, last, &mut env).ok()?;
            let mut env = matcher.settle(env).into_iter().next()?;
            let result = end.gives.as_ref().and_then(|gives| matcher.build(gives, &mut env).ok());
            Some((end.outcome, end.description.as_str(), result.unwrap_or_else(|| last.clone())))
        })
    }

    /// The translation of a program, as a checked derivation with one node for each equation used.
    pub fn translate(&self, program: &Program) -> Result<Derivation> {
        self.derive(&self.goal(Role::Translate, program)?)?.map_err(|goal| {
            let error = Error::no("the translation has no equation for this term");
            error.at(goal.subject().and_then(Tree::span))
        })
    }
}
