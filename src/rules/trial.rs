//! Testing a language's own theorems on random programs, and shrinking what refutes them.

use rustc_hash::FxHashSet;

use super::prover::Prover;
use super::sample::{Dice, Typed, Wish};
use super::{Derivation, Program, Role, Rules, Step, Typing};
use crate::base::{Error, ErrorKind, Result, limits};
use crate::syntax::{Name, Printer, Spelling, Tree, alpha_equal, prose, sorts};

/// How far one program is followed, in steps, in goals for each, and in nodes.
const STEPS: usize = 20;
const GOALS: usize = 300;
const NODES: usize = 300;
/// The sizes of the programs that are drawn.
const SIZES: std::ops::Range<usize> = 2..16;
/// The most smaller programs that are tried for one counter-example.
const SHRINKS: usize = 3_000;
/// How many of the smallest programs may replace a part of one.
const FILLERS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// A closed, well-typed term is a result, or takes a step.
    Progress,
    /// A step keeps the type.
    Preservation,
    /// A term steps to one term at most, and evaluates to one result at most.
    Determinism,
}

pub enum Flaw {
    Stuck,
    /// This step loses the type.
    Retyped(Step),
    TwoSteps([Step; 2]),
    TwoResults([Derivation; 2]),
}

pub struct CounterExample {
    pub program: Tree,
    pub ty: Option<Tree>,
    /// The steps that lead to the flaw.
    pub before: Vec<Step>,
    pub flaw: Flaw,
}

/// Makes a tree what a user would get by typing it in: a program of the language, or nothing.
pub type Reread<'a> = &'a dyn Fn(&Tree) -> Option<Program>;

pub struct Trial<'a> {
    rules: &'a Rules,
    reread: Reread<'a>,
    /// How many programs were tested.
    pub programs: usize,
    /// The rules that they used.
    pub used: FxHashSet<Name>,
    /// How many were stuck on a division by zero, which no type system here claims to prevent.
    pub divisions: usize,
    pub found: Vec<CounterExample>,
}

impl Property {
    pub fn name(self) -> &'static str {
        match self {
            Property::Progress => "progress",
            Property::Preservation => "preservation",
            Property::Determinism => "determinism",
        }
    }

    /// Whether the language has the judgements that it speaks of.
    pub fn applies_to(self, rules: &Rules) -> bool {
        match self {
            Property::Determinism => rules.has(Role::Step) || rules.has(Role::Evaluate),
            _ => rules.has(Role::Step) && rules.has(Role::Type),
        }
    }
}

impl CounterExample {
    pub fn property(&self) -> Property {
        match self.flaw {
            Flaw::Stuck => Property::Progress,
            Flaw::Retyped(_) => Property::Preservation,
            Flaw::TwoSteps(_) | Flaw::TwoResults(_) => Property::Determinism,
        }
    }
}

impl<'a> Trial<'a> {
    /// Tests up to `count` different programs: the same ones on every run.
    pub fn run(rules: &'a Rules, reread: Reread<'a>, count: usize) -> Result<Trial<'a>> {
        let mut trial = Trial {
            rules,
            reread,
            programs: 0,
            used: FxHashSet::default(),
            divisions: 0,
            found: vec![],
        };
        let (mut dice, mut seen, mut fillers) =
            (Dice::keyed(&["trial"]), FxHashSet::default(), vec![]);
        for size in SIZES.cycle().take(count.saturating_mul(4)) {
            let Some(term) = rules.sample(Wish::plain(size, Typed::Well), &mut dice) else {
                continue;
            };
            if !seen.insert(term.shape()) {
                continue;
            }
            let on_program = |error: Error| {
                error.note(
                    prose!["the program was ", &term]
                        .message(&Printer::new(&rules.grammar, Spelling::ASCII)),
                )
            };
            let Some(found) = trial.test(&term).map_err(on_program)? else { continue };
            for example in found {
                if trial.found.iter().all(|it| it.property() != example.property()) {
                    trial.found.push(example);
                }
            }
            fillers
                .extend(term.nodes().filter(|it| it.size() <= 4 && is_form_or_number(it)).cloned());
            fillers.sort_by_key(|it| (it.size(), it.as_int()));
            let mut kinds = FxHashSet::default();
            fillers.retain(|it| kinds.insert(it.as_form()) && kinds.len() <= FILLERS);
            trial.programs += 1;
            if trial.programs == count {
                break;
            }
        }
        let (divisions, found) = (trial.divisions, std::mem::take(&mut trial.found));
        trial.found = found.into_iter().map(|it| trial.shrink(it, &fillers)).collect();
        Ok(Trial { divisions, ..trial })
    }

    fn note(&mut self, derivation: &Derivation) {
        self.used.extend(derivation.nodes().map(|node| node.rule));
    }

    /// What the term refutes, or `None` if it is no program or is ill-typed.
    fn test(&mut self, term: &Tree) -> Result<Option<Vec<CounterExample>>> {
        let Some(program) = (self.reread)(term) else { return Ok(None) };
        let mut ty = None;
        if self.rules.has(Role::Type) {
            let Typing::Derived(typing) = self.rules.infer(&program)? else { return Ok(None) };
            self.note(&typing);
            ty = Some(self.rules.answer(&typing.judgement).clone());
        }
        let flaws = match self.rules.has(Role::Step) {
            true => self.follow(&program, ty.as_ref())?,
            false => self.two_results(&program)?.map(|flaw| (vec![], flaw)).into_iter().collect(),
        };
        let example = |(before, flaw)| CounterExample {
            program: program.term.clone(),
            ty: ty.clone(),
            before,
            flaw,
        };
        Ok(Some(flaws.into_iter().map(example).collect()))
    }

    /// The first flaw on the way of a program, with the steps before it.
    fn follow(&mut self, program: &Program, ty: Option<&Tree>) -> Result<Vec<(Vec<Step>, Flaw)>> {
        let (rules, mut before) = (self.rules, Vec::new());
        let mut current = rules.start(&program.term)?;
        let has_type = |term: &Tree, ty| {
            rules.has_type(&Program { term: term.clone(), ..program.clone() }, ty)
        };
        let types_states = ty.is_some_and(|ty| has_type(&current, ty).unwrap_or(false));
        while before.len() < STEPS && current.size() < NODES {
            if !self.is_quick(&rules.goal(Role::Step, &Program::closed(current.clone()))?) {
                // A step must end. If this one does not, the error names the rule.
                return rules.step(&current, &mut 0).map(|_| vec![]);
            }
            let mut steps = rules.successors(&current, &mut 0)?;
            steps.iter().filter_map(|step| step.derivation.as_ref()).for_each(|it| self.note(it));
            if steps.is_empty() {
                let is_stuck = ty.is_some()
                    && rules.ending(&current).is_none()
                    && !self.divides_by_zero(&current)?;
                return Ok(if is_stuck { vec![(before, Flaw::Stuck)] } else { vec![] });
            }
            let step = steps.remove(0);
            let next = step.term.unmarked();
            // Without rules for typing a store, only a state with an empty one can be typed.
            let bare =
                next.subject().filter(|it| rules.start(it).is_ok_and(|it| alpha_equal(&it, &next)));
            if let Some((typed, ty)) = (if types_states { Some(&next) } else { bare }).zip(ty)
                && !has_type(typed, ty)?
            {
                return Ok(vec![(before, Flaw::Retyped(step))]);
            }
            if let Some(other) = steps.into_iter().find(|other| !alpha_equal(&other.term, &next)) {
                return Ok(vec![(before, Flaw::TwoSteps([step, other]))]);
            }
            before.push(step);
            current = next;
        }
        Ok(vec![])
    }

    fn divides_by_zero(&mut self, stuck: &Tree) -> Result<bool> {
        let (part, ..) = self.rules.stuck_part(stuck)?;
        let divides = matches!(part.parts(), Some(("binary", [operator, dividend, divisor]))
            if matches!(operator.parts(), Some(("divide" | "modulo", _)))
                && dividend.as_int().is_some()
                && divisor.as_int() == Some(0));
        self.divisions += usize::from(divides);
        Ok(divides)
    }

    /// Whether the search for a derivation of the goal is over within `GOALS` goals.
    fn is_quick(&self, goal: &Tree) -> bool {
        let mut prover = Prover::new(self.rules);
        prover.goals = limits::GOALS - GOALS;
        prover.prove(goal).is_ok()
    }

    fn two_results(&mut self, program: &Program) -> Result<Option<Flaw>> {
        let term = self.rules.start(&program.term)?;
        let goal = self.rules.goal(Role::Evaluate, &Program { term, ..program.clone() })?;
        // A program need not end.
        let all = match self.rules.derivations_within(&goal, GOALS) {
            Err(error) if error.kind == ErrorKind::Limit => vec![],
            all => all?,
        };
        all.iter().for_each(|derivation| self.note(derivation));
        let other = all.iter().find(|other| !alpha_equal(other.result(), all[0].result()));
        Ok(other.map(|other| Flaw::TwoResults([all[0].clone(), other.clone()])))
    }

    /// Takes the smallest change that keeps the flaw, until there is none.
    fn shrink(&mut self, mut example: CounterExample, fillers: &[Tree]) -> CounterExample {
        let mut fuel = SHRINKS;
        loop {
            let mut candidates = smaller(&example.program, fillers);
            candidates.sort_by_key(Tree::size);
            // A later term is nearer to the flaw, even if it is larger.
            let last =
                example.before.last().map(|it| it.term.subject().unwrap_or(&it.term).unmarked());
            let measure = |it: &CounterExample| (it.before.len(), it.program.size());
            let better = last.into_iter().chain(candidates).take(fuel).find_map(|candidate| {
                fuel -= 1;
                let found = self.test(&candidate).ok().flatten()?.into_iter();
                found
                    .filter(|it| it.property() == example.property())
                    .find(|it| measure(it) < measure(&example))
            });
            match better {
                Some(better) => example = better,
                None => return example,
            }
        }
    }
}

fn is_form_or_number(tree: &Tree) -> bool {
    tree.as_int().is_some() || tree.as_form().is_some_and(|form| form.sort == *sorts::TERM)
}

/// The tree with one part replaced by a part of its own or by a filler, in every way.
fn smaller(tree: &Tree, fillers: &[Tree]) -> Vec<Tree> {
    let sort = |it: &Tree| it.as_form().map_or(*sorts::TERM, |form| form.sort);
    let inside = tree
        .nodes()
        .filter(|it| it.as_form().is_some() || it.children().is_empty() && !it.is_absent());
    let fits =
        |it: &&Tree| tree.as_form().is_some() && sort(it) == sort(tree) && it.size() < tree.size();
    let mut all: Vec<Tree> = inside.chain(fillers).filter(fits).cloned().collect();
    for (at, child) in tree.children().iter().enumerate() {
        all.extend(smaller(child, fillers).into_iter().map(|child| tree.with_child(at, child)));
    }
    all
}
