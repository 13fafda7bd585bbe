//! A paper and its solution as plain text, in the form that `grade` reads.

use super::{Item, Script, Student};
use crate::course::sheet::{self, Locale};

impl Script {
    /// The file that the student fills in.
    pub fn answers(&self, locale: Locale) -> String {
        self.text(Some(commented(&self.guide(locale))), |item| {
            let wording = commented(&item.plain_wording(locale));
            let given = item.problem.question.instance.given.as_ref();
            format!("{wording}{}\n", given.map_or("", |it| it.text.trim_matches('\n')))
        })
    }

    /// The same, filled in.
    pub fn solution(&self, locale: Locale) -> String {
        self.text(None, |item| {
            item.solution.clone().unwrap_or_else(|| format!("-- {}\n", no_solution(locale)))
        })
    }

    fn text(&self, preface: Option<String>, body: impl Fn(&Item) -> String) -> String {
        let Student { id, name } = &self.student;
        let mut parts = Vec::new();
        if !id.is_empty() {
            let name = if name.is_empty() { String::new() } else { format!("name: {name}\n") };
            parts.push(format!("{}\n{name}", sheet::id_line(id)));
        }
        parts.extend(preface);
        for item in &self.items {
            parts.push(format!("# {}\n{}", item.problem.question.id, body(item)));
        }
        parts.join("\n")
    }
}

fn commented(text: &str) -> String {
    text.lines().map(|line| format!("-- {line}").trim_end().to_string() + "\n").collect()
}

pub fn no_solution(locale: Locale) -> &'static str {
    locale.say(
        "The sheet gives no solution to this question.",
        "La feuille ne donne pas de solution à cette question.",
    )
}
