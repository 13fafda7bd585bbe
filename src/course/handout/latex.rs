//! Marks in LaTeX. Only TeX can parse TeX, so this knows just enough to pass over comments and
//! verbatim text.

use std::ops::Range;

use super::{Filling, Handout, Kind, LINE_EMS, Mark, Marks, end_of_line};
use crate::base::{Error, Result};

const END: &str = r"\end{hence}";

/// Environments whose contents are not LaTeX. Each may also have a star.
const VERBATIM: [&str; 10] = [
    "verbatim",
    "Verbatim",
    "BVerbatim",
    "LVerbatim",
    "semiverbatim",
    "lstlisting",
    "minted",
    "tcblisting",
    "comment",
    "filecontents",
];

struct Scanner<'a> {
    handout: &'a Handout,
    text: &'a str,
    at: usize,
    /// Open braces. Inside them, `\begin{document}` is part of some definition.
    depth: usize,
    verbatim: Vec<&'a str>,
    marks: Marks,
}

pub fn marks(handout: &Handout) -> Result<Marks> {
    let (text, marks) = (handout.text.as_str(), Marks { all: vec![], document: None });
    let mut scanner = Scanner { handout, text, at: 0, depth: 0, verbatim: VERBATIM.into(), marks };
    while let Some(next) = scanner.next() {
        match next {
            '%' => scanner.at = end_of_line(text, scanner.at),
            '{' => scanner.depth += 1,
            '}' => scanner.depth = scanner.depth.saturating_sub(1),
            '\\' => scanner.command(scanner.at - 1)?,
            _ => {}
        }
    }
    Ok(scanner.marks)
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|next| self.at += next.len_utf8())
    }

    /// Reads what follows the backslash at `start`.
    fn command(&mut self, start: usize) -> Result<()> {
        let name = self.rest().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        self.at += name.len();
        match name {
            "" => drop(self.next()),
            "begin" => return self.environment(start),
            "henceterm" => return self.term(start),
            "end" if self.depth == 0 && self.name() == Some("document") => {
                self.at = self.text.len()
            }
            "verb" | "Verb" | "lstinline" | "mintinline" => self.pass_inline_verbatim(name),
            // A `%` in an address starts no comment.
            "url" | "href" => drop(self.argument()),
            "lstnewenvironment" | "DefineVerbatimEnvironment" | "excludecomment" => {
                let declared = self.name();
                self.verbatim.extend(declared);
            }
            _ => {}
        }
        Ok(())
    }

    /// Passes spaces and `open`, if that comes next.
    fn opens(&mut self, open: char) -> bool {
        let inside = self.rest().trim_start_matches([' ', '\t']).strip_prefix(open);
        inside.inspect(|inside| self.at = self.text.len() - inside.len()).is_some()
    }

    /// Passes up to `close` or the end of the line, and gives what was before it.
    fn until(&mut self, close: char) -> Range<usize> {
        let start = self.at;
        self.at += self.rest().find([close, '\r', '\n']).unwrap_or(self.rest().len());
        let inside = start..self.at;
        self.next();
        inside
    }

    /// An argument that holds no braces, if one comes next.
    fn argument(&mut self) -> Option<Range<usize>> {
        self.opens('{').then(|| self.until('}'))
    }

    fn name(&mut self) -> Option<&'a str> {
        self.argument().map(|inside| &self.text[inside])
    }

    /// An argument whose braces are balanced, if one comes next.
    fn group(&mut self) -> Option<Range<usize>> {
        let (start, mut depth) = (self.opens('{').then_some(self.at)?, 1);
        let length = self.rest().find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        })?;
        self.at = start + length + 1;
        Some(start..start + length)
    }

    fn pass_inline_verbatim(&mut self, command: &str) {
        self.at += usize::from(self.rest().starts_with('*'));
        if command != "verb" && self.opens('[') {
            self.until(']');
        }
        if command == "mintinline" {
            self.argument();
        }
        if let Some(open) = self.next() {
            self.until(if open == '{' && command != "verb" { '}' } else { open });
        }
    }

    fn environment(&mut self, start: usize) -> Result<()> {
        match self.name() {
            Some("hence") => return self.block(start),
            Some("document") if self.depth == 0 => drop(self.marks.document.get_or_insert(start)),
            Some(name) if self.verbatim.contains(&name.trim_end_matches('*')) => {
                self.at +=
                    self.rest().find(&format!(r"\end{{{name}}}")).unwrap_or(self.rest().len());
            }
            _ => {}
        }
        Ok(())
    }

    fn block(&mut self, start: usize) -> Result<()> {
        let Some(head) = self.group() else {
            let error = Error::unusable("this block needs a command, in braces")
                .note(r"as in \begin{hence}{type -l stlc}");
            return Err(self.handout.error_at(error, start..self.at));
        };
        let inside = self.rest().split_once(END).map(|(inside, _)| inside);
        let Some(inside) = inside.filter(|inside| !inside.contains(r"\begin{hence}")) else {
            return Err(self.handout.unclosed(start..self.at, END));
        };
        let end = self.at + inside.len();
        // The command's line is still LaTeX, and may end in a comment.
        if inside.trim_start_matches([' ', '\t']).starts_with('%') {
            self.at = end_of_line(self.text, self.at).min(end);
        }
        let parts = [start..end + END.len(), head, self.at..end];
        self.marks.all.push(Mark::new(Kind::Block, self.text, parts));
        self.at = end + END.len();
        Ok(())
    }

    fn term(&mut self, start: usize) -> Result<()> {
        // Without arguments the name is being defined, so that the handout compiles as it stands.
        let Some(language) = self.argument() else { return Ok(()) };
        self.at = self.text.len() - self.rest().trim_start().len();
        let Some(term) = self.group() else {
            let error = Error::unusable(r"\henceterm needs a language and a term, each in braces")
                .note(r"as in \henceterm{stlc}{\x. x}");
            return Err(self.handout.error_at(error, start..language.end));
        };
        self.marks.all.push(Mark::new(Kind::Term, self.text, [start..self.at, language, term]));
        Ok(())
    }
}

pub fn write(mark: &Mark, filling: &Filling) -> String {
    match filling {
        // The author may be in a formula already.
        Filling::Typeset(term) if mark.kind == Kind::Term => {
            let formula = term.strip_prefix('$').and_then(|rest| rest.strip_suffix('$'));
            format!(r"\ensuremath{{{}}}", formula.unwrap_or(term))
        }
        Filling::Typeset(body) | Filling::Plain(body) => body.trim_end().to_string(),
        Filling::Space { lines } => {
            format!(r"\par\noindent\rule{{0pt}}{{{}em}}\par{{}}", u32::from(*lines) * LINE_EMS)
        }
    }
}

/// Where the preamble goes, and what of it can. A chapter for `\input` can load no package, so
/// there those lines become comments that say what the main file needs.
pub fn preamble(marks: &Marks, preamble: &str) -> (usize, String) {
    match marks.document {
        Some(document) => (document, preamble.to_string()),
        None => (0, preamble.replace(r"\usepackage", r"% The main file needs \usepackage")),
    }
}
