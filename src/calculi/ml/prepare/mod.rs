//! From what the parser read to one term that the rules can speak of: top-level definitions become
//! nested `let`s, sugar goes, and each name is told apart as a variable or a part of the library.

pub(super) mod declarations;
pub(super) mod exhaustive;
mod simultaneous;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Error, Result, counted, deep};
use crate::rules::{Program, Rules, TopLevel, entries};
use crate::syntax::{Name, Sort, Tree, Var, binders_in, bound_in, is_free, sorts};
use declarations::Declarations;

/// What `let rec` may define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    /// By value, anything else would be needed before it exists.
    FunctionsOnly,
    Anything,
}

/// Names of OCaml's library that a program is unlikely to leave free on purpose.
const NOT_IN_LIBRARY: [&str; 9] = [
    "print_int",
    "print_string",
    "print_endline",
    "print_newline",
    "incr",
    "decr",
    "compare",
    "invalid_arg",
    "int_of_string",
];

pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    self::program(rules, program, Recursion::FunctionsOnly)
}

pub fn program(rules: &Rules, mut program: Program, recursion: Recursion) -> Result<Program> {
    let is_context = |it: &Tree| it.as_form().is_some_and(|form| form.sort == Sort::new("context"));
    let context = match program.contexts.iter().position(is_context) {
        Some(position) => program.contexts.remove(position),
        None => rules.grammar.empty(Sort::new("context"))?,
    };
    let bound = entries(&context).filter_map(|(name, _)| Some((name.as_var()?, 1))).collect();
    let declarations = Declarations::new(rules, &program.term, context);
    let mut preparer = Preparer { rules, declarations, bound, recursion, warnings: vec![] };
    (program.term, program.top_level) = match program.term.parts() {
        Some(("program", [items])) => preparer.items(items.children())?,
        _ => (preparer.tree(&program.term)?, None),
    };
    let context = preparer.declarations.context;
    let ranks = declarations::ranks(rules, &context)?;
    program.term = ranks.put_on(&program.term);
    program.contexts.insert(0, context);
    program.warnings.extend(preparer.warnings);
    Ok(program)
}

struct Preparer<'r> {
    rules: &'r Rules,
    declarations: Declarations<'r>,
    /// How many binders of each variable are around the present node.
    bound: FxHashMap<Var, usize>,
    recursion: Recursion,
    warnings: Vec<Error>,
}

impl Preparer<'_> {
    fn form(
        &self,
        name: &str,
        children: impl IntoIterator<Item = Tree>,
        like: &Tree,
    ) -> Result<Tree> {
        Ok(self.rules.grammar.tree(name, children)?.placed_like(like))
    }

    fn items(&mut self, items: &[Tree]) -> Result<(Tree, Option<TopLevel>)> {
        let items: Vec<&Tree> =
            items.iter().filter(|it| it.parts().is_some_and(|it| it.0 != "separator")).collect();
        let unit = self.form("unit", [], &Tree::absent())?;
        // Each `let` is prepared around a `()`, which the rest of the program then replaces.
        let (mut lets, mut body) = (Vec::new(), None);
        for (index, &item) in items.iter().enumerate() {
            let written = match item.parts() {
                Some(("declare-types", [all])) => {
                    self.declarations.declare_types(all.children())?;
                    continue;
                }
                Some(("declare-exception", [variant])) => {
                    self.declarations.declare_exception(variant)?;
                    continue;
                }
                Some(("expression", [term])) if index + 1 == items.len() => {
                    body = Some(self.tree(term)?);
                    continue;
                }
                Some(("expression", [term])) => self.form(
                    "let-in",
                    [self.form("wildcard", [], item)?, term.clone(), unit.clone()],
                    item,
                )?,
                Some(("define", [all])) => {
                    self.form("let-and", [all.clone(), unit.clone()], item)?
                }
                _ => self.form("let-rec", [item.children()[0].clone(), unit.clone()], item)?,
            };
            let mut prepared = self.tree(&written)?;
            while let Some(body) = prepared.children().last().cloned() {
                for var in bound_in(&prepared, prepared.children().len() - 1) {
                    *self.bound.entry(var).or_default() += 1;
                }
                lets.push(std::mem::replace(&mut prepared, body));
            }
        }
        let top_level = TopLevel { lets: lets.len(), has_expression: body.is_some() };
        let around = |body, outer: Tree| outer.with_child(outer.children().len() - 1, body);
        let term = lets.into_iter().rev().fold(body.unwrap_or(unit), around);
        Ok((term, Some(top_level).filter(|it| it.lets > 0 || !it.has_expression)))
    }

    /// Prepares a term, a pattern, a case or a definition.
    fn tree(&mut self, tree: &Tree) -> Result<Tree> {
        if let Some(plain) = self.without_sugar(tree)? {
            let prepared = deep(|| self.tree(&plain))?;
            return match tree.parts() {
                Some(("let-and", [all, _])) if all.children().len() > 1 => {
                    self.apart_if_needed(prepared)
                }
                _ => Ok(prepared),
            };
        }
        if let Some(var) = tree.as_var() {
            return self.name(tree, var);
        }
        if let Some(("construct" | "construct-pattern", [name, argument])) = tree.parts() {
            let name = self.constructor(name, Some(argument))?;
            return Ok(tree.with_children([name, deep(|| self.tree(argument))?]));
        }
        let prepared = tree.try_map_children(|index, child| {
            let declared = tree.as_form().map(|form| &form.children[index]);
            if declared.is_some_and(|it| it.sort == *sorts::TYPE) {
                return self.declarations.resolve(child);
            }
            // A lone variable, as most patterns are, needs no check and no change.
            if declared.is_some_and(|it| it.binds.is_some()) {
                if child.is_variable() {
                    return Ok(child.clone());
                }
                check_variables(child)?;
            }
            // A name in a pattern binds itself, so it is not the library's.
            let mut bound = bound_in(tree, index);
            if let Some(sort) = declared.and_then(|it| it.binds) {
                bound.extend(binders_in(child, sort));
            }
            bound.iter().for_each(|&var| *self.bound.entry(var).or_default() += 1);
            let child = self.tree(child);
            bound.iter().for_each(|&var| *self.bound.entry(var).or_default() -= 1);
            child
        })?;
        self.warnings.extend(exhaustive::warning(
            self.rules,
            &prepared,
            &self.declarations.families,
        ));
        Ok(prepared)
    }

    fn name(&mut self, tree: &Tree, var: Var) -> Result<Tree> {
        if self.rules.grammar.is_constant(var.sort) {
            return self.constructor(tree, None);
        }
        if var.sort != *sorts::VARIABLE || self.bound.get(&var).is_some_and(|&count| count > 0) {
            return Ok(tree.clone());
        }
        if self.rules.constant(tree).is_some() {
            return self.form("primitive", [tree.clone()], tree);
        }
        let (name, rules) = (var.name.as_str(), self.rules);
        let listed = |error: Error| {
            error
                .at(tree.span())
                .note(format!("`hence rules {}` lists the library", rules.option()))
        };
        if name.contains('.') {
            let message = format!("`{name}` is outside this language, which has no modules");
            return Err(listed(Error::unusable(message)));
        }
        if NOT_IN_LIBRARY.contains(&name) {
            let warning =
                listed(Error::no(format!("`{name}` is in OCaml's library, but not in this one")));
            if self.warnings.iter().all(|earlier| earlier.message != warning.message) {
                self.warnings.push(warning);
            }
        }
        Ok(tree.clone())
    }

    /// The constructor's unique name, if it has the right number of arguments.
    fn constructor(&self, name: &Tree, argument: Option<&Tree>) -> Result<Tree> {
        let Some(known) = self.declarations.constructor(name) else { return Ok(name.clone()) };
        let given = match argument.map(Tree::parts) {
            None => 0,
            Some(Some(("wildcard", _))) => known.arguments.max(1),
            Some(Some(("tuple" | "tuple-pattern", [all]))) if known.arguments > 1 => {
                all.children().len()
            }
            Some(_) => 1,
        };
        if given != known.arguments {
            let (written, needed) = (
                name.as_var().map_or("", |it| it.name.as_str()),
                counted(known.arguments, "argument"),
            );
            return Err(Error::no(format!(
                "the constructor `{written}` takes {needed}, but has {given} here"
            ))
            .at(name.span()));
        }
        Ok(known.name.clone().placed_like(name))
    }

    fn without_sugar(&self, tree: &Tree) -> Result<Option<Tree>> {
        let part = |definition: &Tree, index: usize| definition.children()[index].clone();
        let variable = |name| Tree::variable(Name::new(name));
        Ok(Some(match tree.parts() {
            // As in OCaml, `C _` matches a constructor that has no argument too.
            Some(("construct-pattern", [name, any]))
                if any.is("wildcard")
                    && self.declarations.constructor(name).is_some_and(|it| it.arguments == 0) =>
            {
                name.clone()
            }
            Some(("negate", [operand])) => match operand.as_int() {
                Some(value) => Tree::int(value.wrapping_neg()).placed_like(tree),
                None => self.form(
                    "binary",
                    [self.form("minus", [], tree)?, Tree::int(0), operand.clone()],
                    tree,
                )?,
            },
            Some(("section", [operator])) => {
                let body =
                    self.form("binary", [operator.clone(), variable("x"), variable("y")], tree)?;
                self.form(
                    "fun",
                    [variable("x"), self.form("fun", [variable("y"), body], tree)?],
                    tree,
                )?
            }
            Some(("let-and", [all, body])) => {
                let column = |form, index| match all.children() {
                    [only] => Ok(part(only, index)),
                    several => self.form(
                        form,
                        [Tree::list(several.iter().map(|it| part(it, index)))],
                        tree,
                    ),
                };
                self.form(
                    "let-in",
                    [column("tuple-pattern", 0)?, column("tuple", 1)?, body.clone()],
                    tree,
                )?
            }
            Some(("let-rec", [all, body])) => return self.recursion(tree, all, body),
            _ => return Ok(None),
        }))
    }

    /// A `let rec` of something that is no function is a plain `let`, if it does not recur.
    fn recursion(&self, tree: &Tree, all: &Tree, body: &Tree) -> Result<Option<Tree>> {
        fn is_function(term: &Tree) -> bool {
            match term.parts() {
                Some(("typed", [inner, _])) => deep(|| is_function(inner)),
                form => matches!(form, Some(("fun" | "function", _))),
            }
        }
        let sides = || all.children().iter().filter_map(|it| it.at(&[0]).zip(it.at(&[1])));
        if let Some((pattern, _)) = sides().find(|(it, _)| !it.is_variable()) {
            return Err(Error::no("`let rec` defines variables, not patterns").at(pattern.span()));
        }
        let Some((_, term)) = sides().find(|(_, term)| !is_function(term)) else { return Ok(None) };
        let names = binders_in(all, *sorts::VARIABLE);
        let recurs = sides().any(|(_, term)| names.iter().any(|&name| is_free(name, term)));
        match (self.recursion, recurs) {
            (Recursion::Anything, _) => Ok(None),
            (_, false) => self.form("let-and", [all.clone(), body.clone()], tree).map(Some),
            (_, true) => Err(Error::no(
                "`let rec` can define only functions: this would need itself before it exists",
            )
            .at(term.span())),
        }
    }
}

/// The variables of a pattern, each of which must be bound once, and on both sides of a `|`.
fn check_variables(pattern: &Tree) -> Result<Vec<Tree>> {
    let variables = |child: &Tree| deep(|| check_variables(child));
    let all = match pattern.parts() {
        Some(("either", [left, right])) => {
            let (left, right) = (variables(left)?, variables(right)?);
            let is_in = |name: &Tree, side: &[Tree]| side.iter().any(|it| it.head() == name.head());
            if let Some(name) =
                left.iter().chain(&right).find(|it| !is_in(it, &left) || !is_in(it, &right))
            {
                return Err(
                    Error::no("this variable must be on both sides of the `|`").at(name.span())
                );
            }
            left
        }
        Some(("typed-pattern" | "definition", [inner, _])) => variables(inner)?,
        _ if pattern.is_variable() => {
            vec![pattern.clone()]
        }
        _ => pattern.children().iter().map(variables).collect::<Result<Vec<_>>>()?.concat(),
    };
    let mut seen = FxHashSet::default();
    match all.iter().find(|name| !seen.insert(name.head())) {
        Some(name) => {
            Err(Error::no("this variable is bound twice in one pattern or definition")
                .at(name.span()))
        }
        None => Ok(all),
    }
}
