//! Stores as students write them: `e / [l -> 1]`, `(e, {l = 1})`, `e / s[l ← 2]`.

use super::{brackets, first_word, replace_words, words};

/// Nobody names more by hand.
const MOST_LOCATIONS: usize = 64;
/// In one line or phrase.
const MOST_STORES: usize = 32;
const MAPS_TO: [&str; 2] = ["↦", "|->"];
const ARROWS: [&str; 5] = ["->", "→", "<-", "←", ":="];
/// What ends a store that has no brackets.
const ENDS: [&str; 10] = ["\n", "  ", " by ", " par ", "=>", "⇒", "⇓", "-->", "⟶", "⇝"];

pub struct Stores {
    /// For each key, the location that it means: `ℓ1` for `l1`, and a free one for `r`.
    locations: Vec<(String, String)>,
    /// The names that the answer gives to stores.
    names: Vec<String>,
    /// Whether a comma or a bar may stand between a term and its store.
    allows_pairs: bool,
}

/// What stands just before a store.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    Slash,
    /// A comma or a bar.
    Pair,
    /// The `=` of a definition, or the start of a phrase.
    Nothing,
}

struct Store<'t> {
    /// The name of the store that this one adds to.
    base: Option<&'t str>,
    cells: Vec<(&'t str, String)>,
    /// The text after it.
    rest: &'t str,
}

impl Stores {
    /// `None` if the answer writes its stores as we do.
    pub fn of(text: &str, allows_pairs: bool) -> Option<Stores> {
        let mut stores = Stores { locations: vec![], names: vec![], allows_pairs };
        let mut keys: Vec<&str> = Vec::new();
        // A name may be used before it is defined.
        for _ in 0..2 {
            let mut at = 0;
            while let Some((start, lead, store)) = stores.next(text, at) {
                let defined = text[..start].strip_suffix('=').filter(|_| lead == Lead::Nothing);
                let name = defined.and_then(|it| it.trim_end().rsplit([' ', '\n']).next());
                let is_new = |name: &&str| !stores.names.iter().any(|it| it == name);
                let name = name.filter(is_new).filter(|_| stores.names.len() < MOST_LOCATIONS);
                stores.names.extend(name.map(String::from));
                for (key, _) in store.cells {
                    keys.extend(
                        (keys.len() < MOST_LOCATIONS && !keys.contains(&key)).then_some(key),
                    );
                }
                at = text.len() - store.rest.len();
            }
            if stores.names.is_empty() {
                break;
            }
        }
        // A word of the program is a variable, even in what looks like a store.
        let program = text.lines().find(|line| !line.is_empty()).unwrap_or_default();
        let has_store = program.contains(['/', '{']);
        keys.retain(|key| has_store || words(program).all(|word| word != *key));
        stores.locations = numbered(&keys);
        let differs =
            |line: &str| stores.usual(line).split_whitespace().ne(line.split_whitespace());
        (!stores.names.is_empty() || text.lines().any(differs)).then_some(stores)
    }

    /// The text with our locations, and each store as in `e / {ℓ1 ↦ v}`.
    pub fn usual(&self, text: &str) -> String {
        let (mut out, mut at) = (String::new(), 0);
        for _ in 0..MOST_STORES {
            let Some((start, lead, Store { base, cells, rest })) = self.next(text, at) else {
                break;
            };
            out += &text[at..start];
            let cells = cells.iter().map(|(key, value)| format!("{key} ↦ {value}"));
            let all: Vec<String> = base.map(String::from).into_iter().chain(cells).collect();
            at = text.len() - rest.len();
            if lead == Lead::Nothing {
                out += &format!(" ({})", all.join(", "));
                continue;
            }
            out.pop();
            if lead == Lead::Pair
                && let Some(later) = unpair(&mut out, rest)
            {
                at = text.len() - later.len();
            }
            let space = if out.ends_with(' ') { "" } else { " " };
            out += &format!("{space}/ {{{}}}", all.join(", "));
        }
        let location = |word: &str| Some(self.locations.iter().find(|it| it.0 == word)?.1.clone());
        replace_words(&(out + &text[at..]), location)
    }

    /// The first store from this byte on, with the end of what leads it.
    fn next<'t>(&self, text: &'t str, from: usize) -> Option<(usize, Lead, Store<'t>)> {
        let leads = brackets::nested(&text[from..]).filter_map(|(at, character, _)| {
            let lead = match character {
                '/' => Lead::Slash,
                ',' | '|' if self.allows_pairs => Lead::Pair,
                '=' if self.allows_pairs => Lead::Nothing,
                _ => return None,
            };
            Some((from + at + 1, lead))
        });
        let first = (from == 0 && self.allows_pairs).then_some((0, Lead::Nothing));
        first.into_iter().chain(leads).find_map(|(at, lead)| {
            Some((at, lead, self.store(text[at..].trim_start_matches(' '), lead)?))
        })
    }

    /// The store that the text starts with.
    fn store<'t>(&self, text: &'t str, lead: Lead) -> Option<Store<'t>> {
        let empty = |rest| Store { base: None, cells: vec![], rest };
        if let Some(rest) = text.strip_prefix("{}").or(text.strip_prefix('∅')) {
            let is_ours = lead == Lead::Slash && !rest.starts_with('[');
            return (!is_ours && lead != Lead::Nothing).then(|| updated(empty(rest)));
        } else if let Some(rest) = text.strip_prefix("[]") {
            // After a comma it may be a list.
            let is_store =
                lead == Lead::Slash || lead == Lead::Pair && rest.starts_with(['>', '⟩']);
            return is_store.then(|| empty(rest));
        }
        let (word, rest) = first_word(text);
        if self.names.iter().any(|name| name == word) {
            return Some(updated(Store { base: Some(word), ..empty(rest) }));
        }
        let is_certain = lead == Lead::Slash || text.starts_with('{');
        let starts = |inside: &str, signs| cell(inside.trim_start(), is_certain, signs).is_some();
        let signs: &[&str] = if text.starts_with('{') { &["=", ":"] } else { &[] };
        let (inside, rest) = match text.chars().next()? {
            '{' | '[' | '(' if is_certain || text.starts_with('[') && starts(&text[1..], signs) => {
                brackets::leading(text, "{[(")?
            }
            _ if lead == Lead::Slash && starts(text, signs) => {
                let ends =
                    |&(at, _): &(usize, char)| ENDS.iter().any(|it| text[at..].starts_with(it));
                let end = brackets::outside(text).find(ends).map_or(text.len(), |(at, _)| at);
                text.split_at(text[..end].trim_end().len())
            }
            _ => return None,
        };
        let (base, cells) = cells(inside, is_certain, signs)?;
        Some(updated(Store { base, cells, rest }))
    }
}

/// The key and the value, if the text starts with a cell. Only `↦` makes a key of any name.
fn cell<'t>(text: &'t str, is_certain: bool, signs: &[&str]) -> Option<(&'t str, &'t str)> {
    let (_, rest) = first_word(text.strip_prefix('@').unwrap_or(text));
    let (key, rest) = (&text[..text.len() - rest.len()], rest.trim_start());
    let is_location = key.starts_with(['l', 'L', 'ℓ', '@']) && key.chars().count() <= "loc99".len();
    let after = |sign: &&str| rest.strip_prefix(*sign).filter(|it| !it.starts_with(':'));
    let sure = MAPS_TO.iter().filter(|_| is_location || is_certain && !key.is_empty());
    // In `(ℓ := 1)` it is an assignment.
    let arrows = ARROWS.iter().filter(|it| **it != ":=" || !signs.is_empty());
    let value = sure.chain(arrows.chain(signs).filter(|_| is_location)).find_map(after)?;
    Some((key, value.trim_start()))
}

type Cells<'t> = Vec<(&'t str, String)>;

/// What a store's brackets hold: perhaps the name of another, and then at least one cell.
fn cells<'t>(
    inside: &'t str,
    is_certain: bool,
    signs: &[&str],
) -> Option<(Option<&'t str>, Cells<'t>)> {
    let starts_cell = |at: usize| cell(inside[at..].trim_start(), is_certain, signs).is_some();
    let cuts =
        brackets::outside(inside).filter(|&(at, it)| ",;".contains(it) && starts_cell(at + 1));
    let (mut parts, mut start) = (Vec::new(), 0);
    for end in cuts.map(|(at, _)| at).chain([inside.len()]) {
        parts.push(inside[start..end].trim());
        start = end + 1;
    }
    let base = (!starts_cell(0)).then(|| parts.remove(0));
    let base = base.filter(|it| !["∅", "{}"].contains(it));
    let read = |part| cell(part, is_certain, signs).map(|(key, value)| (key, value.to_string()));
    let cells: Cells = parts.into_iter().filter_map(read).collect();
    (!cells.is_empty() && base.is_none_or(|it| first_word(it).1.is_empty()))
        .then_some((base, cells))
}

/// With the cells of each `[ℓ ← v]` that follows it. A later cell hides an earlier one.
fn updated(mut store: Store) -> Store {
    while let Some((inside, rest)) = brackets::leading(store.rest, "[")
        && let Some((None, more)) = cells(inside, true, &[":="])
    {
        store.cells.extend(more);
        store.rest = rest;
    }
    store
}

/// Takes away the bracket before `e` in `(e, s)` or `<e, s>`, and gives what follows its partner.
fn unpair<'t>(before: &mut String, rest: &'t str) -> Option<&'t str> {
    let rest = rest.trim_start_matches(' ');
    let follows_arrow = |&at: &usize| {
        before[..at].trim_end().chars().next_back().is_none_or(|it| ">⇒⇓→⟶⇝".contains(it))
    };
    let (open, later) = match rest.strip_prefix('>') {
        Some(later) => (before.rmatch_indices('<').map(|(at, _)| at).find(follows_arrow)?, later),
        None => {
            rest.strip_prefix([')', '⟩']).and_then(|it| Some((brackets::unclosed(before)?, it)))?
        }
    };
    before.remove(open);
    Some(later)
}

/// Each key with its location. Those that are ours already keep their numbers.
fn numbered(keys: &[&str]) -> Vec<(String, String)> {
    let ours = |key: &&str| key.strip_prefix(['ℓ', '@'])?.parse::<usize>().ok();
    let mut taken: Vec<usize> = keys.iter().filter_map(ours).collect();
    let number = |key: &&str| {
        let own = key.trim_start_matches(char::is_alphabetic).parse().ok();
        let number = own.into_iter().chain(1..).find(|it| !taken.contains(it))?;
        taken.push(number);
        Some((key.to_string(), format!("ℓ{number}")))
    };
    keys.iter().filter(|key| ours(key).is_none()).filter_map(number).collect()
}
