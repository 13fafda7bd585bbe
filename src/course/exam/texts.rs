//! A paper and its solution as plain text, in the form that `grade` reads.

use super::{Item, Script, Student};
use crate::course::sheet::{self, Kind, Locale};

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

    /// How to type the kinds of answer that this paper asks for.
    fn guide(&self, locale: Locale) -> String {
        let has = |kinds: [Kind; 2]| {
            self.items.iter().any(|it| kinds.contains(&it.problem.question.kind))
        };
        let signs = locale.say(
            "Answer under each heading. Lines like this one are comments.\n\
             Type \\ for λ, -> for →, * for ×, |- for ⊢ and 'a for α.",
            "Répondez sous chaque titre. Les lignes comme celle-ci sont des commentaires.\n\
             Tapez \\ pour λ, -> pour →, * pour ×, |- pour ⊢ et 'a pour α.",
        );
        let trees = locale.say(
            "In a derivation, write the conclusion first, and indent each premise under it.\n\
             A line may end with the name of its rule, as in: x : int |- x : int   by Var",
            "Dans une dérivation, écrivez la conclusion, puis chaque prémisse en retrait dessous.\n\
             Une ligne peut finir par le nom de sa règle : x : int |- x : int   by Var",
        );
        let steps = locale.say(
            "For steps, copy the term or state, then start a line with --> for each step.",
            "Pour des étapes, recopiez le terme ou l’état, puis commencez chaque ligne par -->.",
        );
        let lines = [
            Some(signs),
            has([Kind::Derivation, Kind::BigStep]).then_some(trees),
            has([Kind::Trace, Kind::Machine]).then_some(steps),
        ];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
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
