//! The rules that a paper needs: those about the forms that its questions have.
//!
//! Choosing by form, not by use, gives no hint: a term with `if` brings the rules of both branches.

use rustc_hash::FxHashSet;

use super::Item;
use crate::course::sheet::Locale;
use crate::render::{Block, Document};
use crate::report::{Language, rule_sheet};
use crate::syntax::{Head, Inline, Meaning, Prose, Tree, sorts};

pub struct RuleSheet<'i> {
    pub language: &'i Language,
    heads: FxHashSet<Head>,
}

/// One sheet for all the questions that have the same rules.
pub fn needed(items: &[Item]) -> Vec<RuleSheet<'_>> {
    let mut sheets: Vec<RuleSheet> = Vec::new();
    for item in items {
        let language = &item.problem.job.language;
        let is_asked_about = !item.problem.job.program.term.is_absent();
        let Some(trial) = item.drawn.trial.as_ref().filter(|_| is_asked_about) else { continue };
        let same = sheets.iter().position(|it| std::ptr::eq(&*it.language.rules, &*language.rules));
        let at = same.unwrap_or_else(|| {
            sheets.push(RuleSheet { language, heads: FxHashSet::default() });
            sheets.len() - 1
        });
        sheets[at].heads.extend(&trial.heads);
    }
    sheets
}

impl RuleSheet<'_> {
    pub fn document(&self, locale: Locale) -> Document {
        let (mut rules, mut equations, mut grammar, mut library) = (vec![], vec![], vec![], None);
        for block in rule_sheet::report(self.language).document.blocks {
            match block {
                Block::Rules(all) => rules.extend(all),
                Block::Equations(all) => equations.extend(all),
                Block::Grammar(all) => grammar.extend(all),
                Block::Table(table) => library = Some(table),
                _ => {}
            }
        }
        rules.retain(|rule| rule.premises.iter().all(|it| self.can_arise(&it.judgement)));
        rules.retain(|rule| self.is_about(&rule.judgement));
        equations.retain(|it| self.is_about(&it.equation));

        let shown = rules.iter().flat_map(|rule| rule.nodes().map(|(_, node)| &node.judgement));
        let mut mentioned = metavariables(shown.chain(equations.iter().map(|it| &it.equation)));
        // What a term or a type is goes without saying; what a value or a context is does not.
        let mut sorts = FxHashSet::default();
        grammar.retain(|it| match it.names.first().map(Tree::head) {
            Some(Head::Meta(var)) if [*sorts::TERM, *sorts::TYPE].contains(&var.sort) => {
                !sorts.insert(var.sort)
                    || it.description != self.language.rules.grammar.describe(var.sort)
            }
            _ => true,
        });
        for production in &mut grammar {
            production.alternatives.retain(|it| self.has_all(it));
            if locale != Locale::En {
                production.description.clear();
            }
        }
        let mut kept = Vec::new();
        let is_mentioned = |names: &[Tree], mentioned: &FxHashSet<&str>| {
            !metavariables(names.iter()).is_disjoint(mentioned)
        };
        while let Some(at) = grammar.iter().position(|it| is_mentioned(&it.names, &mentioned)) {
            let production = grammar.remove(at);
            mentioned.extend(metavariables(production.alternatives.iter()));
            kept.extend((!production.alternatives.is_empty()).then_some(production));
        }
        if let Some(table) = &mut library {
            let is_seen = |cell: &Prose| matches!(&cell.0[..], [Inline::Math(it)] if self.heads.contains(&it.head()));
            table.rows.retain(|row| row.first().is_some_and(is_seen));
            table.header = [if locale == Locale::Fr { "Nom" } else { "Name" }, "Type"]
                .map(String::from)
                .into();
        }
        let blocks = [
            (!kept.is_empty()).then_some(Block::Grammar(kept)),
            (!rules.is_empty()).then_some(Block::Rules(rules)),
            (!equations.is_empty()).then_some(Block::Equations(equations)),
            library.filter(|it| !it.rows.is_empty()).map(Block::Table),
        ];
        Document { blocks: blocks.into_iter().flatten().collect() }
    }

    /// A side condition, or a judgement that the questions have.
    fn can_arise(&self, premise: &Tree) -> bool {
        let mut declared = self.language.rules.judgements.iter();
        self.heads.contains(&premise.head())
            || declared.all(|it| Some(it.form) != premise.as_form())
    }

    /// Whether the questions have every form in what the rule starts from.
    fn is_about(&self, conclusion: &Tree) -> bool {
        let answer = self.language.rules.answer(conclusion);
        let mut given = conclusion.children().iter().filter(|it| !std::ptr::eq(*it, answer));
        self.heads.contains(&conclusion.head()) && given.all(|it| self.has_all(it))
    }

    fn has_all(&self, pattern: &Tree) -> bool {
        pattern.nodes().all(|node| match node.head() {
            Head::Form(form) => {
                let is_plain = matches!(form.meaning, Meaning::Syntax) && !form.is("hole");
                let is_told = form.sort != *sorts::TYPE && form.sort.0 != "context";
                !(is_plain && is_told) || self.heads.contains(&node.head())
            }
            Head::Name(var) => var.name == "_" || self.heads.contains(&node.head()),
            _ => true,
        })
    }
}

/// By their stems: `v` for `v1'`.
fn metavariables<'t>(trees: impl Iterator<Item = &'t Tree>) -> FxHashSet<&'static str> {
    let stem = |node: &Tree| {
        let Head::Meta(var) = node.head() else { return None };
        var.name.as_str().split(|c: char| c.is_ascii_digit() || "_'".contains(c)).next()
    };
    trees.flat_map(Tree::nodes).filter_map(stem).collect()
}
