//! Side conditions on sets of names, such as effects, and their least solution.
//! A set is a list of names, or a form whose one child is such a list.

use rustc_hash::FxHashMap;

use super::Condition;
use crate::rules::derivation::Derivation;
use crate::rules::rule::Rules;
use crate::rules::unknowns::Unknowns;
use crate::syntax::{Head, Prose, Tree, Var, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetCondition {
    /// `E ∈ S`
    Member,
    /// `E ∉ S`
    Absent,
    /// `S ∖ R ⊆ S'`
    Subset,
}

fn members(set: &Tree) -> Vec<Var> {
    set.nodes().filter_map(Tree::as_var).collect()
}

impl SetCondition {
    /// The names that must be in the last argument, given the members of the others.
    fn required(self, arguments: &[Tree], members: impl Fn(&Tree) -> Vec<Var>) -> Vec<Var> {
        match (self, arguments) {
            (SetCondition::Member, [name, _]) => members(name),
            (SetCondition::Subset, [set, removed, _]) => {
                let removed = members(removed);
                members(set).into_iter().filter(|name| !removed.contains(name)).collect()
            }
            _ => vec![],
        }
    }

    pub fn run(self, arguments: &[Tree]) -> Result<(), Prose> {
        let [first, .., set] = arguments else { return Err(prose!["a set is missing"]) };
        let present = members(set);
        if self == SetCondition::Absent && first.as_var().is_some_and(|it| present.contains(&it)) {
            return Err(prose![first, " is in ", set]);
        }
        match self.required(arguments, members).into_iter().find(|name| !present.contains(name)) {
            Some(missing) => Err(prose![&Tree::name(missing), " is not in ", set]),
            None => Ok(()),
        }
    }
}

impl Rules {
    /// Gives each unknown set the fewest members that the derivation's conditions allow.
    /// Fails with the reason if a set that the user wrote is too small.
    pub(in crate::rules) fn solve_sets(
        &self,
        proof: &Derivation,
        unknowns: &mut Unknowns,
    ) -> Result<(), Prose> {
        let set_condition = |tree: &Tree| match Condition::of(tree)? {
            Condition::Set(condition) => Some((condition, tree.children().to_vec())),
            _ => None,
        };
        let conditions: Vec<_> =
            proof.nodes().flat_map(|it| &it.conditions).filter_map(set_condition).collect();
        let mut least: FxHashMap<usize, (Tree, Vec<Var>)> = FxHashMap::default();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (condition, arguments) in &conditions {
                let Some(set) = arguments.last().map(|set| unknowns.follow(set)) else { continue };
                let Head::Unknown(unknown) = set.head() else { continue };
                let required =
                    condition.required(arguments, |set| match unknowns.follow(set).head() {
                        Head::Unknown(it) => {
                            least.get(&it.number).map_or(vec![], |it| it.1.clone())
                        }
                        _ => members(unknowns.follow(set)),
                    });
                let (_, names) = least.entry(unknown.number).or_insert((set.clone(), vec![]));
                for name in required {
                    if !names.contains(&name) {
                        names.push(name);
                        has_grown = true;
                    }
                }
            }
        }
        let empty_set = |unknown: &Tree| {
            let Head::Unknown(unknown) = unknown.head() else { return None };
            self.inferred.iter().find(|(sort, _)| *sort == unknown.sort)?.1.clone()
        };
        for (unknown, mut names) in least.into_values() {
            names.sort_by_key(|var| var.name.as_str());
            if let Some(empty) = empty_set(&unknown) {
                let set = empty.with_children([Tree::list(names.into_iter().map(Tree::name))]);
                let _ = unknowns.unify(&unknown, &set);
            }
        }
        conditions.iter().try_for_each(|(condition, arguments)| {
            condition
                .run(&arguments.iter().map(|it| unknowns.follow(it).clone()).collect::<Vec<_>>())
        })
    }
}
