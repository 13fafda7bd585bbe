//! `rules`: the grammar and the rules, printed from the files that run.

use serde_json::{Value, json};

use super::json::Field;
use super::{Language, Report};
use crate::render::{Block, Equation, Production, Proof, Table};
use crate::rules::{Role, Rule};
use crate::syntax::{Meaning, Prose, Tree, prose};

pub fn report(language: &Language) -> Report {
    let (rules, calculus, mut report) = (&language.rules, language.calculus, Report::default());
    report.document.heading(format!("{}: {}", calculus.name, calculus.title));
    let production = |(names, alternatives, description): (&[Tree], Vec<&Tree>, &str)| Production {
        names: names.to_vec(),
        alternatives: alternatives.into_iter().cloned().collect(),
        description: description.replace('`', ""),
    };
    report.document.push(Block::Grammar(rules.productions().map(production).collect()));

    for (names, alternatives, description) in rules.exceptions() {
        let start = prose![&names[0], format!(" is {description}: anything but ")];
        let all = Prose::joined(alternatives.into_iter().map(|it| prose![it]), " or ");
        report.document.push(Block::Paragraph(start.then(all).then(prose!["."])));
    }
    if !rules.constants.is_empty() && language.selection.typing.is_some() {
        let current = rules
            .constants
            .iter()
            .filter(|(name, ty)| rules.constant(name).is_some_and(|it| it.is_same(ty)));
        let rows = current.map(|(name, ty)| vec![prose![name], prose![ty]]).collect();
        report.document.heading("The library");
        report
            .document
            .push(Block::Table(Table { header: vec!["Name".into(), "Type".into()], rows }));
    }

    let mut last_title = String::new();
    for (role, judgement) in rules.judgements_by_role() {
        let title = match (role, language.selection) {
            (Some(Role::Type), _) => Some("Typing".to_string()),
            (Some(Role::Step), it) => {
                it.strategy.or(it.extra).map(|it| format!("Steps ({})", it.title))
            }
            (Some(Role::Translate), it) => it.translation.map(|it| it.title.to_string()),
            (Some(Role::Evaluate), _) => Some("Big steps".to_string()),
            (None, _) => Some("Other judgements".to_string()).filter(|_| !last_title.is_empty()),
        };
        if let Some(title) = title.filter(|title| *title != last_title) {
            report.document.heading(&title);
            last_title = title;
        }
        report.document.push(Block::Paragraph(prose!["Judgement: ", judgement.written()]));
        report.document.push(match judgement.form.meaning {
            Meaning::Equation => Block::Equations(judgement.rules.iter().map(equation).collect()),
            _ => Block::Rules(judgement.rules.iter().map(Proof::of_rule).collect()),
        });
    }
    report
        .document
        .blocks
        .extend(rules.notes.iter().map(|it| Block::Paragraph(prose![it.as_str()])));

    let all = || rules.judgements.iter().flat_map(|judgement| &judgement.rules);
    let mut names: Vec<&str> = all().map(|rule| rule.name.as_str()).collect();
    names.dedup();
    report.result = Some(names.join(" "));
    let rule = |rule: &Rule| {
        let above: Value = rule.written_above.iter().map(|tree| language.ascii(tree)).collect();
        let conclusion = language.ascii(rule.written_conclusion());
        json!({"name": rule.name.as_str(), "premises": above, "conclusion": conclusion})
    };
    report.fields.push(("rules", Field::Plain(all().map(rule).collect())));
    report
}

/// The rule files themselves, as one.
pub fn source(language: &Language) -> String {
    if let Some(own) = &language.rules.own {
        return own.text().to_string();
    }
    let texts: Vec<&str> = language.calculus.files(language.selection).map(|it| it.text).collect();
    texts.join("\nsection\n")
}

pub fn equation(rule: &Rule) -> Equation {
    let equation = rule.written_conclusion().clone();
    Equation { name: rule.name, equation, conditions: rule.written_above.clone() }
}
