//! The letter `x` for the sign `×`.

use std::borrow::Cow;

use super::brackets;

/// In a type, an `x` between two types is a `×`.
pub fn with_products(ty: &str) -> String {
    let is_in_type = |c: char| c.is_alphanumeric() || "'()".contains(c);
    let mut parts = ty.split(" x ");
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |before, after| {
        let is_applied = ["list", "ref", "option", "in "].iter().any(|it| after.starts_with(it));
        let is_between = before.ends_with(is_in_type) && after.starts_with(is_in_type);
        let is_product =
            is_between && !is_applied && !before.ends_with("forall") && !after.starts_with(')');
        before + if is_product { " × " } else { " x " } + after
    })
}

/// The same in each type that follows a colon.
pub fn usual(text: &str) -> Cow<'_, str> {
    if !text.contains(" x ") {
        return Cow::Borrowed(text);
    }
    let (mut out, mut copied) = (String::new(), 0);
    for (at, character, _) in brackets::nested(text) {
        if character == ':' && at >= copied && !text[..at].ends_with(':') {
            let end = at + 1 + length_of_type(&text[at + 1..]);
            out += &text[copied..=at];
            out += &with_products(&text[at + 1..end]);
            copied = end;
        }
    }
    Cow::Owned(out + &text[copied..])
}

fn length_of_type(text: &str) -> usize {
    // Each quantifier has a dot of its own; any other dot starts the body of a function.
    let (mut depth, mut quantifiers) = (0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            '.' if quantifiers > 0 => quantifiers -= 1,
            _ if character == '∀' || text[at..].starts_with("forall ") => quantifiers += 1,
            _ if character.is_alphanumeric() || " '_->→*×".contains(character) => {}
            _ => return at,
        }
    }
    text.len()
}
