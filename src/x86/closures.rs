//! Closure conversion. A closure is the address of some code, then the free variables of that code.
//!
//! At `-O1` a call of a known function goes straight to its label, a function with no free
//! variable has its closure in the data segment, and a constant takes the place of its name.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Level;
use super::assembly::Datum;
use super::ir::{Expr, Function, Kind, Origin, Program, Variable};
use crate::base::deep;
use crate::syntax::Name;

/// A function that reads its free variables from its closure.
#[derive(Default)]
pub struct Code {
    pub label: String,
    pub origin: Origin,
    pub is_support: bool,
    /// Absent if the callers need not pass it.
    pub closure: Option<Variable>,
    pub parameters: Vec<Variable>,
    pub captured: Vec<Variable>,
    pub body: Expr,
}

#[derive(Default)]
pub struct Converted {
    pub codes: Vec<Code>,
    pub data: Vec<(String, Datum)>,
}

#[derive(Clone)]
enum Constant {
    Integer(i64),
    Address(String),
}

/// The function whose body is being converted.
#[derive(Default)]
struct Scope {
    closure: Option<Variable>,
    /// The other name of the function itself, if a `let rec` gives it one.
    alias: Option<Variable>,
    captured: FxHashMap<Variable, usize>,
}

#[derive(Default)]
struct Conversion {
    level: Level,
    is_support: bool,
    result: Converted,
    labels: usize,
    /// The variables whose code is known.
    code_of: FxHashMap<Variable, String>,
    constants: FxHashMap<Variable, Constant>,
    texts: FxHashMap<Name, String>,
    blocks: FxHashMap<Vec<String>, String>,
}

pub fn convert(program: Program, level: Level) -> Converted {
    let mut pass = Conversion { level, ..Conversion::default() };
    let Program { body, support, print_result, print_exception } = program;
    let mut closed = vec![("hence_print_result".to_string(), print_result)];
    closed.extend(print_exception.map(|print| ("hence_print_exception".to_string(), print)));
    for (index, (name, function)) in support.into_iter().enumerate() {
        let label = format!("support_{}_{index}", stem(function.name));
        pass.declare_closed(&label, [name, function.own]);
        closed.push((label, function));
    }
    let main = Function::new("", vec![], body);
    pass.code("hence_program".into(), main.body.origin, main, None, None);
    (pass.is_support, pass.level) = (true, Level::Optimised);
    for (label, function) in closed {
        pass.code(label, Origin(0), function, None, None);
    }
    pass.result
}

/// With a prefix and a number, no name of the user's can mean anything else to the assembler.
fn stem(name: Name) -> String {
    name.as_str().chars().filter(char::is_ascii_alphanumeric).take(20).collect()
}

impl Conversion {
    fn label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{}_{}", stem.trim_end_matches('_'), self.labels)
    }

    fn declare_closed(&mut self, label: &str, names: [Variable; 2]) {
        let closure = format!("{label}_closure");
        self.result.data.push((closure.clone(), Datum::Words(vec![label.into()])));
        self.code_of.extend(names.map(|name| (name, label.into())));
        self.constants.extend(names.map(|name| (name, Constant::Address(closure.clone()))));
    }

    /// In order of first use. Constants need no place in a closure.
    fn free_variables(&self, function: &Function) -> Vec<Variable> {
        let mut met: FxHashSet<Variable> = function.parameters.iter().copied().collect();
        met.insert(function.own);
        let mut free = vec![];
        for node in function.body.nodes() {
            match &node.kind {
                Kind::Variable(name) if !self.constants.contains_key(name) => {
                    free.extend(met.insert(*name).then_some(name));
                }
                Kind::Let(name, _) | Kind::Try(name, _) => met.extend([name]),
                Kind::LetRec(names, _) => met.extend(names),
                Kind::Function(inner) => met.extend(inner.parameters.iter().chain([&inner.own])),
                _ => {}
            }
        }
        free
    }

    /// `captured` is absent for code that has no closure to read.
    fn code(
        &mut self,
        label: String,
        origin: Origin,
        function: Function,
        alias: Option<Variable>,
        captured: Option<Vec<Variable>>,
    ) {
        let Function { own, parameters, mut body, .. } = function;
        let (closure, captured) = (captured.is_some().then_some(own), captured.unwrap_or_default());
        let scope = Scope { closure, alias, captured: captured.iter().copied().zip(1..).collect() };
        // A function is listed before those inside it.
        let position = self.result.codes.len();
        self.result.codes.push(Code::default());
        self.expr(&mut body, &scope);
        let (is_support, body) = (self.is_support, *body);
        self.result.codes[position] =
            Code { label, origin, is_support, closure, parameters, captured, body };
    }

    fn expr(&mut self, expr: &mut Expr, scope: &Scope) {
        let at = expr.origin;
        match take(&mut expr.kind) {
            Kind::Unit => expr.kind = Kind::Integer(0),
            Kind::Text(text) => expr.kind = Kind::Address(self.text(text)),
            Kind::Variable(name) => expr.kind = self.variable(name, scope),
            Kind::Function(function) => {
                let name = Variable::fresh("");
                *expr =
                    self.closures(&[name], &mut [at.of(Kind::Function(function))], scope).remove(0);
            }
            Kind::LetRec(names, mut parts) => {
                let (functions, body) = parts.split_at_mut(names.len());
                *expr = self.let_rec(at, &names, functions, take(&mut body[0]), scope);
            }
            Kind::Let(name, mut parts) => {
                let [value, body] = &mut *parts;
                if let Kind::Function(_) = value.kind {
                    *expr =
                        self.let_rec(at, &[name], std::slice::from_mut(value), take(body), scope);
                    return;
                }
                deep(|| self.expr(value, scope));
                let constant = constant(value).filter(|_| self.level == Level::Optimised);
                self.constants.extend(constant.clone().map(|constant| (name, constant)));
                deep(|| self.expr(body, scope));
                *expr = if constant.is_some() { take(body) } else { at.of(Kind::Let(name, parts)) };
            }
            kind => {
                expr.kind = self.with_known_callee(kind);
                deep(|| expr.children_mut().iter_mut().for_each(|child| self.expr(child, scope)));
                self.share_constant_block(expr);
            }
        }
    }

    fn text(&mut self, text: Name) -> String {
        let label = format!("text_{}", self.texts.len() + 1);
        let known = self.texts.entry(text).or_insert_with(|| {
            self.result.data.push((label.clone(), Datum::Text(text)));
            label
        });
        known.clone()
    }

    /// A constructor with no argument is not worth allocating, nor at `-O1` is any constant data.
    fn share_constant_block(&mut self, expr: &mut Expr) {
        if let (Kind::Block(_), [Expr { kind: Kind::Integer(tag), .. }, rest @ ..]) =
            (&expr.kind, expr.children())
            && *tag != super::ir::tag::REFERENCE
            && (rest.is_empty() || self.level == Level::Optimised)
            && let Some(words) = expr.children().iter().map(word).collect::<Option<Vec<_>>>()
        {
            let label = format!("constant_{}", self.blocks.len() + 1);
            let known = self.blocks.entry(words.clone()).or_insert_with(|| {
                self.result.data.push((label.clone(), Datum::Words(words)));
                label
            });
            expr.kind = Kind::Address(known.clone());
        }
    }

    fn variable(&self, name: Variable, scope: &Scope) -> Kind {
        match (self.constants.get(&name), scope.closure, scope.captured.get(&name)) {
            (Some(Constant::Integer(value)), ..) => Kind::Integer(*value),
            (Some(Constant::Address(label)), ..) => Kind::Address(label.clone()),
            (_, Some(closure), Some(&index)) => Kind::Captured { closure, index, name: name.name },
            (_, Some(closure), _) if scope.alias == Some(name) => Kind::Variable(closure),
            _ => Kind::Variable(name),
        }
    }

    fn with_known_callee(&self, kind: Kind) -> Kind {
        let Kind::Call(mut operands) = kind else { return kind };
        let known = operands[0].variable().and_then(|name| Some((name, self.code_of.get(&name)?)));
        let Some((name, label)) = known else { return Kind::Call(operands) };
        let has_closure = !self.constants.contains_key(&name);
        operands.drain(..usize::from(!has_closure));
        Kind::KnownCall { label: label.clone(), has_closure, operands }
    }

    /// Converts functions that may call each other by these names, and gives their closures.
    fn closures(&mut self, names: &[Variable], values: &mut [Expr], scope: &Scope) -> Vec<Expr> {
        let mut group = vec![];
        for (&name, value) in names.iter().zip(values) {
            if let Kind::Function(function) = take(&mut value.kind) {
                let called = if function.name.is_wildcard() { name.name } else { function.name };
                let label = self.label(&format!("fun_{}", stem(called)));
                let mut free = self.free_variables(&function);
                free.retain(|variable| *variable != name);
                group.push((name, value.origin, function, label, free));
            }
        }
        let is_optimised = self.level == Level::Optimised;
        let is_closed =
            is_optimised && group.iter().flat_map(|(.., free)| free).all(|it| names.contains(it));
        for (name, _, function, label, _) in &group {
            if is_closed {
                self.declare_closed(label, [*name, function.own]);
            } else if is_optimised {
                self.code_of.extend([*name, function.own].map(|name| (name, label.clone())));
            }
        }
        let mut closures = vec![];
        for (name, at, function, label, free) in group {
            let words = free.iter().map(|&variable| self.variable(variable, scope));
            let words = [Kind::Address(label.clone())].into_iter().chain(words);
            closures.push(match is_closed {
                true => at.of(self.variable(name, scope)),
                false => at.block(words.map(|kind| at.of(kind))),
            });
            deep(|| self.code(label, at, function, Some(name), (!is_closed).then_some(free)));
        }
        closures
    }

    /// A closure cannot hold one that does not exist yet, so those words are written afterwards.
    fn let_rec(
        &mut self,
        at: Origin,
        names: &[Variable],
        functions: &mut [Expr],
        mut body: Expr,
        scope: &Scope,
    ) -> Expr {
        let mut closures = self.closures(names, functions, scope);
        deep(|| self.expr(&mut body, scope));
        for (position, closure) in closures.iter_mut().enumerate() {
            for (index, word) in closure.children_mut().iter_mut().enumerate() {
                if word.variable().is_some_and(|name| names[position..].contains(&name)) {
                    let later = std::mem::replace(word, word.origin.integer(0));
                    let write =
                        Kind::SetField(index, Box::new([at.variable(names[position]), later]));
                    body = at.then(at.of(write), body);
                }
            }
        }
        let allocated = names.iter().zip(closures).filter(|(_, it)| constant(it).is_none());
        allocated.rev().fold(body, |body, (&name, closure)| at.bind(name, closure, body))
    }
}

fn constant(expr: &Expr) -> Option<Constant> {
    match &expr.kind {
        Kind::Integer(value) => Some(Constant::Integer(*value)),
        Kind::Address(label) => Some(Constant::Address(label.clone())),
        _ => None,
    }
}

/// A constant as `.quad` takes it.
fn word(expr: &Expr) -> Option<String> {
    constant(expr).map(|constant| match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Address(label) => label,
    })
}
