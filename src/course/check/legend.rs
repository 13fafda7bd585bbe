//! The `where` lines of an answer, which give names to phrases and to parts of a tree.

use super::{Line, Mistake, MistakeKind, habits};
use crate::syntax::{Name, prose};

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
    // Beside a `where`, `Γ1 = …` may be a side condition about a context that has a name.
    let says_where = || lines.iter().any(|line| after_where(line).is_some());
    let has_bare_contexts =
        lines.iter().any(|line| habits::context_definition(&line.text).is_some()) && !says_where();
    for line in lines {
        let current = definitions.last_mut().filter(|_| open.is_some());
        if let Some((column, definition)) = after_where(line) {
            let before = line.text[..column].trim_end_matches([' ', ',']);
            others.push(Line { number: line.number, text: before.to_string() });
            definitions.push(definition);
            open = Some(if before.is_empty() { column } else { line.indent() });
        } else if ["where", "where:"].iter().any(|it| line.content().eq_ignore_ascii_case(it)) {
            others.push(Line { number: line.number, text: String::new() });
            // It has no name, and so takes no line: it only lets definitions follow.
            definitions.push(Definition { name: Name::new(""), lines: vec![] });
            open = Some(line.indent());
        } else if let Some(definition) =
            habits::context_definition(&line.text).and_then(|start| Definition::at(line, start))
            && has_bare_contexts
            && current.is_none()
        {
            others.push(Line { number: line.number, text: String::new() });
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
    refuse_repeats(&definitions)?;
    Ok((definitions, others))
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
        let margin = line.text[..line.text.len() - body.len()].chars().count();
        let text = if body.is_empty() { String::new() } else { " ".repeat(margin) + body };
        Some(Definition { name: Name::new(name), lines: vec![Line { number: line.number, text }] })
    }

    fn goes_on_with(&self, line: &Line) -> bool {
        let (Some(first), Some(last)) = (self.lines.first(), self.lines.last()) else {
            return false;
        };
        // What starts on the line after its name is a block, which a blank line ends.
        if first.is_blank() {
            return !line.is_blank() || last.is_blank();
        }
        let is_bar = line.text.contains("---") || line.text.contains('─');
        let follows_comma = last.text.ends_with(',') && Definition::at(line, 0).is_none();
        !line.is_blank() && !is_bar && (line.indent() >= first.indent() || follows_comma)
    }
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

/// The definition after the word `where`, and the byte at which that word starts.
fn after_where(line: &Line) -> Option<(usize, Definition)> {
    let mut words = line.text.match_indices("here ").filter_map(|(at, _)| at.checked_sub(1));
    words.find_map(|start| {
        let (before, rest) = line.text.split_at_checked(start)?;
        // In `let where x = …` it is a variable, and in a string it is nothing.
        let is_keyword = rest.starts_with(['w', 'W'])
            && !before.ends_with(is_in_name)
            && !["let", "rec", "and"].contains(&before.trim_end().rsplit([' ', '(']).next()?)
            && before.matches('"').count().is_multiple_of(2);
        Some((start, Definition::at(line, start + "where".len()).filter(|_| is_keyword)?))
    })
}

/// One `where` may serve several lines, if they are indented or start with `and`.
fn further_definition(line: &Line, is_indented: bool, last: &mut Definition) -> Option<Definition> {
    let next = match line.content().strip_prefix("and ") {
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
    let mut first = rustc_hash::FxHashMap::default();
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
