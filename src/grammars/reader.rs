//! The declarations and the rules of a grammar file, as they are written.

use super::lexer::{self, Dialect, Kind, Word};
use super::{Associativity, Precedence};
use crate::base::{Error, Result};

/// How deep arguments may nest, as in `list(option(X))`.
const NESTING: usize = 50;

pub struct File<'a> {
    pub dialect: Dialect,
    /// Each with its alias, if it has one.
    pub tokens: Vec<(Word<'a>, Option<&'a str>)>,
    pub precedences: Vec<(Word<'a>, Precedence)>,
    pub starts: Vec<Word<'a>>,
    pub rules: Vec<Rule<'a>>,
}

pub struct Rule<'a> {
    pub name: Word<'a>,
    pub parameters: Vec<&'a str>,
    pub is_inline: bool,
    pub branches: Vec<Branch<'a>>,
}

#[derive(Default)]
pub struct Branch<'a> {
    pub parts: Vec<Part<'a>>,
    /// What follows `%prec`.
    pub precedence: Option<Word<'a>>,
}

pub enum Part<'a> {
    /// A symbol, with its arguments if it takes any.
    Named(Word<'a>, Vec<Part<'a>>),
    /// Productions written in the place of an argument.
    Anonymous(Word<'a>, Vec<Branch<'a>>),
    /// In yacc, an action before the end: it is reduced like a nonterminal that derives nothing.
    Action(Word<'a>),
}

struct Reader<'a> {
    words: Vec<Word<'a>>,
    at: usize,
    file: File<'a>,
}

pub fn read(text: &str, dialect: Dialect) -> Result<File<'_>> {
    let file = File { dialect, tokens: vec![], precedences: vec![], starts: vec![], rules: vec![] };
    let mut reader = Reader { words: lexer::words(text, dialect)?, at: 0, file };
    while !reader.eat("%%") {
        reader.declaration()?;
    }
    while reader.peek(0).kind != Kind::End || reader.file.rules.is_empty() {
        let rule = reader.rule()?;
        reader.file.rules.push(rule);
    }
    Ok(reader.file)
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Word<'a> {
        self.words[(self.at + ahead).min(self.words.len() - 1)]
    }

    fn take(&mut self, wanted: impl Fn(&Word) -> bool) -> Option<Word<'a>> {
        let word = Some(self.peek(0)).filter(wanted)?;
        self.at += 1;
        Some(word)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.take(|word| word.text == text).is_some()
    }

    fn of_kind(&mut self, kinds: &[Kind]) -> Option<Word<'a>> {
        self.take(|word| kinds.contains(&word.kind))
    }

    fn expected(&self, what: &str) -> Error {
        let word = self.peek(0);
        word.error(match word.kind {
            Kind::End => format!("expected {what}, found the end of the grammar"),
            Kind::Code => format!("expected {what}, found an action"),
            _ => format!("expected {what}, found `{}`", word.text.lines().next().unwrap_or("")),
        })
    }

    fn symbol(&mut self, what: &str) -> Result<Word<'a>> {
        self.of_kind(&[Kind::Name, Kind::Literal]).ok_or_else(|| self.expected(what))
    }

    /// The names and literals after a directive.
    fn listed(&mut self) -> Vec<Word<'a>> {
        let is_listed = |word: &Word| {
            matches!(word.kind, Kind::Name | Kind::Literal | Kind::Type | Kind::Number)
                || [",", ";"].contains(&word.text)
        };
        let all = std::iter::from_fn(|| self.take(is_listed));
        all.filter(|word| matches!(word.kind, Kind::Name | Kind::Literal)).collect()
    }

    fn declaration(&mut self) -> Result<()> {
        if self.eat(";") {
            return Ok(());
        }
        let directive = self.of_kind(&[Kind::Directive]);
        let directive = directive.ok_or_else(|| {
            self.expected("a declaration, or `%%` before the rules")
                .note("a grammar is written as for Menhir or yacc: `%token A B %% s: A s B | ;`")
        })?;
        match directive.text {
            "%token" => {
                for word in self.listed() {
                    match self.file.tokens.last_mut().filter(|_| word.text.starts_with('"')) {
                        Some((_, alias)) => *alias = Some(word.text),
                        None => self.file.tokens.push((word, None)),
                    }
                }
            }
            "%start" => {
                let starts = self.listed();
                self.file.starts.extend(starts);
            }
            "%left" => self.level(Associativity::Left),
            "%right" => self.level(Associativity::Right),
            "%nonassoc" => self.level(Associativity::Neither),
            "%precedence" => self.level(Associativity::Unsaid),
            "%glr-parser" | "%no-default-prec" | "%public" | "%inline" => {
                return Err(directive.error(format!("`{}` is not supported here", directive.text)));
            }
            known if IGNORED.contains(&known) => {
                while self.take(|it| !matches!(it.kind, Kind::Directive | Kind::End)).is_some() {}
            }
            other => {
                return Err(directive
                    .error(format!("`{other}` is not a declaration that hence knows"))
                    .note("only %token, %start, %left, %right and %nonassoc affect the analysis"));
            }
        }
        Ok(())
    }

    fn level(&mut self, associativity: Associativity) {
        let precedence = Precedence { level: self.file.precedences.len(), associativity };
        let words = self.listed();
        self.file.precedences.extend(words.into_iter().map(|word| (word, precedence)));
    }

    /// `name(X, Y): …`, or `let name(X, Y) := …` in Menhir's newer syntax.
    fn rule(&mut self) -> Result<Rule<'a>> {
        let mut is_inline = false;
        while let Some(flag) = self.take(|word| ["%inline", "%public"].contains(&word.text)) {
            is_inline |= flag.text == "%inline";
        }
        let is_let = self.is_at_let() && self.eat("let");
        let name = self.of_kind(&[Kind::Name]).ok_or_else(|| self.expected("a rule"))?;
        let mut parameters = Vec::new();
        if self.eat("(") {
            parameters.extend(self.listed().iter().map(|word| word.text));
            self.eat(")").then_some(()).ok_or_else(|| self.expected("`)`"))?;
        }
        let separators: &[&str] = if is_let { &[":=", "=="] } else { &[":"] };
        let separator = self.take(|word| separators.contains(&word.text));
        let separator = separator.ok_or_else(|| self.expected(&format!("`{}`", separators[0])))?;
        is_inline |= separator.text == "==";
        Ok(Rule { name, parameters, is_inline, branches: self.branches(0)? })
    }

    fn is_at_let(&self) -> bool {
        self.file.dialect == Dialect::Menhir && self.peek(0).text == "let"
    }

    /// How far ahead the bracket that opens at `ahead` closes, if only names are between them.
    fn after_names(&self, ahead: usize) -> usize {
        let is_inside = |word: Word| word.kind == Kind::Name || [",", "~"].contains(&word.text);
        let closer = (ahead + 1..).find(|&at| !is_inside(self.peek(at))).unwrap_or(ahead);
        if self.peek(ahead).text == "(" && self.peek(closer).text == ")" {
            closer + 1
        } else {
            ahead
        }
    }

    /// No mark need end a rule, so this looks for the start of the next.
    fn is_at_rule(&self) -> bool {
        let next = self.peek(0);
        ["%inline", "%public"].contains(&next.text)
            || self.is_at_let()
            || next.kind == Kind::Name && self.peek(self.after_names(1)).text == ":"
    }

    fn branches(&mut self, depth: usize) -> Result<Vec<Branch<'a>>> {
        // In yacc, a bar at the start follows an empty production. In Menhir it is only layout.
        if self.file.dialect == Dialect::Menhir {
            self.eat("|");
        }
        let mut branches = vec![self.branch(depth)?];
        while self.eat("|") {
            branches.push(self.branch(depth)?);
        }
        Ok(branches)
    }

    fn branch(&mut self, depth: usize) -> Result<Branch<'a>> {
        let (mut branch, mut action) = (Branch::default(), None);
        let is_yacc = self.file.dialect == Dialect::Yacc;
        loop {
            let next = self.peek(0);
            let closes = depth > 0 && [",", ")"].contains(&next.text);
            if closes || next.text == "|" || next.kind == Kind::End || self.is_at_rule() {
                return Ok(branch);
            } else if self.eat(";")
                || self.eat("%empty")
                || is_yacc && self.of_kind(&[Kind::Type]).is_some()
            {
                continue;
            } else if self.eat("%prec") {
                branch.precedence = Some(self.symbol("a token after `%prec`")?);
                continue;
            } else if next.kind == Kind::Directive {
                return Err(next.error(format!("`{}` is not supported in a rule", next.text)));
            }
            if let Some(earlier) = action.take() {
                if !is_yacc {
                    return Err(self.expected("`|` or a new rule after the action"));
                }
                branch.parts.push(Part::Action(earlier));
            }
            action = self.of_kind(&[Kind::Code, Kind::Type]);
            if action.is_none() {
                branch.parts.push(self.part(depth)?);
            }
        }
    }

    fn part(&mut self, depth: usize) -> Result<Part<'a>> {
        // `x =`, `~ =` and `(x, y) =` name the part's value.
        let label = self.after_names(0).max(1);
        if self.peek(label).text == "=" {
            self.at += label + 1;
        }
        let name = self.symbol("a token, a nonterminal or an action")?;
        let mut arguments = Vec::new();
        if self.eat("(") {
            while arguments.is_empty() || self.eat(",") {
                arguments.push(self.argument(depth + 1)?);
            }
            self.eat(")").then_some(()).ok_or_else(|| self.expected("`)`"))?;
        }
        let modifier = self.take(|word| ["?", "*", "+"].contains(&word.text));
        let part = Part::Named(name, arguments);
        let Some(modifier) = modifier else { return Ok(part) };
        let text = match modifier.text {
            "?" => "option",
            "*" => "list",
            _ => "nonempty_list",
        };
        Ok(Part::Named(Word { text, kind: Kind::Name, ..modifier }, vec![part]))
    }

    fn argument(&mut self, depth: usize) -> Result<Part<'a>> {
        let start = self.peek(0);
        if depth > NESTING {
            return Err(Error::limit(format!("arguments are nested more than {NESTING} deep"))
                .at(start.span));
        }
        let mut branches = self.branches(depth)?;
        let has_action = matches!(self.words[self.at - 1].kind, Kind::Code | Kind::Type);
        Ok(match &mut branches[..] {
            [Branch { parts, precedence: None }] if parts.len() == 1 && !has_action => {
                parts.remove(0)
            }
            _ => Part::Anonymous(start, branches),
        })
    }
}

/// The declarations that shape only the generated code.
#[rustfmt::skip]
const IGNORED: &[&str] = &[
    "%type", "%parameter", "%attribute", "%on_error_reduce", "%union", "%nterm", "%code", "%define",
    "%expect", "%expect-rr", "%destructor", "%printer", "%initial-action", "%locations", "%debug",
    "%defines", "%header", "%verbose", "%error-verbose", "%pure-parser", "%pure_parser",
    "%name-prefix", "%file-prefix", "%output", "%param", "%parse-param", "%lex-param", "%require",
    "%skeleton", "%language", "%token-table", "%no-lines", "%yacc",
];
