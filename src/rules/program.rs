//! A user's program: parsed, held to the language's grammar, and turned into a goal.

use super::checker::certify;
use super::class::Misfit;
use super::derivation::Derivation;
use super::pattern::{ClassId, Kind, Pattern, splits, spread};
use super::prover::Prover;
use super::rule::{Role, Rules};
use crate::base::{Error, Result, Source, deep, limits};
use crate::syntax::file::ClassKind;
use crate::syntax::{Parser, Printer, Spelling, Tree, prose, sorts};

#[derive(Clone)]
pub struct Program {
    pub term: Tree,
    /// The contexts that the input began with, if any.
    pub contexts: Vec<Tree>,
}

impl Program {
    pub fn closed(term: Tree) -> Program {
        Program { term, contexts: vec![] }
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
            let program = match (tree.as_form(), tree.subject()) {
                (Some(form), Some(term)) if form.sort == *sorts::SEQUENT => {
                    let contexts = tree.children().iter().filter(|child| !child.is_same(term));
                    Program { term: term.clone(), contexts: contexts.cloned().collect() }
                }
                _ => Program::closed(tree),
            };
            let is_terms = |class: &super::class::Class| {
                class.kind == Some(ClassKind::Grammar) && class.sort == *sorts::TERM
            };
            if let Some(terms) = self.classes.iter().position(is_terms) {
                self.hold_to_class(terms, &program.term)?;
            }
            Ok(program)
        };
        read().map_err(|error: Error| error.within(source))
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
                .note(format!("`hence rules -l {language}` prints the grammar")));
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
    pub(super) fn goal(&self, role: Role, program: &Program) -> Result<Tree> {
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

    /// The translation of a program, as a checked derivation with one node for each equation used.
    pub fn translate(&self, program: &Program) -> Result<Derivation> {
        let mut prover = Prover::new(self);
        prover.dead_ends = Some(vec![]);
        let Some(derivation) = prover.prove(&self.goal(Role::Translate, program)?)? else {
            let innermost = prover.dead_ends.iter().flatten().next().and_then(Tree::subject);
            let error = Error::no("the translation has no equation for this term");
            return Err(error.at(innermost.and_then(Tree::span)));
        };
        if derivation.result().size() > limits::NODES {
            return Err(limits::too_large("the translation", limits::NODES));
        }
        certify(self, &derivation)?;
        Ok(derivation)
    }
}
