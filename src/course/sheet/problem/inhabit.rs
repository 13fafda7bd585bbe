//! Finds a term of a type of functions and tuples, so that a sheet need not give one.
//!
//! The search builds only normal forms: it takes the goal apart until it is atomic, and then uses
//! a hypothesis that ends in that atom. What it finds is marked like any answer before it is shown.

use super::written::has_form;
use crate::report::Language;
use crate::syntax::{Tree, alpha_equal};

/// The goals that one search may try, and how deeply it may nest applications.
const GOALS: usize = 20_000;
const DEPTH: usize = 8;
const LARGEST_TYPE: usize = 200;

/// How a language returns to a goal that it has met before, which makes its logic classical.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    Absent,
    Catch,
    Mu,
}

/// A term and its type; or the name of an earlier goal, and that goal.
type Known = (String, Tree);

struct Search<'a> {
    language: &'a Language,
    control: Control,
    hypotheses: Vec<Known>,
    exits: Vec<Known>,
    goals: usize,
}

pub fn term_of(ty: &Tree, language: &Language) -> Option<String> {
    let own = [("catch", Control::Catch), ("mu", Control::Mu)].into_iter();
    let own = own.filter(|(form, _)| has_form(language, &[form])).map(|(_, it)| it);
    let attempt = |control| {
        let mut search = Search { language, control, hypotheses: vec![], exits: vec![], goals: 0 };
        (1..=DEPTH).find_map(|depth| search.prove(ty, depth))
    };
    std::iter::once(Control::Absent)
        .chain(own)
        .filter(|_| ty.size() <= LARGEST_TYPE)
        .find_map(attempt)
}

fn components(ty: &Tree) -> Option<&[Tree]> {
    match ty.parts()? {
        ("product", both) => Some(both),
        ("tuple-type", [all]) => Some(all.children()),
        _ => None,
    }
}

fn is_bottom(ty: &Tree) -> bool {
    ty.as_form().is_some_and(|form| form.is("bottom"))
}

fn bracketed(term: &str) -> String {
    if term.contains(' ') { format!("({term})") } else { term.to_string() }
}

impl Search<'_> {
    fn prove(&mut self, goal: &Tree, depth: usize) -> Option<String> {
        self.goals += 1;
        if let Some((known, _)) = self.hypotheses.iter().find(|(_, it)| alpha_equal(it, goal)) {
            return Some(known.clone());
        } else if let Some(parts) = components(goal) {
            let parts: Option<Vec<String>> =
                parts.iter().map(|it| Some(bracketed(&self.prove(it, depth)?))).collect();
            return Some(format!("({})", parts?.join(", ")));
        }
        match goal.parts() {
            Some(("arrow", [from, to])) => self.function(from, to, depth),
            Some(("forall", [variable, body])) => {
                Some(format!("/\\{}. {}", self.language.ascii(variable), self.prove(body, depth)?))
            }
            Some(("int", _)) => Some("0".into()),
            Some(("bool", _)) => Some("true".into()),
            Some(("unit-type", _)) => Some("()".into()),
            _ if depth == 0 || self.goals > GOALS => None,
            _ => self.by_hypothesis(goal, depth - 1).or_else(|| self.by_control(goal, depth - 1)),
        }
    }

    fn function(&mut self, from: &Tree, to: &Tree, depth: usize) -> Option<String> {
        let is_function = |ty: &Tree| ty.as_form().is_some_and(|form| form.is("arrow"));
        let letters = if is_function(from) { ["f", "g", "h"] } else { ["x", "y", "z"] };
        let alike =
            self.hypotheses.iter().filter(|(_, it)| is_function(it) == is_function(from)).count();
        let name = format!("{}{}", letters[alike % 3], "'".repeat(alike / 3));
        self.hypotheses.push((name.clone(), from.clone()));
        let body = self.prove(to, depth);
        self.hypotheses.pop();
        Some(match (has_form(self.language, &["fun"]), has_form(self.language, &["type-abs"])) {
            (true, _) => format!("fun {name} -> {}", body?),
            (_, true) => format!("\\{name} : {}. {}", bracketed(&self.language.ascii(from)), body?),
            _ => format!("\\{name}. {}", body?),
        })
    }

    fn by_hypothesis(&mut self, goal: &Tree, depth: usize) -> Option<String> {
        self.hypotheses.clone().into_iter().find_map(|(name, ty)| self.used(name, &ty, goal, depth))
    }

    /// Applies and projects `term` until it has the type `goal`.
    fn used(&mut self, term: String, ty: &Tree, goal: &Tree, depth: usize) -> Option<String> {
        if alpha_equal(ty, goal) {
            return Some(term);
        } else if let Some(parts) = components(ty) {
            return parts.iter().enumerate().find_map(|(at, part)| {
                let pattern: Vec<&str> =
                    (0..parts.len()).map(|it| if it == at { "p" } else { "_" }).collect();
                let projection = match parts.len() {
                    2 => ["fst", "snd"][at].to_string(),
                    _ => format!("(fun ({}) -> p)", pattern.join(", ")),
                };
                self.used(format!("{projection} {}", bracketed(&term)), part, goal, depth)
            });
        }
        let ("arrow", [from, to]) = ty.parts()? else { return None };
        to.nodes().find(|it| alpha_equal(it, goal))?;
        let argument = self.prove(from, depth)?;
        self.used(format!("{term} {}", bracketed(&argument)), to, goal, depth)
    }

    /// Names this goal, and meets instead any goal that has a name.
    fn by_control(&mut self, goal: &Tree, depth: usize) -> Option<String> {
        if self.control == Control::Absent {
            return None;
        }
        let own = format!("k{}", self.exits.len() + 1);
        self.exits.extend((!is_bottom(goal)).then(|| (own.clone(), goal.clone())));
        let falsehood =
            self.hypotheses.iter().flat_map(|(_, it)| it.nodes()).find(|it| is_bottom(it)).cloned();
        let mut found = self.exits.clone().into_iter().rev().find_map(|(exit, ty)| {
            let term = self.by_hypothesis(&ty, depth)?;
            Some(match self.control {
                Control::Mu => format!("[{exit}] {term}"),
                _ if exit == own => term,
                _ => format!("throw {exit} in {term}"),
            })
        });
        if is_bottom(goal) {
            return found;
        }
        found = found.or_else(|| self.by_hypothesis(&falsehood?, depth));
        self.exits.pop();
        found.map(|term| match self.control {
            Control::Mu => format!("mu {own}. {term}"),
            _ if term.contains(&format!("throw {own} ")) => format!("catch {own} in {term}"),
            _ => term,
        })
    }
}
