//! Braces: `J by Rule { J by Rule {}; … }`. Terms have braces and semicolons of their own, so one
//! counts only after a label or a whole judgement.

use super::outline::goes_on;
use super::{EntryId, Sketch};
use crate::course::check::habits::{brackets, is_in_name, remarks};
use crate::course::check::phrases::joined;
use crate::course::check::{Line, Mistake, MistakeKind};
use crate::syntax::{Sort, prose};

#[derive(Default)]
struct Scan {
    /// The text since the last delimiter.
    text: Vec<Line>,
    /// The brackets that are open in that text.
    depth: usize,
    /// The entries whose braces are open, each with the line of its brace.
    open: Vec<(EntryId, usize)>,
    roots: Vec<EntryId>,
    mistakes: Vec<Mistake>,
    has_braces: bool,
}

impl Scan {
    fn push(&mut self, number: usize, character: char) {
        match self.text.last_mut().filter(|line| line.number == number) {
            Some(line) => line.text.push(character),
            None if character == ' ' => {}
            None => self.text.push(Line { number, text: character.to_string() }),
        }
    }
}

impl Sketch<'_> {
    /// `None` if the lines are not in this layout.
    pub(super) fn braces(&mut self, lines: &[Line]) -> Option<Vec<EntryId>> {
        if !lines.iter().any(|line| line.text.contains('{')) {
            return None;
        }
        let (mut scan, entries) = (Scan::default(), self.entries.len());
        for (index, line) in lines.iter().enumerate() {
            self.scan_line(&mut scan, line);
            let next = lines.get(index + 1).map_or("", Line::content);
            let is_cut = next.starts_with('{') && !is_context(next)
                || remarks::after_by(next).is_some()
                || goes_on(next);
            // Until a brace has been seen this may be an outline, which is spared the parsing.
            let is_over =
                || self.has_label(&scan) || scan.has_braces && self.is_complete(&scan, "");
            if !is_cut && is_over() {
                self.finish(&mut scan);
            }
        }
        self.finish(&mut scan);
        if !scan.has_braces {
            self.entries.truncate(entries);
            return None;
        }
        let unclosed = scan.open.last().map(|&(_, line)| syntax(line, "this `{` is never closed"));
        self.mistakes.extend(scan.mistakes.into_iter().chain(unclosed));
        Some(scan.roots)
    }

    /// Whether the line has a `{` right after the name of a rule.
    pub(super) fn opens_brace(&self, line: &Line) -> bool {
        let before = line.text.split_once('{').map(|(before, _)| before.trim_end().to_string());
        before.is_some_and(|text| self.split_label(&Line { text, ..*line }).1.is_some())
    }

    fn scan_line(&mut self, scan: &mut Scan, line: &Line) {
        for (at, character, is_in_string) in brackets::characters(&line.text) {
            match character {
                _ if is_in_string => {}
                '{' if !is_context(&line.text[at..])
                    && !self.is_set(line, at)
                    && self.starts_premises(scan) =>
                {
                    let entry = self.finish(scan);
                    scan.open.extend(entry.map(|entry| (entry, line.number)));
                    scan.has_braces = true;
                    continue;
                }
                '(' | '[' | '{' => scan.depth += 1,
                '}' if scan.depth == 0 => {
                    self.finish(scan);
                    let stray = || syntax(line.number, "this `}` closes nothing");
                    scan.mistakes.extend(scan.open.pop().is_none().then(stray));
                    continue;
                }
                ')' | ']' | '}' => scan.depth = scan.depth.saturating_sub(1),
                ';' | ',' if scan.text.is_empty() => continue,
                ';' if scan.has_braces && self.ends_premise(scan, &line.text[at..]) => {
                    self.finish(scan);
                    continue;
                }
                _ => {}
            }
            scan.push(line.number, character);
        }
    }

    /// Whether the brace at this byte opens the set of `int{E}`.
    fn is_set(&self, line: &Line, at: usize) -> bool {
        let rest = &line.text[at + 1..];
        let Some(end) = rest.find(['{', '}']) else { return false };
        let is_effect = |name: &str| {
            name.starts_with(char::is_uppercase)
                && name.chars().all(is_in_name)
                && self.part(name).is_none()
        };
        let before = || Line { text: line.text[..at].into(), ..*line };
        let is_set = match rest[..end].trim() {
            "" => line.text[..at].ends_with(|c| is_in_name(c) || ")<⟨".contains(c)),
            names => names.split(',').map(str::trim).all(is_effect),
        };
        is_set
            && self.rules.grammar.spells(Sort::new("effects"))
            && self.split_label(&before()).1.is_none()
    }

    fn has_label(&self, scan: &Scan) -> bool {
        scan.text.last().is_some_and(|last| {
            let last = Line { text: last.text.trim_end().to_string(), ..*last };
            self.budget.spend(last.text.len()) && self.split_label(&last).1.is_some()
        })
    }

    fn is_complete(&self, scan: &Scan, more: &str) -> bool {
        scan.depth == 0 && !scan.text.is_empty() && self.is_whole(&(joined(&scan.text) + more))
    }

    fn starts_premises(&self, scan: &Scan) -> bool {
        let before = scan.text.last().map_or("", |line| line.text.trim_end());
        let needs_operand =
            before.ends_with(['/', '|', ',', '=', '∖', '\\']) || before.ends_with(" with");
        !needs_operand && (self.has_label(scan) || self.is_complete(scan, ""))
    }

    /// `rest` starts with the semicolon, which may be that of a sequence.
    fn ends_premise(&self, scan: &Scan, rest: &str) -> bool {
        let end = rest[1..].find([';', '{', '}']).map_or(rest.len(), |end| end + 1);
        let next = Line { number: 0, text: rest[..end].trim_end().to_string() };
        let next = self.split_label(&next).0.text;
        self.has_label(scan)
            || self.is_complete(scan, "") && (next == ";" || !self.is_complete(scan, &next))
    }

    /// Makes an entry of the text so far, if there is any.
    fn finish(&mut self, scan: &mut Scan) -> Option<EntryId> {
        scan.depth = 0;
        let mut lines = std::mem::take(&mut scan.text);
        let last = lines.pop()?;
        let (last, label) = self.split_label(&Line { text: last.text.trim_end().into(), ..last });
        lines.extend((!last.is_blank() || lines.is_empty()).then_some(last));
        let entry = self.add(lines, label);
        self.attach(entry, scan.open.last().map(|(parent, _)| *parent), &mut scan.roots);
        Some(entry)
    }
}

/// Whether the text starts with the context of `{} |- e : t` or `{x : a} |- e : t`.
fn is_context(text: &str) -> bool {
    let Some(end) = text[1..].find(['{', '}', '|', '⊢']) else { return false };
    let rest = text[1 + end..].strip_prefix('}');
    rest.is_some_and(|rest| rest.trim_start().starts_with(['|', '⊢']))
}

fn syntax(line: usize, message: &str) -> Mistake {
    Mistake::new(line, MistakeKind::Syntax, prose![message])
}
