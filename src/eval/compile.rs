//! From terms to code: fixes the order of evaluation, and turns variables into indices.

use rustc_hash::FxHashMap;

use super::code::{Allocation, Atom, Code, Entry, Label, Operand};
use super::heap::Value;
use super::term::{Clause, Core, Operator, Site, Term, TermId, Variable};
use crate::base::deep;

/// Which operand of an operation is evaluated first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

/// All the code, and where it starts.
pub fn compile(core: &Core, order: Order) -> (Vec<Code>, Label) {
    let mut compiler =
        Compiler { core, order, code: vec![], scope: Scope::default(), failure: (0, 0) };
    let main = compiler.block(core.main);
    (compiler.code, main)
}

struct Compiler<'a> {
    core: &'a Core,
    order: Order,
    code: Vec<Code>,
    scope: Scope,
    /// Where `Fail` goes, and the height of the environment there.
    failure: (Label, u32),
}

/// The environment of one closure's code: its own variables, on top of those that it captures.
#[derive(Default)]
struct Scope {
    height: u32,
    places: FxHashMap<Variable, Place>,
    captured: Vec<Variable>,
}

/// Unlike an index, a place stays the same while the environment grows.
#[derive(Clone, Copy)]
enum Place {
    Local(u32),
    Captured(u32),
    Constant(Value),
}

/// What computes an operand, ahead of the code that uses it.
enum Preparation {
    Bind(Operand),
    Then(Label),
}

type Prelude = Vec<Preparation>;

impl Scope {
    fn push(&mut self) -> Place {
        self.height += 1;
        Place::Local(self.height - 1)
    }

    fn bind(&mut self, variable: Variable) {
        let place = self.push();
        self.places.insert(variable, place);
    }

    fn find(&mut self, variable: Variable) -> Place {
        *self.places.entry(variable).or_insert_with(|| {
            self.captured.push(variable);
            Place::Captured(self.captured.len() as u32 - 1)
        })
    }

    fn atom(&self, place: Place) -> Atom {
        match place {
            Place::Local(level) => Atom::Variable(self.height - 1 - level),
            Place::Captured(index) => Atom::Variable(self.height + index),
            Place::Constant(value) => Atom::Constant(value),
        }
    }
}

impl<'a> Compiler<'a> {
    fn term(&self, id: TermId) -> &'a Term {
        &self.core.terms[id.0 as usize]
    }

    fn emit(&mut self, code: Code) -> Label {
        self.code.push(code);
        self.code.len() as Label - 1
    }

    fn block(&mut self, term: TermId) -> Label {
        self.block_under(&[], term)
    }

    /// Code that returns the term's value, once these variables are added to the environment.
    fn block_under(&mut self, variables: &[Variable], term: TermId) -> Label {
        let (height, mut prelude) = (self.scope.height, Prelude::new());
        variables.iter().for_each(|&variable| self.scope.bind(variable));
        let last = deep(|| self.tail(term, &mut prelude));
        self.scope.height = height;
        let last = if let Code::Unbind(0, next) = last { next } else { self.emit(last) };
        prelude.into_iter().rev().fold(last, |rest, preparation| {
            self.emit(match preparation {
                Preparation::Bind(operand) => Code::Bind(operand, rest),
                Preparation::Then(first) => Code::Then { first, rest },
            })
        })
    }

    fn tail(&mut self, term: TermId, prelude: &mut Prelude) -> Code {
        match *self.term(term) {
            Term::Let(variable, value, body) => {
                let place = self.place(value, prelude);
                self.scope.places.insert(variable, place);
                deep(|| self.tail(body, prelude))
            }
            Term::Recursive(ref definitions, body) => {
                let (variables, terms): (Vec<_>, Vec<_>) = definitions.iter().copied().unzip();
                let (captured, entries) = self.closures(&variables, &terms);
                Code::Recursive { captured, entries, rest: self.block_under(&variables, body) }
            }
            Term::Apply(function, argument, site) => {
                let (function, argument) = self.call(function, argument, prelude);
                Code::Call { function, argument, site }
            }
            Term::Control(control, value, site) => {
                Code::Control(control, self.atom(value, prelude), site)
            }
            Term::If { test, yes, no, site } => {
                let test = self.operand(test, prelude);
                let (yes, no) = (self.block(yes), self.block(no));
                let (interval, general) = (interval(&test), Code::If { test, yes, no, site });
                let Some((variable, low, high)) = interval else { return general };
                Code::Within { variable, low, high, yes, no, otherwise: self.emit(general) }
            }
            Term::Case { subject, tag, ref fields, yes, no } => {
                let subject = self.atom(subject, prelude);
                Code::Case { subject, tag, yes: self.block_under(fields, yes), no: self.block(no) }
            }
            Term::Otherwise(first, second) => {
                let failure = (self.block(second), self.scope.height);
                let outer = std::mem::replace(&mut self.failure, failure);
                let code = deep(|| self.tail(first, prelude));
                self.failure = outer;
                code
            }
            Term::Fail => Code::Unbind(self.scope.height - self.failure.1, self.failure.0),
            Term::Handle(body, ref clauses) => {
                let clause = |it: &Clause| {
                    (it.effect, self.block_under(&[it.argument, it.resumption], it.body))
                };
                Code::Handle {
                    clauses: clauses.iter().map(clause).collect(),
                    body: self.block(body),
                }
            }
            Term::Capture(variable, body) => Code::Capture(self.block_under(&[variable], body)),
            Term::Throw(continuation, body, site) => {
                let continuation = self.atom(continuation, prelude);
                Code::Throw { continuation, body: self.block(body), site }
            }
            _ => Code::Return(self.operand(term, prelude)),
        }
    }

    fn call(
        &mut self,
        function: TermId,
        argument: TermId,
        prelude: &mut Prelude,
    ) -> (Atom, Operand) {
        if self.order == Order::RightToLeft && !matches!(self.term(function), Term::Variable(_)) {
            let atoms = self.atoms(&[function, argument], prelude);
            return (atoms[0], Operand::Atom(atoms[1]));
        }
        let function = self.place(function, prelude);
        let argument = self.operand(argument, prelude);
        (self.scope.atom(function), argument)
    }

    fn operand(&mut self, term: TermId, prelude: &mut Prelude) -> Operand {
        let allocation = match *self.term(term) {
            Term::Binary(operator, left, right, site) => {
                let atoms = self.atoms(&[left, right], prelude);
                return binary(operator, atoms[0], atoms[1], site);
            }
            Term::Primitive(primitive, ref operands, site) => {
                Allocation::Primitive(primitive, self.atoms(operands, prelude), site)
            }
            Term::Text(text) => Allocation::Text(text),
            Term::Function(..) | Term::Delay(_) => {
                let (captured, entries) = self.closures(&[], &[term]);
                Allocation::Closure(captured, entries[0])
            }
            _ => return Operand::Atom(self.atom(term, prelude)),
        };
        Operand::Allocation(Box::new(allocation))
    }

    /// Evaluates the term, and says where its value is.
    fn place(&mut self, term: TermId, prelude: &mut Prelude) -> Place {
        let preparation = match *self.term(term) {
            Term::Variable(variable) => return self.scope.find(variable),
            Term::Constant(value) => return Place::Constant(value),
            Term::Binary(..)
            | Term::Primitive(..)
            | Term::Text(_)
            | Term::Function(..)
            | Term::Delay(_) => Preparation::Bind(deep(|| self.operand(term, prelude))),
            _ => Preparation::Then(self.block(term)),
        };
        prelude.push(preparation);
        self.scope.push()
    }

    fn atom(&mut self, term: TermId, prelude: &mut Prelude) -> Atom {
        let place = self.place(term, prelude);
        self.scope.atom(place)
    }

    fn atoms(&mut self, terms: &[TermId], prelude: &mut Prelude) -> Vec<Atom> {
        let mut places = vec![Place::Local(0); terms.len()];
        for turn in 0..terms.len() {
            let index = match self.order {
                Order::LeftToRight => turn,
                Order::RightToLeft => terms.len() - 1 - turn,
            };
            places[index] = self.place(terms[index], prelude);
        }
        places.into_iter().map(|place| self.scope.atom(place)).collect()
    }

    /// Functions and thunks that share one environment, in which they are called `names`.
    fn closures(&mut self, names: &[Variable], terms: &[TermId]) -> (Vec<Atom>, Vec<Entry>) {
        let outer = std::mem::take(&mut self.scope);
        names.iter().for_each(|&name| self.scope.bind(name));
        let entries = terms.iter().map(|&term| self.entry(term)).collect();
        let inner = std::mem::replace(&mut self.scope, outer);
        let capture = |variable| {
            let place = self.scope.find(variable);
            self.scope.atom(place)
        };
        (inner.captured.into_iter().map(capture).collect(), entries)
    }

    fn entry(&mut self, term: TermId) -> Entry {
        match *self.term(term) {
            Term::Function(parameter, body) if matches!(self.term(body), Term::Function(..)) => {
                self.scope.bind(parameter);
                let inner = Allocation::Curried(deep(|| self.entry(body)));
                self.scope.height -= 1;
                Entry::Function(self.emit(Code::Return(Operand::Allocation(Box::new(inner)))))
            }
            Term::Function(parameter, body) => {
                Entry::Function(self.block_under(&[parameter], body))
            }
            Term::Delay(body) => Entry::Thunk(self.block(body)),
            _ => Entry::Thunk(self.block(term)),
        }
    }
}

fn binary(operator: Operator, left: Atom, right: Atom, site: Site) -> Operand {
    match (operator, left, right) {
        (Operator::Plus, Atom::Variable(index), Atom::Constant(Value::Int(number))) => {
            Operand::Offset(index, number, site)
        }
        (Operator::Minus, Atom::Variable(index), Atom::Constant(Value::Int(number))) => {
            Operand::Offset(index, number.wrapping_neg(), site)
        }
        _ => Operand::Binary(operator, left, right, site),
    }
}

/// The variable that a test compares with a number, and the least and greatest integers that pass.
fn interval(test: &Operand) -> Option<(u32, i64, i64)> {
    let Operand::Binary(operator, Atom::Variable(index), Atom::Constant(Value::Int(n)), _) = *test
    else {
        return None;
    };
    Some(match operator {
        Operator::Equal | Operator::Matches => (index, n, n),
        Operator::Less => (index, i64::MIN, n.checked_sub(1)?),
        Operator::AtMost => (index, i64::MIN, n),
        Operator::Greater => (index, n.checked_add(1)?, i64::MAX),
        Operator::AtLeast => (index, n, i64::MAX),
        _ => return None,
    })
}
