//! From a typing derivation to the compiler's input. Each piece remembers the node it came from.

use crate::base::{Result, deep};
use crate::calculi::lower::scope::{Nodes, Scope, no_code};
use crate::rules::Derivation;
use crate::syntax::{Name, Tree};
use crate::x86::ir::{Expr, Function, Kind, Operator, Origin, Program, Routine, Variable};

pub fn program(typing: &Derivation) -> Result<Program> {
    let term = typing.judgement.subject().ok_or_else(|| no_code(&typing.judgement))?;
    let body = Lowering { nodes: Nodes::of(typing), scope: Scope::default() }.term(term)?;
    let (at, result) = (Origin(0), Variable::fresh("result"));
    let print = match super::gives_integer(typing) {
        true => at.runtime(Routine::PrintInteger, [at.variable(result)]),
        false => at.runtime(Routine::PrintText, [at.text("<fun>")]),
    };
    let print_result = Function::new("print", vec![result], print);
    Ok(Program { body, support: vec![], print_result, print_exception: None })
}

struct Lowering {
    nodes: Nodes,
    scope: Scope,
}

impl Lowering {
    fn term(&mut self, term: &Tree) -> Result<Expr> {
        let depth = self.scope.depth();
        let expr = deep(|| self.construct(term, self.nodes.origin(term).unwrap_or_default()));
        self.scope.leave(depth);
        expr
    }

    fn construct(&mut self, term: &Tree, at: Origin) -> Result<Expr> {
        Ok(match term.parts() {
            None => match term.as_int() {
                Some(value) => at.integer(value),
                None => at.variable(self.scope.find(term)?),
            },
            Some(("rec", [f, x, body])) => {
                let (name, own) = (name_of(f)?, Variable::fresh("closure"));
                f.as_var().into_iter().for_each(|f| self.scope.alias(f, own));
                let parameters = vec![self.scope.bind(x)?];
                let body = Box::new(self.term(body)?);
                at.of(Kind::Function(Function { name, own, parameters, body }))
            }
            Some(("app", [function, argument])) => {
                at.call(self.term(function)?, [self.term(argument)?])
            }
            Some(("add", [a, b])) => at.binary(Operator::Add, self.term(a)?, self.term(b)?),
            Some(("let", [x, value, body])) => {
                let value = self.term(value)?;
                at.bind(self.scope.bind(x)?, value, self.term(body)?)
            }
            Some(("ifz", [a, zero, other])) => {
                at.branch(at.equals(self.term(a)?, 0), self.term(zero)?, self.term(other)?)
            }
            Some(("do", [x, effect, a, body])) => {
                let effect = at.text(name_of(effect)?.as_str());
                let perform = at.runtime(Routine::Perform, [self.term(a)?, effect]);
                at.bind(self.scope.bind(x)?, perform, self.term(body)?)
            }
            Some(("handle", [body, clauses])) => {
                let body = at.function("handled", vec![], self.term(body)?);
                let mut handler = vec![];
                for clause in clauses.children() {
                    handler.extend(self.clause(clause, at)?);
                }
                handler.push(at.integer(0));
                at.runtime(Routine::Handle, [body, at.block(handler)])
            }
            Some(_) => return Err(no_code(term)),
        })
    }

    /// The name of the effect, and a function of the value and the continuation.
    fn clause(&mut self, clause: &Tree, at: Origin) -> Result<[Expr; 2]> {
        let [effect, x, k, body] = clause.children() else { return Err(no_code(clause)) };
        let depth = self.scope.depth();
        let (effect, x, k) = (name_of(effect)?.as_str(), self.scope.bind(x)?, self.scope.bind(k)?);
        let mut body = self.term(body)?;
        self.scope.leave(depth);
        mark_last_resumptions(&mut body, k);
        Ok([at.text(effect), at.function(effect, vec![x, k], body)])
    }
}

fn name_of(tree: &Tree) -> Result<Name> {
    tree.as_var().map(|var| var.name).ok_or_else(|| no_code(tree))
}

/// A clause that ends in `k a` is done with `k`, which lets the run-time support reuse its memory.
fn mark_last_resumptions(tail: &mut Expr, k: Variable) {
    match &mut tail.kind {
        Kind::Call(operands) if operands[0].variable() == Some(k) => {
            operands.reverse();
            tail.kind = Kind::Runtime(Routine::ResumeLast, std::mem::take(operands));
        }
        Kind::Let(..) | Kind::If(_) => {
            let branches = &mut tail.children_mut()[1..];
            deep(|| branches.iter_mut().for_each(|branch| mark_last_resumptions(branch, k)));
        }
        _ => {}
    }
}
