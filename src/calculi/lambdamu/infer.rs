//! A typing derivation, read as a proof of its type.

use crate::base::{Result, deep};
use crate::rules::{Derivation, Inference, Program, Rules, Typing, certify, entries};
use crate::syntax::{Name, Tree};

pub fn infer(rules: &Rules, program: &Program, system: &str) -> Result<Typing> {
    match rules.infer(program)? {
        Typing::Derived(typing) if system == "logic" => {
            let proof = proof(rules, &typing, &mut given(rules, &typing)?)?;
            certify(rules, &proof)?;
            Ok(Typing::Derived(proof))
        }
        typing => Ok(typing),
    }
}

fn negation(rules: &Rules, ty: &Tree) -> Result<Tree> {
    rules.grammar.tree("negation", [ty.clone()])
}

/// The hypotheses of the conclusion: the types of Γ, then the negations of those of Δ.
fn given(rules: &Rules, typing: &Derivation) -> Result<Vec<Tree>> {
    let parts = typing.judgement.children();
    let denied = entries(&parts[3]).map(|(_, ty)| negation(rules, ty));
    let mut all = denied.collect::<Result<Vec<_>>>()?;
    all.extend(entries(&parts[0]).map(|(_, ty)| ty.clone()));
    all.reverse();
    Ok(all)
}

fn proof(rules: &Rules, typing: &Derivation, hypotheses: &mut Vec<Tree>) -> Result<Derivation> {
    let ty = rules.answer(&typing.judgement);
    let (rule, assumed) = match typing.rule.as_str() {
        "Var" => ("Ax", None),
        "Abs" => ("Imp-I", ty.at(&[0]).cloned()),
        "App" => ("Imp-E", None),
        "Mu" => ("RAA", Some(negation(rules, ty)?)),
        _ => ("Not-E", None),
    };
    let parts = [Tree::list(hypotheses.clone()), ty.clone()];
    let outer = hypotheses.len();
    hypotheses.extend(assumed);
    let premises = typing.premises.iter().map(|it| deep(|| proof(rules, it, hypotheses)));
    let premises = premises.collect::<Result<_>>()?;
    hypotheses.truncate(outer);
    Ok(Derivation::new(Inference {
        rule: Name::new(rule),
        judgement: rules.grammar.tree("entails", parts)?,
        premises,
        conditions: vec![],
        focus: vec![],
    }))
}
