//! The notation of textbooks and blackboards, where it is not ours but can mean only one thing.
//! Each part rewrites text, so that the one parser can read it.

mod binders;
pub mod brackets;
mod handlers;
mod judgements;
mod negations;
mod products;
mod quantifiers;
pub mod remarks;
mod states;
mod stores;

pub(super) use judgements::{is_context_definition, is_usual_context};
pub use products::with_products;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Line;
use super::legend::Definition;
use super::phrases::joined;
use crate::rules::{Role, Rules};
use crate::syntax::{Name, Sort, Tree, Var, greek, sorts};
use handlers::Handlers;
use states::Machine;
use stores::Stores;

/// A longer text was printed by a program, in our notation.
const LONGEST: usize = 40_000;

/// What one answer's notation is, as far as that shows in the answer as a whole.
#[derive(Default)]
pub struct Habits {
    /// The names that it quantifies without a quote, as in `∀a. a`.
    unquoted: FxHashSet<Name>,
    has_our_functions: bool,
    has_our_types: bool,
    /// Unless the rules have a negation of their own.
    has_bottom: bool,
    stores: Option<Stores>,
    handlers: Option<Handlers>,
    machine: Option<Machine>,
}

impl Habits {
    /// An instructor's own grammar says for itself what its type variables look like.
    pub(super) fn of(rules: &Rules, lines: &[Line], definitions: &[Definition]) -> Habits {
        let has = |sort| rules.grammar.spells(Sort::new(sort));
        let (is_ours, text) = (rules.own.is_none(), joined(lines));
        let is_machine = is_ours && has("stack");
        let bound = lines.iter().flat_map(|line| quantifiers::unquoted(&line.text));
        let is_short = text.len() < LONGEST;
        // There `{}` and `{l : a}` are contexts.
        let is_typing = || lines.iter().any(|line| has_turnstile(&line.text));
        Habits {
            unquoted: bound.filter(|_| is_ours).map(Name::new).collect(),
            has_our_functions: is_short && is_ours,
            has_our_types: is_short && is_ours && !is_machine && rules.has(Role::Type),
            has_bottom: is_short
                && is_ours
                && rules.grammar.has_symbol("⊥")
                && !rules.grammar.has_symbol("¬"),
            stores: (is_short && has("cells"))
                .then(|| Stores::of(&text, is_ours && !is_machine && !is_typing()))
                .flatten(),
            handlers: (is_short && has("clause")).then(|| Handlers::of(&text, definitions)),
            machine: is_machine
                .then(|| Machine { saves_stacks: rules.grammar.form("stack-binding").is_ok() }),
        }
    }

    pub(super) fn add_type_variables(&mut self, names: &[Name]) {
        self.unquoted.extend(names);
    }

    pub(super) fn lacks_quotes(&self) -> bool {
        !self.unquoted.is_empty()
    }

    pub(super) fn quantifies(&self, name: Name) -> bool {
        self.unquoted.contains(&name)
    }

    /// The text with our binders, products, stores and handlers.
    pub(super) fn usual<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let mut text = match self.unquoted.is_empty() {
            true => Cow::Borrowed(text),
            false => quantifiers::quoted(text),
        };
        if self.has_our_functions
            && let Cow::Owned(ours) = binders::usual(&text)
        {
            text = ours.into();
        }
        if self.has_our_types
            && let Cow::Owned(ours) = products::usual(&text)
        {
            text = ours.into();
        }
        if self.has_bottom && text.contains(negations::SIGNS) {
            text = negations::usual(&text).into();
        }
        if self.machine.is_some() && self.lacks_quotes() {
            text = self.with_quoted_keys(&text, &["↦", "|->"]).into();
        }
        if let Some(stores) = &self.stores {
            text = stores.usual(&text).into();
        }
        if let Some(whole) = self.handlers.as_ref().and_then(|it| it.written_out(&text)) {
            text = whole.into();
        }
        text
    }

    fn with_quoted_keys(&self, text: &str, signs: &[&str]) -> String {
        quantifiers::with_quoted_keys(text, signs, &|it| self.quantifies(Name::new(it)))
    }

    /// What a phrase that cannot be read may mean, the likeliest first.
    pub(super) fn guesses(&self, sort: Sort, text: &str) -> Vec<String> {
        let is_type_variable = |word: &str| {
            self.quantifies(Name::new(word))
                || word.starts_with(|first| first == '\'' || ('α'..='ω').contains(&first))
        };
        let mut guesses = match sort {
            _ if text.len() > LONGEST / 8 => vec![],
            _ if sort == *sorts::JUDGEMENT => judgements::guesses(text, &is_type_variable),
            _ if self.machine.is_some() => {
                Vec::from_iter(self.machine.and_then(|it| it.guess(sort, text)))
            }
            _ if sort.0.as_str().ends_with("context") => {
                vec![judgements::context(&text.replace(';', ","), &is_type_variable)]
            }
            _ => vec![judgements::with_empty_sets(text)],
        };
        if self.lacks_quotes() && text.contains('[') {
            let quoted = |guess: &String| self.with_quoted_keys(guess, &["←", "<-", ":="]);
            guesses.extend(guesses.iter().map(quoted).collect::<Vec<_>>());
        }
        guesses.dedup();
        guesses.retain(|guess| guess.split_whitespace().ne(text.split_whitespace()));
        guesses
    }
}

/// Whether `//` or the like starts a comment: an instructor may have made it an operator.
pub fn starts_comment(rules: &Rules, sign: &str) -> bool {
    rules.own.is_none() || !rules.grammar.has_symbol(sign.trim())
}

/// The number of `2.`, `2)`, `(2)` or `Step 2:`, and what follows it.
pub fn numbered(text: &str) -> Option<(usize, &str)> {
    let rest = text.strip_prefix("Step ").or(text.strip_prefix(['(', '['])).unwrap_or(text);
    let (number, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    Some((number.parse().ok()?, rest.strip_prefix([')', ']', '.', ':'])?))
}

/// What follows the number of a line. In `(2) + 1` the number is an operand.
pub(super) fn after_number(text: &str) -> Option<&str> {
    let rest = numbered(text)?.1.strip_prefix(' ')?.trim_start();
    let is_operand = text.starts_with(['(', '['])
        && !rest.starts_with(['(', '\\', '|', '⊢'])
        && !rest.starts_with(is_in_name)
        && !rest.starts_with("--");
    (!is_operand).then_some(rest)
}

/// Where the first is. `|->` is an arrow.
pub(super) fn turnstile(text: &str) -> Option<usize> {
    let is_one = |&at: &usize| {
        let rest = &text[at..];
        rest.starts_with('⊢') || rest.starts_with("|-") && !rest.starts_with("|->")
    };
    brackets::nested(text).map(|(at, _, _)| at).find(is_one)
}

pub fn has_turnstile(text: &str) -> bool {
    text.contains('⊩') || text.contains(['⊢', '|']) && turnstile(text).is_some()
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_name(character)).filter(|word| !word.is_empty())
}

/// Whether the word is a constructor that the program declares, even if it never uses it.
pub fn declares(program: &str, word: &str) -> bool {
    let is_declared = |(at, _): (usize, &str)| {
        let before = program[..at].trim_end();
        (before.ends_with(['=', '|']) || before.ends_with("exception"))
            && first_word(&program[at..]).0 == word
    };
    word.starts_with(char::is_uppercase) && program.match_indices(word).any(is_declared)
}

/// The name that the text starts with, which may be empty, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character| !is_in_name(character)).unwrap_or(text.len()))
}

/// Strings stay as they are.
pub fn replace_words(text: &str, change: impl Fn(&str) -> Option<String>) -> String {
    let (mut out, mut end) = (String::new(), 0);
    for (at, character, is_in_string) in brackets::characters(text) {
        if is_in_string || !is_in_name(character) {
            out.push(character);
        } else if at >= end {
            let word = first_word(&text[at..]).0;
            out += change(word).as_deref().unwrap_or(word);
            end = at + word.len();
        }
    }
    out
}

/// Without the digits and primes that end it.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_numeric() || "'_".contains(c))
}

/// On paper `a`, `T1` and `tau` are variables as much as `'a` is; `string` is not.
pub fn reads_as_variable(name: &str) -> bool {
    let stem = stem(name);
    stem.chars().count() == 1 || ('α'..='ω').any(|letter| greek::name_of(letter) == Some(stem))
}

/// A type variable, or the name of a type that reads as one.
pub fn as_type_variable(tree: &Tree) -> Option<Var> {
    let name = tree.as_var().filter(|var| var.sort.0 == "tyname");
    tree.as_type_variable().or(name.filter(|var| reads_as_variable(var.name.as_str())))
}

/// `'_a` stands for one type that is not known yet, or for an imperative one, and `'a` for any.
pub fn is_weak(variable: Var) -> bool {
    variable.name.as_str().starts_with('_')
}
