//! One lowering for the forms of every language.

mod builder;
mod effects;
mod library;
mod ml;
mod patterns;

use rustc_hash::FxHashMap;

use super::term::{Control, Core, Fault, Operator, Shape, Site};
use super::term::{Tag, Term, TermId, Variable};
use crate::base::deep;
use crate::calculi::Calculus;
use crate::calculi::ctml::VALUES;
use crate::rules::{Program, Rules};
use crate::syntax::{Head, Name, Ranks, Tree, Var, sorts};
use builder::Builder;

/// Where languages give one form different meanings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// Call by value, and a free variable is a value that nothing can be done with.
    Plain,
    /// The same, but a free variable is no result.
    Effects,
    /// A free variable is stuck, operators raise exceptions, and `:=` gives `()`.
    Ml,
    ByName,
}

/// `None` for a language that has no values, or a form that only a trace should have, such as `ℓ1`.
pub fn program(calculus: &Calculus, rules: &Rules, program: &Program) -> Option<Core> {
    let dialect = match calculus.name {
        "stlc" | "systemf" | "exn" | "control" => Dialect::Plain,
        "eff" => Dialect::Effects,
        "ml" => Dialect::Ml,
        "ctml" => Dialect::ByName,
        _ => return None,
    };
    let mut lowering = Lowering {
        calculus,
        rules,
        dialect,
        has_thunks: dialect == Dialect::ByName || program.term.nodes().any(library::is_fix),
        out: Builder::new(dialect == Dialect::ByName),
        free: vec![],
        library: FxHashMap::default(),
        library_use: None,
    };
    let mut main = lowering.term(&program.term)?;
    match dialect {
        Dialect::Effects => main = lowering.refuse_free_result(main),
        Dialect::Ml => lowering.out.core.exceptions = Some(lowering.exceptions()),
        Dialect::Plain | Dialect::ByName => {}
    }
    Some(Core { main, ranks: Ranks::found_in(&program.term), ..lowering.out.core })
}

struct Lowering<'a> {
    calculus: &'a Calculus,
    rules: &'a Rules,
    dialect: Dialect,
    /// Whether a variable may stand for something that is not evaluated yet.
    has_thunks: bool,
    out: Builder,
    /// The uses of free variables.
    free: Vec<(Tag, Site)>,
    /// The definitions that have been read.
    library: FxHashMap<Name, Tree>,
    /// Inside a definition of the library: the part of the program that uses it.
    library_use: Option<Site>,
}

const PAIR: (Shape, &str) = (Shape::Form("pair"), "a pair");
const TYPE_FUNCTION: (Shape, &str) = (Shape::TypeFunction, "a type abstraction");

impl Lowering<'_> {
    fn term(&mut self, tree: &Tree) -> Option<TermId> {
        let site = self.library_use.unwrap_or_else(|| self.out.site(tree));
        match tree.head() {
            Head::Int(value) => Some(self.out.int(value)),
            Head::Text(text) => Some(self.out.add(Term::Text(text))),
            Head::Name(name) if name.sort.0 == "location" => None,
            Head::Name(name) => Some(self.variable(name, site)),
            _ => deep(|| self.form(tree, site)),
        }
    }

    fn terms(&mut self, trees: &[Tree]) -> Option<Vec<TermId>> {
        trees.iter().map(|tree| self.term(tree)).collect()
    }

    fn variable(&mut self, name: Var, site: Site) -> TermId {
        if let Some(variable) = self.out.meaning(name) {
            let variable = self.out.add(Term::Variable(variable));
            return self.forced(variable, site);
        }
        let constant = self.out.construct(Shape::Name(name), vec![], site);
        match self.dialect {
            _ if name.sort != *sorts::VARIABLE => {}
            Dialect::Ml | Dialect::ByName => {
                return self.out.stuck(Fault::Needs("a value"), constant, site);
            }
            Dialect::Effects => self.free.push((self.out.tag(Shape::Name(name)), site)),
            Dialect::Plain => {}
        }
        constant
    }

    fn forced(&mut self, term: TermId, site: Site) -> TermId {
        if self.has_thunks { self.out.add(Term::Control(Control::Force, term, site)) } else { term }
    }

    /// An argument or a component, which call by name leaves unevaluated unless it is a value.
    fn operand(&mut self, tree: &Tree) -> Option<TermId> {
        let is_value = match (tree.as_var(), tree.parts()) {
            _ if self.dialect != Dialect::ByName => true,
            (Some(name), _) => match self.out.meaning(name) {
                Some(variable) => return Some(self.out.add(Term::Variable(variable))),
                None => name.sort != *sorts::VARIABLE,
            },
            (_, Some((form, _))) => VALUES.contains(&form),
            (None, None) => true,
        };
        let term = self.term(tree)?;
        Some(if is_value { term } else { self.out.add(Term::Delay(term)) })
    }

    fn refuse_free_result(&mut self, main: TermId) -> TermId {
        let (result, subject) = self.out.fresh();
        let check =
            std::mem::take(&mut self.free).into_iter().rev().fold(subject, |no, (tag, site)| {
                let yes = self.out.stuck(Fault::Needs("a value"), subject, site);
                self.out.add(Term::Case { subject, tag, fields: vec![], yes, no })
            });
        self.out.add(Term::Let(result, main, check))
    }

    /// The body, in the scope of these binders.
    fn under<const N: usize>(
        &mut self,
        binders: [&Tree; N],
        body: &Tree,
    ) -> Option<([Variable; N], TermId)> {
        let depth = self.out.depth();
        let variables = binders.map(|binder| self.out.open(binder.as_var()));
        let body = self.term(body)?;
        self.out.close(depth);
        Some((variables, body))
    }

    fn form(&mut self, tree: &Tree, site: Site) -> Option<TermId> {
        let term = match tree.parts().unwrap_or_default() {
            ("abs", [x, _, body]) => {
                let ([x], body) = self.under([x], body)?;
                Term::Function(x, body)
            }
            ("rec", [f, x, body]) => {
                let ([f, x], body) = self.under([f, x], body)?;
                let function = self.out.add(Term::Function(x, body));
                Term::Recursive(vec![(f, function)], self.out.add(Term::Variable(f)))
            }
            ("app", [function, argument]) if library::is_operation(function) => {
                return self.operation(function, argument, site);
            }
            ("app", [function, argument]) => {
                Term::Apply(self.term(function)?, self.operand(argument)?, site)
            }
            ("let", [x, value, body]) => {
                let (value, ([x], body)) = (self.term(value)?, self.under([x], body)?);
                Term::Let(x, value, body)
            }
            ("type-abs", [_, body]) => {
                let function = Term::Function(self.out.fresh().0, self.term(body)?);
                let function = self.out.add(function);
                return Some(self.out.construct(Shape::TypeFunction, vec![function], site));
            }
            ("type-app", [function, _]) => {
                let function = self.term(function)?;
                Term::Apply(
                    self.out.field(function, TYPE_FUNCTION, [0, 1], site),
                    self.out.int(0),
                    site,
                )
            }
            (name @ ("true" | "false" | "unit" | "pair"), fields) => {
                let fields = self.terms(fields)?;
                return Some(self.out.construct(Shape::Form(name), fields, site));
            }
            (name @ ("fst" | "snd"), [pair]) => {
                let pair = self.term(pair)?;
                return Some(self.out.field(pair, PAIR, [usize::from(name == "snd"), 2], site));
            }
            ("if", [test, yes, no]) => {
                Term::If { test: self.term(test)?, yes: self.term(yes)?, no: self.term(no)?, site }
            }
            ("ifz", [number, yes, no]) => {
                let test = Term::Binary(Operator::Equal, self.term(number)?, self.out.int(0), site);
                Term::If {
                    test: self.out.add(test),
                    yes: self.term(yes)?,
                    no: self.term(no)?,
                    site,
                }
            }
            ("add", [left, right]) => {
                Term::Binary(Operator::Plus, self.term(left)?, self.term(right)?, site)
            }
            ("binary", [name, left, right]) if name.as_form()?.is("append") => {
                let append = self.defined(Name::new("List.append"), site)?;
                let partial = Term::Apply(append, self.operand(left)?, site);
                Term::Apply(self.out.add(partial), self.operand(right)?, site)
            }
            ("binary", [name, left, right]) => {
                Term::Binary(operator(name)?, self.term(left)?, self.term(right)?, site)
            }
            _ if self.dialect == Dialect::Ml || self.dialect == Dialect::ByName => {
                return self.ml(tree, site);
            }
            _ => self.effect(tree, site)?,
        };
        Some(self.out.add(term))
    }
}

fn operator(tree: &Tree) -> Option<Operator> {
    Some(match tree.parts().unwrap_or_default().0 {
        "plus" => Operator::Plus,
        "minus" => Operator::Minus,
        "times" => Operator::Times,
        "divide" => Operator::Divide,
        "modulo" => Operator::Modulo,
        "equal" => Operator::Equal,
        "unequal" => Operator::Unequal,
        "less" => Operator::Less,
        "at-most" => Operator::AtMost,
        "greater" => Operator::Greater,
        "at-least" => Operator::AtLeast,
        "identical" => Operator::Identical,
        "distinct" => Operator::Distinct,
        "concatenate" => Operator::Concatenate,
        _ => return None,
    })
}
