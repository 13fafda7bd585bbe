//! The pieces of a text as tokens of one language.

use rustc_hash::FxHashSet;

use super::scanner::{Piece, pieces};
use super::{Name, without_subscript};
use crate::base::{Error, Result, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// `'a`
    Quoted,
    Number,
    String,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: Name,
    pub span: Span,
}

/// No symbol of a notation has more characters than this.
const LONGEST_SYMBOL: usize = 6;

/// The tokens of `text[span]`. A run of punctuation is cut into the longest `symbols` that fit, or
/// left whole when there are none, which is how a symbol's own spellings are read.
pub(super) fn tokenise(
    text: &str,
    span: Span,
    symbols: Option<&FxHashSet<&str>>,
) -> Result<Vec<Token>> {
    let offset = span.range().start;

    let mut tokens = Vec::new();
    let mut open_brackets = 0usize;
    for (kind, piece, start) in pieces(&text[span.range()]) {
        let start = offset + start;
        let span = Span::new(start, start + piece.len());
        let kind = match (kind, symbols) {
            (Piece::Word, _) => Kind::Word,
            (Piece::Quoted, _) => Kind::Quoted,
            (Piece::Number, _) => Kind::Number,
            (Piece::String, _) => Kind::String,
            (Piece::Symbols, None) => Kind::Symbol,
            (Piece::Symbols, Some(symbols)) => {
                split_symbols(piece, start, symbols, &mut tokens);
                continue;
            }
            (Piece::Bracket, _) => {
                open_brackets = match piece {
                    "(" | "[" | "{" => open_brackets + 1,
                    _ => open_brackets.saturating_sub(1),
                };
                if open_brackets > limits::NESTING {
                    return Err(limits::too_deep().at(span));
                }
                Kind::Symbol
            }
            (Piece::Unclosed, _) => {
                let (what, closer) =
                    if piece.starts_with('"') { ("string", "\"") } else { ("comment", "*)") };
                return Err(Error::unusable(format!("this {what} is never closed")).label(
                    Span::new(start, start + closer.len()),
                    format!("expected `{closer}`"),
                ));
            }
        };
        let text = match kind == Kind::String || piece.is_ascii() {
            true if piece.starts_with('@') && kind == Kind::Word => {
                Name::new(&piece.replace('@', "ℓ"))
            }
            true => Name::new(piece),
            false => Name::new(&piece.chars().map(plain).collect::<String>()),
        };
        tokens.push(Token { kind, text, span });
    }
    Ok(tokens)
}

fn split_symbols(run: &str, start: usize, symbols: &FxHashSet<&str>, tokens: &mut Vec<Token>) {
    let (mut at, mut candidate) = (0, String::new());
    while at < run.len() {
        let mut longest = None;
        candidate.clear();
        for (index, character) in run[at..].char_indices().take(LONGEST_SYMBOL) {
            candidate.push(plain(character));
            if index == 0 || symbols.contains(candidate.as_str()) {
                longest = Some((candidate.len(), index + character.len_utf8()));
            }
        }
        let Some((spelt, length)) = longest else { return };
        let span = Span::new(start + at, start + at + length);
        tokens.push(Token { kind: Kind::Symbol, text: Name::new(&candidate[..spelt]), span });
        at += length;
    }
}

/// Undoes a word processor's or a typesetter's choice of character.
fn plain(character: char) -> char {
    match character {
        '’' | '‘' | '′' => '\'',
        '−' | '–' | '‑' => '-',
        other => without_subscript(other),
    }
}

/// The contents of a string token, or the escape that is not understood.
pub(super) fn unquote(token: &str) -> Result<String, char> {
    let mut characters = token[1..token.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => match characters.next().unwrap_or('\\') {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                same @ ('\\' | '"' | '\'' | ' ') => same,
                // `\065` is the character with that decimal code.
                first @ '0'..='1' => {
                    let code: String =
                        [first].into_iter().chain(characters.by_ref().take(2)).collect();
                    let code =
                        code.parse::<u8>().ok().filter(|code| code.is_ascii() && *code >= b' ');
                    code.map(char::from).ok_or(first)?
                }
                other => return Err(other),
            },
            other => other,
        });
    }
    Ok(text)
}

/// The string token that `unquote` reads as `text`.
pub(super) fn quote(text: &str) -> String {
    let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("\n", "\\n"), ("\t", "\\t"), ("\r", "\\r")];
    let escaped = escapes.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to));
    format!("\"{escaped}\"")
}

/// Makes one word of `List`, `.` and `hd` when nothing is between them.
pub(super) fn join_qualified(tokens: Vec<Token>) -> Vec<Token> {
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        if let [.., module, dot] = joined[..]
            && (module.kind, token.kind) == (Kind::Word, Kind::Word)
            && dot.text == "."
            && module.text.as_str().starts_with(|c: char| c.is_ascii_uppercase())
            && module.span.range().end + 1 == token.span.range().start
        {
            joined.truncate(joined.len() - 2);
            let text = Name::new(&format!("{}.{}", module.text, token.text));
            joined.push(Token { text, span: module.span.to(token.span), ..token });
        } else {
            joined.push(token);
        }
    }
    joined
}
