//! `value`

use std::sync::OnceLock;

use super::written::{self, Written, split_program};
use super::{must_end, no_solution, results, types, verdict};
use crate::base::{Error, ErrorKind, Result, limits};
use crate::calculi::Selection;
use crate::calculi::lambda::decode;
use crate::course::check::habits::remarks::{STUCK, is_among, starts_by_saying, without_opening};
use crate::course::check::habits::{declares, words};
use crate::course::check::trace::is_same;
use crate::course::check::{Answer, Mistake, MistakeKind, Phrases, Verdict};
use crate::course::sheet::Question;
use crate::eval;
use crate::eval::normalise::{Goal, normalise};
use crate::render::Block;
use crate::report::{self, Job, Language};
use crate::rules::{Derivation, Outcome, Role, Trace, TraceOptions, entries};
use crate::syntax::{Name, Sort, Tree, alpha_equal, free_variables, prose, sorts};

/// The goals after which the fast evaluator is tried in place of the rules.
const BRIEF_WORK: usize = 20_000;
const LONGEST_QUOTE: usize = 200;

pub struct Task {
    outcome: Outcome,
    /// The value, or what is raised. A stuck program has none.
    result: Option<Tree>,
    /// The last term or state, unless the steps were too many to take one by one.
    last: Option<Tree>,
    pub text: String,
    /// The language with its typing rules. Only an answer that gives a type loads it.
    typed: OnceLock<Option<Language>>,
}

/// What `run` prints, as a tree.
pub fn run(job: &Job, options: TraceOptions) -> Result<Tree> {
    let Job { language, program, .. } = job;
    if report::run::normalises(language.calculus, language.selection) {
        let with_eta = language
            .calculus
            .strategies
            .iter()
            .all(|it| !language.selection.strategy.is_some_and(|own| std::ptr::eq(own, it)));
        let goal = Goal { with_eta, max_steps: options.max_steps, max_nodes: limits::NODES };
        if let Some(form) = normalise(program.written(), &program.definitions, goal) {
            return form?.tree(&language.rules.grammar);
        }
    }
    let report = match language.rules.has(Role::Step) {
        true => report::run::fast(job, options)?,
        false => report::run::by_big_steps(job)?,
    };
    match (report.failure, report.document.blocks.into_iter().next()) {
        (None, Some(Block::Formula(value))) => Ok(value),
        (failure, _) => Err(failure.unwrap_or_else(|| Error::internal("no result"))),
    }
}

/// The outcome, the result and the last term.
fn ending(job: &Job, question: &Question) -> Result<(Outcome, Option<Tree>, Option<Tree>)> {
    if !job.language.rules.has(Role::Step) {
        let ends = report::eval::big_steps(job)?;
        let found = |(how, tree, result): (_, Derivation, _)| {
            (how, Some(result), Some(tree.result().unmarked()))
        };
        return Ok(ends.map_or((Outcome::Stuck, None, None), found));
    }
    // Only the rules give a function, an exception or a store in full, but they are slow.
    let options = TraceOptions { keeps_steps: false, ..TraceOptions::default() };
    let start = job.runnable()?.term;
    let mut trace =
        job.language.rules.trace(&start, TraceOptions { max_work: Some(BRIEF_WORK), ..options })?;
    if trace.outcome == Outcome::Limit {
        let max_steps = Some(question.options.max_steps.unwrap_or(limits::RUN_STEPS / 10));
        let is_whole =
            |value: &Tree| !["<fun>", "_"].iter().any(|it| value.mentions(Name::new(it)));
        match run(job, TraceOptions { max_steps, ..options }) {
            Ok(value) if is_whole(&value) => return Ok((Outcome::Value, Some(value), None)),
            Err(error) if error.kind == ErrorKind::Limit => {
                return Err(no_solution(&prose![&*error.message], job));
            }
            _ => trace = job.language.rules.trace(&start, options)?,
        }
    }
    must_end(&trace, job)?;
    let Trace { outcome, result, last, .. } = trace;
    Ok((outcome, result.filter(|_| outcome != Outcome::Stuck), Some(last)))
}

impl Task {
    pub fn new(job: &Job, question: &Question) -> Result<Task> {
        let (outcome, result, last) = ending(job, question)?;
        let task = Task { outcome, result, last, text: String::new(), typed: OnceLock::new() };
        Ok(Task { text: task.spelling(job), ..task })
    }

    /// The first way to write the result that is read back as it.
    fn spelling(&self, job: &Job) -> String {
        let Some(result) = &self.result else { return STUCK[0].into() };
        let (language, last) = (&job.language, self.last.as_ref().unwrap_or(result));
        let (plain, whole) = (language.ascii(result), language.ascii(last));
        let is_right = |text: &String| {
            self.mark(job, &Answer::new(text, 1)).is_ok_and(|it| it.mistakes.is_empty())
        };
        let raised = [format!("raise {plain}"), format!("raise ({plain})")];
        let numeral = job.program.folded.as_ref().and(decode(result)).map(|it| it.to_string());
        numeral.into_iter().chain([plain]).chain(raised).find(is_right).unwrap_or(whole)
    }

    pub fn block(&self) -> Block {
        match &self.result {
            Some(value) if self.outcome != Outcome::Raised => Block::Formula(value.clone()),
            _ => Block::Code(self.text.clone()),
        }
    }

    pub fn mark(&self, job: &Job, answer: &Answer) -> Result<Verdict, Mistake> {
        let mut written = Written::of(answer);
        // A name or a string may be spelt as one of the words that are looked for below.
        if matches!(self.mistake(job, &written), Ok(None)) {
            return Ok(verdict(vec![], 1, 1, written.block()));
        }
        let said = written.text.clone();
        let text = without_lead(without_question(job, without_opening(&said)));
        let (value, ty) = with_type(job, written::without_ending(text, &job.language.rules));
        let text = match after_words_of_failure(job, text) {
            Some(effect) if written::has_form(&job.language, &["do"]) => format!("do {effect}"),
            Some(raised) => format!("raise ({raised})"),
            None => value.into(),
        };
        written.text = Phrases::new(&job.language, &answer.lines)?.0.as_program(&text);
        let mistake = match says_stuck(job, &written)? {
            true => self.result.as_ref().map(|_| self.wrong(&written, MistakeKind::Mismatch, "")),
            false => self.mistake(job, &written)?.or_else(|| self.wrong_type(job, &written, ty?)),
        };
        let earned = usize::from(mistake.is_none());
        Ok(verdict(mistake.into_iter().collect(), earned, 1, written.block()))
    }

    fn wrong(&self, written: &Written, kind: MistakeKind, why: &str) -> Mistake {
        let [expected, found] = [&self.text, &written.text].map(|it| quoted(it));
        written.mistake(kind, prose![format!("expected {expected}, found {found}{why}")])
    }

    /// What is wrong with the text as it stands.
    fn mistake(&self, job: &Job, written: &Written) -> Result<Option<Mistake>, Mistake> {
        let wrong = |kind, why| Some(self.wrong(written, kind, why));
        if self.is_as_printed(job, &written.text) || self.is_as_in_ocaml(job, &written.text) {
            return Ok(None);
        }
        // What `run` prints for a function, a lazy part or an effect is well formed, right or wrong.
        let is_printed = |mark| written.text.contains(mark);
        if ["<fun>", "_,", "_)", "_ ::", "do ", "{contents"].into_iter().any(is_printed)
            && read(job, written).is_err()
        {
            return Ok(wrong(MistakeKind::Mismatch, ""));
        }
        let (rules, found) = (&job.language.rules, read(job, written)?);
        let found = results::without_frame(job, &found).unwrap_or(found);
        let is_state = found.subject().is_some();
        let state =
            if is_state { found.clone() } else { rules.start(&found).unwrap_or(found.clone()) };
        let ending = rules.ending(&state);
        let is_result =
            |tree: &Tree| self.result.as_ref().is_some_and(|it| results::is_same(job, tree, it));
        let is_raised = self.outcome == Outcome::Raised;
        // The store may be left out, but one that is written must be right.
        let has_store = is_state && rules.tables(&found).next().is_some();
        if let Some(last) = self.last.as_ref().filter(|it| has_store && it.head() == found.head())
            && ending.as_ref().is_some_and(|(_, _, it)| is_result(it))
            && !is_same(last, &found, &job.program.term)
        {
            let message = prose!["the store is wrong: expected ", last, ", found ", &found];
            return Ok(Some(written.mistake(MistakeKind::Mismatch, message)));
        }
        let is_right = ending
            .as_ref()
            .is_some_and(|(how, _, it)| (*how == Outcome::Raised) == is_raised && is_result(it))
            || is_result(&found) && (!is_raised || ending.is_none())
            || self.last.as_ref().is_some_and(|last| is_same(last, &state, &job.program.term));
        Ok(match is_right {
            true => None,
            false if matches!(rules.step(&state, &mut 0), Ok(Some(_))) => {
                wrong(MistakeKind::Unfinished, ", which can still take a step")
            }
            false => wrong(MistakeKind::Mismatch, ""),
        })
    }

    /// A value may have more types than its program, and cannot always be typed without it.
    fn wrong_type(&self, job: &Job, value: &Written, ty: &str) -> Option<Mistake> {
        let Language { calculus, selection, .. } = job.language;
        let load = || {
            let typing = Some(calculus.typings.first()?);
            let selection =
                Selection { typing, reading: selection.reading, ..Selection::default() };
            Language::load(calculus, selection, false).ok()
        };
        let typed = self.typed.get_or_init(load).as_ref()?;
        let programs = [job.source.text(), &value.text].map(|it| written::read(typed, it));
        let fits = programs.iter().flatten().filter_map(|it| types::is_type_of(it, ty)).max()?;
        let message = prose![format!("the value is right, but its type is not {}", quoted(ty))];
        (!fits).then(|| value.mistake(MistakeKind::Mismatch, message))
    }

    fn is_as_printed(&self, job: &Job, text: &str) -> bool {
        let is_effect = |it: &Tree| it.as_form().is_some_and(|form| form.is("unhandled"));
        let value =
            self.result.as_ref().filter(|it| self.outcome != Outcome::Raised || is_effect(it));
        let printed = value.map(|it| job.language.ascii(&eval::abridge(it, job.language.calculus)));
        printed.is_some_and(|it| is_same_text(&it, text))
    }

    /// OCaml prints a reference as `{contents = 1}`.
    fn is_as_in_ocaml(&self, job: &Job, text: &str) -> bool {
        let value = self.result.as_ref().filter(|_| self.outcome == Outcome::Value);
        let Some((value, last)) = value.zip(self.last.as_ref()) else { return false };
        let printed =
            |value: &Tree| job.language.ascii(&eval::abridge(value, job.language.calculus));
        let cells = || job.language.rules.tables(last).flat_map(entries);
        let mut ours = printed(value);
        // A cell may hold itself, but what is printed cannot outgrow the answer.
        while let Some(at) = ours.find('@').filter(|_| ours.len() <= 2 * text.len()) {
            let end = ours.len() - ours[at + 1..].trim_start_matches(char::is_numeric).len();
            let is_it =
                |(location, _): &(&Tree, &Tree)| job.language.ascii(location) == ours[at..end];
            let Some((_, held)) = cells().find(is_it) else { break };
            ours.replace_range(at..end, &format!("{{contents = {}}}", printed(held)));
        }
        is_same_text(&ours, text)
    }
}

/// `stuck`, perhaps with a reason or after the term, but beside no result.
fn says_stuck(job: &Job, written: &Written) -> Result<bool, Mistake> {
    let is_result = |text: &str| {
        let (rules, term) = (&job.language.rules, read(job, &written.with_text(text.into())));
        let ending = |term: &Tree| match rules.ending(&rules.start(term).ok()?)? {
            (Outcome::Value, ..) => Some(free_variables(term).is_empty()),
            (how, ..) => Some(how == Outcome::Raised),
        };
        term.is_ok_and(|it| ending(&it) == Some(true))
    };
    // A string or a constructor is no word of the student's.
    let is_data = |word: &str| {
        is_among(&STUCK, word)
            && (declares(job.source.text(), word) || written.text.contains(&format!("\"{word}")))
    };
    if words(&written.text).next().is_some_and(is_data) && read(job, written).is_ok() {
        return Ok(false);
    }
    let last_word = written.text.trim_end_matches(')').rsplit_once(" (");
    let starts = starts_by_saying(&written.text, &STUCK, is_result);
    Ok(starts.map_err(|why| written.mistake(MistakeKind::Syntax, why))?
        || last_word.is_some_and(|(term, word)| is_among(&STUCK, word) && !is_result(term)))
}

/// Spaces count only inside a string, and between two names or numbers.
fn is_same_text(ours: &str, theirs: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    ours == theirs.trim()
        || !ours.contains('"')
            && squeezed(ours) == squeezed(theirs)
            && words(ours).eq(words(theirs))
}

/// The `Exit` of "Exception: Exit." or "it raises Exit", and the `E 1` of "unhandled effect E 1".
fn after_words_of_failure<'t>(job: &Job, text: &'t str) -> Option<&'t str> {
    const TELLING: [&str; 5] = ["exception", "raises", "uncaught", "unhandled", "effect"];
    const OTHERS: [&str; 5] = ["it", "the", "an", "program", "term"];
    let (mut rest, mut is_failure) = (text.trim_start(), false);
    while let Some((word, later)) = rest.split_once([' ', ':'])
        && !declares(job.source.text(), word)
    {
        let word = word.to_lowercase();
        is_failure |= TELLING.contains(&word.as_str());
        if !TELLING.iter().chain(&OTHERS).any(|it| *it == word) {
            break;
        }
        rest = later.trim_start();
    }
    is_failure.then(|| rest.trim_end_matches('.'))
}

fn quoted(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let end = text.floor_char_boundary(LONGEST_QUOTE);
    format!("`{}{}`", &text[..end], if end < text.len() { " ..." } else { "" })
}

/// The `=> 8` of `4 * 2 => 8`, where that is the question's term.
fn without_question<'t>(job: &Job, text: &'t str) -> &'t str {
    let is_question = |&at: &usize| {
        let read = written::read(&job.language, &text[..at]);
        read.is_ok_and(|it| alpha_equal(&it.program.term, &job.program.term))
    };
    let signs = [" = ", " => ", " ⇒ ", " ⇓ ", " ->* ", " →* "].iter();
    let mut places = signs.flat_map(|sign| text.rmatch_indices(sign).take(4)).map(|(at, _)| at);
    &text[places.find(is_question).unwrap_or(0)..]
}

/// Without the steps or the arrow before it.
fn without_lead(text: &str) -> &str {
    let last_step = ["-->", "⟶"].iter().filter_map(|arrow| text.rfind(arrow)).max();
    let text = text[last_step.filter(|_| !text.contains('"')).unwrap_or(0)..].trim_start();
    let arrows = ["-->*", "-->", "->*", "->", "⟶*", "⟶", "→*", "→", "=>", "⇒", "⇓", "="];
    arrows.iter().find_map(|it| text.strip_prefix(it)).unwrap_or(text)
}

/// The value and the type of `3 : int`, or of OCaml's `- : int = 3`.
fn with_type<'t>(job: &Job, text: &'t str) -> (&'t str, Option<&'t str>) {
    if let Some((ty, value)) = text.strip_prefix("- :").and_then(|it| it.split_once('=')) {
        return (value, Some(ty));
    }
    let is_type = |ty: &str| {
        Phrases::new(&job.language, &[]).is_ok_and(|(it, _)| it.attempt(*sorts::TYPE, ty).is_some())
    };
    text.rsplit_once(" : ")
        .filter(|(_, ty)| is_type(ty))
        .map_or((text, None), |(value, ty)| (value, Some(ty)))
}

/// A term, or whatever else a program can end in, such as a term with its store.
fn read(job: &Job, written: &Written) -> Result<Tree, Mistake> {
    let ends = job
        .language
        .rules
        .judgements
        .iter()
        .filter(|it| matches!(it.role, Some(Role::Step | Role::Evaluate)));
    let states = ends.filter_map(|it| Some(it.form.children.last()?.sort));
    let mut others = states.chain([Sort::new("cells")]).filter(|it| *it != *sorts::TERM);
    let mut as_other = || {
        let (phrases, _) = Phrases::new(&job.language, &[]).ok()?;
        Some(phrases.prepared(&others.find_map(|it| phrases.attempt(it, &written.text))?, &[]))
    };
    // The question's abbreviations are the student's too.
    let has_abbreviations = job.program.definitions.iter().next().is_some();
    let known = if has_abbreviations { split_program(job.source.text()).0 } else { "" };
    let term =
        written::read(&job.language, &format!("{known}{}", written.text)).map(|it| it.program.term);
    term.or_else(|error| as_other().ok_or_else(|| written.located(&error, known.len())))
}
