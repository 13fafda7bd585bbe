//! A machine's states, as a table and as JSON.

use serde_json::{Value, json};

use super::names::{Definition, Names};
use super::{State, Wanted};
use crate::base::{Result, limits};
use crate::calculi::machines::Readback;
use crate::render::{Block, Table};
use crate::report::json::Field;
use crate::report::{Job, Report};
use crate::rules::Trace;
use crate::syntax::{Inline, Name, Prose, Spelling, Tree, prose};

/// A state with names for what it shares.
struct Row {
    /// The transition that led here; the first row has none.
    rule: Option<Name>,
    state: Tree,
    /// The names that this row is the first to use.
    definitions: Vec<Definition>,
    term: Option<Tree>,
}

pub(super) fn show(report: &mut Report, job: &Job, trace: &Trace, wanted: Wanted) -> Result<()> {
    let rows = rows(job, trace, wanted)?;
    if wanted == Wanted::Json {
        let mut rows = rows.iter().map(|row| row.json(job));
        let first = rows.next().unwrap_or_default();
        report.fields.push(("start", Field::Plain(first["term"].clone())));
        report.fields.push(("state", Field::Plain(first["state"].clone())));
        report.fields.push(("steps", Field::Plain(rows.collect())));
        return Ok(());
    }
    let is_used = |row: &Row| State::of(&row.state).store.is_some_and(|it| it.size() > 1);
    let has_store = rows.iter().any(is_used);
    let columns = ["step", "rule", "control", "environment", "stack"].into_iter();
    let columns = columns.chain(has_store.then_some("store"));
    let columns = columns.chain((wanted == Wanted::StatesAndTerms).then_some("term"));
    let mut elsewhere = Vec::new();
    let cells = |(number, row): (usize, Row)| row.cells(number, has_store, &mut elsewhere);
    let rows = rows.into_iter().enumerate().map(cells).collect();
    report.document.push(Block::Table(Table { header: columns.map(String::from).collect(), rows }));
    if !elsewhere.is_empty() {
        let row = |it: &Definition| vec![prose![&it.name], prose![&it.body]];
        let (header, rows) = (["where", "is"].map(String::from), elsewhere.iter().map(row));
        report.document.push(Block::Table(Table { header: header.into(), rows: rows.collect() }));
    }
    Ok(())
}

fn rows(job: &Job, trace: &Trace, wanted: Wanted) -> Result<Vec<Row>> {
    let (language, program) = (&job.language, &job.program.term);
    let mut readback = Readback::new(&language.rules.grammar, program);
    let has_subscripts = language.shown == Spelling::Unicode && wanted != Wanted::Json;
    let mut names = Names::new(language, program, readback.is_by_name(), has_subscripts);
    let later = trace.steps.iter().map(|step| (Some(step.rule), &step.term));
    let (mut rows, mut nodes) = (Vec::new(), 0);
    for (rule, state) in std::iter::once((None, &trace.start)).chain(later) {
        let term = (wanted != Wanted::States).then(|| readback.read(state)).transpose()?;
        let state = shorten(state, &mut names);
        let definitions = std::mem::take(&mut names.definitions);
        let printed = definitions.iter().map(|it| &it.body).chain([&state]).chain(&term);
        nodes += printed.map(Tree::size).sum::<usize>();
        if nodes > limits::PRINTED_NODES {
            return Err(limits::too_much_output());
        }
        rows.push(Row { rule, state, definitions, term });
    }
    Ok(rows)
}

fn shorten(state: &Tree, names: &mut Names) -> Tree {
    state.map_children(|_, part| match part.parts() {
        Some(("machine-eval" | "machine-return", _)) => shorten(part, names),
        Some(("push", _)) => names.stack(part),
        _ => names.shorten(part),
    })
}

impl Row {
    /// A name that fills a cell is defined there. The row's other new names go `elsewhere`.
    fn cells(
        mut self,
        number: usize,
        has_store: bool,
        elsewhere: &mut Vec<Definition>,
    ) -> Vec<Prose> {
        let state = State::of(&self.state);
        let mut cell =
            |tree: &Tree| match self.definitions.iter().position(|it| it.name.is_same(tree)) {
                Some(index) => prose![tree, " = ", &self.definitions.remove(index).body],
                None => prose![tree],
            };
        let mut cells = vec![
            prose![number.to_string()],
            Prose(self.rule.map(Inline::Rule).into_iter().collect()),
            cell(state.control),
            state.environment.map(&mut cell).unwrap_or_default(),
            prose![state.stack],
        ];
        // `prose!` would unmark the cell that has just changed.
        let store = state.store.filter(|_| has_store);
        cells.extend(store.map(|store| Prose(vec![Inline::Math(store.clone())])));
        cells.extend(self.term.iter().map(|term| prose![term.subject().unwrap_or(term)]));
        elsewhere.append(&mut self.definitions);
        cells
    }

    fn json(&self, job: &Job) -> Value {
        let text = |tree: &Tree| job.language.ascii(tree);
        let definition = |it: &Definition| (text(&it.name), Value::from(text(&it.body)));
        json!({
            "rule": self.rule.map(Name::as_str),
            "term": self.term.as_ref().map(text),
            "state": text(&self.state),
            "names": Value::Object(self.definitions.iter().map(definition).collect()),
        })
    }
}
