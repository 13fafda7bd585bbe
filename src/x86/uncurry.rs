//! At `-O1`, a curried function that is always given several arguments takes them at once, so that
//! a call builds no closure for each partial application.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::ir::{Expr, Function, Kind, MAX_PARAMETERS, Program, Variable};
use crate::base::deep;

pub fn program(program: &mut Program) {
    let mut pass = Uncurrying::default();
    program.body.nodes().filter_map(Expr::variable).for_each(|variable| {
        *pass.uses.entry(variable).or_default() += 1;
    });
    pass.join_calls(&mut program.body);
    pass.count_arguments(&program.body, 0);
    pass.rewrite(&mut program.body);
}

#[derive(Default)]
struct Uncurrying {
    uses: FxHashMap<Variable, usize>,
    /// The fewest arguments that any use of the variable gives it.
    fewest: FxHashMap<Variable, usize>,
    arity: FxHashMap<Variable, usize>,
}

/// The function that a call of one argument calls.
fn callee(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        Kind::Call(operands) if operands.len() == 2 => operands.first(),
        _ => None,
    }
}

impl Uncurrying {
    /// `let g = f a in g b` becomes `f a b`.
    fn join_calls(&self, expr: &mut Expr) {
        deep(|| expr.children_mut().iter_mut().for_each(|child| self.join_calls(child)));
        if let Kind::Let(g, parts) = &mut expr.kind
            && let [partial, call] = &mut **parts
            && callee(partial).is_some()
            && callee(call).and_then(Expr::variable) == Some(*g)
            && self.uses[g] == 1
        {
            call.children_mut()[0] = take(partial);
            *expr = take(call);
        }
    }

    fn count_arguments(&mut self, expr: &Expr, given: usize) {
        if let Some(variable) = expr.variable() {
            let fewest = self.fewest.entry(variable).or_insert(given);
            *fewest = given.min(*fewest);
        }
        for (index, child) in expr.children().iter().enumerate() {
            let given = if index == 0 && callee(expr).is_some() { given + 1 } else { 0 };
            deep(|| self.count_arguments(child, given));
        }
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        let (names, values) = match &mut expr.kind {
            Kind::Let(name, parts) => (std::slice::from_ref(name), &mut parts[..]),
            Kind::LetRec(names, parts) => (&names[..], &mut parts[..]),
            _ => (&[][..], &mut [][..]),
        };
        for (name, value) in names.iter().zip(values) {
            if let Kind::Function(function) = &mut value.kind {
                self.merge_parameters(*name, function);
            }
        }
        deep(|| expr.children_mut().iter_mut().for_each(|child| self.rewrite(child)));
        // A call that lacks arguments takes those of the call around it.
        if let Some(Kind::Call(inner)) = callee(expr).map(|callee| &callee.kind)
            && let Some(arity) = inner[0].variable().and_then(|name| self.arity.get(&name))
            && inner.len() <= *arity
            && let [inner, last] = expr.children_mut()
            && let Kind::Call(mut operands) = take(&mut inner.kind)
        {
            operands.push(take(last));
            expr.kind = Kind::Call(operands);
        }
    }

    fn merge_parameters(&mut self, name: Variable, function: &mut Function) {
        let names = [name, function.own];
        let given = names.iter().filter_map(|name| self.fewest.get(name)).min();
        let most = given.map_or(1, |given| MAX_PARAMETERS.min(*given));
        while (1..most).contains(&function.parameters.len())
            && let Kind::Function(inner) = &mut function.body.kind
            && inner.parameters.len() == 1
            && !self.uses.contains_key(&inner.own)
        {
            function.parameters.push(inner.parameters[0]);
            *function.body = take(&mut *inner.body);
        }
        self.arity.extend(names.map(|name| (name, function.parameters.len())));
    }
}
