//! Marks in Markdown, found by the parser that mdBook uses.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::{Filling, Handout, Kind, LINE_EMS, Mark, Setting, command_after_fence, trimmed};
use crate::base::Result;

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);

pub fn marks(handout: &Handout) -> Result<Vec<Mark>> {
    let text = handout.text.as_str();
    let (mut marks, mut setting) = (vec![], Setting::Text);
    // The parser misses fences on lines that end in a lone `\r`. The offsets do not change.
    let lines: Vec<_> = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    let readable = lines.join("\r\n");
    let mut events = Parser::new_ext(&readable, OPTIONS).into_offset_iter();
    while let Some((event, range)) = events.next() {
        match event {
            Event::Start(Tag::Table(_)) => setting = Setting::Cell,
            Event::End(TagEnd::Table) => setting = Setting::Text,
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                let lines = events.by_ref().take_while(|(it, _)| matches!(it, Event::Text(_)));
                marks.extend(block(handout, range, lines.map(|(_, range)| range).collect())?);
            }
            // The parser's text is free of a quotation's `>` and a table's `\|`.
            Event::Code(code) => marks.extend(Mark::term_in(text, range).map(|mark| {
                let term = code.trim().split_once(char::is_whitespace).map_or("", |it| it.1);
                Mark { program: term.trim().to_string(), setting, ..mark }
            })),
            _ => {}
        }
    }
    Ok(marks)
}

fn block(
    handout: &Handout,
    whole: Range<usize>,
    pieces: Vec<Range<usize>>,
) -> Result<Option<Mark>> {
    let text = handout.text.as_str();
    let whole = trimmed(text, whole);
    let after_fence = text[whole.clone()].trim_start_matches(['`', '~']);
    let fence = &text[whole.start..whole.end - after_fence.len()];
    let tag = whole.end - after_fence.trim_start_matches([' ', '\t']).len();
    let Some(head) = command_after_fence(text, tag) else { return Ok(None) };
    let end = pieces.last().unwrap_or(&head).end;
    if !text.get(end..whole.end).is_some_and(|closer| closer.contains(fence)) {
        return Err(handout.unclosed(whole.start..head.end, fence));
    }
    let program: String = pieces.iter().map(|piece| &text[piece.clone()]).collect();
    let mark = Mark::new(Kind::Block, text, [whole, head, end..end]);
    Ok(Some(Mark { program: program.trim_end().to_string(), pieces, ..mark }))
}

pub fn write(text: &str, mark: &Mark, filling: &Filling) -> String {
    let lines = match (mark.kind, filling) {
        (Kind::Term, Filling::Typeset(html)) => return html.clone(),
        (Kind::Term, Filling::Plain(term)) => return code_span(term, mark.setting),
        (_, Filling::Plain(lines)) => {
            let fence = backticks_around(lines, 3);
            format!("{fence}text\n{}\n{fence}", lines.trim_end())
        }
        // To Markdown, HTML ends at the first blank line: so none inside, and one after.
        (_, Filling::Typeset(html)) => {
            format!("<div>{}</div>\n", html.trim_end().replace('\n', "&#10;"))
        }
        (_, Filling::Space { lines }) => {
            format!("<div style=\"height: {}em\"></div>\n", u32::from(*lines) * LINE_EMS)
        }
    };
    lines.replace('\n', &format!("\n{}", margin(text, mark.whole.start)))
}

/// What keeps further lines inside the quotations and list items that `at` is in.
fn margin(text: &str, at: usize) -> String {
    let before = text[..at].rsplit(['\n', '\r']).next().unwrap_or("");
    before.chars().map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }).collect()
}

fn backticks_around(text: &str, at_least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}

fn code_span(term: &str, setting: Setting) -> String {
    let (ticks, padding) = (backticks_around(term, 1), if term.contains('`') { " " } else { "" });
    let term = if setting == Setting::Cell { term.replace('|', r"\|") } else { term.to_string() };
    format!("{ticks}{padding}{term}{padding}{ticks}")
}
