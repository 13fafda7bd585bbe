//! Text that a user wrote, decoded in one place however an editor saved it.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Error, Result, limits};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A named text, cheap to clone.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// Line ends become `\n` and accents are composed, so that equal-looking names are equal.
    pub fn new(name: &str, text: &str) -> Source {
        let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
        if !text.is_ascii() && !is_nfc(&text) {
            text = text.nfc().collect();
        }
        Source { name: name.into(), text: text.into() }
    }

    /// Reads UTF-8, UTF-16 or, failing those, Windows-1252.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source> {
        if bytes.len() > limits::INPUT_BYTES {
            let megabytes = limits::INPUT_BYTES >> 20;
            return Err(Error::limit(format!(
                "{name} is larger than the limit of {megabytes} MiB"
            )));
        }
        let (text, _, malformed) = match encoding_of(bytes) {
            encoding if encoding == WINDOWS_1252 && is_mostly_utf8(bytes) => {
                (patched(bytes).into(), UTF_8, false)
            }
            encoding => encoding.decode(bytes),
        };
        let is_binary = |c: char| c.is_control() && !c.is_whitespace();
        if malformed || text.contains(is_binary) {
            return Err(Error::unusable(format!("{name} is not a text file"))
                .note("save it as plain text, in UTF-8"));
        }
        Ok(Source::new(name, &text))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a line, without the spaces around it. The first line is 1.
    pub fn line(&self, number: usize) -> Option<Span> {
        let mut lines = self.text.split_inclusive('\n');
        let start: usize = lines.by_ref().take(number.checked_sub(1)?).map(str::len).sum();
        let line = lines.next()?.trim_end();
        Some(Span::new(start + line.len() - line.trim_start().len(), start + line.len()))
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }
}

/// Two editors can leave a file in UTF-8 but for a few bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = bytes.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|it| !it.is_ascii());
    wide.count() >= bytes.utf8_chunks().map(|it| it.invalid().len()).sum()
}

/// UTF-8, with the bytes that are not read as Windows-1252.
fn patched(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    // Without a byte-order mark, UTF-16 shows as zeros in every other byte.
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) > bytes.len() / 4 {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 4 {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
