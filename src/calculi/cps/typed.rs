//! From a typed program to its translation, the translated type, and a derivation that the one has
//! the other. The derivation comes from the target's own rules, which know nothing of CPS.

use rustc_hash::FxHashMap;

use super::annotate::Annotator;
use crate::base::{Error, Result, deep};
use crate::calculi::{Calculus, Selection, Variant, exn, stlc, systemf};
use crate::rules::{Derivation, Program, Rules, Typing, certify};
use crate::syntax::{Name, Tree, Var, alpha_equal, free_variables, rename_bound, sorts};

/// What continuations return.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Fixed,
    /// Each computation is polymorphic in it.
    Polymorphic,
}

/// A translation that preserves types, and the language that types its output.
pub struct Target {
    pub translation: &'static Variant,
    pub calculus: &'static Calculus,
    answer: Answer,
}

pub struct TypedTranslation {
    pub term: Derivation,
    pub ty: Derivation,
    /// `⟨Γ⟩ ⊢ ⟦e⟧ : ⟦τ⟧`
    pub typing: Derivation,
}

/// The name of the answer type in the rule files.
const ANSWER: &str = "o";

impl Target {
    pub fn new(source: &Calculus, translation: &'static Variant, answer: Answer) -> Result<Target> {
        let (calculus, polymorphic) = match (source.name, translation.name) {
            ("stlc", "cps") => (&stlc::CALCULUS, &stlc::POLYMORPHIC),
            ("systemf", "cps") => (&systemf::CALCULUS, &systemf::POLYMORPHIC),
            ("exn", "cps-double") => (&stlc::CALCULUS, &exn::POLYMORPHIC),
            (language, name) => {
                return Err(Error::unusable(format!(
                    "{name} does not translate the types of {language}"
                ))
                .note(
                    "`--typed` applies to cps from stlc and systemf, and to cps-double from exn",
                ));
            }
        };
        Ok(match answer {
            Answer::Fixed => Target { translation, calculus, answer },
            Answer::Polymorphic => {
                Target { translation: polymorphic, calculus: &systemf::CALCULUS, answer }
            }
        })
    }

    /// `rules` has the source's typing and the translation. The program must be well typed.
    pub fn translate(&self, rules: &Rules, program: &Program) -> Result<TypedTranslation> {
        let free = program.trees().flat_map(free_variables).filter_map(|it| it.as_var());
        let term = unshadow(&program.term, program, &mut free.collect());
        // The rules call the answer type o. If the user has an o, it stands aside while they run.
        let (answer, trees) = (Name::new(ANSWER), || program.contexts.iter().chain([&term]));
        let aside = answer.fresh(|name| trees().any(|tree| mentions_type(tree, name)));
        let mut swapping = Rewrite::new(|node| swap_type_names(node, answer, aside));
        let mut swap = |tree: &Tree| swapping.apply(tree);
        let (term, contexts) = (swap(&term), program.contexts.iter().map(&mut swap).collect());
        let typed = self.derive(rules, &Program { contexts, ..Program::closed(term) })?;
        Ok(TypedTranslation {
            term: typed.term.map(&mut swap),
            ty: typed.ty.map(&mut swap),
            typing: typed.typing.map(&mut swap),
        })
    }

    fn derive(&self, rules: &Rules, program: &Program) -> Result<TypedTranslation> {
        let source = derived(rules.infer(program)?)?;
        let term = rules.translate(program)?;
        let types = Types::of(&source, rules)?;
        let ty = types.translate(&term)?;
        let annotated = Annotator::new(rules, &types).node(&term)?;
        let contexts =
            program.contexts.iter().map(|it| types.context(it)).collect::<Result<_>>()?;

        let selection = Selection { typing: self.calculus.typings.first(), ..Selection::default() };
        let target = self.calculus.load(selection)?;
        let mut typing =
            derived(target.infer(&Program { contexts, ..Program::closed(annotated) })?)?;
        if !alpha_equal(typing.result(), ty.result()) {
            return Err(Error::internal("the translated term does not have the translated type"));
        }
        // The annotations chose the types. Where they are optional, the tree is narrower without.
        if self.answer == Answer::Fixed && self.calculus.name == stlc::CALCULUS.name {
            let mut erasing = Rewrite::new(erase_annotation);
            typing = typing.map(&mut |tree| erasing.apply(tree));
            certify(&target, &typing)?;
        }
        Ok(TypedTranslation { term, ty, typing })
    }
}

fn derived(typing: Typing) -> Result<Derivation> {
    match typing {
        Typing::Derived(derivation) => Ok(derivation),
        Typing::IllTyped(_) => {
            Err(Error::internal("the translation does not preserve this typing"))
        }
    }
}

/// The type of each subterm of the source.
pub(super) struct Types<'r> {
    rules: &'r Rules,
    /// By the subterm's address, and whether the type is one of exn's result types.
    of: FxHashMap<(usize, bool), Tree>,
}

fn is_result(ty: &Tree) -> bool {
    ty.is("result-type")
}

impl<'r> Types<'r> {
    fn of(typing: &Derivation, rules: &'r Rules) -> Result<Types<'r>> {
        let entry = |term: &Tree, ty: Tree| ((term.address(), is_result(&ty)), ty);
        let node = |it: &Derivation| Some(entry(it.judgement.subject()?, it.result().clone()));
        let mut of: FxHashMap<_, _> = typing.nodes().filter_map(node).collect();
        // In exn a value at the top has only its τ. As a term, it may raise anything.
        if let Some(term) = typing.judgement.subject()
            && rules.grammar.language() == exn::CALCULUS.name
            && !is_result(typing.result())
        {
            let is_taken =
                |&name: &Name| typing.nodes().any(|it| mentions_type(&it.judgement, name));
            let letter = ('a'..='n').map(|it| Name::new(&it.to_string())).find(|it| !is_taken(it));
            let name = letter.unwrap_or_else(|| Name::new("a").fresh(|name| is_taken(&name)));
            let raised = Tree::name(Var { sort: *sorts::TYPE_VARIABLE, name });
            let ty = rules.grammar.tree("result-type", [typing.result().clone(), raised])?;
            of.extend([entry(term, ty)]);
        }
        Ok(Types { rules, of })
    }

    /// `⟦τ⟧` for a node `⟦e⟧ = …`, and `⟨τ⟩` for a node `⟨v⟩ = …`.
    pub(super) fn translate(&self, node: &Derivation) -> Result<Derivation> {
        let address = node.judgement.subject().map_or(0, Tree::address);
        let is_value = node.judgement.as_form().is_some_and(|form| form.is("cps-value="));
        match (is_value, self.of.get(&(address, true)), self.of.get(&(address, false))) {
            (true, _, Some(ty)) => self.call("cps-value-type", ty),
            (false, Some(ty), _) => self.call("cps-result-type", ty),
            (false, None, Some(ty)) => self.call("cps-type", ty),
            _ => Err(Error::internal("a subterm has no type")),
        }
    }

    fn context(&self, context: &Tree) -> Result<Tree> {
        let [rest, _, ty] = context.children() else { return Ok(context.clone()) };
        let rest = deep(|| self.context(rest))?;
        let ty = self.call("cps-value-type", ty)?.result().clone();
        Ok(context.with_child(0, rest).with_child(2, ty))
    }

    fn call(&self, function: &str, ty: &Tree) -> Result<Derivation> {
        let goal = self.rules.goal_named(function, [ty.unmarked()])?;
        self.rules.derive(&goal)?.map_err(|goal| {
            let part = goal.children().first().and_then(Tree::span);
            Error::unusable("the translation has no equation for this type").at(part)
        })
    }
}

fn is_type_name(var: Var) -> bool {
    var.sort != *sorts::VARIABLE
}

fn mentions_type(tree: &Tree, name: Name) -> bool {
    tree.mentions(name)
        && tree.nodes().filter_map(Tree::as_var).any(|var| var.name == name && is_type_name(var))
}

fn swap_type_names(node: Tree, one: Name, other: Name) -> Tree {
    match node.as_var().filter(|&var| is_type_name(var) && one != other) {
        Some(var) if var.name == one => Tree::name(var.renamed(other)),
        Some(var) if var.name == other => Tree::name(var.renamed(one)),
        _ => node,
    }
}

/// Renames each Λ that hides a type variable, since an annotation that we add under it may need both.
fn unshadow(tree: &Tree, program: &Program, in_scope: &mut Vec<Var>) -> Tree {
    let bound = match tree.parts() {
        Some(("type-abs", [variable, _])) => variable.as_var(),
        _ => None,
    };
    let outer = in_scope.len();
    let mut tree = tree.clone();
    if let Some(mut var) = bound {
        if in_scope.contains(&var) {
            let is_taken = |name| {
                program.trees().any(|it| it.mentions(name)) || in_scope.contains(&var.renamed(name))
            };
            let new = var.name.fresh(is_taken);
            (tree, var) = (rename_bound(&tree, var, new), var.renamed(new));
        }
        in_scope.push(var);
    }
    let tree = tree.map_children(|_, child| unshadow(child, program, in_scope));
    in_scope.truncate(outer);
    tree
}

fn erase_annotation(node: Tree) -> Tree {
    if node.is("abs") { node.with_child(1, Tree::absent()) } else { node }
}

/// Changes every node of the trees that it is given. What was shared stays shared.
struct Rewrite<F> {
    change: F,
    /// By address; holding the old tree keeps its address from being used again.
    done: FxHashMap<usize, (Tree, Tree)>,
}

impl<F: Fn(Tree) -> Tree> Rewrite<F> {
    fn new(change: F) -> Rewrite<F> {
        Rewrite { change, done: FxHashMap::default() }
    }

    fn apply(&mut self, tree: &Tree) -> Tree {
        if let Some((_, changed)) = self.done.get(&tree.address()) {
            return changed.clone();
        }
        let node = tree.map_children(|_, child| self.apply(child));
        let changed = (self.change)(node);
        self.done.insert(tree.address(), (tree.clone(), changed.clone()));
        changed
    }
}
