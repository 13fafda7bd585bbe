//! Whether each node follows from its premises, and which line is to blame where one does not.

use super::forest::{Forest, NodeId};
use super::labels;
use crate::course::check::{Mistake, MistakeKind};
use crate::rules::{Claim, Diagnosis, Examiner, FaultKind, Rule, Rules, Written};
use crate::syntax::{Inline, Name, Prose, Tree, prose};

/// One `?` may stand for this many premises.
const PREMISES_PER_HOLE: usize = 4;

#[derive(Clone, Default)]
pub struct Finding {
    /// If the node follows: by which rule, and where it has each of that rule's premises.
    pub inference: Option<(Name, Vec<usize>)>,
    /// The name of the rule is wrong, or is missing though it was asked for.
    pub is_misnamed: bool,
    /// A mistake is reported at this node.
    pub is_blamed: bool,
}

pub struct Findings {
    /// By node.
    pub all: Vec<Finding>,
    pub mistakes: Vec<Mistake>,
}

struct Inquiry<'a> {
    rules: &'a Rules,
    forest: &'a Forest,
    examiner: Examiner<'a>,
    found: Findings,
}

/// A judgement in the place of the one that is written at a node.
type Correction<'t> = Option<(NodeId, &'t Tree)>;

impl Findings {
    /// `None` if that is more work than `fuel`.
    pub fn of(rules: &Rules, forest: &Forest, needs_names: bool, fuel: usize) -> Option<Findings> {
        let all = vec![Finding::default(); forest.nodes.len()];
        let (examiner, found) = (Examiner::new(rules, fuel), Findings { all, mistakes: vec![] });
        let mut inquiry = Inquiry { rules, forest, examiner, found };
        let nodes: Vec<NodeId> = forest.under(&forest.roots).collect();
        nodes.iter().for_each(|&node| inquiry.examine(node));
        for &node in &nodes {
            // What a guess makes wrong may be right.
            let is_sure = |it: &NodeId| !forest.nodes[*it].is_guessed;
            let is_sure = is_sure(&node) && forest.nodes[node].premises.iter().all(is_sure);
            if is_sure && inquiry.fails(node) && !inquiry.found.all[node].is_blamed {
                inquiry.explain(node);
            }
        }
        nodes.iter().for_each(|&node| inquiry.examine_name(node, needs_names));
        (!inquiry.examiner.is_exhausted()).then_some(inquiry.found)
    }
}

impl<'a> Inquiry<'a> {
    fn fails(&self, node: NodeId) -> bool {
        self.forest.nodes[node].is_stated && self.found.all[node].inference.is_none()
    }

    /// The rules that the node may mean.
    fn meant(&self, node: NodeId) -> Vec<&'a Rule> {
        let node = &self.forest.nodes[node];
        let all = || self.rules.rules_like(&node.judgement).iter().collect();
        Some(node.named_rules(self.rules)).filter(|named| !named.is_empty()).unwrap_or_else(all)
    }

    /// The node's judgement, then its premises.
    fn judgements(&self, node: NodeId, correction: Correction) -> Vec<Tree> {
        let judgement = |it: NodeId| match (correction, &self.forest.nodes[it]) {
            (Some((corrected, judgement)), _) if corrected == it => judgement.clone(),
            (_, node) if node.is_stated => node.judgement.clone(),
            _ => Tree::absent(),
        };
        [node].iter().chain(&self.forest.nodes[node].premises).copied().map(judgement).collect()
    }

    fn claim<'c>(&self, node: NodeId, judgements: &'c [Tree]) -> Written<'c>
    where
        'a: 'c,
    {
        let conditions = &self.forest.nodes[node].conditions;
        Claim { judgement: &judgements[0], premises: &judgements[1..], conditions }
    }

    fn follows(
        &mut self,
        node: NodeId,
        rules: impl IntoIterator<Item = &'a Rule>,
        correction: Correction,
    ) -> Option<(Name, Vec<usize>)> {
        let written = self.judgements(node, correction);
        let stated = written.iter().filter(|it| !it.is_absent());
        let (known, conclusion) = (self.rules, written[0].clone());
        // What is blank or cannot be read may be any number of premises, or a side condition.
        let is_open = stated.clone().count() < written.len();
        let spare = (0..=PREMISES_PER_HOLE * usize::from(is_open)).filter(|_| is_open);
        let padded =
            spare.map(|more| stated.clone().cloned().chain(vec![Tree::absent(); more]).collect());
        let versions: Vec<Vec<Tree>> = std::iter::once(written.clone()).chain(padded).collect();
        rules.into_iter().filter(|rule| known.applies(rule, &conclusion)).find_map(|rule| {
            versions.iter().enumerate().find_map(|(version, judgements)| {
                let order = self.examiner.follows(rule, &self.claim(node, judgements))?;
                Some((rule.name, if version == 0 { order } else { vec![] }))
            })
        })
    }

    fn examine(&mut self, id: NodeId) {
        let node = &self.forest.nodes[id];
        if node.is_stated {
            let any = self.rules.rules_like(&node.judgement);
            let by_name = self.follows(id, node.named_rules(self.rules), None);
            self.found.all[id].inference = by_name.or_else(|| self.follows(id, any, None));
        }
    }

    fn examine_name(&mut self, id: NodeId, is_needed: bool) {
        let node = &self.forest.nodes[id];
        let rule = self.found.all[id].inference.as_ref().map(|(rule, _)| *rule);
        let line = node.label.as_ref().map_or(node.line, |label| label.line);
        let message = match (node.label.as_ref().map(|it| it.name.as_str()), rule) {
            (Some("?"), _) => return self.misname(id, Mistake::hole(line)),
            (None, Some(rule)) if is_needed => {
                prose!["the name of the rule, ", Inline::Rule(rule), ", is missing"]
            }
            (Some(name), Some(rule))
                if name != rule.as_str()
                    && node.named_rules(self.rules).iter().all(|it| it.name != rule) =>
            {
                prose!["expected the rule ", Inline::Rule(rule), format!(", found {name}")]
            }
            (Some(name), None) if node.is_stated && !labels::is_rule(self.rules, name) => {
                prose![format!("no rule is called {name}")]
            }
            _ => return,
        };
        self.misname(id, Mistake::new(line, MistakeKind::WrongRule, message));
    }

    fn misname(&mut self, node: NodeId, mistake: Mistake) {
        self.found.all[node].is_misnamed = true;
        self.found.mistakes.push(mistake);
    }

    fn blame(&mut self, node: NodeId, kind: FaultKind, message: Prose) {
        let kind = match kind {
            FaultKind::WrongRule => MistakeKind::WrongRule,
            FaultKind::PremiseCount => MistakeKind::PremiseCount,
            FaultKind::Mismatch => MistakeKind::Mismatch,
            FaultKind::SideCondition => MistakeKind::SideCondition,
            FaultKind::Capture => MistakeKind::Capture,
        };
        let advice = "; a binder captures a variable here, so it must be renamed first";
        let message =
            if kind == MistakeKind::Capture { message.then(prose![advice]) } else { message };
        self.found.mistakes.push(Mistake::new(self.forest.nodes[node].line, kind, message));
    }

    fn diagnose(&mut self, node: NodeId) -> Diagnosis {
        let judgements = self.judgements(node, None);
        self.examiner.diagnose(&self.meant(node), &self.claim(node, &judgements))
    }

    fn explain(&mut self, node: NodeId) {
        let forest = self.forest;
        let premises = &forest.nodes[node].premises;
        if (0..premises.len()).any(|at| self.fails(premises[at]) && self.is_one_slip(node, at)) {
            return;
        }
        let Diagnosis { kind, premise, mut message } = self.diagnose(node);
        if premise.is_some() {
            message = message.then(prose![format!(" on line {}", forest.nodes[node].line)]);
        }
        self.blame(premise.map_or(node, |at| premises[at]), kind, message);
        self.found.all[node].is_blamed = true;
    }

    /// A miswritten judgement breaks two inferences: its own and its parent's. If one correction
    /// mends both, it is the only mistake, and the parent follows.
    fn is_one_slip(&mut self, parent: NodeId, at: usize) -> bool {
        let slip = self.forest.nodes[parent].premises[at];
        let written = &self.forest.nodes[slip].judgement;
        let (own, parents) = (self.judgements(slip, None), self.judgements(parent, None));
        let (own, parents) = (self.claim(slip, &own), self.claim(parent, &parents));
        let mut expected = Vec::new();
        for rule in self.meant(slip).into_iter().filter(|it| self.rules.applies(it, written)) {
            expected.extend(self.examiner.expected_conclusion(rule, &own));
        }
        let concluded = expected.clone();
        for rule in self.meant(parent) {
            let Some(needed) = self.examiner.expected_premise(rule, &parents, at) else { continue };
            expected.extend(concluded.iter().map(|it| self.rules.filled(&needed, it)));
            expected.push(needed);
        }
        for expected in expected {
            let corrected = self.rules.filled(&expected, written);
            let correction = Some((slip, &corrected));
            let Some(inference) = self.follows(parent, self.meant(parent), correction) else {
                continue;
            };
            if self.follows(slip, self.meant(slip), correction).is_some() {
                self.found.all[parent].inference = Some(inference);
                self.report_slip(slip, &corrected);
                return true;
            }
        }
        false
    }

    fn report_slip(&mut self, slip: NodeId, corrected: &Tree) {
        let (own, written) = (self.diagnose(slip), &self.forest.nodes[slip].judgement);
        let is_same_goal =
            self.rules.equivalent(&self.rules.as_goal(written), &self.rules.as_goal(corrected));
        match own.premise.is_none() && is_same_goal {
            true => self.blame(slip, own.kind, own.message),
            false if own.kind == FaultKind::Capture => self.blame(slip, own.kind, own.message),
            false => self.blame(
                slip,
                FaultKind::Mismatch,
                prose!["expected ", corrected, ", found ", written],
            ),
        }
        self.found.all[slip].is_blamed = true;
    }
}
