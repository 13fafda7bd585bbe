//! The one parser: precedence climbing over tokens, driven by a [`Grammar`].
//!
//! Where several notations apply, the longest wins, so their order does not matter. Every phrase is
//! remembered, so notations that share a prefix do not backtrack exponentially.

use smallvec::SmallVec;

use super::complaint::{Expected, Furthest, complain, refused_token};
use super::declare::{Case, SortKind};
use super::grammar::SortSyntax;
use super::leading::StartingWith;
use super::lexer::{Kind, Token, join_qualified, tokenise, unquote};
use super::memo::{Memo, Parsed};
use super::name::is_location;
use super::notation::{ATOM, Item, NEGATIVE, Notation, Slot};
use super::{
    Form, Grammar, Head, Meaning, Name, Sort, Symbol, Tree, Var, alpha_equal, greek, sorts,
};
use crate::base::{Error, Result, Span, deep, limits};

/// Tells the parser which words of a rule file are metavariables.
pub trait Metavariables {
    /// The sort of this metavariable, and whether it has a hole to fill.
    fn lookup(&self, word: &str) -> Option<(Sort, bool)>;
}

/// Tells the parser what the words that a student made up stand for.
pub trait Shorthands {
    /// The phrase of this sort that the token stands for, as if in brackets.
    fn phrase(&self, token: Name, sort: Sort) -> Option<Tree>;
    fn is_defined(&self, token: Name) -> bool;
}

fn longest(best: Option<Parsed>, other: Option<Parsed>) -> Option<Parsed> {
    match (best, other) {
        (Some(best), Some(other)) if other.end > best.end => Some(other),
        (best, other) => best.or(other),
    }
}

/// A notation that fits, and what is in its slots. Only the longest becomes a tree.
struct Reading<'a> {
    notation: &'a Notation,
    slots: SmallVec<[Option<Tree>; 4]>,
    end: usize,
}

pub struct Parser<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) text: &'a str,
    pub(super) span: Span,
    /// In a rule: what `Metavariables::lookup` says of each token.
    pub(super) metavariables: Option<Vec<Option<(Sort, bool)>>>,
    pub(super) shorthands: Option<&'a dyn Shorthands>,
    pub(super) tokens: Vec<Token>,
    pub(super) furthest: Furthest,
    reads_substitutions: bool,
    /// Read the forms that a translation prints and that no program may have.
    reads_targets: bool,
    phrases: Memo,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A parser for `text[span]`.
    pub fn new(grammar: &'a Grammar, text: &'a str, span: Span) -> Result<Parser<'a>> {
        let tokens = tokenise(text, span, Some(&grammar.symbols))?;
        Ok(Parser {
            phrases: Memo::new(tokens.len()),
            tokens: if grammar.has_qualified_names() { join_qualified(tokens) } else { tokens },
            grammar,
            text,
            span,
            metavariables: None,
            shorthands: None,
            reads_substitutions: false,
            reads_targets: false,
            furthest: Furthest::default(),
            depth: 0,
        })
    }

    /// Reads the language of rules: metavariables, computed forms and `...`.
    pub fn for_rules(self, metavariables: &dyn Metavariables) -> Parser<'a> {
        let declared = self.tokens.iter().map(|token| metavariables.lookup(token.text.as_str()));
        Parser { metavariables: Some(declared.collect()), ..self }
    }

    pub fn with_shorthands(self, shorthands: &'a dyn Shorthands) -> Parser<'a> {
        Parser { shorthands: Some(shorthands), ..self }
    }

    /// A term, or a sequent if the text has a turnstile.
    pub fn program(self) -> Result<Tree> {
        if let Some(error) = refused_token(&self) {
            return Err(error);
        }
        let turnstile = self.grammar.punctuation.turnstile;
        let has_context = (0..self.tokens.len()).any(|at| self.symbol(turnstile, at).is_some());
        let plain =
            if self.grammar.spells(*sorts::PROGRAM) { *sorts::PROGRAM } else { *sorts::TERM };
        self.whole(if has_context { *sorts::SEQUENT } else { plain })
    }

    /// The whole text as one phrase.
    pub fn whole(mut self, sort: Sort) -> Result<Tree> {
        self.attempt(sort)?.ok_or_else(|| complain(&self, sort))
    }

    /// `whole`, without the cost of saying what is wrong.
    pub fn attempt(&mut self, sort: Sort) -> Result<Option<Tree>> {
        let phrase = self.expect_phrase(sort, 0)?;
        Ok(phrase.filter(|phrase| self.expect_end(phrase.end)).map(|phrase| phrase.tree))
    }

    /// The whole text as phrases between bars.
    pub fn alternatives(mut self, sort: Sort) -> Result<Vec<Tree>> {
        // They are cut apart first, because a pattern may itself have bars, in brackets.
        let (all, marks) = (std::mem::take(&mut self.tokens), &self.grammar.punctuation);
        let (mut trees, mut start, mut open) = (vec![], 0, 0);
        for at in 0..=all.len() {
            let text = |at: usize| all.get(at).map(|token| token.text.as_str());
            match text(at) {
                Some("(" | "[" | "{") => open += 1,
                Some(")" | "]" | "}") => open -= 1,
                Some("|") if open > 0 || text(at + 1) == Some(marks.ellipsis.ascii) => {}
                Some("|") | None => {
                    let piece = Parser {
                        tokens: all[start..at].to_vec(),
                        furthest: Furthest::default(),
                        phrases: Memo::new(at - start),
                        metavariables: self.metavariables.as_ref().map(|it| it[start..at].to_vec()),
                        ..self
                    };
                    trees.push(piece.whole(sort)?);
                    start = at + 1;
                }
                _ => {}
            }
        }
        Ok(trees)
    }

    /// The whole text as one phrase, and whether `...` follows it.
    pub fn maybe_repeated(mut self, sort: Sort) -> Result<(Tree, bool)> {
        let count = self.tokens.len();
        let ellipsis = self.grammar.punctuation.ellipsis;
        let is_repeated = count > 0 && self.symbol(ellipsis, count - 1).is_some();
        self.tokens.truncate(count - usize::from(is_repeated));
        Ok((self.whole(sort)?, is_repeated))
    }

    /// Also reads what only a translation can print, and prefers it. `None` if the text has none.
    pub fn with_targets(self) -> Option<Parser<'a>> {
        let terms = self.grammar.sorts.get(&sorts::TERM)?;
        let starts_one = |token: &Token| {
            terms.prefix.starting_with(Some(token.text)).any(|it| self.is_target(it))
        };
        self.tokens.iter().any(starts_one).then_some(Parser { reads_targets: true, ..self })
    }

    fn is_target(&self, notation: &Notation) -> bool {
        let is_unread = |form: &Form| {
            matches!(form.meaning, Meaning::Syntax)
                && self.grammar.written.get(&form.name).is_some_and(|it| !it[0].is_read)
        };
        notation.is_for_rules && notation.shape.form().is_some_and(is_unread)
    }

    /// Every way to read the whole text as one notation of this sort, substitutions included.
    pub fn readings(mut self, sort: Sort) -> Result<Vec<Tree>> {
        self.reads_substitutions = true;
        let (mut found, first) = (vec![], self.text_at(0));
        let Some(syntax) = self.grammar.sorts.get(&sort) else { return Ok(found) };
        for notation in syntax.prefix.starting_with(first) {
            let mut reading = None;
            if self.may_use(notation) {
                self.try_notation(notation, 0, None, &mut reading)?;
            }
            if let Some(reading) = reading.filter(|it| it.end == self.tokens.len()) {
                found.push(self.build(&reading, 0)?.tree);
            }
        }
        Ok(found)
    }

    fn expect_end(&mut self, at: usize) -> bool {
        if at < self.tokens.len() {
            self.furthest.record(at, Expected::End, None);
        }
        at == self.tokens.len()
    }

    fn expect_phrase(&mut self, sort: Sort, at: usize) -> Result<Option<Parsed>> {
        let phrase = self.phrase(sort, 0, at)?;
        if phrase.is_none() {
            self.furthest.record(at, Expected::Sort(sort), None);
        }
        Ok(phrase)
    }

    fn phrase(&mut self, sort: Sort, level: u8, at: usize) -> Result<Option<Parsed>> {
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
        if self.text_at(at).is_some_and(|text| text != "_") && !self.is_shorthand(at) {
            for &part in &syntax.includes {
                best = longest(best, self.phrase(part, level, at)?);
            }
        }
        Ok(best)
    }

    fn text_at(&self, at: usize) -> Option<Name> {
        self.tokens.get(at).map(|token| token.text)
    }

    fn may_use(&self, notation: &Notation) -> bool {
        let substitutes =
            |form: &Form| matches!(form.meaning, Meaning::Builtin(name) if name == "substitution");
        !notation.is_for_rules
            || self.metavariables.is_some()
            || self.reads_substitutions && notation.shape.form().is_some_and(substitutes)
    }

    fn between(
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
    fn try_notation(
        &mut self,
        notation: &'a Notation,
        start: usize,
        mut left: Option<&Parsed>,
        best: &mut Option<Reading<'a>>,
    ) -> Result<()> {
        // Until it has read a token of its own, the notation is only a possibility, not expected.
        let untouched = left.map_or(start, |left| left.end);
        let mut slots = SmallVec::<[Option<Tree>; 4]>::new();
        let mut at = start;
        for item in &notation.items {
            let (next, expected) = match item {
                Item::Symbol(symbol) => (self.symbol(symbol, at), Expected::Symbol(symbol)),
                Item::Slot(slot) => {
                    let end = self.slot(slot, at, left.take())?.and_then(
                        |Parsed { tree, end, .. }| {
                            while slots.len() < notation.slots {
                                slots.push(None);
                            }
                            let agrees =
                                slots[slot.index].as_ref().is_none_or(|it| alpha_equal(it, &tree));
                            slots[slot.index] = Some(tree);
                            agrees.then_some(end)
                        },
                    );
                    (end, Expected::Sort(slot.sort))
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

    fn build(&self, reading: &Reading, start: usize) -> Result<Parsed> {
        let &Reading { notation, ref slots, end } = reading;
        let tree = notation.shape.build(slots, self.span_of(start, end));
        if tree.depth() > limits::NESTING {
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

    fn metavariable(&mut self, sort: Sort, at: usize) -> Result<Option<Parsed>> {
        let Some((found, has_hole)) = self.declared(at) else { return Ok(None) };
        if found != sort {
            return Ok(None);
        }
        let marks = &self.grammar.punctuation;
        let filling = match has_hole {
            true => self.between(marks.open_hole, sort, marks.close_hole, at + 1)?,
            false => None,
        };
        let end = filling.as_ref().map_or(at + 1, |filling| filling.end);
        let head = Head::Meta(Var { sort, name: self.tokens[at].text });
        let tree = Tree::new(head, filling.map(|filling| filling.tree));
        Ok(Some(Parsed { tree: tree.with_span(self.span_of(at, end)), end, level: ATOM }))
    }

    fn shorthand(&self, sort: Sort, at: usize) -> Option<Parsed> {
        let tree = self.shorthands?.phrase(self.tokens.get(at)?.text, sort)?;
        Some(Parsed { tree, end: at + 1, level: ATOM })
    }

    fn is_shorthand(&self, at: usize) -> bool {
        self.shorthands.zip(self.text_at(at)).is_some_and(|(all, text)| all.is_defined(text))
    }

    fn declared(&self, at: usize) -> Option<(Sort, bool)> {
        *self.metavariables.as_ref()?.get(at)?
    }

    /// A name, a number or a string.
    fn literal(
        &mut self,
        sort: Sort,
        of: SortKind,
        level: u8,
        at: usize,
    ) -> Result<Option<Parsed>> {
        if self.declared(at).is_some() {
            return self.metavariable(sort, at);
        }
        // `M1 x` applies the term called `M1`, and is no constructor.
        if self.is_shorthand(at) && self.grammar.is_constant(sort) {
            return Ok(None);
        }
        let is_negative = of == SortKind::Numbers
            && self.symbol(self.grammar.punctuation.minus, at).is_some()
            && (level <= NEGATIVE || !self.grammar.subtracts);
        let end = at + 1 + usize::from(is_negative);
        let Some(&token) = self.tokens.get(end - 1) else { return Ok(None) };
        let span = self.span_of(at, end);
        let head = match (of, token.kind) {
            // The least integer has no positive twin, but negating or subtracting it wraps to the same.
            (SortKind::Numbers, Kind::Number)
                if token.text == "9223372036854775808"
                    && end > 1
                    && self.tokens[end - 2].text == "-" =>
            {
                Head::Int(i64::MIN)
            }
            (SortKind::Numbers, Kind::Number) => Head::Int(number(token, is_negative, span)?),
            (SortKind::Strings, Kind::String) => {
                let unknown = |c| Error::unusable(format!("`\\{c}` is not an escape")).at(span);
                Head::Text(Name::new(&unquote(token.text.as_str()).map_err(unknown)?))
            }
            (SortKind::Names(case), _) => match self.name(token, case) {
                Some(name) => Head::Name(Var { sort, name }),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Parsed { tree: Tree::leaf(head).with_span(span), end, level: ATOM }))
    }

    fn name(&self, token: Token, case: Case) -> Option<Name> {
        let word = token.text.as_str();
        let is_upper = || word.starts_with(char::is_uppercase) && !word.contains('.');
        match (token.kind, case) {
            (Kind::Word, _) if is_location(word) || case == Case::Location => {
                (is_location(word) && case == Case::Location).then_some(token.text)
            }
            (Kind::Quoted, Case::Quoted) => Some(Name::new(&word[1..])),
            (Kind::Word, Case::Quoted) => {
                greek::to_type_variable(word).map(|name| Name::new(&name))
            }
            (Kind::Word, _) if word != "_" && self.grammar.reserved.contains(&token.text) => None,
            (Kind::Word, Case::Any) => Some(token.text),
            (Kind::Word, case) => (is_upper() == (case == Case::Upper)).then_some(token.text),
            _ => None,
        }
    }

    /// Where the symbol ends, if one of its spellings starts at token `at`.
    pub(super) fn symbol(&self, symbol: &Symbol, at: usize) -> Option<usize> {
        let end =
            |spelling: &Vec<Name>| spelling.iter().try_fold(at, |at, &text| self.token(text, at));
        symbol.spellings.iter().filter_map(end).max()
    }

    /// Where `text` ends if it is at `at`: as one token, or as the `<` and more that the lexer left apart.
    fn token(&self, text: Name, at: usize) -> Option<usize> {
        let first = self.tokens.get(at)?;
        if first.text == text {
            return Some(at + 1);
        }
        if first.text != "<" {
            return None;
        }
        let (rest, second) = (text.as_str().strip_prefix('<')?, self.tokens.get(at + 1)?);
        let are_adjacent = first.span.range().end == second.span.range().start;
        (second.text == rest && are_adjacent).then_some(at + 2)
    }

    /// The text of tokens `start..end`. Past the last token, the point just after it.
    pub(super) fn span_of(&self, start: usize, end: usize) -> Span {
        match (self.tokens.get(start), self.tokens.get(end.wrapping_sub(1))) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => {
                let origin = self.span.range().start;
                let point = self.tokens.last().map_or(origin, |last| last.span.range().end);
                Span::new(point, point)
            }
        }
    }
}

fn number(token: Token, is_negative: bool, span: Span) -> Result<i64> {
    let digits = token.text.as_str().replace('_', "");
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::unusable(format!("`{}` is neither a number nor a name", token.text))
            .label(span, "a name cannot start with a digit"));
    }
    format!("{}{digits}", if is_negative { "-" } else { "" }).parse().map_err(|_| {
        Error::unusable("this number does not fit in 64 bits").at(span).note(format!(
            "integers run from {} to {}",
            i64::MIN,
            i64::MAX
        ))
    })
}
