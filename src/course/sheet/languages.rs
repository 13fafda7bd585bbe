//! The rules that each question needs, loaded once however many questions and students share them.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::fields::with_choices;
use super::{Kind, Question, Sheet, Text};
use crate::base::{Error, Result};
use crate::calculi::{Calculus, Selection, Variant};
use crate::course::check::trace::{Checker, Choice};
use crate::report::Language;

#[derive(Default)]
pub struct Languages {
    /// By the name of the rule file, and of the language that the sheet says it is.
    own: Cache<(String, Option<String>), &'static Calculus>,
    /// By the rules, and by the way to read terms.
    loaded: Cache<(RuleSet, [bool; 2]), Language>,
    /// By the id of the question.
    checkers: Cache<String, Arc<Checker>>,
}

/// The addresses of a calculus and of its selected variants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleSet(usize, [Option<usize>; 5]);

impl RuleSet {
    pub fn of(language: &Language) -> RuleSet {
        RuleSet::new(language.calculus, language.selection)
    }

    fn new(calculus: &Calculus, selection: Selection) -> RuleSet {
        let Selection { typing, big_step, extra, strategy, translation, .. } = selection;
        let address = |it: Option<&Variant>| it.map(|it| std::ptr::from_ref(it).addr());
        let variants = [typing, big_step, extra, strategy, translation].map(address);
        RuleSet(std::ptr::from_ref(calculus).addr(), variants)
    }
}

struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Cache<K, V> {
        Cache(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key) {
            Entry::Occupied(known) => Ok(known.get().clone()),
            Entry::Vacant(slot) => Ok(slot.insert(make()?).clone()),
        }
    }
}

impl Languages {
    pub fn get(&self, calculus: &'static Calculus, selection: Selection) -> Result<Language> {
        let (key, reading) = (RuleSet::new(calculus, selection), selection.reading);
        self.loaded.get((key, [reading.prelude, reading.short_names]), || {
            Language::load(calculus, selection, false)
        })
    }
}

impl Sheet {
    /// The question's language, with the rules that its kind needs. A machine's are `extra`.
    pub fn language(&self, question: &Question) -> Result<Language> {
        let calculus = self.calculus(question)?;
        let language = self.languages.get(calculus, self.selection(question, calculus)?);
        language.map_err(|error| {
            if error.labels.is_empty() { self.error(question.span, error) } else { error }
        })
    }

    /// The question's language as programs are written and typed, whatever its kind.
    pub fn typed_language(&self, question: &Question) -> Result<Language> {
        let language @ Language { calculus, selection, .. } = &self.language(question)?;
        let typing = calculus.typings.first();
        match selection.typing {
            Some(_) => Ok(language.clone()),
            None => self.languages.get(calculus, Selection { typing, ..Selection::default() }),
        }
    }

    /// The rules by which the steps of an answer are judged.
    pub(super) fn checker(&self, question: &Question) -> Result<Arc<Checker>> {
        let (calculus, options) = (self.calculus(question)?, &question.options);
        let choice = Choice {
            strategy: options.strategy.as_ref().map(|it| it.text.as_str()),
            eta: options.eta,
            machine: question.kind == Kind::Machine,
            reading: options.reading(),
        };
        self.languages
            .checkers
            .get(question.id.clone(), || Checker::load(calculus, choice, false).map(Arc::new))
    }

    fn calculus(&self, question: &Question) -> Result<&'static Calculus> {
        // Assembly is in no calculus, but its wording is printed by one.
        if question.kind == Kind::Assembly {
            return Calculus::named("lambda");
        }
        if let Some(Text { text: file, span }) = &question.options.rules {
            let lang = question.options.lang.as_ref().map(|it| it.text.as_str());
            let load = || Calculus::from_rules(&self.rule_files[file], lang);
            let placed = |error: Error| {
                if error.labels.is_empty() { self.error(*span, error) } else { error }
            };
            return self
                .languages
                .own
                .get((file.clone(), lang.map(String::from)), load)
                .map_err(placed);
        }
        let Some(name) = &question.options.lang else { return Calculus::named("ml") };
        Calculus::named(&name.text).map_err(|error| {
            let names: Vec<&str> = Calculus::all().map(|it| it.name).collect();
            self.error(name.span, with_choices(Error::unusable(&error.message), &name.text, &names))
        })
    }

    fn selection(&self, question: &Question, calculus: &'static Calculus) -> Result<Selection> {
        let options = &question.options;
        let choose = |all: &'static [Variant], name: Option<&Text>, what| {
            calculus.variant(all, name.map(|it| it.text.as_str()), what).map_err(|error| {
                let names: Vec<&str> = all.iter().map(|it| it.name).collect();
                let error = match name.filter(|_| !names.is_empty()) {
                    Some(name) => with_choices(Error::unusable(&error.message), &name.text, &names),
                    None => error,
                };
                self.error(name.and_then(|it| it.span).unwrap_or(question.span), error)
            })
        };
        let restricted = options.value_restriction.then(|| "value-restriction".to_string().into());
        let system = options.generalise.as_ref().or(restricted.as_ref());
        let typing = || choose(calculus.typings, system, "type system").map(Some);
        // Our own solution to a trace in any standard order is in normal order.
        let is_order = |it: &&Text| {
            question.kind == Kind::Trace && ["standard", "any"].contains(&it.text.as_str())
        };
        let named = options.strategy.as_ref().filter(|it| !is_order(it));
        let strategy = || match options.eta {
            true => choose(calculus.eta_strategies, named, "strategy with η"),
            false => choose(calculus.strategies, named, "strategy"),
        };
        let mut selection = Selection { reading: options.reading(), ..Selection::default() };
        match question.kind {
            Kind::Derivation | Kind::Type => selection.typing = typing()?,
            Kind::Value if calculus.strategies.is_empty() => {
                let rules = choose(calculus.big_steps, options.strategy.as_ref(), "semantics")?;
                selection.big_step = Some(rules);
            }
            Kind::Trace | Kind::Value => selection.strategy = Some(strategy()?),
            Kind::BigStep => {
                let rules =
                    choose(calculus.big_steps, options.strategy.as_ref(), "big-step semantics")?;
                selection.big_step = Some(rules);
                selection.strategy = calculus.strategy(Some(rules.name)).ok();
            }
            Kind::Machine => {
                let name = options.strategy.as_ref();
                let place = name.and_then(|it| it.span).unwrap_or(question.span);
                let machine = calculus.machine(name.map(|it| it.text.as_str()));
                selection.extra = Some(machine.map_err(|error| self.error(place, error))?);
            }
            Kind::Translation => {
                let missing =
                    || self.error(question.span, Error::unusable("a translation needs `to`"));
                let to = options.to.as_ref().ok_or_else(missing)?;
                selection.translation =
                    Some(choose(calculus.translations, Some(to), "translation")?);
            }
            Kind::Term => {
                selection.typing = if calculus.typings.is_empty() { None } else { typing()? };
                selection.strategy =
                    (!calculus.strategies.is_empty()).then(strategy).transpose()?;
            }
            Kind::Assembly => {}
        }
        Ok(selection)
    }
}
