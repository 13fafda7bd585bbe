//! The language of an instructor's rule file. It is a `Calculus` like ours, without the passes that
//! are written by hand: those would ignore the file's rules.

mod outline;

use std::path::Path;
use std::sync::OnceLock;

use super::{Calculus, Selection, Variant, sources};
use crate::base::{Error, Result, Source, Span};
use crate::rules::amend::{Layer, Purpose};
use crate::rules::{Role, Rules};
use crate::syntax::file::{self, Amendment, Statement};
use outline::Outline;

pub struct Own {
    source: Source,
    purpose: Purpose,
    /// The language that the file extends.
    pub base: Option<&'static Calculus>,
    /// The language with the files of the judgements that it removes, which must load first.
    whole: OnceLock<Calculus>,
}

impl Calculus {
    /// The language of a rule file, whose rules are known to load. A `language` that was named
    /// beside the file must be the one that it defines or extends.
    pub fn from_rules(source: &Source, language: Option<&str>) -> Result<&'static Calculus> {
        Calculus::from_rules_for(source, language, Purpose::Run)
    }

    pub fn from_rules_for(
        source: &Source,
        language: Option<&str>,
        purpose: Purpose,
    ) -> Result<&'static Calculus> {
        // Text that is copied from a web page has no-break spaces.
        let source = &Source::new(source.name(), &source.text().replace('\u{A0}', " "));
        let statements = file::statements(source)?;
        if statements.is_empty() {
            return Err(Error::unusable(format!("{} is empty", source.name()))
                .at(Span::new(0, 0))
                .within(source)
                .note("`extends stlc` starts from one of our languages"));
        }
        let outline = Outline::of(&statements).map_err(|error| error.within(source))?;
        let own = &*Box::leak(Box::new(Own {
            source: source.clone(),
            purpose,
            base: outline.base,
            whole: OnceLock::new(),
        }));
        let mut calculus = outline.calculus(own).map_err(|error| error.within(source))?;
        own.whole.get_or_init(|| calculus);
        own.agree_with(&calculus, language)?;
        let rules = calculus.load(Selection::default())?;
        if statements
            .iter()
            .any(|it| matches!(it, Statement::Amendment(Amendment::RemoveJudgement(_))))
        {
            let kept = |variants, role| if rules.has(role) { variants } else { &[][..] };
            calculus.typings = kept(calculus.typings, Role::Type);
            calculus.strategies = kept(calculus.strategies, Role::Step);
            calculus.eta_strategies = kept(calculus.eta_strategies, Role::Step);
            calculus.big_steps = kept(calculus.big_steps, Role::Evaluate);
        }
        Ok(Box::leak(Box::new(calculus)))
    }
}

impl Own {
    /// The file's stem, unless that would pass for one of our languages.
    fn name(&self) -> String {
        let stem = Path::new(self.source.name()).file_stem().unwrap_or_default().to_string_lossy();
        if Calculus::named(&stem).is_ok() { format!("{stem}.rules") } else { stem.into() }
    }

    fn agree_with(&self, calculus: &Calculus, language: Option<&str>) -> Result<()> {
        let names = [Some(calculus.name), self.base.map(|base| base.name)];
        let is_it = |given: &&str| names.iter().flatten().any(|it| it.eq_ignore_ascii_case(given));
        let Some(other) = language.filter(|given| !is_it(given)) else { return Ok(()) };
        Err(Error::unusable(format!("{} does not extend {other}", self.source.name()))
            .note("a rule file says what it extends, so the language can be left out"))
    }

    pub(super) fn load(&self, calculus: &Calculus, selection: Selection) -> Result<Rules> {
        let calculus = self.whole.get().unwrap_or(calculus);
        self.load_exactly(calculus, selection).map_err(|error| {
            let loads = |it: &&'static Variant| {
                let selection = Selection { strategy: Some(it), ..Selection::default() };
                self.load_exactly(calculus, selection).is_ok()
            };
            let fit: Vec<&str> = calculus.strategies.iter().filter(loads).map(|it| it.name).collect();
            match self.base.filter(|_| !fit.is_empty() && fit.len() < calculus.strategies.len()) {
                None => error,
                Some(base) => error.note(format!(
                    "the file fits only some strategies of {0}: write `extends {0} for {1}`, or put \
                     this part after `section for {1}`",
                    base.name,
                    fit.join(", ")
                )),
            }
        })
    }

    /// The file may speak of any judgement, so the defaults stand in for what is not selected.
    fn load_exactly(&self, calculus: &Calculus, selection: Selection) -> Result<Rules> {
        let named = |all: &'static [Variant], like: Option<&Variant>| {
            all.iter().find(|it| like.is_none_or(|like| like.name == it.name))
        };
        let typing = selection.typing.or(calculus.typings.first());
        let strategy = selection.strategy.or(named(calculus.strategies, selection.big_step));
        let big_step = selection.big_step.or(named(calculus.big_steps, strategy));
        let base = Selection { typing, strategy, big_step, ..Selection::default() };
        let names =
            |all: &[Option<&'static Variant>]| all.iter().flatten().map(|it| it.name).collect();
        let last = [selection.translation, selection.extra];
        let layers = [
            Layer {
                files: sources(calculus.files(base)),
                variants: names(&[typing, strategy, big_step]),
            },
            Layer {
                files: sources(last.iter().flatten().flat_map(|it| it.files)),
                variants: names(&last),
            },
        ];
        Rules::load_own(calculus.name, &self.source, layers, selection.capture, self.purpose)
    }

    /// Says why the language has no type system, no machine, or whatever `what` is.
    pub(super) fn explain_lack(&self, error: Error, what: &str) -> Error {
        let role = match what {
            "type system" => "type",
            "strategy" => "step",
            "big-step semantics" => "eval",
            "translation" if self.base.is_none() => "translate",
            "translation" | "machine" => {
                return error
                    .note(format!("ours would ignore the rules of {}", self.source.name()));
            }
            _ => return error,
        };
        error.note(format!("{} declares no `judgement … for {role}`", self.source.name()))
    }
}
