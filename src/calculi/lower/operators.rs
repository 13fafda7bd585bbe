//! Arithmetic and comparison.

use super::Lowering;
use super::layout::Constructors;
use super::scope::no_code;
use crate::base::Result;
use crate::syntax::{Name, Sort, Tree, Var};
use crate::x86::ir::{Comparison, Expr, Function, Operator, Routine, Variable};

/// Whether a value of this type is one word, in the plain layout.
pub fn is_word(ty: &Tree) -> bool {
    ty.parts().is_some_and(|(form, _)| ["int", "bool", "unit-type"].contains(&form))
}

impl Lowering<'_> {
    pub(super) fn binary(&mut self, operator: &Tree, left: &Tree, right: &Tree) -> Result<Expr> {
        let (name, _) = operator.parts().ok_or_else(|| no_code(operator))?;
        let comparison = match name {
            "equal" | "identical" => Comparison::Equal,
            "unequal" | "distinct" => Comparison::Unequal,
            "less" => Comparison::Less,
            "at-most" => Comparison::AtMost,
            "greater" => Comparison::Greater,
            "at-least" => Comparison::AtLeast,
            "append" => {
                let operands = vec![self.argument(left)?, self.argument(right)?];
                return self.call_library("List.append", operands);
            }
            _ => return self.arithmetic(name, left, right),
        };
        self.comparison(comparison, ["identical", "distinct"].contains(&name), left, right)
    }

    fn arithmetic(&mut self, name: &str, left: &Tree, right: &Tree) -> Result<Expr> {
        let (at, a, b) = (self.at, self.term(left)?, self.term(right)?);
        if name == "concatenate" {
            return Ok(at.runtime(Routine::Concatenate, [a, b]));
        }
        let (a, b) = (self.word(a), self.word(b));
        let routine = if name == "divide" { Routine::Divide } else { Routine::Remainder };
        let word = match name {
            "plus" => at.binary(Operator::Add, a, b),
            "minus" => at.binary(Operator::Subtract, a, b),
            "times" => at.binary(Operator::Multiply, a, b),
            _ if right.as_int().is_some_and(|divisor| divisor != 0) => at.runtime(routine, [a, b]),
            _ => {
                let [dividend, divisor] = ["dividend", "divisor"].map(Variable::fresh);
                let quotient = at.runtime(routine, [dividend, divisor].map(|it| at.variable(it)));
                let failure =
                    self.built_in_failure("Division_by_zero", None, "it divides by zero")?;
                at.bind(
                    dividend,
                    a,
                    at.bind(divisor, b, at.branch(at.variable(divisor), quotient, failure)),
                )
            }
        };
        Ok(self.integer(word))
    }

    /// Raises one of ml's own exceptions. In any other language the program is stuck.
    pub(super) fn built_in_failure(
        &mut self,
        name: &str,
        text: Option<&str>,
        reason: &str,
    ) -> Result<Expr> {
        let at = self.at;
        if self.dialect.rules.is_none() || self.dialect.is_by_name {
            return Ok(
                at.runtime(Routine::Fail, [at.text(&format!("the program is stuck: {reason}"))])
            );
        }
        let constructor = Tree::name(Var { sort: Sort::new("constructor"), name: Name::new(name) });
        let fields = text.map(|text| at.text(text)).into_iter().collect();
        let exception = self.construct(self.constructors.number(&constructor)?, fields);
        Ok(self.raise(exception))
    }

    /// Words, strings and constant constructors are compared as they are. Anything else needs tags.
    fn comparison(
        &mut self,
        how: Comparison,
        by_identity: bool,
        left: &Tree,
        right: &Tree,
    ) -> Result<Expr> {
        let (at, a, b) = (self.at, self.term(left)?, self.term(right)?);
        let compare = |a, b| at.binary(Operator::Compare(how), a, b);
        let is_constant = |it: &Tree| {
            Constructors::is_constructor(it) || it.parts().is_some_and(|it| it.0 == "nil")
        };
        let is_int = |ty: &Tree| ty.is("int");
        let is_string = |ty: &Tree| {
            ty.as_var().is_some_and(|var| var.name == "string" && var.sort.0 == "tyname")
        };
        if right.as_int().is_some() || self.dialect.is_by_name || self.nodes.has_type(left, is_int)
        {
            return Ok(compare(self.word(a), self.word(b)));
        }
        if self.dialect.rules.is_none() || self.nodes.has_type(left, is_word) {
            return Ok(compare(a, b));
        }
        if self.nodes.has_type(left, is_string) {
            return Ok(compare(at.runtime(Routine::Compare, [a, b, at.integer(0)]), at.integer(0)));
        }
        if is_constant(left) || is_constant(right) {
            return Ok(compare(at.field(a, 0), at.field(b, 0)));
        }
        self.needed.is_tagged |= !self.is_in_library;
        if !self.layout.is_tagged {
            return Ok(compare(a, b));
        }
        let order = at.variable(self.support("compare", Self::order)?);
        Ok(compare(at.call(order, [a, b, at.integer(by_identity.into())]), at.integer(0)))
    }

    /// `Routine::Compare`, failing on functions.
    fn order(&mut self) -> Result<Function> {
        let (at, parameters) = (self.at, ["left", "right", "by identity"].map(Variable::fresh));
        let (order, text) = (Variable::fresh("order"), Some("compare: functional value"));
        let failure = self.built_in_failure("Invalid_argument", text, "it compares functions")?;
        let checked = at.branch(at.equals(at.variable(order), 2), failure, at.variable(order));
        let compared = at.runtime(Routine::Compare, parameters.map(|it| at.variable(it)));
        Ok(Function::new("compare", parameters.into(), at.bind(order, compared, checked)))
    }
}
