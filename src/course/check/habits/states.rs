//! A machine's states as tuples, its environments as maps and its stacks as lists.

use super::{brackets, first_word};
use crate::base::deep;
use crate::syntax::{Sort, sorts};

const NOTHING: [&str; 9] = ["∅", "{}", "[]", "ε", "eps", "nil", "empty", "·", "()"];
const ARROWS: [&str; 7] = ["↦", "|->", "->", "→", ":=", "=", ":"];

#[derive(Clone, Copy)]
pub struct Machine {
    /// Its environments bind μ-variables to stacks, and all other variables to closures.
    pub saves_stacks: bool,
}

impl Machine {
    /// The text in our notation, if its sort is one of a machine.
    pub fn guess(self, sort: Sort, text: &str) -> Option<String> {
        match sort.0.as_str() {
            _ if sort == *sorts::STATE => self.state(text),
            "environment" => Some(self.environment(text)),
            "stack" => Some(self.stack(text)),
            "frame" => Some(self.frame(text)),
            _ => self.closure(text),
        }
    }

    fn state(self, text: &str) -> Option<String> {
        let (text, store) = text.split_at(text.rfind("/ {").unwrap_or(text.len()));
        let parts = tuple(text).unwrap_or_else(|| brackets::split(text, &[",", " | "]));
        match parts[..] {
            [term, env, rest] => {
                Some(format!("⟨{term}, {}, {}⟩ {store}", self.environment(env), self.stack(rest)))
            }
            [result, rest] => {
                Some(format!("⟨{}, {}⟩ {store}", self.value(result), self.stack(rest)))
            }
            _ => None,
        }
    }

    fn environment(self, text: &str) -> String {
        let text = text.trim();
        let Some((base, all)) = bindings(text).filter(|_| !NOTHING.contains(&text)) else {
            return if NOTHING.contains(&text) { "∅" } else { text }.into();
        };
        let bound = |text: &str| {
            let is_name = first_word(text).1.is_empty() && !NOTHING.contains(&text);
            let other =
                || if self.saves_stacks && !is_name { self.stack(text) } else { text.into() };
            self.closure(text).unwrap_or_else(other)
        };
        let added = all.into_iter().map(|(name, it)| format!("[{name} ↦ {}]", deep(|| bound(it))));
        format!("{}{}", if base.is_empty() { "∅" } else { base }, added.collect::<String>())
    }

    /// A pair whose term is no number, and whose second part may be an environment.
    fn closure(self, text: &str) -> Option<String> {
        let [term, env] = tuple(text)?[..] else { return None };
        let is_environment =
            bindings(env).is_some_and(|(base, _)| !base.starts_with(char::is_numeric));
        is_environment.then(|| format!("⟨{term}, {}⟩", self.environment(env)))
    }

    fn value(self, text: &str) -> String {
        self.closure(text).unwrap_or_else(|| text.into())
    }

    fn stack(self, text: &str) -> String {
        let mut frames = match brackets::inside(text, "[") {
            Some(inside) => brackets::split(inside, &[",", ";"]),
            None => brackets::split(text, &["::", " · "]),
        };
        frames.retain(|it| !it.is_empty() && !NOTHING.contains(it));
        // The rest of a stack may have a name.
        let is_name = |it: &mut &str| first_word(it).1.is_empty() && text.contains("::");
        let bottom =
            frames.pop_if(|it| is_name(it) && text.trim_end().ends_with(*it)).unwrap_or("ε");
        frames.into_iter().map(|it| self.frame(it) + " :: ").collect::<String>() + bottom
    }

    fn frame(self, text: &str) -> String {
        if let Some([term, env]) =
            brackets::inside(text, "[").map(|it| brackets::split(it, &[","])).as_deref()
        {
            return format!(
                "[{}, {}]",
                with_hole(term).as_deref().unwrap_or(term),
                self.environment(env)
            );
        }
        match tuple(text).filter(|_| text.starts_with('(')).as_deref() {
            Some([term, env]) => match with_hole(term) {
                Some(term) => format!("({term}, {})", self.environment(env)),
                None => self.value(text),
            },
            // A closure that waits for its argument.
            Some([term]) => match brackets::leading(term, "(⟨") {
                Some((_, hole)) if !hole.is_empty() => {
                    let function = self.value(&term[..term.len() - hole.len()]);
                    format!("({function} {})", with_hole(hole).as_deref().unwrap_or(hole))
                }
                _ => format!("({})", with_hole(term).as_deref().unwrap_or(term)),
            },
            _ => self.value(text),
        }
    }
}

/// The term of a frame with our hole, if something in it can only be a hole.
fn with_hole(term: &str) -> Option<String> {
    let term = ["[.]", "[·]", "□"].iter().fold(term.to_string(), |it, hole| it.replace(hole, "•"));
    let term = term.replace("[ ]", "[]");
    let only = |places: Vec<(usize, &str)>| match places[..] {
        [(at, hole)] => Some(format!("{} • {}", &term[..at], &term[at + hole.len()..])),
        _ => None,
    };
    // A dot that ends no binder, and is no part of `List.map`.
    let mut binders = 0usize;
    let dots = term.match_indices(['.', '·', '⋅', '\\', 'λ', 'Λ', '∀']).filter(|&(at, sign)| {
        if !".·⋅".contains(sign) {
            binders += 1;
        } else if sign == "." && binders > 0 {
            binders -= 1;
        } else {
            return !term[..at].ends_with(super::is_in_name);
        }
        false
    });
    let is_marked = term.contains('•') || super::words(&term).any(|word| word == "_");
    let dot = (!term.contains('•')).then(|| only(dots.collect())).flatten();
    dot.or_else(|| is_marked.then(|| term.clone()))
        .or_else(|| only(term.match_indices("[]").collect()))
}

fn tuple(text: &str) -> Option<Vec<&str>> {
    Some(brackets::split(brackets::inside(text, "(⟨")?, &[","]))
}

/// The name and the value of `x ↦ v`.
fn binding(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = first_word(text);
    let rest = rest.trim_start();
    let bound = ARROWS.iter().find_map(|it| rest.strip_prefix(it))?;
    (!name.is_empty() && !rest.starts_with("::")).then_some((name, bound.trim()))
}

/// `None` unless the text is empty brackets, or bindings in brackets, perhaps after a name.
fn bindings(text: &str) -> Option<(&str, Vec<(&str, &str)>)> {
    let (base, mut rest) = text.strip_prefix('∅').map_or(first_word(text), |rest| ("", rest));
    let mut all = Vec::new();
    while let Some((inside, later)) = brackets::leading(rest, "[{") {
        for part in brackets::split(inside, &[",", ";"]).into_iter().filter(|it| !it.is_empty()) {
            all.push(binding(part)?);
        }
        rest = later.trim_start();
    }
    rest.is_empty().then_some((base, all))
}
