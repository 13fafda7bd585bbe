//! A file that was handed in, and its text.

use crate::base::{Error, Result, Source, counted};

/// No answers come near this size.
pub const BYTES: usize = 1 << 20;
const LINES: usize = 20_000;

pub struct Upload {
    /// As the report names it.
    pub path: String,
    /// The folders between the path that was given and the file, and then the file's name.
    pub parts: Vec<String>,
    /// Whether it was named by itself, and not found in a folder or an archive.
    pub is_lone: bool,
    /// At most one byte more than [`BYTES`], or why it cannot be read.
    pub read: Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync>,
}

#[rustfmt::skip]
const NOT_TEXT: &[(&str, &[&str])] = &[
    ("a PDF", &["pdf"]),
    ("a word processor's document", &["doc", "docx", "odt", "rtf", "pages"]),
    ("a picture", &["png", "jpg", "jpeg", "gif", "heic", "tif", "tiff", "bmp", "webp"]),
    ("an archive that hence does not open", &["zip", "rar", "7z", "tar", "gz", "tgz"]),
];

/// What systems and editors leave beside people's files.
pub fn is_litter(name: &str) -> bool {
    let is_hidden = name.starts_with('.') && !matches!(name, "." | "..");
    is_hidden || name.starts_with("~$") || matches!(name, "__MACOSX" | "Thumbs.db" | "desktop.ini")
}

/// Why a file of this name need not be opened.
pub fn refusal(name: &str) -> Option<Error> {
    let extension = name.rsplit_once('.')?.1.to_lowercase();
    let (what, _) = NOT_TEXT.iter().find(|(_, all)| all.contains(&extension.as_str()))?;
    Some(not_text(what))
}

fn not_text(what: &str) -> Error {
    Error::unusable(format!("it is {what}; answers must be saved as plain text"))
}

pub fn too_large() -> Error {
    Error::limit(format!("it is larger than the limit of {} MiB", BYTES >> 20))
}

impl Upload {
    pub fn name(&self) -> &str {
        self.parts.last().map_or("", String::as_str)
    }

    pub fn text(&self) -> Result<String> {
        let bytes = (self.read)()?;
        let signatures: [(&[u8], usize); 3] = [(b"%PDF-", 0), (b"{\\rtf", 1), (b"PK\x03\x04", 3)];
        if let Some((_, kind)) = signatures.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(not_text(NOT_TEXT[*kind].0));
        } else if bytes.len() > BYTES {
            return Err(too_large());
        }
        let source = Source::decode("it", &bytes).map_err(|_| not_text("not a text file"))?;
        if source.text().lines().nth(LINES).is_some() {
            return Err(Error::limit(format!("it has more than {}", counted(LINES, "line"))));
        }
        let is_page = [".html", ".htm"].iter().any(|it| self.name().to_lowercase().ends_with(it));
        Ok(if is_page { text_of_page(source.text()) } else { source.text().to_string() })
    }
}

/// What a student typed into Moodle's editor.
fn text_of_page(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = unescaped(pieces.next().unwrap_or_default());
    let mut is_preformatted = false;
    for piece in pieces {
        let (tag, after) = piece.split_once('>').unwrap_or(("", piece));
        let name =
            tag.split([' ', '\n']).next().unwrap_or_default().trim_end_matches('/').to_lowercase();
        let is_heading = |name: &str| matches!(name.as_bytes(), [b'h', b'1'..=b'6']);
        let ends_block =
            |name: &str| is_heading(name) || matches!(name, "p" | "div" | "li" | "pre" | "tr");
        match name.as_str() {
            "br" => text.push('\n'),
            "pre" => is_preformatted = true,
            "style" | "script" | "title" => continue,
            name if is_heading(name) && !after.starts_with('#') => text.push_str("# "),
            name if name.strip_prefix('/').is_some_and(ends_block) => {
                is_preformatted = false;
                text.push('\n');
            }
            _ => {}
        }
        text += &unescaped(&if is_preformatted { after.into() } else { after.replace('\n', "") });
    }
    text
}

fn unescaped(html: &str) -> String {
    // Markdown has HTML's entities, and its parser has their table.
    let character = |entity: &str| {
        pulldown_cmark::Parser::new(&format!("&{entity};")).find_map(|event| match event {
            pulldown_cmark::Event::Text(text) => Some(text.to_string()),
            _ => None,
        })
    };
    let is_entity =
        |name: &str| name.len() < 32 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
    let mut pieces = html.split('&');
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |text, piece| {
        let entity = piece.split_once(';').filter(|(name, _)| is_entity(name));
        match entity.and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((character, rest)) => text + &character + rest,
            None => text + "&" + piece,
        }
    })
}
