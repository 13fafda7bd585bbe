//! Precedence climbing: an operand, then the notations that continue it.

use smallvec::SmallVec;

use super::Parser;
use crate::base::{Result, deep, limits};
use crate::syntax::complaint::Expected;
use crate::syntax::declare::SortKind;
use crate::syntax::grammar::SortSyntax;
use crate::syntax::memo::Parsed;
use crate::syntax::notation::{ATOM, Item, Notation, Slot};
use crate::syntax::{Form, Head, Meaning, Name, Sort, Symbol, Tree, alpha_equal, sorts};

fn longest(best: Option<Parsed>, other: Option<Parsed>) -> Option<Parsed> {
    match (best, other) {
        (Some(best), Some(other)) if other.end > best.end => Some(other),
        (best, other) => best.or(other),
    }
}

/// A notation that fits, and what is in its slots. Only the longest becomes a tree.
pub(super) struct Reading<'a> {
    notation: &'a Notation,
    slots: Slots,
    pub end: usize,
}

type Slots = SmallVec<[Option<Tree>; 4]>;

/// Where the phrase ends, unless the notation has this slot twice and the two differ.
fn fill(slots: &mut Slots, notation: &Notation, slot: &Slot, phrase: Parsed) -> Option<usize> {
    while slots.len() < notation.slots {
        slots.push(None);
    }
    let agrees = slots[slot.index].as_ref().is_none_or(|it| alpha_equal(it, &phrase.tree));
    slots[slot.index] = Some(phrase.tree);
    agrees.then_some(phrase.end)
}

impl<'a> Parser<'a> {
    pub(super) fn phrase(&mut self, sort: Sort, level: u8, at: usize) -> Result<Option<Parsed>> {
        let Some(syntax) = self.grammar.sorts.get(&sort) else { return Ok(None) };
        if !matches!(syntax.info.kind, SortKind::Phrase { .. }) {
            return self.literal(sort, syntax.info.kind, level, at);
        }
        let entry = match self.phrases.look_up(sort, level, at) {
            Ok(known) => return Ok(known),
            Err(entry) => entry,
        };
        self.depth += 1;
        // Sugar spends up to three phrases on one level of the tree, and brackets another.
        if self.depth > 4 * limits::NESTING + 4 {
            return Err(limits::too_deep().at(self.span_of(at, at + 1)));
        }
        let phrase = deep(|| self.climb(sort, syntax, level, at))?;
        self.depth -= 1;
        self.phrases.record(entry, phrase.clone());
        Ok(phrase)
    }

    /// An operand, and then every infix notation that continues it.
    fn climb(
        &mut self,
        sort: Sort,
        syntax: &'a SortSyntax,
        level: u8,
        at: usize,
    ) -> Result<Option<Parsed>> {
        let mut phrase = self.first_operand(sort, syntax, level, at)?;
        while let Some(left) = &phrase {
            let mut longer = None;
            for notation in syntax.infix.starting_with(self.text_at(left.end)) {
                let fits = || notation.left_operand().is_some_and(|slot| left.level >= slot.level);
                if notation.level >= level && self.may_use(notation) && fits() {
                    self.try_notation(notation, at, Some(left), &mut longer)?;
                }
            }
            match longer.filter(|longer| longer.end > left.end) {
                Some(longer) => phrase = Some(self.build(&longer, at)?),
                None => break,
            }
        }
        Ok(phrase)
    }

    fn first_operand(
        &mut self,
        sort: Sort,
        syntax: &'a SortSyntax,
        level: u8,
        at: usize,
    ) -> Result<Option<Parsed>> {
        let mut best = self.metavariable(sort, at)?.or_else(|| self.shorthand(sort, at));
        let mut reading = None;
        if self.reads_targets {
            for notation in syntax.prefix.starting_with(self.text_at(at)) {
                if notation.reach >= level && self.is_target(notation) {
                    self.try_notation(notation, at, None, &mut reading)?;
                }
            }
        }
        for notation in syntax.prefix.starting_with(self.text_at(at)) {
            if notation.reach >= level && self.may_use(notation) {
                self.try_notation(notation, at, None, &mut reading)?;
            }
        }
        if let Some(reading) = &reading {
            best = longest(best, Some(self.build(reading, at)?));
        }
        if let SortKind::Phrase { bracketed: true, .. } = syntax.info.kind {
            let marks = &self.grammar.punctuation;
            best = longest(best, self.between(marks.open, sort, marks.close, at)?);
        }
        // `_` can be bound, never used.
        if self.text_at(at).is_some_and(|text| !text.is_wildcard()) && !self.is_shorthand(at) {
            for &part in &syntax.includes {
                best = longest(best, self.phrase(part, level, at)?);
            }
        }
        Ok(best)
    }

    pub(super) fn text_at(&self, at: usize) -> Option<Name> {
        self.tokens.get(at).map(|token| token.text)
    }

    pub(super) fn may_use(&self, notation: &Notation) -> bool {
        let substitutes =
            |form: &Form| matches!(form.meaning, Meaning::Builtin(name) if name == "substitution");
        !notation.is_for_rules
            || self.metavariables.is_some()
            || self.reads_substitutions && notation.shape.form().is_some_and(substitutes)
    }

    pub(super) fn between(
        &mut self,
        open: &Symbol,
        sort: Sort,
        close: &'static Symbol,
        at: usize,
    ) -> Result<Option<Parsed>> {
        let Some(start) = self.symbol(open, at) else { return Ok(None) };
        let Some(inner) = self.expect_phrase(sort, start)? else { return Ok(None) };
        let Some(end) = self.symbol(close, inner.end) else {
            self.furthest.record(inner.end, Expected::Symbol(close), Some(at));
            return Ok(None);
        };
        Ok(Some(Parsed { tree: inner.tree, end, level: ATOM }))
    }

    /// Reads one notation from token `start`, and keeps it in `best` if it is longer.
    /// `left` is its first operand if that is read already.
    pub(super) fn try_notation(
        &mut self,
        notation: &'a Notation,
        start: usize,
        mut left: Option<&Parsed>,
        best: &mut Option<Reading<'a>>,
    ) -> Result<()> {
        // Until it has read a token of its own, the notation is only a possibility, not expected.
        let untouched = left.map_or(start, |left| left.end);
        let mut slots = Slots::new();
        let mut at = start;
        for item in &notation.items {
            let (next, expected) = match item {
                Item::Symbol(symbol) => (self.symbol(symbol, at), Expected::Symbol(symbol)),
                Item::Slot(slot) => {
                    let parsed = self.slot(slot, at, left.take())?;
                    (
                        parsed.and_then(|it| fill(&mut slots, notation, slot, it)),
                        Expected::Sort(slot.sort),
                    )
                }
                Item::Space | Item::Break { .. } => continue,
            };
            let Some(next) = next else {
                if at > untouched {
                    self.furthest.record(at, expected, Some(start));
                }
                return Ok(());
            };
            at = next;
        }
        if best.as_ref().is_none_or(|best| at > best.end) {
            *best = Some(Reading { notation, slots, end: at });
        }
        Ok(())
    }

    pub(super) fn build(&mut self, reading: &Reading, start: usize) -> Result<Parsed> {
        let &Reading { notation, ref slots, end } = reading;
        let tree = notation.shape.build(slots, self.span_of(start, end));
        // A `let` that stands for `(λx. u) t` is one level to whoever wrote it.
        self.sugared += usize::from(notation.shape.is_nested());
        if tree.depth() > limits::NESTING + self.sugared.min(limits::NESTING) {
            return Err(limits::too_deep().at(self.span_of(start, start + 1)));
        }
        // The limit is on terms: a program may have as many definitions as fit in a file.
        if tree.size() > limits::NODES && notation.sort != *sorts::PROGRAM {
            let error = limits::too_large("the program", limits::NODES);
            return Err(error.at(self.span_of(end - 1, end)));
        }
        Ok(Parsed { tree, end, level: notation.level })
    }

    fn slot(&mut self, slot: &Slot, at: usize, read: Option<&Parsed>) -> Result<Option<Parsed>> {
        let first = match read {
            Some(read) => Some(read.clone()),
            None => self.phrase(slot.sort, slot.level, at)?,
        };
        let Some(list) = &slot.list else { return Ok(first) };
        let mut end = first.as_ref().map_or(at, |first| first.end);
        let mut elements: Vec<Tree> = first.into_iter().map(|first| first.tree).collect();
        let (mut is_repeated, remembered) = (false, self.phrases.len());
        let is_separated = !list.separator.spellings.is_empty();
        while let Some(next) =
            if is_separated { self.symbol(list.separator, end) } else { Some(end) }
            && let Some(last) = elements.last_mut()
        {
            let ellipsis = self.symbol(self.grammar.punctuation.ellipsis, next);
            if let Some(next) = ellipsis.filter(|_| self.metavariables.is_some()) {
                *last = Tree::new(Head::Repeat, [last.clone()]);
                (end, is_repeated) = (next, true);
            } else if let Some(element) =
                self.phrase(slot.sort, slot.level, next)?.filter(|it| it.end > next)
            {
                elements.push(element.tree);
                end = element.end;
                // Nothing comes back to a whole definition, so a long program keeps no more than its tree.
                if self.depth == 1 {
                    self.phrases.truncate(remembered);
                }
            } else {
                if is_separated {
                    self.furthest.record(next, Expected::Sort(slot.sort), None);
                }
                break;
            }
        }
        let is_enough = is_repeated || elements.len() >= list.at_least;
        Ok(is_enough.then(|| Parsed { tree: Tree::list(elements), end, level: ATOM }))
    }
}
