//! Errors on standard error: the place, the source line, a caret and the notes.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::output::Output;
use super::streams;
use crate::base::Error;

pub fn print(error: &Error, output: &Output) {
    show(Level::ERROR, error, output);
}

pub fn warn(warning: &Error, output: &Output) {
    if !output.keeps_warning(warning) {
        show(Level::WARNING, warning, output);
    }
}

fn show(level: Level, error: &Error, output: &Output) {
    let mut group = Group::with_title(level.primary_title(&error.message));
    if let Some(source) = error.source.as_ref().filter(|_| !error.labels.is_empty()) {
        let mut snippet = Snippet::source(source.text()).path(source.name());
        for (index, label) in error.labels.iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
            if source.text().get(label.span.range()).is_some() {
                snippet = snippet.annotation(kind.span(label.span.range()).label(text));
            }
        }
        group = group.element(snippet);
    }
    let group = group.elements(error.notes.iter().map(|note| Level::NOTE.message(note)));
    let is_coloured = output.is_coloured(streams::errors_are_terminal());
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(output.width().max(40)).render(&[group]);
    // Without a source line, the renderer's margin would stand alone.
    let text = if error.labels.is_empty() { text.replacen("\n |\n", "\n", 1) } else { text };
    streams::say(&text);
}

/// clap's complaint and its tips, without the advice that suits only a shell.
pub fn misuse(error: &clap::Error) -> Error {
    let text = error.render().to_string();
    let complaint = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let message = complaint.split_whitespace().collect::<Vec<_>>().join(" ");
    let tips = text.lines().filter_map(|line| line.trim().strip_prefix("tip: "));
    tips.filter(|tip| tip.contains("similar")).fold(Error::unusable(message), Error::note)
}
