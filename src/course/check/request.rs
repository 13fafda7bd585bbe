//! `check` has no question to go by, so it finds out from an answer which rules it is about.

use super::{Answer, Verdict, derivation, trace};
use crate::base::{ErrorKind, Result, Source, Span, limits};
use crate::calculi::cps::{self, Target};
use crate::calculi::{Calculus, Selection, Variant, lambda};
use crate::report::Language;
use crate::rules::abbreviations::Reading;
use crate::syntax::{Parser, sorts};

/// What the options say of the rules. Whatever they leave open may be anything.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub calculus: &'static Calculus,
    pub typing: Option<&'static Variant>,
    pub strategy: Option<&'a str>,
    pub eta: bool,
    pub translation: Option<&'a str>,
    pub reading: Reading,
    pub ascii: bool,
}

pub struct Judged {
    pub language: Language,
    pub verdict: Verdict,
    /// What to say if there is no mistake.
    pub praise: String,
}

impl Judged {
    pub fn steps(language: Language, verdict: Verdict) -> Judged {
        Judged { language, verdict, praise: "every step is right".into() }
    }

    fn derivation(language: Language, answer: &Answer, rules: &str) -> Judged {
        let is_lambda = language.calculus.is_based_on_lambda();
        let definitions =
            is_lambda.then(|| lambda::initial_definitions(&language.rules).ok()).flatten();
        let demands =
            derivation::Demands { definitions: definitions.as_ref(), ..Default::default() };
        let verdict = derivation::judge(&language, answer, demands);
        Judged { language, verdict, praise: format!("the derivation is right, by the {rules}") }
    }

    fn mistakes(&self) -> usize {
        self.verdict.mistakes.len()
    }
}

impl Request<'_> {
    /// Judging reads a line in many ways, so a term beyond the limits is looked for first, once.
    pub fn refuse_huge_terms(&self, source: &Source) -> Result<()> {
        const SIGNS: [&str; 7] = ["-->", "⟶", "|-", "⊢", "=>", "⇒", "\n\n"];
        let text = source.text();
        let signs = SIGNS.iter().flat_map(|it| text.match_indices(it));
        let mut cuts: Vec<_> = signs.map(|(at, sign)| (at, at + sign.len())).collect();
        cuts.extend([(0, 0), (text.len(), text.len())]);
        cuts.sort_unstable();
        let is_long = |it: &&[(usize, usize)]| it[1].0 > it[0].1 + limits::NESTING;
        let mut long = cuts.windows(2).filter(is_long).peekable();
        if long.peek().is_none() {
            return Ok(());
        }
        let language = Language::load(self.calculus, Selection::default(), self.ascii)?;
        let grammar = &language.rules.grammar;
        let sort = if grammar.spells(*sorts::PROGRAM) { *sorts::PROGRAM } else { *sorts::TERM };
        let read = |it: &[(usize, usize)]| {
            Parser::new(grammar, text, Span::new(it[0].1, it[1].0))?.attempt(sort)
        };
        let error = long.filter_map(|it| read(it).err()).find(|it| it.kind == ErrorKind::Limit);
        error.map_or(Ok(()), |it| Err(it.within(source)))
    }

    /// A document with headings, as `explain` prints, is judged up to its first wrong section.
    pub fn judge(&self, answer: &Answer) -> Result<Judged> {
        let mut right: Vec<Judged> = Vec::new();
        for (heading, section) in answer.sections() {
            match self.under(heading).judge_section(&section)? {
                Some(judged) if judged.mistakes() > 0 => return Ok(judged),
                judged => right.extend(judged),
            }
        }
        match right.pop() {
            None => self.judge_trace(answer),
            Some(only) if right.is_empty() => Ok(only),
            Some(last) => {
                let verdict = Verdict { marked: Default::default(), ..last.verdict };
                Ok(Judged {
                    verdict,
                    praise: "every derivation and every step is right".into(),
                    ..last
                })
            }
        }
    }

    /// A heading may name another language, as in "Typing of the translation (systemf)".
    fn under(&self, heading: &str) -> Self {
        let named = heading.strip_suffix(')').and_then(|it| it.rsplit_once('('));
        match named.and_then(|(_, name)| Calculus::named(name).ok()) {
            Some(calculus) if self.calculus.base().is_some_and(|it| it.name != calculus.name) => {
                Request { calculus, typing: calculus.typings.first(), translation: None, ..*self }
            }
            _ => *self,
        }
    }

    /// `None` if it has neither a derivation nor a step.
    fn judge_section(&self, answer: &Answer) -> Result<Option<Judged>> {
        if !derivation::may_be_one(answer) {
            return self.judge_trace(answer).map(Some);
        }
        let judged = self.judge_derivation(answer)?;
        if judged.is_none() && self.is_machine_run(answer) {
            return self.judge_trace(answer).map(Some);
        }
        Ok(judged.map(|judged| {
            // `t --> u` is one step as well as one judgement.
            let may_be_step = judged.verdict.is_unreadable()
                || judged.mistakes() > 0 && !derivation::looks_like_one(answer);
            let as_trace = may_be_step.then(|| self.judge_trace(answer).ok()).flatten();
            as_trace.filter(|it| it.mistakes() == 0).unwrap_or(judged)
        }))
    }

    /// An instructor's language has no machine, and may use `⟨ ⟩` for something else.
    fn is_machine_run(&self, answer: &Answer) -> bool {
        self.calculus.own.is_none() && trace::is_machine_run(answer)
    }

    /// `(e, s)` and `⟨e, s⟩` may each be the state of a machine, or a term with its store.
    fn judge_trace(&self, answer: &Answer) -> Result<Judged> {
        let judge = |machine| {
            let Request { strategy, eta, reading, .. } = *self;
            let choice = trace::Choice { strategy, eta, reading, machine };
            let checker = trace::Checker::load(self.calculus, choice, self.ascii)?;
            let demands = trace::Demands { allows_many: true, ..Default::default() };
            let verdict = trace::judge(&checker, answer, demands);
            Ok(Judged::steps(checker.language, verdict))
        };
        let is_machine_run = self.is_machine_run(answer);
        let likely: Judged = judge(is_machine_run)?;
        let is_in_doubt = self.calculus.own.is_none()
            && (likely.verdict.is_unreadable() || is_machine_run && likely.mistakes() > 0)
            && answer.lines.iter().any(|line| line.text.contains(','));
        let other = is_in_doubt.then(|| judge(!is_machine_run).ok()).flatten();
        let is_better =
            |it: &Judged| !it.verdict.is_unreadable() && it.mistakes() < likely.mistakes();
        Ok(other.filter(is_better).unwrap_or(likely))
    }

    /// Under the rules that suit it best.
    fn judge_derivation(&self, answer: &Answer) -> Result<Option<Judged>> {
        let (mut best, mut likely) = (None::<Judged>, None);
        for (selection, rules) in self.selections()? {
            let language = Language::load(self.calculus, selection, self.ascii)?;
            if derivation::is_about(&language, answer) {
                let judged = Judged::derivation(language, answer, &rules);
                if judged.mistakes() == 0 {
                    return Ok(Some(judged));
                }
                best = best.filter(|best| best.mistakes() <= judged.mistakes()).or(Some(judged));
            } else if likely.is_none() && derivation::has_symbols_of(&language, answer) {
                likely = Some((language, rules));
            }
        }
        let is_meant = || derivation::looks_like_one(answer) && !self.is_machine_run(answer);
        let unreadable = likely.filter(|_| best.is_none() && is_meant());
        Ok(best
            .or(unreadable.map(|(language, rules)| Judged::derivation(language, answer, &rules))))
    }

    /// Each set of rules that a derivation may be in, and what to call it.
    fn selections(&self) -> Result<Vec<(Selection, String)>> {
        let Request { calculus, typing, reading, .. } = *self;
        let (none, mut all) = (Selection { reading, ..Selection::default() }, Vec::new());
        if typing.is_some() {
            all.push((Selection { typing, ..none }, format!("typing rules of {}", calculus.name)));
        }
        for big_step in chosen(calculus.big_steps, self.strategy) {
            let strategy = calculus.strategy(Some(big_step.name)).ok();
            let selection = Selection { big_step: Some(big_step), strategy, ..none };
            all.push((selection, format!("big steps of the strategy `{}`", big_step.name)));
        }
        let strategies = if self.eta { calculus.eta_strategies } else { calculus.strategies };
        for strategy in chosen(strategies, self.strategy) {
            let selection = Selection { strategy: Some(strategy), ..none };
            all.push((selection, format!("rules of the strategy `{}`", strategy.name)));
        }
        self.translation.map(|name| calculus.translation(Some(name))).transpose()?;
        for untyped in chosen(calculus.translations, self.translation) {
            let answers = [cps::Answer::Fixed, cps::Answer::Polymorphic].into_iter();
            let typed =
                answers.filter_map(|it| Some(Target::new(calculus, untyped, it).ok()?.translation));
            for translation in
                [untyped].into_iter().chain(typed.filter(|it| !std::ptr::eq(*it, untyped)))
            {
                let selection = Selection { translation: Some(translation), ..none };
                all.push((selection, format!("equations of the translation `{}`", untyped.name)));
            }
        }
        Ok(all)
    }
}

fn chosen(all: &'static [Variant], name: Option<&str>) -> impl Iterator<Item = &'static Variant> {
    all.iter().filter(move |it| name.is_none_or(|name| it.name == name))
}
