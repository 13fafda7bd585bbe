//! Turns declarations of sorts, symbols, forms and notations into their values.
//! The built-in table and an instructor's file go through the same code.

mod notations;

use rustc_hash::FxHashMap;

use super::file::{Declaration, FormDeclaration, Text};
use super::form::Child;
use super::lexer::tokenise;
use super::notation::Notation;
use super::{Form, Meaning, Name, Sort, Symbol, sorts};
use crate::base::{ErrorKind, Result, Span};

#[derive(Clone, Copy, Debug)]
pub(super) struct SortInfo {
    /// For messages: "a term".
    pub description: &'static str,
    pub kind: SortKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SortKind {
    Phrase { bracketed: bool, reserves: bool, binds: Option<Sort> },
    Names(Case),
    Numbers,
    Strings,
}

/// Which words are names of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Any,
    Lower,
    Upper,
    /// `'a`, or the Greek letter for it.
    Quoted,
    /// `ℓ1`, or `@1` in ASCII.
    Location,
}

/// What a declaration adds to the languages that use it.
#[derive(Clone, Debug)]
pub(super) enum Entry {
    Sort(Sort, SortInfo),
    Include { part: Sort, whole: Sort },
    Notation(Notation),
    Refusal(Refusal),
}

/// A token that is known only so as to be refused with a reason.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refusal {
    pub symbol: &'static Symbol,
    pub kind: ErrorKind,
    pub reason: &'static str,
}

/// Everything declared so far, whichever language uses it.
#[derive(Clone, Default)]
pub(super) struct Vocabulary {
    pub sorts: FxHashMap<Sort, SortInfo>,
    pub forms: FxHashMap<&'static str, &'static Form>,
    symbols: FxHashMap<&'static str, &'static Symbol>,
    /// The form that a notation without `= …` spells.
    pub latest: Option<&'static Form>,
    /// Present once an instructor's file is being read: its forms, which hide ours of the same name.
    pub own_forms: Option<Vec<(Text<'static>, &'static Form)>>,
}

/// Forms and symbols live as long as the process, so that a tree needs no table beside it.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn kept(text: &str) -> &'static str {
    Name::new(text).as_str()
}

/// Which of the `known` flags are given.
fn flags<const N: usize>(given: &[Text], known: [&str; N]) -> Result<[bool; N]> {
    match given.iter().find(|flag| !known.contains(&flag.text)) {
        Some(flag) => Err(flag.error(format!("expected one of: {}", known.join(", ")))),
        None => Ok(known.map(|name| given.iter().any(|flag| flag.text == name))),
    }
}

impl Vocabulary {
    pub fn declare(&mut self, declaration: &Declaration, entries: &mut Vec<Entry>) -> Result<()> {
        match declaration {
            Declaration::Symbol { text, attributes } => self.declare_symbol(*text, attributes)?,
            Declaration::Sort { name, description, binds, flags: given } => {
                let [bracketed, unreserved] = flags(given, ["bracketed", "unreserved"])?;
                let binds = binds.map(|sort| self.sort(sort)).transpose()?;
                let kind = SortKind::Phrase { bracketed, reserves: !unreserved, binds };
                entries.push(self.declare_sort(*name, *description, kind));
            }
            Declaration::Names { name, description, case } => {
                let known = ["lowercase", "uppercase", "quoted", "locations", "numbers", "strings"];
                let kind = match flags(case.as_slice(), known)? {
                    [true, ..] => SortKind::Names(Case::Lower),
                    [_, true, ..] => SortKind::Names(Case::Upper),
                    [_, _, true, ..] => SortKind::Names(Case::Quoted),
                    [.., true, _, _] => SortKind::Names(Case::Location),
                    [.., true, _] => SortKind::Numbers,
                    [.., true] => SortKind::Strings,
                    _ => SortKind::Names(Case::Any),
                };
                entries.push(self.declare_sort(*name, *description, kind));
            }
            Declaration::Include { parts, whole } => {
                for part in parts {
                    let (part, whole) = (self.sort(*part)?, self.sort(*whole)?);
                    entries.push(Entry::Include { part, whole });
                }
            }
            Declaration::Refusal { is_unbound, reason, tokens } => {
                let (kind, reason) = (
                    if *is_unbound { ErrorKind::No } else { ErrorKind::Unusable },
                    kept(reason.text),
                );
                entries.extend(tokens.iter().map(|it| {
                    Entry::Refusal(Refusal { symbol: keep(plain_symbol(it.text)), kind, reason })
                }));
            }
            Declaration::Form(form) => self.declare_form(form)?,
            Declaration::Notation(notation) => {
                let notation = self.notation(notation)?;
                entries.extend(self.equation_for(&notation).map(Entry::Notation));
                entries.push(Entry::Notation(notation));
            }
            Declaration::Language { name, .. } | Declaration::Group(name) => {
                return Err(name.error("only the built-in table has languages and groups"));
            }
            Declaration::Use(_) => {}
        }
        Ok(())
    }

    pub fn sort(&self, name: Text) -> Result<Sort> {
        let sort = Sort::new(name.text);
        match self.sorts.contains_key(&sort) {
            true => Ok(sort),
            false => Err(name.error(format!("no sort is called `{}`", name.text))),
        }
    }

    fn declare_sort(&mut self, name: Text, description: Text, kind: SortKind) -> Entry {
        let (sort, description) = (Sort::new(name.text), kept(description.text));
        if self.own_forms.is_some() || !self.sorts.contains_key(&sort) {
            self.sorts.insert(sort, SortInfo { description, kind });
        }
        Entry::Sort(sort, SortInfo { description, kind })
    }

    fn declare_symbol(&mut self, text: Text, attributes: &[(Text, Vec<Text>)]) -> Result<()> {
        // An instructor who gives one format of a symbol keeps the others.
        let known = self.known_symbol(text.text).filter(|_| self.own_forms.is_some());
        let mut symbol = known.cloned().unwrap_or_else(|| plain_symbol(text.text));
        for (attribute, values) in attributes {
            let first = values.first().map(|value| kept(value.text));
            match flags(&[*attribute], ["ascii", "latex", "typst", "also"])? {
                [_, true, ..] => symbol.latex = first,
                [_, _, true, _] => symbol.typst = first,
                [is_ascii, ..] => {
                    symbol.ascii = first.filter(|_| is_ascii).unwrap_or(symbol.ascii);
                    symbol.spellings.extend(values.iter().filter_map(|it| spelling(it.text)));
                }
            }
        }
        self.symbols.insert(symbol.unicode, keep(symbol));
        Ok(())
    }

    pub fn known_symbol(&self, text: &str) -> Option<&'static Symbol> {
        self.symbols.get(text).copied()
    }

    /// The symbol written `text`. One that was never declared has just that spelling.
    pub fn symbol(&mut self, text: &str) -> &'static Symbol {
        if let Some(symbol) = self.known_symbol(text).or_else(|| self.typed_in_ascii(text)) {
            return symbol;
        }
        let symbol = keep(plain_symbol(text));
        self.symbols.insert(symbol.unicode, symbol);
        symbol
    }

    /// The sort of the names that a child of sort `sort` would bind.
    fn names_bound_by(&self, sort: Sort) -> Option<Sort> {
        match self.sorts.get(&sort)?.kind {
            SortKind::Names(_) => Some(sort),
            SortKind::Phrase { binds, .. } => binds,
            SortKind::Numbers | SortKind::Strings => None,
        }
    }

    fn declare_form(&mut self, declared: &FormDeclaration) -> Result<()> {
        let (name, sort) = (Name::new(declared.name.text), self.sort(declared.sort)?);
        let is_taken = self.forms.contains_key(name.as_str());
        if is_taken && (self.own_forms.is_none() || self.own_form(name.as_str()).is_some()) {
            return Err(declared.name.error(format!("there is already a form called `{name}`")));
        }
        // Forms are equal by name, and a later release may take any name that a user has chosen.
        let unique =
            if is_taken { Name::new(&format!("{}{name}", super::form::HIDES)) } else { name };
        let child = |name: &str, sort, is_list| {
            let carries_binders = self.names_bound_by(sort).is_some();
            Child {
                name: Name::new(name),
                sort,
                is_list,
                binds: None,
                carries_binders,
                under: vec![],
            }
        };
        let mut children = Vec::new();
        for declared in &declared.children {
            children.push(child(declared.name.text, self.sort(declared.sort)?, declared.is_list));
        }
        let position = |child: &Text| {
            let found = declared.children.iter().position(|known| known.name.text == child.text);
            found.ok_or_else(|| child.error(format!("`{name}` has no child `{}`", child.text)))
        };
        for (binders, scopes) in &declared.binds {
            for binder in binders {
                let at = position(binder)?;
                let bound = self.names_bound_by(children[at].sort);
                let bound = bound.ok_or_else(|| binder.error("a binder is a name or a pattern"))?;
                children[at].binds = Some(bound);
                for scope in scopes {
                    children[position(scope)?].under.push(at);
                }
            }
        }
        let meaning = match declared.builtin {
            Some(builtin) => Meaning::Builtin(Name::new(builtin.text)),
            None if declared.is_function => Meaning::Function(keep(Form::new(
                Name::new(&format!("{unique}=")),
                *sorts::JUDGEMENT,
                children.iter().cloned().chain([child("=", sort, false)]).collect(),
                Meaning::Equation,
                false,
            ))),
            None => Meaning::Syntax,
        };
        let form = keep(Form::new(unique, sort, children, meaning, declared.is_closed));
        self.forms.insert(unique.as_str(), form);
        if let Some(own_forms) = &mut self.own_forms {
            own_forms.push((Text { text: name.as_str(), span: declared.name.span }, form));
        }
        self.latest = Some(form);
        Ok(())
    }

    fn own_form(&self, name: &str) -> Option<&'static Form> {
        self.own_forms.iter().flatten().find(|(own, _)| own.text == name).map(|(_, form)| *form)
    }

    fn form(&self, name: &str) -> Option<&'static Form> {
        self.own_form(name).or_else(|| self.forms.get(name).copied())
    }
}

fn spelling(text: &str) -> Option<Vec<Name>> {
    let tokens = tokenise(text, Span::new(0, text.len()), None).ok()?;
    (!tokens.is_empty()).then(|| tokens.iter().map(|token| token.text).collect())
}

fn plain_symbol(text: &str) -> Symbol {
    let (unicode, spellings) = (kept(text), spelling(text).into_iter().collect());
    Symbol { unicode, ascii: unicode, latex: None, typst: None, spellings }
}
