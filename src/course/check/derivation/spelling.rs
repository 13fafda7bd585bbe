//! Two things that text does not tell apart, and that the rules and the question do.

use crate::report::Language;
use crate::rules::Rules;
use crate::syntax::{self, Atom, Form, Head, Name, Piece, Printer, Tree};

pub struct Spelling<'a> {
    rules: &'a Rules,
    /// Each Greek name of the question or of the rules, after its ASCII spelling: `omega` is `ω`.
    greek: Vec<(Name, Name)>,
    /// Whether there are several translations, whose terms may look alike.
    has_stages: bool,
}

impl<'a> Spelling<'a> {
    pub fn new(language: &'a Language, goal: Option<&Tree>) -> Spelling<'a> {
        let rules = &*language.rules;
        let asked = || goal.into_iter().flat_map(Tree::nodes).filter_map(Tree::as_var);
        let ascii = syntax::Spelling::ascii_among(asked().map(|var| var.name));
        // Only a step or a translation speaks of a variable by its name.
        let is_typing = language.selection.strategy.or(language.selection.translation).is_none();
        let all = rules.judgements.iter().filter(|_| !is_typing).flat_map(|it| &it.rules);
        let literals = all.flat_map(|it| it.written_conclusion().nodes()).filter_map(Tree::as_var);
        let mut greek = Vec::new();
        for var in asked().chain(literals).filter(|var| !var.name.as_str().is_ascii()) {
            let spelt =
                Name::new(&ascii.text([Piece { atom: Atom::Variable(var.name), mark: None }]));
            greek.extend((!greek.contains(&(spelt, var.name))).then_some((spelt, var.name)));
        }
        let translation = language.selection.translation;
        Spelling {
            rules,
            greek,
            has_stages: translation.is_some() && language.calculus.translate.is_some(),
        }
    }

    pub fn restore(&self, judgement: &Tree) -> Tree {
        let judgement = self.with_greek(judgement);
        match judgement.as_form().and_then(Form::subject).filter(|_| self.has_stages) {
            Some(at) => {
                let rules = self.rules.rules_like(&judgement).iter();
                let subjects = rules.filter_map(|it| it.written_conclusion().subject());
                let known: Vec<_> =
                    subjects.flat_map(Tree::nodes).filter_map(Tree::as_form).collect();
                judgement.with_child(at, self.in_forms(&judgement.children()[at], &known))
            }
            None => judgement,
        }
    }

    fn with_greek(&self, tree: &Tree) -> Tree {
        match (tree.as_var(), self.greek.iter().find(|(spelt, _)| tree.mentions(*spelt))) {
            (_, None) => tree.clone(),
            (Some(var), Some((_, name))) => Tree::name(var.renamed(*name)),
            (None, Some(_)) => tree.map_children(|_, child| self.with_greek(child)),
        }
    }

    /// The term with each form that is not `known` replaced by a known one that is printed alike.
    fn in_forms(&self, term: &Tree, known: &[&'static Form]) -> Tree {
        let term = term.map_children(|_, child| self.in_forms(child, known));
        let Some(form) = term.as_form().filter(|form| !known.contains(form)) else { return term };
        let look = |form: &'static Form| {
            let blanks = Tree::form(form, form.children.iter().map(|_| Tree::int(0)));
            Printer::new(&self.rules.grammar, syntax::Spelling::Unicode).text(&blanks)
        };
        let is_alike = |it: &Form| it.sort == form.sort && it.children.len() == form.children.len();
        let has_name = form.children.iter().any(|it| !self.rules.grammar.is_phrase(it.sort));
        let twin =
            known.iter().copied().find(|&it| has_name && is_alike(it) && look(it) == look(form));
        let Some(twin) = twin else { return term };
        let children = term.children().iter().zip(&twin.children).map(|(child, declared)| {
            match child.head() {
                Head::Name(var) if !self.rules.grammar.is_phrase(declared.sort) => {
                    Tree::name(syntax::Var { sort: declared.sort, ..var })
                }
                _ => child.clone(),
            }
        });
        Tree::form(twin, children)
    }
}
