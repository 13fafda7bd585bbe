//! `translate`

use super::json::Field;
use super::{Job, Report};
use crate::base::Result;
use crate::render::{Block, Proof};

pub fn report(job: &Job) -> Result<Report> {
    let rules = &job.language.rules;
    let derivation = rules.translate(&job.program).map_err(|error| error.within(&job.source))?;
    let result = Some(job.language.ascii(derivation.result()));
    let mut report = Report { result, ..Report::default() };
    report.document.push(Block::Proof(Proof::of(&derivation, rules)));
    report.fields.push(("derivation", Field::Derivation(derivation)));
    Ok(report)
}
