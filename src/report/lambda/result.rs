//! The term that a reduction ends with: its normal form, its number, and the names that it has.

use super::listed;
use crate::base::{Result, counted};
use crate::calculi::Variant;
use crate::calculi::lambda::{Term, decode, view};
use crate::eval::normalise::{Goal, NormalForm, normalise};
use crate::render::Block;
use crate::report::json::Field;
use crate::report::{Job, Report};
use crate::rules::abbreviations::Definition;
use crate::syntax::{Printer, Prose, Tree, alpha_equal, prose};

/// A longer normal form is only printed by `-q` and in JSON, and never becomes a tree.
const LONGEST_TREE: usize = 20_000;
/// A definition that takes more steps to normalise is compared only as it is written.
const STEPS_OF_A_DEFINITION: usize = 2_000;
/// Only so many definitions, the latest, are normalised.
const DEFINITIONS_NORMALISED: usize = 200;

/// What the user wants of a result.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// A Church numeral as its number.
    pub decodes: bool,
    /// Nothing but the result will be printed.
    pub is_quiet: bool,
}

impl Job {
    /// Whether the selected strategy also reduces η-redexes.
    pub(in crate::report) fn has_eta(&self) -> bool {
        let is_selected = |it: &Variant| {
            self.language.selection.strategy.is_some_and(|own| std::ptr::eq(own, it))
        };
        self.language.calculus.eta_strategies.iter().any(is_selected)
    }

    fn number(&self, term: &Tree) -> Option<i64> {
        // η takes the numeral 1 to the identity.
        let is_identity = matches!(view(term), Term::Abs(x, body) if x.head() == body.head());
        decode(term).or((is_identity && self.has_eta()).then_some(1))
    }
}

impl Report {
    /// Makes a term the report's result, and all that it shows.
    pub(in crate::report) fn show_term(&mut self, job: &Job, term: Tree) {
        self.result = Some(job.language.ascii(&term));
        self.document.blocks = vec![Block::Formula(term)];
    }

    /// The same for a result that only `-q` and JSON have room for.
    pub(in crate::report) fn show_long(&mut self, text: String, description: &Prose) {
        self.result = Some(text);
        self.say(description);
        self.say(&prose!["it is too long to lay out; `-q` prints it on one line"]);
    }

    pub(in crate::report) fn with_normal_form(
        mut self,
        job: &Job,
        form: &NormalForm,
        wanted: Wanted,
    ) -> Result<Report> {
        let language = &job.language;
        if form.length() <= LONGEST_TREE || !language.calculus.is_lambda() {
            self.show_term(job, form.tree(&language.rules.grammar)?);
            return Ok(self.presented(job, wanted));
        }
        if let Some(number) = form.number().filter(|_| wanted.decodes) {
            self.show_term(job, Tree::int(number));
            return Ok(self);
        }
        let text = form.text(Printer::new(&language.rules.grammar, language.ascii));
        let description = match form.number() {
            Some(number) => prose!["the normal form is the numeral ", &Tree::int(number)],
            None => prose![format!("the normal form has {}", counted(text.len(), "character"))],
        };
        self.show_long(text, &description);
        Ok(self)
    }

    /// A report of `run`, with its result decoded and its names told.
    pub fn presented(mut self, job: &Job, wanted: Wanted) -> Report {
        let [Block::Formula(term)] = &self.document.blocks[..] else { return self };
        let term = term.clone();
        if let Some(number) = job.number(&term).filter(|_| wanted.decodes) {
            self.show_term(job, Tree::int(number));
        }
        self.name_result(job, &term, wanted, !wanted.decodes && job.program.folded.is_some());
        self
    }

    /// Says which numeral and which definitions the last term of a sequence is.
    pub(in crate::report) fn recognise(&mut self, job: &Job, term: &Tree, wanted: Wanted) {
        if let Some(number) = job.number(term).filter(|_| wanted.decodes) {
            self.result = Some(number.to_string());
        }
        self.name_result(job, term, wanted, wanted.decodes || job.program.folded.is_some());
    }

    fn name_result(&mut self, job: &Job, term: &Tree, wanted: Wanted, tells_number: bool) {
        if wanted.is_quiet || !job.program.definitions.has_numerals() {
            return;
        }
        let latest_first = job.program.definitions.iter().rev().enumerate();
        let equal = latest_first.filter(|(age, it)| {
            is_equal(job, it, term, (*age < DEFINITIONS_NORMALISED).then(|| job.has_eta()))
        });
        let mut names: Vec<Tree> = equal.map(|(_, it)| Tree::name(it.name)).collect();
        names.reverse();
        if !names.is_empty() {
            let spelt = names.iter().map(|name| job.language.ascii(name)).collect();
            self.fields.push(("equals", Field::Plain(spelt)));
        }
        let numeral = job.number(term).filter(|_| tells_number).map(Tree::int);
        match (&names[..], numeral) {
            ([], None) => {}
            ([], Some(numeral)) => self.say(&prose!["this is the numeral ", &numeral]),
            (_, numeral) => {
                self.say(&prose!["this equals "].then(listed(names.iter().chain(&numeral))));
            }
        }
    }
}

/// Whether the term is the definition's body or, if `normal_with_eta` is given, its normal form.
fn is_equal(
    job: &Job,
    definition: &Definition,
    term: &Tree,
    normal_with_eta: Option<bool>,
) -> bool {
    let definitions = &job.program.definitions;
    let is_body = || definitions.unfold(&definition.body).is_ok_and(|it| alpha_equal(&it, term));
    let is_normal_form = |with_eta| {
        let goal =
            Goal { with_eta, max_steps: Some(STEPS_OF_A_DEFINITION), max_nodes: term.size() };
        let form = normalise(&definition.body, definitions, goal)?.ok()?;
        Some(alpha_equal(&form.tree(&job.language.rules.grammar).ok()?, term))
    };
    definition.size == term.size() && is_body()
        || normal_with_eta.and_then(is_normal_form) == Some(true)
}
