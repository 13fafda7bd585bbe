//! From a line as it is written to the terms or states that it may mean.

use super::{Checker, Solution, asides};
use crate::base::{Error, Result};
use crate::calculi::lambda;
use crate::course::check::habits::words;
use crate::course::check::phrases::joined;
use crate::course::check::{Line, Mistake, MistakeKind, Phrases};
use crate::rules::abbreviations::Definitions;
use crate::rules::{Program, Rules};
use crate::syntax::{Form, Name, Printer, Sort, Spelling, Tree, Var, alpha_equal};
use crate::syntax::{bound_in, free_variables, is_free, prose, rename_bound, sorts};

pub struct Reader<'a> {
    pub checker: &'a Checker,
    pub phrases: &'a Phrases<'a>,
    solution: Option<&'a Solution>,
    pub definitions: Definitions,
    /// What a program becomes before its first step, and where the program is in that.
    pub frame: (Tree, Vec<usize>),
    /// The names that we print in Greek, and that an answer may spell out.
    greek: Vec<Var>,
    /// The program has a `w` of its own, so that letter does not stand for `ω`.
    has_w: bool,
}

impl<'a> Reader<'a> {
    pub fn new(checker: &'a Checker, phrases: &'a Phrases, solution: Option<&'a Solution>) -> Self {
        solution.inspect(|it| phrases.order_as_in(&it.program.term));
        let frame = checker.rules().frame();
        let start = solution.map(|it| free_variables(&it.trace.start)).unwrap_or_default();
        let names = frame.0.nodes().chain(&start).filter_map(Tree::as_var);
        let names = names.chain(checker.literals().iter().copied());
        let greek = names.filter(|var| !var.name.as_str().is_ascii()).collect();
        let is_lambda = checker.language.calculus.is_based_on_lambda();
        let initial = || is_lambda.then(|| lambda::initial_definitions(checker.rules()).ok())?;
        let definitions =
            solution.map(|it| it.program.definitions.clone()).or_else(initial).unwrap_or_default();
        let has_w = solution.is_some_and(|it| it.trace.start.mentions(Name::new("w")));
        Reader { checker, phrases, solution, definitions, frame, greek, has_w }
    }

    pub fn rules(&self) -> &Rules {
        self.checker.rules()
    }

    /// Whether the question, the prelude or a `where` has this name.
    pub fn is_given(&self, word: &str) -> bool {
        let name = Name::new(word);
        let has = |it: &Solution| {
            it.program.written().mentions(name)
                || it.trace.start.mentions(name)
                || it.declares(word)
        };
        self.solution.is_some_and(has)
            || self.definitions.get(Var { sort: *sorts::VARIABLE, name }).is_some()
            || self.phrases.definition(name).is_some()
    }

    fn has_states(&self) -> bool {
        is_state(&self.frame.0)
    }

    /// The sorts that the text may have, the likelier first.
    fn sorts(&self, text: &str) -> Vec<Sort> {
        let has_store = || {
            let text = self.phrases.usual(text);
            let mut stores = text.split('/').skip(1).map(str::trim_start);
            stores.any(|store| store.starts_with(['{', '∅', 'σ']) || store.starts_with("sigma"))
        };
        match self.has_states() {
            true if self.checker.is_machine() || has_store() => vec![*sorts::STATE, *sorts::TERM],
            true => vec![*sorts::TERM, *sorts::STATE],
            false => vec![*sorts::TERM],
        }
    }

    fn attempt(&self, text: &str) -> Option<Tree> {
        self.sorts(text).into_iter().find_map(|sort| self.phrases.attempt(sort, text))
    }

    pub fn can_parse(&self, text: &str) -> bool {
        self.attempt(text).is_some()
    }

    /// The first line may be a whole program, with its definitions.
    pub fn parse(&self, lines: &[Line], is_first: bool) -> Result<Tree, Mistake> {
        let text = joined(lines);
        if let Some(tree) = self.attempt(&text) {
            return Ok(tree);
        }
        let advice = match lines {
            _ if asides::end_of_substitution(&text).is_some() => {
                Some("carry out the substitution: write `=` and its result after it")
            }
            [first, second, ..] if self.can_parse(&first.text) && self.can_parse(&second.text) => {
                Some("each step must start with `-->`")
            }
            _ if self.checker.has_holes() && text.contains("::") && !has_our_hole(&text) => {
                Some(HOLE)
            }
            _ => None,
        };
        let advised = |mistake: Mistake| match advice {
            Some(advice) => {
                Mistake { message: mistake.message.then(prose!["; ", advice]), ..mistake }
            }
            None => mistake,
        };
        match self.sorts(&text)[0] {
            sort if is_first && sort == *sorts::TERM => self.phrases.program(lines),
            sort => self.phrases.read(sort, lines),
        }
        .map_err(advised)
    }

    /// The readings of the first line, whose definitions hold from then on.
    pub fn start(&mut self, written: &Tree, line: usize) -> Result<Vec<Tree>, Mistake> {
        let refused = |error: Error| unusable(line, &error);
        let is_sequent = written.as_form().is_some_and(|form| form.sort == *sorts::SEQUENT);
        let written = written.subject().filter(|_| is_sequent).unwrap_or(written);
        let rules = self.checker.rules();
        self.has_w |= written.mentions(Name::new("w"));
        if self.checker.language.calculus.is_based_on_lambda() {
            if !self.definitions.has_numerals() {
                self.definitions = lambda::initial_definitions(rules).map_err(refused)?;
            }
            if !is_state(written) {
                let term = lambda::read_definitions(rules, &mut self.definitions, written);
                let missing = || Error::unusable("there is no term after the definitions");
                return self
                    .all(&term.and_then(|it| it.ok_or_else(missing)).map_err(refused)?, line);
            }
        }
        if written.as_form().is_some_and(|form| form.sort == *sorts::PROGRAM) {
            return Ok(self.framed(&self.as_program(written).map_err(refused)?));
        }
        self.all(written, line)
    }

    fn as_program(&self, written: &Tree) -> Result<Tree> {
        let (calculus, rules) = (self.checker.language.calculus, self.rules());
        let mut program = Program::closed(written.clone());
        if let Some(prepare) = calculus.prepare {
            program = prepare(rules, program)?;
            self.phrases.order_as_in(&program.term);
            program.term = self.phrases.ranked(&program.term);
        }
        calculus.runnable.map_or(Ok(program.term.clone()), |it| it(rules, &program.term))
    }

    /// The readings that take the line at its word, which is enough for most.
    pub fn literal(&self, written: &Tree, line: usize) -> Result<Vec<Tree>, Mistake> {
        let mut term = self.respelt(written);
        if self.rules().reading.short_names {
            let resolved = lambda::resolve(self.rules(), &self.definitions, &term);
            term = resolved.map_err(|error| unusable(line, &error))?;
        }
        let term = self.definitions.unfold(&term).map_err(|error| unusable(line, &error))?;
        Ok(self.framed(&self.phrases.resolved(&term, &[])))
    }

    /// The readings without sugar, and then the literal ones.
    pub fn all(&self, written: &Tree, line: usize) -> Result<Vec<Tree>, Mistake> {
        let literal = self.literal(written, line)?;
        if self.checker.language.calculus.prepare.is_none() || self.definitions.has_numerals() {
            return Ok(literal);
        }
        let written = self.respelt(written);
        let plain = match is_state(&written) {
            true => Some(self.phrases.prepared(&written, &[])),
            false => self.as_program(&written).ok(),
        };
        let mut readings = plain.map(|it| self.framed(&it)).unwrap_or_default();
        for reading in literal {
            let is_new = readings.iter().all(|it| !alpha_equal(it, &reading));
            readings.extend(is_new.then_some(reading));
        }
        Ok(readings)
    }

    /// Two trees may differ in what no text shows: whether `fst` is the library's, or `ε` a stack.
    pub fn prints_alike(&self, ours: &Tree, theirs: &Tree) -> bool {
        let alike = |spelling| {
            let printer = Printer::new(&self.rules().grammar, spelling);
            let [ours, theirs] = [ours, theirs].map(|it| printer.text(it));
            // In a closure, the type `int × int` reads as a multiplication.
            let is_misread = || self.attempt(&ours).is_some_and(|it| printer.text(&it) == theirs);
            ours == theirs || self.checker.is_machine() && ours.contains('×') && is_misread()
        };
        let names = || ours.nodes().filter_map(Tree::as_var).map(|var| var.name);
        // Without a pass of its own or a machine, a language reads every text in one way.
        (self.checker.language.calculus.prepare.is_some() || self.checker.is_machine())
            && ours.size() <= 2 * theirs.size()
            && (alike(Spelling::Unicode) || alike(Spelling::ascii_among(names())))
    }

    /// With the empty store or the outer `catch ω`, if the line leaves that out.
    fn framed(&self, tree: &Tree) -> Vec<Tree> {
        let (frame, path) = &self.frame;
        if is_state(tree) {
            // A machine's state without its store.
            let lacks_store =
                frame.children().first().is_some_and(is_state) && tree.head() != frame.head();
            return vec![if lacks_store {
                frame.with_child(0, tree.clone())
            } else {
                tree.clone()
            }];
        }
        let wrapped = frame.update(path, |_| tree.clone());
        let Some(inside) = path.first().filter(|_| tree.head() == frame.head()) else {
            return vec![wrapped];
        };
        match (&bound_in(tree, *inside)[..], &bound_in(frame, *inside)[..]) {
            // `catch k in t` may be the outer one under another name, or the program's own.
            (&[theirs], &[ours]) if theirs != ours && !is_free(ours, tree) => {
                vec![wrapped, rename_bound(tree, theirs, ours.name)]
            }
            (theirs, ours) if theirs == ours => vec![tree.clone()],
            _ => vec![wrapped],
        }
    }

    /// With `ω` for `omega`. In ASCII we add underscores to keep it apart from the user's names.
    fn respelt(&self, tree: &Tree) -> Tree {
        let form =
            |name| self.checker.is_machine().then(|| self.rules().grammar.form(name).ok())?;
        let mut tree = match form("stack-binding").zip(form("no-frames")) {
            Some((binding, empty)) => with_saved_stacks(tree, binding, empty),
            None => tree.clone(),
        };
        if let Some(hole) = form("awaited") {
            tree = with_holes(&tree, hole);
        }
        for &var in &self.greek {
            let spelt = |underscores| {
                let printer = Printer::new(&self.rules().grammar, Spelling::Ascii { underscores });
                Name::new(&printer.text(&Tree::name(var)))
            };
            let used = (0..MOST_UNDERSCORES).rev().map(spelt).find(|&name| tree.mentions(name));
            let w = var.renamed(Name::new("w"));
            let stands_in = var.name == "ω" && !self.has_w && is_free(w, &tree);
            let used = used.or(stands_in.then_some(w.name));
            if let Some(name) = used.filter(|_| !tree.mentions(var.name)) {
                tree = replaced(&tree, var.renamed(name), var);
            }
        }
        tree
    }
}

const MOST_UNDERSCORES: usize = 5;
pub const HOLE: &str = "the hole of a frame is typed `_`";

fn has_our_hole(text: &str) -> bool {
    text.contains('•') || words(text).any(|word| word == "_")
}

pub fn term_of_frame(tree: &Tree) -> Option<&Tree> {
    let (form, parts) = tree.parts()?;
    parts.first().filter(|_| ["open-frame", "closed-frame", "handler-frame"].contains(&form))
}

/// Where there are lists, the `[]` of `([] + 2, ρ)` parses as one. But a frame must have a hole.
fn with_holes(tree: &Tree, hole: &'static Form) -> Tree {
    fn filled(term: &Tree, hole: &'static Form) -> Tree {
        match term.is("nil") {
            true => Tree::form(hole, []),
            false => term.map_children(|_, child| filled(child, hole)),
        }
    }
    let tree = tree.map_children(|_, child| with_holes(child, hole));
    let Some(term) = term_of_frame(&tree) else { return tree };
    let count = |form: &str| term.nodes().filter(|it| it.is(form)).count();
    if count("awaited") == 0 && count("nil") == 1 {
        tree.with_child(0, filled(term, hole))
    } else {
        tree
    }
}

/// `[a ↦ ε]` parses as the binding of a variable to a term, but such a machine binds only closures.
fn with_saved_stacks(tree: &Tree, binding: &'static Form, empty: &'static Form) -> Tree {
    let tree = tree.map_children(|_, child| with_saved_stacks(child, binding, empty));
    let Some(("env-binding", [rest, key, value])) = tree.parts() else { return tree };
    let is_empty = value.is("nil")
        || value.as_var().is_some_and(|it| ["ε", "eps"].contains(&it.name.as_str()));
    let Some(key) = key.as_var().filter(|_| is_empty) else { return tree };
    let key = Tree::name(Var { sort: binding.children[1].sort, ..key });
    Tree::form(binding, [rest.clone(), key, Tree::form(empty, [])])
}

fn replaced(tree: &Tree, old: Var, new: Var) -> Tree {
    match tree.as_var() == Some(old) {
        true => Tree::name(new),
        false => tree.map_children(|_, child| replaced(child, old, new)),
    }
}

pub fn is_state(tree: &Tree) -> bool {
    tree.as_form().is_some_and(|form| form.sort == *sorts::STATE)
}

fn unusable(line: usize, error: &Error) -> Mistake {
    Mistake::new(line, MistakeKind::Syntax, prose![error.message.as_str()])
}
