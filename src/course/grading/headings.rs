//! Which question a line is the heading of, in whatever style it is written.

use super::spreadsheet::folded;
use crate::base::suggestion;
use crate::course::sheet::Question;

/// How sure it is that a line is a heading, and not part of an answer. The surest is last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// `# omgea`
    Misspelt,
    /// `k`
    Bare,
    /// `k:`, `k)`, `(k)`, `[k]`, `== k`
    Punctuated,
    /// `# k: the first projection`
    Titled,
    /// `# k`, `**k**`, `Question k (3 points)`
    Exact,
}

#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub question: usize,
    pub style: Style,
    /// What follows the id: a title, or a short answer.
    pub rest: &'a str,
    /// What is before the id and just after it, which one student's headings have in common.
    pub look: (&'a str, Option<char>),
}

#[rustfmt::skip]
const WORDS: [&str; 9] = [
    "question", "exercise", "exercice", "problem", "problème", "ex", "q", "answer to question",
    "réponse à la question",
];
const ANSWER: [&str; 2] = ["answer", "réponse"];

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}')
}

/// The text of a line that starts with `#`.
pub fn after_hashes(line: &str) -> Option<&str> {
    let text = line.trim_matches(is_padding).strip_prefix(['#', '＃'])?;
    Some(text.trim_matches(|c| c == '#' || is_padding(c)))
}

pub fn heading<'a>(line: &'a str, questions: &[Question]) -> Option<Heading<'a>> {
    let hashed = after_hashes(line);
    // Only `#` starts a heading that is indented.
    let whole =
        hashed.or(Some(line.trim_end()).filter(|it| !it.starts_with(char::is_whitespace)))?;
    let text = whole.trim_start_matches(|c| "*_`[=(-".contains(c) || is_padding(c));
    let opening = &whole[..whole.len() - text.len()];
    if !text.starts_with(char::is_alphanumeric) {
        return None;
    }
    // `Answer: 3` is no heading of the third question.
    let answers = ANSWER.iter().filter_map(|word| without_prefix(text, word));
    let answers = answers.filter(|it| hashed.is_some() || !it.trim_start().starts_with([':', '*']));
    let worded = WORDS.iter().filter_map(|word| without_prefix(text, word)).chain(answers);
    let worded = worded.map(|it| it.strip_prefix(" n°").unwrap_or(it));
    let worded =
        worded.map(|it| (it.trim_start_matches(|c| ".:#°".contains(c) || is_padding(c)), true));
    let named = |(text, has_word): (&'a str, bool)| {
        let all = questions.iter().enumerate();
        let (question, rest) = all
            .filter_map(|(at, it)| Some((at, after_id(text, &it.id)?)))
            .min_by_key(|it| it.1.len())?;
        Some((question, text, rest, has_word))
    };
    let Some((question, id_and_after, after, has_word)) =
        std::iter::once((text, false)).chain(worded).find_map(named)
    else {
        return hashed.and_then(|_| misspelt(text, questions));
    };
    let rest = after.trim_start_matches(|c| "*_`]=:.)".contains(c) || is_padding(c));
    let is_alone = rest.chars().all(|c| "-–—/ ".contains(c)) || is_points(rest);
    // Brackets and dashes also start terms and comments.
    let is_bracketed = opening == "(" && after.starts_with(')');
    if hashed.is_none() && opening.contains(['(', '-']) && !is_bracketed && !(has_word && is_alone)
    {
        return None;
    }
    let is_marked =
        hashed.is_some() || whole.starts_with("**") || has_word && text.len() > after.len() + 4;
    let style = match (is_marked, is_alone) {
        (true, true) => Style::Exact,
        (true, false) => Style::Titled,
        (false, true) if whole.len() == text.len() && after.is_empty() && !has_word => Style::Bare,
        (false, true) => Style::Punctuated,
        (false, false) if after.starts_with([':', ')', ']']) || after.starts_with(". ") => {
            Style::Punctuated
        }
        (false, false) => return None,
    };
    let lead = &whole[..whole.len() - id_and_after.len()];
    let look =
        (if hashed.is_some() { "#" } else { lead }, after.chars().next().filter(|c| *c != ' '));
    Some(Heading { question, style, rest: if is_alone { "" } else { rest }, look })
}

fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let mut letters = text.chars();
    let is_separator = |c: char| "-_–".contains(c) || c.is_whitespace();
    let is_alike = |a: char, b: char| match (a, b) {
        _ if is_separator(a) && is_separator(b) => true,
        _ if a.is_ascii() && b.is_ascii() => a.eq_ignore_ascii_case(&b),
        _ => {
            a.is_alphanumeric()
                && folded(a.encode_utf8(&mut [0; 4])) == folded(b.encode_utf8(&mut [0; 4]))
        }
    };
    prefix
        .chars()
        .all(|wanted| letters.next().is_some_and(|it| is_alike(it, wanted)))
        .then_some(letters.as_str())
}

/// `1` does not begin `1.2`, nor `k` begin `k-combinator`.
fn after_id<'a>(text: &'a str, id: &str) -> Option<&'a str> {
    let rest = without_prefix(text, id)?;
    let next = rest.strip_prefix(['.', '-', '_']).unwrap_or(rest);
    (!next.starts_with(char::is_alphanumeric) && !rest.starts_with('\'')).then_some(rest)
}

/// `(3 points)`, `[1.5 pts]`
fn is_points(text: &str) -> bool {
    let amount = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let unit = amount.trim_start_matches(|c: char| c.is_ascii_digit() || " .,".contains(c));
    let unit = unit.trim_end_matches(|c: char| !c.is_alphanumeric()).trim_end_matches('s');
    amount.starts_with(|c: char| c.is_ascii_digit())
        && ["point", "pt", "mark"].iter().any(|it| it.eq_ignore_ascii_case(unit))
}

/// Ids that differ in a number, or are short, are too alike to guess between.
fn misspelt<'a>(text: &str, questions: &[Question]) -> Option<Heading<'a>> {
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let is_comparable =
        |id: &&str| id.len() > 3 && id.len().abs_diff(text.len()) < 3 && digits(id) == digits(text);
    let meant = suggestion(text, questions.iter().map(|it| it.id.as_str()).filter(is_comparable))?;
    let question = questions.iter().position(|it| it.id == meant)?;
    Some(Heading { question, style: Style::Misspelt, rest: "", look: ("#", None) })
}
