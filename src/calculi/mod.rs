//! The built-in languages. Each folder holds one: its rule files, and what is written by hand,
//! in a file named after its hook in `Calculus`. `cps`, `lower` and `machines` serve several.

mod build;
pub mod control;
pub mod cps;
pub mod ctml;
mod eff;
mod exn;
pub mod lambda;
mod lambdamu;
mod lower;
pub mod machines;
pub mod ml;
mod own;
mod stlc;
mod systemf;
mod translation;

pub use translation::{Translated, Translation};

use crate::base::{Error, Result, Source, enumerate};
use crate::rules::abbreviations::Reading;
use crate::rules::{Derivation, Program, Rules, Typing};
use crate::syntax::{Capture, Prose, Tree};
use crate::x86::ir;

static ALL: [&Calculus; 9] = [
    &lambda::CALCULUS,
    &stlc::CALCULUS,
    &systemf::CALCULUS,
    &exn::CALCULUS,
    &ml::CALCULUS,
    &control::CALCULUS,
    &lambdamu::CALCULUS,
    &ctml::CALCULUS,
    &eff::CALCULUS,
];

#[derive(Clone, Copy)]
pub struct Calculus {
    pub name: &'static str,
    pub extension: &'static str,
    pub title: &'static str,
    pub syntax: File,
    /// The type systems. The first is the default.
    pub typings: &'static [Variant],
    /// The ways to step. The first is the default.
    pub strategies: &'static [Variant],
    /// The same with the η-rules.
    pub eta_strategies: &'static [Variant],
    /// The big-step rules, each under the name of its strategy.
    pub big_steps: &'static [Variant],
    /// The first is the one that `explain` shows.
    pub translations: &'static [Variant],
    /// The type systems and translations that `infer` and `translate` derive in part. They would
    /// ignore an instructor's rules, so a rule file does not inherit them.
    pub by_hand: &'static [&'static str],
    /// Checks and rewrites what the parser read, where the grammar is not enough.
    pub prepare: Option<fn(&Rules, Program) -> Result<Program>>,
    /// The term that runs, where that is not the one that is typed.
    pub runnable: Option<fn(&Rules, &Tree) -> Result<Tree>>,
    /// Inference written by hand, for the named type system, where the rules are no algorithm.
    pub infer: Option<ByHand<Typing>>,
    /// What a type says about the program, in a sentence under the derivation.
    pub verdict: Option<fn(&Tree) -> Prose>,
    /// Translates by hand, for the named translation, where the equations are not all.
    pub translate: Option<ByHand<Translation>>,
    /// Turns a typing derivation into the compiler's input.
    pub lower: Option<fn(&Derivation) -> Result<ir::Program>>,
    /// `run` prints a tree of one of these forms as `<fun>`.
    pub functions: &'static [&'static str],
    /// The instructor's rule file, if the language comes from one.
    pub own: Option<&'static own::Own>,
}

/// A pass written in Rust. Its last argument is the name of the variant that was chosen.
type ByHand<T> = fn(&Rules, &Program, &str) -> Result<T>;

/// A rule file inside the binary.
#[derive(Clone, Copy)]
pub struct File {
    pub name: &'static str,
    pub text: &'static str,
}

/// Rule files that an option chooses.
#[derive(Clone, Copy)]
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
pub(crate) use rule_file;

/// Which of a language's rules a command needs, beside its syntax.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub typing: Option<&'static Variant>,
    pub big_step: Option<&'static Variant>,
    /// Any other rules, such as a machine's.
    pub extra: Option<&'static Variant>,
    pub strategy: Option<&'static Variant>,
    pub translation: Option<&'static Variant>,
    pub capture: Capture,
    pub reading: Reading,
}

impl Calculus {
    /// A language with nothing, for a real one to fill in.
    const BARE: Calculus = Calculus {
        name: "",
        extension: "",
        title: "",
        syntax: File { name: "", text: "" },
        typings: &[],
        strategies: &[],
        eta_strategies: &[],
        big_steps: &[],
        translations: &[],
        by_hand: &[],
        prepare: None,
        infer: None,
        runnable: None,
        translate: None,
        verdict: None,
        lower: None,
        functions: &[],
        own: None,
    };

    /// Stands for a language that is no calculus, so that a report on it can be printed.
    pub fn foreign(name: &'static str) -> &'static Calculus {
        Box::leak(Box::new(Calculus { name, ..Calculus::BARE }))
    }

    pub fn all() -> impl Iterator<Item = &'static Calculus> {
        ALL.into_iter()
    }

    pub fn named(name: &str) -> Result<&'static Calculus> {
        Calculus::all().find(|calculus| calculus.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let message = format!("no language is called `{name}`");
            let names: Vec<&str> = Calculus::all().map(|calculus| calculus.name).collect();
            Error::unusable(message).note(format!("choose {} with `-l`", enumerate(&names, "or")))
        })
    }

    pub fn name_for_extension(extension: &str) -> Option<&'static str> {
        let mut known = ALL.iter().map(|it| (it.name, it.extension));
        known.find(|(_, known)| known.eq_ignore_ascii_case(extension)).map(|(name, _)| name)
    }

    /// The strategy of this name, or the default.
    pub fn strategy(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.choose(|it| it.strategies, name, "strategy")
    }

    pub fn eta_strategy(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.choose(|it| it.eta_strategies, name, "strategy with η")
    }

    pub fn big_step(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.choose(|it| it.big_steps, name, "big-step semantics")
    }

    pub fn typing(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.choose(|it| it.typings, name, "type system")
    }

    pub fn translation(&self, name: Option<&str>) -> Result<&'static Variant> {
        self.choose(|it| it.translations, name, "translation")
    }

    /// If this language has no variant of the kind, the error names those that have.
    fn choose(
        &self,
        all: fn(&Calculus) -> &'static [Variant],
        name: Option<&str>,
        what: &str,
    ) -> Result<&'static Variant> {
        self.variant(all(self), name, what).map_err(|error| {
            if self.own.is_some() || !all(self).is_empty() {
                return error;
            }
            let others: Vec<&str> =
                Calculus::all().filter(|it| !all(it).is_empty()).map(|it| it.name).collect();
            error.note(format!("choose {} with `-l`", enumerate(&others, "or")))
        })
    }

    pub fn variant(
        &self,
        all: &'static [Variant],
        name: Option<&str>,
        what: &str,
    ) -> Result<&'static Variant> {
        all.iter().find(|variant| name.is_none_or(|name| variant.name == name)).ok_or_else(|| {
            let called = name.map(|name| format!(" called `{name}`")).unwrap_or_default();
            let error = Error::unusable(format!("{} has no {what}{called}", self.name));
            let names: Vec<&str> = all.iter().map(|variant| variant.name).collect();
            if let (Some(own), true) = (self.own, names.is_empty()) {
                own.explain_lack(error, what)
            } else if names.is_empty() {
                error
            } else {
                error.note(format!("it has {}", enumerate(&names, "and")))
            }
        })
    }

    pub fn files(&self, selection: Selection) -> impl Iterator<Item = &File> {
        let Selection { typing, strategy, big_step, translation, extra, .. } = selection;
        let variants = [typing, strategy, big_step, translation, extra].into_iter().flatten();
        std::iter::once(&self.syntax).chain(variants.flat_map(|variant| variant.files))
    }

    /// The typing of a program, under the type system that `rules` were loaded with.
    pub fn typed(&self, rules: &Rules, selection: Selection, program: &Program) -> Result<Typing> {
        match self.infer.zip(selection.typing) {
            Some((infer, system)) => infer(rules, program, system.name),
            None => rules.infer(program),
        }
    }

    /// The same for a translation.
    pub fn translated(
        &self,
        rules: &Rules,
        selection: Selection,
        program: &Program,
    ) -> Result<Translation> {
        match self.translate.zip(selection.translation) {
            Some((translate, target)) => translate(rules, program, target.name),
            None => Translation::by_rules(rules, program),
        }
    }

    /// The built-in language that this one is, or extends.
    pub fn base(&self) -> Option<&Calculus> {
        self.own.map_or(Some(self), |own| own.base)
    }

    /// Whether this is the pure λ-calculus with no rule of an instructor's, which has passes of its own.
    pub fn is_lambda(&self) -> bool {
        self.name == lambda::CALCULUS.name
    }

    /// Whether this is the pure λ-calculus or extends it, and so has its prelude and numerals.
    pub fn is_based_on_lambda(&self) -> bool {
        self.base().is_some_and(Calculus::is_lambda)
    }

    pub fn load(&self, selection: Selection) -> Result<Rules> {
        let reading = selection.reading;
        if (reading.prelude || reading.short_names) && !self.is_based_on_lambda() {
            let message = format!("{} has neither a prelude nor short names", self.name);
            return Err(Error::unusable(message)
                .note("`--prelude` and `--short-names` are for `-l lambda`"));
        }
        let rules = match self.own {
            Some(own) => own.load(self, selection),
            None => Rules::load(self.name, &sources(self.files(selection)), selection.capture),
        };
        let mut rules = rules?;
        rules.reading = reading;
        Ok(rules)
    }
}

fn sources<'f>(files: impl Iterator<Item = &'f File>) -> Vec<Source> {
    files.map(|file| Source::new(file.name, file.text)).collect()
}
