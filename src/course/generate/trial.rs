//! Solves a term within small bounds, to learn how hard it is and what it takes.

use rustc_hash::FxHashSet;

use crate::base::{Result, Source, deep};
use crate::calculi::{Translated, Translation};
use crate::course::sheet::{Kind, Question, Sheet, term_of};
use crate::report::{Job, Language};
use crate::rules::relevance::{Material, Relevance};
use crate::rules::{Derivation, Outcome, Program, Role, Trace, TraceOptions, Typing};
use crate::syntax::{Child, Head, Name, Tree, alpha_equal, sorts};

/// No term is run for more steps.
pub const LONGEST: usize = 300;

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
    /// Those of the solution: one, or one for each step or stage.
    derivations: Vec<Derivation>,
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

    /// The judgement that solves the question.
    pub fn role(&self) -> Role {
        match self.kind {
            _ if self.runs() => Role::Step,
            Kind::BigStep | Kind::Value => Role::Evaluate,
            Kind::Translation => Role::Translate,
            _ => Role::Type,
        }
    }

    /// Adds what decides the rules that a paper shows. Those must not tell whether a term has a type.
    pub fn describe(&self, trial: &Trial, material: &mut Material) {
        material.add_term(&trial.term);
        material.add_names(trial.rules.iter().copied());
        // A language may translate its types as well.
        if self.role() != Role::Translate {
            material.add_goal(&self.language.rules, self.role());
        }
        if self.role() != Role::Type {
            trial.derivations.iter().for_each(|it| material.add_derivation(it));
        }
    }

    /// The rules that could take part in solving this term, or any term.
    pub fn possible_rules(&self, term: Option<&Tree>) -> FxHashSet<Name> {
        let (rules, mut material) = (&self.language.rules, Material::default());
        material.add_goal(rules, self.role());
        term.into_iter().for_each(|it| material.add_term(it));
        Relevance::new(rules, &material).rules().into_iter().map(|it| it.name).collect()
    }

    pub fn typing(&self, term: &Tree) -> Option<Derivation> {
        match self.typed.rules.infer(&Program::closed(term.clone())) {
            Ok(Typing::Derived(derivation)) => Some(derivation),
            _ => None,
        }
    }

    /// For a term that a sheet has, which may be long.
    pub fn measure(&self, text: &str) -> Option<Trial> {
        self.attempt(text, LONGEST)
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
            derivations: vec![],
            term,
        };
        trial.see(&job.program.term);
        let is_long_type = |it: &Tree| {
            it.as_form().is_some_and(|form| form.sort == *sorts::TYPE)
                && it.size() > LARGEST_ANNOTATION
        };
        trial.is_awkward |= job.program.term.nodes().any(is_long_type);
        match self.role() {
            Role::Type => self.infer(&job, &mut trial)?,
            Role::Step => self.step(&job, bound, &mut trial)?,
            Role::Evaluate => self.evaluate(&job, bound, &mut trial)?,
            Role::Translate => self.translate(&job, &mut trial)?,
        }
        Some(trial)
    }

    fn infer(&self, job: &Job, trial: &mut Trial) -> Option<()> {
        let rules = &self.language.rules;
        let derivation = match job.infer(&job.program).ok()? {
            Typing::Derived(derivation) => derivation,
            Typing::IllTyped(why) => {
                trial.is_sound = false;
                return (!why.lacks_principal_type).then_some(());
            }
        };
        let is_large = |node: &Derivation| rules.answer(&node.judgement).size() > LARGEST_TYPE;
        let ty = rules.answer(&derivation.judgement);
        let is_arrow =
            |it: &Tree| it.as_form().is_some_and(|it| it.name.as_str().contains("arrow"));
        let is_guessable = self.kind != Kind::Derivation && !ty.nodes().any(is_arrow)
            || self.kind == Kind::Term && (!is_theorem(ty) || self.has_shorter_proof(ty, trial));
        trial.is_awkward |= is_guessable || derivation.nodes().any(is_large);
        trial.ty = Some(ty.clone());
        trial.size = trial.follow(&derivation);
        Some(())
    }

    /// The size of a proof says how hard its type is only if it makes no detour.
    fn has_shorter_proof(&self, ty: &Tree, trial: &Trial) -> bool {
        let read = |text: String| self.reader.clone().read(Source::new("", &text)).ok();
        let other = term_of(ty, &self.language).and_then(read);
        other.is_some_and(|it| term_size(&it.program.term) + 2 < term_size(&trial.term))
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
            trial.derivations.extend(trace.steps.into_iter().filter_map(|it| it.derivation));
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
    /// its value is asked for, not `()`, nor a location, whose name a student cannot know.
    fn ends_awkwardly(&self, trace: &Trace) -> bool {
        let functions = self.language.calculus.functions;
        let is_function = |it: &Tree| {
            let name = it.parts().map_or("", |(name, _)| name);
            functions.contains(&name) || !functions.is_empty() && name.contains("closure")
        };
        let is_location = |it: &Tree| it.as_var().is_some_and(|it| it.sort.0 == "location");
        let parts = || trace.result.iter().flat_map(Tree::nodes);
        let is_unit = |it: &Tree| it.as_form().is_some_and(|form| form.is("unit"));
        let has_no_plain_value = trace.outcome == Outcome::Raised
            || parts().any(is_location)
            || trace.result.as_ref().is_some_and(is_unit);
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
        let translation = calculus.translated(rules, *selection, &job.program);
        let Translation { stages, output } = translation.ok()?;
        trial.size = stages.iter().map(|stage| trial.follow(stage)).sum();
        // There was no sugar to remove.
        let is_copy = |term: &Tree| self.language.ascii(term) == job.source.text();
        trial.is_awkward |= matches!(&output, Translated::Term(term) if is_copy(term));
        Some(())
    }
}

/// The forms of a tree. Terms that differ only in their names and numbers are much the same question.
pub type Outline = Vec<Option<Name>>;

impl Trial {
    /// Of what the question shows.
    pub fn outline(&self, kind: Kind) -> Outline {
        let asked = self.ty.as_ref().filter(|_| kind == Kind::Term).unwrap_or(&self.term);
        asked.nodes().map(|it| Some(it.as_form()?.name)).collect()
    }

    fn see(&mut self, tree: &Tree) {
        let is_large = |it: i64| it.unsigned_abs() > LARGEST_NUMBER;
        self.is_awkward |= tree.nodes().filter_map(Tree::as_int).any(is_large);
    }

    /// Notes what the derivation uses, and counts its nodes.
    fn follow(&mut self, derivation: &Derivation) -> usize {
        self.derivations.push(derivation.clone());
        let mut count = 0;
        for node in derivation.nodes() {
            self.rules.insert(node.rule);
            self.see(&node.judgement);
            count += 1;
        }
        count
    }
}

/// Whether proving the type takes thought: it has no base type, and does not assume what it concludes.
fn is_theorem(ty: &Tree) -> bool {
    let (mut assumed, mut goal) = (Vec::new(), ty);
    while let Some((form @ ("arrow" | "forall"), [from, to])) = goal.parts() {
        assumed.extend((form == "arrow").then_some(from));
        goal = to;
        if assumed.iter().any(|it| alpha_equal(it, goal)) {
            return false;
        }
    }
    let is_base = |it: &Tree| matches!(it.parts(), Some(("int" | "bool" | "unit-type", _)));
    ty.size() > 5 && !ty.nodes().any(is_base)
}

/// The nodes that a reader would count: terms, but not their binders, operators or types.
fn term_size(tree: &Tree) -> usize {
    let Some(form) = tree.as_form() else {
        return tree.children().iter().map(|it| deep(|| term_size(it))).sum();
    };
    let part = |(child, declared): (&Tree, &Child)| match child.head() {
        Head::List if declared.sort == *sorts::TERM => {
            child.children().iter().map(|it| deep(|| term_size(it)).max(1)).sum()
        }
        Head::Form(_) | Head::List => deep(|| term_size(child)),
        _ => usize::from(declared.sort == *sorts::TERM),
    };
    let parts: usize = tree.children().iter().zip(&form.children).map(part).sum();
    parts + usize::from(form.sort == *sorts::TERM)
}
