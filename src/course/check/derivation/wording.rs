//! Words for what the formulas of a message leave unsaid.

use crate::base::limits;
use crate::course::check::{Mistake, MistakeKind};
use crate::rules::Rules;
use crate::syntax::{Inline, Printer, Tree};

/// Names an empty context, which prints as nothing, and explains a `?` that is ours.
pub fn spell_out(mistake: &mut Mistake, rules: &Rules, printer: &Printer) {
    let message = &mut mistake.message;
    for part in &mut message.0 {
        if matches!(part, Inline::Math(tree) if tree.size() == 1 && printer.text(tree).is_empty()) {
            *part = Inline::from("an empty context");
        }
    }
    let mut formulas = message.formulas().filter(|it| it.size() <= limits::NODES);
    let Some((expected, found)) = formulas.next().zip(formulas.next()) else { return };
    let has_cells = |state: &Tree| rules.tables(state).any(|it| it.size() > 1 && is_store(it));
    let is_open = |tree: &Tree| printer.text(tree).contains('?');
    let advice = match (is_open(expected) && !is_open(found), has_cells(expected)) {
        (true, true) => "; `?` stands for a new location, or for a part that nothing fixes yet",
        (true, false) => "; `?` stands for a part that nothing fixes yet",
        (false, _) => "",
    };
    let store = match has_cells(expected) && !has_cells(found) {
        true => "; the store may be left out only while it is empty",
        false => "",
    };
    drop(formulas);
    if mistake.kind == MistakeKind::Mismatch {
        message.0.extend([advice, store].into_iter().filter(|it| !it.is_empty()).map(Inline::from));
    }
}

fn is_store(table: &Tree) -> bool {
    table.as_form().is_some_and(|form| form.sort.0 == "cells")
}
