//! The shape of a written derivation: which text is a premise of which. There is a reader for each
//! layout. They parse a judgement only where the layout leaves in doubt where it ends.

mod bars;
mod braces;
mod last_word;
mod outline;

use super::{Budget, labels};
use crate::course::check::habits::{brackets, has_turnstile, is_in_name, remarks, words};
use crate::course::check::phrases::joined;
use crate::course::check::{Line, Mistake, Phrases};
use crate::rules::Rules;
use crate::syntax::{Name, Tree};

pub use bars::has_bar;
use last_word::LastWord;

/// A position in `Sketch::entries`.
pub type EntryId = usize;

/// A judgement, a side condition, a hole or the name of a part, not yet parsed.
pub struct Entry {
    /// At least one.
    pub lines: Vec<Line>,
    pub label: Option<Label>,
    pub premises: Vec<EntryId>,
}

#[derive(Clone)]
pub struct Label {
    pub line: usize,
    pub name: String,
}

pub struct Sketch<'a> {
    pub entries: Vec<Entry>,
    /// Brackets that do not match.
    pub mistakes: Vec<Mistake>,
    /// The first paragraph that was passed over, and that is no sentence.
    pub skipped: Option<Vec<Line>>,
    phrases: &'a Phrases<'a>,
    rules: &'a Rules,
    budget: &'a Budget,
    /// If rules come after `by`, then a `[int]` at the end of a line is no rule.
    says_by: bool,
    /// If other lines end in their rule, so does `let x = 1 in x ⇒ 1   let`.
    ends_in_rules: bool,
    /// While the shape is not known, `...` stands for these.
    pub empty_contexts: Vec<Tree>,
}

impl<'a> Sketch<'a> {
    pub fn new(phrases: &'a Phrases<'a>, budget: &'a Budget) -> Sketch<'a> {
        phrases.allow_holes();
        let (rules, empty_contexts) = (&phrases.language.rules, phrases.empty_contexts());
        let (entries, mistakes) = (vec![], vec![]);
        Sketch {
            entries,
            mistakes,
            skipped: None,
            phrases,
            rules,
            budget,
            says_by: false,
            ends_in_rules: false,
            empty_contexts,
        }
    }

    /// The conclusions of the trees in these lines. Prose between them is passed over.
    pub fn read(&mut self, lines: &[Line]) -> Vec<EntryId> {
        self.phrases.inherit(self.empty_contexts.clone());
        let lines = single_spaced(lines);
        self.says_by |= lines.iter().any(|line| line.text.contains(" by "));
        self.ends_in_rules |= lines.iter().filter(|line| !has_bar(line)).any(|line| {
            LastWord::of(line).is_some_and(|last| self.may_be_rule(&last) && !last.is_repeated())
        });
        let (mut roots, mut unbarred) = (Vec::new(), Vec::new());
        for paragraph in lines.split(Line::is_blank).filter(|it| !it.is_empty()) {
            if self.is_drawn(paragraph) {
                roots.extend(self.without_bars(&std::mem::take(&mut unbarred)));
                roots.extend(self.bars(paragraph));
            } else if !self.is_prose(paragraph) {
                unbarred.extend(paragraph.iter().filter(|it| !has_bar(it)).cloned());
            }
        }
        roots.extend(self.without_bars(&unbarred));
        roots
    }

    /// Whether anything that was read is a judgement of the rules.
    pub fn has_judgement(&self) -> bool {
        self.entries.iter().any(|entry| self.is_judgement(&joined(&entry.lines)))
    }

    fn without_bars(&mut self, lines: &[Line]) -> Vec<EntryId> {
        self.braces(lines).unwrap_or_else(|| self.outline(lines))
    }

    fn add(&mut self, lines: Vec<Line>, label: Option<Label>) -> EntryId {
        self.entries.push(Entry { lines, label, premises: vec![] });
        self.entries.len() - 1
    }

    /// Makes `entry` a premise of `parent`, or else a root.
    fn attach(&mut self, entry: EntryId, parent: Option<EntryId>, roots: &mut Vec<EntryId>) {
        parent.map_or(roots, |parent| &mut self.entries[parent].premises).push(entry);
    }

    /// A row of dashes in an outline only sets it off.
    fn is_drawn(&self, paragraph: &[Line]) -> bool {
        let is_plain =
            |line: &Line| line.content().chars().all(|c| matches!(c, '-' | '─' | '_' | '=' | '═'));
        let mut bars = paragraph.iter().filter(|line| has_bar(line)).peekable();
        bars.peek().is_some()
            && !(bars.all(is_plain) && paragraph.iter().any(|line| self.cites_rule(line)))
    }

    fn cites_rule(&self, line: &Line) -> bool {
        let label = self.split_label(line).1;
        label.is_some_and(|it| it.name == "?" || labels::is_rule(self.rules, &it.name))
    }

    fn is_prose(&mut self, paragraph: &[Line]) -> bool {
        let (first, last) = (paragraph[0].content(), paragraph[paragraph.len() - 1].content());
        let is_sentence =
            first.starts_with(|c: char| c.is_ascii_uppercase()) && last.ends_with('.');
        if ["warning", "error"].iter().any(|it| first.starts_with(&format!("{it}: "))) {
            return true;
        } else if paragraph.iter().any(|line| self.cites_rule(line)) && !first.starts_with("Line ")
        {
            return false;
        } else if is_sentence || ["val ", "- :"].iter().any(|it| first.starts_with(it)) {
            return true;
        }
        let is_mathematics = |line: &Line| {
            let text = line.content();
            has_turnstile(text)
                || text.chars().all(|c| "{}; ".contains(c))
                || self.is_placeholder(text)
                || self.is_judgement(&self.split_label(line).0.text)
                || text.match_indices('{').take(8).any(|(at, _)| self.is_judgement(&text[..at]))
        };
        let is_prose = !paragraph.iter().any(is_mathematics)
            && !self.is_judgement(&joined(paragraph))
            && !paragraph.iter().any(|line| self.opens_brace(line));
        if is_prose {
            self.skipped.get_or_insert_with(|| paragraph.to_vec());
        }
        is_prose
    }

    /// A hole, or the name of a part.
    fn is_placeholder(&self, text: &str) -> bool {
        let is_tree = |lines: &[Line]| {
            lines[0].is_blank() || self.is_judgement(&self.split_label(&lines[0]).0.text)
        };
        is_hole(text) || self.part(text).is_some_and(is_tree)
    }

    /// The lines that this name stands for.
    pub fn part(&self, text: &str) -> Option<&'a [Line]> {
        let is_word = text.chars().all(is_in_name);
        self.phrases.definition(Name::new(is_word.then_some(text)?))
    }

    fn readings(&self, text: &str) -> Vec<Tree> {
        if self.budget.spend(text.len()) { self.phrases.judgements(text) } else { vec![] }
    }

    /// Whether the text is a judgement that has rules.
    fn is_judgement(&self, text: &str) -> bool {
        self.readings(text).iter().any(|it| !self.rules.is_condition(it))
    }

    /// Whether the text could be all of an entry.
    fn is_whole(&self, text: &str) -> bool {
        self.is_placeholder(text.trim()) || !self.readings(text).is_empty()
    }

    /// Whether an entry can only be `before`, and not all of the text.
    fn stops_at(&self, before: &str, text: &str) -> bool {
        !self.is_whole(text) && self.is_whole(before)
    }

    /// Parts `J by Rule`, `J (Rule)` or `J   Rule`.
    fn split_label(&self, line: &Line) -> (Line, Option<Label>) {
        let text = line.text.as_str();
        let after_by = remarks::places_of_by(text).first().and_then(|&(at, by)| {
            let name = labels::name_in(self.rules, &text[at + by.len()..])?;
            // In `λpar. λx. par x` both are variables.
            let is_used = |word: &str| words(&text[..at]).any(|it| it == word);
            let (before, rest) = (&text[..at], text[at + by.len()..].trim());
            let is_term = is_used(by)
                && ((is_used(name) || !labels::is_rule(self.rules, name)) && self.is_whole(text)
                    || !before.ends_with("  ") && !self.is_whole(before.trim_end_matches(['(', '['])))
                // A later line of a term may start with `par (raise 6)`.
                || at == line.indent() && rest.starts_with('(') && brackets::inside(rest, "(") != Some(name);
            (!is_term).then(|| (text[..at].trim_end_matches(['(', '[']).len(), name))
        });
        let trailing = || {
            let last = LastWord::of(line)?;
            let LastWord { before, name, .. } = last;
            // In `λapp. f (app)` it may be a variable.
            let is_rule = self.may_be_rule(&last)
                && (!last.is_repeated() || self.ends_in_rules || self.stops_at(before, text));
            // A name from another book, such as `(Ax)`, is a wrong name and no syntax error.
            let is_foreign = || {
                last.is_bracketed()
                    && (name.starts_with(char::is_alphabetic) || before.ends_with(' '))
                    && (self.is_strange(name, before) || !self.is_whole(text))
                    && self.is_whole(before)
            };
            (is_rule || is_foreign()).then_some((before.len(), name))
        };
        match after_by.or_else(trailing) {
            Some((at, name)) => {
                let label = Label { line: line.number, name: name.to_string() };
                (Line { number: line.number, text: text[..at].trim_end().to_string() }, Some(label))
            }
            None => self.leading_label(line).unwrap_or_else(|| (line.clone(), None)),
        }
    }

    fn may_be_rule(&self, last: &LastWord) -> bool {
        let may_be_type =
            self.says_by && last.word.starts_with('[') && self.rules.grammar.has_symbol(last.name);
        (last.is_set_off() || last.is_bracketed())
            && labels::is_rule(self.rules, last.name)
            && !may_be_type
    }

    /// Whether the `name` of `e ⇒ 9 (name)` can be no argument. In `lambda` it may be a definition.
    fn is_strange(&self, name: &str, before: &str) -> bool {
        let is_new = |word: &str| self.phrases.is_strange(word) && !before.contains(word);
        let may_be_defined = self.phrases.language.calculus.is_based_on_lambda();
        name.chars().all(|it| it.is_alphabetic() || it == '-')
            && (name.contains('-') || !may_be_defined)
            && words(name).any(is_new)
    }

    /// Parts `Rule: J` or `(Rule) J`. The label's column is the judgement's indentation.
    fn leading_label(&self, line: &Line) -> Option<(Line, Option<Label>)> {
        let content = line.content();
        let (name, rest) = brackets::leading(content, "([").or_else(|| content.split_once(':'))?;
        let is_label = !name.contains(' ')
            && rest.starts_with(' ')
            && labels::is_rule(self.rules, name)
            && !self.is_whole(content)
            && self.is_whole(rest);
        let text = " ".repeat(line.indent()) + rest.trim_start();
        let label = Label { line: line.number, name: name.to_string() };
        is_label.then_some((Line { number: line.number, text }, Some(label)))
    }
}

pub fn is_hole(text: &str) -> bool {
    matches!(text, "⋮" | ":" | "..." | "…") || !text.is_empty() && text.chars().all(|c| c == '?')
}

/// Without the lines that are only words, and without the blank lines that pasting may put
/// after every line.
fn single_spaced(lines: &[Line]) -> Vec<Line> {
    let is_double_spaced = lines.windows(2).any(|it| it[1].is_blank() && has_bar(&it[0]))
        && lines.windows(2).all(|it| it[0].is_blank() || it[1].is_blank());
    let is_remark = |text: &str| {
        let words = text
            .strip_suffix([':', '.'])
            .filter(|it| it.starts_with(|c: char| c.is_ascii_uppercase()));
        let is_in_words = |c: char| c.is_alphanumeric() || " ,'-".contains(c);
        words.is_some_and(|it| {
            it.chars().all(is_in_words)
                && !it.ends_with(' ')
                && (it.contains(' ') || text.ends_with(':'))
        }) || text.starts_with("$ hence ")
            || ["QED", "Qed.", "qed", "∎"].contains(&text)
    };
    let is_kept = |&(at, line): &(usize, &Line)| {
        let is_spacing = is_double_spaced && line.is_blank() && at > 0 && !lines[at - 1].is_blank();
        !is_spacing && !is_remark(line.content())
    };
    lines.iter().enumerate().filter(is_kept).map(|(_, line)| line.clone()).collect()
}
