//! Random terms of any language, drawn from the productions of its rule file.
//! Few names are used, so that shadowing and capture are common.

use super::support::Dice;
use crate::rules::Rules;
use crate::syntax::{Head, Name, Sort, Tree, Var, sorts};

/// A term of at most about `depth` levels. It is in the grammar, and seldom closed or well-typed.
pub fn term(rules: &Rules, dice: &mut Dice, depth: usize) -> Tree {
    let mut productions = rules.productions().map(|(names, alternatives, _)| (names, alternatives));
    let is_term = |name: &Tree| matches!(name.head(), Head::Meta(var) if var.sort == *sorts::TERM);
    // The widest class of terms is the whole language.
    let widest = productions.by_ref().filter(|(names, _)| is_term(&names[0]));
    let (names, _) = widest.max_by_key(|(_, alternatives)| alternatives.len()).unwrap();
    let attempts =
        std::iter::repeat_with(|| Generator { rules, dice, fuel: 500 }.fill(&names[0], depth));
    attempts.take(1000).flatten().next().expect("the grammar gives no term")
}

struct Generator<'a> {
    rules: &'a Rules,
    dice: &'a mut Dice,
    /// The choices left, in case a production never comes to an end.
    fuel: usize,
}

impl<'a> Generator<'a> {
    /// `None` if the pattern has a metavariable that no production describes.
    fn fill(&mut self, pattern: &Tree, depth: usize) -> Option<Tree> {
        if let Head::Meta(var) = pattern.head() {
            return self.choose(var, depth);
        }
        let mut children = Vec::new();
        for child in pattern.children() {
            if child.head() == Head::Repeat {
                for _ in 0..2 + self.dice.below(2) {
                    children.push(self.fill(&child.children()[0], depth.saturating_sub(1))?);
                }
            } else {
                children.push(self.fill(child, depth)?);
            }
        }
        // ml has a form of its own for a constructor with an argument.
        let is_constructor =
            |tree: &Tree| tree.as_var().is_some_and(|it| it.sort.0 == "constructor");
        let tree = Tree::new(pattern.head(), children);
        (!matches!(tree.parts(), Some(("app", [function, _])) if is_constructor(function)))
            .then_some(tree)
    }

    fn choose(&mut self, metavariable: Var, depth: usize) -> Option<Tree> {
        self.fuel = self.fuel.checked_sub(1)?;
        let Some(mut alternatives) = self.alternatives(metavariable.name) else {
            return self.leaf(metavariable.sort);
        };
        let smallest = alternatives.iter().map(|it| it.size()).min()?;
        if depth == 0 {
            alternatives.retain(|it| it.size() == smallest);
        }
        // The larger of two draws, or most terms would be a single leaf.
        let draws = [self.dice.pick(&alternatives), self.dice.pick(&alternatives)];
        let chosen = draws.into_iter().max_by_key(|it| it.size() > smallest)?;
        let is_alias = matches!(chosen.head(), Head::Meta(_));
        let is_term = metavariable.sort == *sorts::TERM;
        let below = if is_term { depth.saturating_sub(1) } else { depth / 2 };
        self.fill(chosen, if is_alias { depth } else { below })
    }

    fn alternatives(&self, name: Name) -> Option<Vec<&'a Tree>> {
        let stem = name.as_str().trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        let stem = stem.strip_suffix("_i").or(stem.strip_suffix("_j")).unwrap_or(stem);
        let is_it = |name: &Tree| matches!(name.head(), Head::Meta(var) if var.name == stem);
        let mut productions = self.rules.productions();
        productions.find(|(names, ..)| names.iter().any(is_it)).map(|(_, it, _)| it)
    }

    fn leaf(&mut self, sort: Sort) -> Option<Tree> {
        let names: &[&str] = match sort.0.as_str() {
            "var" => &["x", "x", "x", "y", "y", "y", "x'", "y'", "x1", "k", "a"],
            "muvar" => &["a", "a", "b", "b", "a'", "k"],
            "tyvar" => &["a", "b", "a1"],
            "tyname" => &["t", "u"],
            "constructor" | "effect" => &["E", "F"],
            "number" => return Some(Tree::int(self.dice.pick(&[0, 1, 2, -1, i64::MIN, i64::MAX]))),
            "string" => {
                let text = self.dice.pick(&["", "a b", "\"\\\n", "(* -- é"]);
                return Some(Tree::leaf(Head::Text(Name::new(text))));
            }
            _ => return None,
        };
        Some(Tree::name(Var { sort, name: Name::new(self.dice.pick(names)) }))
    }
}
