//! Which variant of each question a student gets. It depends on the seed, the sheet and the id alone.

use std::collections::BTreeMap;

use super::Student;
use crate::base::{Error, Result, counted};
use crate::course::generate::holes::Blanks;
use crate::course::generate::{Bench, Generator, Trial};
use crate::course::in_parallel;
use crate::course::sheet::{Instance, Kind, Question, Sheet};
use crate::rules::sample::Dice;
use crate::syntax::{Tree, alpha_equal};

/// Up to this number, an id gets a paper that no smaller number has, if there is one.
const LARGEST_SEAT: usize = 1_000;
/// How often a paper is drawn again before the sheet is taken to have no other.
const REDRAWS: usize = 200;
/// How often a question is drawn again because another on the paper has its term.
const CLASHES: usize = 20;

/// One question, as one student gets it.
#[derive(Clone)]
pub struct Drawn {
    /// The keys that differ from the question's.
    pub instance: Instance,
    /// There is none for a question that has no term.
    pub measure: Option<Measure>,
    pub blanks: Blanks,
    /// Its position in `pick`.
    variant: Option<usize>,
    /// The nodes of its derivation.
    nodes: usize,
}

/// What is kept of a term's trial.
#[derive(Clone)]
pub struct Measure {
    term: Tree,
    pub size: usize,
    pub steps: Option<usize>,
    pub is_endless: bool,
}

impl From<Trial> for Measure {
    fn from(Trial { term, size, steps, is_endless, .. }: Trial) -> Measure {
        Measure { term, size, steps, is_endless }
    }
}

/// Where a question's instances come from.
enum Supply {
    Generated(Box<Generator>),
    /// The variants of `pick`, or the question itself.
    Listed(Vec<Drawn>),
}

pub struct Urn<'s> {
    sheet: &'s Sheet,
    seed: String,
    supplies: Vec<Supply>,
}

impl Drawn {
    /// Whether a student could copy the answer from the other, but for bound names.
    pub fn is_like(&self, other: &Drawn, kind: Kind) -> bool {
        let text = |it: &Drawn| it.instance.ty.as_ref().map(|ty| ty.text.clone());
        self.blanks == other.blanks
            && match (&self.measure, &other.measure) {
                _ if self.variant.is_some() && self.variant == other.variant => true,
                (Some(_), Some(_)) if kind == Kind::Term => text(self) == text(other),
                _ => self.has_term_of(other),
            }
    }

    fn has_term_of(&self, other: &Drawn) -> bool {
        let both = self.measure.as_ref().zip(other.measure.as_ref());
        both.is_some_and(|(one, other)| alpha_equal(&one.term, &other.term))
    }
}

impl Supply {
    /// Every variant is solved here, so that a fault shows whoever is on the roster.
    fn new(sheet: &Sheet, question: &Question) -> Result<Supply> {
        let room = |nodes: usize| match question.holes <= Blanks::PER_NODE * nodes {
            true => Ok(()),
            false => Err(sheet.error(
                question.span,
                Error::unusable(format!(
                    "a derivation of {} has room for {}, not {}",
                    counted(nodes, "node"),
                    counted(Blanks::PER_NODE * nodes, "hole"),
                    question.holes
                )),
            )),
        };
        if let Some(asked) = &question.generate {
            asked.size.map_or(Ok(()), |[least, _]| room(least.max(1)))?;
            return Ok(Supply::Generated(Box::new(Generator::new(sheet, question, asked)?)));
        }
        let bench = question.kind.has_term().then(|| Bench::new(sheet, question)).transpose()?;
        let drawn = |(variant, instance): (usize, &Instance)| {
            let problem = sheet.problem(question, instance)?;
            if question.kind == Kind::Type {
                problem.solution_text().map_err(|error| sheet.error(question.span, error))?;
            }
            let nodes = problem.derivation().map_or(0, |it| it.nodes().count());
            room(nodes)?;
            let text = problem.job.source.text();
            let measure = bench.as_ref().and_then(|it| it.measure(text)).map(Measure::from);
            let (instance, blanks) = (instance.clone(), Blanks::default());
            Ok(Drawn { instance, measure, blanks, variant: Some(variant), nodes })
        };
        let variants = question.variants();
        Ok(Supply::Listed(variants.iter().enumerate().map(drawn).collect::<Result<_>>()?))
    }

    fn draw(&self, sheet: &Sheet, dice: &mut Dice, is_repeat: bool) -> Result<Drawn> {
        match self {
            Supply::Listed(variants) => Ok(variants[dice.below(variants.len())].clone()),
            Supply::Generated(generator) => {
                let (instance, trial) = generator.draw(sheet, dice, is_repeat)?;
                let (nodes, measure) = (trial.size, Some(trial.into()));
                Ok(Drawn { instance, measure, blanks: Blanks::default(), variant: None, nodes })
            }
        }
    }
}

impl<'s> Urn<'s> {
    pub fn new(sheet: &'s Sheet, seed: u64) -> Result<Urn<'s>> {
        let supplies = in_parallel(&sheet.questions, |question| Supply::new(sheet, question))?;
        Ok(Urn { sheet, seed: seed.to_string(), supplies })
    }

    /// The papers of these students, in their order.
    pub fn papers(&self, students: &[Student]) -> Result<Vec<Vec<Drawn>>> {
        let seat = |student: &Student| {
            let number = student.id.parse::<usize>().ok().filter(|it| it.to_string() == student.id);
            number.filter(|it| (1..=LARGEST_SEAT).contains(it))
        };
        let seated = self.seated(students.iter().filter_map(seat).max().unwrap_or(0))?;
        in_parallel(students, |student| match seat(student) {
            Some(number) => Ok(seated[number - 1].clone()),
            None => self.paper(&student.id, 0),
        })
    }

    /// The papers of the ids from 1 to `count`, whether or not a student has them.
    fn seated(&self, count: usize) -> Result<Vec<Vec<Drawn>>> {
        let ids: Vec<String> = (1..=count).map(|number| number.to_string()).collect();
        let mut papers = in_parallel(&ids, |id| self.paper(id, 0))?;
        for (seat, id) in ids.iter().enumerate() {
            let mut attempt = 0;
            while papers[..seat].iter().any(|earlier| self.are_alike(earlier, &papers[seat])) {
                attempt += 1;
                if attempt > REDRAWS {
                    return Ok(papers);
                }
                papers[seat] = self.paper(id, attempt)?;
            }
        }
        Ok(papers)
    }

    pub fn are_alike(&self, one: &[Drawn], other: &[Drawn]) -> bool {
        let mut pairs = one.iter().zip(other).zip(&self.sheet.questions);
        pairs.all(|((one, other), question)| one.is_like(other, question.kind))
    }

    fn paper(&self, id: &str, attempt: usize) -> Result<Vec<Drawn>> {
        let questions = &self.sheet.questions;
        // Those with the fewest variants go first, so that the others can keep clear of their terms.
        let mut order: Vec<usize> = (0..questions.len()).collect();
        order.sort_by_key(|&at| match &self.supplies[at] {
            Supply::Listed(variants) => variants.len(),
            Supply::Generated(_) => usize::MAX,
        });
        let mut paper: BTreeMap<usize, Drawn> = BTreeMap::new();
        for at in order {
            let mut dice = Dice::keyed(&[&self.seed, id, &questions[at].id, &attempt.to_string()]);
            let is_repeat = attempt > REDRAWS / 10;
            let mut drawn = self.supplies[at].draw(self.sheet, &mut dice, is_repeat)?;
            // A given tree, or a student's own answer, would answer another question on its term.
            for _ in 0..CLASHES {
                if !paper.values().any(|other| other.has_term_of(&drawn)) {
                    break;
                }
                drawn = self.supplies[at].draw(self.sheet, &mut dice, is_repeat)?;
            }
            drawn.blanks = Blanks::choose(drawn.nodes, questions[at].holes, &mut dice);
            paper.insert(at, drawn);
        }
        Ok(paper.into_values().collect())
    }
}
