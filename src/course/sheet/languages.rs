//! The rules that each question needs, loaded once however many questions and students share them.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::fields::with_choices;
use super::{Kind, Question, Sheet, Text};
use crate::base::{Error, Result};
use crate::calculi::{Calculus, Selection, Variant};
use crate::report::Language;

/// By the addresses of the calculus and of the selected variants.
#[derive(Default)]
pub struct Languages(Mutex<FxHashMap<[usize; 6], Language>>);

impl Languages {
    pub fn get(&self, calculus: &'static Calculus, selection: Selection) -> Result<Language> {
        let Selection { typing, big_step, extra, strategy, translation, .. } = selection;
        let mut key = [std::ptr::from_ref(calculus).addr(); 6];
        for (slot, variant) in key.iter_mut().zip([typing, big_step, extra, strategy, translation])
        {
            *slot = variant.map_or(0, |it| std::ptr::from_ref(it).addr());
        }
        let mut loaded = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(language) = loaded.get(&key) {
            return Ok(language.clone());
        }
        let language = Language::load(calculus, selection, false)?;
        loaded.insert(key, language.clone());
        Ok(language)
    }
}

impl Sheet {
    /// The question's language, with the rules that its kind needs. A machine's are `extra`.
    pub fn language(&self, question: &Question) -> Result<Language> {
        let calculus = self.calculus(question)?;
        self.languages.get(calculus, self.selection(question, calculus)?)
    }

    fn calculus(&self, question: &Question) -> Result<&'static Calculus> {
        // Assembly is in no calculus, but its wording is printed by one.
        if question.kind == Kind::Assembly {
            return Calculus::named("lambda");
        }
        if let Some(rules) = &question.options.rules {
            return Err(self.error(rules.span, Error::unusable("this release reads no rule file")));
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
        let strategy = || match options.eta {
            true => choose(calculus.eta_strategies, options.strategy.as_ref(), "strategy with η"),
            false => choose(calculus.strategies, options.strategy.as_ref(), "strategy"),
        };
        let mut selection = Selection::default();
        match question.kind {
            Kind::Derivation | Kind::Type => selection.typing = typing()?,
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
