//! Reads rule files: first their syntax, then, file by file, their metavariables and rules.

mod compile;

use rustc_hash::FxHashMap;

use super::builtin::entries;
use super::class::Class;
use super::pattern::{ClassId, Pattern};
use super::rule::{Final, Judgement, Role, Rules, Template};
use super::trace::Outcome;
use crate::base::{Error, Result, Source};
use crate::syntax::file::{self, ClassKind, Statement, Text};
use crate::syntax::{Capture, Grammar, GrammarBuilder, Head, Metavariables, Name, Parser};
use crate::syntax::{Sort, Tree, Var, sorts};
use compile::Scope;

impl Rules {
    /// A file sees the metavariables of those before it, and may declare them anew.
    pub fn load(language: &str, files: &[Source], capture: Capture) -> Result<Rules> {
        let mut builder = GrammarBuilder::new(language)?;
        let files = declare_syntax(&mut builder, files)?;
        let mut loader = Loader::new(builder.finish(), capture);
        loader.files(&files)?;
        Ok(loader.rules)
    }
}

pub(super) type Parsed<'a> = (&'a Source, Vec<Statement<'a>>);

/// Parses the files, and gives their forms to the builder.
pub(super) fn declare_syntax<'a>(
    builder: &mut GrammarBuilder,
    files: &'a [Source],
) -> Result<Vec<Parsed<'a>>> {
    let mut parsed = Vec::new();
    for source in files {
        let statements = file::statements(source)?;
        for declaration in statements.iter().filter_map(Statement::declaration) {
            builder.declare(declaration).map_err(|error| error.within(source))?;
        }
        parsed.push((source, statements));
    }
    Ok(parsed)
}

pub(super) struct Loader<'a> {
    pub rules: Rules,
    pub names: FxHashMap<&'a str, ClassId>,
    /// The names that stand for themselves in a rule.
    literals: Vec<&'a str>,
    pub text: &'a str,
    /// Whether the text is the instructor's.
    pub is_own: bool,
    /// The classes that came from our files, which the instructor's may change.
    pub inherited: Vec<ClassId>,
}

/// `e`, `e1`, `e'` and `e_i` are all metavariables once `e` is declared.
fn stem(word: &str) -> &str {
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    word.strip_suffix("_i").or(word.strip_suffix("_j")).unwrap_or(word)
}

pub(super) fn metavariable(name: &Text, sort: Sort) -> Tree {
    Tree::leaf(Head::Meta(Var { sort, name: Name::new(name.text) }))
}

impl Metavariables for Loader<'_> {
    fn lookup(&self, word: &str) -> Option<(Sort, bool)> {
        let class = &self.rules.classes[*self.names.get(stem(word))?];
        Some((class.sort, class.kind == Some(ClassKind::Context)))
    }
}

impl<'a> Loader<'a> {
    pub fn new(grammar: Grammar, capture: Capture) -> Loader<'a> {
        let rules = Rules {
            grammar,
            judgements: vec![],
            notes: vec![],
            has_flexible_annotations: false,
            constants: vec![],
            classes: vec![],
            inferred: vec![],
            finals: vec![],
            start: None,
            capture,
            own: None,
            reading: Default::default(),
        };
        let names = FxHashMap::default();
        Loader { rules, names, literals: vec![], text: "", is_own: false, inherited: vec![] }
    }

    /// Loads files of ours.
    pub fn files(&mut self, files: &[Parsed<'a>]) -> Result<()> {
        let first_class = self.rules.classes.len();
        for (source, statements) in files {
            (self.text, self.is_own) = (source.text(), false);
            self.section(statements).map_err(|error| error.within(source))?;
        }
        self.inherited.extend(first_class..self.rules.classes.len());
        Ok(())
    }

    pub fn section(&mut self, statements: &[Statement<'a>]) -> Result<()> {
        // Classes may refer to each other, so all have names before any has a body.
        let mut bodies = Vec::new();
        for statement in statements {
            match statement {
                Statement::Metavariables { names, sort } => self.class(names, *sort, None, None)?,
                Statement::Constant(text) => {
                    let entry = Parser::new(&self.rules.grammar, self.text, text.span)?
                        .whole(Sort::new("context"))?
                        .without_spans();
                    self.rules
                        .constants
                        .extend(entries(&entry).map(|(name, ty)| (name.clone(), ty.clone())));
                }
                Statement::Literals(names) => self.literals.extend(names.iter().map(|it| it.text)),
                Statement::Class(class) => {
                    let (mut ids, alternatives) = self.reopen(class)?;
                    if ids.is_empty() {
                        ids.push(self.rules.classes.len());
                        self.class(&class.names, class.sort, Some(class.kind), class.description)?;
                    }
                    bodies.extend(ids.into_iter().map(|id| (id, alternatives)));
                }
                _ => {}
            }
        }
        let mut added = Vec::new();
        for (id, text) in bodies {
            let trees = self.parser(text)?.alternatives(self.rules.classes[id].sort)?;
            let patterns = trees.iter().map(|tree| self.pattern(tree, &mut Scope::default()));
            for pattern in patterns.collect::<Result<Vec<_>>>()? {
                // A context with an alternative twice would be found twice at each level of a term.
                let known = &mut self.rules.classes[id].alternatives;
                if !known.iter().any(|it| it.is_written_as(&pattern)) {
                    added.extend(self.is_own.then(|| (id, pattern.clone())));
                    known.push(pattern);
                }
            }
        }
        added.iter().try_for_each(|(id, pattern)| self.rules.lint_alternative(*id, pattern))?;
        let amended = self.amend(statements)?;
        statements.iter().try_for_each(|statement| self.statement(statement))?;
        for statement in statements {
            if let Statement::Rule { premises, name, conclusion } = statement {
                let rule = self.rule(premises, *name, *conclusion)?;
                self.add_rule(rule, &amended.replaced)?;
            }
        }
        self.finish_amending(&amended)
    }

    fn statement(&mut self, statement: &Statement<'a>) -> Result<()> {
        match statement {
            Statement::Judgement { formula, given, role } => {
                let judgement = self.judgement(*formula, given, *role)?;
                self.add_judgement(judgement, *formula)?;
            }
            Statement::Infer { sort, .. } if sort.text == "annotations" => {
                self.rules.has_flexible_annotations = true
            }
            Statement::Infer { sort, default } => {
                let sort = self.rules.grammar.sort(*sort)?;
                let default = default.map(|text| self.parser(text)?.whole(sort)).transpose()?;
                self.rules.inferred.push((sort, default));
            }
            Statement::Start(formula) => self.rules.start = Some(self.template(*formula)?),
            Statement::Outcome { kind, description, formula, gives } => {
                let known = [Outcome::Value, Outcome::Normal, Outcome::Raised, Outcome::Stuck];
                let outcome = known.into_iter().find(|outcome| outcome.name() == kind.text);
                let outcome =
                    outcome.ok_or_else(|| kind.error("expected value, normal, raised or stuck"))?;
                let template = self.template(*formula)?;
                let mut scope = Scope { slots: template.slots.clone(), needs: vec![] };
                let gives = gives
                    .map(|text| self.pattern(&self.parser(text)?.whole(*sorts::TERM)?, &mut scope));
                let (gives, template) =
                    (gives.transpose()?, Template { slots: scope.slots, ..template });
                let description = description.text.to_string();
                self.rules.finals.push(Final { outcome, description, template, gives });
            }
            Statement::Note(text) => self.rules.notes.push(text.text.to_string()),
            Statement::Rule { .. }
            | Statement::Extends { .. }
            | Statement::Title(_)
            | Statement::Section(_)
            | Statement::Amendment(_)
            | Statement::Literals(_)
            | Statement::Constant(_)
            | Statement::Syntax(_)
            | Statement::Metavariables { .. }
            | Statement::Class(_) => {}
        }
        Ok(())
    }

    pub fn parser(&self, text: Text) -> Result<Parser<'_>> {
        Ok(Parser::new(&self.rules.grammar, self.text, text.span)?.for_rules(self))
    }

    /// A state or a term.
    fn template(&self, text: Text) -> Result<Template> {
        let state = self.parser(text)?.whole(*sorts::STATE);
        let tree = state.or_else(|_| self.parser(text)?.whole(*sorts::TERM))?;
        let mut scope = Scope::default();
        Ok(Template { pattern: self.pattern(&tree, &mut scope)?, slots: scope.slots })
    }

    fn class(
        &mut self,
        names: &[Text<'a>],
        sort: Text,
        kind: Option<ClassKind>,
        description: Option<Text>,
    ) -> Result<()> {
        if let Some(name) = names.iter().find(|name| stem(name.text) != name.text) {
            let message =
                format!("declare `{}` alone: `{}` follows from it", stem(name.text), name.text);
            return Err(name.error(message));
        }
        let sort = self.rules.grammar.sort(sort)?;
        let description =
            description.map_or(self.rules.grammar.describe(sort), |it| it.text).into();
        self.names.extend(names.iter().map(|name| (name.text, self.rules.classes.len())));
        let names = names.iter().map(|name| metavariable(name, sort)).collect();
        self.rules.classes.push(Class {
            names,
            sort,
            kind,
            description,
            alternatives: vec![],
            number: Class::next_number(),
        });
        Ok(())
    }

    fn judgement(&self, formula: Text, given: &[Text], role: Option<Text>) -> Result<Judgement> {
        let tree = self.parser(formula)?.whole(*sorts::JUDGEMENT)?;
        let form = tree.as_form().ok_or_else(|| formula.error("expected a judgement"))?;
        let is_named = |child: &Tree, name: &Text| {
            child
                .nodes()
                .any(|part| matches!(part.head(), Head::Meta(var) if var.name == name.text))
        };
        let is_missing = |name: &&Text| !tree.children().iter().any(|child| is_named(child, name));
        if let Some(name) = given.iter().find(is_missing) {
            return Err(name.error(format!("`{}` is not a part of this judgement", name.text)));
        }
        let role = role.map(|role| match role.text {
            "type" => Ok(Role::Type),
            "step" => Ok(Role::Step),
            "eval" => Ok(Role::Evaluate),
            "translate" => Ok(Role::Translate),
            _ => Err(role.error("expected type, step, eval or translate")),
        });
        let is_given = |child| given.iter().any(|name| is_named(child, name));
        Ok(Judgement {
            form,
            role: role.transpose()?,
            rules: vec![],
            is_own: self.is_own,
            given: tree.children().iter().map(is_given).collect(),
            pattern: self.pattern(&tree, &mut Scope::default())?,
        })
    }

    pub fn judgement_of(&self, pattern: &Pattern) -> Result<usize> {
        let form = pattern.form();
        let found = self.rules.judgements.iter().rposition(|known| Some(known.form) == form);
        found.ok_or_else(|| {
            Error::unusable("this judgement is not declared")
                .at(pattern.written.span())
                .note("declare it as in `judgement Γ |- e : τ given Γ, e`")
        })
    }
}
