//! `step --compare`: one program under several strategies, side by side.

use super::json::Field;
use super::step::{self, Why};
use super::{Job, Report};
use crate::base::{Result, counted};
use crate::render::{Block, Relation, Table, TraceLine};
use crate::rules::{Outcome, TraceOptions};
use crate::syntax::{Inline, Prose, prose};

/// Each job is the same program under another strategy. One that loops or gets stuck is an answer
/// to the comparison, so only a limit makes it fail.
pub fn report(jobs: &[Job], options: TraceOptions) -> Result<Report> {
    let mut report = Report::default();
    let (mut header, mut columns) = (vec!["step".to_string()], Vec::new());
    let (mut summaries, mut counts, mut fields) = (Vec::new(), Vec::new(), Vec::new());
    for job in jobs {
        let (name, title) =
            job.language.selection.strategy.map_or(("", ""), |it| (it.name, it.title));
        let options = TraceOptions { keeps_steps: true, ..options };
        let (trace, lines) = step::sequence(job, options, Why::Nothing)?;
        if trace.outcome == Outcome::Limit {
            report.failure = report.failure.or(step::failure(job, &trace));
        }
        header.push(name.into());
        columns.push(cells(lines));
        summaries.push(prose![format!("{title}: ")].then(trace.summary.clone()));
        counts.push(match trace.outcome {
            Outcome::Value | Outcome::Normal => {
                format!("{name}: {}", counted(trace.steps.len(), "step"))
            }
            outcome => format!("{name}: {}", outcome.name()),
        });
        let result = trace.result.as_ref().filter(|_| trace.outcome != Outcome::Raised);
        let result = result.map(|term| job.language.ascii(term));
        let mut own =
            vec![("strategy", Field::Plain(name.into())), ("result", Field::Plain(result.into()))];
        own.extend(step::fields(trace, Why::Nothing));
        fields.push(Field::Object(own));
    }
    let row = |number: usize| {
        let terms = columns.iter().map(|column| column.get(number).cloned().unwrap_or_default());
        std::iter::once(prose![number.to_string()]).chain(terms).collect()
    };
    let rows = (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect();
    jobs.iter().take(1).try_for_each(|job| report.show_definitions(job))?;
    report.document.push(Block::Table(Table { header, rows }));
    summaries.iter().for_each(|summary| report.say(summary));
    report.result = Some(counts.join("; "));
    report.fields.push(("strategies", Field::List(fields)));
    Ok(report)
}

/// A cell for each step. An unfolding is no step, and shares the cell of the term that it unfolds.
fn cells(lines: Vec<TraceLine>) -> Vec<Prose> {
    let mut cells: Vec<Prose> = Vec::new();
    for line in lines {
        match cells.last_mut().filter(|_| line.relation == Relation::Equal) {
            Some(cell) => cell.0.extend([" = ".into(), Inline::Math(line.term)]),
            None => cells.push(Prose(vec![Inline::Math(line.term)])),
        }
    }
    cells
}
