//! LaTeX for plain pdflatex. The `\hence…` macros are in `templates/latex/macros.tex`.

use unicode_normalization::UnicodeNormalization;

use super::layout::{Drawing, Figure, Item, Line, Node, Point, Row, Shelf, Spacing, Width};
use super::math::{Glyph, SCRIPT_D, Variable, colour, ems, runs};
use super::{LatexPackage, Options, templates};
use crate::base::{Result, deep};
use crate::syntax::{Grammar, Piece, greek, without_subscript};

struct Latex<'a> {
    /// For the symbols that occur in sentences.
    grammar: &'a Grammar,
}

pub fn render(figures: &[Figure], grammar: &Grammar, options: &Options) -> Result<String> {
    let latex = Latex { grammar };
    let figure = |figure: &Figure| match figure {
        Figure::Heading(lines) => {
            let lines: Vec<String> = lines.iter().map(|it| latex.items(&it.items, None)).collect();
            format!("\\henceheading{{{}}}", lines.join(" "))
        }
        Figure::Rows(rows) => latex.rows(rows),
        Figure::Trees(shelf) => latex.shelf(shelf, options.latex_package),
        Figure::Drawing(drawing) => latex.drawing(drawing),
    };
    let body: Vec<String> = figures.iter().map(figure).collect();
    templates::surround(&body.join("\n\n"), ("latex", "tex"), figures, options)
}

pub fn inline(pieces: &[Piece], grammar: &Grammar) -> String {
    format!("\\ensuremath{{{}}}", Latex { grammar }.math(pieces))
}

/// A word that is longer than any of a language, such as an address, may be cut anywhere.
pub(super) fn escaped(text: &str, grammar: &Grammar) -> String {
    const LONGEST_WORD: usize = 30;
    let latex = Latex { grammar };
    let word = |word: &str| match word.chars().count() > LONGEST_WORD {
        true => word.nfc().map(|it| latex.character(it) + "\\allowbreak{}").collect(),
        false => latex.text(word),
    };
    text.split(' ').map(word).collect::<Vec<String>>().join(" ")
}

impl Latex<'_> {
    fn rows(&self, rows: &[Row]) -> String {
        let mut out = String::from("\\hencegroup\n");
        for (index, row) in rows.iter().enumerate() {
            out += match row.spacing {
                Spacing::NewEntry if index > 0 => "\\henceentry",
                Spacing::NewGroup if index > 0 => "\\hencegroup",
                _ => "",
            };
            let cell = |(width, items): (Option<Width>, &[Item])| match width {
                Some(width) => {
                    format!("\\hencecell{{{}}}{{{}}}", ems(width), self.items(items, row.number))
                }
                None => self.items(items, row.number),
            };
            out += &format!("\\hencerow{{{}}}\n", row.line.cells().map(cell).collect::<String>());
            out += if row.stays_with_next { "\\nobreak\n" } else { "" };
        }
        out + "\\hencegroup"
    }

    fn drawing(&self, drawing: &Drawing) -> String {
        let at = |(x, y): Point| format!("({x:.2},{:.2})", drawing.height - y);
        let mut out = format!("\\hencepicture{{{:.2},{:.2}}}{{%\n", drawing.width, drawing.height);
        for curve in &drawing.curves {
            let weight = if curve.is_strong { "bold" } else { "thin" };
            out += &format!("\\hence{weight}{{\\qbezier{}}}%\n", curve.points.map(at).concat());
        }
        for label in &drawing.labels {
            let (size, line) = (if label.is_small { "edge" } else { "vertex" }, &label.line);
            let (place, text) = (at(label.centre), self.items(&line.items, None));
            out += &format!("\\put{place}{{\\hence{size}{{{text}}}}}%\n");
        }
        out + "}"
    }

    fn shelf(&self, shelf: &Shelf, package: LatexPackage) -> String {
        let tree = |tree: &Node| {
            let mut out = String::new();
            match package {
                _ if tree.label.is_none() => out += &format!("${}$", self.judgement(&tree.lines)),
                LatexPackage::Ebproof => {
                    self.postfix(tree, package, &mut out);
                    out = format!("\\begin{{prooftree}}[center=false]\n{out}\\end{{prooftree}}");
                }
                LatexPackage::Bussproofs => {
                    self.postfix(tree, package, &mut out);
                    out += "\\bottomAlignProof\\DisplayProof";
                }
                LatexPackage::Mathpartir => {
                    self.mathpartir(tree, &mut out);
                    out = format!(
                        "${out}\\hspace{{{}}}$",
                        ems(tree.place.width - tree.place.bar.end)
                    );
                }
            }
            out
        };
        let name = shelf
            .name
            .as_ref()
            .map(|name| format!("\\hencepart{{{}}}", self.items(&name.items, None)));
        let trees: Vec<String> = shelf.trees.iter().map(tree).collect();
        format!("\\hencetrees{{{}%\n{}}}", name.unwrap_or_default(), trees.join("%\n\\hencegap\n"))
    }

    /// ebproof and bussproofs both take the premises first, from a stack.
    fn postfix(&self, node: &Node, package: LatexPackage, out: &mut String) {
        node.premises.iter().for_each(|premise| deep(|| self.postfix(premise, package, out)));
        let (judgement, count) = (self.judgement(&node.lines), node.premises.len());
        *out += &match (package == LatexPackage::Ebproof, self.label(node)) {
            (true, None) => format!("  \\hypo{{{judgement}}}\n"),
            (true, Some(label)) => format!("  \\infer{{{count}}}[{{{label}}}]{{{judgement}}}\n"),
            (false, None) => format!("  \\AxiomC{{${judgement}$}}%\n"),
            (false, Some(label)) => {
                let arities = ["Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
                let axiom = if count == 0 { "\\AxiomC{}" } else { "" };
                format!(
                    "  {axiom}\\RightLabel{{{label}}}\\{}InfC{{${judgement}$}}%\n",
                    arities[count]
                )
            }
        };
    }

    /// Each label hangs outside its rule, so the room for it is made by hand.
    fn mathpartir(&self, node: &Node, out: &mut String) {
        let Some(label) = self.label(node) else {
            return *out += &self.judgement(&node.lines);
        };
        *out += &format!("\\henceinfer{{{label}}}{{ ");
        for (index, premise) in node.premises.iter().enumerate() {
            deep(|| self.mathpartir(premise, out));
            if let Some(next) = node.premises.get(index + 1) {
                let gap = next.place.offset - premise.place.offset - premise.place.bar.end;
                *out += &format!("\\hspace{{{}}}\n", ems(gap));
            }
        }
        *out += &format!("}}\n{{{}}}", self.judgement(&node.lines));
    }

    fn label(&self, node: &Node) -> Option<String> {
        let label = node.label.as_ref()?;
        Some(format!("\\hencelabel{{{}}}", self.items(&label.line.items, label.number)))
    }

    /// In mathematics mode.
    fn judgement(&self, lines: &[Line]) -> String {
        let item = |item: &Item| match item {
            Item::Math(pieces) => self.math(pieces),
            _ => format!("\\mbox{{{}}}", self.item(item, None)),
        };
        let lines: Vec<String> =
            lines.iter().map(|it| it.items.iter().map(item).collect()).collect();
        match &lines[..] {
            [line] => line.clone(),
            _ => format!("\\hencelines{{\\henceline{{{}}}}}", lines.join("}%\n    \\henceline{")),
        }
    }

    fn items(&self, items: &[Item], number: Option<usize>) -> String {
        items.iter().map(|item| self.item(item, number)).collect()
    }

    fn item(&self, item: &Item, number: Option<usize>) -> String {
        let plain = match item {
            Item::Math(pieces) => format!("${}$", self.math(pieces)),
            Item::Words(style, words) => match style.name() {
                Some(style) => format!("\\hence{style}{{{}}}", self.text(words)),
                None => self.text(words),
            },
            Item::Gap(width) | Item::Blank(width) => format!("\\hspace*{{{}}}", ems(*width)),
            Item::Tab(_) => String::new(),
            Item::Gutter => "\\hencegutter{}".into(),
            Item::Stroke(length) => format!("\\hencestroke{{{}}}", ems(*length)),
        };
        match colour(item, number) {
            Some(colour) => format!("\\hencenode{{{colour}}}{{{plain}}}"),
            None => plain,
        }
    }

    fn math(&self, pieces: &[Piece]) -> String {
        let run = |(mark, run): (Option<&str>, &[Piece])| {
            let math: String = run.iter().map(|piece| self.glyph(Glyph::of(piece.atom))).collect();
            mark.map_or(math.clone(), |mark| format!("\\hence{mark}{{{math}}}"))
        };
        runs(pieces).map(run).collect()
    }

    /// Braces take away TeX's own spacing: the notation says where the spaces are.
    fn glyph(&self, glyph: Glyph) -> String {
        match glyph {
            Glyph::Space => "\\;".into(),
            Glyph::Number(value) if value < 0 => format!("{{{value}}}"),
            Glyph::Number(value) => value.to_string(),
            Glyph::Keyword(word) => format!("\\hencekeyword{{{}}}", self.text(word)),
            Glyph::Literal(string) => format!("\\hencecode{{{}}}", self.text(&string)),
            Glyph::Variable(variable) => self.variable(&variable),
            Glyph::Symbol(symbol) => match (symbol.latex, symbol.unicode) {
                (Some(latex), _) => format!("{{{}}}", latex.trim_end()),
                (None, "(" | ")") => symbol.unicode.into(),
                (None, signs) => signs.chars().map(|sign| self.sign(sign)).collect(),
            },
        }
    }

    fn sign(&self, sign: char) -> String {
        match sign {
            '(' | ')' | '[' | ']' | ',' | '.' | ':' | ';' | '+' | '-' | '*' | '=' | '<' | '>'
            | '|' | '/' | '!' | '?' => format!("{{{sign}}}"),
            '{' | '}' => format!("\\{sign}"),
            _ => format!("\\text{{{}}}", self.character(sign)),
        }
    }

    fn variable(&self, variable: &Variable) -> String {
        let stem = match variable.letter() {
            _ if variable.stem == SCRIPT_D => "\\hencederivation ".into(),
            Some('ℓ') => "\\ell ".into(),
            Some(letter) => {
                greek::name_of(letter).map_or(letter.into(), |name| format!("\\{name} "))
            }
            None => format!("\\hencename{{{}}}", self.text(&variable.stem)),
        };
        let index = if variable.index.is_empty() {
            String::new()
        } else {
            format!("_{{{}}}", variable.index)
        };
        match variable.primes {
            0 => stem + &index,
            primes => format!("{{{stem}{index}{}}}", "'".repeat(primes)),
        }
    }

    /// Any text, as text that pdflatex can set.
    fn text(&self, text: &str) -> String {
        let (mut out, mut before) = (String::new(), ' ');
        for character in text.nfc() {
            match (before, character) {
                (' ', ' ') => out.push_str("\\ "),
                // Not a ligature.
                ('-', '-') | (',', ',') | ('\'', '\'') => out.extend(['{', '}', character]),
                _ => out += &self.character(character),
            }
            before = character;
        }
        out
    }

    fn character(&self, character: char) -> String {
        let math = |math: &str| format!("\\ensuremath{{{}}}", math.trim_end());
        let declared = || {
            Some(self.grammar.symbol(&character.to_string()))
                .filter(|it| it.unicode.starts_with(character))
        };
        match character {
            '$' | '%' | '#' | '&' => format!("\\{character}"),
            '_' | '{' | '}' | '\\' | '^' | '~' | '<' | '>' | '|' | '"' => {
                format!("\\hencesign{{{}}}", character as u32)
            }
            '`' => "\\textasciigrave{}".into(),
            // Only the T1 encoding has these, and a course may not have chosen it.
            'Ð' | 'ð' | 'Þ' | 'þ' | 'Ą' | 'ą' | 'Ę' | 'ę' | 'Į' | 'į' | 'Ų' | 'ų' | 'Đ' | 'đ'
            | 'Ŋ' | 'ŋ' | '«' | '»' | '‹' | '›' => {
                format!("\\hencelatin{{{character}}}")
            }
            'Ħ' | 'ħ' | 'ĸ' | 'Ŀ' | 'ŀ' | 'ŉ' | 'Ŧ' | 'ŧ' => code_point(character),
            '×' => math("\\times"),
            ' '..='~' | 'À'..='ž' | '–' | '—' | '‘' | '’' | '“' | '”' | '§' | '°' | '£' | '€' => {
                character.into()
            }
            '₀'..='₉' => math(&format!("_{}", without_subscript(character))),
            '′' => math("{}'"),
            'ς' => math("\\varsigma"),
            '⋮' => math("\\vdots"),
            'ℓ' => math("\\ell"),
            '𝒟' => math("\\hencederivation"),
            '─' | '═' => "-{}".into(),
            '│' => self.character('|'),
            '✗' => self.character('×'),
            _ => match (greek::name_of(character), declared().and_then(|it| it.latex)) {
                (Some(name), _) => math(&format!("\\{name}")),
                (None, Some(latex)) => math(latex),
                (None, None) => accented(character).unwrap_or_else(|| code_point(character)),
            },
        }
    }
}

/// A Latin letter that pdflatex lacks, such as ș or ễ, from its parts.
fn accented(character: char) -> Option<String> {
    #[rustfmt::skip]
    const ACCENTS: [(char, &str); 12] = [
        ('\u{300}', "`"), ('\u{301}', "'"), ('\u{302}', "^"), ('\u{303}', "~"), ('\u{304}', "="),
        ('\u{306}', "u"), ('\u{307}', "."), ('\u{308}', "\""), ('\u{30c}', "v"), ('\u{323}', "d"),
        ('\u{326}', "textcommabelow"), ('\u{331}', "b"),
    ];
    let mut parts = std::iter::once(character).nfd();
    let letter = parts.next().filter(char::is_ascii_alphabetic)?.to_string();
    let marked = parts.try_fold(letter, |letter, mark| {
        Some(format!("\\{}{{{letter}}}", ACCENTS.iter().find(|it| it.0 == mark)?.1))
    });
    Some(format!("\\hencelatin{{{}}}", marked?))
}

fn code_point(character: char) -> String {
    format!("\\henceunknown{{{:04X}}}", character as u32)
}
