//! The closed table of what a rule can ask of Rust: computed forms and side conditions.
//! A form gets one of these meanings with `computes NAME`; its children are the arguments.

mod eta;
mod guesses;
mod operators;
mod patterns;
mod schemes;
mod sets;
mod tables;

pub use eta::EtaCondition;
pub use schemes::{TypeCondition, Variables, open_scheme};
pub use sets::SetCondition;
pub use tables::{entries, is_entry, lookup, next_location};

use super::Rules;
use crate::syntax::{Capture, Head, Mark, Meaning, Name, Prose, Renaming, Substitution, Tree};
use crate::syntax::{alpha_equal, binders_in, is_free, prose, sorts};

/// A form that stands for its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computation {
    /// `e[x ← v]`
    Substitution,
    /// `e θ`, where θ lists variables and their values: all at once.
    Substitutions,
    /// `e[rec d]`: each `f` that the definitions `d` give becomes `let rec d in f`.
    Recursion,
    /// `«e»` is `e`, marked for the reader.
    Highlight,
    /// `‹e›` is `e`, marked as what a translation added.
    Administrative,
    /// `s[ℓ ← v]`: a store with the value of one entry changed.
    Update,
    /// A name as a number.
    Code,
    /// Its opposite, for a language that has no subtraction.
    NegatedCode,
}

impl Computation {
    pub fn named(name: Name) -> Option<Computation> {
        Some(match name.as_str() {
            "substitution" => Computation::Substitution,
            "substitutions" => Computation::Substitutions,
            "recursion" => Computation::Recursion,
            "highlight" => Computation::Highlight,
            "administrative" => Computation::Administrative,
            "update" => Computation::Update,
            "code" => Computation::Code,
            "negated-code" => Computation::NegatedCode,
            _ => return None,
        })
    }

    /// `None` if the arguments are not what the computation takes.
    pub fn run(
        self,
        rules: &Rules,
        capture: Capture,
        arguments: &[Tree],
        renamed: &mut Vec<Renaming>,
    ) -> Option<Tree> {
        let mut substitute = |body: &Tree, pairs| {
            let mut substitution = Substitution::simultaneous(pairs, capture);
            let result = substitution.apply(body);
            renamed.append(&mut substitution.renamings);
            Some(result)
        };
        match (self, arguments) {
            (Computation::Substitution, [body, variable, value]) => {
                substitute(body, vec![(variable.as_var()?, value.clone())])
            }
            (Computation::Substitutions, [body, bindings]) => {
                let pair = |it: &Tree| Some((it.at(&[0])?.as_var()?, it.at(&[1])?.clone()));
                substitute(
                    body,
                    bindings.at(&[0])?.children().iter().map(pair).collect::<Option<_>>()?,
                )
            }
            (Computation::Recursion, [body, definitions]) => {
                let form = rules.grammar.form("let-rec").ok()?;
                let knot = |var| (var, Tree::form(form, [definitions.clone(), Tree::name(var)]));
                substitute(
                    body,
                    binders_in(definitions, *sorts::VARIABLE).into_iter().map(knot).collect(),
                )
            }
            (Computation::Highlight, [tree]) => Some(tree.marked(Mark::Substituted)),
            (Computation::Administrative, [tree]) => Some(tree.marked(Mark::Administrative)),
            (Computation::Update, [table, key, value]) => {
                tables::update(table, key, &value.marked(Mark::Substituted))
            }
            (Computation::Code, [name]) => Some(Tree::int(code_of(name.as_var()?.name))),
            (Computation::NegatedCode, [name]) => {
                Some(Tree::int(code_of(name.as_var()?.name).wrapping_neg()))
            }
            _ => None,
        }
    }
}

/// `A` is 1 and `B` is 2. Names of up to ten ASCII characters all differ.
pub fn code_of(name: Name) -> i64 {
    const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_'";
    let digits = |letter: char| match ALPHABET.find(letter) {
        Some(position) => vec![position as i64 + 1],
        None => vec![65, letter as i64 >> 12, (letter as i64 >> 6) % 64, letter as i64 % 64],
    };
    let digits = name.as_str().chars().flat_map(digits);
    digits.fold(0, |code, digit| code.wrapping_mul(67).wrapping_add(digit))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `x : τ ∈ Γ`, where a later `x` hides an earlier one. It serves stores and environments too.
    Lookup,
    /// `TC(x) = σ`, from the `constant` lines of the rule files.
    Constant,
    /// `x ∉ fv(e, …)`. The prover invents `x` if the rule has not met it yet.
    Fresh,
    /// `ℓ ∉ dom(s)`. The prover takes the next of `ℓ1`, `ℓ2`, ….
    Allocate,
    /// `v = v1 + v2`, for every operator. With a store as well, `=` and `<` look into references.
    Arithmetic,
    /// Comparing `v1` with `v2` under a store meets a function.
    Incomparable,
    /// `v = f v1`, for the library's functions on strings.
    Library,
    /// `a ≠ b`
    Differ,
    /// `v ⊳ p ⇒ θ`: the value matches the pattern, with these bindings.
    Match,
    /// `v ⋫ p`, or the same of a case's pattern.
    Mismatch,
    /// Always holds. A trace shows it beside the step.
    Remark,
    Eta(EtaCondition),
    Set(SetCondition),
    Type(TypeCondition),
}

impl Condition {
    pub fn named(name: Name) -> Option<Condition> {
        Some(match name.as_str() {
            "lookup" => Condition::Lookup,
            "constant" => Condition::Constant,
            "fresh" => Condition::Fresh,
            "allocate" => Condition::Allocate,
            "arithmetic" => Condition::Arithmetic,
            "incomparable" => Condition::Incomparable,
            "library" => Condition::Library,
            "differ" => Condition::Differ,
            "match" => Condition::Match,
            "mismatch" => Condition::Mismatch,
            "remark" => Condition::Remark,
            "not-eta-redex" => Condition::Eta(EtaCondition::NotAtRoot),
            "no-eta-redex" => Condition::Eta(EtaCondition::Nowhere),
            "not-theta-redex" => Condition::Eta(EtaCondition::NoThetaAtRoot),
            "no-theta-redex" => Condition::Eta(EtaCondition::NoTheta),
            "some-eta-redex" => Condition::Eta(EtaCondition::Somewhere),
            "member" => Condition::Set(SetCondition::Member),
            "absent" => Condition::Set(SetCondition::Absent),
            "subset" => Condition::Set(SetCondition::Subset),
            "instance" => Condition::Type(TypeCondition::Instance),
            "generalise" => Condition::Type(TypeCondition::Generalise),
            "generalise-applicative" => Condition::Type(TypeCondition::GeneraliseApplicative),
            "scope" => Condition::Type(TypeCondition::Scope),
            "closed" => Condition::Type(TypeCondition::Closed),
            "constraint" => Condition::Type(TypeCondition::Constraint),
            _ => return None,
        })
    }

    /// The condition that this judgement is, if it is one.
    pub fn of(judgement: &Tree) -> Option<Condition> {
        let Meaning::Builtin(name) = judgement.as_form()?.meaning else { return None };
        Condition::named(name)
    }

    /// The position of the argument that the condition computes from the others.
    pub fn output(self) -> Option<usize> {
        match self {
            Condition::Arithmetic | Condition::Library => Some(0),
            Condition::Lookup | Condition::Constant => Some(1),
            Condition::Match => Some(2),
            _ => None,
        }
    }

    /// The value of the `output`, or why the condition fails. Those on types need the matcher.
    pub fn run(self, rules: &Rules, arguments: &[Tree]) -> Result<Option<Tree>, Prose> {
        let unless =
            |fails: bool, why: &dyn Fn() -> Prose| if fails { Err(why()) } else { Ok(None) };
        match (self, arguments) {
            (Condition::Lookup, [key, _, table]) => {
                let is_constant = key.as_var().is_some_and(|it| rules.grammar.is_constant(it.sort));
                let built_in = || rules.constant(key).filter(|_| is_constant);
                let value = tables::lookup(key, table).or_else(built_in);
                value.map(|it| Some(it.clone())).ok_or_else(|| prose![key, " is unbound"])
            }
            (Condition::Constant, [key, _]) => rules
                .constant(key)
                .map(|it| Some(it.clone()))
                .ok_or_else(|| prose![key, " is unbound"]),
            (Condition::Fresh, [name, among]) => {
                let holds_it = |part: &&Tree| name.as_var().is_some_and(|var| is_free(var, part));

                let parts = || among.children().iter().filter(|_| among.head() == Head::List);
                unless(holds_it(&among), &|| {
                    prose![name, " is free in ", parts().find(holds_it).unwrap_or(among)]
                })
            }
            (Condition::Allocate, [location, store]) => {
                unless(tables::lookup(location, store).is_some(), &|| {
                    prose![location, " is in use"]
                })
            }
            (Condition::Arithmetic, [_, left, operator, right, store @ ..]) => {
                operators::apply(rules, left, operator, right, store.first()).map(Some)
            }
            (Condition::Incomparable, [left, operator, right, store]) => {
                let meets_function = operators::meets_function(left, operator, right, store);
                unless(!meets_function, &|| prose!["the comparison meets no function"])
            }
            (Condition::Library, [_, function, argument]) => {
                let undefined = || prose![function, " is not defined on ", argument];
                operators::call(function, argument).map(Some).ok_or_else(undefined)
            }
            (Condition::Differ, [left, right]) => {
                unless(alpha_equal(left, right), &|| prose![left, " is not different from ", right])
            }
            (Condition::Match, [value, pattern, _]) => {
                let fails = || prose![value, " does not match ", pattern];
                patterns::bindings(rules, value, pattern).map(Some).ok_or_else(fails)
            }
            (Condition::Mismatch, [value, pattern]) => {
                unless(!patterns::misses(value, pattern), &|| prose![value, " may match ", pattern])
            }
            (Condition::Remark, _) => Ok(None),
            (Condition::Eta(condition), [term]) => condition.run(term).map(|()| None),
            (Condition::Set(condition), _) => condition.run(arguments).map(|()| None),
            _ => Err(prose!["this side condition has the wrong number of parts"]),
        }
    }
}

impl Rules {
    pub fn is_condition(&self, judgement: &Tree) -> bool {
        Condition::of(judgement).is_some()
    }

    /// The tree with each `e[x ← v]` in it carried out.
    pub fn with_substitutions_made(&self, tree: &Tree, fuel: &mut usize) -> Option<Tree> {
        let tree =
            tree.try_map_children(|_, it| self.with_substitutions_made(it, fuel).ok_or(())).ok()?;
        match tree.as_form().map(|form| form.meaning) {
            Some(Meaning::Builtin(name)) if name == "substitution" => {
                let substitution = Computation::Substitution;
                let made = substitution.run(self, Capture::Avoid, tree.children(), &mut vec![])?;
                *fuel = fuel.checked_sub(made.size())?;
                Some(made.unmarked())
            }
            _ => Some(tree),
        }
    }

    /// The contexts, stores and environments among the children of a judgement or a state.
    pub fn tables<'t>(&self, tree: &'t Tree) -> impl Iterator<Item = &'t Tree> {
        tree.children().iter().filter(|child| tables::is_table(child))
    }

    /// Whether a reader sees this condition hold at a glance, so that a drawn tree leaves it out.
    pub fn is_evident(&self, condition: &Tree) -> bool {
        match (Condition::of(condition), condition.children()) {
            // A type that is an instance of itself.
            (Some(Condition::Type(TypeCondition::Instance)), [ty, scheme]) => {
                alpha_equal(ty, scheme)
            }
            (Some(Condition::Type(kind)), _) => kind == TypeCondition::Scope,
            (Some(kind), _) => matches!(
                kind,
                Condition::Lookup
                    | Condition::Constant
                    | Condition::Eta(_)
                    | Condition::Fresh
                    | Condition::Mismatch
                    | Condition::Remark
            ),
            (None, _) => false,
        }
    }

    /// The type that a `constant` line gives this name.
    pub fn constant(&self, name: &Tree) -> Option<&Tree> {
        self.constants.iter().rev().find(|(known, _)| known.head() == name.head()).map(|it| &it.1)
    }
}
