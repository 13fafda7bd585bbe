//! Finds the way among the brackets and strings of a text that is not parsed yet.

/// Every bracket may be asked for its partner, so the search for one must end soon.
const REACH: usize = 2_000;

/// Each character with its offset, and whether it follows the opening quote of a string.
pub fn characters(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut is_in_string, mut is_escaped) = (false, false);
    text.char_indices().map(move |(at, character)| {
        let was_in_string = is_in_string;
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = was_in_string && !is_escaped && character == '\\';
        (at, character, was_in_string)
    })
}

/// Each character outside strings, with its offset and the number of brackets around it.
pub fn nested(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    let mut depth = 0usize;
    characters(text).filter(|it| !it.2).map(move |(at, character, _)| {
        depth = depth.saturating_sub(usize::from(")]}⟩".contains(character)));
        let around = depth;
        depth += usize::from("([{⟨".contains(character));
        (at, character, around)
    })
}

/// The characters that no bracket or string holds, with their offsets.
pub fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    nested(text).filter(|&(_, _, depth)| depth == 0).map(|(at, character, _)| (at, character))
}

/// The parts between the separators that no bracket holds, trimmed.
pub fn split<'t>(text: &'t str, separators: &[&str]) -> Vec<&'t str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, _) in outside(text) {
        if let Some(found) = separators.iter().find(|it| at >= start && text[at..].starts_with(*it))
        {
            parts.push(text[start..at].trim());
            start = at + found.len();
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// If the text starts with one of these brackets: what it holds, and what follows its partner.
pub fn leading<'t>(text: &'t str, openers: &str) -> Option<(&'t str, &'t str)> {
    let opener = text.chars().next().filter(|it| openers.contains(*it))?;
    let (end, closer) = outside(&text[..text.floor_char_boundary(REACH)]).nth(1)?;
    Some((&text[opener.len_utf8()..end], &text[end + closer.len_utf8()..]))
}

/// If the text ends as `e (beta)` or `e [beta]` does: what precedes the last opening bracket, and
/// what follows it.
pub fn trailing(text: &str) -> Option<(&str, &str)> {
    text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])
}

/// What is inside, if one of these brackets holds all of the text.
pub fn inside<'t>(text: &'t str, openers: &str) -> Option<&'t str> {
    leading(text.trim(), openers).filter(|(_, rest)| rest.is_empty()).map(|(it, _)| it.trim())
}

/// Where the last bracket is that the text leaves open.
pub fn unclosed(text: &str) -> Option<usize> {
    let mut open = Vec::new();
    for (at, character, depth) in nested(text) {
        open.truncate(depth);
        open.extend("([{⟨".contains(character).then_some(at));
    }
    open.pop()
}
