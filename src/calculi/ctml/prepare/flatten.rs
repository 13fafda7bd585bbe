//! From ml's expressions to the grammar of ctml, where a binder is a variable, a `try` has one
//! handler, and a `match` opens one constructor and has one case for each, in order.

use super::patterns::{arguments, definitions, flat_case, matches_all, open_later};
use super::patterns::{split, spread, with_arguments};
use crate::base::{Error, Result, counted, deep, limits};
use crate::calculi::build::Builder;
use crate::calculi::ctml::view::{Families, Family, constructor, tag};
use crate::rules::{Program, Rules};
use crate::syntax::{Child, Head, Printer, Spelling, Tree};

pub fn program(rules: &Rules, program: &mut Program) -> Result<()> {
    let families = Families::of(rules, program)?;
    let mut flattener = Flattener { rules, families, warnings: vec![] };
    // Top-level definitions must stay `let`s, whatever their patterns.
    if let Some(top_level) = &mut program.top_level {
        let (mut outer, mut body) = (Vec::new(), program.term.clone());
        for _ in 0..top_level.lets {
            let build = Builder { rules, origin: &body };
            match definitions(build, &body)? {
                Some(all) => {
                    for [name, bound] in all {
                        outer.push(build.form("let-in", [name, bound, Tree::absent()])?);
                    }
                }
                None => outer.push(body.clone()),
            }
            body = body.children()[body.children().len() - 1].clone();
        }
        top_level.lets = outer.len();
        let around = |body, it: Tree| it.with_child(it.children().len() - 1, body);
        program.term = outer.into_iter().rev().fold(body, around);
    }
    program.term = flattener.term(&program.term)?;
    // ml's warnings are of missing cases, which are errors here.
    program.warnings = flattener.warnings;
    Ok(())
}

struct Flattener<'r> {
    rules: &'r Rules,
    families: Families,
    warnings: Vec<Error>,
}

impl Flattener<'_> {
    fn term(&mut self, term: &Tree) -> Result<Tree> {
        if term.size() > limits::NODES {
            return Err(limits::too_large("this term without its sugar", limits::NODES));
        }
        if let Some(simpler) = self.simpler(term)? {
            return deep(|| self.term(&simpler));
        }
        let is_kept = |child: &Child| child.sort.0 == "pattern";
        let flat = term.try_map_children(|index, child| {
            match term.as_form().is_some_and(|form| is_kept(&form.children[index])) {
                true => Ok(child.clone()),
                false => self.term(child),
            }
        })?;
        match flat.size() > limits::NODES {
            true => Err(limits::too_large("this term without its sugar", limits::NODES)),
            false => Ok(flat),
        }
    }

    /// The term with some sugar at its root removed; `None` if it has none.
    fn simpler(&mut self, term: &Tree) -> Result<Option<Tree>> {
        let build = Builder { rules: self.rules, origin: term };
        let choice = |parts: [&Tree; 3]| build.form("if", parts.map(Tree::clone));
        let lacks =
            |what: &str| Err(Error::unusable(format!("ctml has no {what}")).at(term.span()));
        let Some((form, children)) = term.parts() else {
            return if matches!(term.head(), Head::Text(_)) { lacks("strings") } else { Ok(None) };
        };
        Ok(Some(match (form, children) {
            ("binary", [operator, ..]) => match operator.parts() {
                Some(("concatenate", _)) => return lacks("strings"),
                Some(("append", _)) => return lacks("`@`: define it with `let rec`"),
                Some(("identical" | "distinct", _)) => return lacks("physical equality"),
                _ => return Ok(None),
            },
            ("and-also", [left, right]) => choice([left, right, &build.form("false", [])?])?,
            ("or-else", [left, right]) => choice([left, &build.form("true", [])?, right])?,
            ("primitive", [name]) => library(build, name)?,
            ("function", [cases]) => {
                let x = build.variable("x", &[]);
                build.form("fun", [x.clone(), build.form("match", [x, cases.clone()])?])?
            }
            ("fun", [pattern, body]) if !pattern.is_variable() => {
                let (variables, body) = open_later(build, std::slice::from_ref(pattern), body)?;
                build.form("fun", variables.into_iter().chain([body]))?
            }
            ("let-in", [pattern, bound, body]) if !bound.is("tuple") => {
                match pattern.is_variable() || pattern.is("wildcard") {
                    true => return Ok(None),
                    false => build.one_case(bound.clone(), pattern.clone(), body.clone())?,
                }
            }
            ("let-in" | "let-rec", [.., body]) => match definitions(build, term)? {
                Some(all) => build.lets(all, body.clone())?,
                None => return Ok(None),
            },
            ("match", [scrutinee, cases]) => return self.cases(build, scrutinee, cases.children()),
            ("try-with", [body, cases]) => return handlers(build, body, cases.children()),
            ("split", [count, tuple, function]) => split(build, count, tuple, function)?,
            ("select", [name, sum, functions]) => self.select(build, name, sum, functions)?,
            _ => return Ok(None),
        }))
    }

    fn cases(&mut self, build: Builder, scrutinee: &Tree, cases: &[Tree]) -> Result<Option<Tree>> {
        let cases = cases.iter().map(unguarded).collect::<Result<Vec<_>>>()?;
        let Some(&(first, body)) = cases.first() else { return Ok(None) };
        let again =
            |scrutinee, pattern: &Tree, body| build.one_case(scrutinee, pattern.clone(), body);
        let simpler = match first.parts() {
            _ if matches_all(first) => {
                build.lets(vec![[first.clone(), scrutinee.clone()]], body.clone())?
            }
            Some(("typed-pattern", [inner, ty])) if cases.len() == 1 => {
                again(build.form("typed", [scrutinee.clone(), ty.clone()])?, inner, body.clone())?
            }
            Some(("tuple-pattern", [all])) => {
                if let Some((second, _)) = cases.get(1) {
                    return Err(one_level(second));
                }
                if all.children().iter().all(Tree::is_variable) {
                    return Ok(None);
                }
                let (variables, body) = open_later(build, all.children(), body)?;
                again(scrutinee.clone(), &first.with_children([Tree::list(variables)]), body)?
            }
            _ => return self.sum(build, scrutinee, &cases),
        };
        self.warnings.extend(cases.iter().skip(1).map(|(pattern, _)| unused(pattern)));
        Ok(Some(simpler))
    }

    fn sum(
        &mut self,
        build: Builder,
        scrutinee: &Tree,
        cases: &[(&Tree, &Tree)],
    ) -> Result<Option<Tree>> {
        let family = self.family(cases)?;
        let (mut complete, mut is_used) = (Vec::new(), vec![false; cases.len()]);
        for shape in &family.patterns {
            let covers = |(it, _): &(&Tree, &Tree)| matches_all(it) || tag(it) == tag(shape);
            let Some(index) = cases.iter().position(covers) else {
                let shape = Printer::new(&self.rules.grammar, Spelling::ASCII).text(shape);
                return Err(Error::no(format!("this has no case for `{shape}`"))
                    .at(cases[0].0.span())
                    .note(
                        "in ctml a match covers every constructor, and opens only one at a time",
                    ));
            };
            is_used[index] = true;
            let (pattern, body) = cases[index];
            // This case is meant to let some values through to a later one.
            if !is_irrefutable_below(pattern) && cases[index + 1..].iter().any(covers) {
                return Err(one_level(pattern));
            }
            complete.push(match pattern {
                _ if pattern.is_variable() => {
                    let named = vec![[pattern.clone(), scrutinee.clone()]];
                    flat_case(build, shape, &build.lets(named, body.clone())?)?
                }
                _ if matches_all(pattern) => flat_case(build, shape, body)?,
                // `C _`, where C takes no argument.
                _ if shape.children().is_empty() && pattern.head() != shape.head() => {
                    [shape.clone(), body.clone()]
                }
                _ => flat_case(build, pattern, body)?,
            });
        }
        let is_bool = family.name.is("bool");
        let idle = cases.iter().zip(is_used).filter(|(_, is_used)| !is_used);
        self.warnings.extend(idle.map(|((pattern, _), _)| unused(pattern)));
        if is_bool {
            let branches = complete.into_iter().map(|[_, body]| body);
            return build.form("if", [scrutinee.clone()].into_iter().chain(branches)).map(Some);
        }
        let is_unchanged = |(new, old): (&[Tree; 2], &(&Tree, &Tree))| new[0].is_same(old.0);
        if complete.len() == cases.len() && complete.iter().zip(cases).all(is_unchanged) {
            return Ok(None);
        }
        let complete = complete.into_iter().map(|case| build.form("case", case));
        let complete = Tree::list(complete.collect::<Result<Vec<_>>>()?);
        build.form("match", [scrutinee.clone(), complete]).map(Some)
    }

    /// The one type whose constructors these cases name.
    fn family(&self, cases: &[(&Tree, &Tree)]) -> Result<&Family> {
        let of = |pattern: &Tree| match (self.families.with(pattern), constructor(pattern)) {
            (Some((family, _)), _) => Ok(family),
            (None, Some((name, _))) => {
                Err(Error::no("this constructor is unbound").at(name.span()))
            }
            (None, None) => Err(one_level(pattern)),
        };
        let family = of(cases[0].0)?;
        for (pattern, _) in cases.iter().filter(|(pattern, _)| !matches_all(pattern)) {
            if !std::ptr::eq(of(pattern)?, family) {
                return Err(Error::no("this constructor is of another type than the first case's")
                    .at(pattern.span()));
            }
        }
        Ok(family)
    }

    /// `Λ[ι] t f1 … fk` is `match t with C -> f1 | K x -> f2 x | …`.
    fn select(&self, build: Builder, name: &Tree, sum: &Tree, functions: &Tree) -> Result<Tree> {
        let unknown = || Error::no("this is not the name of a sum type").at(name.span());
        let shapes = &self.families.named(name.head()).ok_or_else(unknown)?.patterns;
        if shapes.len() != functions.children().len() {
            let needed = counted(shapes.len(), "constructor");
            return Err(Error::no(format!(
                "this type has {needed}, and Λ needs a branch for each"
            ))
            .at(name.span()));
        }
        let case = |(shape, function): (&Tree, &Tree)| {
            let (variables, body) = spread(build, arguments(shape).len(), function)?;
            build.form("case", [with_arguments(shape, variables), body])
        };
        let cases = shapes.iter().zip(functions.children()).map(case);
        build.form("match", [sum.clone(), Tree::list(cases.collect::<Result<Vec<_>>>()?)])
    }
}

fn library(build: Builder, name: &Tree) -> Result<Tree> {
    let [p, x, y] = ["p", "x", "y"].map(|stem| build.variable(stem, &[]));
    let pair = build.form("tuple-pattern", [Tree::list([x.clone(), y.clone()])])?;
    let body = match name.as_var().map(|var| var.name.as_str()) {
        Some("fst") => build.one_case(p.clone(), pair, x)?,
        Some("snd") => build.one_case(p.clone(), pair, y)?,
        _ => build.form("if", [p.clone(), build.form("false", [])?, build.form("true", [])?])?,
    };
    build.form("fun", [p, body])
}

/// `try t with p1 | p2` is `try (try t with p1) with p2`.
fn handlers(build: Builder, body: &Tree, cases: &[Tree]) -> Result<Option<Tree>> {
    let around = |body, case: Tree| build.form("try-with", [body, Tree::list([case])]);
    let [case] = cases else {
        return cases.iter().cloned().try_fold(body.clone(), around).map(Some);
    };
    let (pattern, handler) = unguarded(case)?;
    match constructor(pattern) {
        Some((_, Some(argument))) if !argument.is_variable() => {
            around(body.clone(), build.form("case", flat_case(build, pattern, handler)?)?).map(Some)
        }
        None if !pattern.is("wildcard") => {
            Err(Error::unusable("a handler starts with `C`, `K x` or `_`")
                .at(pattern.span())
                .note("in ctml an exception is not a value"))
        }
        _ => Ok(None),
    }
}

/// Whether the pattern tests nothing but its outermost constructor.
fn is_irrefutable_below(pattern: &Tree) -> bool {
    let tests = |node: &Tree| {
        constructor(node).is_some()
            || node.as_int().is_some()
            || matches!(tag(node), Some("true" | "false" | "nil" | "cons"))
    };
    !arguments(pattern).iter().flat_map(Tree::nodes).any(tests)
}

fn unguarded(case: &Tree) -> Result<(&Tree, &Tree)> {
    match case.children() {
        [pattern, body] => Ok((pattern, body)),
        _ => Err(Error::unusable("ctml has no `when`: test with `if`").at(case.span())),
    }
}

fn one_level(pattern: &Tree) -> Error {
    Error::unusable("a match of ctml chooses by one constructor, and nothing else")
        .at(pattern.span())
        .note("match the parts in a second `match`, and test a number with `if`")
}

fn unused(pattern: &Tree) -> Error {
    Error::no("this case is never used, and is left out").at(pattern.span())
}
