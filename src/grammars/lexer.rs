//! The words of a grammar file. Code in OCaml or C is skipped, minding its strings and comments.

use crate::base::{Error, Result, Source, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Also ocamlyacc.
    Menhir,
    /// Also Bison.
    Yacc,
}

impl Dialect {
    /// By the file's extension, or else by what only a yacc file has.
    pub fn of(source: &Source) -> Dialect {
        let is_yacc =
            match source.name().rsplit_once('.').map(|(_, it)| it.to_lowercase()).as_deref() {
                Some("mly") => false,
                Some("y" | "yy" | "ypp" | "yacc") => true,
                _ => {
                    let has = |mark| source.text().contains(mark);
                    !has("%start") || ["%union", "%empty", "#include", "$$"].into_iter().any(has)
                }
            };
        if is_yacc { Dialect::Yacc } else { Dialect::Menhir }
    }

    pub fn name(self) -> &'static str {
        if self == Dialect::Yacc { "yacc" } else { "menhir" }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// `'+'` or `"+"`
    Literal,
    Number,
    /// `%token`, `%%`
    Directive,
    /// `{ … }`
    Code,
    /// `<int>`
    Type,
    Punctuation,
    End,
}

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

impl Word<'_> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::unusable(message).at(self.span)
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
}

/// The words up to the second `%%`, after which all is code. The last is `Kind::End`.
pub fn words(text: &str, dialect: Dialect) -> Result<Vec<Word<'_>>> {
    let (mut lexer, mut words, mut is_in_rules) = (Lexer { text, at: 0, dialect }, vec![], false);
    while !lexer.rest().is_empty() {
        let start = lexer.at;
        let Some(kind) = lexer.word()? else { continue };
        let word = Word { kind, text: &text[start..lexer.at], span: Span::new(start, lexer.at) };
        if word.text == "%%" && std::mem::replace(&mut is_in_rules, true) {
            break;
        }
        words.push(word);
    }
    let end = words.last().map_or(0, |word| word.span.range().end);
    words.push(Word { kind: Kind::End, text: "", span: Span::new(end, end) });
    Ok(words)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn advance(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn unclosed(&self, start: usize, what: &str, closer: &str) -> Error {
        Error::unusable(format!("this {what} is never closed"))
            .label(Span::new(start, start + 1), format!("expected `{closer}`"))
    }

    /// `None` for what means nothing to the grammar: blanks, comments, headers, attributes.
    fn word(&mut self) -> Result<Option<Kind>> {
        let (start, is_yacc) = (self.at, self.dialect == Dialect::Yacc);
        if self.c_comment()? || !is_yacc && self.ocaml_comment()? {
            return Ok(None);
        } else if self.eat("%{") {
            return self.code(start, "header", None, "%}").map(|()| None);
        } else if !is_yacc && (self.eat("[@") || self.eat("%[@")) {
            return self.code(start, "attribute", Some("["), "]").map(|()| None);
        } else if self.eat("%%") {
            return Ok(Some(Kind::Directive));
        } else if self.eat(":=") || self.eat("==") {
            return Ok(Some(Kind::Punctuation));
        } else if self.string()? || self.character() {
            return Ok(Some(Kind::Literal));
        }
        let in_name = |c: char| c.is_alphanumeric() || c == '_' || is_yacc && ".-".contains(c);
        Ok(Some(match self.advance().unwrap_or(' ') {
            blank if blank.is_whitespace() => return Ok(None),
            '{' => self.code(start, "action", Some("{"), "}").map(|()| Kind::Code)?,
            '<' => self.type_name(start).map(|()| Kind::Type)?,
            // Bison's name for a symbol's value, as in `exp[left]`.
            '[' if is_yacc => return self.code(start, "name", None, "]").map(|()| None),
            first if first == '%' || in_name(first) => {
                self.eat_while(in_name);
                match first {
                    '%' => Kind::Directive,
                    '0'..='9' => Kind::Number,
                    _ => Kind::Name,
                }
            }
            _ => Kind::Punctuation,
        }))
    }

    fn c_comment(&mut self) -> Result<bool> {
        let start = self.at;
        if self.eat("//") {
            self.eat_while(|c| c != '\n');
        } else if self.eat("/*") {
            self.at +=
                self.rest().find("*/").ok_or_else(|| self.unclosed(start, "comment", "*/"))? + 2;
        }
        Ok(self.at > start)
    }

    fn ocaml_comment(&mut self) -> Result<bool> {
        let start = self.at;
        let mut open = usize::from(self.eat("(*"));
        while open > 0 {
            if self.eat("(*") {
                open += 1;
            } else if self.eat("*)") {
                open -= 1;
            } else if !(self.string()? || self.character()) && self.advance().is_none() {
                return Err(self.unclosed(start, "comment", "*)"));
            }
        }
        Ok(self.at > start)
    }

    fn string(&mut self) -> Result<bool> {
        let start = self.at;
        if self.eat("\"") {
            while !self.eat("\"") {
                self.eat("\\");
                self.advance().ok_or_else(|| self.unclosed(start, "string", "\""))?;
            }
        }
        Ok(self.at > start)
    }

    /// `'{'` or `'\n'`, but not the quote of `'a list` or of `x'`.
    fn character(&mut self) -> bool {
        let Some(inside) = self.rest().strip_prefix('\'') else { return false };
        let (skipped, longest) = if inside.starts_with('\\') { (2, 5) } else { (1, 1) };
        let closer = inside.char_indices().skip(skipped).take(longest).find(|(_, c)| *c == '\'');
        self.at += closer.map_or(0, |(offset, _)| offset + 2);
        closer.is_some()
    }

    fn code(&mut self, start: usize, what: &str, opener: Option<&str>, closer: &str) -> Result<()> {
        let mut open = 1;
        while open > 0 {
            let is_comment = match self.dialect {
                Dialect::Menhir => self.ocaml_comment()?,
                Dialect::Yacc => self.c_comment()?,
            };
            if is_comment || self.string()? || self.character() {
                continue;
            } else if self.eat(closer) {
                open -= 1;
            } else if opener.is_some_and(|opener| self.eat(opener)) {
                open += 1;
            } else if self.advance().is_none() {
                return Err(self.unclosed(start, what, closer));
            }
        }
        Ok(())
    }

    fn type_name(&mut self, start: usize) -> Result<()> {
        let mut open = 1;
        while open > 0 {
            if self.eat("->") || self.eat("[>") || self.eat("[<") {
                continue;
            }
            match self.advance().ok_or_else(|| self.unclosed(start, "type", ">"))? {
                '<' => open += 1,
                '>' => open -= 1,
                _ => {}
            }
        }
        Ok(())
    }
}
