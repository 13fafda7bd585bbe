//! `translation`

use super::verdict;
use crate::base::{Error, Result, deep};
use crate::calculi::lambda::resolve;
use crate::calculi::{Calculus, Selection};
use crate::course::check::{Answer, Line, Mistake, MistakeKind, Phrases, Verdict};
use crate::course::sheet::Sheet;
use crate::render::Block;
use crate::report::{self, Job, Language};
use crate::rules::abbreviations::Definitions;
use crate::syntax::{Mark, Tree, alpha_equal, bound_in, prose, rename_bound, sorts};

const MOST_EQUATIONS: usize = 32;

pub struct Task {
    /// The language of the translated term.
    target: Language,
    /// Our text, read as an answer is, so that the two have the same sugar.
    expected: Tree,
    pub text: String,
}

impl Task {
    pub fn new(job: &Job, sheet: &Sheet) -> Result<Task> {
        let report = report::translate::report(job)?;
        let is_code = matches!(report.document.blocks.last(), Some(Block::Code(_)));
        let text = report.result.filter(|_| !is_code).ok_or_else(|| {
            Error::unusable("this translation gives a program in a language that hence cannot mark")
        })?;
        let other = |name| sheet.languages.get(Calculus::named(name)?, Selection::default());
        let target = match (
            job.language.calculus.name,
            job.language.selection.translation.map(|it| it.name),
        ) {
            ("ctml", Some("lambdamu")) => other("lambdamu")?,
            ("ctml", Some("cps-cbn")) => other("lambda")?,
            _ => job.language.clone(),
        };
        let unreadable = |_| Error::internal("the translation cannot be read back");
        let expected = read(&target, &Answer::new(&text, 1)).map_err(unreadable)?;
        Ok(Task { target, expected, text })
    }

    pub fn mark(&self, answer: &Answer) -> Result<Verdict, Mistake> {
        let found = read(&self.target, answer)?;
        let found = resolve(&self.target.rules, &Definitions::default(), &found).unwrap_or(found);
        let is_right = alpha_equal(&found, &self.expected);
        let mistake = (!is_right).then(|| {
            let (part, wanted) = difference(&found, &self.expected);
            let quoted = |tree: &Tree| prose![tree].message(&self.target.printer());
            let message = format!("expected {}, found {}", quoted(&wanted), quoted(&part));
            Mistake::new(answer.first_line(), MistakeKind::Mismatch, prose![message])
        });
        let shown = Block::Code(self.target.printer().text(&found));
        Ok(verdict(mistake.into_iter().collect(), usize::from(is_right), 1, shown))
    }
}

/// It is not prepared, since removing its sugar may be the very question.
fn read(target: &Language, answer: &Answer) -> Result<Tree, Mistake> {
    let (phrases, mut lines) = Phrases::new(target, &answer.lines)?;
    // An unfolding ends in the translation: `[[e]] = … = e'`.
    let starts_equation = |text: &str| ["=", "⟦", "[["].iter().any(|it| text.starts_with(it));
    if let Some(last) = lines.iter().rposition(|line| starts_equation(line.content())) {
        lines.drain(..last);
        let first = &lines[0].text;
        let equals = ["]] =", "⟧ =", "]]=", "⟧=", "="].iter().find_map(|it| first.split_once(it));
        lines[0].text = equals.map_or(first.as_str(), |(_, rest)| rest).to_string();
    }
    if let Some(last) = lines.iter_mut().rfind(|line| !line.is_blank()) {
        last.text.truncate(last.text.trim_end_matches(['.', ';']).len());
    }
    // Its last equations may share a line.
    let shortened = || {
        let text = lines.iter().map(Line::content).collect::<Vec<_>>().join(" ");
        let equations = text.match_indices(" = ").take(MOST_EQUATIONS);
        let mut ends =
            equations.filter(|(at, _)| text[..*at].contains('⟦') || text[..*at].contains("[["));
        ends.find_map(|(at, sign)| phrases.attempt(*sorts::TERM, &text[at + sign.len()..]))
    };
    let term = phrases.read(*sorts::TERM, &lines).or_else(|mistake| shortened().ok_or(mistake))?;
    Ok(with_binders(&term, target))
}

/// The parser reads ML's `let` as sugar, which binds nothing yet.
fn with_binders(tree: &Tree, target: &Language) -> Tree {
    let tree = tree.map_children(|_, child| with_binders(child, target));
    match (tree.parts(), target.rules.grammar.form("let-in")) {
        (Some(("let-and", [all, body])), Ok(form)) if all.children().len() == 1 => {
            Tree::form(form, all.children()[0].children().iter().chain([body]).cloned())
        }
        (Some(("negate", [number])), _) => {
            number.as_int().map_or(tree.clone(), |it| Tree::int(it.wrapping_neg()))
        }
        _ => tree,
    }
}

/// The smallest terms in which the two differ, with the student's names for bound variables.
fn difference(found: &Tree, expected: &Tree) -> (Tree, Tree) {
    let whole = || (found.marked(Mark::Wrong), expected.clone());
    if found.head() != expected.head() || found.children().len() != expected.children().len() {
        return whole();
    }
    let mut renamed = expected.clone();
    for index in 0..found.children().len() {
        for (theirs, ours) in bound_in(found, index).into_iter().zip(bound_in(&renamed, index)) {
            if theirs != ours && crate::syntax::is_free(theirs, &renamed) {
                return whole();
            }
            renamed = rename_bound(&renamed, ours, theirs.name);
        }
    }
    let pairs = found.children().iter().zip(renamed.children());
    match pairs.filter(|(one, other)| !alpha_equal(one, other)).collect::<Vec<_>>()[..] {
        [(one, other)] if other.as_form().is_some_and(|it| it.sort == *sorts::TERM) => {
            deep(|| difference(one, other))
        }
        _ => whole(),
    }
}
