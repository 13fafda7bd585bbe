//! Code that prints a value as `run` does. Words carry no tag, so the type says what to print.
//!
//! Each data type has one printing function. It takes the value, the `Position`, and a block with
//! a printing function for each parameter of the type.

use super::Lowering;
use super::layout::{CONS, Constructor, NIL};
use crate::base::{Result, deep};
use crate::calculi::ml::applied;
use crate::syntax::{Name, Tree};
use crate::x86::ir::{Comparison, EVALUATED, Expr, Function, Kind, Operator, Routine, Variable};

/// Where a value stands, which decides whether it needs parentheses.
#[derive(Clone, Copy)]
enum Position {
    Free,
    BeforeCons,
    AfterConstructor,
}

/// The type variables of a declaration, and the block of their printing functions.
#[derive(Clone, Copy)]
struct Parameters<'a> {
    names: &'a [Tree],
    printers: Variable,
}

impl Lowering<'_> {
    pub(super) fn printer(&mut self, ty: &Tree) -> Result<Function> {
        let value = Variable::fresh("result");
        Ok(Function::new(
            "print",
            vec![value],
            self.print(ty, value, self.position(Position::Free), None)?,
        ))
    }

    /// By name exceptions have no common type, so what is raised is a thunk that prints itself.
    pub(super) fn exception_printer(&mut self, ty: &Tree) -> Result<Function> {
        let value = Variable::fresh("exception");
        let printed = match self.dialect.is_by_name {
            true => self.forced(self.at.variable(value)),
            false => self.print(ty, value, self.position(Position::Free), None)?,
        };
        let body = self.all([self.say("an uncaught exception: `"), printed, self.say("`")]);
        Ok(Function::new("print", vec![value], body))
    }

    /// Prints a constructor, and its argument of this type if it has one.
    pub(super) fn print_exception(
        &mut self,
        name: Name,
        argument: Option<(Expr, &Tree)>,
    ) -> Result<Expr> {
        let Some((argument, ty)) = argument else { return Ok(self.say(name.as_str())) };
        let argument = self.print_field(ty, argument, Position::AfterConstructor, None)?;
        Ok(self.all([self.say(&format!("{name} ")), argument]))
    }

    fn position(&self, position: Position) -> Expr {
        self.at.integer(position as i64)
    }

    fn say(&self, text: &str) -> Expr {
        self.at.runtime(Routine::PrintText, [self.at.text(text)])
    }

    fn all(&self, steps: impl IntoIterator<Item = Expr, IntoIter: DoubleEndedIterator>) -> Expr {
        steps.into_iter().rev().reduce(|rest, step| self.at.then(step, rest)).unwrap_or_default()
    }

    fn bracketed_if(&self, test: impl Fn() -> Expr, inside: Expr) -> Expr {
        let bracket = |text| self.at.branch(test(), self.say(text), Expr::default());
        self.all([bracket("("), inside, bracket(")")])
    }

    fn print(
        &mut self,
        ty: &Tree,
        value: Variable,
        position: Expr,
        parameters: Option<Parameters>,
    ) -> Result<Expr> {
        let (at, whole) = (self.at, self.at.variable(value));
        if let Some(Parameters { names, printers }) = parameters
            && let Some(index) = names.iter().position(|name| name.head() == ty.head())
        {
            return Ok(at.call(at.field(at.variable(printers), index), [whole, position]));
        }
        let (arguments, name) = applied(ty);
        Ok(match (ty.parts(), name.as_var().map(|var| var.name.as_str())) {
            (Some(("int", _)), _) if matches!(position.kind, Kind::Integer(0)) => {
                at.runtime(Routine::PrintInteger, [self.word(whole)])
            }
            (Some(("int", _)), _) => at.call(
                at.variable(self.support("print int", Self::integer_printer)?),
                [self.word(whole), position],
            ),
            (Some(("bool", _)), _) => at.branch(whole, self.say("true"), self.say("false")),
            (Some(("unit-type", _)), _) => self.say("()"),
            (Some(("product", components)), _) => {
                self.print_tuple(components, value, parameters)?
            }
            (Some(("tuple-type", [components])), _) => {
                self.print_tuple(components.children(), value, parameters)?
            }
            _ if name
                .as_var()
                .is_some_and(|it| self.dialect.rules.is_none() || it.sort.0 == "tyvar") =>
            {
                self.say("_")
            }
            (_, Some("string")) => at.runtime(Routine::PrintQuoted, [whole]),
            (_, Some("ref")) => {
                self.needed.ranks_references = true;
                self.all([self.say("@"), at.runtime(Routine::PrintInteger, [self.field(whole, 1)])])
            }
            (_, Some(name)) => {
                let mut printers = vec![];
                for argument in arguments {
                    let [value, position] = ["value", "position"].map(Variable::fresh);
                    let body =
                        deep(|| self.print(argument, value, at.variable(position), parameters))?;
                    printers.push(at.function("print", vec![value, position], body));
                }
                let printers = if printers.is_empty() { at.integer(0) } else { at.block(printers) };
                at.call(
                    at.variable(self.data_printer(Name::new(name))?),
                    [whole, position, printers],
                )
            }
            _ => self.say("<fun>"),
        })
    }

    fn integer_printer(&mut self) -> Result<Function> {
        let (at, [word, position]) = (self.at, ["word", "position"].map(Variable::fresh));
        let needs_brackets = || {
            let is_negative =
                at.binary(Operator::Compare(Comparison::Less), at.variable(word), at.integer(0));
            at.branch(
                is_negative,
                at.equals(at.variable(position), Position::AfterConstructor as i64),
                at.integer(0),
            )
        };
        let body = self
            .bracketed_if(needs_brackets, at.runtime(Routine::PrintInteger, [at.variable(word)]));
        Ok(Function::new("print_int", vec![word, position], body))
    }

    /// `evaluated` gets the value that a field holds. By name, a field may have none yet.
    fn open_field(&self, field: Expr, value: Variable, evaluated: Expr, pending: Expr) -> Expr {
        let (at, thunk) = (self.at, Variable::fresh("thunk"));
        if !self.dialect.is_by_name {
            return at.bind(value, field, evaluated);
        }
        let (code, known) =
            (at.field(at.variable(thunk), 0), at.of(Kind::Address(EVALUATED.into())));
        let is_evaluated = at.binary(Operator::Compare(Comparison::Equal), code, known);
        let evaluated = at.bind(value, at.field(at.variable(thunk), 1), evaluated);
        at.bind(thunk, field, at.branch(is_evaluated, evaluated, pending))
    }

    fn print_field(
        &mut self,
        ty: &Tree,
        field: Expr,
        position: Position,
        parameters: Option<Parameters>,
    ) -> Result<Expr> {
        let value = Variable::fresh("field");
        let printed = deep(|| self.print(ty, value, self.position(position), parameters))?;
        Ok(self.open_field(field, value, printed, self.say("_")))
    }

    fn print_tuple(
        &mut self,
        types: &[Tree],
        tuple: Variable,
        parameters: Option<Parameters>,
    ) -> Result<Expr> {
        let mut steps = vec![];
        for (index, ty) in types.iter().enumerate() {
            steps.push(self.say(if index == 0 { "(" } else { ", " }));
            let component = self.component(self.at.variable(tuple), index);
            steps.push(self.print_field(ty, component, Position::Free, parameters)?);
        }
        steps.push(self.say(")"));
        Ok(self.all(steps))
    }

    fn data_printer(&mut self, name: Name) -> Result<Variable> {
        self.support(&format!("print type {name}"), |this| {
            let [value, position, printers] =
                ["value", "position", "printers"].map(Variable::fresh);
            let family = this.constructors.family(name);
            let mut body = Expr::default();
            if family.is_empty() && name == "list" {
                body = this.print_list(value, position, printers)?;
            }
            for (number, constructor) in family.iter().enumerate().rev() {
                let printed = this.print_constructor(constructor, value, position, printers)?;
                body = this.at.branch(
                    this.has_number(this.at.variable(value), number as i64),
                    printed,
                    body,
                );
            }
            Ok(Function::new(&format!("print_{name}"), vec![value, position, printers], body))
        })
    }

    fn print_constructor(
        &mut self,
        constructor: &Constructor,
        value: Variable,
        position: Variable,
        printers: Variable,
    ) -> Result<Expr> {
        let (at, Constructor { name, argument, parameters }) = (self.at, constructor);
        let Some(ty) = argument else { return Ok(self.say(name.as_str())) };
        let (field, parameters) =
            (self.field(at.variable(value), 0), Parameters { names: parameters, printers });
        let argument = self.print_field(ty, field, Position::AfterConstructor, Some(parameters))?;
        let is_nested = || at.equals(at.variable(position), Position::AfterConstructor as i64);
        Ok(self.bracketed_if(is_nested, self.all([self.say(&format!("{name} ")), argument])))
    }

    /// `[1; 2]`, or by name `1 :: 2 :: _` if the end of the list is not known yet.
    fn print_list(
        &mut self,
        list: Variable,
        position: Variable,
        printers: Variable,
    ) -> Result<Expr> {
        let at = self.at;
        let walk = |this: &mut Self, separator, position| -> Result<Expr> {
            let elements = this.support(&format!("print elements {separator}"), |this| {
                this.elements_printer(separator, position)
            })?;
            Ok(at.call(at.variable(elements), [at.variable(list), at.variable(printers)]))
        };
        let elements = walk(self, "; ", Position::Free)?;
        let elements =
            at.branch(self.has_number(at.variable(list), NIL), Expr::default(), elements);
        let complete = self.all([self.say("["), elements, self.say("]")]);
        if !self.dialect.is_by_name {
            return Ok(complete);
        }
        let partial = walk(self, " :: ", Position::BeforeCons)?;
        let has_end =
            at.call(at.variable(self.support("has end", Self::has_end)?), [at.variable(list)]);
        Ok(at.branch(has_end, complete, self.bracketed_if(|| at.variable(position), partial)))
    }

    /// For a list that is not empty.
    fn elements_printer(&mut self, separator: &str, position: Position) -> Result<Function> {
        let at = self.at;
        let [list, printers, head, tail] =
            ["list", "printers", "head", "tail"].map(Variable::fresh);
        let itself = self.support_names[&format!("print elements {separator}")];
        let printed = at
            .call(at.field(at.variable(printers), 0), [at.variable(head), self.position(position)]);
        let first = self.open_field(self.field(at.variable(list), 0), head, printed, self.say("_"));
        let again = at.call(at.variable(itself), [at.variable(tail), at.variable(printers)]);
        let more = at.branch(
            self.has_number(at.variable(tail), CONS),
            self.all([self.say(separator), again]),
            Expr::default(),
        );
        let rest = self.open_field(self.field(at.variable(list), 1), tail, more, self.say(" :: _"));
        Ok(Function::new("print_elements", vec![list, printers], self.all([first, rest])))
    }

    fn has_end(&mut self) -> Result<Function> {
        let (at, [list, tail]) = (self.at, ["list", "tail"].map(Variable::fresh));
        let again = at.call(at.variable(self.support_names["has end"]), [at.variable(tail)]);
        let rest = self.open_field(self.field(at.variable(list), 1), tail, again, at.integer(0));
        let body = at.branch(self.has_number(at.variable(list), NIL), at.integer(1), rest);
        Ok(Function::new("has_end", vec![list], body))
    }
}
