//! Typst that needs no package. The `hence-…` functions are in `templates/typst/macros.typ`.

use super::layout::{Drawing, Figure, Item, Line, Node, Point, Row, Shelf, Spacing, Width};
use super::math::{Glyph, Variable, colour, ems, runs};
use super::{Options, templates};
use crate::base::{Result, deep};
use crate::syntax::Piece;

pub fn render(figures: &[Figure], options: &Options) -> Result<String> {
    let figure = |figure: &Figure| match figure {
        Figure::Heading(lines) => {
            let lines: Vec<String> = lines.iter().map(|it| content(&it.items, None)).collect();
            format!("#hence-heading({})", lines.join(" + [ ] + "))
        }
        Figure::Rows(rows) => {
            format!("#hence-rows(\n{})", rows.iter().map(row).collect::<String>())
        }
        Figure::Trees(trees) => shelf(trees),
        Figure::Drawing(it) => drawing(it),
    };
    let body: Vec<String> = figures.iter().map(figure).collect();
    templates::surround(&body.join("\n\n"), ("typst", "typ"), figures, options)
}

pub fn inline(pieces: &[Piece]) -> String {
    math(pieces)
}

fn row(row: &Row) -> String {
    let spacing = match row.spacing {
        Spacing::Continues => 0,
        Spacing::NewEntry => 1,
        Spacing::NewGroup => 2,
    };
    let cell = |(width, items): (Option<Width>, &[Item])| {
        format!(", ({}, {})", width.map_or("0em".into(), ems), content(items, row.number))
    };
    format!(
        "  ({spacing}, {}{}),\n",
        row.stays_with_next,
        row.line.cells().map(cell).collect::<String>()
    )
}

fn drawing(drawing: &Drawing) -> String {
    let at = |(x, y): Point| format!("({x:.2}em, {y:.2}em)");
    let mut out = format!("#hence-picture({}, (\n", at((drawing.width, drawing.height)));
    for curve in &drawing.curves {
        out += &format!("  ({}, {}),\n", curve.is_strong, curve.points.map(at).join(", "));
    }
    out += "), (\n";
    for label in &drawing.labels {
        let (place, line) = (at(label.centre), content(&label.line.items, None));
        out += &format!("  ({}, {place}, {line}),\n", label.is_small);
    }
    out + "))"
}

fn shelf(shelf: &Shelf) -> String {
    let name = shelf.name.as_ref().map(|name| format!("name: {}, ", content(&name.items, None)));
    let tree = |tree: &Node| {
        let mut out = String::from("(\n");
        nodes(tree, &mut out);
        out + ")"
    };
    let trees: Vec<String> = shelf.trees.iter().map(tree).collect();
    format!("#hence-trees({}{})", name.unwrap_or_default(), trees.join(", "))
}

/// The nodes go in a flat list, premises first, because Typst limits how deep calls may nest.
fn nodes(node: &Node, out: &mut String) {
    node.premises.iter().for_each(|premise| deep(|| nodes(premise, out)));
    let label = node.label.as_ref().map_or("none".into(), |it| content(&it.line.items, it.number));
    let lines: Vec<String> = node.lines.iter().map(|it: &Line| content(&it.items, None)).collect();
    *out += &format!("  ({}, {label}, {}),\n", node.premises.len(), lines.join(", "));
}

/// An expression of Typst's code mode.
fn content(items: &[Item], number: Option<usize>) -> String {
    let item = |item: &Item| {
        let plain = match item {
            Item::Math(pieces) => math(pieces),
            Item::Words(style, words) => match style.name() {
                Some(style) => format!("hence-{style}({})", string(words)),
                None => format!("text({})", string(words)),
            },
            Item::Gap(width) | Item::Blank(width) => format!("h({})", ems(*width)),
            Item::Tab(_) => "[]".into(),
            Item::Gutter => "hence-gutter".into(),
            Item::Stroke(length) => format!("hence-stroke({})", ems(*length)),
        };
        colour(item, number)
            .map_or(plain.clone(), |colour| format!("hence-node({colour}, {plain})"))
    };
    match items {
        [] => "[]".into(),
        _ => items.iter().map(item).collect::<Vec<_>>().join(" + "),
    }
}

pub(super) fn string(text: &str) -> String {
    let character = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        _ if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') => {
            "\u{FFFD}".into()
        }
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(character).collect::<String>())
}

/// The notation says where the spaces are. Next to an explicit space Typst adds none of its own,
/// and elsewhere a symbol is told that it is ordinary.
fn math(pieces: &[Piece]) -> String {
    let run = |(mark, run): (Option<&str>, &[Piece])| {
        let glyphs: Vec<Glyph> = run.iter().map(|piece| Glyph::of(piece.atom)).collect();
        let is_space = |index: usize| matches!(glyphs.get(index), Some(Glyph::Space));
        let mut out = String::new();
        for (index, it) in glyphs.iter().enumerate() {
            let next = glyph(it, index > 0 && is_space(index - 1) && is_space(index + 1));
            let is_word =
                |end: Option<char>| end.is_some_and(|it| it.is_alphanumeric() || it == '\'');
            let touches = is_word(out.chars().last()) && is_word(next.chars().next());
            if touches || is_space(index) || index > 0 && is_space(index - 1) {
                out.push(' ');
            }
            out += &next;
        }
        mark.map_or(out.clone(), |mark| format!("#hence-{mark}(${}$);", out.trim()))
    };
    format!("${}$", runs(pieces).map(run).collect::<String>().trim())
}

fn glyph(glyph: &Glyph, is_spaced: bool) -> String {
    match glyph {
        Glyph::Space => "thick".into(),
        Glyph::Number(value) if *value < 0 => {
            format!("#hence-symbol($−$);{}", value.unsigned_abs())
        }
        Glyph::Number(value) => value.to_string(),
        Glyph::Keyword(word) => format!("#hence-keyword({});", string(word)),
        Glyph::Literal(text) => format!("#hence-code({});", string(text)),
        Glyph::Variable(name) => variable(name),
        Glyph::Symbol(symbol) => match (symbol.typst, symbol.unicode) {
            (Some("."), _) => "\\.".into(),
            (Some(sign), _)
                if sign.chars().count() == 1
                    && !sign.is_ascii()
                    && (is_spaced || sign.starts_with(char::is_alphabetic)) =>
            {
                sign.into()
            }
            (Some(math), _) => format!("#hence-symbol(${math}$);"),
            (None, sign @ ("(" | ")" | "[" | "]" | "{" | "}")) => format!("\\{sign}"),
            (None, sign @ (":" | "=" | "+")) if is_spaced => sign.into(),
            (None, "_") => "#hence-name(\"_\");".into(),
            (None, signs) => format!("#hence-symbol({});", string(signs)),
        },
    }
}

fn variable(variable: &Variable) -> String {
    let stem = variable
        .letter()
        .map_or_else(|| format!("#hence-name({});", string(&variable.stem)), String::from);
    let index =
        if variable.index.is_empty() { String::new() } else { format!("_({})", variable.index) };
    format!("{stem}{}{index}", "'".repeat(variable.primes))
}
