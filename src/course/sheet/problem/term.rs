//! `term`: a proof of a type, or a program that passes tests.

use super::written::{self, Written, split_program};
use super::{Setting, features, types, value, verdict};
use crate::base::{Error, ErrorKind, Result, Source, Span, counted};
use crate::course::check::habits::has_turnstile;
use crate::course::check::habits::remarks::without_title;
use crate::course::check::{Answer, Mistake, MistakeKind, Phrases, Verdict};
use crate::course::sheet::{Feature, Test, Text};
use crate::render::Block;
use crate::report::{Job, Language};
use crate::rules::{Role, TraceOptions, Typing};
use crate::syntax::{Parser, Prose, Tree, alpha_equal, binders_in, prose, sorts};

/// For one test, unless the sheet says otherwise.
const STEPS: usize = 100_000;

pub struct Task {
    pub ty: Option<Tree>,
    /// What comes before and after the `?` of the template.
    around: Option<(String, String)>,
    cases: Vec<Case>,
    refused: Vec<Feature>,
}

struct Case {
    input: String,
    expected: Tree,
    /// The sheet's own spelling of it.
    expect: String,
    max_steps: usize,
}

/// An answer in its template.
struct Filled {
    job: Job,
    /// Where the answer is in the job's source.
    place: std::ops::Range<usize>,
}

impl Task {
    pub fn new(job: &Job, setting: &Setting) -> Result<Task> {
        let (language, question) = (&job.language, setting.question);
        let instance = &question.instance;
        if instance.ty.is_none() && instance.tests.is_empty() {
            return Err(setting.lacks("`type` or `tests`"));
        }
        let read =
            |text: &Text| read_type(language, &text.text).map_err(|it| setting.fault(text, it));
        let cut = |text: &Text| around(language, &text.text).map_err(|it| setting.fault(text, it));
        let around = instance.template.as_ref().map(cut).transpose()?;
        let known = around.as_ref().map_or("", |(before, _)| definitions_in(before));
        let case = |test: &Test| {
            let max_steps = test.max_steps.or(question.options.max_steps).unwrap_or(STEPS);
            Case::new(language, known, test, max_steps)
                .map_err(|it| setting.fault(&test.expect, it))
        };
        let mut task = Task {
            ty: instance.ty.as_ref().map(read).transpose()?,
            cases: instance.tests.iter().map(case).collect::<Result<_>>()?,
            around,
            refused: question.refused(),
        };
        let (before, after) = task.around.clone().unwrap_or_default();
        let sample = written::read(language, &format!("{before}(x){after}"))?;
        task.ty =
            instance.ty.as_ref().and_then(|it| types::declared(&sample, &it.text)).or(task.ty);
        for (case, test) in task.cases.iter().zip(&instance.tests) {
            case.program(&sample).map_err(|error| setting.fault(&test.input, error))?;
        }
        Ok(task)
    }

    pub fn mark(&self, job: &Job, answer: &Answer) -> Result<Verdict, Mistake> {
        let written = Written::of(answer);
        let unfolded = self.without_abbreviations(&job.language, &written);
        let whole = unfolded.as_ref().unwrap_or(&written);
        let filled = self.fill(&job.language, whole).or_else(|mistake| {
            let (phrases, _) = Phrases::new(&job.language, &answer.lines)?;
            let texts =
                self.other_readings(&whole.text).flat_map(|it| [phrases.as_program(&it), it]);
            let mut others = texts.map(|text| whole.with_text(text));
            others.find_map(|it| self.fill(&job.language, &it).ok()).ok_or(mistake)
        })?;
        let located = |error: Error| Mistake {
            kind: MistakeKind::Mismatch,
            ..written.located(&error, filled.place.start)
        };
        let mut refusals: Vec<Mistake> =
            self.type_error(&filled.job).err().map(located).into_iter().collect();
        let theorem = self.ty.as_ref().filter(|_| self.cases.is_empty());
        if theorem.is_some() || !self.refused.is_empty() {
            let used =
                features::first_refused(&filled.job, filled.place.clone(), theorem, &self.refused);
            refusals.extend(used.map(|it| Mistake { kind: MistakeKind::WrongGoal, ..located(it) }));
        }
        if !refusals.is_empty() || self.cases.is_empty() {
            refusals.sort_by_key(|it| it.line);
            let earned = usize::from(refusals.is_empty());
            return Ok(verdict(refusals, earned, 1, written.block()));
        }
        let failures = self.cases.iter().filter_map(|case| case.failure(&filled.job));
        let mistakes: Vec<_> =
            failures.map(|it| written.mistake(MistakeKind::Mismatch, prose![it])).collect();
        let passed = self.cases.len() - mistakes.len();
        Ok(verdict(mistakes, passed, self.cases.len(), written.block()))
    }

    /// What an answer that cannot be read may mean: it starts with `name =`, or ends in `;;` or in
    /// its type, or it is the template without its first definitions, or without its end.
    fn other_readings(&self, text: &str) -> impl Iterator<Item = String> {
        let plain = without_title(text).trim_end_matches([';', '.', ' ', '\n']);
        let is_name = |(name, _): &(&str, &str)| {
            name.trim_end_matches([' ', ':']).chars().all(char::is_alphanumeric)
        };
        let unnamed = plain.split_once('=').filter(is_name).map(|(_, term)| term.to_string());
        let is_type = |(_, ty): &(&str, &str)| self.ty.is_some() && !ty.contains(['|', '⊢']);
        let untyped = plain.rsplit_once(" : ").filter(is_type).map(|(term, _)| {
            ["|-", "⊢"].iter().find_map(|it| term.trim_start().strip_prefix(it)).unwrap_or(term)
        });
        let completed = self.around.iter().flat_map(|(before, after)| {
            let starts = before.match_indices("let ").map(|(at, _)| &before[..at]).chain([""]);
            let whole =
                starts.flat_map(move |start| [after, ""].map(|end| format!("{start}{plain}{end}")));
            whole.filter(|it| inside(it, before, after).is_some())
        });
        let others = [plain].into_iter().chain(untyped).map(String::from).chain(completed);
        others.chain(unnamed).collect::<Vec<_>>().into_iter()
    }

    /// A student's own abbreviations fit in no template, and must not redefine the tests' names.
    fn without_abbreviations(&self, language: &Language, written: &Written) -> Option<Written> {
        let known = self.around.as_ref().map_or("", |(before, _)| definitions_in(before));
        let own = Some(&written.text).filter(|it| it.contains(";;"))?;
        let read = |text: String| {
            written::read(language, &text).ok().filter(|it| it.program.definitions.has_numerals())
        };
        let last = || own.rsplit("let ").next()?.split([' ', '=']).next();
        let job =
            read(format!("{known}{own}")).or_else(|| read(format!("{known}{own}\n{}", last()?)))?;
        let is_whole = self
            .around
            .as_ref()
            .is_some_and(|(before, after)| inside(own, before, after).is_some());
        (!is_whole).then(|| written.with_text(job.language.ascii(&job.program.term)))
    }

    fn fill(&self, language: &Language, written: &Written) -> Result<Filled, Mistake> {
        let read = |before: &str, after: &str| -> Result<Filled, Mistake> {
            let job = written::read(language, &format!("{before}{}{after}", written.text));
            let place = before.len()..before.len() + written.text.len();
            Ok(Filled { job: job.map_err(|error| written.located(&error, place.start))?, place })
        };
        let Some((before, after)) = &self.around else {
            let filled = read("", "")?;
            if has_turnstile(&written.text) {
                let own = prose!["the answer is a term alone, with no context"];
                return Err(written.mistake(MistakeKind::Syntax, own));
            }
            return last_definition(&filled.job)
                .map_or(Ok(filled), |name| read("", &format!("\n;; {name}")));
        };
        // A student may copy the whole template around the answer.
        if let Some(place) = inside(&written.text, before, after)
            && as_term(language, &written.text[place.clone()]).is_ok()
        {
            return Ok(Filled { place, ..read("", "")? });
        }
        as_term(language, &written.text).map_err(|error| written.located(&error, 0))?;
        read(&format!("{before}("), &format!("){after}"))
    }

    fn type_error(&self, job: &Job) -> Result<()> {
        let Some(wanted) = &self.ty else { return Ok(()) };
        let rules = &job.language.rules;
        let refusal = |why: Prose| Error::no(why.message(&job.language.printer()));
        let typing = job.infer(&job.program)?;
        let found = match &typing {
            Typing::Derived(derivation) => rules.answer(&derivation.judgement),
            Typing::IllTyped(why) => {
                return Err(
                    refusal(why.message.clone()).at(why.culprit.as_ref().and_then(Tree::span))
                );
            }
        };
        match types::is_most_general(wanted, found, job) || rules.has_type(&job.program, wanted)? {
            true => Ok(()),
            false => Err(refusal(prose![
                "this has type ",
                found,
                ", but the question asks for ",
                wanted
            ])),
        }
    }
}

fn read_type(language: &Language, text: &str) -> Result<Tree> {
    if !language.rules.has(Role::Type) {
        return Err(Error::unusable(format!("{} has no types", language.calculus.name)));
    }
    let (source, sorts) = (Source::new("", text), types::type_sorts(language));
    let parser = || Parser::new(&language.rules.grammar, source.text(), source.whole());
    let found = sorts.iter().find_map(|&sort| parser().ok()?.attempt(sort).ok()?);
    found.map_or_else(|| parser()?.whole(*sorts::TYPE), Ok).map_err(|it| it.within(&source))
}

/// The text on either side of the hole.
fn around(language: &Language, template: &str) -> Result<(String, String)> {
    let [before, after] = template.split('?').collect::<Vec<_>>()[..] else {
        return Err(Error::unusable("a template has exactly one `?`, where the answer goes"));
    };
    let ends_open = after.split_whitespace().last() == Some("in");
    let closed = format!("{before}x{after}{}", if ends_open { " x" } else { "" });
    match written::read(language, &closed) {
        Err(error) => Err(error
            .labels
            .iter()
            .fold(Error::unusable(&error.message), |it, label| it.at(label.span))
            .within(&Source::new("", template))),
        Ok(_) if ends_open => Err(Error::unusable("the template ends in `in`")
            .note("end it with the function that the tests call")),
        Ok(_) => Ok((before.into(), after.into())),
    }
}

pub fn definitions_in(before: &str) -> &str {
    &before[..before.rfind(";;").map_or(0, |at| at + 2)]
}

fn as_term(language: &Language, text: &str) -> Result<Tree> {
    Parser::new(&language.rules.grammar, text, Span::new(0, text.len()))?.whole(*sorts::TERM)
}

/// A term as a formula, unless its author has laid it out or commented on it.
pub fn block(language: &Language, text: &str) -> Block {
    let text = text.trim_matches('\n').trim_end();
    let is_plain = !["\n", "(*", "-- "].iter().any(|it| text.contains(it));
    let term = as_term(language, text).ok().filter(|_| is_plain);
    term.map_or_else(|| Block::Code(text.into()), Block::Formula)
}

/// What stands for the hole, if the text is the template with something in it, spaces aside.
fn inside(text: &str, before: &str, after: &str) -> Option<std::ops::Range<usize>> {
    let mut solid = text.char_indices().filter(|(_, c)| !c.is_whitespace());
    let mut place = 0..text.len();
    for wanted in before.chars().filter(|c| !c.is_whitespace()) {
        place.start = solid.next().filter(|(_, c)| *c == wanted)?.0 + wanted.len_utf8();
    }
    for wanted in after.chars().rev().filter(|c| !c.is_whitespace()) {
        place.end = solid.next_back().filter(|(_, c)| *c == wanted)?.0;
    }
    // A short template, such as `f ?`, may by chance be how the answer begins.
    Some(place).filter(|_| before.contains("let"))
}

/// The name that a program of definitions alone defines last.
fn last_definition(job: &Job) -> Option<&'static str> {
    let lets = job.program.top_level.filter(|it| !it.has_expression)?.lets;
    let last = (1..lets).try_fold(&job.program.term, |term, _| term.children().last())?;
    Some(binders_in(last.children().first()?, *sorts::VARIABLE).first()?.name.as_str())
}

impl Case {
    /// `known` are the definitions that the template begins with.
    fn new(language: &Language, known: &str, test: &Test, max_steps: usize) -> Result<Case> {
        let expected = value::run(
            &written::read(language, &format!("{known}{}", test.expect.text))?,
            options(STEPS.max(max_steps)),
        )?;
        if language.ascii(&expected).contains("<fun>") {
            return Err(Error::unusable("a test cannot expect a function")
                .note("give the function its arguments in `input`"));
        }
        let (input, expect) = (test.input.text.clone(), test.expect.text.clone());
        Ok(Case { input, expected, expect, max_steps })
    }

    /// The input follows a program of definitions alone. Any other program is applied to it.
    fn program(&self, filled: &Job) -> Result<Job> {
        let (language, text, input) = (&filled.language, filled.source.text(), &self.input);
        if filled.program.top_level.is_some_and(|it| !it.has_expression) {
            return written::read(language, &format!("{text}\n;; {input}"));
        }
        let (definitions, term) = split_program(text);
        let applied = written::read(language, &format!("{definitions}({term}\n) {input}"));
        // Where only an atom can be applied, the function needs a name.
        applied.or_else(|error| {
            let named = format!("{definitions}let tested = {term}\nin tested {input}");
            written::read(language, &named).map_err(|_| error)
        })
    }

    fn failure(&self, filled: &Job) -> Option<String> {
        let result = self.program(filled).and_then(|job| value::run(&job, options(self.max_steps)));
        let found = match result {
            Ok(value) if alpha_equal(&value, &self.expected) => return None,
            Ok(value) => format!("found {}", prose![&value].message(&filled.language.printer())),
            Err(error) if error.kind == ErrorKind::Limit => {
                format!(
                    "but there is no result within the limit of {}",
                    counted(self.max_steps, "step")
                )
            }
            Err(error) => {
                format!("but {}", error.message.replace("an uncaught", "there is an uncaught"))
            }
        };
        let on =
            if self.input.is_empty() { String::new() } else { format!("on `{}`, ", self.input) };
        Some(format!("{on}expected `{}`, {found}", self.expect))
    }
}

fn options(max_steps: usize) -> TraceOptions {
    TraceOptions { max_steps: Some(max_steps), keeps_steps: false, ..TraceOptions::default() }
}
