//! The `where` lines of an answer, which give names to phrases and to parts of a tree.

use rustc_hash::FxHashMap;

use super::habits::remarks::is_among;
use super::habits::{self, brackets, is_in_name, replace_words, words};
use super::{Answer, Line, Mistake, MistakeKind};
use crate::syntax::{Name, prose};

const WHERE: [&str; 4] = ["where", "Where", "où", "Où"];
/// These start a sentence, which may end in a full stop.
const LET: [&str; 3] = ["Let ", "Soit ", "soit "];
const WITH: [&str; 4] = ["with ", "With ", "avec ", "Avec "];
const LONGEST_PREAMBLE: usize = 32;
/// In bytes: names that use one another can double a text again and again.
const LONGEST_WRITTEN_OUT: usize = 100_000;

pub struct Definition {
    pub name: Name,
    /// What follows the `=`, in its own columns. The first line may be blank.
    pub lines: Vec<Line>,
}

/// Parts the definitions from all the other lines.
pub fn split(lines: &[Line]) -> Result<(Vec<Definition>, Vec<Line>), Mistake> {
    let (mut definitions, mut others) = (Vec::<Definition>::new(), Vec::new());
    // The column of the last `where`, for as long as lines may belong to it.
    let mut open: Option<usize> = None;
    let (preamble, says_where) =
        (preamble(lines), lines.iter().any(|it| after_where(it).is_some()));
    for (at, line) in lines.iter().enumerate() {
        let current = definitions.last_mut().filter(|_| open.is_some());
        let blank = || Line { number: line.number, text: String::new() };
        if let Some((column, definition)) = after_where(line) {
            let before = line.text[..column].trim_end_matches([' ', ',']);
            others.push(Line { number: line.number, text: before.to_string() });
            definitions.push(definition);
            open = Some(if before.is_empty() { column } else { line.indent() });
        } else if is_among(&WHERE, line.content().trim_end_matches([' ', ':'])) {
            others.push(blank());
            // It has no name, and so takes no line: it only lets definitions follow.
            definitions.push(Definition { name: Name::new(""), lines: vec![] });
            open = Some(line.indent());
        } else if let Some(definition) = without_where(line, at < preamble, says_where)
            && current.is_none()
        {
            others.push(blank());
            definitions.push(definition);
        } else if let Some(current) = current {
            if current.goes_on_with(line) {
                current.lines.push(line.clone());
            } else if let Some(next) = further_definition(line, open < Some(line.indent()), current)
            {
                definitions.push(next);
            } else {
                others.push(line.clone());
                open = None;
            }
        } else {
            others.push(line.clone());
        }
    }
    definitions.retain(|definition| !definition.lines.is_empty());
    let definitions: Vec<Definition> =
        definitions.into_iter().flat_map(Definition::parted).collect();
    refuse_repeats(&definitions)?;
    Ok((definitions, others))
}

impl Answer {
    /// With each defined name replaced by its text, in brackets. None if there is no such name, or
    /// no end to that.
    pub fn written_out(&self) -> Option<Answer> {
        let (definitions, mut lines) = split(&self.lines).ok().filter(|it| !it.0.is_empty())?;
        let text =
            |it: &Definition| it.lines.iter().map(Line::content).collect::<Vec<_>>().join(" ");
        let texts: FxHashMap<&str, String> =
            definitions.iter().map(|it| (it.name.as_str(), format!("({})", text(it)))).collect();
        let mut room = LONGEST_WRITTEN_OUT;
        for line in &mut lines {
            while words(&line.text).any(|word| texts.contains_key(word)) {
                let added: usize =
                    words(&line.text).flat_map(|it| texts.get(it)).map(String::len).sum();
                room = room.checked_sub(line.text.len() + added)?;
                let longer = replace_words(&line.text, |word| texts.get(word).cloned());
                // A name in a string stays.
                if std::mem::replace(&mut line.text, longer) == line.text {
                    break;
                }
            }
        }
        Some(Answer::from(lines))
    }
}

/// How many of the first lines are blank, or `NAME = …` for a name that a later line uses.
fn preamble(lines: &[Line]) -> usize {
    let defines = |(at, line): &(usize, &Line)| {
        let is_used = |name: Name| {
            lines[at + 1..].iter().flat_map(|it| words(&it.text)).any(|word| name == word)
        };
        // A trace may start with a comparison, and a drawn tree with a side condition.
        let is_continued = lines.get(at + 1).is_some_and(|next| {
            next.indent() > 0
                || next.content().starts_with(['-', '─', '_', '=', '→', '⟶', '~', '⇝'])
        });
        line.is_blank()
            || line.indent() == 0
                && !is_continued
                && !line.text.contains("-->")
                && Definition::at(line, 0).is_some_and(|it| is_used(it.name))
    };
    lines.iter().enumerate().take(LONGEST_PREAMBLE).take_while(defines).count()
}

/// `Let K = …`, `with K = …`, `Γ = x : a`, or any definition in the preamble.
fn without_where(line: &Line, is_in_preamble: bool, says_where: bool) -> Option<Definition> {
    let content = line.content();
    let announced = LET.iter().chain(&WITH).find_map(|it| content.strip_prefix(it));
    let bare = content.strip_prefix("let ").unwrap_or(content);
    // Beside a `where`, `Γ1 = …` may be a side condition about a context that has a name.
    let is_context = !says_where && habits::is_context_definition(bare);
    let text = announced.or((is_in_preamble || is_context).then_some(bare))?;
    Definition::at(line, line.text.len() - text.len())
}

impl Definition {
    /// `NAME = …`, from byte `start` of the line.
    fn at(line: &Line, start: usize) -> Option<Definition> {
        let rest = line.text[start..].trim_start();
        let (name, rest) = rest.split_at(rest.find(|c| !is_in_name(c))?);
        let rest = rest.trim_start();
        let body = ["=", ":=", "≝", "≜", "≡"].iter().find_map(|sign| rest.strip_prefix(sign))?;
        if !name.starts_with(char::is_alphabetic) || body.starts_with('>') {
            return None;
        }
        let is_sentence = LET.iter().any(|it| line.content().starts_with(it));
        let margin = line.text[..line.text.len() - body.len()].chars().count();
        let body =
            body.strip_suffix('.').filter(|it| is_sentence && !it.ends_with('.')).unwrap_or(body);
        let text = if body.is_empty() { String::new() } else { " ".repeat(margin) + body };
        Some(Definition { name: Name::new(name), lines: vec![Line { number: line.number, text }] })
    }

    /// `T = a → b, G = x : T` as two. A small letter after a comma is part of a term.
    fn parted(mut self) -> Vec<Definition> {
        let [line] = &self.lines[..] else { return vec![self] };
        let starts_another = |(at, character): (usize, char)| {
            let next = (character == ',').then(|| Definition::at(line, at + 1))??;
            let name = next.name.as_str();
            let is_variable = name.chars().all(|it| it.is_ascii_lowercase());
            (!is_variable).then_some((at, next))
        };
        let mut later: Vec<(usize, Definition)> = brackets::outside(&line.text)
            .filter_map(starts_another)
            .take(LONGEST_PREAMBLE)
            .collect();
        let mut end = line.text.len();
        let length = end;
        for (start, definition) in later.iter_mut().rev() {
            let text = &mut definition.lines[0].text;
            text.truncate(text.len().saturating_sub(length - end));
            end = *start;
        }
        self.lines[0].text.truncate(end);
        std::iter::once(self).chain(later.into_iter().map(|(_, it)| it)).collect()
    }

    fn goes_on_with(&self, line: &Line) -> bool {
        let (Some(first), Some(last)) = (self.lines.first(), self.lines.last()) else {
            return false;
        };
        // What starts on the line after its name is a block, which a blank line ends.
        if first.is_blank() {
            return !line.is_blank() || last.is_blank();
        }
        let is_bar = ["---", "===", "─"].iter().any(|it| line.text.contains(it));
        let follows_comma = last.text.ends_with(',') && Definition::at(line, 0).is_none();
        // Nothing reads a definition that is not used, so a step must not end up in one.
        let is_step = line.content().starts_with("-->");
        !line.is_blank()
            && !is_bar
            && !is_step
            && (line.indent() >= first.indent() || follows_comma)
    }
}

/// The definition after the word `where`, and the byte at which that word starts.
fn after_where(line: &Line) -> Option<(usize, Definition)> {
    let mut words = WHERE.iter().flat_map(|word| line.text.match_indices(word));
    words.find_map(|(start, word)| {
        let (before, rest) = (&line.text[..start], &line.text[start + word.len()..]);
        // In `let where x = …` it is a variable, and in a string it is nothing.
        let is_keyword = rest.starts_with(' ')
            && !before.ends_with(is_in_name)
            && !["let", "rec", "and"].contains(&before.trim_end().rsplit([' ', '(']).next()?)
            && before.matches('"').count().is_multiple_of(2);
        Some((start, Definition::at(line, start + word.len()).filter(|_| is_keyword)?))
    })
}

/// One `where` may serve several lines, if they are indented or start with `and`.
fn further_definition(line: &Line, is_indented: bool, last: &mut Definition) -> Option<Definition> {
    let next = match ["and ", "et "].iter().find_map(|it| line.content().strip_prefix(it)) {
        Some(rest) => Definition::at(line, line.text.len() - rest.len())?,
        None if is_indented || last.lines.first().is_none_or(|it| !it.is_blank()) => {
            Definition::at(line, 0).filter(|_| !line.text.contains(" by "))?
        }
        None => return None,
    };
    if let Some(last) = last.lines.last_mut() {
        last.text.truncate(last.text.trim_end_matches(',').len());
    }
    Some(next)
}

fn refuse_repeats(definitions: &[Definition]) -> Result<(), Mistake> {
    let mut first = FxHashMap::default();
    for definition in definitions {
        let earlier: &Definition = first.entry(definition.name).or_insert(definition);
        let [old, new] = [earlier, definition]
            .map(|it| it.lines.iter().flat_map(|line| line.text.split_whitespace()));
        if !old.eq(new) {
            let (name, line) = (definition.name, earlier.lines[0].number);
            let message = prose![format!("`{name}` has another meaning on line {line}")];
            return Err(Mistake::new(definition.lines[0].number, MistakeKind::Syntax, message));
        }
    }
    Ok(())
}
