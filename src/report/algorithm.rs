//! `type --algorithm w`: inference as it goes, one row for each thing that it does.

use serde_json::json;

use super::json::Field;
use super::{Job, Report, typing};
use crate::base::{Result, limits};
use crate::render::{Block, Table};
use crate::rules::{Action, Event, about};
use crate::syntax::{Head, Inline, Name, Prose, Tree, Var, prose, sorts};

pub fn report(job: &Job) -> Result<Report> {
    let mut report = typing::without_trees(job)?;
    let events = job.language.rules.infer_aloud(&job.program)?;
    let rows: Vec<Vec<Prose>> = events.iter().map(row).collect();
    if rows.iter().flatten().flat_map(Prose::formulas).map(Tree::size).sum::<usize>()
        > limits::PRINTED_NODES
    {
        return Err(limits::too_much_output());
    }
    let plain = |cell: &Prose| cell.plain(&|tree| job.language.ascii(tree));
    let entry = |row: &Vec<Prose>| json!({"rule": plain(&row[0]), "term": plain(&row[1]), "action": plain(&row[2])});
    report.fields.push(("inference", Field::Plain(rows.iter().map(entry).collect())));
    let header = ["Rule", "Term", "Algorithm W"].map(String::from).to_vec();
    report.document.blocks.insert(0, Block::Table(Table { header, rows }));
    let lines = report.result.iter().flat_map(|result| result.lines());
    report.document.blocks.extend(lines.map(|line| Block::Paragraph(prose![line])));
    Ok(report)
}

fn row(event: &Event) -> Vec<Prose> {
    let action = match &event.action {
        Action::Fresh(unknowns) => {
            prose!["fresh "].then(Prose::joined(unknowns.iter().map(|it| prose![&named(it)]), ", "))
        }
        Action::Condition(condition) => prose![&named(condition)],
        Action::Conclude(ty) => prose!["has type ", &named(ty)],
        Action::Unify(left, right, solved) => {
            let start = prose!["unify ", &named(left), " with ", &named(right), ": "];
            start.then(match solved.as_deref() {
                None => prose!["fails"],
                Some([]) => prose!["equal already"],
                Some(all) => Prose::joined(
                    all.iter().map(|(it, ty)| prose![&named(it), " := ", &named(ty)]),
                    ", ",
                ),
            })
        }
    };
    let term = about(&event.goal).map_or(Prose::default(), |term| prose![&named(term)]);
    vec![prose![Inline::Rule(event.rule)], term, action]
}

/// Unknowns as α1, α2, …, in the order in which they were made.
fn named(tree: &Tree) -> Tree {
    match tree.head() {
        Head::Unknown(unknown) => Tree::name(Var {
            sort: *sorts::TYPE_VARIABLE,
            name: Name::new(&format!("a{}", unknown.number + 1)),
        }),
        _ if tree.has_unknown() && tree.size() <= limits::NODES => {
            tree.map_children(|_, child| named(child))
        }
        _ => tree.clone(),
    }
}
