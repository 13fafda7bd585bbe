//! A machine's run with its states on lines, and between our brackets.

use std::borrow::Cow;

use super::{Checker, table};
use crate::course::check::Line;
use crate::course::check::habits::brackets;

pub fn usual<'l>(checker: &Checker, lines: &'l [Line]) -> Cow<'l, [Line]> {
    if !checker.is_machine() {
        return Cow::Borrowed(lines);
    }
    let mut lines = table::as_trace(lines).unwrap_or_else(|| lines.to_vec());
    lines.iter_mut().for_each(|line| line.text = with_angles(&line.text));
    Cow::Owned(lines)
}

/// In ASCII a bracket touches what it holds, or lacks an operand. A comparison has two.
fn with_angles(text: &str) -> String {
    // A comparison may end a line, but a bracket only if one has opened.
    let (mut out, mut has_opened) = (String::new(), false);
    for (at, character, is_in_string) in brackets::characters(text) {
        let (before, rest) = (out.chars().next_back().unwrap_or(' '), &text[at..]);
        let after = |count: usize| rest.chars().nth(count).unwrap_or(' ');
        let opens = || {
            let touches =
                !" =>-".contains(after(1)) || after(1) == '-' && after(2).is_ascii_digit();
            let last = out.trim_end().chars().next_back();
            let lacks_operand = after(1) == ' ' && last.is_none_or(|it| ",:=>([{⟨↦→⟶".contains(it));
            touches && " ([{<⟨>".contains(before) || lacks_operand
        };
        let closes = || {
            let later = rest[1..].trim_start();
            let lacks_operand = later.is_empty()
                || [",", ")", "]", "}", "> ", "::", "by ", "par ", "/ "]
                    .iter()
                    .any(|it| later.starts_with(it));
            let touches = before != ' ' && " ,)]}>/".contains(after(1));
            !"-=~<>".contains(before) && (touches || before == ' ' && lacks_operand && has_opened)
        };
        out.push(match character {
            _ if is_in_string => character,
            '<' if opens() => '⟨',
            '>' if closes() => '⟩',
            _ => character,
        });
        has_opened |= out.ends_with('⟨');
    }
    out
}
