//! The built-in languages. Each folder holds one: its rule files, and what is written by hand.

mod eff;
mod lambda;
mod lambdamu;
mod stlc;

use crate::base::{Error, Result, Source, enumerate};
use crate::rules::{Derivation, Rules};
use crate::syntax::Capture;
use crate::x86::ir;

static ALL: [&Calculus; 4] =
    [&lambda::CALCULUS, &stlc::CALCULUS, &lambdamu::CALCULUS, &eff::CALCULUS];

/// Languages whose keywords the table of forms knows, but that have no rules.
const WITHOUT_RULES: [(&str, &str); 5] =
    [("systemf", "sysf"), ("exn", "exn"), ("ml", "ml"), ("control", "ctl"), ("ctml", "ctml")];

pub struct Calculus {
    pub name: &'static str,
    pub extension: &'static str,
    pub title: &'static str,
    pub syntax: File,
    pub typing: &'static [File],
    /// The ways to step. The first is the default.
    pub strategies: &'static [Variant],
    /// The first is the one that `explain` shows.
    pub translations: &'static [Variant],
    /// Turns a typing derivation into the compiler's input.
    pub lower: Option<fn(&Derivation) -> Result<ir::Program>>,
    /// `run` prints a tree of one of these forms as `<fun>`.
    pub functions: &'static [&'static str],
}

/// A rule file inside the binary.
pub struct File {
    name: &'static str,
    pub text: &'static str,
}

/// Rule files that an option chooses.
pub struct Variant {
    pub name: &'static str,
    pub title: &'static str,
    pub files: &'static [File],
}

/// The rule file at this path under `src/calculi`.
macro_rules! rule_file {
    ($path:literal) => {
        $crate::calculi::File {
            name: $path,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/calculi/", $path)),
        }
    };
}
use rule_file;

/// Which of a language's rules a command needs, beside its syntax.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub typing: bool,
    pub strategy: Option<&'static Variant>,
    pub translation: Option<&'static Variant>,
    pub capture: Capture,
}

impl Calculus {
    pub fn all() -> impl Iterator<Item = &'static Calculus> {
        ALL.into_iter()
    }

    pub fn named(name: &str) -> Result<&'static Calculus> {
        Calculus::all().find(|calculus| calculus.name == name).ok_or_else(|| {
            let message = match WITHOUT_RULES.iter().any(|(known, _)| *known == name) {
                true => format!("this release has no rules for {name}"),
                false => format!("no language is called `{name}`"),
            };
            let names: Vec<&str> = Calculus::all().map(|calculus| calculus.name).collect();
            Error::unusable(message).note(format!("choose {} with `-l`", enumerate(&names, "or")))
        })
    }

    pub fn name_for_extension(extension: &str) -> Option<&'static str> {
        let mut known = Calculus::all().map(|it| (it.name, it.extension)).chain(WITHOUT_RULES);
        known.find(|(_, known)| known.eq_ignore_ascii_case(extension)).map(|(name, _)| name)
    }

    /// The strategy of this name, or the default.
    pub fn strategy(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.variant(self.strategies, name, "strategy")
    }

    pub fn translation(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.variant(self.translations, name, "translation")
    }

    fn variant(
        &self,
        all: &'static [Variant],
        name: Option<&str>,
        what: &str,
    ) -> Result<&'static Variant> {
        all.iter().find(|variant| name.is_none_or(|name| variant.name == name)).ok_or_else(|| {
            let called = name.map(|name| format!(" called `{name}`")).unwrap_or_default();
            let error = Error::unusable(format!("{} has no {what}{called}", self.name));
            let names: Vec<&str> = all.iter().map(|variant| variant.name).collect();
            if names.is_empty() {
                error
            } else {
                error.note(format!("it has {}", enumerate(&names, "and")))
            }
        })
    }

    pub fn files(&self, selection: Selection) -> impl Iterator<Item = &File> {
        let typing = if selection.typing { self.typing } else { &[] };
        let variants = selection.strategy.into_iter().chain(selection.translation);
        std::iter::once(&self.syntax)
            .chain(typing)
            .chain(variants.flat_map(|variant| variant.files))
    }

    pub fn load(&self, selection: Selection) -> Result<Rules> {
        let sources: Vec<Source> =
            self.files(selection).map(|file| Source::new(file.name, file.text)).collect();
        Rules::load(self.name, &sources, selection.capture)
    }
}
