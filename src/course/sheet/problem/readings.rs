//! Other readings of an answer that is not right as it stands. The better mark counts, so a wrong
//! guess here costs the student nothing.

use rustc_hash::FxHashSet;

use super::term::definitions_in;
use super::written::{self, Written};
use super::{Problem, blanks};
use crate::course::check::habits::remarks::{self, without_opening, without_title};
use crate::course::check::habits::{brackets, replace_words, starts_comment, stem, words};
use crate::course::check::{Answer, Line, Verdict, letters};
use crate::course::sheet::{Kind, Question};
use crate::rules::Rules;
use crate::syntax::free_variables;

/// As other languages spell our constants and types.
const CAPITALISED: [&str; 6] = ["True", "False", "Int", "Bool", "Unit", "String"];

impl Problem {
    /// The best of the verdicts on the answer as it stands, and on what else it may mean.
    pub(super) fn mark_kindly(&self, answer: &Answer) -> Verdict {
        let (rules, verdict) = (&self.job.language.rules, self.mark_readings(answer));
        let given = self.question.instance.given.as_ref().filter(|_| !verdict.mistakes.is_empty());
        let Some(filled) = given.and_then(|it| blanks::filled(&it.text, answer, rules)) else {
            return verdict;
        };
        let listed = filled.map_or_else(Verdict::from, |it| self.mark_readings(&it));
        if verdict.credit.earned == 0 { listed } else { verdict.or_better(listed) }
    }

    fn mark_readings(&self, answer: &Answer) -> Verdict {
        let verdict = self.mark_literally(answer);
        if verdict.mistakes.is_empty() {
            return verdict;
        }
        let other = lenient(answer, &self.question, &self.job.language.rules);
        let plain = other.as_ref().unwrap_or(answer);
        let second = |verdict: Verdict, other: &Answer| {
            let second = self.mark_literally(other);
            // A student learns more from a wrong answer's mistakes than from a syntax error.
            match verdict.credit.earned == 0 && verdict.is_unreadable() && !second.is_unreadable() {
                true => second,
                false => verdict.or_better(second),
            }
        };
        let verdict = other.iter().fold(verdict, second);
        let spaced = (!verdict.mistakes.is_empty()).then(|| self.spaced(plain)).flatten();
        spaced.iter().fold(verdict, |verdict, it| verdict.or_better(self.mark_literally(it)))
    }

    /// `λfx.f(fx)` as `λf. λx. f (f x)`. The reader of traces tries that by itself.
    fn spaced(&self, answer: &Answer) -> Option<Answer> {
        let is_term = matches!(self.question.kind, Kind::Value | Kind::Term | Kind::Translation);
        if !is_term || !letters::are_run_together(answer, char::is_lowercase) {
            return None;
        }
        let terse = self.terse.get_or_init(|| letters::with_short_names(&self.job.language));
        let instance = &self.question.instance;
        let known = instance.term.iter().chain(&instance.template).next();
        let known = known.map_or("", |it| definitions_in(&it.text));
        let text = Written::of(answer).text;
        let text = without_opening(&text).trim_end_matches('.');
        let free = free_variables(&self.job.program.term);
        let mut names = free.iter().filter_map(|it| Some(it.as_var()?.name.as_str()));
        // Where the question has a variable `ab`, that is not `a b`.
        if names.any(|name| stem(name).chars().count() > 1 && words(text).any(|it| it == name)) {
            return None;
        }
        let job = written::read(terse.as_ref()?, &format!("{known}{text}")).ok()?;
        Some(Answer::new(&job.language.ascii(job.program.written()), answer.first_line()))
    }
}

/// None if it would be the same answer, or an empty one.
fn lenient(answer: &Answer, question: &Question, rules: &Rules) -> Option<Answer> {
    let mut other = (question.kind != Kind::Assembly).then(|| answer.clone())?;
    let instance = &question.instance;
    let given = [&instance.term, &instance.template, &instance.ty].into_iter().flatten();
    let given: Vec<&str> = given.map(|it| it.text.as_str()).collect();
    let is_given = |word: &str| given.iter().any(|text| words(text).any(|it| it == word));
    let lowered =
        |word: &str| (CAPITALISED.contains(&word) && !is_given(word)).then(|| word.to_lowercase());
    for line in &mut other.lines {
        if starts_comment(rules, "//") {
            cut(line, |text, at| text[at..].starts_with("// "));
        }
        if CAPITALISED.iter().any(|it| line.text.contains(it)) {
            line.text = replace_words(&line.text, lowered);
        }
    }
    if let Some(first) = other.lines.iter_mut().find(|line| !line.is_blank()) {
        first.text = without_title(&format!("{}\n", without_bold(&first.text))).trim_end().into();
    }
    // The readers of derivations and traces pass over sentences by themselves.
    if matches!(question.kind, Kind::Type | Kind::Value | Kind::Translation | Kind::Term) {
        let bound = answer.lines.iter().flat_map(|line| remarks::bound_names(&line.text));
        let bound: FxHashSet<&str> = bound.collect();
        // A variable may be called `car`.
        let starts_remark = |text: &str, at: usize| {
            (at == 0 || text[..at].ends_with([' ', '(']))
                && remarks::reason(&text[at..])
                    .is_some_and(|it| !is_given(it) && !bound.contains(it))
        };
        let end = other.lines.iter_mut().position(|line| cut(line, starts_remark));
        other.lines.truncate(end.map_or(usize::MAX, |at| at + 1));
    }
    // A program cannot hold `where` lines.
    if matches!(question.kind, Kind::Value | Kind::Term) {
        other = other.written_out().unwrap_or(other);
    }
    let is_same = other.lines.iter().map(|it| &it.text).eq(answer.lines.iter().map(|it| &it.text));
    (!is_same && !other.lines.iter().all(Line::is_blank)).then_some(other)
}

/// What is inside a string stays.
fn without_bold(text: &str) -> String {
    let is_bold = |at: usize| {
        text[at..].starts_with("**") || text[at..].starts_with('*') && text[..at].ends_with('*')
    };
    let kept =
        brackets::characters(text).filter(|&(at, _, is_in_string)| is_in_string || !is_bold(at));
    kept.map(|(_, character, _)| character).collect()
}

/// Ends the line where `starts` first holds outside a string, and says whether it did.
fn cut(line: &mut Line, starts: impl Fn(&str, usize) -> bool) -> bool {
    let end = brackets::nested(&line.text).map(|(at, _, _)| at).find(|&at| starts(&line.text, at));
    let Some(end) = end else { return false };
    line.text.truncate(line.text[..end].trim_end_matches([' ', ',', '(']).len());
    true
}
