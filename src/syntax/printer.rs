//! The one printer: a tree to a [`Formula`], with the brackets that precedence needs and no others.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::declare::{Case, SortKind};
use super::notation::{Item, NEGATIVE, Notation, Slot};
use super::{Atom, Formula, Grammar, Head, Mark, Meaning, Name, Spelling, Symbol, Tree, Var};

#[derive(Clone, Copy)]
pub struct Printer<'g> {
    pub grammar: &'g Grammar,
    /// For plain text; LaTeX and Typst have their own symbols.
    pub spelling: Spelling,
}

impl<'g> Printer<'g> {
    pub fn new(grammar: &'g Grammar, spelling: Spelling) -> Printer<'g> {
        Printer { grammar, spelling }
    }

    pub fn formula(&self, tree: &Tree) -> Formula {
        let mut writer =
            Writer { grammar: self.grammar, out: Formula::default(), mark: None, is_blank: true };
        writer.tree(tree, 0);
        writer.out
    }

    /// The tree on one line of plain text.
    pub fn text(&self, tree: &Tree) -> String {
        self.spelling.text(self.formula(tree).flat())
    }
}

struct Writer<'g> {
    grammar: &'g Grammar,
    out: Formula,
    /// The innermost mark around the present node.
    mark: Option<Mark>,
    /// Nothing is written yet, so a space after an empty context would lead the line.
    is_blank: bool,
}

type Slots<'t> = SmallVec<[Option<Cow<'t, Tree>>; 4]>;

impl<'g> Writer<'g> {
    fn atom(&mut self, atom: Atom) {
        self.out.push(atom, self.mark);
        self.is_blank = false;
    }

    fn symbol(&mut self, symbol: &'static Symbol) {
        self.atom(Atom::Symbol(symbol));
    }

    fn tree(&mut self, tree: &Tree, level: u8) {
        self.child(tree, level, false);
    }

    fn child(&mut self, tree: &Tree, level: u8, is_binder: bool) {
        let mut slots = Slots::new();
        let notation = self.notation_for(tree, &mut slots);
        let needs_brackets = match (notation, tree.head()) {
            (Some(notation), _) => notation.level < level,
            (None, Head::Int(value)) => value < 0 && self.grammar.subtracts && NEGATIVE < level,
            _ => false,
        };
        if needs_brackets {
            self.symbol(self.grammar.punctuation.open);
        }
        let outer = self.mark;
        self.mark = match outer {
            // Inside a redex or a fault, what was substituted a step ago is old news.
            Some(Mark::Redex | Mark::Wrong) => outer,
            Some(Mark::Substituted) => tree.mark().or(outer),
            // An administrative node is marked with its own binders, and not with its subterms.
            Some(Mark::Administrative) if is_binder => outer,
            Some(Mark::Administrative) | None => tree.mark(),
        };
        tree.descend(|| match notation {
            Some(notation) => self.notation(notation, &slots),
            None => self.without_notation(tree),
        });
        self.mark = outer;
        if needs_brackets {
            self.symbol(self.grammar.punctuation.close);
        }
    }

    /// The notation that prints the tree. `slots` gets what is in it.
    fn notation_for<'t>(&self, tree: &'t Tree, slots: &mut Slots<'t>) -> Option<&'g Notation> {
        let form = tree.as_form()?;
        self.grammar.written.get(&form.name)?.iter().find(|notation| {
            while slots.len() < notation.slots {
                slots.push(None);
            }
            // Beside a notation for programs, one for rules is for their metavariables.
            let is_idle = notation.is_for_rules
                && matches!(form.meaning, Meaning::Syntax)
                && !tree.children().is_empty()
                && !tree.has_meta();
            !is_idle && notation.shape.take_apart(tree, slots)
        })
    }

    fn notation(&mut self, notation: &Notation, slots: &Slots) {
        // An empty context is nothing before a turnstile, and ∅ anywhere else.
        if notation.items.is_empty() && !self.is_blank {
            self.symbol(self.grammar.punctuation.empty);
        }

        self.out.open(false);
        // A break that indents makes a group of its own with the next child.
        let mut hangs = false;
        for item in &notation.items {
            match item {
                Item::Space | Item::Break { .. } if self.is_blank => {}
                Item::Symbol(symbol) => self.symbol(symbol),
                Item::Space => self.atom(Atom::Space),
                Item::Break { indents } => {
                    if std::mem::replace(&mut hangs, *indents) {
                        self.out.close();
                    }
                    if hangs {
                        self.out.open(true);
                    }
                    self.out.push_break(self.mark);
                }
                Item::Slot(slot) => {
                    slots[slot.index].as_ref().inspect(|child| self.slot(slot, child));
                    if std::mem::take(&mut hangs) {
                        self.out.close();
                    }
                }
            }
        }
        if hangs {
            self.out.close();
        }
        self.out.close();
    }

    fn slot(&mut self, slot: &Slot, child: &Tree) {
        let (Some(list), Head::List) = (&slot.list, child.head()) else {
            return self.child(child, slot.level, !self.grammar.is_phrase(slot.sort));
        };
        for (index, element) in child.children().iter().enumerate() {
            let is_repeated = element.head() == Head::Repeat;
            let separate = |writer: &mut Self| {
                if !list.separator.unicode.is_empty() {
                    if list.space_before {
                        writer.atom(Atom::Space);
                    }
                    writer.symbol(list.separator);
                }
                writer.out.open(true);
                if list.space_after {
                    writer.out.push_break(writer.mark);
                }
            };
            if index > 0 {
                separate(self);
            } else {
                self.out.open(false);
            }
            self.tree(if is_repeated { &element.children()[0] } else { element }, slot.level);
            self.out.close();
            if is_repeated {
                separate(self);
                self.symbol(self.grammar.punctuation.ellipsis);
                self.out.close();
            }
        }
    }

    fn without_notation(&mut self, tree: &Tree) {
        let marks = &self.grammar.punctuation;
        match tree.head() {
            Head::Name(var) => self.atom(self.name(var)),
            Head::Int(value) => self.atom(Atom::Number(value)),
            Head::Text(text) => self.atom(Atom::String(text)),
            Head::Absent => self.symbol(marks.question),
            Head::Unknown(unknown) => {
                self.atom(Atom::Variable(Name::new(&format!("?{}", unknown.number))));
            }
            Head::Meta(var) => {
                self.atom(Atom::Metavariable(var.name));
                self.children(tree, marks.open_hole, marks.close_hole);
            }
            Head::Form(form) => {
                self.atom(Atom::Constant(form.name));
                self.children(tree, marks.open, marks.close);
            }
            Head::List => self.children(tree, marks.open, marks.close),
            Head::Repeat => {
                self.tree(&tree.children()[0], 0);
                self.atom(Atom::Space);
                self.symbol(marks.ellipsis);
            }
        }
    }

    fn children(&mut self, tree: &Tree, open: &'static Symbol, close: &'static Symbol) {
        for (index, child) in tree.children().iter().enumerate() {
            self.symbol(if index == 0 { open } else { self.grammar.punctuation.comma });
            self.tree(child, 0);
        }
        if !tree.children().is_empty() {
            self.symbol(close);
        }
    }

    fn name(&self, var: Var) -> Atom {
        match self.grammar.sorts.get(&var.sort).map(|syntax| syntax.info.kind) {
            Some(SortKind::Names(Case::Quoted)) => Atom::TypeVariable(var.name),
            Some(SortKind::Names(Case::Upper)) => Atom::Constant(var.name),
            _ => Atom::Variable(var.name),
        }
    }
}
