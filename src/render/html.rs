//! One page that needs no other file. Trees fold by CSS alone; the script only follows the pointer.

use super::layout::{Drawing, Figure, Item, Line, Node, Row, Shelf, Spacing, Width, lay_out};
use super::math::{Glyph, colour, ems, runs};
use super::{Block, Connectives, Document, Options, Proof, templates};
use crate::base::{Result, deep};
use crate::rules::Rule;
use crate::syntax::{Piece, Printer};

struct Html<'a> {
    rules: &'a [&'a Rule],
    /// The rules that the trees have used so far.
    used: Vec<&'a Rule>,
    out: String,
}

pub fn render(
    figures: &[Figure],
    printer: Printer,
    rules: &[&Rule],
    options: &Options,
) -> Result<String> {
    let mut html = Html { rules, used: vec![], out: "<div class=\"hence\">\n".into() };
    figures.iter().for_each(|figure| html.figure(figure));
    let used = std::mem::take(&mut html.used);
    if !used.is_empty() {
        html.rules = &[];
        html.out += "<details class=\"rules\"><summary>The rules used</summary>\n";
        for rule in used {
            let blocks = vec![Block::Rules(vec![Proof::of_rule(rule)])];
            lay_out(&Document { blocks }, printer, options, Connectives::ENGLISH)?
                .iter()
                .for_each(|it| html.figure(it));
        }
        html.out += "</details>\n";
    }
    templates::surround(&(html.out + "</div>"), ("html", "html"), figures, options)
}

pub fn inline(pieces: &[Piece]) -> String {
    format!("<span class=\"hence\">{}</span>", math(pieces))
}

impl Html<'_> {
    fn figure(&mut self, figure: &Figure) {
        match figure {
            Figure::Heading(lines) => {
                let lines: Vec<String> = lines.iter().map(|it| items(&it.items, None)).collect();
                self.out += &format!("<h2>{}</h2>\n", lines.join(" "));
            }
            Figure::Rows(rows) => {
                self.out += &format!(
                    "<div class=\"rows\">\n{}</div>\n",
                    rows.iter().map(row).collect::<String>()
                );
            }
            Figure::Trees(shelf) => self.shelf(shelf),
            Figure::Drawing(it) => self.out += &drawing(it),
        }
    }

    fn shelf(&mut self, shelf: &Shelf) {
        self.out += "<div class=\"trees\">";
        if let Some(name) = &shelf.name {
            self.out += &format!("<div class=\"part\">{}</div>", items(&name.items, None));
        }
        shelf.trees.iter().for_each(|tree| self.node(tree, true));
        self.out += "</div>\n";
    }

    /// A label hangs outside its node, so a node that `has_neighbour` keeps a margin for it.
    fn node(&mut self, node: &Node, has_neighbour: bool) {
        let line = |line: &Line| format!("<div>{}</div>", items(&line.items, None));
        let conclusion = format!(
            "<div class=\"judgement\">{}</div>",
            node.lines.iter().map(line).collect::<String>()
        );
        let Some(label) = &node.label else { return self.out += &conclusion };
        let margin = if has_neighbour { node.place.width - node.place.bar.end } else { 0 };
        self.out += &format!(
            "<div class=\"node\" style=\"margin-right:{}\"><div class=\"premises\">\n",
            ems(margin)
        );
        for (index, premise) in node.premises.iter().enumerate() {
            deep(|| self.node(premise, index + 1 < node.premises.len()));
        }
        let rule = self
            .rule(node)
            .map(|position| format!(" data-rule=\"{position}\""))
            .unwrap_or_default();
        let fold = if node.premises.is_empty() {
            ""
        } else {
            "<input type=\"checkbox\" aria-label=\"fold\">"
        };
        let (number, label) = (number(label.number), items(&label.line.items, label.number));
        self.out += &format!(
            "</div><div class=\"inference\"{rule}{number}><label>{fold}{label}</label>{conclusion}</div></div>\n"
        );
    }

    /// The position of the node's rule among those that the page lists.
    fn rule(&mut self, node: &Node) -> Option<usize> {
        let label = node.label.as_ref()?;
        let concludes = |rule: &Rule| rule.written_conclusion().as_form() == label.judgement;
        let rule = *self.rules.iter().find(|it| it.name == label.rule && concludes(it))?;
        let known = self.used.iter().position(|&it| std::ptr::eq(it, rule));
        self.used.extend(known.is_none().then_some(rule));
        known.or(Some(self.used.len() - 1))
    }
}

/// The curves are in SVG. The labels lie over them, so that they look like all other formulas.
fn drawing(drawing: &Drawing) -> String {
    let Drawing { width, height, .. } = drawing;
    let mut out = format!(
        "<div class=\"picture\"><div style=\"width:{width:.2}em;height:{height:.2}em\">\n<svg viewBox=\"0 0 {width:.2} {height:.2}\">\n"
    );
    for curve in &drawing.curves {
        let [start, control, end] = curve.points.map(|(x, y)| format!("{x:.2} {y:.2}"));
        let class = if curve.is_strong { " class=\"bold\"" } else { "" };
        out += &format!("<path{class} d=\"M{start}Q{control} {end}\"/>\n");
    }
    out += "</svg>\n";
    for label in &drawing.labels {
        let ((x, y), line) = (label.centre, items(&label.line.items, None));
        let line = if label.is_small { span("edge", &line) } else { line };
        out += &format!("<div style=\"left:{x:.2}em;top:{y:.2}em\">{line}</div>\n");
    }
    out + "</div></div>\n"
}

fn number(number: Option<usize>) -> String {
    number.map(|number| format!(" data-node=\"{number}\"")).unwrap_or_default()
}

fn row(row: &Row) -> String {
    let spacing = match row.spacing {
        Spacing::Continues => "row",
        Spacing::NewEntry => "row entry",
        Spacing::NewGroup => "row group",
    };
    let cell = |(width, cell): (Option<Width>, &[Item])| {
        let style = width.map(|width| format!(" style=\"min-width:{}\"", ems(width)));
        format!("<span{}>{}</span>", style.unwrap_or_default(), items(cell, row.number))
    };
    format!(
        "<div class=\"{spacing}\"{}>{}</div>\n",
        number(row.number),
        row.line.cells().map(cell).collect::<String>()
    )
}

fn span(class: &str, inside: &str) -> String {
    format!("<span class=\"{class}\">{inside}</span>")
}

fn items(items: &[Item], number: Option<usize>) -> String {
    let item = |item: &Item| {
        let sized = |class, width| {
            format!("<span class=\"{class}\" style=\"width:{}\"></span>", ems(width))
        };
        let plain = match item {
            Item::Math(pieces) => math(pieces),
            Item::Words(style, words) => {
                style.name().map_or(text(words), |it| span(it, &text(words)))
            }
            Item::Gap(width) | Item::Blank(width) => sized("gap", *width),
            Item::Tab(_) => String::new(),
            Item::Gutter => span("gutter", ""),
            Item::Stroke(length) => sized("stroke", *length),
        };
        colour(item, number).map_or(plain.clone(), |colour| span(&format!("node-{colour}"), &plain))
    };
    items.iter().map(item).collect()
}

fn math(pieces: &[Piece]) -> String {
    let glyph = |piece: &Piece| match Glyph::of(piece.atom) {
        Glyph::Space => " ".into(),
        Glyph::Number(value) => value.to_string().replace('-', "−"),
        Glyph::Symbol(symbol) => text(symbol.unicode),
        Glyph::Keyword(word) => span("keyword", &text(word)),
        Glyph::Literal(string) => span("code", &text(&string)),
        Glyph::Variable(it) => {
            let index = if it.index.is_empty() {
                String::new()
            } else {
                format!("<sub>{}</sub>", it.index)
            };
            let is_upright =
                it.letter().is_some_and(|letter| letter.is_uppercase() && !letter.is_ascii());
            let stem =
                if is_upright { text(&it.stem) } else { format!("<var>{}</var>", text(&it.stem)) };
            format!("{stem}{}{index}", "′".repeat(it.primes))
        }
    };
    let run = |(mark, run): (Option<&str>, &[Piece])| {
        let math: String = run.iter().map(glyph).collect();
        mark.map_or(math.clone(), |mark| span(mark, &math))
    };
    runs(pieces).map(run).collect()
}

/// Markdown's signs are escaped too, since the result may be put in a line of Markdown.
fn text(text: &str) -> String {
    let character = |character: char| match character {
        '<' | '>' | '&' | '"' | '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '{' => {
            format!("&#{};", character as u32)
        }
        _ if character.is_control() => "\u{FFFD}".into(),
        _ => character.into(),
    };
    text.chars().map(character).collect()
}
