//! Type inference by the rules, and what to say when it fails.

use rustc_hash::FxHashSet;

use super::builtin::{Condition, TypeCondition};
use super::checker::certify;
use super::derivation::Derivation;
use super::events::Event;
use super::matcher::Refusal;
use super::program::Program;
use super::prover::{Attempt, Failure, Prover, Reason, about};
use super::rule::{Role, Rules};
use super::unknowns::{Clash, Resolver, Unknowns};
use crate::base::{Result, Span, limits};
use crate::syntax::{
    Head, Inline, Name, Prose, Tree, Unknown, Var, alpha_equal, free_variables, prose, sorts,
};

pub enum Typing {
    /// A checked derivation of the most general type.
    Derived(Derivation),
    IllTyped(IllTyped),
}

pub struct IllTyped {
    /// The rules in use when inference stopped, from the one that failed down to the root.
    pub attempts: Vec<Unfinished>,
    /// The last premise of the first attempt is what failed, rather than the attempt itself.
    pub blames_premise: bool,
    /// The term has types, but inference will not choose among them.
    pub lacks_principal_type: bool,
    pub culprit: Option<Tree>,
    pub message: Prose,
    pub notes: Vec<Prose>,
    /// The two types that clash, each with the part of the program that it came from.
    pub origins: Vec<(Span, Tree)>,
}

/// A node whose type is still absent, over the premises that were proved.
pub struct Unfinished {
    pub rule: Option<Name>,
    pub goal: Tree,
    pub premises: Vec<Derivation>,
}

/// What the prover found, with its unknowns still in it.
pub(super) struct Draft {
    pub derivation: Option<Derivation>,
    failure: Option<Failure>,
    unknowns: Unknowns,
    taken: FxHashSet<Var>,
}

impl Rules {
    pub fn infer(&self, program: &Program) -> Result<Typing> {
        self.finish(self.draft(&mut Prover::new(self), program, None)?)
    }

    /// Whether the program has this type, whose variables stand for themselves.
    pub fn has_type(&self, program: &Program, ty: &Tree) -> Result<bool> {
        let draft = self.draft(&mut Prover::new(self), program, Some(ty))?;
        Ok(matches!(self.finish(draft)?, Typing::Derived(_)))
    }

    /// What inference makes of a type that nothing constrains, unless that is a variable.
    pub fn default_type(&self) -> Option<&Tree> {
        self.inferred.iter().find(|(sort, _)| *sort == *sorts::TYPE)?.1.as_ref()
    }

    /// An atom or a value has a judgement for each sort of type. This is the one for the sort of `ty`.
    fn goal_for(&self, goal: Tree, ty: &Tree) -> Tree {
        let sort = ty.as_form().map_or(*sorts::TYPE, |form| form.sort);
        let mut typings = self
            .judgements
            .iter()
            .filter(|it| it.role == Some(Role::Type) && it.given.len() == goal.children().len());
        let other = typings.find_map(|judgement| {
            let other = Tree::form(judgement.form, goal.children().iter().cloned());
            let gives_sort = judgement.outputs(&judgement.form.children).any(|it| it.sort == sort);
            (gives_sort && self.fits(&judgement.pattern, &other)).then_some(other)
        });
        other.unwrap_or(goal)
    }

    /// Each thing that inference does.
    pub fn infer_aloud(&self, program: &Program) -> Result<Vec<Event>> {
        let mut prover = Prover::new(self);
        prover.events = Some(vec![]);
        self.finish(self.draft(&mut prover, program, None)?)?;
        Ok(prover.events.unwrap_or_default())
    }

    pub(super) fn draft(
        &self,
        prover: &mut Prover,
        program: &Program,
        wanted: Option<&Tree>,
    ) -> Result<Draft> {
        let program = &self.with_flexible_annotations(program, &mut prover.matcher.unknowns);
        let goal = wanted
            .into_iter()
            .fold(self.goal(Role::Type, program)?, |goal, ty| self.goal_for(goal, ty));
        let (mut derivation, mut failure) = (prover.prove(&goal)?, prover.failure.take());
        if let Some(ty) = wanted {
            let unknowns = &mut prover.matcher.unknowns;
            derivation.take_if(|it| unknowns.unify(ty, self.answer(&it.judgement)).is_err());
        }
        if let Some(Err(why)) =
            derivation.as_ref().map(|it| self.solve_sets(it, &mut prover.matcher.unknowns))
        {
            let attempts =
                derivation.take().map(|root| Attempt::new(root.rule, &goal)).into_iter().collect();
            failure = Some(Failure { attempts, reason: Reason::Refused(Refusal::Condition(why)) });
        }
        let unknowns = std::mem::take(&mut prover.matcher.unknowns);
        Ok(Draft { derivation, failure, unknowns, taken: taken_variables(program, wanted) })
    }

    /// Gives each unknown its value, or else a name.
    pub(super) fn resolver<'d>(
        &'d self,
        draft: &'d Draft,
    ) -> Resolver<'d, impl FnMut(Unknown) -> Tree> {
        let mut names = type_variables(&draft.taken);
        Resolver::new(&draft.unknowns, move |unknown: Unknown| {
            // An error must not show a default, which nothing has chosen yet.
            let declared = self.inferred.iter().find(|(inferred, _)| *inferred == unknown.sort);
            let default = declared.and_then(|(_, default)| default.clone());
            let is_type = self.grammar.includes(unknown.sort, *sorts::TYPE_VARIABLE);
            let is_imperative =
                || draft.unknowns.is_imperative(&Tree::leaf(Head::Unknown(unknown)));
            default
                .filter(|_| draft.derivation.is_some() || !is_type)
                .unwrap_or_else(|| names(is_imperative()))
        })
    }

    /// The draft without unknowns, and checked.
    pub(super) fn finish(&self, mut draft: Draft) -> Result<Typing> {
        let failure = draft.failure.take();
        let mut resolver = self.resolver(&draft);
        let mut largest = 0;
        let mut resolve = |tree: &Tree| {
            let resolved = resolver.resolve(tree);
            if resolved.size() > limits::NODES {
                largest = largest.max(self.answer(&resolved).size());
            }
            resolved
        };
        let typing = match (&draft.derivation, failure) {
            (Some(derivation), _) => {
                // The answer first, so that its variables are 'a, 'b, … in order.
                resolve(self.answer(&derivation.judgement));
                let derivation = derivation.map(&mut resolve);
                match self.open_type(&derivation) {
                    Some(error) => Typing::IllTyped(error),
                    None => Typing::Derived(derivation),
                }
            }
            (None, failure) => Typing::IllTyped(self.diagnose(failure, &mut resolve)),
        };
        if largest > limits::NODES {
            return Err(limits::too_large("a type", limits::NODES));
        }
        if let Typing::Derived(derivation) = &typing {
            certify(self, derivation)?;
        }
        Ok(typing)
    }

    /// Under `flexible`, each variable of an annotation is an unknown, shared within one definition.
    fn with_flexible_annotations(&self, program: &Program, unknowns: &mut Unknowns) -> Program {
        fn replace(tree: &Tree, scope: &mut Vec<(Var, Tree)>, unknowns: &mut Unknowns) -> Tree {
            if !tree.has_type_variable() {
                return tree.clone();
            }
            if let Some(var) = tree.as_type_variable() {
                if scope.iter().all(|(known, _)| *known != var) {
                    scope.push((var, unknowns.create(*sorts::TYPE)));
                }
                return scope
                    .iter()
                    .find(|(known, _)| *known == var)
                    .map_or(tree, |it| &it.1)
                    .clone();
            }
            let outer = scope.len();
            let is_let = tree.as_form().is_some_and(|form| form.name.as_str().starts_with("let"));
            tree.map_children(|index, child| {
                if is_let && index + 1 == tree.children().len() {
                    scope.truncate(outer);
                }
                replace(child, scope, unknowns)
            })
        }
        let mut program = program.clone();
        if self.has_flexible_annotations {
            program.term = replace(&program.term, &mut vec![], unknowns);
        }
        program
    }

    /// The first type that had to end up without variables, and did not.
    fn open_type(&self, derivation: &Derivation) -> Option<IllTyped> {
        let is_open = |condition: &&Tree| {
            condition.has_type_variable()
                && condition.children().len() == 1
                && Condition::of(condition) == Some(Condition::Type(TypeCondition::Closed))
        };
        let node = derivation.nodes().find(|node| node.conditions.iter().any(|it| is_open(&it)))?;
        let term = about(&node.judgement)?;
        let failed =
            Unfinished { rule: Some(node.rule), goal: node.judgement.clone(), premises: vec![] };
        Some(IllTyped {
            attempts: vec![failed],
            blames_premise: false,
            lacks_principal_type: true,
            culprit: Some(term.clone()),
            message: prose![
                term,
                " is used at type ",
                self.answer(&node.judgement),
                ", which must end up without variables"
            ],
            notes: vec![],
            origins: vec![],
        })
    }

    fn diagnose(
        &self,
        failure: Option<Failure>,
        resolve: &mut impl FnMut(&Tree) -> Tree,
    ) -> IllTyped {
        let nothing = || Failure { attempts: vec![], reason: Reason::NoRule(Tree::absent()) };
        let Failure { attempts, reason } = failure.unwrap_or_else(nothing);
        let mut unfinished = Vec::new();
        if let Reason::NoRule(goal) = &reason {
            unfinished.push(Unfinished { rule: None, goal: resolve(goal), premises: vec![] });
        }
        for attempt in attempts {
            let goal = resolve(&attempt.goal);
            let premises = attempt.premises.iter().map(|premise| premise.map(resolve)).collect();
            unfinished.push(Unfinished { rule: Some(attempt.rule), goal, premises });
        }
        let failed = &unfinished[0];
        let premise = failed.premises.last().filter(|_| matches!(reason, Reason::Premise { .. }));
        let judgement = premise.map_or(&failed.goal, |premise| &premise.judgement);
        let culprit = about(judgement).cloned();
        let mut origins = Vec::new();
        let term = culprit.as_ref().unwrap_or(judgement);
        let rule = || failed.rule.map_or("a rule".into(), Inline::Rule);
        let mut notes = Vec::new();
        let mut explain = |clash: &Clash| match clash {
            Clash::Occurs(variable, ty) => {
                let (variable, ty) = (resolve(variable), resolve(ty));
                prose![&variable, " would have to equal ", &ty, ", and no type contains itself"]
            }
            Clash::Differ(expected, found) => {
                prose![&resolve(found), " is not ", &resolve(expected)]
            }
            Clash::TooLarge => prose!["the types are too large to compare"],
        };
        let message = match &reason {
            Reason::NoRule(_) => prose!["no typing rule applies to ", term],
            Reason::Refused(Refusal::Condition(why)) => {
                notes.push(prose!["this is the side condition of rule ", rule()]);
                why.clone()
            }
            Reason::Refused(Refusal::Clash(clash)) => {
                prose!["rule ", rule(), " does not apply to ", term, ": "].then(explain(clash))
            }
            Reason::Refused(Refusal::Undetermined(part)) => prose!["nothing determines ", part],
            Reason::Premise { written, expected, clash } => {
                let number = format!("premise {} of rule ", failed.premises.len());
                notes.push(prose![number, rule(), " fails: it is ", written]);
                let why = explain(clash);
                if !matches!(clash, Clash::Differ(part, _) if alpha_equal(&resolve(part), &resolve(expected)))
                {
                    notes.push(why);
                }
                if let Clash::Differ(wanted, got) = clash {
                    origins.extend(
                        [got, wanted].into_iter().filter_map(|ty| Some((ty.span()?, resolve(ty)))),
                    );
                }
                let (found, expected) = (self.answer(judgement), resolve(expected));
                prose![term, " has type ", found, ", but rule ", rule(), " needs ", &expected]
            }
        };
        let blames_premise = premise.is_some();
        IllTyped {
            attempts: unfinished,
            blames_premise,
            lacks_principal_type: false,
            culprit,
            message,
            notes,
            origins,
        }
    }
}

/// The type variables that the program has a use for.
fn taken_variables(program: &Program, wanted: Option<&Tree>) -> FxHashSet<Var> {
    let assumed: Vec<Tree> =
        program.contexts.iter().chain(wanted).flat_map(free_variables).collect();
    let written =
        Some(&program.term).filter(|it| it.has_type_variable()).into_iter().flat_map(Tree::nodes);
    written.chain(&assumed).filter_map(Tree::as_type_variable).collect()
}

/// Yields 'a, 'b, … 'z, 'a1, …, without those that are taken.
fn type_variables(taken: &FxHashSet<Var>) -> impl FnMut(bool) -> Tree {
    let mut supply = (0..).map(Var::nth_type_variable).filter(move |var| !taken.contains(var));
    move |is_imperative| match supply.next() {
        Some(var) if is_imperative => Tree::name(var.renamed(Name::new(&format!("_{}", var.name)))),
        var => var.map_or_else(Tree::absent, Tree::name),
    }
}
