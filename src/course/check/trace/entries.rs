//! From the lines of an answer to its terms, each with the arrow before it and the rule after it.

use super::arrows::{self, Arrow};
use super::endings::Claims;
use super::names::Names;
use super::reading::Reader;
use super::{asides, endings, prose, reasons};
use crate::course::check::habits::{brackets, remarks, words};
use crate::course::check::{Line, Mistake};
use crate::render::Relation;
use crate::syntax::Tree;

/// Looking for short arrows inside a line costs a parse for each, so only this many are tried.
const MOST_CUTS: usize = 64;
/// A long list of rules may go on over the lines after its `by`.
const LINES_OF_RULES: usize = 4;

pub struct Entry {
    pub line: usize,
    /// The first entry has none, unless the start was left out. A later one may lack its arrow.
    pub relation: Option<Relation>,
    /// What stands against the arrow. It need not be a rule: `→_cbv`.
    pub label: Option<String>,
    /// The rules after `by`, or in brackets.
    pub rules: Vec<String>,
    /// Just as it is written.
    pub term: Result<Tree, Mistake>,
}

/// An entry whose lines are known, but not read yet.
struct Unread {
    relation: Option<Relation>,
    label: Option<String>,
    lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// An entry is a term and perhaps the names of rules, and has no other word.
    Literal,
    /// Remarks are passed over.
    Lenient,
}

struct Splitter<'a> {
    manner: Manner,
    reader: &'a Reader<'a>,
    names: Names<'a>,
}

pub fn of(lines: &[Line], reader: &Reader, manner: Manner) -> (Vec<Entry>, Claims) {
    let lines = asides::plain(prose::without(lines), reader.rules());
    let names = Names::of(&lines, reader);
    let (lines, claims) = match manner {
        Manner::Literal => (lines, Claims::default()),
        Manner::Lenient => {
            let (lines, claims) = endings::without(lines, &names);
            (asides::trimmed(lines, &names), claims)
        }
    };
    let lines = chained(lines, reader);
    let lines = lines.into_iter().flat_map(|line| cut_at_arrows(line, &names)).collect();
    let splitter = Splitter { manner, reader, names };
    let lines = if manner == Manner::Lenient { asides::without_working(lines) } else { lines };
    let unread = splitter.group(&lines);
    (unread.into_iter().flat_map(|it| splitter.read(it)).collect(), claims)
}

/// If each line is a whole step, as in `a --> b` and then `b --> c`, it starts where the last ended.
fn chained(mut lines: Vec<Line>, reader: &Reader) -> Vec<Line> {
    let is_whole_step = |line: &Line| {
        let mut all = arrows::within(&line.text).peekable();
        let is_inside = |(at, arrow): &(usize, Arrow)| {
            arrow.relation != Relation::Equal && at + arrow.length < line.text.len()
        };
        all.peek().is_some_and(|(at, _)| *at > line.indent()) && all.any(|it| is_inside(&it))
    };
    if lines.len() > 1 && lines.iter().all(is_whole_step) && !reader.can_parse(&joined(&lines)) {
        lines[1..].iter_mut().for_each(|line| line.text = format!("= {}", line.content()));
    }
    lines
}

/// `a --> b --> c` as three lines.
fn cut_at_arrows(line: Line, names: &Names) -> Vec<Line> {
    // What follows the name of a rule is a remark, unless it is `-> c`.
    let follows_rule = |at: usize| {
        let mut before = line.text[..at].rsplit(' ').filter(|it| !it.is_empty());
        before.next().zip(before.next()).is_some_and(|(rule, by)| {
            remarks::BY.contains(&by)
                && !names.has(by)
                && reasons::is_rule(names.reader.rules(), rule)
        })
    };
    let is_cut = |(at, arrow): &(usize, Arrow)| {
        *at > line.indent()
            && (!arrow.is_doubtful || arrow.relation != Relation::Equal && follows_rule(*at))
    };
    let cuts: Vec<usize> = arrows::within(&line.text).filter(is_cut).map(|(at, _)| at).collect();
    if cuts.is_empty() {
        return vec![line];
    }
    let starts = std::iter::once(0).chain(cuts.iter().copied());
    let ends = cuts.iter().copied().chain([line.text.len()]);
    let piece = |(start, end)| Line { text: line.text[start..end].trim_end().into(), ..line };
    starts.zip(ends).map(piece).collect()
}

fn joined<'l>(lines: impl IntoIterator<Item = &'l Line>) -> String {
    lines.into_iter().map(Line::content).collect::<Vec<_>>().join(" ")
}

impl Unread {
    fn starting(line: &Line) -> Unread {
        let (content, arrow) = (line.content(), Arrow::at(line.content()));
        let text = content[arrow.as_ref().map_or(0, |arrow| arrow.length)..].to_string();
        Unread {
            relation: arrow.as_ref().map(|arrow| arrow.relation),
            label: arrow.and_then(|arrow| arrow.label).map(String::from),
            lines: vec![Line { number: line.number, text }],
        }
    }
}

impl Splitter<'_> {
    fn group(&self, lines: &[Line]) -> Vec<Unread> {
        let is_sure = |line: &&Line| Arrow::at(line.content()).is_some_and(|it| !it.is_doubtful);
        let mut column = lines.iter().find(is_sure).map_or(0, Line::indent);
        let mut groups: Vec<Unread> = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let Some(open) = groups.last_mut() else {
                groups.push(Unread::starting(line));
                continue;
            };
            let starts_entry = Arrow::at(line.content()).is_some_and(|arrow| {
                !arrow.is_doubtful
                    || line.indent() <= column + 1
                    || self.stands_apart(&open.lines, &lines[index..])
            });
            if starts_entry || self.lacks_arrow(&open.lines, line) {
                column = if starts_entry { line.indent() } else { column };
                groups.push(Unread::starting(line));
            } else {
                open.lines.push(line.clone());
            }
        }
        groups
    }

    /// Whether the line is a term that comes after the rules of an entry, and is not more of them.
    fn lacks_arrow(&self, before: &[Line], line: &Line) -> bool {
        let (mut term, rules) = ([line.clone()], self.reader.rules());
        let cited = &before[before.len().saturating_sub(LINES_OF_RULES)..];
        cited.iter().any(|it| word_by(&it.text).is_some())
            // `[x := 1]` and `x = 1` say what was substituted.
            && !asides::is_substitution(&line.content().trim_matches(['[', '(']).replacen(" = ", " := ", 1))
            && !line
                .content()
                .split([',', ' '])
                .all(|it| it.is_empty() || reasons::is_rule(rules, it))
            && !self.take_rules(&mut cited.to_vec()).is_empty()
            && {
                self.take_rules(&mut term);
                self.names.is_term(term[0].content())
            }
    }

    /// Whether an indented `->` or `=` starts an entry, rather than going on with a term.
    fn stands_apart(&self, before: &[Line], rest: &[Line]) -> bool {
        let more = rest[1..].iter().take_while(|line| Arrow::at(line.content()).is_none());
        let mut both: Vec<Line> = before.iter().chain(&rest[..1]).chain(more).cloned().collect();
        let mut before = before.to_vec();
        if !self.take_rules(&mut before).is_empty() {
            return true;
        }
        self.take_rules(&mut both);
        self.reader.can_parse(&joined(&before)) && !self.reader.can_parse(&joined(&both))
    }

    fn read(&self, mut unread: Unread) -> Vec<Entry> {
        // No rule leads to the start, so there `[ref]` is a list.
        let is_start = unread.relation.is_none() && !endings::has_step(&joined(&unread.lines));
        let is_bare = is_start && self.manner == Manner::Literal;
        let mut rules = if is_bare { vec![] } else { self.take_rules(&mut unread.lines) };
        let mut entries = vec![self.entry(&unread)];
        if entries[0].term.is_err()
            && let Some(pieces) = self.cut_at_short_arrows(unread)
        {
            entries = pieces.iter().map(|piece| self.entry(piece)).collect();
        }
        entries.last_mut().into_iter().for_each(|last| last.rules.append(&mut rules));
        entries
    }

    fn entry(&self, unread: &Unread) -> Entry {
        let said = unread.lines.iter().find(|line| !line.content().is_empty());
        Entry {
            line: said.unwrap_or(&unread.lines[0]).number,
            relation: unread.relation,
            label: unread.label.clone(),
            rules: vec![],
            term: self.reader.parse(&unread.lines, unread.relation.is_none()),
        }
    }

    /// `a -> b -> c` as three entries, if it is no term and each of them is one.
    fn cut_at_short_arrows(&self, mut open: Unread) -> Option<Vec<Unread>> {
        let (mut pieces, mut tries) = (Vec::new(), 0..MOST_CUTS);
        for Line { number, text } in std::mem::take(&mut open.lines) {
            let mut start = 0;
            for (at, arrow) in arrows::within(&text) {
                tries.next()?;
                let before = Line { number, text: text[start..at].into() };
                if self.reader.can_parse(&joined(open.lines.iter().chain([&before]))) {
                    open.lines.push(before);
                    let next =
                        Unread { relation: Some(arrow.relation), label: None, lines: vec![] };
                    pieces.push(std::mem::replace(&mut open, next));
                    start = at + arrow.length;
                }
            }
            open.lines.push(Line { number, text: text[start..].into() });
        }
        let is_whole = !pieces.is_empty() && self.reader.can_parse(&joined(&open.lines));
        pieces.push(open);
        is_whole.then_some(pieces)
    }

    /// Takes `by beta`, `(beta)` or `[beta]` off the entry.
    fn take_rules(&self, lines: &mut [Line]) -> Vec<String> {
        for at in (0..lines.len()).rev().take(LINES_OF_RULES) {
            let Some((start, by)) = word_by(&lines[at].text) else { continue };
            let tail = [&lines[at].text[start + by.len()..], &joined(&lines[at + 1..])].join(" ");
            let names = match self.manner {
                Manner::Literal => self.only_names(&tail).unwrap_or_default(),
                Manner::Lenient => reasons::names(self.reader.rules(), &tail),
            };
            let is_rule = |name: &String| reasons::is_rule(self.reader.rules(), name);
            // The variables of `f par beta` may be called so.
            let is_set_off = lines[at].text[..start].ends_with("  ");
            let is_term =
                |name: &String| !is_rule(name) || self.names.is_variable(name) && !is_set_off;
            if names.first().is_some_and(|name| !(self.names.is_variable(by) && is_term(name))) {
                lines[at].text.truncate(start);
                lines[at + 1..].iter_mut().for_each(|line| line.text.clear());
                return names;
            }
        }
        let last = lines.last_mut().and_then(|last| self.take_last(last));
        last.or_else(|| self.take_first(lines)).unwrap_or_default()
    }

    /// The names, if that is all that the text has. In `(add 1 2)` one is only the first word.
    fn only_names(&self, said: &str) -> Option<Vec<String>> {
        let name = |part: &str| {
            let is_name = !part.contains([' ', '.', '"'])
                && reasons::may_be_cited(self.reader.rules(), part)
                && (self.manner == Manner::Literal || !self.names.is_variable(part));
            is_name.then(|| part.to_string())
        };
        remarks::after_by(said).unwrap_or(said).split(',').map(str::trim).map(name).collect()
    }

    /// The `arithmetic` of `9 (arithmetic)`, which is a wrong name, or a rule that the program has
    /// as a word too, where no argument can stand.
    fn no_argument(&self, whole: &str, before: &str, said: &str) -> Option<Vec<String>> {
        let said = remarks::after_by(said).unwrap_or(said);
        let is_name = said.chars().all(|c| c.is_alphanumeric() || " -_".contains(c))
            && said.starts_with(char::is_alphabetic)
            && !said.contains(" -")
            && (words(said).any(|it| self.names.is_strange(it) && !before.contains(it))
                || reasons::is_rule(self.reader.rules(), said) && !self.reader.can_parse(whole))
            && (!said.contains(' ') || !words(said).any(|it| self.names.is_variable(it)));
        (is_name && self.reader.can_parse(before))
            .then(|| reasons::names(self.reader.rules(), said))
    }

    /// Names in brackets, or set apart from the term. If they are both, a remark may follow them.
    fn take_last(&self, line: &mut Line) -> Option<Vec<String>> {
        let (term, apart) = line.text.rsplit_once("  ").unwrap_or_default();
        let has_term = !term.trim().is_empty();
        let is_lenient = self.manner == Manner::Lenient;
        let cited =
            brackets::inside(apart, "([{").filter(|_| has_term && is_lenient).and_then(|said| {
                let names = reasons::names(self.reader.rules(), said);
                let is_rule = reasons::may_be_cited(self.reader.rules(), names.first()?);
                (is_rule && (!said.contains(' ') || !self.reader.can_parse(said))).then_some(names)
            });
        let bare = || self.only_names(apart).filter(|_| has_term);
        let bracketed = || {
            let (before, said) = brackets::trailing(&line.text)?;
            let names = self
                .only_names(said)
                .or_else(|| is_lenient.then(|| self.no_argument(&line.text, before, said))?);
            Some((before.len(), names.filter(|_| before.ends_with(' '))?))
        };
        let (end, names) = cited.or_else(bare).map(|it| (term.len(), it)).or_else(bracketed)?;
        line.text.truncate(end);
        Some(names)
    }

    /// `--> [beta] t`, unless that is a named term of λμ.
    fn take_first(&self, lines: &mut [Line]) -> Option<Vec<String>> {
        let first = lines.first()?.content();
        let (said, rest) = brackets::leading(first, "([")?;
        let names = self.only_names(said)?;
        if first.starts_with('[') && self.reader.can_parse(&joined(&*lines)) {
            return None;
        }
        lines[0].text = rest.to_string();
        Some(names)
    }
}

/// The last `by` that no bracket opens with.
fn word_by(text: &str) -> Option<(usize, &str)> {
    remarks::places_of_by(text).into_iter().find(|(at, _)| !text[..*at].ends_with(['(', '[']))
}
