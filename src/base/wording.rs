//! The turns of phrase that messages share.

/// `a`, `a or b`, `a, b or c`.
pub fn enumerate<S: AsRef<str>>(items: &[S], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((last, [])) => last.to_string(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// `1 step`, `10,000 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    let digits = count.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    format!("{grouped} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The known word that this one is a likely misspelling of.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let distance = |other: &str| strsim::damerau_levenshtein(&word, &other.to_lowercase());
    let is_near = |other: &&str| {
        let is_prefix = word.len().min(other.len()) > 3
            && (word.starts_with(other) || other.starts_with(&word));
        is_prefix || distance(other) <= word.len().div_ceil(3).min(other.len().saturating_sub(1))
    };
    known.into_iter().filter(is_near).min_by_key(|other| distance(other))
}

/// "a, b and 7 more"
pub fn some_of(items: &[String], most: usize) -> String {
    match items.split_at_checked(most) {
        Some((shown, rest @ [_, _, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => enumerate(items, "and"),
    }
}
