//! The rules that a paper needs: those that could apply to its questions, used or not.

use super::{Item, french, glossary};
use crate::base::Result;
use crate::course::generate::Bench;
use crate::course::sheet::{Locale, RuleSet, Sheet};
use crate::render::{Block, Document, Production, Proof, Table};
use crate::report::Language;
use crate::report::rule_sheet::equation;
use crate::rules::Rule;
use crate::rules::relevance::{Definition, Material, Relevance};
use crate::syntax::{Meaning, Prose, Tree, prose};

pub struct RuleSheet<'i> {
    pub language: &'i Language,
    /// The ids of the questions that it is for.
    pub questions: Vec<&'i str>,
    material: Material,
}

/// One sheet for all the questions that have the same rules. Those of a `term` question would be a hint.
pub fn needed<'i>(sheet: &Sheet, items: &'i [Item]) -> Result<Vec<RuleSheet<'i>>> {
    let mut sheets: Vec<RuleSheet> = Vec::new();
    for Item { problem, allowed: language, .. } in
        items.iter().filter(|it| it.problem.question.kind.has_term())
    {
        let bench = Bench::new(sheet, &problem.question)?;
        let Some(trial) = bench.measure(problem.job.source.text()) else { continue };
        let at = sheets.iter().position(|it| RuleSet::of(it.language) == RuleSet::of(language));
        let at = at.unwrap_or_else(|| {
            sheets.push(RuleSheet { language, questions: vec![], material: Material::default() });
            sheets.len() - 1
        });
        sheets[at].questions.push(&problem.question.id);
        bench.describe(&trial, &mut sheets[at].material);
    }
    Ok(sheets)
}

impl RuleSheet<'_> {
    pub fn title(&self) -> String {
        let plural = if self.questions.len() > 1 { "s" } else { "" };
        format!("{} (question{plural} {})", self.language.calculus.name, self.questions.join(", "))
    }

    pub fn document(&self, locale: Locale) -> Document {
        let relevance = Relevance::new(&self.language.rules, &self.material);
        let rules = relevance.rules();
        let (complements, classes): (Vec<_>, Vec<_>) =
            relevance.definitions(&rules).into_iter().partition(|it| it.is_complement);
        let formulas =
            rules.iter().flat_map(|it| it.written_above.iter().chain([it.written_conclusion()]));
        let formulas = formulas.chain(classes.iter().flat_map(|it| &it.alternatives));
        let glossary = glossary::sentences(&formulas.collect::<Vec<_>>(), locale);
        let is_equation = |rule: &&Rule| {
            rule.written_conclusion()
                .as_form()
                .is_some_and(|it| matches!(it.meaning, Meaning::Equation))
        };
        let (equations, rules): (Vec<_>, Vec<_>) = rules.into_iter().partition(is_equation);
        let has_classes = !classes.is_empty();
        let blocks = [
            has_classes.then(|| Block::Grammar(productions(classes))),
            (!rules.is_empty())
                .then(|| Block::Rules(rules.into_iter().map(Proof::of_rule).collect())),
            (!equations.is_empty())
                .then(|| Block::Equations(equations.into_iter().map(equation).collect())),
            self.library().map(Block::Table),
        ];
        let mut document =
            french::localised(Document { blocks: blocks.into_iter().flatten().collect() }, locale);
        let at = usize::from(has_classes);
        document.blocks.splice(at..at, complements.iter().map(|it| complement(it, locale)));
        document
            .blocks
            .extend((!glossary.is_empty()).then(|| Block::Paragraph(Prose::joined(glossary, " "))));
        document
    }

    fn library(&self) -> Option<Table> {
        let rules = &self.language.rules;
        let is_needed = |(name, ty): &&(Tree, Tree)| {
            self.material.has(name.head()) && rules.constant(name).is_some_and(|it| it.is_same(ty))
        };
        let row = |(name, ty): &(Tree, Tree)| vec![prose![name], prose![ty]];
        let rows: Vec<_> = rules.constants.iter().filter(is_needed).map(row).collect();
        (self.language.selection.typing.is_some() && !rows.is_empty())
            .then(|| Table { header: ["Name", "Type"].map(String::from).into(), rows })
    }
}

/// Classes that come to the same on this paper share a line.
fn productions(classes: Vec<Definition>) -> Vec<Production> {
    let heads =
        |trees: &[Tree]| trees.iter().flat_map(Tree::nodes).map(Tree::head).collect::<Vec<_>>();
    let mut all: Vec<Production> = Vec::new();
    for Definition { names, alternatives, description, .. } in classes {
        match all.iter_mut().find(|it| heads(&it.alternatives) == heads(&alternatives)) {
            Some(same) => same.names.extend(names),
            None => all.push(Production { names, alternatives, description }),
        }
    }
    all
}

fn complement(class: &Definition, locale: Locale) -> Block {
    let start = prose![&class.names[0], locale.say(" is anything but ", " est tout sauf ")];
    let all =
        Prose::joined(class.alternatives.iter().map(|it| prose![it]), locale.say(" or ", " ou "));
    Block::Paragraph(start.then(all).then(prose!["."]))
}
