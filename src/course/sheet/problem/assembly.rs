//! `assembly`: a function, run in the emulator.

use super::written::Written;
use super::{Setting, verdict};
use crate::base::{Error, Result};
use crate::course::check::{Answer, Mistake, MistakeKind, Verdict};
use crate::course::sheet::{Test, Text};
use crate::syntax::prose;
use crate::x86::emulator::{ARGUMENT_REGISTERS, Function};

/// For one test, unless the sheet says otherwise.
const INSTRUCTIONS: usize = 100_000;

pub struct Task {
    label: Option<String>,
    cases: Vec<Case>,
}

struct Case {
    arguments: Vec<i64>,
    expected: i64,
    max_steps: usize,
}

impl Task {
    pub fn new(setting: &Setting) -> Result<Task> {
        let question = setting.question;
        if question.instance.tests.is_empty() {
            return Err(setting.lacks("`tests`"));
        }
        let integers = |text: &Text, most: usize, what: &str| {
            let words = text.text.split([' ', ',', '(', ')']).filter(|word| !word.is_empty());
            let all: Option<Vec<i64>> = words.map(|word| word.parse().ok()).collect();
            all.filter(|it| it.len() <= most && (most > 1 || it.len() == 1))
                .ok_or_else(|| setting.fault(text, Error::unusable(what)))
        };
        let case = |test: &Test| {
            Ok(Case {
                arguments: integers(
                    &test.input,
                    ARGUMENT_REGISTERS.len(),
                    "`input` must be at most six integers",
                )?,
                expected: integers(&test.expect, 1, "`expect` must be an integer")?[0],
                max_steps: test.max_steps.or(question.options.max_steps).unwrap_or(INSTRUCTIONS),
            })
        };
        let cases = question.instance.tests.iter().map(case).collect::<Result<_>>()?;
        Ok(Task { label: question.function.clone(), cases })
    }

    pub fn arity(&self) -> usize {
        self.cases.iter().map(|case| case.arguments.len()).max().unwrap_or(0)
    }

    pub fn mark(&self, answer: &Answer) -> Result<Verdict, Mistake> {
        let written = Written::of(answer);
        let function = Function::assemble(&written.text, self.label.as_deref())
            .map_err(|error| Mistake { kind: MistakeKind::Syntax, ..written.located(&error, 0) })?;
        let failure = |case: &Case| {
            let error = match function.call(&case.arguments, case.max_steps) {
                Ok(result) if result == case.expected => return None,
                Ok(result) => {
                    Error::no(format!("expected {} in %rax, found {result}", case.expected))
                }
                Err(error) => error,
            };
            let arguments: Vec<String> = case.arguments.iter().map(i64::to_string).collect();
            let message = format!("on ({}), {}", arguments.join(", "), error.message);
            Some(Mistake::new(
                written.located(&error, 0).line,
                MistakeKind::Mismatch,
                prose![message],
            ))
        };
        let mut mistakes: Vec<Mistake> = self.cases.iter().filter_map(failure).collect();
        mistakes.sort_by_key(|it| it.line);
        let passed = self.cases.len() - mistakes.len();
        Ok(verdict(mistakes, passed, self.cases.len(), written.block()))
    }
}
