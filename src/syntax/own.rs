//! What an instructor's declarations get that ours do not: defaults, and checks for common slips.

use super::declare::{Entry, Vocabulary};
use super::file::{Declaration, FormDeclaration, NotationDeclaration, Text};
use super::form::Child;
use super::notation::{APPLICATION, Item, Notation, Shape};
use super::{Form, Meaning, Symbol, sorts};
use crate::base::Result;

/// A notation may have the ASCII of these in their place.
const TYPED_IN_ASCII: [&str; 10] = ["→", "⟶", "⇝", "⇒", "↦", "←", "⊢", "≤", "≥", "λ"];

impl Vocabulary {
    /// Their forms and sorts hide ours of the same name, which a later release is free to add.
    pub fn declare_own<'d>(
        &mut self,
        all: &[&'d Declaration<'d>],
        entries: &mut Vec<Entry>,
    ) -> Result<()> {
        (self.own_forms, self.latest) = (Some(vec![]), None);
        for declaration in all {
            if let Declaration::Form(form) = declaration {
                require_distinct_children(form)?;
            }
            self.declare(declaration, entries)?;
            if let (Declaration::Notation(declared), Some(Entry::Notation(notation))) =
                (declaration, entries.last())
            {
                require_every_child(declared, notation)?;
            }
        }
        for (name, form) in self.own_forms.clone().into_iter().flatten() {
            let writes_it = |entry: &Entry| match entry {
                Entry::Notation(notation) => {
                    notation.is_written && notation.shape.form() == Some(form)
                }
                _ => false,
            };
            if !entries.iter().any(writes_it) {
                self.declare_usual_notation(name, form, entries)?;
            }
        }
        for declaration in all {
            if let Declaration::Symbol { text, .. } = declaration {
                respell(self.symbol(text.text), entries);
            }
        }
        Ok(())
    }

    /// `name`, `name e` or `name(e1, e2)`.
    fn declare_usual_notation(
        &mut self,
        name: Text,
        form: &'static Form,
        entries: &mut Vec<Entry>,
    ) -> Result<()> {
        let slot =
            |child: &Child| format!("{{{}{}}}", child.name, if child.is_list { "*, " } else { "" });
        let slots = form.children.iter().map(slot).collect::<Vec<_>>().join(",{/}");
        let (template, level) = match &form.children[..] {
            [] => (name.text.to_string(), None),
            [only] if !only.is_list && only.sort == form.sort => {
                (format!("{} {slots}", name.text), Some(APPLICATION))
            }
            _ => (format!("{}({slots})", name.text), None),
        };
        let (template, sort, shape) = (Text { text: &template, span: name.span }, None, None);
        let notation =
            NotationDeclaration { is_written: true, sort, template, shape, level, flags: vec![] };
        self.latest = Some(form);
        self.declare(&Declaration::Notation(notation), entries)
    }

    /// The symbol that `->` or `|-` stands for in an instructor's notation.
    pub fn typed_in_ascii(&self, text: &str) -> Option<&'static Symbol> {
        self.own_forms.as_ref()?;
        TYPED_IN_ASCII.iter().filter_map(|it| self.known_symbol(it)).find(|it| it.ascii == text)
    }
}

/// Gives a symbol's new spellings to the notations that were declared before them.
fn respell(symbol: &'static Symbol, entries: &mut [Entry]) {
    for entry in entries {
        let Entry::Notation(notation) = entry else { continue };
        let used = notation.items.iter_mut().filter_map(|item| match item {
            Item::Symbol(used) => Some(used),
            Item::Slot(slot) => slot.list.as_mut().map(|list| &mut list.separator),
            _ => None,
        });
        used.filter(|used| used.unicode == symbol.unicode).for_each(|used| *used = symbol);
    }
}

fn require_distinct_children(form: &FormDeclaration) -> Result<()> {
    for (at, child) in form.children.iter().enumerate() {
        if form.children[..at].iter().any(|earlier| earlier.name.text == child.name.text) {
            return Err(child.name.error(format!("two children are called `{}`", child.name.text)));
        }
    }
    Ok(())
}

/// A notation must give each child of its form, and a list as a list.
fn require_every_child(declared: &NotationDeclaration, notation: &Notation) -> Result<()> {
    let Shape::Form(form, shapes) = &notation.shape else { return Ok(()) };
    let is_computed = matches!(form.meaning, Meaning::Builtin(_));
    for (child, shape) in form.children.iter().zip(shapes) {
        let (name, error) = (child.name, |message| declared.template.error(message));
        let slot = notation.items.iter().find_map(|item| match (item, shape) {
            (Item::Slot(slot), Shape::Slot(index)) if slot.index == *index => Some(slot),
            _ => None,
        });
        match slot.map(|slot| slot.list.is_some()) {
            Some(false) if child.is_list => {
                return Err(error(format!("`{name}` is a list, so its slot needs a separator"))
                    .note(format!("write it as in `{{{name}*, }}`")));
            }
            Some(true) if !child.is_list => {
                return Err(error(format!("`{name}` is not a list"))
                    .note(format!("a list is declared as `{name}: {}*`", child.sort)));
            }
            // An annotation may be left out, and so may an argument of a computation.
            None if declared.shape.is_none() && child.sort != *sorts::TYPE && !is_computed => {
                return Err(error(format!("this notation leaves out `{name}`"))
                    .note(format!("write `{{{name}}}` where that child goes")));
            }
            _ => {}
        }
    }
    Ok(())
}
