//! From the rules as written to plain productions: names are resolved, a rule with parameters is
//! copied for each of its uses, and `%inline` rules are put in place.

mod productions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Dialect, Kind, Word};
use super::reader::{self, Branch, File, Part, Rule};
use super::{Budget, Grammar, Precedence, Symbol, Token};
use crate::base::{Error, Result, Span, counted};

/// Symbols and letters of names, in all the productions that are made.
const WORK: usize = 2_000_000;
const TOKENS: usize = 2_000;

/// What a part of a production stands for.
#[derive(Clone, Copy)]
enum Value<'f> {
    Token(Token),
    Instance(usize),
    /// A rule that is passed as an argument before it has its own.
    Waiting(&'f Rule<'f>),
}

type Arguments<'f> = Vec<(&'f str, Value<'f>)>;

/// A rule with its arguments.
struct Instance<'f> {
    name: String,
    /// Where the file defines it, or else first uses it.
    span: Span,
    is_inline: bool,
    branches: Vec<&'f Branch<'f>>,
    arguments: Arguments<'f>,
    /// Its productions, in which a `Symbol::Nonterminal` is still a position among the instances.
    bodies: Vec<Body>,
}

#[derive(Clone, Default)]
struct Body {
    symbols: Vec<Symbol>,
    /// From `%prec`.
    precedence: Option<Precedence>,
}

struct Expander<'f> {
    file: &'f File<'f>,
    /// yacc lets several rules define one name.
    rules: FxHashMap<&'f str, Vec<&'f Rule<'f>>>,
    library: &'f [Rule<'f>],
    tokens: Vec<String>,
    /// By name and by alias.
    token_numbers: FxHashMap<&'f str, Token>,
    precedences: FxHashMap<&'f str, Precedence>,
    instances: Vec<Instance<'f>>,
    instance_numbers: FxHashMap<String, usize>,
    /// The number of each anonymous rule and inner action, by its place in the file.
    unnamed: FxHashMap<usize, usize>,
    budget: Budget,
}

pub fn grammar(file: File) -> Result<Grammar> {
    let library = reader::read(include_str!("library.mly"), Dialect::Menhir)?;
    let mut expander = Expander {
        file: &file,
        rules: FxHashMap::default(),
        library: if file.dialect == Dialect::Menhir { &library.rules } else { &[] },
        tokens: vec![],
        token_numbers: FxHashMap::default(),
        precedences: file.precedences.iter().map(|(word, it)| (word.text, *it)).collect(),
        instances: vec![],
        instance_numbers: FxHashMap::default(),
        unnamed: FxHashMap::default(),
        budget: Budget { left: WORK, task: "expanding its rules" },
    };
    expander.declare()?;
    let starts = expander.starts()?;
    let mut next = 0;
    while next < expander.instances.len() {
        expander.instances[next].bodies = expander.bodies(next)?;
        next += 1;
    }
    expander.finish(&starts)
}

impl<'f> Expander<'f> {
    fn token(&mut self, name: &'f str) -> Result<Token> {
        let token = *self.token_numbers.entry(name).or_insert(self.tokens.len());
        if token == TOKENS {
            return Err(Error::limit(format!(
                "the grammar has more than {}",
                counted(TOKENS, "token")
            )));
        } else if token == self.tokens.len() {
            self.tokens.push(name.into());
        }
        Ok(token)
    }

    fn declare(&mut self) -> Result<()> {
        let file = self.file;
        ["#", "error"].into_iter().try_for_each(|name| self.token(name).map(drop))?;
        for (word, alias) in &file.tokens {
            let token = self.token(word.text)?;
            self.token_numbers.extend(alias.map(|alias| (alias, token)));
        }
        let mut ranked = FxHashSet::default();
        for (word, _) in &file.precedences {
            if !ranked.insert(word.text) {
                return Err(word.error(format!("`{}` has a precedence already", word.text)));
            } else if file.dialect == Dialect::Yacc {
                self.token(word.text)?;
            }
        }
        for rule in &file.rules {
            let (name, earlier) = (rule.name.text, self.rules.entry(rule.name.text).or_default());
            if self.token_numbers.contains_key(name) {
                return Err(rule
                    .name
                    .error(format!("`{name}` is a token, so it cannot have a rule")));
            } else if file.dialect == Dialect::Menhir && !earlier.is_empty() {
                return Err(rule.name.error(format!("`{name}` has a rule already")));
            }
            earlier.push(rule);
        }
        Ok(())
    }

    fn starts(&mut self) -> Result<Vec<usize>> {
        let first = self.file.rules.iter().take(1).map(|rule| rule.name).collect();
        let words: Vec<Word> =
            if self.file.starts.is_empty() { first } else { self.file.starts.clone() };
        let mut starts = Vec::new();
        for word in words {
            match self.apply(word, vec![], &vec![])? {
                Value::Instance(start) if !self.instances[start].is_inline => {
                    starts.extend((!starts.contains(&start)).then_some(start))
                }
                _ => {
                    return Err(word.error(
                        "a start symbol is a nonterminal with no parameters and no %inline",
                    ));
                }
            }
        }
        Ok(starts)
    }

    fn value(&mut self, part: &'f Part<'f>, scope: &Arguments<'f>) -> Result<Value<'f>> {
        static EMPTY: Branch = Branch { parts: vec![], precedence: None };
        let (word, branches) = match part {
            Part::Named(word, parts) => {
                let arguments = parts.iter().map(|part| self.value(part, scope));
                let arguments = arguments.collect::<Result<_>>()?;
                return self.apply(*word, arguments, scope);
            }
            Part::Anonymous(word, branches) => (word, branches.iter().collect()),
            Part::Action(word) => (word, vec![&EMPTY]),
        };
        let is_inline = matches!(part, Part::Anonymous(..));
        let count = self.unnamed.len();
        let number = *self.unnamed.entry(word.span.range().start).or_insert(count + 1);
        let name = format!("{}@{number}", if is_inline { "anonymous" } else { "action" });
        let (name, arguments) = (self.applied(&name, scope), scope.clone());
        self.instance(Instance {
            name,
            span: word.span,
            is_inline,
            branches,
            arguments,
            bodies: vec![],
        })
    }

    fn apply(
        &mut self,
        word: Word<'f>,
        values: Vec<Value<'f>>,
        scope: &Arguments<'f>,
    ) -> Result<Value<'f>> {
        let rule = match self.meaning(word, scope)? {
            Value::Waiting(rule) => rule,
            value if values.is_empty() => return Ok(value),
            _ => return Err(word.error(format!("`{}` takes no arguments", word.text))),
        };
        if values.is_empty() && !rule.parameters.is_empty() {
            return Ok(Value::Waiting(rule));
        } else if values.len() != rule.parameters.len() {
            return Err(wrong_count(word.span, rule));
        }
        let arguments: Arguments = rule.parameters.iter().copied().zip(values).collect();
        let name = self.applied(rule.name.text, &arguments);
        if let Some(&known) = self.instance_numbers.get(&name) {
            return Ok(Value::Instance(known));
        }
        let (all, span) = match self.rules.get(rule.name.text) {
            Some(all) => (all.clone(), rule.name.span),
            None => (vec![rule], word.span),
        };
        let branches = all.into_iter().flat_map(|rule| &rule.branches).collect();
        self.instance(Instance {
            name,
            span,
            is_inline: rule.is_inline,
            branches,
            arguments,
            bodies: vec![],
        })
    }

    fn meaning(&mut self, word: Word<'f>, scope: &Arguments<'f>) -> Result<Value<'f>> {
        let name = word.text;
        let in_library = || self.library.iter().find(|rule| rule.name.text == name);
        if let Some((_, value)) = scope.iter().find(|(parameter, _)| *parameter == name) {
            Ok(*value)
        } else if let Some(&token) = self.token_numbers.get(name) {
            Ok(Value::Token(token))
        } else if let Some(rule) = self.rules.get(name).map(|all| all[0]).or_else(in_library) {
            Ok(Value::Waiting(rule))
        } else if word.kind == Kind::Literal && self.file.dialect == Dialect::Yacc {
            self.token(name).map(Value::Token)
        } else {
            Err(word
                .error(format!("`{name}` is neither a token nor a nonterminal"))
                .note("declare it with %token, or give it a rule; a grammar must be in one file"))
        }
    }

    /// `name(X,Y)`
    fn applied(&self, name: &str, arguments: &Arguments<'f>) -> String {
        let shown = |(_, value): &(_, Value<'f>)| match *value {
            Value::Token(token) => self.tokens[token].as_str(),
            Value::Instance(instance) => &self.instances[instance].name,
            Value::Waiting(rule) => rule.name.text,
        };
        let shown: Vec<&str> = arguments.iter().map(shown).collect();
        if shown.is_empty() { name.into() } else { format!("{name}({})", shown.join(",")) }
    }

    fn instance(&mut self, instance: Instance<'f>) -> Result<Value<'f>> {
        self.budget.spend(instance.name.len()).map_err(|error| error.at(instance.span))?;
        let number =
            *self.instance_numbers.entry(instance.name.clone()).or_insert(self.instances.len());
        if number == self.instances.len() {
            self.instances.push(instance);
        }
        Ok(Value::Instance(number))
    }

    fn bodies(&mut self, instance: usize) -> Result<Vec<Body>> {
        let Instance { branches, arguments, span, .. } = &self.instances[instance];
        let (branches, scope, span) = (branches.clone(), arguments.clone(), *span);
        let mut bodies = Vec::new();
        for branch in branches {
            self.budget.spend(1 + branch.parts.len())?;
            let mut body = Body::default();
            for part in &branch.parts {
                let first_new = self.instances.len();
                body.symbols.push(match self.value(part, &scope)? {
                    Value::Token(token) => Symbol::Token(token),
                    Value::Instance(instance) => Symbol::Nonterminal(instance),
                    Value::Waiting(rule) => return Err(wrong_count(span, rule)),
                });
                // A place in the library is no place in the user's file.
                if !self.is_written(instance) {
                    self.instances[first_new..].iter_mut().for_each(|new| new.span = span);
                }
            }
            body.precedence =
                branch.precedence.map(|word| self.stated(word, &scope)).transpose()?;
            bodies.push(body);
        }
        Ok(bodies)
    }

    fn is_written(&self, instance: usize) -> bool {
        let name = self.instances[instance].name.split('(').next().unwrap_or_default();
        self.rules.contains_key(name) || name.contains('@')
    }

    fn of_token(&self, token: Token) -> Option<Precedence> {
        let spellings = self.file.tokens.iter().filter(|(word, _)| word.text == self.tokens[token]);
        let mut spellings =
            spellings.filter_map(|(_, alias)| *alias).chain([self.tokens[token].as_str()]);
        spellings.find_map(|name| self.precedences.get(name).copied())
    }

    /// What `%prec word` means.
    fn stated(&mut self, word: Word<'f>, scope: &Arguments<'f>) -> Result<Precedence> {
        let precedence = match self.meaning(word, scope) {
            Ok(Value::Token(token)) => self.of_token(token),
            _ => self.precedences.get(word.text).copied(),
        };
        precedence.ok_or_else(|| {
            word.error(format!("`{}` has no precedence", word.text))
                .note("give it one with %left, %right or %nonassoc")
        })
    }
}

fn wrong_count(span: Span, rule: &Rule) -> Error {
    let count = counted(rule.parameters.len(), "argument");
    Error::unusable(format!("`{}` takes {count}", rule.name.text)).at(span)
}
