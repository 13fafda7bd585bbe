//! A step of an unfolded term, shown on the folded one: only what the step looks at is unfolded.

use crate::base::{Result, deep};
use crate::calculi::lambda::view::{ARGUMENT, BODY, FUNCTION, Term, view};
use crate::rules::abbreviations::Definitions;
use crate::rules::{Derivation, Inference, Step};
use crate::syntax::{Capture, Name, Renaming, Substitution, Tree, alpha_equal};

/// The way down to a part of a term.
type Path = Vec<usize>;

pub struct FoldedStep {
    /// The line marked `=` that the step needs first, if it needs one. The paths of the step's
    /// redexes hold in it, or else in the term before.
    pub opened: Option<Tree>,
    /// The binders that would have captured a name of a definition, on that line.
    pub renamed_to_open: Vec<Renaming>,
    /// The folded term after the step, with what was substituted marked.
    pub term: Tree,
    pub renamings: Vec<Renaming>,
    /// The step's derivation, with the same abbreviations.
    pub derivation: Option<Derivation>,
}

impl FoldedStep {
    /// The step of a term that has no abbreviation.
    pub fn unchanged(step: &Step) -> FoldedStep {
        FoldedStep {
            opened: None,
            renamed_to_open: vec![],
            term: step.term.clone(),
            renamings: step.renamings.clone(),
            derivation: step.derivation.clone(),
        }
    }
}

/// Where in a node's term the term of each of its premises is.
fn places(node: &Derivation) -> impl Iterator<Item = (&'static [usize], &Derivation)> {
    let places: &[&[usize]] = match node.rule.as_str() {
        "app-l" | "app" => &[&[FUNCTION], &[ARGUMENT]],
        "app-r" => &[&[ARGUMENT]],
        "abs" => &[&[BODY]],
        "beta" => &[&[FUNCTION, BODY], &[ARGUMENT]],
        "eta" => &[&[BODY, FUNCTION]],
        "parallel" => &[&[]],
        _ => &[],
    };
    places.iter().copied().zip(&node.premises)
}

/// The redexes that a step contracts, outermost first: several if it is parallel.
pub fn redexes_of(step: &Step) -> Vec<Path> {
    let Some(derivation) = step.derivation.as_ref().filter(|_| step.rule == "parallel") else {
        return vec![step.redex.clone()];
    };
    let (mut found, mut unvisited) = (Vec::new(), vec![(vec![], derivation)]);
    while let Some((path, node)) = unvisited.pop() {
        unvisited.extend(places(node).map(|(place, it)| ([&path[..], place].concat(), it)));
        found.extend(matches!(node.rule.as_str(), "beta" | "eta").then_some(path));
    }
    found
}

impl Definitions {
    /// `step` is a step of `self.unfold(folded)`, and still has its derivation.
    pub fn follow(&self, folded: &Tree, step: &Step, capture: Capture) -> Result<FoldedStep> {
        if let Some(followed) = self.replay(folded, step, capture)
            && alpha_equal(&self.unfold(&followed.term.unmarked())?, &step.term)
        {
            return Ok(followed);
        }
        // The rule is an instructor's own, or captures on purpose: nothing can stay folded.
        let unfolded = self.unfold(folded)?;
        let opened = (!alpha_equal(&unfolded, folded)).then_some(unfolded);
        Ok(FoldedStep { opened, ..FoldedStep::unchanged(step) })
    }

    fn replay(&self, folded: &Tree, step: &Step, capture: Capture) -> Option<FoldedStep> {
        let (mut before, mut renamed_to_open) = (folded.clone(), Vec::new());
        for mut path in redexes_of(step) {
            before = self.open_along(before, &path, &mut renamed_to_open)?;
            let is_eta = matches!(view(before.at(&path)?), Term::Abs(..));
            path.push(if is_eta { BODY } else { FUNCTION });
            before = self.open_along(before, &path, &mut renamed_to_open)?;
        }
        let mut replayer = Replayer { capture, renamings: vec![] };
        let derivation = replayer.node(step.derivation.as_ref()?, &before)?;
        Some(FoldedStep {
            opened: (!before.is_same(folded)).then_some(before),
            renamed_to_open,
            term: derivation.result().clone(),
            renamings: replayer.renamings,
            derivation: Some(derivation),
        })
    }

    /// Unfolds each abbreviation on the path, and at its end.
    fn open_along(
        &self,
        mut term: Tree,
        path: &[usize],
        renamed: &mut Vec<Renaming>,
    ) -> Option<Tree> {
        // No program can spell this name.
        let hole = Tree::variable(Name::new("[]"));
        loop {
            let (mut part, mut depth) = (&term, 0);
            while let Some(child) = path.get(depth).and_then(|&at| part.children().get(at)) {
                (part, depth) = (child, depth + 1);
            }
            if !part.children().is_empty() {
                return Some(term);
            }
            let mut substitution =
                Substitution::new(hole.as_var()?, &self.body_of(part)?, Capture::Avoid);
            term = substitution.apply(&term.update(&path[..depth], |_| hole.clone())).unmarked();
            renamed.append(&mut substitution.renamings);
        }
    }
}

struct Replayer {
    capture: Capture,
    renamings: Vec<Renaming>,
}

impl Replayer {
    /// The same rules, applied to the folded term.
    fn node(&mut self, node: &Derivation, before: &Tree) -> Option<Derivation> {
        let (mut after, mut premises, mut rule) = (before.clone(), Vec::new(), node.rule);
        if before.children().is_empty() {
            // A parallel step leaves this abbreviation as it is.
            rule = Name::new("refl");
        } else {
            for (place, premise) in places(node) {
                let premise = deep(|| self.node(premise, before.at(place)?))?;
                after = after.update(place, |_| premise.result().clone());
                premises.push(premise);
            }
            after = self.contract(rule, after)?;
        }
        let judgement = node.judgement.with_children([before.clone(), after]);
        let focus = node.focus.clone();
        Some(Derivation::new(Inference { rule, judgement, premises, conditions: vec![], focus }))
    }

    fn contract(&mut self, rule: Name, term: Tree) -> Option<Tree> {
        match (rule.as_str(), view(&term)) {
            ("beta", Term::App(function, argument)) => {
                let Term::Abs(binder, body) = view(function) else { return None };
                let mut substitution = Substitution::new(binder.as_var()?, argument, self.capture);
                let contractum = substitution.apply(body);
                for renaming in substitution.renamings {
                    self.renamings
                        .extend((!self.renamings.contains(&renaming)).then_some(renaming));
                }
                Some(contractum)
            }
            ("eta", _) => term.at(&[BODY, FUNCTION]).cloned(),
            _ => Some(term),
        }
    }
}
