//! Seeded choices, and a language that is loaded once for many programs.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::base::{Result, Source};
use crate::calculi::{Calculus, Selection};
use crate::rules::{Derivation, Program, Rules, Trace, TraceOptions, Typing};
use crate::syntax::{Parser, Printer, Sort, Spelling, Tree};

pub struct Dice(ChaCha8Rng);

impl Dice {
    /// One for each of the first `count` seeds.
    pub fn seeds(count: u64) -> impl Iterator<Item = Dice> {
        (0..count).map(|seed| Dice(ChaCha8Rng::seed_from_u64(seed)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

pub struct Loaded {
    pub calculus: &'static Calculus,
    pub selection: Selection,
    pub rules: Rules,
}

impl Loaded {
    pub fn new(calculus: &'static Calculus, selection: Selection) -> Loaded {
        let rules = calculus.load(selection).unwrap_or_else(|error| panic!("{error:?}"));
        Loaded { calculus, selection, rules }
    }

    /// The language with its default type system, if it has one, and this strategy.
    pub fn stepping(language: &str, strategy: &str) -> Loaded {
        let calculus = Calculus::named(language).unwrap();
        let strategy = Some(calculus.strategy(Some(strategy)).unwrap());
        let typing = calculus.typings.first();
        Loaded::new(calculus, Selection { typing, strategy, ..Selection::default() })
    }

    pub fn translating(language: &str, to: &str) -> Loaded {
        let calculus = Calculus::named(language).unwrap();
        let translation = Some(calculus.translation(Some(to)).unwrap());
        Loaded::new(calculus, Selection { translation, ..Selection::default() })
    }

    pub fn try_read(&self, text: &str) -> Result<Program> {
        let program = self.rules.read(&Source::new("test", text))?;
        match self.calculus.prepare {
            Some(prepare) => prepare(&self.rules, program),
            None => Ok(program),
        }
    }

    #[track_caller]
    pub fn read(&self, text: &str) -> Program {
        self.try_read(text).unwrap_or_else(|error| panic!("{text}\n{}", error.message))
    }

    /// A phrase of any sort, without regard to the language's grammar.
    pub fn parse(&self, text: &str, sort: Sort) -> Result<Tree> {
        let source = Source::new("test", text);
        Parser::new(&self.rules.grammar, source.text(), source.whole())?.whole(sort)
    }

    pub fn show(&self, tree: &Tree) -> String {
        Printer::new(&self.rules.grammar, Spelling::Unicode).text(tree)
    }

    pub fn try_infer(&self, program: &Program) -> Result<Typing> {
        self.calculus.typed(&self.rules, self.selection, program)
    }

    /// `None` if the program is ill-typed.
    #[track_caller]
    pub fn typing(&self, text: &str) -> Option<Derivation> {
        match self.try_infer(&self.read(text)) {
            Ok(Typing::Derived(derivation)) => Some(derivation),
            Ok(Typing::IllTyped(_)) => None,
            Err(error) => panic!("{text}\n{}", error.message),
        }
    }

    #[track_caller]
    pub fn trace(&self, term: &Tree, max_steps: usize) -> Trace {
        let options = TraceOptions {
            max_steps: Some(max_steps),
            max_nodes: 5000,
            keeps_derivations: true,
            ..TraceOptions::default()
        };
        let trace = self.rules.trace(term, options);
        trace.unwrap_or_else(|error| panic!("{}\n{}", self.show(term), error.message))
    }
}

/// ml tells a negative number from a negation, and the library from variables, only after parsing.
pub fn normalised(tree: &Tree) -> Tree {
    match tree.parts() {
        Some(("primitive", [name])) => name.clone(),
        Some(("negate", [it])) => {
            it.as_int().map_or(tree.clone(), |it| Tree::int(it.wrapping_neg()))
        }
        _ => tree.map_children(|_, child| normalised(child)),
    }
}

/// Equality that also compares the names of bound variables.
pub fn identical(left: &Tree, right: &Tree) -> bool {
    let outline = |tree: &Tree| (tree.head(), tree.children().len());
    left.nodes().map(outline).eq(right.nodes().map(outline))
}
