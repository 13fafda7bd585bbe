//! Papers and solutions as LaTeX or Typst, through `templates/exam`.

use serde::Serialize;

use super::texts::no_solution;
use super::{Exam, Item, Script, french, rule_sheet};
use crate::base::Result;
use crate::course::generate::holes::Part;
use crate::course::sheet::{Kind, Locale, Sheet, paragraphs};
use crate::render::{self, Abbreviate, Block, Connectives, Document, Extent, Format, Options};
use crate::report::Language;
use crate::syntax::{Grammar, Mark, Name, Tree, prose};

/// The characters of a solution that a line of handwriting holds.
const HANDWRITTEN_LINE: usize = 60;
/// The lines of answer space that fit on the first page, under a question.
const MOST_LINES: usize = 21;
/// In half ems. A box is wider than its number, which is all that the layout measures.
const WIDTH_WITH_BOXES: usize = 88;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edition {
    Paper,
    Solution,
}

// What the templates see. Every string is escaped, or typeset, already.

#[derive(Serialize)]
struct Values {
    title: String,
    course: String,
    date: String,
    duration: String,
    instructions: Vec<String>,
    locale: Locale,
    is_solution: bool,
    total: Points,
    papers: Vec<PaperValues>,
}

#[derive(Serialize)]
struct Points {
    number: String,
    is_plural: bool,
}

#[derive(Serialize)]
struct PaperValues {
    id: String,
    name: String,
    questions: Vec<QuestionValues>,
    rules: Vec<RulesValues>,
}

#[derive(Serialize)]
struct QuestionValues {
    id: String,
    kind: Kind,
    points: Points,
    statement: String,
    given: String,
    blanks: Vec<Part>,
    lines: usize,
    /// Empty on a paper, so that no template can give it away.
    solution: String,
}

#[derive(Serialize)]
struct RulesValues {
    title: String,
    body: String,
}

struct Press<'s> {
    sheet: &'s Sheet,
    options: Options,
    grammar: Grammar,
    locale: Locale,
    edition: Edition,
}

impl Exam<'_> {
    /// One document with these students' papers, or with their solutions.
    pub fn document(
        &self,
        scripts: &[Script],
        edition: Edition,
        options: &Options,
    ) -> Result<String> {
        let sheet = self.sheet;
        // The templates' margins are those of a whole document, not of someone else's page.
        let paper =
            options.paper.filter(|it| *it != render::Paper::Slide).or(Some(Default::default()));
        let press = Press {
            sheet,
            options: Options { extent: Extent::Body, paper, ..options.clone() },
            grammar: Grammar::plain()?,
            locale: sheet.locale,
            edition,
        };
        let text = |text: &Option<String>| press.text(text.as_deref().unwrap_or_default());
        let instructions = sheet.instructions.iter().flat_map(|it| paragraphs(it));
        let values = Values {
            title: text(&sheet.title),
            course: text(&sheet.course),
            date: text(&sheet.date),
            duration: text(&sheet.duration),
            instructions: instructions.map(|it| press.text(&it)).collect(),
            locale: sheet.locale,
            is_solution: edition == Edition::Solution,
            total: press.points(sheet.questions.iter().map(|it| it.points).sum()),
            papers: scripts.iter().map(|script| press.paper(script)).collect::<Result<_>>()?,
        };
        let name =
            if options.format == Format::Latex { "exam/paper.tex" } else { "exam/paper.typ" };
        press.options.template(name, values)
    }
}

impl Press<'_> {
    fn text(&self, text: &str) -> String {
        self.options.escaped(text, &self.grammar)
    }

    fn body(&self, document: &Document, language: &Language, options: &Options) -> Result<String> {
        let connectives = match self.locale {
            Locale::En => Connectives::ENGLISH,
            Locale::Fr => french::CONNECTIVES,
        };
        render::render_with(connectives, document, language.printer(), &[], options)
    }

    fn points(&self, points: f64) -> Points {
        let number = ((points * 100.0).round() / 100.0).to_string();
        match self.locale {
            Locale::En => Points { is_plural: number != "1", number },
            Locale::Fr => Points { number: number.replace('.', ","), is_plural: points >= 2.0 },
        }
    }

    fn paper(&self, script: &Script) -> Result<PaperValues> {
        let mut rules = Vec::new();
        if self.edition == Edition::Paper {
            for sheet in rule_sheet::needed(self.sheet, &script.items)? {
                let document = sheet.document(self.locale);
                if !document.blocks.is_empty() {
                    let body = self.body(&document, sheet.language, &self.options)?;
                    rules.push(RulesValues { title: self.text(&sheet.title()), body });
                }
            }
        }
        Ok(PaperValues {
            id: self.text(&script.student.id),
            name: self.text(&script.student.name),
            questions: script
                .items
                .iter()
                .map(|item| self.question(item))
                .collect::<Result<_>>()?,
            rules,
        })
    }

    fn question(&self, item: &Item) -> Result<QuestionValues> {
        let (problem, language) = (&item.problem, &item.problem.job.language);
        let mut statement = item.statement(self.locale);
        let blanks: Vec<Part> = item.drawn.blanks.parts().collect();
        let mut given = String::new();
        if let Some(derivation) = problem.derivation().filter(|_| !blanks.is_empty()) {
            // The templates draw a box around what is marked, and around a rule that is a number.
            let filler =
                |n: usize| (Tree::int(n as i64).marked(Mark::Wrong), Name::new(&n.to_string()));
            let proof = item.drawn.blanks.apply(derivation, &language.rules, &filler);
            let options = Options { width: Some(WIDTH_WITH_BOXES), ..self.options.clone() };
            let document = Document { blocks: vec![Block::Proof(proof)] };
            given = self.body(&document, language, &options)?;
        } else if let Some(own) = &problem.question.instance.given {
            statement.push(Block::Code(own.text.trim_matches('\n').into()));
        }
        let solution = match self.edition {
            Edition::Paper => String::new(),
            Edition::Solution => {
                self.body(&item.worked_solution(self.locale)?, language, &self.options)?
            }
        };
        // A term that is asked about is shown whole, however long.
        let options = Options { abbreviate: Abbreviate::Never, ..self.options.clone() };
        Ok(QuestionValues {
            id: self.text(&problem.question.id),
            kind: problem.question.kind,
            points: self.points(problem.question.points),
            statement: self.body(&statement, language, &options)?,
            lines: item.answer_lines(),
            given,
            blanks,
            solution,
        })
    }
}

impl Item {
    /// A machine's first state shows how states are written.
    pub(super) fn statement(&self, locale: Locale) -> Document {
        let mut document = self.problem.wording(locale);
        if let (Kind::Machine, Some(trace)) = (self.problem.question.kind, self.problem.trace()) {
            let lead = locale.say("Start from the state", "Partez de l’état");
            document.push(Block::Paragraph(prose![lead]));
            document.push(Block::Formula(trace.start.clone()));
        }
        document
    }

    /// The question in ASCII, for a student who answers in a file and may copy from it.
    pub(super) fn plain_wording(&self, locale: Locale) -> String {
        let language = &self.problem.job.language;
        let line = |block: Block| match block {
            Block::Paragraph(prose) => prose.plain(&|tree| language.ascii(tree)),
            Block::Formula(tree) => format!("  {}", language.ascii(&tree)),
            Block::Code(code) => format!("  {}", code.replace('\n', "\n  ")),
            _ => String::new(),
        };
        self.statement(locale).blocks.into_iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// Rounded up, so that the space does not count the steps for the student.
    fn answer_lines(&self) -> usize {
        let length =
            |line: &str| line.split_whitespace().map(|it| it.chars().count() + 1).sum::<usize>();
        let written = |line: &str| length(line).div_ceil(HANDWRITTEN_LINE);
        let lines =
            self.solution.as_ref().map_or(MOST_LINES / 3, |it| it.lines().map(written).sum());
        let rough_work = match self.problem.question.kind {
            Kind::Type | Kind::Value | Kind::Translation | Kind::Term => 2,
            _ => 1,
        };
        (lines + rough_work).next_multiple_of(3).min(MOST_LINES)
    }

    fn worked_solution(&self, locale: Locale) -> Result<Document> {
        if self.solution.is_none() {
            return Ok(Document { blocks: vec![Block::Paragraph(prose![no_solution(locale)])] });
        }
        let mut document = french::localised(self.problem.solution_document()?, locale);
        document.blocks.retain(|block| !matches!(block, Block::Heading(_)));
        if self.problem.question.kind == Kind::Type {
            let answer = match self.problem.derivation() {
                Some(it) => prose![self.problem.job.language.rules.answer(&it.judgement)],
                None => prose![locale.say("Untypable.", "Non typable.")],
            };
            document.blocks.insert(0, Block::Paragraph(answer));
        }
        Ok(document)
    }
}
