//! `type`

use super::json::Field;
use super::{Job, Report};
use crate::base::{ErrorKind, Result};
use crate::render::{Block, Proof};
use crate::rules::{Derivation, IllTyped, Rules, Typing};
use crate::syntax::{Mark, Tree, languages_with_word, prose};

pub fn report(job: &Job) -> Result<Report> {
    Ok(derive(job, false)?.0)
}

/// The report, and the derivation if there is one. Numbers tie nodes to instructions.
pub(super) fn derive(job: &Job, numbered: bool) -> Result<(Report, Option<Derivation>)> {
    let (rules, mut report) = (&job.language.rules, Report::default());
    match job.infer(&job.program)? {
        Typing::Derived(derivation) => {
            let proof = Proof::of(&derivation, rules);
            report.document.push(Block::Proof(if numbered { proof.numbered() } else { proof }));
            if let Some(verdict) = job.language.calculus.verdict {
                report.say(&verdict(rules.answer(&derivation.judgement)));
            }
            report.result = Some(job.language.ascii(rules.answer(&derivation.judgement)));
            report.fields.push(("derivation", Field::Derivation(derivation.clone())));
            Ok((report, Some(derivation)))
        }
        Typing::IllTyped(mut error) => {
            report.document.blocks.extend(partial_tree(&error, rules).map(Block::Proof));
            report.say(&prose!["ill-typed: "].then(error.message.clone()));
            // An unbound `ref` or `raise` is more likely a form of another language than a variable.
            if let Some(var) =
                error.culprit.as_ref().and_then(Tree::as_var).filter(|_| !error.blames_premise)
            {
                let owners = crate::base::enumerate(&languages_with_word(var.name), "and");
                let note = prose![
                    &Tree::name(var),
                    format!(" is a keyword of {owners}, but a plain name here")
                ];
                error.notes.extend((!owners.is_empty()).then_some(note));
            }
            report.failure = Some(job.error(
                ErrorKind::No,
                &error.message,
                &error.notes,
                error.culprit.as_ref(),
            ));
            Ok((report, None))
        }
    }
}

/// The tree as far as inference got, with the node that failed marked.
fn partial_tree(error: &IllTyped, rules: &Rules) -> Option<Proof> {
    let mut inner: Option<Proof> = None;
    for attempt in &error.attempts {
        let mut node = Proof::leaf(attempt.goal.clone());
        node.rule = attempt.rule;
        node.premises.extend(attempt.premises.iter().map(|premise| Proof::of(premise, rules)));
        if let Some(inner) = inner {
            node.premises.push(inner);
        } else {
            let failing = match node.premises.last_mut() {
                Some(premise) if error.blames_premise => premise,
                _ => &mut node,
            };
            failing.fails = true;
            failing.judgement = failing.judgement.marked(Mark::Wrong);
        }
        inner = Some(node);
    }
    inner
}
