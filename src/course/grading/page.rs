//! One student's feedback, with their own trees marked up.

use std::sync::Arc;

use super::marks::{Points, Student};
use crate::base::Result;
use crate::course::check::Verdict;
use crate::course::sheet::Problem;
use crate::render::{self, Block, Document, Extent, Options};
use crate::syntax::{Grammar, GrammarBuilder, Printer, Spelling, prose};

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
        Ok(Renderer { options, spelling, plain: GrammarBuilder::new("core")?.finish() })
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
            let mut blocks = vec![Block::Heading(with_score(&mark.id, mark.score, mark.max))];
            blocks.extend(mark.lines().iter().map(|it| paragraph(it)));
            if mark.score.is_none() && mark.lines().is_empty() {
                blocks.push(paragraph("it can be read"));
            }
            body = body + "\n" + &self.part(blocks, &self.plain)?;
            let is_shown = |verdict: &Verdict| {
                !verdict.marked.blocks.is_empty()
                    && (!self.options.format.is_plain() || !verdict.mistakes.is_empty())
            };
            if let Some((problem, verdict)) = answer.filter(|(_, verdict)| is_shown(verdict)) {
                // An answer that is too large to draw still has its marks and its messages.
                let drawn = self.part(verdict.marked.blocks, &problem.job.language.rules.grammar);
                body = body + "\n" + &drawn.unwrap_or_default();
            }
        }
        self.options.document(&body)
    }
}

fn with_score(heading: &str, score: Option<Points>, max: Points) -> String {
    score.map_or(heading.to_string(), |_| format!("{heading}: {}", Points::out_of(score, max)))
}
