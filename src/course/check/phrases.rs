//! Parses the phrases of one answer, in which `where` names, `...` and `?` may stand.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::habits::{self, Habits};
use super::legend::{self, Definition};
use super::{Line, Mistake, MistakeKind};
use crate::base::{Error, Result, Span, deep, limits};
use crate::report::Language;
use crate::syntax::{Mark, Name, Parser, Ranks, Shorthands, Sort, Tree, Var, prose, sorts};

type Meanings = Vec<(Sort, Option<Tree>)>;

pub struct Phrases<'a> {
    pub(super) language: &'a Language,
    definitions: FxHashMap<Name, Definition>,
    /// What each name is in each sort that it was tried in. Its text may be a term and a type.
    meanings: RefCell<FxHashMap<Name, Meanings>>,
    /// The names that the present phrase has met.
    met: RefCell<Vec<Name>>,
    /// What `...` stands for: at most one tree of each sort.
    inherited: RefCell<Vec<Tree>>,
    allows_holes: Cell<bool>,
    habits: Habits,
    /// The order of the constructors, which the lines of an answer do not show.
    pub(super) ranks: RefCell<Ranks>,
}

impl<'a> Phrases<'a> {
    /// Takes the `where` definitions out of the lines, and returns the rest.
    pub fn new(language: &'a Language, lines: &[Line]) -> Result<(Self, Vec<Line>), Mistake> {
        let (definitions, others) = legend::split(lines)?;
        let phrases = Phrases {
            language,
            habits: Habits::of(&language.rules, lines, &definitions),
            definitions: definitions.into_iter().map(|it| (it.name, it)).collect(),
            meanings: RefCell::default(),
            met: RefCell::default(),
            inherited: RefCell::default(),
            allows_holes: Cell::new(false),
            ranks: RefCell::default(),
        };
        Ok((phrases, others))
    }

    /// The text with our binders, products, stores and handlers.
    pub(super) fn usual<'t>(&self, text: &'t str) -> Cow<'t, str> {
        self.habits.usual(text)
    }

    /// The same for a parser without our shorthands, which needs a quote on every type variable.
    pub fn as_program(&self, text: &str) -> String {
        let term = self.habits.lacks_quotes().then(|| self.attempt(*sorts::TERM, text)).flatten();
        term.map_or_else(|| self.usual(text).into(), |it| self.language.ascii(&it))
    }

    /// What `read` makes of the text, or failing that of a guess at what it means.
    fn guessing<T>(&self, sort: Sort, text: &str, read: impl Fn(&str) -> Option<T>) -> Option<T> {
        let text = self.usual(text);
        read(&text).or_else(|| self.habits.guesses(sort, &text).iter().find_map(|it| read(it)))
    }

    /// A name that the answer quantifies, or a capital letter where no type has such a name.
    fn type_variable(&self, name: Name) -> Option<Tree> {
        let word = name.as_str();
        let is_no_type = || {
            let parser = Parser::new(&self.language.rules.grammar, word, Span::new(0, word.len()));
            matches!(parser.and_then(|mut it| it.attempt(*sorts::TYPE)), Ok(None))
        };
        let is_capital =
            word.starts_with(|c: char| c.is_ascii_uppercase()) && habits::reads_as_variable(word);
        let is_ours = self.language.rules.own.is_none();
        (self.habits.quantifies(name) || is_ours && is_capital && is_no_type())
            .then(|| Tree::name(Var { sort: *sorts::TYPE_VARIABLE, name }))
    }

    /// From now on these are type variables, with or without their quotes.
    pub(super) fn add_type_variables(&mut self, names: &[Name]) {
        self.habits.add_type_variables(names);
    }

    /// Whether the word is longer than a variable's usual name, and the language does not have it.
    pub(super) fn is_strange(&self, word: &str) -> bool {
        let rules = &self.language.rules;
        let is_known = || {
            let is_ours = |it: Tree| it.as_var().is_none() || rules.constant(&it).is_some();
            rules.grammar.has_symbol(word) || self.attempt(*sorts::TERM, word).is_some_and(is_ours)
        };
        word.starts_with(char::is_alphabetic)
            && word.chars().filter(|it| it.is_alphabetic()).count() > 2
            && !is_known()
    }

    /// The lines as one phrase, just as it is written. `?` is a mistake of the kind `Hole`.
    pub fn read(&self, sort: Sort, lines: &[Line]) -> Result<Tree, Mistake> {
        self.parse(lines, |parser| parser.whole(sort))
    }

    /// The lines as a whole input: a term, a sequent or top-level definitions.
    pub fn program(&self, lines: &[Line]) -> Result<Tree, Mistake> {
        self.parse(lines, |parser| parser.program())
    }

    /// Like `read`, and much quicker to fail.
    pub fn attempt(&self, sort: Sort, text: &str) -> Option<Tree> {
        self.guessing(sort, text, |text| {
            self.met.borrow_mut().clear();
            let tree = self.parser(text).ok()?.attempt(sort).ok()??;
            self.meaningless_name().is_none().then_some(tree)
        })
    }

    /// Every way to read the text as a judgement of the rules, or as a side condition.
    pub(super) fn judgements(&self, text: &str) -> Vec<Tree> {
        let read = |text: &str| Some(self.readings(text)).filter(|all| !all.is_empty());
        self.guessing(*sorts::JUDGEMENT, text, read).unwrap_or_default()
    }

    fn readings(&self, text: &str) -> Vec<Tree> {
        self.met.borrow_mut().clear();
        let (rules, mut fuel) = (&self.language.rules, limits::NODES);
        let readings = self.parsers(text).filter_map(|it| it.readings(*sorts::JUDGEMENT).ok());
        let readings: Vec<Tree> = readings.flatten().collect();
        // An empty table is printed as in `dom(∅)` even if its only notation is nothing at all.
        if readings.is_empty() && (text.contains("(∅)") || text.contains("({})")) {
            return self.readings(&text.replace("(∅)", "()").replace("({})", "()"));
        }
        let readings = self.meaningless_name().is_none().then_some(readings);
        let finished = |mut tree: Tree| {
            if text.contains(['⟨', '<']) {
                tree = rules.with_sets_sorted(&tree);
            }
            match text.contains('[') {
                true => rules.with_substitutions_made(&tree, &mut fuel),
                false => Some(tree),
            }
        };
        let is_known = |it: &Tree| rules.is_condition(it) || !rules.rules_like(it).is_empty();
        readings.into_iter().flatten().filter(is_known).filter_map(finished).collect()
    }

    /// One of each sort that a judgement has.
    pub(super) fn empty_contexts(&self) -> Vec<Tree> {
        let rules = &self.language.rules;
        let mut sorts: Vec<Sort> = Vec::new();
        for child in rules.judgements.iter().flat_map(|it| &it.form.children) {
            let is_new =
                ![*sorts::TERM, *sorts::TYPE].contains(&child.sort) && !sorts.contains(&child.sort);
            sorts.extend(is_new.then_some(child.sort));
        }
        sorts.into_iter().filter_map(|sort| self.attempt(sort, "")).collect()
    }

    /// From now on `?` is read, as an absent tree with a mark.
    pub(super) fn allow_holes(&self) {
        self.allows_holes.set(true);
    }

    /// From now on `...` stands for these contexts.
    pub(super) fn inherit(&self, contexts: Vec<Tree>) {
        self.inherited.replace(contexts);
    }

    pub(super) fn definition(&self, name: Name) -> Option<&[Line]> {
        Some(&self.definitions.get(&name)?.lines)
    }

    fn parser<'p>(&'p self, text: &'p str) -> Result<Parser<'p>> {
        let parser = Parser::new(&self.language.rules.grammar, text, Span::new(0, text.len()))?;
        Ok(parser.with_shorthands(self))
    }

    /// Under a translation, the first reads its target's forms too.
    fn parsers<'p>(&'p self, text: &'p str) -> impl Iterator<Item = Parser<'p>> {
        let translates = self.language.selection.translation.is_some();
        let with_targets = translates.then(|| self.parser(text).ok()?.with_targets()).flatten();
        with_targets.into_iter().chain(self.parser(text).ok())
    }

    fn parse(&self, lines: &[Line], how: impl Fn(Parser) -> Result<Tree>) -> Result<Tree, Mistake> {
        self.met.borrow_mut().clear();
        let usual = |line: &Line| Line { text: self.usual(&line.text).into(), ..*line };
        let lines = &lines.iter().map(usual).collect::<Vec<_>>();
        let text = joined(lines);
        let parsed = self.parser(&text).and_then(how);
        match self.meaningless_name() {
            Some(name) => Err(self.blame(name)),
            None => parsed.map_err(|error| located(&error, lines)),
        }
    }

    /// Without this test, a name whose definition has a syntax error would pass for a variable.
    fn meaningless_name(&self) -> Option<Name> {
        let meanings = self.meanings.borrow();
        let is_meaningless = |name: &Name| {
            meanings.get(name).is_some_and(|all| all.iter().all(|(_, tree)| tree.is_none()))
        };
        self.met.borrow().iter().copied().rfind(is_meaningless)
    }

    /// The error in a definition, under the sort in which it is read furthest.
    fn blame(&self, name: Name) -> Mistake {
        let lines = self.definition(name).unwrap_or_default();
        let (text, tried) = (joined(lines), self.meanings.borrow().get(&name).cloned());
        let error = |(sort, _)| self.parser(&text).and_then(|it| it.whole(sort)).err();
        match tried.into_iter().flatten().filter_map(error).max_by_key(offset) {
            Some(error) => located(&error, lines),
            None => located(&Error::unusable(format!("`{name}` is defined by itself")), lines),
        }
    }

    fn meaning(&self, name: Name, sort: Sort) -> Option<Tree> {
        let lines = self.definition(name)?;
        self.met.borrow_mut().push(name);
        let position = {
            let mut meanings = self.meanings.borrow_mut();
            let tried = meanings.entry(name).or_default();
            if let Some((_, known)) = tried.iter().find(|(known, _)| *known == sort) {
                return known.clone();
            }
            // A definition that uses itself finds this.
            tried.push((sort, None));
            tried.len() - 1
        };
        let inherited = self.inherited.take();
        let read = |text: &str| self.parsers(text).find_map(|mut it| it.attempt(sort).ok()?);
        let tree = deep(|| self.guessing(sort, &joined(lines), read));
        let tree = tree.filter(|tree| !tree.mentions(name));
        self.inherit(inherited);
        self.meanings.borrow_mut().get_mut(&name)?[position].1.clone_from(&tree);
        tree
    }
}

impl Shorthands for Phrases<'_> {
    fn phrase(&self, token: Name, sort: Sort) -> Option<Tree> {
        match token.as_str() {
            "?" => self.allows_holes.get().then(|| Tree::absent().marked(Mark::Wrong)),
            "..." | "…" => {
                let has_sort = |it: &&Tree| it.as_form().is_some_and(|form| form.sort == sort);
                self.inherited.borrow().iter().find(has_sort).cloned()
            }
            _ if sort == *sorts::TYPE && !self.is_defined(token) => self.type_variable(token),
            _ => self.meaning(token, sort),
        }
    }

    fn is_defined(&self, token: Name) -> bool {
        self.definitions.contains_key(&token)
    }
}

pub(super) fn has_hole(tree: &Tree) -> bool {
    tree.nodes().any(|part| part.is_absent() && part.mark().is_some())
}

pub(super) fn joined(lines: &[Line]) -> String {
    lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n")
}

fn offset(error: &Error) -> usize {
    error.labels.first().map_or(0, |label| label.span.range().start)
}

/// An error about the `joined` lines, at its own line.
pub(super) fn located(error: &Error, lines: &[Line]) -> Mistake {
    let (mut rest, mut place) = (offset(error), lines.first());
    for line in lines {
        place = Some(line);
        match rest.checked_sub(line.text.len() + 1) {
            Some(later) => rest = later,
            None => break,
        }
    }
    let number = place.map_or(1, |line| line.number);
    if place.and_then(|line| line.text.get(rest..)).is_some_and(|it| it.starts_with('?')) {
        return Mistake::hole(number);
    }
    let message = error.message.replace("the end of the input", "the end of the line");
    Mistake::new(number, MistakeKind::Syntax, prose![message])
}
