//! A big-step rule may get its arithmetic or its matching from a premise `e ⇝ e'`. To a student that
//! is a side condition, which may be left out.

use super::forest::{Forest, Node, NodeId};
use super::listed::claim;
use crate::rules::{Derivation, Examiner, Role, Rule, Rules};
use crate::syntax::Tree;

const GOALS: usize = 1_000;

fn is_contraction(judgement: &Tree) -> bool {
    judgement.is("contracts") || judgement.is("state-contracts")
}

impl Forest {
    /// With each such premise that is missing, if any is. An instructor's rules mean what they say.
    pub fn with_contractions(&self, rules: &Rules, fuel: usize) -> Option<Forest> {
        let (mut examiner, mut whole) = (Examiner::new(rules, fuel), None::<Forest>);
        let is_big_step = |it: &Node| rules.role_of(&it.judgement) == Some(Role::Evaluate);
        for (id, node) in self.nodes.iter().enumerate() {
            if rules.own.is_none()
                && is_big_step(node)
                && let Some(ours) = self.missing_contraction(rules, &mut examiner, node)
            {
                whole.get_or_insert_with(|| self.clone()).supply_contraction(id, &ours);
            }
        }
        whole
    }

    fn missing_contraction<'r>(
        &self,
        rules: &'r Rules,
        examiner: &mut Examiner<'r>,
        node: &Node,
    ) -> Option<Derivation> {
        let (contracting, others): (Vec<&Rule>, Vec<&Rule>) =
            node.applying_rules(rules).partition(|it| it.written_above.iter().any(is_contraction));
        let written = node.premises.iter().map(|&it| &self.nodes[it]);
        let premises: Vec<Tree> =
            written.map(|it| it.is_stated.then(|| it.judgement.clone())).collect::<Option<_>>()?;
        let (goal, written) = (rules.as_goal(&node.judgement), claim(&node.judgement, &premises));
        if contracting.is_empty()
            || others.iter().any(|rule| examiner.follows(rule, &claim(&goal, &premises)).is_some())
        {
            return None;
        }
        let has_rival = others.iter().any(|rule| {
            let all = examiner.missing_premises(rule, &claim(&goal, &[]));
            all.is_some_and(|it| it.len() == premises.len())
        });
        contracting.into_iter().find_map(|rule| {
            let missing = examiner.missing_premises(rule, &written)?;
            let [wanted] = &missing[..] else { return None };
            let wanted = is_contraction(wanted).then(|| rules.as_goal(wanted))?;
            let ours = rules.derivations_within(&wanted, GOALS).ok()?.into_iter().next()?;
            // If the node is wrong all the same, it is better explained by the rule that it looks like.
            let all = [&premises[..], std::slice::from_ref(&ours.judgement)].concat();
            (!has_rival || examiner.follows(rule, &claim(&goal, &all)).is_some()).then_some(ours)
        })
    }

    /// A `3 = 2 + 1` of the student's moves up to it.
    fn supply_contraction(&mut self, parent: NodeId, ours: &Derivation) {
        // The rules that have such a premise have no side condition.
        let conditions = std::mem::take(&mut self.nodes[parent].conditions);
        let node = Node::supplied(ours, ours.judgement.unmarked(), self.nodes[parent].line);
        self.add(Node { parent: Some(parent), conditions, ..node });
    }
}
