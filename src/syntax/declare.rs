//! Turns declarations of sorts, symbols, forms and notations into their values.
//! The built-in table and an instructor's file go through the same code.

use rustc_hash::FxHashMap;

use super::file::{self, Declaration, FormDeclaration, NotationDeclaration, ShapeText};
use super::file::{TemplateItem, Text};
use super::form::Child;
use super::lexer::tokenise;
use super::notation::{ATOM, Item, NEGATIVE, Notation, Separated, Shape, Slot};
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
        let unique = if is_taken { Name::new(&format!("own {name}")) } else { name };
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

    fn notation(&mut self, declared: &NotationDeclaration) -> Result<Notation> {
        let template = file::template(declared.template)?;
        let mut slots: Vec<SlotName> = Vec::new();
        for item in &template {
            if let TemplateItem::Slot { name, sort, .. } = item
                && slots.iter().all(|slot| slot.name != *name)
            {
                let sort = sort.map(|text| self.sort(Text { text, ..declared.template }));
                slots.push(SlotName { name, sort: sort.transpose()?, is_used: false });
            }
        }
        let stated_sort = declared.sort.map(|sort| self.sort(sort)).transpose()?;
        let shape = match (&declared.shape, self.latest) {
            (Some(shape), _) => self.shape(shape, stated_sort, &mut slots)?,
            (None, Some(form)) => {
                let child = |child: &Child| slot_shape(child.name.as_str(), child.sort, &mut slots);
                let children = form.children.iter().map(child);
                Shape::Form(form, children.map(|slot| slot.unwrap_or(Shape::Absent)).collect())
            }
            (None, None) => {
                return Err(declared.template.error("declare a form before its notation"));
            }
        };
        if let Some(slot) = slots.iter().find(|slot| !slot.is_used) {
            return Err(declared
                .template
                .error(format!("`{}` is no child of the form", slot.name)));
        }
        let form = shape.form();
        let sort = stated_sort.or(form.map(|form| form.sort));
        let sort =
            sort.ok_or_else(|| declared.template.error("name the sort before the notation"))?;
        let known = ["left", "right", "open", "loose", "unreserved", "unread", "rules"];
        let [left, right, anywhere, loose, unreserved, unread, rules] =
            flags(&declared.flags, known)?;
        let open = anywhere || loose;
        let level = declared.level.unwrap_or(if open { 0 } else { ATOM }).min(ATOM);

        let last = template.len().saturating_sub(1);
        let mut items = Vec::new();
        for (position, item) in template.iter().enumerate() {
            items.push(match *item {
                TemplateItem::Literal(text) => Item::Symbol(self.symbol(text)),
                TemplateItem::Space => Item::Space,
                TemplateItem::Break { indents } => Item::Break { indents },
                TemplateItem::Slot { name, level: stated, list, .. } => {
                    let index = slots.iter().position(|slot| slot.name == name).unwrap_or(0);
                    let slot_sort = slots[index].sort.unwrap_or(sort);
                    // Only an operand at either end competes with the form's neighbours.
                    let associates = if position == 0 { left } else { right || open };
                    let usual = match slot_sort == sort && (position == 0 || position == last) {
                        true => (level + u8::from(!associates)).min(ATOM),
                        false => 0,
                    };
                    let list = list.map(|(at_least, text)| Separated {
                        at_least,
                        separator: self.symbol(text.trim()),
                        space_before: text.starts_with(' '),
                        space_after: text.ends_with(' '),
                    });
                    Item::Slot(Slot {
                        index,
                        sort: slot_sort,
                        level: stated.unwrap_or(usual),
                        list,
                    })
                }
            });
        }
        let is_computed = form.is_some_and(|form| !matches!(form.meaning, Meaning::Syntax));
        let sort_reserves =
            matches!(self.sorts[&sort].kind, SortKind::Phrase { reserves: true, .. });
        let is_for_rules = rules || (is_computed && sort != *sorts::JUDGEMENT);
        Ok(Notation {
            sort,
            items,
            slots: slots.len(),
            shape,
            level,
            reach: if anywhere {
                ATOM
            } else if loose {
                NEGATIVE
            } else {
                level
            },
            is_read: !unread,
            leading: vec![],
            is_written: declared.is_written,
            is_for_rules,
            reserves: sort_reserves && !unreserved && !is_for_rules,
            is_own: self.own_forms.is_some(),
        })
    }

    fn shape(&self, text: &ShapeText, sort: Option<Sort>, slots: &mut [SlotName]) -> Result<Shape> {
        let name = text.name.text;
        if name == "_" {
            return Ok(Shape::Absent);
        }
        if let Some(slot) = slot_shape(name, sort.unwrap_or(*sorts::TERM), slots) {
            return Ok(slot);
        }
        if let ("fold", [form, list, last]) = (name, &text.children[..]) {
            let form = self.form(form.name.text).filter(|form| form.children.len() == 2);
            let misused = || text.name.error("expected `fold(form of two children, list, last)`");
            let form = form.ok_or_else(misused)?;
            let Some(Shape::Slot(list)) = slot_shape(list.name.text, form.children[0].sort, slots)
            else {
                return Err(misused());
            };
            return Ok(Shape::Fold(
                form,
                list,
                Box::new(self.shape(last, Some(form.sort), slots)?),
            ));
        }
        let unknown = || text.name.error(format!("`{name}` is neither a slot nor a form"));
        let form = self.form(name).ok_or_else(unknown)?;
        if form.children.len() != text.children.len() {
            return Err(text.name.error(format!("`{name}` has {} children", form.children.len())));
        }
        let children = text.children.iter().zip(&form.children);
        let children = children.map(|(text, child)| self.shape(text, Some(child.sort), slots));
        Ok(Shape::Form(form, children.collect::<Result<_>>()?))
    }

    /// The notation of a function's call gives that of its judgement, `call = result`.
    fn equation_for(&mut self, call: &Notation) -> Option<Notation> {
        let Shape::Form(Form { meaning: Meaning::Function(equation), .. }, arguments) = &call.shape
        else {
            return None;
        };
        let mut items = call.items.clone();
        // Otherwise the operand of a postfix call would be read together with the call.
        if let Some(Item::Slot(operand)) = items.first_mut() {
            operand.level = ATOM;
        }
        let result = Slot { index: call.slots, sort: call.sort, level: 0, list: None };
        let equals = Item::Symbol(self.symbol("="));
        items.extend([Item::Space, equals, Item::Break { indents: true }, Item::Slot(result)]);
        let children = arguments.iter().cloned().chain([Shape::Slot(call.slots)]).collect();
        Some(Notation {
            sort: equation.sort,
            items,
            slots: call.slots + 1,
            shape: Shape::Form(equation, children),
            level: ATOM,
            is_for_rules: false,
            ..call.clone()
        })
    }
}

struct SlotName<'a> {
    name: &'a str,
    sort: Option<Sort>,
    is_used: bool,
}

/// The slot called `name`, which takes the sort of the place where it is used unless it has one.
fn slot_shape(name: &str, sort: Sort, slots: &mut [SlotName]) -> Option<Shape> {
    let index = slots.iter().position(|slot| slot.name == name)?;
    slots[index].sort.get_or_insert(sort);
    slots[index].is_used = true;
    Some(Shape::Slot(index))
}

fn spelling(text: &str) -> Option<Vec<Name>> {
    let tokens = tokenise(text, Span::new(0, text.len()), None).ok()?;
    (!tokens.is_empty()).then(|| tokens.iter().map(|token| token.text).collect())
}

fn plain_symbol(text: &str) -> Symbol {
    let (unicode, spellings) = (kept(text), spelling(text).into_iter().collect());
    Symbol { unicode, ascii: unicode, latex: None, typst: None, spellings }
}
