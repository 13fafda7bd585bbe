//! Notices text that was saved in one code page and read as Windows-1252, which any bytes can be.

use encoding_rs::WINDOWS_1252;

/// A character that one byte above 127 gives. A file that is UTF-8 but for a few bytes keeps its others.
fn is_high(c: &char) -> bool {
    let (.., is_unmappable) = WINDOWS_1252.encode(&c.to_string());
    !c.is_ascii() && !is_unmappable
}

/// No name of western Europe has a sign among its letters, four accents in a row, only accents, or a
/// capital such as Ž inside a word. Chinese, Cyrillic or Polish have, if they are misread.
pub fn is_garbled_name(name: &str) -> bool {
    let is_sign = |c: &char| is_high(c) && !c.is_alphabetic() && !"\u{a0}‘’“”«»´·°–—".contains(*c);
    let is_stray_capital = |two: &[char]| two[0].is_lowercase() && "ŠŒŽŸ".contains(two[1]);
    name.split([' ', ',']).any(|word| {
        let letters: Vec<char> = word.chars().collect();
        let run = letters.len().clamp(2, 4);
        letters.iter().any(is_sign)
            || letters.windows(run).any(|it| it.iter().all(is_high))
            || letters.windows(2).any(is_stray_capital)
    })
}

/// Prose may well have signs, so only a long run with several letters in it counts.
pub fn garbled_word(prose: &str) -> Option<&str> {
    let is_garbled = |run: &&str| {
        run.chars().count() > 3 && run.chars().filter(|c| c.is_alphabetic()).count() > 2
    };
    prose.split(|c| !is_high(&c)).find(is_garbled)
}
