//! Type and exception declarations. They leave the term: each constructor's type goes into the context.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, counted, deep, limits};
use crate::rules::{Rules, entries};
use crate::syntax::{Capture, Name, Ranks, Sort, Substitution, Tree, Var, alpha_equal, sorts};

/// What a constructor's name means at some point of the program.
#[derive(Clone)]
pub struct Constructor {
    /// Unique in the program: a constructor that a later one hides gets primes.
    pub name: Tree,
    /// `C of int * int` has two.
    pub arguments: usize,
}

enum TypeName {
    Data { name: Tree, parameters: usize },
    Abbreviation { parameters: Vec<Var>, body: Tree, is_expanded: bool },
}

pub struct Declarations<'r> {
    rules: &'r Rules,
    /// The whole program, to keep new names apart from its own.
    pub program: Tree,
    /// How many declarations of each name are still to come.
    remaining: FxHashMap<Var, usize>,
    types: FxHashMap<Name, TypeName>,
    constructors: FxHashMap<Name, Constructor>,
    /// The constructors of each data type. Exceptions are in none, since there can always be more.
    pub families: Vec<Vec<Constructor>>,
    pub context: Tree,
}

const BUILT_IN_TYPES: [(&str, usize); 5] =
    [("string", 0), ("exn", 0), ("list", 1), ("option", 1), ("ref", 1)];

pub fn type_name(name: &str) -> Tree {
    Tree::name(Var { sort: Sort::new("tyname"), name: Name::new(name) })
}

/// The arguments and the name of `('a, 'b) t`.
pub fn applied(ty: &Tree) -> (&[Tree], &Tree) {
    match (ty.parts(), ty.at(&[0]).and_then(Tree::parts)) {
        (Some(("applied", [_, name])), Some(("type-arguments", [all]))) => (all.children(), name),
        (Some(("applied", [_, name])), _) => (&ty.children()[..1], name),
        _ => (&[], ty),
    }
}

impl<'r> Declarations<'r> {
    pub fn new(rules: &'r Rules, program: &Tree, context: Tree) -> Declarations<'r> {
        let mut remaining = FxHashMap::default();
        let is_declaration = |it: &&Tree| it.parts().is_some_and(|it| it.0.starts_with("declare-"));
        let items = program.at(&[0]).map_or(&[][..], Tree::children);
        for node in items.iter().filter(is_declaration).flat_map(Tree::nodes) {
            if let Some(("variant" | "variants" | "abbreviation", [head, _])) = node.parts() {
                remaining.extend(
                    applied(head).1.as_var().map(|it| (it, remaining.get(&it).unwrap_or(&0) + 1)),
                );
            }
        }
        let data = |(name, parameters)| {
            (Name::new(name), TypeName::Data { name: type_name(name), parameters })
        };
        let constructor = |(name, ty): (&Tree, &Tree)| {
            let var = name.as_var().filter(|var| rules.grammar.is_constant(var.sort))?;
            let is_function = ty.nodes().any(|part| part.is("arrow"));
            Some((
                var.name,
                Constructor { name: name.clone(), arguments: usize::from(is_function) },
            ))
        };
        let known = rules.constants.iter().map(|(name, ty)| (name, ty)).chain(entries(&context));
        let constructors: FxHashMap<_, _> = known.filter_map(constructor).collect();
        let option =
            ["None", "Some"].iter().filter_map(|it| constructors.get(&Name::new(it)).cloned());
        Declarations {
            rules,
            program: program.clone(),
            remaining,
            types: BUILT_IN_TYPES.map(data).into_iter().collect(),
            families: vec![option.collect()],
            constructors,
            context: context.clone(),
        }
    }

    pub fn constructor(&self, name: &Tree) -> Option<&Constructor> {
        self.constructors.get(&name.as_var()?.name)
    }

    fn form(&self, name: &str, children: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        self.rules.grammar.tree(name, children)
    }

    /// The name for a new declaration: its own, unless another declaration needs it more.
    fn unique(&mut self, name: &Tree) -> Result<(Name, Tree)> {
        let var = name
            .as_var()
            .ok_or_else(|| Error::unusable("expected the name of a type").at(name.span()))?;
        let later = self.remaining.entry(var).or_insert(1);
        *later -= 1;
        let primes = *later + usize::from(self.is_needed_built_in(var.name));
        let spelt = |primes: usize| Name::new(&format!("{}{}", var.name, "'".repeat(primes)));
        let mut free = (1..).map(spelt).filter(|&name| !self.program.mentions(name));
        let unique = primes.checked_sub(1).and_then(|nth| free.nth(nth)).unwrap_or(var.name);
        Ok((var.name, Tree::name(var.renamed(unique))))
    }

    /// A course may define its own `list` or `option`, and they keep their names if ours go unused.
    fn is_needed_built_in(&self, name: Name) -> bool {
        let is_declared = |it: &str| {
            self.remaining
                .contains_key(&Var { sort: Sort::new("constructor"), name: Name::new(it) })
        };
        let is_list = |node: &Tree| {
            node.parts().is_some_and(|(form, _)| {
                ["nil", "cons", "append"].contains(&form.trim_end_matches("-pattern"))
            }) || node.as_var().is_some_and(|var| var.name.as_str().starts_with("List."))
        };
        match name.as_str() {
            "list" => self.program.nodes().any(is_list),
            "option" => ["None", "Some"]
                .iter()
                .any(|it| !is_declared(it) && self.program.mentions(Name::new(it))),
            other => BUILT_IN_TYPES.iter().any(|(known, _)| *known == other),
        }
    }

    /// Whether a case names this exception, and an operator or the library may raise it.
    fn may_catch_built_in(&self, exception: Name) -> bool {
        let raisers: &[&str] = match exception.as_str() {
            "Division_by_zero" => &["divide", "modulo"],
            "Failure" => &["failwith", "List.hd", "List.tl", "List.nth"],
            "Invalid_argument" => &["List.nth", "List.combine"],
            "Match_failure" => &["match", "function"],
            _ => return false,
        };
        let raises = |node: &Tree| {
            let name = node.as_var().map(|var| var.name).or(node.as_form().map(|form| form.name));
            name.is_some_and(|name| raisers.contains(&name.as_str()))
        };
        let catches = |node: &Tree| match node.parts() {
            Some(("case" | "guarded-case", [pattern, ..])) => pattern.mentions(exception),
            _ => false,
        };
        self.program.nodes().any(raises) && self.program.nodes().any(catches)
    }

    /// `type … and …`: the types may refer to each other.
    pub fn declare_types(&mut self, declarations: &[Tree]) -> Result<()> {
        let heads = declarations.iter().map(|it| applied(&it.children()[0]));
        all_different(heads.map(|(_, name)| name), "this declaration has two types")?;
        for declaration in declarations {
            let (written, name) = applied(&declaration.children()[0]);
            all_different(written, "this type has two parameters")?;
            let parameters: Option<Vec<Var>> = written.iter().map(Tree::as_type_variable).collect();
            let misfit = || {
                Error::unusable("a type's parameters are variables such as 'a")
                    .at(declaration.span())
            };
            let (parameters, (key, name)) = (parameters.ok_or_else(misfit)?, self.unique(name)?);
            let meaning = match declaration.parts() {
                Some(("abbreviation", [_, body])) => {
                    TypeName::Abbreviation { parameters, body: body.clone(), is_expanded: false }
                }
                _ => TypeName::Data { name, parameters: parameters.len() },
            };
            self.types.insert(key, meaning);
        }
        for declaration in declarations {
            let [head, body] = declaration.children() else { continue };
            let parameters = applied(head).0;
            only_variables(body, parameters)?;
            if declaration.is("abbreviation") {
                // Expanded now, so that a later declaration cannot change what it means.
                let expanded = self.resolve(body)?;
                let key = applied(head).1.as_var().map(|var| var.name);
                if let Some(TypeName::Abbreviation { body, is_expanded, .. }) =
                    key.and_then(|it| self.types.get_mut(&it))
                {
                    (*body, *is_expanded) = (expanded, true);
                }
                continue;
            }
            let result = self.resolve(head)?;
            let names = body.children().iter().map(|it| &it.children()[0]);
            all_different(names, "this type has two constructors")?;
            let mut family = Vec::new();
            for variant in body.children() {
                family.push(self.declare_constructor(variant, parameters, &result)?);
            }
            self.families.push(family);
        }
        Ok(())
    }

    pub fn declare_exception(&mut self, variant: &Tree) -> Result<()> {
        only_variables(variant, &[])?;
        self.declare_constructor(variant, &[], &type_name("exn")).map(drop)
    }

    fn declare_constructor(
        &mut self,
        variant: &Tree,
        parameters: &[Tree],
        result: &Tree,
    ) -> Result<Constructor> {
        let arguments = variant.children()[1].children().iter().map(|it| self.resolve(it));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        let mut scheme = match &arguments[..] {
            [] => result.clone(),
            [one] => self.form("arrow", [one.clone(), result.clone()])?,
            all => self.form(
                "arrow",
                [self.form("tuple-type", [Tree::list(all.to_vec())])?, result.clone()],
            )?,
        };
        for parameter in parameters.iter().rev() {
            scheme = self.form("forall", [parameter.clone(), scheme])?;
        }
        let (key, mut name) = self.unique(&variant.children()[0])?;
        // A built-in exception and the program's own of the same name stay apart, if that can show.
        if let Some(built_in) = built_in_exception(self.rules, &name)
            && (!alpha_equal(built_in, &scheme) || self.may_catch_built_in(key))
        {
            name = name.as_var().map_or(name.clone(), |it| {
                Tree::name(it.renamed(key.fresh(|new| self.program.mentions(new))))
            });
        }
        self.context =
            self.form("extend", [self.context.clone(), name.clone(), scheme.without_spans()])?;
        let constructor = Constructor { name, arguments: arguments.len() };
        self.constructors.insert(key, constructor.clone());
        Ok(constructor)
    }

    /// A written type, with its names checked and its abbreviations expanded.
    pub fn resolve(&self, ty: &Tree) -> Result<Tree> {
        self.resolve_within(ty, &mut vec![])
    }

    fn resolve_within(&self, ty: &Tree, expanding: &mut Vec<Name>) -> Result<Tree> {
        let (written, name) = applied(ty);
        let Some(var) = name.as_var().filter(|var| var.sort != *sorts::TYPE_VARIABLE) else {
            if ty.as_form().is_some_and(|form| form.is("type-arguments") || form.is("forall")) {
                return Err(Error::unusable("this is not a type of this language").at(ty.span()));
            }
            return ty.try_map_children(|_, child| self.resolve_within(child, expanding));
        };
        let arguments = written.iter().map(|it| deep(|| self.resolve_within(it, expanding)));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        let arity = |needed: usize| match needed == arguments.len() {
            true => Ok(()),
            false => Err(Error::no(format!(
                "the type `{}` takes {}, not {}",
                var.name,
                counted(needed, "argument"),
                arguments.len()
            ))
            .at(ty.span())),
        };
        match self.types.get(&var.name) {
            None if ["float", "char", "array"].contains(&var.name.as_str()) => {
                Err(Error::unusable(format!("the type `{}` is outside this language", var.name))
                    .at(name.span()))
            }
            // An undeclared name is a fixed, unknown type, as in every other language.
            None if arguments.is_empty() => Ok(ty.clone()),
            None => Err(Error::no(format!("the type `{}` is unbound", var.name)).at(name.span())),
            Some(TypeName::Data { name, parameters }) => {
                arity(*parameters)?;
                let resolved = match &arguments[..] {
                    [] => name.clone(),
                    [one] => self.form("applied", [one.clone(), name.clone()])?,
                    _ => self.form(
                        "applied",
                        [self.form("type-arguments", [Tree::list(arguments)])?, name.clone()],
                    )?,
                };
                Ok(resolved.placed_like(ty))
            }
            Some(TypeName::Abbreviation { parameters, body, is_expanded }) => {
                arity(parameters.len())?;
                if expanding.contains(&var.name) {
                    return Err(Error::no(format!(
                        "the abbreviation `{}` contains itself",
                        var.name
                    ))
                    .at(name.span()));
                }
                expanding.push(var.name);
                let body = match is_expanded {
                    true => body.clone(),
                    false => deep(|| self.resolve_within(body, expanding))?,
                };
                expanding.pop();
                let pairs = parameters.iter().copied().zip(arguments).collect();
                let expanded = Substitution::simultaneous(pairs, Capture::Allow).apply(&body);
                match expanded.size() > limits::NODES {
                    true => Err(limits::too_large("this type", limits::NODES).at(ty.span())),
                    false => Ok(expanded.unmarked()),
                }
            }
        }
    }
}

/// Its type, if the name is that of one.
fn built_in_exception<'r>(rules: &'r Rules, name: &Tree) -> Option<&'r Tree> {
    rules.constant(name).filter(|ty| ty.mentions(Name::new("exn")))
}

/// Constructors are ordered as they were declared. The rules make the built-in exceptions without a
/// rank, so these have none even if the program declares them again.
pub fn ranks(rules: &Rules, context: &Tree) -> Result<Ranks> {
    let is_ranked = |name: &&Tree| {
        name.as_var().is_some_and(|var| rules.grammar.is_constant(var.sort))
            && built_in_exception(rules, name).is_none()
    };
    let names = entries(context).map(|(name, _)| name).filter(is_ranked);
    let latest_first: Vec<Var> = names.filter_map(Tree::as_var).collect();
    Ranks::in_order(latest_first.into_iter().rev())
        .ok_or_else(|| Error::limit(format!("the program has more than {} constructors", u16::MAX)))
}

fn only_variables(body: &Tree, parameters: &[Tree]) -> Result<()> {
    let is_stray = |node: &&Tree| {
        node.as_type_variable().is_some()
            && parameters.iter().all(|parameter| parameter.head() != node.head())
    };
    match body.nodes().find(is_stray) {
        Some(stray) => {
            Err(Error::no("this type variable is not a parameter of the declaration")
                .at(stray.span()))
        }
        None => Ok(()),
    }
}

fn all_different<'t>(names: impl IntoIterator<Item = &'t Tree>, fault: &str) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names.into_iter().find(|it| it.as_var().is_some_and(|var| !seen.insert(var))) {
        Some(name) => Err(Error::no(format!("{fault} of this name")).at(name.span())),
        None => Ok(()),
    }
}
