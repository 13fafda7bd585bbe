//! mdBook's protocol: a preprocessor reads `[context, book]` as JSON, and writes the book back.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::base::{Error, Result};

pub struct Book {
    context: Value,
    book: Value,
}

impl Book {
    pub fn parse(json: &[u8]) -> Result<Book> {
        let (context, book) = serde_json::from_slice(json).map_err(|error| {
            Error::unusable(format!("the input is not a book from mdBook: {error}"))
                .note("mdBook runs this command itself, when book.toml names it as a preprocessor")
        })?;
        Ok(Book { context, book })
    }

    pub fn is_for_html(&self) -> bool {
        self.context["renderer"] == "html"
    }

    /// Replaces the text of each chapter by what `expand` makes of its path and its text.
    pub fn expand(mut self, expand: impl Fn(&Path, &str) -> Result<String>) -> Result<String> {
        let root = PathBuf::from(self.context["root"].as_str().unwrap_or(""));
        let folder = root.join(self.context["config"]["book"]["src"].as_str().unwrap_or("src"));
        // mdBook 0.4 calls them sections, and 0.5 items.
        let key = if self.book.get("sections").is_some() { "sections" } else { "items" };
        expand_items(self.book.get_mut(key), &|path, text| expand(&folder.join(path), text))?;
        Ok(self.book.to_string())
    }
}

fn expand_items(
    items: Option<&mut Value>,
    expand: &dyn Fn(&str, &str) -> Result<String>,
) -> Result<()> {
    let items = items.and_then(Value::as_array_mut).into_iter().flatten();
    for chapter in items.filter_map(|item| item.get_mut("Chapter")) {
        let path = ["source_path", "path", "name"].iter().find_map(|key| chapter[key].as_str());
        if let Some((path, text)) = path.zip(chapter["content"].as_str()) {
            chapter["content"] = expand(path, text)?.into();
        }
        expand_items(chapter.get_mut("sub_items"), expand)?;
    }
    Ok(())
}
