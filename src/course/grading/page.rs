//! One student's feedback, with their own trees marked up.

use std::sync::Arc;

use super::marks::{Mark, Points, Student};
use crate::base::Result;
use crate::course::check::{Mistake, Verdict};
use crate::course::sheet::Problem;
use crate::render::{self, Block, Document, Extent, Options};
use crate::syntax::{Grammar, Printer, Spelling, prose};

#[derive(Default)]
pub struct Page {
    /// For each question, if it was judged.
    pub(super) answers: Vec<Option<(Arc<Problem>, Verdict)>>,
}

/// Renders documents whose parts are in several languages.
pub struct Renderer {
    options: Options,
    spelling: Spelling,
    /// For the parts that have no formula.
    plain: Grammar,
}

/// A file's name can hold what would steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

fn paragraph(text: &str) -> Block {
    Block::Paragraph(prose![printable(text)])
}

impl Renderer {
    pub fn new(options: Options, is_ascii: bool) -> Result<Renderer> {
        let spelling = if is_ascii { Spelling::ASCII } else { Spelling::Unicode };
        Ok(Renderer { options, spelling, plain: Grammar::plain()? })
    }

    /// A whole document with no formula in it.
    pub fn document(&self, document: &Document) -> Result<String> {
        render::render(document, Printer::new(&self.plain, self.spelling), &[], &self.options)
    }

    pub fn part(&self, blocks: Vec<Block>, grammar: &Grammar) -> Result<String> {
        let options = Options { extent: Extent::Body, ..self.options.clone() };
        render::render(&Document { blocks }, Printer::new(grammar, self.spelling), &[], &options)
    }

    pub fn page(&self, title: Option<&str>, student: &Student, page: Page) -> Result<String> {
        let who = match student.name.is_empty() {
            true => student.id.clone(),
            false => format!("{} ({})", student.name, student.id),
        };
        let title = title.map(|it| format!("{it}, ")).unwrap_or_default();
        let mut head = Document::default();
        head.heading(printable(&with_score(&format!("{title}{who}"), student.score, student.max)));
        head.blocks.extend(student.notices.iter().map(|it| paragraph(&format!("Notice: {it}."))));
        let mut body = self.part(head.blocks, &self.plain)?;
        for (mark, answer) in student.questions.iter().zip(page.answers) {
            body = body + "\n" + &self.question(mark, answer)?;
        }
        self.options.document(&body)
    }

    fn question(&self, mark: &Mark, answer: Option<(Arc<Problem>, Verdict)>) -> Result<String> {
        let heading = || Block::Heading(with_score(&mark.id, mark.score, mark.max));
        let mut lines = mark.lines();
        lines.extend((mark.score.is_none() && lines.is_empty()).then(|| "it can be read".into()));
        let said = || lines.iter().map(|it| paragraph(it)).collect::<Vec<_>>();
        let is_plain = self.options.format.is_plain();
        let drawn = answer.and_then(|(problem, Verdict { mistakes, marked, .. })| {
            let typeset = |it: &Mistake| {
                Block::Paragraph(prose![format!("line {}: ", it.line)].then(it.message.clone()))
            };
            let mut blocks = vec![heading()];
            match (is_plain, mistakes.is_empty()) {
                (true, true) => return None,
                (false, false) if mistakes.len() == lines.len() => {
                    blocks.extend(mistakes.iter().map(typeset))
                }
                _ => blocks.extend(said()),
            }
            blocks.extend(marked.blocks);
            self.part(blocks, &problem.job.language.rules.grammar).ok()
        });
        // An answer that is too large to draw still has its marks and its messages.
        drawn.map_or_else(
            || self.part(std::iter::once(heading()).chain(said()).collect(), &self.plain),
            Ok,
        )
    }
}

fn with_score(heading: &str, score: Option<Points>, max: Points) -> String {
    score.map_or(heading.to_string(), |_| format!("{heading}: {}", Points::out_of(score, max)))
}
