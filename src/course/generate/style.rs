//! What makes a term look as if a teacher wrote it. `styles/common.rules` explains the files.

use crate::base::{Result, Source};
use crate::calculi::Calculus;
use crate::report::Language;
use crate::rules::{Rule, Rules};
use crate::syntax::{Capture, Head, Tree, alpha_equal, free_variables, sorts};

macro_rules! files {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("styles/", $name, ".rules")))),*]
    };
}

#[rustfmt::skip]
const STYLES: [(&str, &[(&str, &str)]); 9] = [
    ("lambda", files!("common" "lambda")),
    ("stlc", files!(
        "common" "variables" "functions" "integers" "operators" "booleans" "let" "pairs"
        "projections" "simple" "stlc"
    )),
    ("systemf", files!(
        "common" "variables" "integers" "operators" "booleans" "let" "pairs" "projections" "simple"
        "systemf"
    )),
    ("exn", files!("common" "variables" "functions" "integers" "exn")),
    ("ml", files!(
        "common" "functions" "integers" "operators" "booleans" "let" "pairs" "polymorphism" "ml"
    )),
    ("control", files!("common" "integers" "control" "variables" "functions" "booleans" "let")),
    ("lambdamu", files!("common" "variables" "functions" "lambdamu")),
    ("ctml", files!(
        "common" "functions" "integers" "operators" "booleans" "let" "pairs" "polymorphism" "ctml"
    )),
    ("eff", files!("common" "eff")),
];

/// What a term is drawn for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Typing,
    Running,
    /// For its type, which must then be a theorem rather than `int`.
    Proving,
}

pub struct Style {
    pub rules: Rules,
    /// If not, the language is an instructor's own, and only borrows stlc's idea of what is dull.
    pub is_tailored: bool,
    /// The language has variables, and nothing binds them.
    is_imperative: bool,
}

impl Style {
    pub fn of(language: &Language) -> Result<Style> {
        let calculus = language.calculus;
        let alternatives =
            language.rules.productions().flat_map(|(_, alternatives, _)| alternatives);
        let forms = alternatives.flat_map(Tree::nodes).filter_map(Tree::as_form);
        let names: Vec<_> =
            forms.flat_map(|it| &it.children).filter(|it| it.sort == *sorts::VARIABLE).collect();
        let is_imperative = calculus.own.is_some()
            && !names.is_empty()
            && names.iter().all(|it| it.binds.is_none());
        let is_tailored = calculus.own.is_none();
        let model = if is_tailored { calculus } else { Calculus::named("stlc")? };
        let styles = STYLES.iter().filter(|(name, _)| *name == model.name);
        let syntax = [(model.syntax.name, model.syntax.text)];
        let files = syntax.iter().chain(styles.flat_map(|(_, files)| *files));
        let sources: Vec<Source> = files.map(|(name, text)| Source::new(name, text)).collect();
        Ok(Style {
            rules: Rules::load(model.name, &sources, Capture::default())?,
            is_tailored,
            is_imperative,
        })
    }

    pub fn is_dull(&self, tree: &Tree) -> bool {
        let is_stutter = !self.is_tailored && {
            let chain = std::iter::successors(Some(tree), |it| match it.children() {
                [only] if only.head() == tree.head() => Some(only),
                _ => None,
            });
            chain.count() > if self.is_imperative { 1 } else { 2 }
        };
        has_twins(tree)
            || is_stutter
            || is_mere_arithmetic(tree)
            || self.is_imperative && ignores_variables(tree)
            || self.rules.ranges_over("dull", tree)
    }
}

/// As in `if c then 1 else 1` and `x - x`. Doubling, squaring and self-application are fine.
pub fn has_twins(tree: &Tree) -> bool {
    let (Some(form), [_, .., left, right]) = (tree.as_form(), tree.children()) else {
        return false;
    };
    let is_doubling = matches!(tree.children()[0].parts(), Some(("plus" | "times", _)));
    let mut last_two = form.children.iter().rev().take(2);
    !is_doubling
        && last_two.all(|it| it.sort == *sorts::TERM && it.under.is_empty())
        && alpha_equal(left, right)
}

/// As in `while true do c`, `1 < 2` and `c; skip`.
fn ignores_variables(tree: &Tree) -> bool {
    let has_variable = |it: &Tree| it.nodes().any(|node| node.as_var().is_some());
    match tree.children() {
        [] | [_] => false,
        _ if !has_variable(tree) => true,
        [name, value] if name.as_var().is_some() => name.head() == value.head(),
        _ if matches!(tree.parts(), Some(("binary", _))) => false,
        parts => !parts.iter().take(2).all(has_variable),
    }
}

/// Sums of constants, and two problems joined by an operator, make a question longer but no deeper.
fn is_mere_arithmetic(tree: &Tree) -> bool {
    let Some(("binary", [_, left, right])) = tree.parts() else { return false };
    let stands_alone = |it: &Tree| it.size() > 1 && free_variables(it).is_empty();
    let is_sum = |it: &Tree| matches!(it.parts(), Some(("binary", _))) && stands_alone(it);
    is_sum(left) || is_sum(right) || stands_alone(left) && stands_alone(right)
}

/// A rule's name without its weights, and its weight for this purpose. Without any, that is 4.
pub fn weighed(rule: &Rule, purpose: Purpose) -> (&'static str, usize) {
    let mut parts = rule.name.as_str().rsplitn(3, '-');
    let mut number = || parts.next().and_then(|it| it.parse().ok());
    let (running, typing) = (number(), number());
    let (name, typing, running) = match (parts.next(), typing, running) {
        (Some(name), Some(typing), Some(running)) => (name, typing, running),
        _ => (rule.name.as_str(), 4, 4),
    };
    let weight = match purpose {
        Purpose::Running => running,
        Purpose::Proving if !is_logical(rule, name) => 0,
        Purpose::Typing | Purpose::Proving => typing,
    };
    (name, weight)
}

/// Whether a rule is one of logic: it has no base type, and makes no detour.
fn is_logical(rule: &Rule, name: &str) -> bool {
    let trees = rule.written_above.iter().chain([rule.written_conclusion()]);
    let mut forms = trees.flat_map(Tree::nodes).filter_map(Tree::as_form);
    !["redex", "definition", "recursion", "instance"].contains(&name)
        && !forms.any(|form| {
            let name = form.name.as_str();
            ["int", "bool", "unit-type", "applied"].contains(&name) || name.starts_with("let")
        })
}

/// The forms of terms and the names of the library in what a rule starts from.
pub fn features(rule: &Rule) -> impl Iterator<Item = Head> {
    let is_telling = |node: &&Tree| match node.head() {
        Head::Form(form) => {
            form.sort == *sorts::TERM && !["app", "primitive"].contains(&form.name.as_str())
        }
        head => matches!(head, Head::Name(var) if var.name != "_"),
    };
    let subject = rule.written_conclusion().subject().into_iter();
    subject.flat_map(Tree::nodes).filter(is_telling).map(Tree::head)
}
