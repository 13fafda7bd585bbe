//! Stepping by hand: the redexes of a term are listed, and the user picks one.

use crate::base::{Error, Result, counted};
use crate::cli::commands::graph::with_any_redex;
use crate::render::{Block, Document, Relation, Table, TraceLine};
use crate::report::{Job, Language};
use crate::rules::Step;
use crate::syntax::{Inline, Prose, Tree, prose};

pub struct Choosing {
    pub job: Job,
    all: Language,
    /// The start, and then the term after each step. It is never empty.
    stages: Vec<Stage>,
}

struct Stage {
    term: Tree,
    /// As the user sees it.
    line: TraceLine,
    steps: Vec<Step>,
    /// The position of the step that the strategy takes.
    default: Option<usize>,
}

impl Choosing {
    pub fn new(job: Job) -> Result<Choosing> {
        let all = with_any_redex(&job)?;
        let start = all.rules.start(&job.runnable()?.term)?;
        let shown = job.program.folded.clone().unwrap_or(start.clone());
        let mut choosing = Choosing { job, all, stages: vec![] };
        choosing.enter(start, shown, None)?;
        Ok(choosing)
    }

    fn last(&self) -> &Stage {
        &self.stages[self.stages.len() - 1]
    }

    fn enter(&mut self, term: Tree, shown: Tree, by: Option<&Step>) -> Result<()> {
        let steps = self.all.rules.successors(&term, &mut 0)?;
        let ours = self.job.language.rules.step(&term, &mut 0)?;
        let default = ours.and_then(|ours| steps.iter().position(|it| it.redex == ours.redex));
        let line = TraceLine::new(shown, Relation::Step, by.map(|step| step.rule));
        self.stages.push(Stage { term, line, steps, default });
        Ok(())
    }

    pub fn is_over(&self) -> bool {
        self.last().steps.is_empty()
    }

    /// The present term, if it is a program in its own right, with no store or outer frame.
    pub fn term(&self) -> Option<String> {
        let Stage { term, line, .. } = self.last();
        let is_bare = self.all.rules.start(term).is_ok_and(|it| it.is_same(term));
        is_bare.then(|| self.job.language.printer().text(&line.term))
    }

    /// Takes the step with this number, or else the strategy's.
    pub fn take(&mut self, number: Option<usize>) -> Result<()> {
        let Stage { term, line, steps, default } = self.last();
        let chosen = number.map_or(*default, |it| it.checked_sub(1)).filter(|&it| it < steps.len());
        let chosen = chosen.ok_or_else(|| match (number, steps.len()) {
            (_, 0) => Error::unusable("this term has no redex"),
            (None, _) => Error::unusable("the strategy stops here").note("type a redex's number"),
            (_, count) => Error::unusable(format!("choose a number from 1 to {count}")),
        })?;
        let step = self.all.rules.successors(term, &mut 0)?.swap_remove(chosen);
        let (_, shown) = self.job.shown_step(&line.term.unmarked(), &step)?;
        self.enter(step.term.unmarked(), shown, Some(&step))
    }

    pub fn undo(&mut self) -> Result<()> {
        let has_step = self.stages.len() > 1;
        self.stages
            .pop_if(|_| has_step)
            .map(drop)
            .ok_or_else(|| Error::unusable("no step was taken"))
    }

    /// The present term, and what can be done with it.
    pub fn menu(&self) -> Result<Document> {
        let Stage { term, line, steps, default } = self.last();
        let mut blocks = vec![Block::Trace(vec![TraceLine { rule: None, ..line.clone() }])];
        let row = |(at, step): (usize, &Step)| {
            let (before, _) = self.job.shown_step(&line.term.unmarked(), step)?;
            let number = format!("{}{}", at + 1, if Some(at) == *default { "*" } else { "" });
            let redex = before.at(&step.redex).unwrap_or(&before);
            Ok(vec![prose![number], prose![Inline::Rule(step.rule)], prose![redex]])
        };
        let rows: Vec<Vec<Prose>> = steps.iter().enumerate().map(row).collect::<Result<_>>()?;
        blocks.push(match rows.is_empty() {
            false => Block::Table(Table { header: vec![], rows }),
            true => {
                let what = self.all.rules.ending(term).map_or("stuck", |(_, it, _)| it);
                let after = counted(self.stages.len() - 1, "step");
                Block::Paragraph(prose![format!("This is {what} after {after}.")])
            }
        });
        Ok(Document { blocks })
    }

    /// The steps that were taken.
    pub fn trace(&self) -> Document {
        let lines = self.stages.iter().map(|stage| stage.line.clone());
        Document { blocks: vec![Block::Trace(lines.collect())] }
    }
}
