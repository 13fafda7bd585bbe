//! `try` and `raise`, derived from `C` and a cell that holds the current handler.

use crate::base::Result;
use crate::rules::{Program, Rules};
use crate::syntax::{Form, Name, Tree, Var, is_free, sorts};

/// Without a `try`, the handler is always the initial one, and `raise` can stay: it aborts.
pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    let is_try = |node: &Tree| node.is("try");
    if !program.term.nodes().any(is_try) {
        return Ok(program);
    }
    let form = |name| rules.grammar.form(name);
    let build = Expansion {
        cell: Tree::variable(Name::new("handler").fresh(|name| program.term.mentions(name))),
        abs: form("abs")?,
        app: form("app")?,
        bind: form("let")?,
        deref: form("deref")?,
        assign: form("assign")?,
        sequence: form("sequence")?,
        c: form("felleisen-c")?,
    };
    let x = Tree::variable(Name::new("x"));
    let abort = build.abs(&x, Tree::form(form("raise")?, [x.clone()]));
    let term =
        build.bind(&build.cell, Tree::form(form("ref")?, [abort]), build.term(&program.term));
    Ok(Program { term, ..program })
}

struct Expansion {
    cell: Tree,
    abs: &'static Form,
    app: &'static Form,
    bind: &'static Form,
    deref: &'static Form,
    assign: &'static Form,
    sequence: &'static Form,
    c: &'static Form,
}

impl Expansion {
    fn term(&self, term: &Tree) -> Tree {
        let term = term.map_children(|_, child| self.term(child));
        let expanded = match term.parts() {
            Some(("raise", [value])) => self.app(self.handler(), value.clone()),
            Some(("try", [body, x, handler])) => self.try_with(body, x, handler),
            _ => return term,
        };
        term.span().into_iter().fold(expanded, Tree::with_span)
    }

    /// `let k0 = !h in C (λk. h := (λx. h := k0; k v); k (let y = u in h := k0; y))`
    fn try_with(&self, u: &Tree, x: &Tree, v: &Tree) -> Tree {
        let fresh = |name| {
            let is_taken = |name| {
                [u, x, v].iter().any(|part| is_free(Var { sort: *sorts::VARIABLE, name }, part))
            };
            Tree::variable(Name::new(name).fresh(is_taken))
        };
        let (outer, k, y) = (fresh("outer"), fresh("k"), fresh("y"));
        let on_raise = self.abs(x, self.install(outer.clone(), self.app(k.clone(), v.clone())));
        let on_return = self.bind(&y, u.clone(), self.install(outer.clone(), y.clone()));
        let body = self.abs(&k, self.install(on_raise, self.app(k.clone(), on_return)));
        self.bind(&outer, self.handler(), self.app(Tree::form(self.c, []), body))
    }

    fn handler(&self) -> Tree {
        Tree::form(self.deref, [self.cell.clone()])
    }

    fn install(&self, handler: Tree, then: Tree) -> Tree {
        Tree::form(self.sequence, [Tree::form(self.assign, [self.cell.clone(), handler]), then])
    }

    fn abs(&self, x: &Tree, body: Tree) -> Tree {
        Tree::form(self.abs, [x.clone(), Tree::absent(), body])
    }

    fn app(&self, function: Tree, argument: Tree) -> Tree {
        Tree::form(self.app, [function, argument])
    }

    fn bind(&self, x: &Tree, value: Tree, body: Tree) -> Tree {
        Tree::form(self.bind, [x.clone(), value, body])
    }
}
