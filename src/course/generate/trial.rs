//! Solves a term within small bounds, to learn how hard it is and what it takes.

use rustc_hash::FxHashSet;

use crate::base::{Result, Source, deep};
use crate::calculi::Translation;
use crate::course::sheet::{Kind, Question, Sheet};
use crate::report::{Job, Language};
use crate::rules::{Derivation, Outcome, Program, Role, Trace, TraceOptions, Typing};
use crate::syntax::{Form, Head, Name, Tree, sorts};

/// Past these, a solution is tedious rather than hard.
const LARGEST_NUMBER: u64 = 150;
const LARGEST_TYPE: usize = 15;
const LARGEST_ANNOTATION: usize = 5;
const LARGEST_LINE: usize = 50;

/// The languages that it takes to try a question's terms.
pub struct Bench {
    pub kind: Kind,
    pub language: Language,
    /// No program may spell a closure, so it is read without a machine's rules.
    reader: Language,
    /// With the typing rules, if there are any.
    pub typed: Language,
}

#[derive(Clone)]
pub struct Trial {
    pub term: Tree,
    /// The nodes of the derivation, or of the term where there is none.
    pub size: usize,
    pub steps: Option<usize>,
    /// The type, if that is what was sought.
    pub ty: Option<Tree>,
    /// It has a type, or it runs without getting stuck.
    pub is_sound: bool,
    /// It has no end within the bounds.
    pub is_endless: bool,
    /// The solution is too large to write, or says too little.
    pub is_awkward: bool,
    /// A step renames a binder.
    pub renames: bool,
    pub rules: FxHashSet<Name>,
    /// Every form and name in the solution.
    pub heads: FxHashSet<Head>,
}

impl Bench {
    pub fn new(sheet: &Sheet, question: &Question) -> Result<Bench> {
        let language = sheet.language(question)?;
        let typed = sheet.typed_language(question)?;
        let reader = if question.kind == Kind::Machine { &typed } else { &language }.clone();
        Ok(Bench { kind: question.kind, language, reader, typed })
    }

    /// Whether the question is solved by small steps.
    pub fn runs(&self) -> bool {
        matches!(self.kind, Kind::Trace | Kind::Machine | Kind::Value)
            && self.language.rules.has(Role::Step)
    }

    pub fn typing(&self, term: &Tree) -> Option<Derivation> {
        match self.typed.rules.infer(&Program::closed(term.clone())) {
            Ok(Typing::Derived(derivation)) => Some(derivation),
            _ => None,
        }
    }

    /// `None` if the text is no program of the language. `bound` is in steps, or in nodes.
    pub fn attempt(&self, text: &str, bound: usize) -> Option<Trial> {
        let job = self.reader.clone().read(Source::new("", text)).ok()?;
        let term = job.program.term.clone();
        let mut trial = Trial {
            size: term_size(&term),
            steps: None,
            ty: None,
            is_sound: true,
            is_endless: false,
            is_awkward: !job.program.warnings.is_empty(),
            renames: false,
            rules: FxHashSet::default(),
            heads: FxHashSet::default(),
            term,
        };
        trial.see(&job.program.term);
        let is_long_type = |it: &Tree| {
            it.as_form().is_some_and(|form| form.sort == *sorts::TYPE)
                && it.size() > LARGEST_ANNOTATION
        };
        trial.is_awkward |= job.program.term.nodes().any(is_long_type);
        match self.kind {
            Kind::Derivation | Kind::Type | Kind::Term => self.infer(&job, &mut trial)?,
            _ if self.runs() => self.step(&job, bound, &mut trial)?,
            Kind::BigStep | Kind::Value => self.evaluate(&job, bound, &mut trial)?,
            Kind::Translation => self.translate(&job, &mut trial)?,
            _ => return None,
        }
        Some(trial)
    }

    fn infer(&self, job: &Job, trial: &mut Trial) -> Option<()> {
        let rules = &self.language.rules;
        // The rules that a paper shows must not tell whether its term has a type.
        let has_sort =
            |sort| trial.term.nodes().filter_map(Tree::as_form).any(|it| it.sort == sort);
        let applies = |form: &Form, role| match form.children.get(form.subject().unwrap_or(1)) {
            Some(subject) if subject.sort == *sorts::TERM => role == Some(Role::Type),
            subject => subject.is_some_and(|it| has_sort(it.sort)),
        };
        let mut heads = trial.heads.clone();
        let judgements = rules.judgements.iter().filter(|it| applies(it.form, it.role));
        heads.extend(judgements.map(|it| Head::Form(it.form)));
        let Typing::Derived(derivation) = job.infer(&job.program).ok()? else {
            (trial.is_sound, trial.heads) = (false, heads);
            return Some(());
        };
        let is_large = |node: &Derivation| rules.answer(&node.judgement).size() > LARGEST_TYPE;
        let ty = rules.answer(&derivation.judgement);
        let is_arrow =
            |it: &Tree| it.as_form().is_some_and(|it| it.name.as_str().contains("arrow"));
        let is_guessable = self.kind != Kind::Derivation && !ty.nodes().any(is_arrow);
        trial.is_awkward |= is_guessable || derivation.nodes().any(is_large);
        trial.ty = Some(ty.clone());
        trial.size = trial.follow(&derivation);
        if self.kind == Kind::Type {
            trial.heads = heads;
        }
        Some(())
    }

    fn trace(&self, job: &Job, bound: usize) -> Option<Trace> {
        let options = TraceOptions {
            max_steps: Some(bound),
            max_nodes: if self.kind == Kind::Machine { 100_000 } else { 40 * LARGEST_LINE },
            keeps_derivations: true,
            ..TraceOptions::default()
        };
        self.language.rules.trace(&job.runnable().ok()?.term, options).ok()
    }

    fn step(&self, job: &Job, bound: usize, trial: &mut Trial) -> Option<()> {
        let trace = self.trace(job, bound)?;
        trial.steps = Some(trace.steps.len());
        trial.is_endless = matches!(trace.outcome, Outcome::Loop | Outcome::Limit);
        trial.is_sound = trace.outcome != Outcome::Stuck;
        trial.renames = trace.steps.iter().any(|step| !step.renamings.is_empty());
        trial.is_awkward |= self.ends_awkwardly(&trace);
        if trial.is_endless {
            return Some(());
        }
        // A long term with few steps is mostly idle.
        trial.is_awkward |= trial.size > 2 * trace.steps.len() + 9;
        let longest = LARGEST_LINE.max(2 * trial.size);
        for step in &trace.steps {
            trial.is_awkward |= self.kind != Kind::Machine && term_size(&step.term) > longest;
            step.derivation.iter().for_each(|it| _ = trial.follow(it));
        }
        Some(())
    }

    /// A program should compute something: a number rather than a function, and if only
    /// its value is asked for, no location, whose name a student cannot know.
    fn ends_awkwardly(&self, trace: &Trace) -> bool {
        let functions = self.language.calculus.functions;
        let is_function = |it: &Tree| {
            let name = it.parts().map_or("", |(name, _)| name);
            functions.contains(&name) || !functions.is_empty() && name.contains("closure")
        };
        let is_location = |it: &Tree| it.as_var().is_some_and(|it| it.sort.0 == "location");
        let parts = || trace.result.iter().flat_map(Tree::nodes);
        let has_no_plain_value = trace.outcome == Outcome::Raised || parts().any(is_location);
        self.kind == Kind::Value && has_no_plain_value || parts().any(is_function)
    }

    fn evaluate(&self, job: &Job, bound: usize, trial: &mut Trial) -> Option<()> {
        let rules = &self.language.rules;
        let start = Program::closed(rules.start(&job.program.term).ok()?);
        let goal = rules.goal(Role::Evaluate, &start).ok()?;
        match rules.derive_briefly(&goal, 10 * bound) {
            Ok(Some(derivation)) => {
                let nodes = trial.follow(&derivation);
                // Much of the term is never evaluated.
                trial.is_awkward |= trial.size > nodes + 4;
                trial.size = nodes;
            }
            Ok(None) => return None,
            Err(_) => trial.is_endless = true,
        }
        if rules.has(Role::Step) && !trial.is_endless {
            let trace = self.trace(job, 10 * bound)?;
            trial.is_awkward |= self.ends_awkwardly(&trace);
            trial.renames = trace.steps.iter().any(|step| !step.renamings.is_empty());
        }
        Some(())
    }

    fn translate(&self, job: &Job, trial: &mut Trial) -> Option<()> {
        let Language { rules, calculus, selection, .. } = &self.language;
        let translation = match calculus.translate.zip(selection.translation) {
            Some((by_hand, variant)) => by_hand(rules, &job.program, variant.name),
            None => Translation::by_rules(rules, &job.program),
        };
        trial.size = translation.ok()?.stages.iter().map(|stage| trial.follow(stage)).sum();
        Some(())
    }
}

impl Trial {
    fn see(&mut self, tree: &Tree) {
        for node in tree.nodes() {
            self.is_awkward |= node.as_int().is_some_and(|it| it.unsigned_abs() > LARGEST_NUMBER);
            self.heads.insert(node.head());
        }
    }

    /// Notes what the derivation uses, and counts its nodes.
    fn follow(&mut self, derivation: &Derivation) -> usize {
        let mut count = 0;
        for node in derivation.nodes() {
            self.rules.insert(node.rule);
            self.see(&node.judgement);
            count += 1;
        }
        count
    }
}

/// The nodes that a reader would count: terms, but not their binders, operators or types.
fn term_size(tree: &Tree) -> usize {
    let Some(form) = tree.as_form() else {
        return tree.children().iter().map(|it| deep(|| term_size(it))).sum();
    };
    let part = |(child, declared): (&Tree, &crate::syntax::Child)| match child.head() {
        Head::List if declared.sort == *sorts::TERM => {
            child.children().iter().map(|it| deep(|| term_size(it)).max(1)).sum()
        }
        Head::Form(_) | Head::List => deep(|| term_size(child)),
        _ => usize::from(declared.sort == *sorts::TERM),
    };
    let parts: usize = tree.children().iter().zip(&form.children).map(part).sum();
    parts + usize::from(form.sort == *sorts::TERM)
}
