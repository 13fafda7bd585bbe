//! The equations do the translation. This says why they may not apply.

use super::infer::require_annotations;
use crate::base::{ErrorKind, Result};
use crate::calculi::Translation;
use crate::rules::{Program, Rules};

pub fn translate(rules: &Rules, program: &Program, _target: &str) -> Result<Translation> {
    require_annotations(program)?;
    Translation::by_rules(rules, program).map_err(|error| match error.kind {
        ErrorKind::No => {
            error.note("CPS needs the value restriction: the body of Λ must be a value")
        }
        _ => error,
    })
}
