//! An instructor's file on top of ours: what it renames, replaces, removes and extends.

use super::load::{Loader, declare_syntax, metavariable};
use super::pattern::ClassId;
use super::rule::{Judgement, Rule, Rules};
use crate::base::{Error, Result, Source, Span, enumerate};
use crate::syntax::file::{self, Amendment, Class, Section, Statement, Text};
use crate::syntax::{Capture, Form, GrammarBuilder, Name, sorts};

/// Some files of ours, and the variants that they make up.
pub struct Layer<'a> {
    pub files: Vec<Source>,
    pub variants: Vec<&'a str>,
}

/// What a section has taken away, and must make up for by its end.
pub(super) struct Amended<'a> {
    pub replaced: Vec<Text<'a>>,
    removed: Vec<(Text<'a>, Option<&'static Form>)>,
}

/// What an instructor's rules are loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// Checking a derivation needs no search, so its rules need be no algorithm.
    Check,
}

impl Rules {
    /// The instructor's file on top of `base`. A `translation` and the sections for it come last,
    /// since it has metavariables of its own.
    pub fn load_own(
        language: &str,
        own: &Source,
        [base, translation]: [Layer; 2],
        capture: Capture,
        purpose: Purpose,
    ) -> Result<Rules> {
        let mut builder = GrammarBuilder::new(language)?;
        let base_files = declare_syntax(&mut builder, &base.files)?;
        let translation_files = declare_syntax(&mut builder, &translation.files)?;
        let statements = file::statements(own)?;
        let is_in = |layer: &Layer, it: &Section| layer.variants.iter().any(|name| it.is_for(name));
        let (early, late): (Vec<_>, Vec<_>) = file::sections(&statements)
            .filter(|it| it.variants.is_empty() || is_in(&base, it) || is_in(&translation, it))
            .partition(|it| it.variants.is_empty() || is_in(&base, it));
        let chosen = early.iter().chain(&late).flat_map(|section| section.statements);
        let declared = builder.declare_own(chosen.filter_map(Statement::declaration));
        declared.map_err(|error| error.within(own))?;

        let mut loader = Loader::new(builder.finish(), capture);
        loader.rules.own = Some(own.clone());
        loader.files(&base_files)?;
        let base_names = loader.names.clone();
        loader.own_sections(own, &early)?;
        let mut own_names = std::mem::replace(&mut loader.names, base_names.clone());
        loader.files(&translation_files)?;
        own_names.retain(|name, _| loader.names.get(name) == base_names.get(name));
        loader.names.extend(own_names);
        loader.own_sections(own, &late)?;
        loader.rules.lint_own_rules(purpose).map_err(|error| error.within(own))?;
        Ok(loader.rules)
    }
}

impl<'a> Loader<'a> {
    fn own_sections(&mut self, own: &'a Source, sections: &[Section<'_, 'a>]) -> Result<()> {
        (self.text, self.is_own) = (own.text(), true);
        let loaded = sections.iter().try_for_each(|section| self.section(section.statements));
        loaded.map_err(|error| error.within(own))
    }

    /// The classes that a declaration changes, if it does not make a new one, and the alternatives
    /// that it gives them. They change in place, so that the rules that mention them follow.
    pub fn reopen(&mut self, class: &Class<'a>) -> Result<(Vec<ClassId>, Text<'a>)> {
        let (sort, name) = (self.rules.grammar.sort(class.sort)?, class.names[0]);
        let added = after_ellipsis(class.alternatives);
        let is_changed = |id: &ClassId| {
            let known = &self.rules.classes[*id];
            (added.is_some() || self.is_own && self.inherited.contains(id))
                && (known.sort, known.kind) == (sort, Some(class.kind))
                && known.is_named(name.text)
        };
        let ids: Vec<ClassId> = (0..self.rules.classes.len()).filter(is_changed).collect();
        if ids.is_empty() && added.is_some() {
            let message = format!("`...` extends `{}`, but no such class is declared", name.text);
            return Err(name
                .error(message)
                .note("its keyword and its sort must be those of the first declaration"));
        }
        for &id in &ids {
            let known = &mut self.rules.classes[id];
            known.alternatives.retain(|_| added.is_some());
            if let Some(description) = class.description {
                known.description = description.text.into();
            }
            for name in &class.names {
                self.names.insert(name.text, id);
                if !known.is_named(name.text) {
                    known.names.push(metavariable(name, sort));
                }
            }
        }
        Ok((ids, added.unwrap_or(class.alternatives)))
    }

    /// Removes and renames, before the section's own judgements and rules are added.
    pub fn amend(&mut self, statements: &[Statement<'a>]) -> Result<Amended<'a>> {
        let (mut replaced, mut removed) = (Vec::new(), Vec::new());
        for statement in statements {
            let Statement::Amendment(amendment) = statement else { continue };
            match amendment {
                Amendment::Remove(names) => {
                    for name in names {
                        self.require_inherited(name)?;
                        self.remove_inherited(name);
                    }
                }
                Amendment::Replace(names) => {
                    names.iter().try_for_each(|name| self.require_inherited(name))?;
                    replaced.extend(names);
                }
                Amendment::Rename { old, new } => {
                    self.require_inherited(old)?;
                    let all = self.rules.judgements.iter_mut().flat_map(|it| &mut it.rules);
                    all.filter(|it| is_inherited(it, old.text))
                        .for_each(|it| it.name = Name::new(new.text));
                }
                Amendment::RemoveJudgement(formula) => {
                    let form = self.parser(*formula)?.whole(*sorts::JUDGEMENT)?.as_form();
                    let before = self.rules.judgements.len();
                    self.rules.judgements.retain(|judgement| Some(judgement.form) != form);
                    if self.rules.judgements.len() == before {
                        return Err(formula.error("there is no such judgement to remove"));
                    }
                    removed.push((*formula, form));
                }
            }
        }
        Ok(Amended { replaced, removed })
    }

    fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.judgements.iter().flat_map(|judgement| &judgement.rules)
    }

    fn require_inherited(&self, name: &Text) -> Result<()> {
        if self.all_rules().any(|rule| is_inherited(rule, name.text)) {
            return Ok(());
        }
        let error = name.error(format!("no inherited rule is called `{}`", name.text));
        let inherited = self.all_rules().filter(|rule| rule.origin.is_none());
        let mut names: Vec<&str> = inherited.map(|rule| rule.name.as_str()).collect();
        names.dedup();
        Err(match names.is_empty() {
            true => error.note("a file inherits rules with a line such as `extends stlc`"),
            false => error.note(format!("they are {}", enumerate(&names, "and"))),
        })
    }

    fn remove_inherited(&mut self, name: &Text) {
        for judgement in &mut self.rules.judgements {
            judgement.rules.retain(|rule| !is_inherited(rule, name.text));
        }
    }

    /// A replacement takes the place of the old rule, since rules are tried in order.
    pub fn add_rule(&mut self, rule: Rule, replaced: &[Text]) -> Result<()> {
        let (judgement, name) = (self.judgement_of(&rule.conclusion)?, rule.name.as_str());
        let rules = &mut self.rules.judgements[judgement].rules;
        let old = rules.iter().position(|it| self.is_own && is_inherited(it, name));
        if old.is_some() && replaced.iter().all(|it| it.text != name) {
            return Err(Error::unusable(format!("an inherited rule is already called `{name}`"))
                .at(rule.origin)
                .note(format!("write `replace {name}` above this rule, or give it another name")));
        }
        rules.insert(old.unwrap_or(rules.len()), rule);
        Ok(())
    }

    pub fn finish_amending(&mut self, amended: &Amended) -> Result<()> {
        self.drop_replaced(&amended.replaced)?;
        for (formula, form) in
            amended.removed.iter().filter(|(_, it)| self.rules.judgement(*it).is_err())
        {
            let needs_it =
                |rule: &&Rule| rule.needs.iter().any(|need| need.pattern.form() == *form);
            if let Some(rule) = self.all_rules().find(needs_it) {
                let message = format!("rule {} still has a premise of this judgement", rule.name);
                return Err(formula.error(message).note("remove or replace that rule too"));
            }
        }
        Ok(())
    }

    fn drop_replaced(&mut self, replaced: &[Text]) -> Result<()> {
        for name in replaced {
            // Judgements may share the name of a rule. Only those with a new one lose the old.
            let mut is_replaced = false;
            for rules in self.rules.judgements.iter_mut().map(|judgement| &mut judgement.rules) {
                if rules.iter().any(|rule| rule.origin.is_some() && rule.name == name.text) {
                    rules.retain(|rule| !is_inherited(rule, name.text));
                    is_replaced = true;
                }
            }
            if !is_replaced {
                return Err(name
                    .error(format!("no rule of this section is called `{}`", name.text))
                    .note(format!("to do without it, write `remove {}`", name.text)));
            }
        }
        Ok(())
    }

    pub fn add_judgement(&mut self, judgement: Judgement, formula: Text) -> Result<()> {
        if self.is_own && self.rules.judgements.iter().any(|known| known.form == judgement.form) {
            let removal = format!("remove judgement {}", formula.text.trim());
            return Err(formula
                .error("this judgement is already declared")
                .note(format!("just add rules to it; or, to start it afresh, write `{removal}`")));
        }
        if self.is_own {
            self.rules.lint_judgement(&judgement)?;
        }
        // A command starts from the first judgement that is for it.
        let all = &mut self.rules.judgements;
        let is_rival = |it: &Judgement| {
            self.is_own && !it.is_own && it.role.is_some() && it.role == judgement.role
        };
        all.insert(all.iter().position(is_rival).unwrap_or(all.len()), judgement);
        Ok(())
    }
}

fn is_inherited(rule: &Rule, name: &str) -> bool {
    rule.origin.is_none() && rule.name == name
}

/// What follows `... |`, which stands for the alternatives that a class has already.
fn after_ellipsis(alternatives: Text) -> Option<Text> {
    let rest = alternatives.text.strip_prefix("...").or(alternatives.text.strip_prefix('…'))?;
    let text = rest.trim_start().strip_prefix('|')?;
    let end = alternatives.span.range().end;
    Some(Text { text, span: Span::new(end - text.len(), end) })
}
