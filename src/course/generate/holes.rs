//! Fill-in questions: which parts of a derivation are left blank.

use crate::base::deep;
use crate::render::Proof;
use crate::rules::sample::Dice;
use crate::rules::{Derivation, Rules};
use crate::syntax::{Name, Tree};

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Judgement,
    /// The type, or the value.
    Result,
    Rule,
}

/// Each blank with its node's number in `Derivation::nodes`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Blanks(Vec<(usize, Part)>);

impl Blanks {
    /// A node can lose its rule and one other part.
    pub const PER_NODE: usize = 2;

    /// The three kinds take turns, so that all papers have the same mix. The goal's term stays.
    pub fn choose(nodes: usize, count: usize, dice: &mut Dice) -> Blanks {
        let mut chosen: Vec<(usize, Part)> = Vec::new();
        let turns = [Part::Result, Part::Judgement, Part::Rule].into_iter().cycle();
        for part in turns.take(3 * count.min(Blanks::PER_NODE * nodes)) {
            if chosen.len() == count {
                break;
            }
            let weight = |node: usize| {
                let mut here = chosen.iter().filter(|(at, _)| *at == node).map(|(_, it)| *it);
                match here.clone().count() {
                    _ if node == 0 && part == Part::Judgement => 0,
                    _ if here.any(|other| (other == Part::Rule) == (part == Part::Rule)) => 0,
                    0 => 100,
                    _ => 1,
                }
            };
            let mut choices = (0..nodes).map(|node| (weight(node), node)).collect();
            chosen.extend(dice.take(&mut choices).map(|node| (node, part)));
        }
        chosen.sort_by_key(|&(node, part)| (node, part == Part::Rule));
        Blanks(chosen)
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.0.iter().map(|(_, part)| *part)
    }

    /// The tree with `filler(n)` in the nth blank, from 1. Side conditions would give blanks away.
    pub fn apply(
        &self,
        derivation: &Derivation,
        rules: &Rules,
        filler: &dyn Fn(usize) -> (Tree, Name),
    ) -> Proof {
        self.node(derivation, rules, filler, &mut 0)
    }

    fn node(
        &self,
        derivation: &Derivation,
        rules: &Rules,
        filler: &dyn Fn(usize) -> (Tree, Name),
        next: &mut usize,
    ) -> Proof {
        let mut proof = Proof::leaf(derivation.judgement.clone());
        proof.rule = Some(derivation.rule);
        for (index, (_, part)) in self.0.iter().enumerate().filter(|(_, (at, _))| at == next) {
            let (tree, name) = filler(index + 1);
            let (judgement, result) = (&derivation.judgement, rules.answer(&derivation.judgement));
            let position = judgement.children().iter().rposition(|it| std::ptr::eq(it, result));
            match (part, position) {
                (Part::Rule, _) => proof.rule = Some(name),
                (Part::Result, Some(at)) => proof.judgement = judgement.with_child(at, tree),
                _ => proof.judgement = tree,
            }
        }
        *next += 1;
        for premise in &derivation.premises {
            proof.premises.push(deep(|| self.node(premise, rules, filler, next)));
        }
        proof
    }
}
