//! The lines at the top of `answers.txt`: how to type the answers that this paper asks for.

use super::{Item, Script};
use crate::course::sheet::{Kind, Locale, Question};
use crate::render::Block;
use crate::syntax::{Atom, Tree};

/// Every paper explains these, since a type or a term may need them.
const USUAL_SIGNS: [(&str, &str); 4] = [("λ", "\\"), ("→", "->"), ("×", "*"), ("α", "'a")];

impl Script {
    pub(super) fn guide(&self, locale: Locale) -> String {
        let has =
            |test: fn(&Question) -> bool| self.items.iter().any(|it| test(&it.problem.question));
        let start = locale.say(
            "Answer under each heading. Lines like this one are comments.",
            "Répondez sous chaque titre. Les lignes comme celle-ci sont des commentaires.",
        );
        let trees = locale.say(
            "In a derivation, write the conclusion first, and indent each premise under it.\n\
             A line may end with the name of its rule, as in: x : int |- x : int   by Var",
            "Dans une dérivation, écrivez la conclusion, puis chaque prémisse en retrait dessous.\n\
             Une ligne peut finir par le nom de sa règle : x : int |- x : int   by Var",
        );
        let blanks = locale.say(
            "Where a derivation is given, replace each question mark in it,\n\
             or list the blanks in order, one to a line, as in: 1. int",
            "Si la dérivation est donnée, remplacez-y chaque point d’interrogation,\n\
             ou listez les trous dans l’ordre, un par ligne : 1. int",
        );
        let steps = locale.say(
            "For steps, copy the term or state, then start a line with --> for each step.",
            "Pour des étapes, recopiez le terme ou l’état, puis commencez chaque ligne par -->.",
        );
        let signs = self.signs(locale);
        let lines = [
            Some(start),
            Some(signs.as_str()),
            has(|it| matches!(it.kind, Kind::Derivation | Kind::BigStep)).then_some(trees),
            has(|it| it.instance.given.is_some()).then_some(blanks),
            has(|it| matches!(it.kind, Kind::Trace | Kind::Machine)).then_some(steps),
        ];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    fn signs(&self, locale: Locale) -> String {
        const PER_LINE: usize = 5;
        let mut signs = USUAL_SIGNS.to_vec();
        for sign in self.items.iter().flat_map(|it| it.signs(locale)) {
            signs.extend(signs.iter().all(|known| known.0 != sign.0).then_some(sign));
        }
        let advice =
            |(sign, typed): &(&str, &str)| format!("{typed} {} {sign}", locale.say("for", "pour"));
        let line = |some: &[_]| some.iter().map(advice).collect::<Vec<_>>().join("    ");
        let lines: Vec<String> = signs.chunks(PER_LINE).map(line).collect();
        format!("{}  {}", locale.say("Type:", "Tapez :"), lines.join("\n       "))
    }
}

impl Item {
    /// The signs that no keyboard has, in the question and in the notation of its answer.
    fn signs(&self, locale: Locale) -> Vec<(&'static str, &'static str)> {
        let (problem, statement) = (&self.problem, self.statement(locale));
        let shown = statement.blocks.iter();
        let shown =
            shown.filter_map(|it| if let Block::Formula(tree) = it { Some(tree) } else { None });
        let tree = problem.derivation().filter(|_| problem.question.kind != Kind::Type);
        let judgements = tree.into_iter().flat_map(|it| it.nodes()).map(|it| &it.judgement);
        let states = problem.trace().into_iter().flat_map(|it| &it.steps).map(|it| &it.term);
        let printer = problem.job.language.printer();
        let atoms =
            |tree: &Tree| printer.formula(tree).flat().map(|it| it.atom).collect::<Vec<_>>();
        let sign = |atom| match atom {
            Atom::Symbol(it) if !it.unicode.is_ascii() && it.ascii.is_ascii() => {
                Some((it.unicode, it.ascii.trim()))
            }
            Atom::Variable(name) if name == "ℓ1" => Some(("ℓ1", "@1")),
            Atom::Variable(name) if name == "ω" => Some(("ω", "omega")),
            _ => None,
        };
        shown.chain(judgements).chain(states).flat_map(atoms).filter_map(sign).collect()
    }
}
