//! The definitions of a session, and the program that they make with a term.

use rustc_hash::FxHashSet;

use crate::base::{Error, Result, Source, Span};
use crate::course::check::habits::words;
use crate::report::Language;
use crate::syntax::{Capture, Name, Parser, Substitution, Tree, Var, is_free, sorts};

#[derive(Clone, Default)]
pub struct Definitions(Vec<String>);

fn has_top_level(language: &Language) -> bool {
    language.rules.grammar.spells(*sorts::PROGRAM)
}

fn parser<'a>(language: &'a Language, source: &'a Source, from: usize) -> Result<Parser<'a>> {
    Parser::new(&language.rules.grammar, source.text(), Span::new(from, source.text().len()))
}

/// Whether the text defines something, rather than being a term that starts with `let`.
pub fn is_definition(language: &Language, text: &str) -> bool {
    let source = Source::new("<input>", text.trim_end().trim_end_matches(";;"));
    let is_term = || parser(language, &source, 0).and_then(|it| it.whole(*sorts::TERM)).is_ok();
    let has_body = || words(text).any(|word| word == "in") && !has_top_level(language);
    match words(text).next() {
        Some("let") => !is_term() && (!has_body() || abbreviation(language, text).is_ok()),
        Some("type" | "exception") => has_top_level(language) && !is_term(),
        _ => false,
    }
}

/// `let x = t`, in a language that has no definitions of its own.
fn abbreviation(language: &Language, text: &str) -> Result<(Var, Tree)> {
    let source = Source::new("<input>", text);
    let head = source.text().split_once('=').map_or("", |(head, _)| head);
    let ["let", name] = head.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Error::unusable("a definition here is `let NAME = TERM`"));
    };
    let body = parser(language, &source, head.len() + 1).and_then(|it| it.whole(*sorts::TERM));
    let var = Var { sort: *sorts::VARIABLE, name: Name::new(name) };
    let named = Source::new("<input>", name);
    if parser(language, &named, 0)?.whole(*sorts::TERM).ok().and_then(|it| it.as_var()) != Some(var)
    {
        return Err(Error::unusable(format!("`{name}` cannot be the name of a variable")));
    }
    Ok((var, body.map_err(|error| error.within(&source))?))
}

impl Definitions {
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        !self.needed_by(name).is_empty()
    }

    /// Adds a definition, if it can be read after the others.
    pub fn add(&mut self, language: &Language, text: &str) -> Result<()> {
        let text = text.trim().trim_end_matches(";;").trim_end();
        if has_top_level(language) {
            let program = self.program(language, &format!("{text}\n;; 0"))?;
            language.clone().read(Source::new("<input>", &program))?;
        } else {
            abbreviation(language, text)?;
        }
        self.0.push(text.into());
        Ok(())
    }

    /// The term with the definitions that it needs: before it, or else written out in it.
    pub fn program(&self, language: &Language, term: &str) -> Result<String> {
        let needed = self.needed_by(term);
        if has_top_level(language) {
            let ended =
                |text: &&str| format!("{text}{};;\n", if text.contains("--") { "\n" } else { "" });
            return Ok(needed.iter().rev().map(ended).chain([term.into()]).collect());
        }
        if needed.is_empty() {
            return Ok(term.into());
        }
        let source = Source::new("<input>", term);
        let read = parser(language, &source, 0).and_then(Parser::program);
        let mut tree = read.map_err(|error| error.within(&source))?;
        for text in needed {
            let (name, body) = abbreviation(language, text)?;
            let place = tree.subject_path();
            if tree.at(&place).is_some_and(|term| is_free(name, term)) {
                let mut substitution = Substitution::new(name, &body, Capture::Avoid);
                tree = tree.update(&place, |term| substitution.apply(term));
            }
            if tree.size() > crate::base::limits::NODES {
                return Err(crate::base::limits::too_large("the term", crate::base::limits::NODES));
            }
        }
        Ok(language.printer().text(&tree))
    }

    /// The latest first. Leaving the others out keeps a derivation or a trace to the point.
    fn needed_by(&self, term: &str) -> Vec<&str> {
        let mut used: FxHashSet<&str> = words(term).collect();
        let mut needed = Vec::new();
        for text in self.iter().collect::<Vec<_>>().into_iter().rev() {
            let names = defined(text);
            // `let () = …` defines nothing, and is there for its effect.
            if names.is_empty() || names.iter().any(|name| used.contains(name)) {
                used.extend(words(text));
                needed.push(text);
            }
        }
        needed
    }
}

/// The words that a text may define, and perhaps some more.
fn defined(text: &str) -> Vec<&str> {
    let is_keyword =
        |word: &&str| ["let", "rec", "and", "type", "exception", "of", "_"].contains(word);
    if words(text).next() != Some("let") || text.contains(";;") || text.contains("\nlet") {
        return words(text).filter(|word| !is_keyword(word)).collect();
    }
    let bound = |binding| {
        let head = str::split(binding, '=').next().unwrap_or_default();
        let is_pattern = head.contains([',', '[', '|'])
            || head.contains("::")
            || head.contains(char::is_uppercase);
        words(head).filter(move |word| !is_keyword(word)).take(if is_pattern {
            usize::MAX
        } else {
            1
        })
    };
    text.split(" and ").flat_map(|it| it.split("\nand ")).flat_map(bound).collect()
}

/// A file as its definitions, and the term that ends it, if one does.
pub fn of_file(language: &Language, text: &str) -> (Vec<String>, Option<String>) {
    let mut phrases: Vec<String> = Vec::new();
    let mut is_open = false;
    for line in text.lines() {
        let starts_definition =
            ["let ", "type ", "exception "].iter().any(|it| line.starts_with(it));
        let is_whole = |open: &String| Definitions::default().add(language, open).is_ok();
        match phrases.last_mut() {
            Some(open) if is_open && !(starts_definition && is_whole(open)) => {
                open.extend(["\n", line])
            }
            _ if line.trim().is_empty() || line.starts_with("--") => continue,
            _ => phrases.push(line.into()),
        }
        is_open = !line.split("-- ").next().unwrap_or(line).trim_end().ends_with(";;");
    }
    let last = phrases.pop_if(|last| !is_definition(language, without_comment(last)));
    (phrases, last)
}

/// The text after the comments that start it.
pub fn without_comment(mut text: &str) -> &str {
    while let Some((_, rest)) =
        text.trim_start().strip_prefix("(*").and_then(|it| it.split_once("*)"))
    {
        text = rest;
    }
    text.trim_start()
}
