//! `derivation` and `big-step`

use super::{Problem, no_solution, trace_options};
use crate::base::Result;
use crate::course::check::derivation::{self, Demands};
use crate::course::check::habits::words;
use crate::course::check::{Answer, Credit, Verdict};
use crate::course::sheet::Question;
use crate::render::{self, Block, Document, Proof};
use crate::report::{self, Job, Language};
use crate::rules::{Derivation, Role, TraceOptions, Typing};
use crate::syntax::{Name, Printer, Spelling, Tree, Var, prose};

pub struct Task {
    pub derivation: Derivation,
    rule_names: bool,
    /// What the given part of the tree would earn by itself.
    given: Option<Credit>,
    /// Those that it shows, unless the question has a type of the same name.
    type_variables: Vec<Name>,
}

impl Task {
    pub fn typing(job: &Job, question: &Question) -> Result<Task> {
        match job.infer(&job.program)? {
            Typing::Derived(derivation) => Ok(Task::new(derivation, job, question)),
            Typing::IllTyped(why) => {
                Err(no_solution(&prose!["the term is ill-typed: "].then(why.message), job)
                    .at(why.culprit.as_ref().and_then(Tree::span))
                    .note("a question of kind `type` can have the answer `untypable`"))
            }
        }
    }

    pub fn evaluation(job: &Job, question: &Question) -> Result<Task> {
        // The search for a derivation ends only if the program does, which small steps tell sooner.
        if job.language.rules.own.is_none() {
            let options = TraceOptions { keeps_steps: false, ..trace_options(question) };
            let trace = job.language.rules.trace(&job.program.term, options)?;
            if trace.result.is_none() {
                return Err(no_solution(&trace.summary, job));
            }
        }
        let (_, derivation, _) = report::eval::big_steps(job)??;
        Ok(Task::new(derivation, job, question))
    }

    fn new(derivation: Derivation, job: &Job, question: &Question) -> Task {
        let given = question.instance.given.as_ref();
        let shown = given.into_iter().flat_map(|it| words(&it.text));
        let mut type_variables: Vec<Name> =
            shown.filter_map(|it| it.strip_prefix('\'')).map(Name::new).collect();
        // A blank may hide the only place of one.
        let ours =
            || derivation.nodes().filter(|_| given.is_some()).flat_map(|it| it.judgement.nodes());
        type_variables.extend(ours().filter_map(Tree::as_type_variable).map(|it| it.name));
        let names: Vec<Var> =
            ours().filter_map(Tree::as_var).filter(|it| it.sort.0 == "tyname").collect();
        type_variables.retain(|name| names.iter().all(|it| it.name != *name));
        let rule_names = question.rule_names || given.is_some();
        let task = Task { derivation, rule_names, given: None, type_variables };
        Task { given: given.map(|it| task.mark(job, &Answer::new(&it.text, 1)).credit), ..task }
    }

    pub fn mark(&self, job: &Job, answer: &Answer) -> Verdict {
        let is_typing = job.language.rules.role_of(&self.derivation.judgement) == Some(Role::Type);
        let top_level = job.program.top_level.filter(|_| is_typing);
        let demands = Demands {
            solution: Some(&self.derivation),
            rule_names: self.rule_names,
            top_level,
            definitions: Some(&job.program.definitions),
            type_variables: &self.type_variables,
        };
        let verdict = derivation::judge(&job.language, answer, demands);
        let credit = self.given.map_or(verdict.credit, |given| beyond(verdict.credit, given));
        Verdict { credit, ..verdict }
    }

    pub fn proof(&self, language: &Language) -> Proof {
        Proof::of(&self.derivation, &language.rules)
    }
}

impl Problem {
    /// A tree as a student would type it.
    pub fn outline(&self, proof: Proof) -> Result<String> {
        let names = proof.judgement.nodes().filter_map(Tree::as_var).map(|it| it.name);
        let printer = Printer::new(&self.job.language.rules.grammar, Spelling::ascii_among(names));
        let options = render::Options {
            format: render::Format::Outline,
            width: Some(1_000_000),
            colour: false,
            extent: render::Extent::Body,
            abbreviate: render::Abbreviate::Never,
            excerpt: Default::default(),
            paper: None,
            latex_package: Default::default(),
            templates: Default::default(),
        };
        render::render(&Document { blocks: vec![Block::Proof(proof)] }, printer, &[], &options)
    }
}

/// The share of what was left to earn.
fn beyond(answer: Credit, given: Credit) -> Credit {
    let earned = (answer.earned * given.needed).saturating_sub(given.earned * answer.needed);
    Credit { earned, needed: (answer.needed * (given.needed - given.earned)).max(1) }
}
