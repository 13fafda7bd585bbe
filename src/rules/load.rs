//! Reads rule files: first their syntax, then, file by file, their metavariables and rules.

use rustc_hash::FxHashMap;

use super::builtin::{Computation, Condition, entries};
use super::class::Class;
use super::pattern::{ClassId, Kind, Pattern, Slot};
use super::rule::{Convention, Final, Judgement, Need, Role, Rule, Rules, Template};
use super::trace::Outcome;
use crate::base::{Error, Result, Source, enumerate};
use crate::syntax::file::{self, ClassKind, Statement, Text};
use crate::syntax::{
    Capture, Form, Grammar, GrammarBuilder, Head, Meaning, Metavariables, Name, Parser,
};
use crate::syntax::{Sort, Tree, Var, sorts};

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

fn is_sequence(name: Name) -> bool {
    ["_i", "_j"].iter().any(|index| name.as_str().contains(index))
}

impl Metavariables for Loader<'_> {
    fn lookup(&self, word: &str) -> Option<(Sort, bool)> {
        let class = &self.rules.classes[*self.names.get(stem(word))?];
        Some((class.sort, class.kind == Some(ClassKind::Context)))
    }
}

/// What is gathered while one rule is compiled.
#[derive(Default)]
struct Scope {
    slots: Vec<Var>,
    needs: Vec<Need>,
}

impl Scope {
    fn slot(&mut self, var: Var) -> Slot {
        self.slots.iter().position(|&known| known == var).unwrap_or_else(|| {
            self.slots.push(var);
            self.slots.len() - 1
        })
    }

    fn sequences(&self, pattern: &Pattern) -> Result<Vec<Slot>> {
        let mut slots = pattern.slots();
        slots.retain(|&slot| is_sequence(self.slots[slot].name));
        slots.sort_unstable();
        slots.dedup();
        match slots.is_empty() {
            false => Ok(slots),
            true => {
                Err(Error::unusable("what `...` repeats needs an indexed metavariable, as `e_i`")
                    .at(pattern.written.span()))
            }
        }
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

    fn is_literal(&self, var: Var) -> bool {
        var.name == "_"
            || self.rules.constant(&Tree::name(var)).is_some()
            || self.literals.contains(&var.name.as_str())
            || self.rules.grammar.is_constant(var.sort)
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

    fn rule(&self, premises: &[Text], name: Text, conclusion: Text) -> Result<Rule> {
        let (mut scope, mut written_above) = (Scope::default(), vec![]);
        for premise in premises {
            let (tree, is_repeated) = self.parser(*premise)?.maybe_repeated(*sorts::JUDGEMENT)?;
            let pattern = self.pattern(&tree, &mut scope)?;
            let condition = match tree.as_form().map(|form| form.meaning) {
                Some(Meaning::Builtin(name)) => Condition::named(name),
                _ => None,
            };
            let repeats = is_repeated.then(|| scope.sequences(&pattern)).transpose()?;
            scope.needs.push(Need { pattern, condition, repeats });
            written_above.push(if is_repeated { Tree::new(Head::Repeat, [tree]) } else { tree });
        }
        let tree = self.parser(conclusion)?.whole(*sorts::JUDGEMENT)?;
        let conclusion = self.pattern(&tree, &mut scope)?;
        let Scope { slots, mut needs } = scope;
        for premise in needs.iter().filter(|need| need.condition.is_none()) {
            self.judgement_of(&premise.pattern)?;
        }

        let subject = conclusion.subject();
        let convention = |need: &Need| {
            let ([binder, avoid], Some(Condition::Fresh)) =
                (need.pattern.children(), need.condition)
            else {
                return None;
            };
            let binder = binder.slot()?;
            let is_renamable = subject?.binds_apart_from(binder, &avoid.slots());
            is_renamable.then(|| Convention { binder, avoid: avoid.clone() })
        };
        if self.rules.capture == Capture::Allow {
            needs.retain(|need| convention(need).is_none());
        }
        let conventions = needs.iter().filter_map(convention).collect();
        let is_call = |need: &Need| {
            matches!(need.pattern.kind, Kind::Form(Form { meaning: Meaning::Equation, .. }, _))
        };
        let premises = needs.iter().filter(|need| need.condition.is_none() && !is_call(need));
        let mut moving = premises.filter_map(|need| need.pattern.subject()?.slot());
        let focus = moving.find(|slot| subject.is_some_and(|it| it.slots().contains(slot)));
        let (name, origin) = (Name::new(name.text), self.is_own.then_some(name.span));
        let root = subject.and_then(Pattern::form).map(|form| form.name);
        Ok(Rule { name, origin, root, written_above, conclusion, needs, slots, conventions, focus })
    }

    fn pattern(&self, tree: &Tree, scope: &mut Scope) -> Result<Pattern> {
        if tree.depth() > file::NESTING {
            return Err(file::too_deep().at(tree.span()));
        }
        let first_call = scope.needs.len();
        let children = tree.children().iter().map(|child| self.pattern(child, scope));
        let mut children = children.collect::<Result<Vec<_>>>()?;
        let kind = match tree.head() {
            Head::Absent => Kind::Any,
            Head::Name(var) if !self.is_literal(var) => {
                let mut known: Vec<&str> = self.names.keys().copied().collect();
                known.sort_unstable();
                let known = if known.is_empty() { "none".into() } else { enumerate(&known, "and") };
                return Err(Error::unusable(format!("`{}` is not a metavariable", var.name))
                    .at(tree.span())
                    .note(format!(
                        "here there are {known}, each with any digits and primes after it"
                    ))
                    .note("declare it with `metavariables`, `grammar`, `subset` or `context`"));
            }
            Head::Name(_) | Head::Int(_) | Head::Text(_) | Head::Unknown(_) => Kind::Literal,
            Head::List => Kind::List(children),
            Head::Meta(var) => {
                let (slot, class) = (scope.slot(var), self.names[stem(var.name.as_str())]);
                match children.pop() {
                    Some(filling) => Kind::Plug(slot, class, Box::new(filling)),
                    None => Kind::Meta(slot, class),
                }
            }
            Head::Repeat => {
                // A call inside a repeated element is made once for each element.
                for call in first_call..scope.needs.len() {
                    scope.needs[call].repeats = Some(scope.sequences(&scope.needs[call].pattern)?);
                }
                let element = children.remove(0);
                let slots = scope.sequences(&element)?;
                Kind::Repeat(Box::new(element), slots)
            }
            Head::Form(form) => match form.meaning {
                Meaning::Builtin(name) if Condition::named(name).is_none() => {
                    let unknown = || Error::unusable(format!("nothing is built in as `{name}`"));
                    let computation =
                        Computation::named(name).ok_or_else(|| unknown().at(tree.span()));
                    Kind::Computed(computation?.require_arguments(tree)?, children)
                }
                // A call stands for its result, which a premise of its own computes.
                Meaning::Function(equation) => {
                    let is_indexed = |&slot: &Slot| is_sequence(scope.slots[slot].name);
                    let is_indexed = children.iter().any(|it| it.slots().iter().any(is_indexed));
                    let index = if is_indexed { "_i" } else { "" };
                    let name = Name::new(&format!("={}{index}", scope.slots.len()));
                    let whole_sort = self.rules.classes.iter().position(|class| {
                        class.sort == form.sort
                            && matches!(class.kind, None | Some(ClassKind::Grammar))
                    });
                    let undeclared =
                        || Error::unusable(format!("declare a metavariable for {}", form.sort));
                    let class = whole_sort.ok_or_else(|| undeclared().at(tree.span()))?;
                    let result = Kind::Meta(scope.slot(Var { sort: form.sort, name }), class);
                    children.push(Pattern { written: tree.clone(), kind: result.clone() });
                    let kind = Kind::Form(equation, children);
                    let pattern = Pattern { written: tree.clone(), kind };
                    scope.needs.push(Need { pattern, condition: None, repeats: None });
                    result
                }
                _ => Kind::Form(form, children),
            },
        };
        Ok(Pattern { written: tree.clone(), kind })
    }
}
