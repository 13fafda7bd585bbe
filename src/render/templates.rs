//! The files of `templates/`, which give every document its look.

use clap::ValueEnum;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};
use serde::Serialize;

use super::layout::{EM, Figure};
use super::{Extent, Format, Options, latex, typst};
use crate::base::{Error, Result};
use crate::syntax::Grammar;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "exam/paper.tex",
    "exam/paper.typ",
    "exam/words.txt",
    "html/document.html",
    "html/fragment.html",
    "html/preamble.html",
    "html/script.js",
    "html/style.css",
    "latex/document.tex",
    "latex/fragment.tex",
    "latex/macros.tex",
    "latex/preamble.tex",
    "typst/document.typ",
    "typst/fragment.typ",
    "typst/macros.typ",
];

/// The files that the user has replaced, each with its text.
#[derive(Clone, Default)]
pub struct Templates(pub Vec<(&'static str, String)>);

impl Templates {
    pub fn names() -> impl Iterator<Item = &'static str> {
        FILES.iter().map(|(name, _)| *name)
    }
}

/// Puts around the body what the extent asks for.
pub(super) fn surround(
    body: &str,
    (folder, extension): (&str, &str),
    figures: &[Figure],
    options: &Options,
) -> Result<String> {
    let stem = match options.extent {
        Extent::Document | Extent::Picture => "document",
        Extent::Fragment => "fragment",
        Extent::Body => return Ok(format!("{body}\n")),
    };
    fill(&format!("{folder}/{stem}.{extension}"), body, figures, options)
}

impl Options {
    /// A whole document around texts that were rendered with [`Extent::Body`].
    pub fn document(&self, body: &str) -> Result<String> {
        match self.format {
            Format::Text | Format::Outline => Ok(body.into()),
            Format::Latex => fill("latex/document.tex", body, &[], self),
            Format::Typst => fill("typst/document.typ", body, &[], self),
            Format::Html => fill("html/document.html", body, &[], self),
        }
    }

    /// The template of this name, given these values, in which all text is escaped already.
    pub fn template(&self, name: &str, values: impl Serialize) -> Result<String> {
        render(name, Value::from_serialize(values), self)
    }

    /// A user's words, as they can stand in the text of a LaTeX or Typst document.
    pub fn escaped(&self, text: &str, grammar: &Grammar) -> String {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match self.format {
            _ if text.is_empty() => text,
            // The braces keep a first `[` or `*` from being read by the command before it.
            Format::Latex => format!("{{{}}}", latex::escaped(&text, grammar)),
            _ => format!("#{};", typst::string(&text)),
        }
    }

    /// Whether the fonts have all its letters.
    pub fn can_set(&self, text: &str, grammar: &Grammar) -> bool {
        match self.format {
            Format::Latex => !latex::escaped(text, grammar).contains("\\henceunknown"),
            _ => text.chars().all(super::pdf::has_letter),
        }
    }
}

pub(super) fn fill(
    name: &str,
    body: &str,
    figures: &[Figure],
    options: &Options,
) -> Result<String> {
    let width = figures.iter().map(Figure::width).max().unwrap_or(0).div_ceil(EM);
    render(name, context! { body, width }, options)
}

fn render(name: &str, values: Value, options: &Options) -> Result<String> {
    let values = context! {
        picture => options.extent == Extent::Picture,
        paper => spelt(options.paper.unwrap_or_default()),
        package => spelt(options.latex_package),
        ..values
    };
    let fill = || {
        let mut environment = Environment::new();
        // Braces are too common in LaTeX and Typst to serve as delimiters.
        let mut syntax = SyntaxConfig::builder();
        syntax
            .block_delimiters("<%", "%>")
            .variable_delimiters("<<", ">>")
            .comment_delimiters("<#-", "-#>");
        environment.set_syntax(syntax.build()?);
        environment.set_keep_trailing_newline(true);
        environment.set_trim_blocks(true);
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        // The body is escaped already.
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        let replaced = options.templates.0.iter().map(|(name, text)| (*name, text.as_str()));
        for (name, text) in FILES.iter().copied().chain(replaced) {
            environment.add_template(name, text)?;
        }
        environment.get_template(name)?.render(values)
    };
    fill().map_err(|error| {
        // An error in an included file is wrapped in one for each file on the way to it.
        let causes =
            std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
        Error::unusable(format!("a template cannot be used: {}", causes.last().unwrap_or(&error)))
    })
}

/// As on the command line.
fn spelt(choice: impl ValueEnum) -> Option<String> {
    choice.to_possible_value().map(|value| value.get_name().to_string())
}
