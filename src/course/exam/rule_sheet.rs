//! The rules that a paper needs: those about the forms that its questions have.
//!
//! Choosing by form, not by use, gives no hint: a term with `if` brings the rules of both branches.

use rustc_hash::FxHashSet;

use super::Item;
use crate::render::{Block, Document, Production, Proof, Table};
use crate::report::{Language, rule_sheet};
use crate::syntax::{Head, Inline, Meaning, Name, Prose, Sort, Tree, Var, sorts};

type Stems = FxHashSet<&'static str>;

pub struct RuleSheet<'i> {
    pub language: &'i Language,
    heads: FxHashSet<Head>,
    used: FxHashSet<Name>,
}

/// One sheet for all the questions that have the same rules.
pub fn needed(items: &[Item]) -> Vec<RuleSheet<'_>> {
    let mut sheets: Vec<RuleSheet> = Vec::new();
    for item in items {
        let language = &item.allowed;
        let is_asked_about = !item.problem.job.program.term.is_absent();
        let Some(trial) = item.drawn.trial.as_ref().filter(|_| is_asked_about) else { continue };
        let same = sheets.iter().position(|it| std::ptr::eq(&*it.language.rules, &*language.rules));
        let at = same.unwrap_or_else(|| {
            sheets.push(RuleSheet {
                language,
                heads: FxHashSet::default(),
                used: FxHashSet::default(),
            });
            sheets.len() - 1
        });
        sheets[at].heads.extend(&trial.heads);
        sheets[at].used.extend(&trial.rules);
    }
    sheets
}

impl RuleSheet<'_> {
    pub fn document(&self) -> Document {
        let (mut rules, mut equations, mut grammar, mut library) = (vec![], vec![], vec![], None);
        for block in rule_sheet::report(self.language).document.blocks {
            match block {
                Block::Rules(all) => rules.extend(all),
                Block::Equations(all) => equations.extend(all),
                Block::Grammar(all) => grammar.extend(all),
                Block::Table(table) => library = Some(self.library(table)),
                _ => {}
            }
        }
        let applies = |rule: &Proof| {
            self.is_about(&rule.judgement)
                && rule.premises.iter().all(|it| self.can_arise(&it.judgement))
        };
        self.keep(&mut rules, |rule| (rule.rule, applies(rule)));
        self.keep(&mut equations, |it| (Some(it.name), self.is_about(&it.equation)));

        let shown = rules.iter().flat_map(|rule| rule.nodes().map(|(_, node)| &node.judgement));
        let mentioned = metavariables(shown.chain(equations.iter().map(|it| &it.equation)));
        let grammar = self.productions(grammar, mentioned);
        let blocks = [
            (!grammar.is_empty()).then_some(Block::Grammar(grammar)),
            (!rules.is_empty()).then_some(Block::Rules(rules)),
            (!equations.is_empty()).then_some(Block::Equations(equations)),
            library.filter(|it| !it.rows.is_empty()).map(Block::Table),
        ];
        Document { blocks: blocks.into_iter().flatten().collect() }
    }

    /// Keeps the rules that apply, and whatever that test says, some rule of each name in a solution.
    fn keep<T>(&self, rules: &mut Vec<T>, judge: impl Fn(&T) -> (Option<Name>, bool)) {
        let found: FxHashSet<_> =
            rules.iter().map(&judge).filter(|it| it.1).map(|it| it.0).collect();
        rules.retain(|rule| {
            let (name, applies) = judge(rule);
            applies || !found.contains(&name) && name.is_some_and(|it| self.used.contains(&it))
        });
    }

    fn library(&self, mut table: Table) -> Table {
        let is_seen = |cell: &Prose| matches!(&cell.0[..], [Inline::Math(it)] if self.heads.contains(&it.head()));
        table.rows.retain(|row| row.first().is_some_and(is_seen));
        table.header = ["Name", "Type"].map(String::from).into();
        table
    }

    /// What the metavariables of the rules range over, where that does not go without saying.
    fn productions(&self, mut all: Vec<Production>, mut mentioned: Stems) -> Vec<Production> {
        let mut sorts = FxHashSet::default();
        all.retain(|it| match it.names.first().map(Tree::head) {
            Some(Head::Meta(var)) if var.sort.0 != "operator" => {
                !sorts.insert(var.sort)
                    || it.description != self.language.rules.grammar.describe(var.sort)
            }
            _ => true,
        });
        all.iter_mut().for_each(|it| it.alternatives.retain(|it| self.has_all(it)));
        while let Some(at) = all.iter().position(|it| it.alternatives.is_empty()) {
            let gone = metavariables(all.remove(at).names.iter());
            let is_possible = |it: &Tree| metavariables([it].into_iter()).is_disjoint(&gone);
            all.iter_mut().for_each(|it| it.alternatives.retain(is_possible));
        }
        let is_in =
            |it: &Production, stems: &Stems| !metavariables(it.names.iter()).is_disjoint(stems);
        for _ in 0..all.len() {
            let needed = all.iter().filter(|it| is_in(it, &mentioned));
            let more = metavariables(needed.flat_map(|it| &it.alternatives));
            mentioned.extend(more);
        }
        all.retain(|it| is_in(it, &mentioned));
        all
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
        let subject = conclusion.as_form().and_then(|form| form.subject()).unwrap_or(1);
        let start = conclusion.children().get(subject).filter(|it| !std::ptr::eq(*it, answer));
        self.heads.contains(&conclusion.head()) && start.is_none_or(|it| self.has_all(it))
    }

    fn has_all(&self, pattern: &Tree) -> bool {
        let is_told = |sort: Sort| ![*sorts::TYPE, *sorts::TYPE_VARIABLE].contains(&sort);
        pattern.nodes().all(|node| match node.head() {
            Head::Form(form) if matches!(form.meaning, Meaning::Syntax) && !form.is("hole") => {
                !is_told(form.sort) || self.heads.contains(&node.head())
            }
            Head::Name(var) => var.name == "_" || self.heads.contains(&node.head()),
            Head::Meta(var) if var.sort != *sorts::TERM && is_told(var.sort) => {
                self.heads.iter().any(|&head| self.may_stand_for(var, head))
            }
            _ => true,
        })
    }

    fn may_stand_for(&self, metavariable: Var, head: Head) -> bool {
        let rules = &self.language.rules;
        let is_phrase = rules.grammar.is_phrase(metavariable.sort);
        let is_of_sort = match head {
            Head::Form(form) if !form.children.is_empty() => return form.sort == metavariable.sort,
            Head::Form(form) => form.sort == metavariable.sort,
            Head::Name(var) => {
                var.sort == metavariable.sort || is_phrase && var.sort == *sorts::VARIABLE
            }
            Head::Int(_) | Head::Text(_) => !is_phrase,
            _ => false,
        };
        is_of_sort && rules.ranges_over(stem(metavariable), &Tree::leaf(head))
    }
}

/// `v` for `v1'`.
fn stem(metavariable: Var) -> &'static str {
    let name = metavariable.name.as_str();
    name.split(|c: char| c.is_ascii_digit() || "_'".contains(c)).next().unwrap_or(name)
}

fn metavariables<'t>(trees: impl Iterator<Item = &'t Tree>) -> Stems {
    let stem = |node: &Tree| if let Head::Meta(var) = node.head() { Some(stem(var)) } else { None };
    trees.flat_map(Tree::nodes).filter_map(stem).collect()
}
