//! Marks in Typst, found by Typst's own parser, so never in a comment or a string.

use std::ops::Range;

use typst_syntax::{LinkedNode, SyntaxKind};

use super::{
    Filling, Handout, Kind, LINE_EMS, Mark, Setting, between_backticks, command_after_fence,
};
use crate::base::Result;

const FENCE: &str = "```";

pub fn marks(handout: &Handout) -> Result<Vec<Mark>> {
    let text = handout.text.as_str();
    let root = typst_syntax::parse(text);
    let (mut marks, mut stack) = (vec![], vec![LinkedNode::new(&root)]);
    while let Some(node) = stack.pop() {
        match node.kind() {
            SyntaxKind::Raw => {
                let mark = block(text, node.range()).or_else(|| Mark::term_in(text, node.range()));
                marks.extend(mark.map(|mark| Mark { setting: setting(text, &node), ..mark }));
            }
            SyntaxKind::Error => {
                if let Some(mark) = block(text, node.range()) {
                    return Err(handout.unclosed(mark.whole.start..mark.head.end, FENCE));
                }
            }
            _ => stack.extend(node.children().rev()),
        }
    }
    Ok(marks)
}

fn block(text: &str, whole: Range<usize>) -> Option<Mark> {
    let inside = between_backticks(text, &whole);
    let head = command_after_fence(&text[..inside.end], inside.start)?;
    let program = head.end..inside.end;
    text[whole.clone()]
        .starts_with(FENCE)
        .then(|| Mark::new(Kind::Block, text, [whole, head, program]))
}

fn setting(text: &str, raw: &LinkedNode) -> Setting {
    let follows_hash =
        text[..raw.offset()].ends_with('#') && raw.prev_sibling_kind() == Some(SyntaxKind::Hash);
    match raw.parent_kind() {
        Some(SyntaxKind::Markup) if !follows_hash => Setting::Text,
        _ => Setting::Code,
    }
}

/// A mark becomes one content block, which may stand wherever the raw text stood.
pub fn write(text: &str, mark: &Mark, filling: &Filling) -> String {
    let content = match filling {
        Filling::Typeset(term) if mark.kind == Kind::Term => format!("[{term}]"),
        Filling::Typeset(body) | Filling::Plain(body) => format!("[\n{}\n]", body.trim_end()),
        // After a question that sticks to it, an empty block would stick to the next one in turn.
        Filling::Space { lines } => {
            format!("[#block(height: {}em, breakable: false)[~]]", u32::from(*lines) * LINE_EMS)
        }
    };
    // Without a semicolon, Typst would read a `(` or `.` that follows as more of the expression.
    let is_followed = text[mark.whole.end..].starts_with(|c: char| !c.is_whitespace());
    match mark.setting {
        Setting::Code => content,
        _ => format!("#{content}{}", if is_followed { ";" } else { "" }),
    }
}
