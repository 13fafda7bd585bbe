//! The encoding that a handout was saved in, and that its expansion is saved in again.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::base::{Error, Result, Source, encoding_of};

#[derive(Clone, Copy)]
pub struct SavedAs {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
}

impl SavedAs {
    /// The text, with its line ends and accents as they are.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<(String, SavedAs)> {
        // What is too large or too binary for a program is so for a handout.
        Source::decode(name, bytes)?;
        let (text, encoding, _) = encoding_of(bytes).decode(bytes);
        let has_byte_order_mark = Encoding::for_bom(bytes).is_some();
        Ok((text.into_owned(), SavedAs { encoding, has_byte_order_mark }))
    }

    pub fn encode(self, name: &str, text: &str) -> Result<Vec<u8>> {
        let text = format!("{}{text}", if self.has_byte_order_mark { "\u{feff}" } else { "" });
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        } else if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        match self.encoding.encode(&text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(Error::unusable(format!(
                "{name} is not saved in UTF-8, and its encoding lacks symbols that the results need"
            ))
            .note("save it in UTF-8, or use `--ascii`")),
        }
    }
}
