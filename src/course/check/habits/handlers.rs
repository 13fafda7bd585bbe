//! A handler is copied to every line of a trace, so students name it, or write `{ ... }`.

use super::{LONGEST, brackets, first_word};
use crate::course::check::legend::Definition;
use crate::course::check::phrases::joined;

/// How deep the name of one handler may be in the clauses of others.
const NESTING: usize = 4;
const ELLIPSES: [&str; 2] = ["...", "…"];

/// The clauses that each shorthand stands for.
pub struct Handlers(Vec<(String, String)>);

impl Handlers {
    pub fn of(text: &str, definitions: &[Definition]) -> Handlers {
        let named = |definition: &Definition| {
            let body = joined(&definition.lines);
            let clauses = brackets::inside(&body, "{").unwrap_or(&body).trim().to_string();
            clauses.starts_with(char::is_uppercase).then(|| (definition.name.to_string(), clauses))
        };
        let mut known: Vec<_> = definitions.iter().filter_map(named).collect();
        // Dots are no riddle if the program has one handler.
        let program = text.lines().find(|line| line.contains(" with {")).unwrap_or_default();
        if let [_, after] = program.split(" with ").collect::<Vec<_>>()[..]
            && let Some((clauses, _)) = brackets::leading(after, "{")
        {
            known.extend(ELLIPSES.map(|dots| (dots.into(), clauses.into())));
        }
        Handlers(known)
    }

    /// `None` if the text has no shorthand.
    pub fn written_out(&self, text: &str) -> Option<String> {
        std::iter::successors(self.once(text), |text| self.once(text)).take(NESTING).last()
    }

    fn once(&self, text: &str) -> Option<String> {
        let (mut out, mut copied) = (String::new(), 0);
        for (at, word) in text.match_indices("with") {
            let after = text[at + word.len()..].trim_start();
            let dots = ELLIPSES.iter().find_map(|it| Some((*it, after.strip_prefix(it)?)));
            let (name, rest) = brackets::leading(after, "{").or(dots).unwrap_or(first_word(after));
            let known = self.0.iter().find(|(known, _)| known == name.trim());
            if let Some((_, clauses)) = known.filter(|_| at >= copied && out.len() < LONGEST) {
                out += &format!("{}with {{ {clauses} }}", &text[copied..at]);
                copied = text.len() - rest.len();
            }
        }
        (copied > 0).then(|| out + &text[copied..])
    }
}
