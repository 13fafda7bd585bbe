//! From a `write` or `read` declaration to the notation that the parser and the printer follow.

use super::{SortKind, Vocabulary, flags};
use crate::base::Result;
use crate::syntax::file::{self, NotationDeclaration, ShapeText, TemplateItem, Text};
use crate::syntax::notation::{ATOM, Item, NEGATIVE, Notation, Separated, Shape, Slot};
use crate::syntax::{Child, Form, Meaning, Sort, sorts};

impl Vocabulary {
    pub(super) fn notation(&mut self, declared: &NotationDeclaration) -> Result<Notation> {
        let template = file::template(declared.template)?;
        let mut slots = self.slot_names(&template, declared.template)?;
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

        let operands = Operands { sort, level, left, right: right || open };
        let items = self.items(&template, &slots, operands);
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

    /// Each slot of the template once, in the order of the text.
    fn slot_names<'a>(
        &self,
        template: &[TemplateItem<'a>],
        whole: Text,
    ) -> Result<Vec<SlotName<'a>>> {
        let mut slots: Vec<SlotName> = Vec::new();
        for item in template {
            if let TemplateItem::Slot { name, sort, .. } = item
                && slots.iter().all(|slot| slot.name != *name)
            {
                let sort = sort.map(|text| self.sort(Text { text, span: whole.span }));
                slots.push(SlotName { name, sort: sort.transpose()?, is_used: false });
            }
        }
        Ok(slots)
    }

    fn items(
        &mut self,
        template: &[TemplateItem],
        slots: &[SlotName],
        operands: Operands,
    ) -> Vec<Item> {
        let Operands { sort, level, left, right } = operands;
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
                    let associates = if position == 0 { left } else { right };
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
        items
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
    pub(super) fn equation_for(&mut self, call: &Notation) -> Option<Notation> {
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

/// What decides the level of a slot that states none.
struct Operands {
    sort: Sort,
    level: u8,
    /// Whether the operand at that end may be of the notation's own level.
    left: bool,
    right: bool,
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
