//! French for the few words that the commands put in and around their trees.

use crate::course::sheet::Locale;
use crate::render::{Block, Connectives, Document};
use crate::syntax::Inline;

pub const CONNECTIVES: Connectives = Connectives { reason: "par ", legend: "où ", proviso: "si" };

const PHRASES: [(&str, &str); 12] = [
    ("step", "étape"),
    ("rule", "règle"),
    ("control", "contrôle"),
    ("environment", "environnement"),
    ("stack", "pile"),
    ("store", "mémoire"),
    ("where", "où"),
    ("is", "vaut"),
    ("Name", "Nom"),
    ("to avoid capture", "pour éviter une capture"),
    (" becomes ", " devient "),
    (", and so on", ", etc."),
];

/// The commands comment in English.
pub fn localised(mut document: Document, locale: Locale) -> Document {
    if locale == Locale::Fr {
        translate(&mut document);
    }
    document
}

/// Translates the titles of tables and the notes of traces. Sentences and descriptions, which can
/// say anything, are left out.
fn translate(document: &mut Document) {
    document.blocks.retain(|block| !matches!(block, Block::Paragraph(_)));
    for block in &mut document.blocks {
        match block {
            Block::Table(table) => table.header.iter_mut().for_each(phrase),
            Block::Grammar(productions) => {
                productions.iter_mut().for_each(|it| it.description.clear());
            }
            Block::Trace(lines) => {
                for inline in lines.iter_mut().flat_map(|it| &mut it.notes).flat_map(|it| &mut it.0)
                {
                    if let Inline::Text(text) = inline {
                        phrase(text);
                    }
                }
            }
            _ => {}
        }
    }
}

fn phrase(text: &mut String) {
    if let Some((_, french)) = PHRASES.iter().find(|(english, _)| english == text) {
        *text = french.to_string();
    }
}
