//! Side conditions of polymorphism: instances, `Gen`, and the variables that a pattern brings.
//!
//! A scheme is a type under `forall`s. During inference a generalised variable is still an unknown,
//! which gets its name with all the others at the end. A variable whose name starts with `_` is
//! imperative: it stands only for types whose variables are imperative too.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::{entries, is_entry, lookup};
use crate::base::{Span, deep, limits};
use crate::rules::env::Env;
use crate::rules::matcher::{Matched, Matcher, Refusal};
use crate::rules::pattern::Pattern;
use crate::rules::unknowns::{Clash, Unknowns};
use crate::syntax::{Head, Tree, binders_in, is_free, prose, sorts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeCondition {
    /// `τ ≤ σ`
    Instance,
    /// `σ = Gen(τ, Γ, …)`: over the variables that are in none of the later arguments.
    /// Given a context in place of τ, it generalises each entry that this adds to Γ.
    Generalise,
    /// The same, over the variables that are not imperative.
    GeneraliseApplicative,
    /// `Γ' = Γ + vars(p)`, with any types.
    Scope,
    /// `τ` has no variable. It is tested when inference is over.
    Closed,
    /// `τ' ≤ ∀.τ0 ≤ Gen(τ, Γ, …)`: τ is as general as the annotation τ0, of which τ' is an instance.
    Constraint,
}

/// The free type variables of contexts. Each entry is looked at once, however long its context gets.
#[derive(Default)]
pub struct Variables {
    /// By address; holding the context keeps its address from being used again.
    of_contexts: FxHashMap<usize, (Tree, Option<Rc<Open>>)>,
}

/// The variables of one entry that has some, and those of the entries before it.
struct Open {
    variables: Vec<Tree>,
    earlier: Option<Rc<Open>>,
}

impl Drop for Open {
    fn drop(&mut self) {
        deep(|| self.earlier = None);
    }
}

impl Variables {
    fn of_context(&mut self, context: &Tree, unknowns: &Unknowns) -> Matched<Option<Rc<Open>>> {
        let [rest, _, scheme] = context.children() else { return Ok(None) };
        if let Some((_, known)) = self.of_contexts.get(&context.address()) {
            return Ok(known.clone());
        }
        let (earlier, variables) =
            (deep(|| self.of_context(rest, unknowns))?, free(scheme, unknowns)?);
        let open =
            if variables.is_empty() { earlier } else { Some(Rc::new(Open { variables, earlier })) };
        self.of_contexts.insert(context.address(), (context.clone(), open.clone()));
        Ok(open)
    }
}

/// The quantified variables, and the type under them.
pub fn open_scheme(mut scheme: &Tree) -> (Vec<&Tree>, &Tree) {
    let mut bound = Vec::new();
    while let Some(("forall", [variable, body])) = scheme.parts() {
        bound.push(variable);
        scheme = body;
    }
    (bound, scheme)
}

fn is_variable(tree: &Tree) -> bool {
    matches!(tree.head(), Head::Unknown(_)) || tree.as_type_variable().is_some()
}

/// The free variables of a scheme, in order of appearance.
fn free(scheme: &Tree, unknowns: &Unknowns) -> Matched<Vec<Tree>> {
    let (bound, body) = open_scheme(scheme);
    let (mut found, mut unvisited, mut fuel) = (Vec::<Tree>::new(), vec![body], limits::NODES);
    let mut seen: FxHashSet<Head> = bound.iter().map(|it| it.head()).collect();
    while let Some(tree) = unvisited.pop() {
        fuel = fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
        let tree = unknowns.follow(tree);
        if is_variable(tree) && seen.insert(tree.head()) {
            found.push(tree.clone());
        }
        unvisited.extend(tree.children().iter().rev());
    }
    Ok(found)
}

impl<'r> Matcher<'r> {
    /// Runs the condition, and returns its arguments as they hold. The prover computes the first.
    pub(in crate::rules) fn type_condition(
        &mut self,
        condition: TypeCondition,
        parts: &'r [Pattern],
        env: &mut Env<'r>,
    ) -> Matched<Vec<Tree>> {
        let fails = |why| Err(Refusal::Condition(why));
        let Some((first, rest)) = parts.split_first() else {
            return fails(prose!["a type is missing"]);
        };
        let mut arguments = self.build_all(rest, env)?;
        let result = match (condition, &arguments[..]) {
            (TypeCondition::Closed, []) => {
                let ty = self.build(first, env)?;
                if !ty.has_unknown() && ty.nodes().any(is_variable) {
                    return fails(prose![&ty, " still has a type variable"]);
                }
                ty
            }
            (TypeCondition::Instance, [scheme]) => self.instance(first, scheme, env)?,
            (TypeCondition::Constraint, [annotation, ty, contexts @ ..]) => {
                let scheme = self.constrain(annotation, ty, contexts)?;
                self.instance(first, &scheme, env)?
            }
            (TypeCondition::Scope, [context, binder]) => self.scope(first, context, binder, env)?,
            (_, [ty, contexts @ ..]) => self.generalise_all(
                ty,
                contexts,
                condition == TypeCondition::GeneraliseApplicative,
            )?,
            _ => return fails(prose!["this side condition has the wrong number of parts"]),
        };
        let written = first.slot().filter(|_| self.leniency.ignores_order);
        let written = written.and_then(|slot| Some((slot, env.tree(slot)?.clone())));
        let result = match (condition, written) {
            (TypeCondition::Generalise | TypeCondition::GeneraliseApplicative, Some((_, it))) => {
                self.accept_generalised(it, &result, &arguments)?
            }
            // `Gen` will look for the new entries at the end.
            (TypeCondition::Scope, Some((slot, _))) => {
                self.matches(first, &result, env)?;
                env.set(slot, result.clone());
                result
            }
            _ => self.matches(first, &result, env).map(|()| result)?,
        };
        arguments.insert(0, result);
        Ok(arguments)
    }

    /// A person may put the quantifiers of a scheme in any order.
    fn accept_generalised(
        &mut self,
        written: Tree,
        result: &Tree,
        arguments: &[Tree],
    ) -> Matched<Tree> {
        let ordered = self.with_quantifiers_in_order(&written)?;
        if self.rules.equivalent(&ordered, &self.with_quantifiers_in_order(result)?) {
            return Ok(written);
        }
        let mut why = prose!["expected ", result, ", found ", &written];
        let quantified = written.nodes().filter_map(|it| open_scheme(it).0.first().copied());
        for variable in quantified.filter(|it| it.as_var().is_some_and(|it| is_free(it, result))) {
            let holds_it = |it: &&Tree| variable.as_var().is_some_and(|var| is_free(var, it));
            if let Some(context) = arguments.iter().skip(1).find(holds_it) {
                let reason = prose![": ", variable, " is free in ", context];
                why = why.then(reason).then(prose![", so it cannot be generalised"]);
                break;
            }
        }
        Err(Refusal::Condition(why))
    }

    /// A scheme, or each scheme of a context, quantified in the order in which `Gen` does it.
    fn with_quantifiers_in_order(&self, tree: &Tree) -> Matched<Tree> {
        if tree.as_form().is_some_and(is_entry) {
            return tree.try_map_children(|_, child| self.with_quantifiers_in_order(child));
        }
        let (bound, body) = open_scheme(tree);
        let mut variables = if bound.is_empty() { vec![] } else { free(body, &self.unknowns)? };
        variables.retain(|it| bound.iter().any(|bound| bound.head() == it.head()));
        self.quantify(variables, body)
    }

    fn instance(&mut self, wanted: &'r Pattern, scheme: &Tree, env: &mut Env<'r>) -> Matched<Tree> {
        let (bound, body) = open_scheme(scheme);
        // The checker's unknowns only ever meet the type that it was given, so this is matching.
        let mut own = Unknowns::default();
        let given = if self.may_invent { None } else { Some(self.build(wanted, env)?) };
        let unknowns = if self.may_invent { &mut self.unknowns } else { &mut own };
        let mut fresh = FxHashMap::default();
        for variable in bound {
            let unknown = unknowns.create_like(variable);
            fresh.insert(variable.head(), unknown);
        }
        let copy = match fresh.is_empty() && body.span().is_some() {
            true => body.clone(),
            false => copy(body, &fresh, unknowns, self.origin, &mut limits::NODES.clone())?,
        };
        let Some(given) = given else { return Ok(copy) };
        match own.unify(&copy, &given) {
            Ok(()) => Ok(given),
            Err(_) => Err(Refusal::Condition(prose![&given, " is not an instance of ", scheme])),
        }
    }

    fn generalise_all(
        &mut self,
        ty: &Tree,
        contexts: &[Tree],
        applicative_only: bool,
    ) -> Matched<Tree> {
        let base =
            contexts.first().filter(|_| ty.as_form().is_some_and(|it| it.sort.0 == "context"));
        let Some(base) = base else { return self.generalise(ty, contexts, applicative_only) };
        match ty.children() {
            [rest, name, entry] if ty.size() > base.size() || ty.depth() > base.depth() => {
                let rest = deep(|| self.generalise_all(rest, contexts, applicative_only))?;
                Ok(ty.with_children([
                    rest,
                    name.clone(),
                    self.generalise(entry, contexts, applicative_only)?,
                ]))
            }
            _ => Ok(ty.clone()),
        }
    }

    fn generalise(
        &mut self,
        ty: &Tree,
        contexts: &[Tree],
        applicative_only: bool,
    ) -> Matched<Tree> {
        let mut variables = free(ty, &self.unknowns)?;
        variables.retain(|it| !(applicative_only && self.unknowns.is_imperative(it)));
        self.remove_free_in(contexts, &mut variables)?;
        self.quantify(variables, ty)
    }

    fn quantify(&self, variables: Vec<Tree>, ty: &Tree) -> Matched<Tree> {
        let forall =
            self.rules.grammar.form("forall").map_err(|_| Refusal::Undetermined(ty.clone()))?;
        Ok(variables.into_iter().rev().fold(ty.clone(), |body, it| Tree::form(forall, [it, body])))
    }

    /// Keeps the variables that are free in none of these contexts or types.
    fn remove_free_in(&mut self, contexts: &[Tree], variables: &mut Vec<Tree>) -> Matched {
        for context in contexts {
            let is_type = context.as_form().is_none_or(|form| form.sort == *sorts::TYPE);
            let mut open = match is_type {
                _ if variables.is_empty() => break,
                true => {
                    Some(Rc::new(Open { variables: free(context, &self.unknowns)?, earlier: None }))
                }
                false => self.variables.of_context(context, &self.unknowns)?,
            };
            while let Some(entry) = open.filter(|_| !variables.is_empty()) {
                // An unknown may have been solved since the entry was looked at.
                for variable in &entry.variables {
                    let now = free(variable, &self.unknowns)?;
                    variables
                        .retain(|candidate| now.iter().all(|it| it.head() != candidate.head()));
                }
                open = entry.earlier.clone();
            }
        }
        Ok(())
    }

    /// The annotation with all its variables quantified, if the type is at least that general.
    fn constrain(&mut self, annotation: &Tree, ty: &Tree, contexts: &[Tree]) -> Matched<Tree> {
        let scheme = self.quantify(free(annotation, &self.unknowns)?, annotation)?;
        let too_special =
            || Refusal::Condition(prose!["the term is not as general as ", annotation]);
        // Each variable of the annotation becomes an unknown that must stay one, distinct and local.
        let mut fresh = FxHashMap::default();
        let mut own = Unknowns::default();
        let unknowns = if self.may_invent { &mut self.unknowns } else { &mut own };
        for variable in open_scheme(&scheme).0 {
            fresh.insert(variable.head(), unknowns.create_like(variable));
        }
        let wanted = copy(annotation, &fresh, unknowns, None, &mut limits::NODES.clone())?;
        unknowns.unify(&wanted, ty)?;
        let mut found: Vec<Tree> = Vec::new();
        for variable in fresh.values().map(|it| unknowns.follow(it)) {
            if !is_variable(variable) || found.iter().any(|it| it.head() == variable.head()) {
                return Err(too_special());
            }
            found.push(variable.clone());
        }
        self.remove_free_in(contexts, &mut found)?;
        if found.len() == fresh.len() { Ok(scheme) } else { Err(too_special()) }
    }

    fn scope(
        &mut self,
        wanted: &'r Pattern,
        context: &Tree,
        binder: &Tree,
        env: &mut Env<'r>,
    ) -> Matched<Tree> {
        let names: Vec<Tree> = match binder.as_form().filter(|form| form.sort.0 == "cells") {
            Some(_) => entries(binder)
                .map(|(key, _)| key.clone())
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect(),
            None => binders_in(binder, *sorts::VARIABLE).into_iter().map(Tree::name).collect(),
        };
        let types: Vec<Tree> = match self.may_invent {
            true => names.iter().map(|_| self.unknowns.create(*sorts::TYPE)).collect(),
            false if self.leniency.ignores_order => {
                let given = self.build(wanted, env)?;
                self.suspect_names(&names, context, &given);
                names.iter().filter_map(|name| lookup(name, &given).cloned()).collect()
            }
            false => {
                let given = self.build(wanted, env)?;
                let types = entries(&given).take(names.len()).map(|(_, ty)| ty.clone());
                types.collect::<Vec<_>>().into_iter().rev().collect()
            }
        };

        if types.len() < names.len() || types.iter().any(|ty| !open_scheme(ty).0.is_empty()) {
            return Err(Refusal::Condition(prose![
                "each variable of ",
                binder,
                " needs a plain type"
            ]));
        }
        let extend = self
            .rules
            .grammar
            .form("extend")
            .map_err(|_| Refusal::Undetermined(context.clone()))?;
        let add = |context, (name, ty)| Tree::form(extend, [context, name, ty]);
        Ok(names.into_iter().zip(types).fold(context.clone(), add))
    }
}

/// The type with its quantified variables replaced. A part with no place in the source gets `origin`.
fn copy(
    ty: &Tree,
    fresh: &FxHashMap<Head, Tree>,
    unknowns: &Unknowns,
    origin: Option<Span>,
    fuel: &mut usize,
) -> Matched<Tree> {
    *fuel = fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
    let ty = unknowns.follow(ty);
    if is_variable(ty) {
        return Ok(fresh.get(&ty.head()).unwrap_or(ty).clone());
    }
    let children = ty.children().iter().map(|it| deep(|| copy(it, fresh, unknowns, origin, fuel)));
    let copied = ty.with_children(children.collect::<Matched<Vec<_>>>()?);
    Ok(match (copied.span(), origin) {
        (None, Some(origin)) => copied.with_span(origin),
        _ => copied,
    })
}
