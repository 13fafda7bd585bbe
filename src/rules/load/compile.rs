//! From a rule as it is written to the patterns that the prover and the checker match.

use super::{Loader, stem};
use crate::base::{Error, Result, enumerate};
use crate::rules::builtin::{Computation, Condition};
use crate::rules::pattern::{Kind, Pattern, Slot};
use crate::rules::rule::{Convention, Need, Rule};
use crate::syntax::file::{self, ClassKind, Text};
use crate::syntax::{Capture, Form, Head, Meaning, Name, Tree, Var, sorts};

/// What is gathered while one rule is compiled.
#[derive(Default)]
pub(super) struct Scope {
    pub slots: Vec<Var>,
    pub needs: Vec<Need>,
}

impl Scope {
    fn slot(&mut self, var: Var) -> Slot {
        self.slots.iter().position(|&known| known == var).unwrap_or_else(|| {
            self.slots.push(var);
            self.slots.len() - 1
        })
    }

    fn sequences(&self, pattern: &Pattern) -> Result<Vec<Slot>> {
        let mut slots = pattern.slots();
        slots.retain(|&slot| is_sequence(self.slots[slot].name));
        slots.sort_unstable();
        slots.dedup();
        match slots.is_empty() {
            false => Ok(slots),
            true => {
                Err(Error::unusable("what `...` repeats needs an indexed metavariable, as `e_i`")
                    .at(pattern.written.span()))
            }
        }
    }
}

fn is_sequence(name: Name) -> bool {
    ["_i", "_j"].iter().any(|index| name.as_str().contains(index))
}

/// The formula as a reader sees it: `«e»` and `‹e›` are instructions to us, not notation.
fn shown(tree: &Tree, children: &[Pattern]) -> Tree {
    let computation = match tree.as_form().map(|form| form.meaning) {
        Some(Meaning::Builtin(name)) => Computation::named(name),
        _ => None,
    };
    match (computation, children) {
        (Some(Computation::Highlight | Computation::Administrative), [inner]) => {
            inner.written.clone()
        }
        _ => tree.with_children(children.iter().map(|child| child.written.clone())),
    }
}

impl Loader<'_> {
    pub(super) fn rule(&self, premises: &[Text], name: Text, conclusion: Text) -> Result<Rule> {
        let (mut scope, mut written_above) = (Scope::default(), vec![]);
        for premise in premises {
            let (tree, is_repeated) = self.parser(*premise)?.maybe_repeated(*sorts::JUDGEMENT)?;
            let pattern = self.pattern(&tree, &mut scope)?;
            let condition = match tree.as_form().map(|form| form.meaning) {
                Some(Meaning::Builtin(name)) => Condition::named(name),
                _ => None,
            };
            let repeats = is_repeated.then(|| scope.sequences(&pattern)).transpose()?;
            let shown = pattern.written.clone();
            written_above.push(if is_repeated { Tree::new(Head::Repeat, [shown]) } else { shown });
            scope.needs.push(Need { pattern, condition, repeats });
        }
        let tree = self.parser(conclusion)?.whole(*sorts::JUDGEMENT)?;
        let conclusion = self.pattern(&tree, &mut scope)?;
        let Scope { slots, mut needs } = scope;
        for premise in needs.iter().filter(|need| need.condition.is_none()) {
            self.judgement_of(&premise.pattern)?;
        }

        let subject = conclusion.subject();
        let convention = |need: &Need| {
            let ([binder, avoid], Some(Condition::Fresh)) =
                (need.pattern.children(), need.condition)
            else {
                return None;
            };
            let binder = binder.slot()?;
            let is_renamable = subject?.binds_apart_from(binder, &avoid.slots());
            is_renamable.then(|| Convention { binder, avoid: avoid.clone() })
        };
        if self.rules.capture == Capture::Allow {
            needs.retain(|need| convention(need).is_none());
        }
        let conventions = needs.iter().filter_map(convention).collect();
        let is_call = |need: &Need| {
            matches!(need.pattern.kind, Kind::Form(Form { meaning: Meaning::Equation, .. }, _))
        };
        let premises = needs.iter().filter(|need| need.condition.is_none() && !is_call(need));
        let mut moving = premises.filter_map(|need| need.pattern.subject()?.slot());
        let focus = moving.find(|slot| subject.is_some_and(|it| it.slots().contains(slot)));
        let (name, origin) = (Name::new(name.text), self.is_own.then_some(name.span));
        let root = subject.and_then(Pattern::form).map(|form| form.name);
        Ok(Rule { name, origin, root, written_above, conclusion, needs, slots, conventions, focus })
    }

    fn is_literal(&self, var: Var) -> bool {
        var.name.is_wildcard()
            || self.rules.constant(&Tree::name(var)).is_some()
            || self.literals.contains(&var.name.as_str())
            || self.rules.grammar.is_constant(var.sort)
    }

    pub(super) fn pattern(&self, tree: &Tree, scope: &mut Scope) -> Result<Pattern> {
        if tree.depth() > file::NESTING {
            return Err(file::too_deep().at(tree.span()));
        }
        let first_call = scope.needs.len();
        let children = tree.children().iter().map(|child| self.pattern(child, scope));
        let mut children = children.collect::<Result<Vec<_>>>()?;
        let written = shown(tree, &children);
        let kind = match tree.head() {
            Head::Absent => Kind::Any,
            Head::Name(var) if !self.is_literal(var) => {
                let mut known: Vec<&str> = self.names.keys().copied().collect();
                known.sort_unstable();
                let known = if known.is_empty() { "none".into() } else { enumerate(&known, "and") };
                return Err(Error::unusable(format!("`{}` is not a metavariable", var.name))
                    .at(tree.span())
                    .note(format!(
                        "here there are {known}, each with any digits and primes after it"
                    ))
                    .note("declare it with `metavariables`, `grammar`, `subset` or `context`"));
            }
            Head::Name(_) | Head::Int(_) | Head::Text(_) | Head::Unknown(_) => Kind::Literal,
            Head::List => Kind::List(children),
            Head::Meta(var) => {
                let (slot, class) = (scope.slot(var), self.names[stem(var.name.as_str())]);
                match children.pop() {
                    Some(filling) => Kind::Plug(slot, class, Box::new(filling)),
                    None => Kind::Meta(slot, class),
                }
            }
            Head::Repeat => {
                // A call inside a repeated element is made once for each element.
                for call in first_call..scope.needs.len() {
                    scope.needs[call].repeats = Some(scope.sequences(&scope.needs[call].pattern)?);
                }
                let element = children.remove(0);
                let slots = scope.sequences(&element)?;
                Kind::Repeat(Box::new(element), slots)
            }
            Head::Form(form) => match form.meaning {
                Meaning::Builtin(name) if Condition::named(name).is_none() => {
                    let unknown = || Error::unusable(format!("nothing is built in as `{name}`"));
                    let computation =
                        Computation::named(name).ok_or_else(|| unknown().at(tree.span()));
                    Kind::Computed(computation?.require_arguments(tree)?, children)
                }
                // A call stands for its result, which a premise of its own computes.
                Meaning::Function(equation) => {
                    let is_indexed = |&slot: &Slot| is_sequence(scope.slots[slot].name);
                    let is_indexed = children.iter().any(|it| it.slots().iter().any(is_indexed));
                    let index = if is_indexed { "_i" } else { "" };
                    let name = Name::new(&format!("={}{index}", scope.slots.len()));
                    let whole_sort = self.rules.classes.iter().position(|class| {
                        class.sort == form.sort
                            && matches!(class.kind, None | Some(ClassKind::Grammar))
                    });
                    let undeclared =
                        || Error::unusable(format!("declare a metavariable for {}", form.sort));
                    let class = whole_sort.ok_or_else(|| undeclared().at(tree.span()))?;
                    let result = Kind::Meta(scope.slot(Var { sort: form.sort, name }), class);
                    children.push(Pattern { written: written.clone(), kind: result.clone() });
                    let kind = Kind::Form(equation, children);
                    let pattern = Pattern { written: written.clone(), kind };
                    scope.needs.push(Need { pattern, condition: None, repeats: None });
                    result
                }
                _ => Kind::Form(form, children),
            },
        };
        Ok(Pattern { written, kind })
    }
}
