//! How hard each question turned out, over all the papers.

use super::{Drawn, Exam};
use crate::base::counted;
use crate::course::sheet::Question;
use crate::render::{Block, Document, Table};
use crate::syntax::prose;

impl Exam<'_> {
    pub fn spread(&self) -> Document {
        let header = ["question", "kind", "variants", "measure", "least", "median", "most"];
        let row = |(index, question)| self.row(index, question).map(|cell| prose![cell]).into();
        let rows = self.sheet.questions.iter().enumerate().map(row).collect();
        let papers = match (self.scripts.len(), self.twins.len()) {
            (1, _) => "1 paper".into(),
            (count, kinds) if count == kinds => {
                format!("{}, all different", counted(count, "paper"))
            }
            (count, kinds) => format!("{}, {kinds} different", counted(count, "paper")),
        };
        let summary = match self.unsolved().count() {
            0 => format!("{papers}. Every solution gets full marks."),
            count => format!(
                "{papers}. No solution to {}; the others get full marks.",
                counted(count, "question")
            ),
        };
        let table = Table { header: header.map(String::from).into(), rows };
        let advice = "Hand out only the paper and answers.txt. Keep the solution and key.toml.";
        let paragraphs = [prose![summary], prose![advice]].map(Block::Paragraph);
        Document { blocks: std::iter::once(Block::Table(table)).chain(paragraphs).collect() }
    }

    fn row(&self, index: usize, question: &Question) -> [String; 7] {
        let all = self.scripts.iter().map(|script| &script.items[index].drawn);
        let mut variants: Vec<&Drawn> = Vec::new();
        for drawn in all.clone() {
            if !variants.iter().any(|known| known.is_like(drawn, question.kind)) {
                variants.push(drawn);
            }
        }
        let measures = all.filter_map(|drawn| drawn.measure.as_ref()).filter(|it| !it.is_endless);
        let by_size =
            question.generate.as_ref().is_some_and(|it| it.size.is_some() && it.steps.is_none());
        let by_steps = !by_size && measures.clone().any(|it| it.steps.is_some());
        let mut values: Vec<usize> =
            measures.map(|it| it.steps.filter(|_| by_steps).unwrap_or(it.size)).collect();
        values.sort_unstable();
        let at = |index: usize| values.get(index).map_or("-".into(), usize::to_string);
        let unit = match (values.is_empty(), by_steps) {
            (true, _) => "-",
            (_, true) => "steps",
            (_, false) => "size",
        };
        [
            question.id.clone(),
            question.kind.name().into(),
            variants.len().to_string(),
            unit.into(),
            at(0),
            at(values.len() / 2),
            at(values.len().saturating_sub(1)),
        ]
    }
}
