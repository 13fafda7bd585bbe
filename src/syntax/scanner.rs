//! Cuts text into the pieces that every language shares, and leaves out blanks and comments.
//! Which words and symbols mean something is up to the table of forms.

use pest::unicode::{LETTER, MARK};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Word,
    /// `'a`
    Quoted,
    Number,
    String,
    Bracket,
    /// A run of punctuation.
    Symbols,
    /// The rest of the text, from a string or a comment that is never closed.
    Unclosed,
}

/// Each piece, with its text and its offset.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = (Piece, &str, usize)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            let start = rest.trim_start_matches(is_blank);
            let (piece, after) = first_piece(start)?;
            rest = after;
            if let Some(piece) = piece {
                let length = start.len() - after.len();
                return Some((piece, &start[..length], text.len() - start.len()));
            }
        }
    })
}

/// The first piece, or none for a comment, and the text after it.
fn first_piece(text: &str) -> Option<(Option<Piece>, &str)> {
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let followers = || rest.trim_start_matches(is_follower);
    let unclosed = (Some(Piece::Unclosed), "");
    let (piece, after) = match first {
        _ if is_letter(first) => (Piece::Word, followers()),
        _ if is_location(text) => (Piece::Word, rest.trim_start_matches(is_digit)),
        _ if is_quoted(text) => (Piece::Quoted, followers()),
        _ if is_digit(first) => (Piece::Number, followers()),
        _ if is_line_comment(text) => return Some((None, text.trim_start_matches(|c| c != '\n'))),
        '(' if rest.starts_with('*') => {
            return Some(after_comment(&rest[1..]).map_or(unclosed, |after| (None, after)));
        }
        '"' => return Some(after_string(rest).map_or(unclosed, |it| (Some(Piece::String), it))),
        _ if is_bracket(first) => (Piece::Bracket, rest),
        // The last two dashes of a bar start no comment.
        _ if text.starts_with("---") => {
            (Piece::Symbols, after_symbols(text.trim_start_matches('-')))
        }
        _ => (Piece::Symbols, after_symbols(rest)),
    };
    Some((Some(piece), after))
}

/// `text` follows a `(*`. Comments nest, and as in OCaml a string in one hides what it holds.
fn after_comment(text: &str) -> Option<&str> {
    let (mut open, mut at) = (1, 0);
    while open > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" => (open, at) = (open + 1, at + 2),
            b"*)" => (open, at) = (open - 1, at + 2),
            b"\\\"" | b"\\\\" => at += 2,
            [b'"', _] if !text[..at].ends_with('\'') => at += 1 + rest_of_string(&text[at + 1..]),
            _ => at += 1,
        }
    }
    Some(&text[at..])
}

/// In prose a lone `"` is no string, so one in a comment must end on its line.
fn rest_of_string(text: &str) -> usize {
    let mut is_escaped = false;
    let ends = |character| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = character == '\\' && !was_escaped;
        character == '\n' || character == '"' && !was_escaped
    };
    text.find(ends).filter(|&at| text[at..].starts_with('"')).map_or(0, |at| at + 1)
}

/// `text` follows a `"`.
fn after_string(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '"' => return Some(characters.as_str()),
            '\\' => characters.next()?,
            _ => continue,
        };
    }
}

fn after_symbols(text: &str) -> &str {
    let ends_them = |&(at, next): &(usize, char)| {
        let is_other = is_blank(next) || is_letter(next) || is_digit(next) || is_bracket(next);
        let rest = &text[at..];
        is_other || next == '"' || is_line_comment(rest) || is_quoted(rest) || is_location(rest)
    };
    text.char_indices().find(ends_them).map_or("", |(at, _)| &text[at..])
}

fn is_line_comment(text: &str) -> bool {
    text.strip_prefix("--").is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
}

fn is_quoted(text: &str) -> bool {
    text.strip_prefix(is_quote).is_some_and(|rest| rest.starts_with(is_letter))
}

/// `@1` is ASCII for `ℓ1`.
fn is_location(text: &str) -> bool {
    text.strip_prefix('@').is_some_and(|rest| rest.starts_with(is_digit))
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

fn is_letter(character: char) -> bool {
    match character {
        _ if character.is_ascii() => character.is_ascii_alphabetic() || character == '_',
        // These are binders, so `λx` is two tokens.
        'λ' | 'μ' | 'µ' | 'Λ' | '𝜆' | '𝜇' => false,
        _ => LETTER(character),
    }
}

/// What a word may have after its first letter.
fn is_follower(character: char) -> bool {
    is_letter(character)
        || is_digit(character)
        || is_quote(character)
        || !character.is_ascii() && (matches!(character, '′' | '₀'..='₉') || MARK(character))
}

fn is_quote(character: char) -> bool {
    matches!(character, '\'' | '’' | '‘')
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

fn is_bracket(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '{' | '}')
}
