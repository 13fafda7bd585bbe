//! Reads an Elsa file. Its names, comments and operators are not ours, so it has a reader of its own.

use crate::base::{Error, Result, Source, Span, deep, limits};
use crate::rules::abbreviations::Terms;
use crate::syntax::{Name, Tree};

pub const KEYWORDS: [&str; 3] = ["let", "eval", "conf"];

#[derive(Default)]
pub struct ElsaFile {
    pub definitions: Vec<(Named, Tree)>,
    pub chains: Vec<Chain>,
}

pub struct Named {
    pub name: Name,
    pub line: usize,
}

/// An `eval` or a `conf` block.
pub struct Chain {
    pub name: Named,
    pub must_end: bool,
    pub start: Tree,
    pub links: Vec<Link>,
}

/// An operator, and the term after it.
pub struct Link {
    pub line: usize,
    pub operator: String,
    pub operation: Operation,
    pub is_reversed: bool,
    pub form: Option<NormalForm>,
    pub term: Tree,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Alpha,
    Unfold,
    One(Order),
    Many(Order),
    Normalise,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    AnyBeta,
    AnyEta,
    Normal,
    Applicative,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NormalForm {
    Strong,
    Weak,
    Head,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    /// Where the last token ended.
    last: usize,
    depth: usize,
    terms: Terms,
}

pub fn read(source: &Source, terms: Terms) -> Result<ElsaFile> {
    let mut reader = Reader { text: source.text(), at: 0, line: 1, last: 0, depth: 0, terms };
    let mut file = ElsaFile::default();
    reader.pass(0)?;
    while !reader.rest().is_empty() {
        let keyword = reader.word();
        if !KEYWORDS.contains(&keyword) {
            return Err(reader.expected("`let`, `eval`, `conf` or an operator such as `=b>`"));
        }
        reader.pass(keyword.len())?;
        let name = Named { line: reader.line, name: reader.name()? };
        if keyword == "let" {
            reader.expect("=")?;
            file.definitions.push((name, reader.term()?));
        } else {
            reader.expect(":")?;
            let (must_end, start) = (keyword == "eval", reader.term()?);
            let links = std::iter::from_fn(|| reader.link().transpose()).collect::<Result<_>>()?;
            file.chains.push(Chain { name, must_end, start, links });
        }
    }
    Ok(file)
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() && character != 'λ' || "_#'".contains(character)
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn word(&self) -> &'a str {
        self.rest().split(|it| !is_in_name(it)).next().unwrap_or_default()
    }

    /// Goes past a token of this length, and the blanks and comments after it.
    fn pass(&mut self, length: usize) -> Result<()> {
        self.at += length;
        self.last = self.at;
        loop {
            let rest = self.rest();
            let skipped = if rest.starts_with("--") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("{-") {
                let unclosed = || {
                    let error = Error::unusable("this comment is never closed");
                    error.label(Span::new(self.at, self.at + 2), "expected `-}`")
                };
                comment.find("-}").ok_or_else(unclosed)? + "{--}".len()
            } else {
                rest.len() - rest.trim_start().len()
            };
            if skipped == 0 {
                return Ok(());
            }
            self.line += rest[..skipped].matches('\n').count();
            self.at += skipped;
        }
    }

    fn expected(&self, what: &str) -> Error {
        let Some(first) = self.rest().chars().next() else {
            let error = Error::unusable(format!("expected {what}, found the end of the file"));
            return error.at(Span::new(self.last, self.last));
        };
        let found = &self.rest()[..self.word().len().max(first.len_utf8())];
        Error::unusable(format!("expected {what}, found `{found}`"))
            .at(Span::new(self.at, self.at + found.len()))
    }

    fn takes(&mut self, sign: &str) -> Result<bool> {
        let is_next = self.rest().starts_with(sign);
        is_next.then(|| self.pass(sign.len())).transpose().map(|_| is_next)
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.takes(sign)? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn is_at_name(&self) -> bool {
        !self.word().is_empty() && !KEYWORDS.contains(&self.word())
    }

    fn name(&mut self) -> Result<Name> {
        let word = Some(self.word()).filter(|_| self.is_at_name());
        let word = word.ok_or_else(|| self.expected("a name"))?;
        self.pass(word.len()).map(|()| Name::new(word))
    }

    fn term(&mut self) -> Result<Tree> {
        let (start, mut term) = (self.at, None);
        self.depth += 1;
        while self.depth <= limits::NESTING
            && let Some(operand) = deep(|| self.operand())?
        {
            let whole = term.map_or(operand.clone(), |function| self.terms.app(function, operand));
            term = Some(self.bounded(whole, start)?);
        }
        if self.depth > limits::NESTING {
            return Err(limits::too_deep().at(Span::new(start, start)));
        }
        self.depth -= 1;
        term.ok_or_else(|| self.expected("a term"))
    }

    fn bounded(&self, term: Tree, start: usize) -> Result<Tree> {
        let span = Span::new(start, self.last);
        match (term.depth() > limits::NESTING, term.size() > limits::NODES) {
            (true, _) => Err(limits::too_deep().at(span)),
            (_, true) => Err(limits::too_large("the term", limits::NODES).at(span)),
            _ => Ok(term.with_span(span)),
        }
    }

    fn operand(&mut self) -> Result<Option<Tree>> {
        let start = self.at;
        if self.takes("(")? {
            let inner = self.term()?;
            return self.expect(")").map(|()| Some(inner));
        }
        if self.takes("\\")? || self.takes("λ")? {
            let mut binders = vec![self.name()?];
            while self.is_at_name() {
                binders.push(self.name()?);
            }
            self.expect("->")?;
            let body = self.term()?;
            let abs = |body, name| self.bounded(self.terms.abs(Tree::variable(name), body), start);
            return binders.into_iter().rev().try_fold(body, abs).map(Some);
        }
        self.is_at_name().then(|| self.name().map(Tree::variable)).transpose()
    }

    fn link(&mut self) -> Result<Option<Link>> {
        let (rest, line) = (self.rest(), self.line);
        let is_reversed = rest.starts_with('<');
        if !is_reversed && !rest.starts_with('=') {
            return Ok(None);
        }
        let inside = rest[1..].split(|it: char| !it.is_ascii_lowercase() && !"*~:".contains(it));
        let inside = inside.into_iter().next().unwrap_or_default();
        let is_closed = rest[1 + inside.len()..].starts_with(if is_reversed { '=' } else { '>' });
        let operator = &rest[..1 + inside.len() + usize::from(is_closed)];
        let (operation, form) = meaning(inside).filter(|_| is_closed).ok_or_else(|| {
            Error::unusable(format!("`{operator}` is not an operator"))
                .at(Span::new(self.at, self.at + operator.len()))
                .note("they are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, as in `<b=` or `=b:w>` too")
        })?;
        self.pass(operator.len())?;
        let (operator, term) = (operator.into(), self.term()?);
        Ok(Some(Link { line, operator, operation, is_reversed, form, term }))
    }
}

fn meaning(inside: &str) -> Option<(Operation, Option<NormalForm>)> {
    let (letters, form) = match inside.split_once(':') {
        None => (inside, None),
        Some((letters, "s")) => (letters, Some(NormalForm::Strong)),
        Some((letters, "w")) => (letters, Some(NormalForm::Weak)),
        Some((letters, "h")) => (letters, Some(NormalForm::Head)),
        Some(_) => return None,
    };
    let operation = match letters {
        "a" => Operation::Alpha,
        "d" => Operation::Unfold,
        "b" => Operation::One(Order::AnyBeta),
        "e" => Operation::One(Order::AnyEta),
        "n" => Operation::One(Order::Normal),
        "p" => Operation::One(Order::Applicative),
        "*" => Operation::Many(Order::AnyBeta),
        "n*" => Operation::Many(Order::Normal),
        "p*" => Operation::Many(Order::Applicative),
        "~" => Operation::Normalise,
        _ => return None,
    };
    Some((operation, form))
}
