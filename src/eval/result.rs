//! From a value, or a halt, back to the language's own forms.

use super::execute::Halt;
use super::heap::{Heap, MOST_CELLS, Value};
use super::long;
use super::term::{Core, Fault, Shape, Site, Tag};
use crate::base::{Result, counted, deep, limits};
use crate::calculi::{Calculus, ctml};
use crate::rules::Outcome;
use crate::syntax::{Grammar, Head, Name, Printer, Prose, Sort, Spelling, Tree, Var, prose, sorts};

/// A larger result would take gigabytes as a tree and in the printer.
const LARGEST_TREE: usize = 200_000;
/// A string or a location is interned to be printed, which costs as much as so many nodes.
const NODES_OF_A_NAME: usize = 6;

/// How a run ended.
pub enum Ending {
    Value(Tree),
    /// A value that is too large for a tree, on one line of ASCII.
    Long(String),
    Failure {
        outcome: Outcome,
        summary: Prose,
        notes: Vec<Prose>,
        culprit: Option<Tree>,
    },
}

fn word(text: &str) -> Tree {
    Tree::variable(Name::new(text))
}

fn function() -> Tree {
    word("<fun>")
}

fn unevaluated() -> Tree {
    word("_")
}

/// A result of the rules, as this evaluator would show it.
pub fn abridge(value: &Tree, calculus: &Calculus) -> Tree {
    let is_by_name = calculus.name == ctml::CALCULUS.name;
    match value.parts() {
        _ if calculus.functions.is_empty() => value.clone(),
        Some((form, _)) if calculus.functions.contains(&form) => function(),
        Some((form, _)) if is_by_name && !ctml::VALUES.contains(&form) => unevaluated(),
        None if is_by_name && value.is_variable() => unevaluated(),
        _ => value.map_children(|_, child| abridge(child, calculus)),
    }
}

pub struct Reader<'a> {
    grammar: &'a Grammar,
    core: &'a Core,
    heap: &'a Heap,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, core: &'a Core, heap: &'a Heap) -> Reader<'a> {
        Reader { grammar, core, heap }
    }

    pub fn ending(self, outcome: Result<Value, Halt>, max_steps: Option<usize>) -> Result<Ending> {
        let source = |Site(site)| self.core.sites[site as usize].clone();
        let (outcome, summary, note, culprit) = match outcome {
            Ok(value) => return self.result(value),
            Err(Halt::Unhandled(effect, value, site)) => {
                let culprit = source(site);
                (Outcome::Raised, self.unhandled(effect, value)?, None, Some(culprit))
            }
            Err(Halt::Stuck(fault, value, site)) => {
                let culprit = source(site);
                let summary = prose!["the program is stuck at ", &culprit];
                (Outcome::Stuck, summary, Some(self.reason(fault, value)?), Some(culprit))
            }
            Err(Halt::Steps) => {
                let limit = counted(max_steps.unwrap_or(usize::MAX), "step");

                (
                    Outcome::Limit,
                    prose!["stopped at the limit of ", limit],
                    Some(prose![limits::LIFT_STEPS]),
                    None,
                )
            }
            Err(Halt::Memory) => {
                let limit = counted(MOST_CELLS, "cell");
                let summary = prose!["the program's memory has grown beyond the limit of ", limit];
                let cause = "a recursion that never ends and is no tail call does this";
                (Outcome::Limit, summary, Some(prose![cause]), None)
            }
        };
        Ok(Ending::Failure { outcome, summary, notes: note.into_iter().collect(), culprit })
    }

    fn unhandled(&self, effect: Tag, value: Value) -> Result<Prose> {
        let value = self.tree(value)?;
        Ok(match self.core.shapes[effect.0 as usize] {
            Shape::Name(name) => {
                let performed = self.grammar.tree("unhandled", [Tree::name(name), value])?;
                prose!["an unhandled effect: ", &performed]
            }
            _ => prose!["an uncaught exception: ", &value],
        })
    }

    fn reason(&self, fault: Fault, value: Value) -> Result<Prose> {
        let found = self.tree(value)?;
        let is_free = |var: Var| var.sort == *sorts::VARIABLE && matches!(value, Value::Data(_));
        Ok(match fault {
            Fault::Because(reason) => prose![reason],
            Fault::Needs(_)
                if found.as_var().is_some_and(is_free) && found.head() != function().head() =>
            {
                prose![&found, " is a free variable: nothing gives it a value"]
            }
            Fault::Needs(needed) => prose![format!("it needs {needed} in place of "), &found],
        })
    }

    /// A small heap can hold a vast value, by sharing, so it is measured before anything is built.
    fn size(&self, value: Value) -> Result<usize> {
        let (mut unvisited, mut nodes) = (vec![value], 0);
        while let Some(value) = unvisited.pop() {
            nodes += match value {
                Value::Text(text) => NODES_OF_A_NAME + text.label() as usize / 8,
                Value::Location(_) => NODES_OF_A_NAME,
                _ => 1,
            };
            if nodes > limits::RUN_NODES {
                return Err(limits::too_large("the result", limits::RUN_NODES));
            }
            unvisited.extend(self.data_of(value).into_iter().flat_map(|(_, fields)| fields));
        }
        Ok(nodes)
    }

    pub(super) fn data_of(&self, value: Value) -> Option<(Shape, impl Iterator<Item = Value>)> {
        let Value::Data(data) = value else { return None };
        Some((self.core.shapes[data.label() as usize], self.heap.values(data.chain())))
    }

    fn result(&self, value: Value) -> Result<Ending> {
        let printer = Printer::new(self.grammar, Spelling::ASCII);
        Ok(match self.size(value)? {
            0..=LARGEST_TREE => Ending::Value(self.build(value)?),
            _ => Ending::Long(long::write(self, printer, value)?),
        })
    }

    /// For a message, which has no use for a large one.
    fn tree(&self, value: Value) -> Result<Tree> {
        match self.size(value) {
            Ok(0..=LARGEST_TREE) => self.build(value),
            _ => Ok(word("<large value>")),
        }
    }

    pub(super) fn build(&self, value: Value) -> Result<Tree> {
        Ok(match value {
            Value::Int(value) => Tree::int(value),
            Value::Text(text) => {
                Tree::leaf(Head::Text(Name::new(&String::from_utf8_lossy(&self.heap.bytes(text)))))
            }
            Value::Location(location) => {
                let name = Name::new(&format!("ℓ{}", location.label()));
                Tree::name(Var { sort: Sort::new("location"), name })
            }
            Value::Data(data) => {
                let heap = self.heap;
                let fields = deep(|| {
                    heap.values(data.chain()).map(|it| self.build(it)).collect::<Result<_>>()
                })?;
                self.data(self.core.shapes[data.label() as usize], fields)?
            }
            Value::Thunk(_) | Value::Suspended(_) | Value::Update(_) => unevaluated(),
            Value::Closure(_) | Value::Continuation(_) | Value::Resumption(_) => function(),
        })
    }

    fn data(&self, shape: Shape, fields: Vec<Tree>) -> Result<Tree> {
        Ok(match shape {
            Shape::Form(name) => self.grammar.tree(name, fields)?,
            Shape::Name(name) => Tree::name(name),
            Shape::Constructed(name) => {
                self.grammar.tree("construct", [Tree::name(name)].into_iter().chain(fields))?
            }
            Shape::Tuple(_) => self.grammar.tree("tuple", [Tree::list(fields)])?,
            Shape::TypeFunction => function(),
        })
    }
}
