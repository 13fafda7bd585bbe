//! What students say of how a trace ends, and why. Only the words go: a term beside them stays.

use rustc_hash::FxHashSet;

use super::arrows::{self, Arrow};
use super::names::Names;
use super::reasons;
use crate::course::check::Line;
use crate::course::check::habits::remarks::{self, STUCK, is_among};
use crate::course::check::habits::{brackets, is_in_name, words};

#[rustfmt::skip]
const ENDINGS: [&str; 22] = [
    "value", "normal", "nf", "irreducible", "loop", "loops", "diverges", "forever", "uncaught",
    "unhandled", "done", "etc", "valeur", "forme", "normale", "irréductible", "boucle", "diverge",
    "fin", "fini", "terminé", "stop",
];
/// After one of these, "is" or a colon gives the result.
#[rustfmt::skip]
const RESULTS: [&str; 9] =
    ["result", "answer", "value", "form", "nf", "résultat", "réponse", "valeur", "normale"];
const DENIALS: [&str; 4] = ["no", "not", "pas", "aucune"];
/// Like the leading words of a sentence, these belong to the remark that follows them.
const QUALIFIERS: [&str; 7] = ["in", "and", "not", "final", "head", "weak", "exception"];
const SILENCES: [&str; 6] = ["", "...", "…", "⋮", "-/->", "↛"];
/// On one line.
const MOST_REMARKS: usize = 4;

/// What is said of the last term.
#[derive(Default)]
pub struct Claims {
    pub result: Option<Line>,
    /// The result is a word that the program lacks, which may be a textbook's name for a term.
    pub is_nickname: bool,
    /// The number of the line that calls it stuck.
    pub stuck: Option<usize>,
}

/// The lines without such words.
pub fn without(lines: Vec<Line>, names: &Names) -> (Vec<Line>, Claims) {
    let (mut kept, mut claims) = (Vec::<Line>::new(), Claims::default());
    let last = lines.len().saturating_sub(1);
    for (at, line) in lines.into_iter().enumerate() {
        let arrow = Arrow::at(line.content()).map_or(0, |arrow| arrow.length);
        let (sign, said) = line.text.split_at(line.indent() + arrow);
        let term = names.without_remarks(said, arrow > 0);
        let stuck = (term != said && says_stuck(said, &term)).then_some(line.number);
        claims.stuck = stuck.or(claims.stuck);
        let is_aside = arrow == 0 && !kept.is_empty() && !has_step(&term);
        if let Some(claimed) = is_aside.then(|| names.claimed(said, &term)).flatten() {
            let is_term = names.is_term(&claimed);
            // "The result is reached" and "Value: yes" name nothing.
            let is_titled = remarks::without_title(said) != said
                && announced(said).is_some_and(|(title, _)| !is_among(&ENDINGS, title));
            if is_term || is_titled && words(&claimed).eq([&*claimed]) {
                (claims.result, claims.is_nickname) =
                    (Some(Line { text: claimed, ..line }), !is_term);
            }
            continue;
        }
        let is_silent = SILENCES.contains(&term.trim()) && (term != said || at == last);
        let has_remark = term != said;
        // What is left of "reached a value".
        let is_words =
            has_remark && !said.contains('(') && words(&term).any(|it| names.is_strange(it));
        let is_repeated = || kept.last().is_some_and(|before| repeats(&term, before, has_remark));
        if kept.is_empty()
            || !(is_silent || is_aside && (is_words || is_repeated() || names.is_talk(&term)))
        {
            if arrow > 0 {
                claims = Claims { stuck, ..Claims::default() };
            }
            kept.push(Line { text: format!("{sign}{term}"), ..line });
        }
    }
    (kept, claims)
}

/// Whether that is all that the line says beside its term. Any other word might deny it.
fn says_stuck(said: &str, term: &str) -> bool {
    let own: FxHashSet<&str> = words(term).collect();
    let mut others = words(said).filter(|it| !own.contains(it) && !remarks::is_lead(it));
    others.next().is_some_and(|it| is_among(&STUCK, it)) && others.next().is_none()
}

/// Whether a line with no arrow says the last term again. Without a remark on it or a rule before
/// it, it would be an argument.
fn repeats(term: &str, before: &Line, has_remark: bool) -> bool {
    let Some(arrow) = Arrow::at(before.content()) else { return false };
    let rest = before.content()[arrow.length..].trim_start().strip_prefix(term.trim());
    rest.is_some_and(|it| {
        it.is_empty() && has_remark || remarks::after_by(it.trim_start()).is_some()
    })
}

pub fn has_step(text: &str) -> bool {
    arrows::within(text).any(|(_, arrow)| !arrow.is_doubtful)
}

/// The title and the rest of "Result: y" or "So the normal form is y".
pub fn announced(text: &str) -> Option<(&str, &str)> {
    let cuts = [text.split_once(": "), remarks::around_verb(text), text.split_once(" = ")];
    let (said, rest) = cuts.into_iter().flatten().min_by_key(|(said, _)| said.len())?;
    let title = words(said).last().filter(|it| is_among(&RESULTS, it))?;
    remarks::is_only_words(said).then_some((title, rest))
}

fn trimmed(text: &str) -> &str {
    text.trim_end_matches([' ', ',', ';', ':', '.'])
}

impl Names<'_> {
    fn is_common(&self, word: &str) -> bool {
        (remarks::is_lead(word) || is_among(&DENIALS, word) && word != "not") && !self.has(word)
    }

    /// No term ends in a keyword such as `in`, even if the program has it.
    fn is_qualifier(&self, word: &str) -> bool {
        is_among(&QUALIFIERS, word) && !self.is_variable(word)
    }

    /// Whether these are the words of a sentence. Those after `by` are not asked.
    pub fn is_talk(&self, text: &str) -> bool {
        let text = &text[..remarks::places_of_by(text).last().map_or(text.len(), |it| it.0)];
        let common = words(text).filter(|it| self.is_common(it)).count();
        !text.contains('"')
            && (common > 1
                || common == 1 && words(text).any(|it| !self.is_common(it) && self.is_strange(it)))
    }

    /// Whether the text is a term, and cannot be words. A capital may be a textbook's name for one.
    pub fn is_term(&self, text: &str) -> bool {
        let is_word = |word: &str| {
            self.is_common(word)
                || self.is_strange(word)
                || word.len() == 1 && word.starts_with(char::is_uppercase) && !self.has(word)
        };
        (text.contains('"') || !words(text).any(is_word)) && self.reader.can_parse(text)
    }

    /// What a sentence gives as the result, which is nothing in "8 is not a function, so stuck".
    /// `term` is the sentence without its remarks.
    fn claimed(&self, said: &str, term: &str) -> Option<String> {
        if let Some((_, rest)) = announced(said).filter(|(title, _)| !self.has(title)) {
            return Some(trimmed(&self.without_remarks(rest, false)).into());
        }
        let cuts = [remarks::around_verb(said), said.split_once(" in ")];
        let (subject, rest) = cuts.into_iter().flatten().find(|(it, _)| *it == term)?;
        let denies = words(rest).any(|it| is_among(&DENIALS, it) || is_among(&STUCK, it));
        Some(if denies { "" } else { subject }.into())
    }

    fn without_remarks(&self, text: &str, is_step: bool) -> String {
        let shorter = |text: &String| self.without_remark(text, is_step);
        let all = std::iter::successors(Some(text.to_string()), shorter);
        all.take(1 + MOST_REMARKS).last().unwrap_or_default()
    }

    /// `None` if there is none.
    fn without_remark(&self, text: &str, is_step: bool) -> Option<String> {
        let (at, is_reason) = self.telling_word(text)?;
        let start = self.start_of_remark(&text[..at]);
        // The step's own rule may come after the remark.
        let cited = |term: &str, remark: &str| {
            let lacks_rule = !term.trim().is_empty() && remarks::places_of_by(term).is_empty();
            let rules = self.citation(remark).filter(|_| lacks_rule && (is_step || has_step(term)));
            rules.map_or(String::new(), |it| format!("   by {it}"))
        };
        let is_apart = |&open: &usize| open == 0 || text[..open].ends_with(' ');
        if let Some(open) = brackets::unclosed(&text[..at]).filter(is_apart)
            && let Some((inside, rest)) = brackets::leading(&text[open..], "([")
        {
            // `(beta, normal form)` still names a rule, and a rule may be called `value`.
            let is_rule = |it: &&str| reasons::is_rule(self.reader.rules(), it);
            let rule = text.get(open + 1..start).map(trimmed).filter(is_rule);
            let rule = rule.map_or_else(|| cited(&text[..open], inside), |it| format!(" ({it})"));
            let rest = if trimmed(rest).is_empty() { "" } else { rest };
            return (!is_rule(&inside)).then(|| format!("{}{rule}{rest}", text[..open].trim_end()));
        }
        // A reason may quote a step, but after any other remark the trace goes on.
        let next = arrows::within(&text[at..]).find(|(_, it)| !is_reason && !it.is_doubtful);
        let (remark, rest) = text[at..].split_at(next.map_or(text.len() - at, |(next, _)| next));
        let term = trimmed(&text[..start]);
        Some(format!("{term}{} {rest}", cited(term, remark)).trim_end().into())
    }

    /// The rules that a remark ends by citing, unless it says that they do not apply.
    fn citation<'t>(&self, remark: &'t str) -> Option<&'t str> {
        let remark = trimmed(remark);
        let after_by =
            remarks::places_of_by(remark).first().map(|(at, by)| &remark[at + by.len()..]);
        let bracketed = || Some(brackets::trailing(remark)?.1);
        let said = after_by.or_else(bracketed)?;
        let first = reasons::names(self.reader.rules(), said).into_iter().next()?;
        let denies = words(remark).any(|it| is_among(&DENIALS, it) || it == "cannot");
        (reasons::is_rule(self.reader.rules(), &first) && !denies).then_some(said)
    }

    /// Where the first word is that only a remark can have, and whether a reason starts with it.
    fn telling_word(&self, text: &str) -> Option<(usize, bool)> {
        let starts_word = |at: &usize| *at == 0 || text[..*at].ends_with([' ', '(', '[', ',']);
        brackets::nested(text).map(|(at, _, _)| at).filter(starts_word).find_map(|at| {
            let rest = &text[at..];
            let whole = &rest[..rest.find(|c| c != '-' && !is_in_name(c)).unwrap_or(rest.len())];
            // "β-normal" tells as much as "normal", unless it is a rule.
            let is_rule = || whole.contains('-') && reasons::is_rule(self.reader.rules(), whole);
            let word = whole.rsplit('-').next().unwrap_or(whole);
            // `□` is a hole, and the other signs may only end the last line.
            let is_reason = !whole.is_empty() && word == whole && remarks::reason(rest).is_some();
            let is_cited = || {
                text[..at].trim_end().rsplit(' ').next().is_some_and(|it| remarks::BY.contains(&it))
            };
            let tells = is_reason || is_among(&ENDINGS, word) || is_among(&STUCK, word);
            (tells && !self.has(word) && !is_cited() && !is_rule()).then_some((at, is_reason))
        })
    }

    /// Where ", which is a" starts, at the end of this text.
    fn start_of_remark(&self, before: &str) -> usize {
        let (mut start, mut rest) = (before.len(), before.trim_end());
        loop {
            let earlier = rest.strip_suffix(',').unwrap_or(rest.trim_end_matches(is_in_name));
            let word = &rest[earlier.len()..];
            if word == "," || self.is_common(word) || self.is_qualifier(word) {
                start = earlier.len();
            // An `a` is too often the end of a term to start a remark.
            } else if word != "a" {
                return start;
            }
            rest = earlier.trim_end();
        }
    }
}
