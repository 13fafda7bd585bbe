//! TOML tables and values that know their place, so that every complaint has one.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Text;
use crate::base::{Error, Result, Span, enumerate, suggestion};

#[derive(Clone, Copy)]
pub struct Value<'a> {
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

#[derive(Clone, Copy)]
pub struct Fields<'a> {
    table: &'a DeTable<'a>,
    pub span: Span,
}

fn span_of<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

/// Adds the likely word, or else all of them.
pub fn with_choices(error: Error, word: &str, known: &[&str]) -> Error {
    error.note(match suggestion(word, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => {
            let quoted: Vec<String> = known.iter().map(|it| format!("`{it}`")).collect();
            format!("it can be {}", enumerate(&quoted, "or"))
        }
    })
}

pub fn parse(text: &str) -> Result<Spanned<DeTable<'_>>> {
    DeTable::parse(text).map_err(|error| {
        let span = error.span().map(|it| Span::new(it.start, it.end));
        let complaint = Error::unusable(format!("this is not TOML: {}", error.message())).at(span);
        let before = span.and_then(|it| text.get(..it.range().start)).unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or_default();
        match line.rsplit_once('"') {
            Some((_, string)) if string.contains('\\') => {
                complaint.note(r"put a term between single quotes, as in '\x. x'")
            }
            None if line.matches('\'').count() > 1 => {
                complaint.note(r"put a term that has a quote between three, as in '''\x:'a. x'''")
            }
            _ => complaint,
        }
    })
}

impl<'a> Fields<'a> {
    pub fn of(document: &'a Spanned<DeTable<'a>>) -> Fields<'a> {
        Fields { table: document.get_ref(), span: Span::new(0, 0) }
    }

    /// Each key with its place and its value.
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Span, Value<'a>)> {
        self.table.iter().map(|(spanned, value)| {
            let key = spanned.get_ref().as_ref();
            (key, span_of(spanned), Value { key, value })
        })
    }

    /// `what` is the table, as in "a test".
    pub fn only(self, known: &[&str], what: &str) -> Result<Fields<'a>> {
        let unknown = self.entries().filter(|(key, ..)| !known.contains(key));
        match unknown.min_by_key(|(_, span, _)| span.range().start) {
            None => Ok(self),
            Some((key, span, _)) => {
                let error = Error::unusable(format!("{what} has no key `{key}`")).at(span);
                Err(with_choices(error, key, known))
            }
        }
    }

    pub fn get(self, key: &str) -> Option<Value<'a>> {
        self.entries().find(|(known, ..)| *known == key).map(|(.., value)| value)
    }

    pub fn required(self, key: &str, what: &str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| Error::unusable(format!("{what} needs `{key}`")).at(self.span))
    }

    pub fn optional<T>(
        self,
        key: &str,
        read: impl Fn(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn flag(self, key: &str) -> Result<bool> {
        Ok(self.optional(key, Value::flag)?.unwrap_or(false))
    }

    /// Empty if the key is absent.
    pub fn each<T>(self, key: &str, read: impl FnMut(Value<'a>) -> Result<T>) -> Result<Vec<T>> {
        self.get(key).map_or(vec![], Value::elements).into_iter().map(read).collect()
    }
}

impl<'a> Value<'a> {
    pub fn span(self) -> Span {
        span_of(self.value)
    }

    pub fn must_be(self, what: &str) -> Error {
        Error::unusable(format!("`{}` must be {what}", self.key)).at(self.span())
    }

    /// A number or a date counts as the text that spells it.
    pub fn text(self) -> Result<Text> {
        let text = match self.value.get_ref() {
            // Between double quotes, the `\f` of `\f. f` is a character.
            DeValue::String(text)
                if text.contains(|c: char| c.is_control() && !"\n\r\t".contains(c)) =>
            {
                return Err(self.must_be(r"between single quotes, as in '\x. x', to have a `\`"));
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Datetime(date) => date.to_string(),
            DeValue::Boolean(truth) => truth.to_string(),
            _ => self.integer().ok_or_else(|| self.must_be("text between quotes"))?.to_string(),
        };
        Ok(Text { text, span: Some(self.span()) })
    }

    pub fn string(self) -> Result<String> {
        Ok(self.text()?.text)
    }

    pub fn flag(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.must_be("true or false, with no quotes"))
    }

    pub fn integer(self) -> Option<i64> {
        let integer = self.value.get_ref().as_integer()?;
        i64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    pub fn count(self) -> Result<usize> {
        let count = self.integer().and_then(|it| usize::try_from(it).ok());
        count.ok_or_else(|| self.must_be("a whole number, with no quotes"))
    }

    pub fn number(self) -> Option<f64> {
        let float = || self.value.get_ref().as_float()?.as_str().parse().ok();
        self.integer().map(|it| it as f64).or_else(float)
    }

    pub fn choice<T: Copy>(self, named: &[(&str, T)]) -> Result<T> {
        let word = self.string()?;
        named.iter().find(|(name, _)| *name == word).map(|(_, it)| *it).ok_or_else(|| {
            let error = Error::unusable(format!("`{}` cannot be `{word}`", self.key));
            let names: Vec<&str> = named.iter().map(|(name, _)| *name).collect();
            with_choices(error.at(self.span()), &word, &names)
        })
    }

    /// A lone value counts as a list of one.
    pub fn elements(self) -> Vec<Value<'a>> {
        match self.value.get_ref() {
            DeValue::Array(all) => all.iter().map(|value| Value { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    pub fn fields(self) -> Result<Fields<'a>> {
        let table = self.value.get_ref().as_table();
        let table = table.ok_or_else(|| self.must_be("a table, as in { key = value }"))?;
        Ok(Fields { table, span: self.span() })
    }
}
