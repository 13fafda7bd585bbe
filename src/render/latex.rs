//! LaTeX, with trees for `ebproof`. It compiles under plain pdflatex.

use super::{Block, Document, Options, Proof, templates};
use crate::base::{Result, deep};
use crate::syntax::{Atom, Inline, Mark, Printer, Prose, Spelling, Tree, greek};

pub fn render(document: &Document, printer: Printer, options: &Options) -> Result<String> {
    let body: Vec<String> =
        document.blocks.iter().map(|block| Latex { printer }.block(block)).collect();
    let template = match options.extent {
        super::Extent::Document => "latex/document.tex",
        super::Extent::Fragment => "latex/fragment.tex",
        super::Extent::Body => return Ok(body.join("\n\n") + "\n"),
    };
    templates::fill(template, minijinja::context! { body => body.join("\n\n") })
}

struct Latex<'a> {
    printer: Printer<'a>,
}

impl Latex<'_> {
    fn block(&self, block: &Block) -> String {
        let all = |trees: &[Tree], between| {
            trees.iter().map(|it| self.math(it)).collect::<Vec<_>>().join(between)
        };
        let lines: Vec<String> = match block {
            Block::Heading(title) => vec![format!("\\henceheading{{{}}}", text(title))],
            Block::Paragraph(prose) => vec![format!("\\noindent {}", self.prose(prose))],
            Block::Formula(tree) => vec![format!("\\[ {} \\]", self.math(tree))],
            Block::Proof(proof) => vec![format!("\\[\n{}\n\\]", self.proof(proof))],
            Block::Trace(lines) => lines
                .iter()
                .map(|line| {
                    let (arrow, rule) = line
                        .rule
                        .map_or(("", String::new()), |it| ("\\hencestep", text(it.as_str())));
                    let note =
                        line.notes.iter().map(|it| format!("\n\\hencenote{{{}}}", self.prose(it)));
                    let why = line.why.iter().map(|it| format!("\n\\[\n{}\n\\]", self.proof(it)));
                    format!(
                        "\\henceline{{{arrow}}}{{{}}}{{{rule}}}{}",
                        self.math(&line.term),
                        note.chain(why).collect::<String>()
                    )
                })
                .collect(),
            Block::Rules(rules) => {
                let rules: Vec<String> =
                    rules.iter().map(|it| format!("${}$", self.proof(it))).collect();
                vec![format!("\\hencerules{{{}}}", rules.join("\n\\hencegap\n"))]
            }
            Block::Equations(equations) => equations
                .iter()
                .flat_map(|it| {
                    let line = format!(
                        "\\henceline{{}}{{{}}}{{{}}}",
                        self.math(&it.equation),
                        text(it.name.as_str())
                    );
                    let note = format!("\\hencenote{{if ${}$}}", all(&it.conditions, ",\\ "));
                    std::iter::once(line).chain((!it.conditions.is_empty()).then_some(note))
                })
                .collect(),
            Block::Grammar(productions) => productions
                .iter()
                .map(|it| {
                    let (names, alternatives) =
                        (all(&it.names, ",\\ "), all(&it.alternatives, "\\mid\\allowbreak "));
                    format!(
                        "\\henceproduction{{{names}}}{{{alternatives}}}{{{}}}",
                        text(&it.description)
                    )
                })
                .collect(),
            Block::Code(code) => {
                code.lines().map(|line| format!("\\texttt{{{}}}\\par", text(line))).collect()
            }
            Block::Table(table) => table
                .rows
                .iter()
                .map(|cells| {
                    cells.iter().map(|it| self.prose(it) + "\\quad ").collect::<String>() + "\\par"
                })
                .collect(),
            Block::Listing(segments) => segments
                .iter()
                .flat_map(|segment| {
                    let number = segment.number;
                    let mut node =
                        format!("({number}) \\hencerule{{{}}}", text(segment.rule.as_str()));
                    segment.code.iter().map(move |line| {
                        let (code, comment) =
                            (text(&line.code).replace(' ', "\\ "), text(&line.comment));
                        format!(
                            "\\hencecode{{{}}}{{{}}}{{{code}}}{{{comment}}}",
                            number % 5,
                            std::mem::take(&mut node)
                        )
                    })
                })
                .collect(),
        };
        lines.join("\n")
    }

    fn proof(&self, proof: &Proof) -> String {
        let mut lines = vec!["\\begin{prooftree}".to_string()];
        self.node(proof, &mut lines);
        lines.join("\n  ") + "\n\\end{prooftree}"
    }

    fn node(&self, node: &Proof, lines: &mut Vec<String>) {
        let Some(rule) = node.rule else {
            return lines.push(format!("\\hypo{{{}}}", self.math(&node.judgement)));
        };
        node.premises.iter().for_each(|premise| deep(|| self.node(premise, lines)));
        lines.extend(node.conditions.iter().map(|it| format!("\\hypo{{{}}}", self.math(it))));
        let mut label = format!("\\hencerule{{{}}}", text(rule.as_str()));
        if let Some(number) = node.number {
            label = format!("\\hencenode{{{}}}{{{label} ({number})}}", number % 5);
        }
        let (count, fails) = (
            node.premises.len() + node.conditions.len(),
            if node.fails { "\\hencefails" } else { "" },
        );
        lines.push(format!(
            "\\infer{{{count}}}[{{{label}{fails}}}]{{{}}}",
            self.math(&node.judgement)
        ));
    }

    fn prose(&self, prose: &Prose) -> String {
        let inline = |inline: &Inline| match inline {
            Inline::Text(words) => text(words),
            Inline::Math(tree) => format!("${}$", self.math(tree)),
            Inline::Rule(name) => format!("\\hencerule{{{}}}", text(name.as_str())),
        };
        prose.0.iter().map(inline).collect()
    }

    fn math(&self, tree: &Tree) -> String {
        let pieces: Vec<_> = self.printer.formula(tree).flat().collect();
        let run = |run: &[crate::syntax::Piece]| {
            let math: String = run.iter().map(|piece| atom(piece.atom)).collect();
            match run[0].mark {
                None => math,
                Some(Mark::Redex) => format!("\\henceredex{{{math}}}"),
                Some(Mark::Substituted | Mark::Administrative) => {
                    format!("\\hencesubstituted{{{math}}}")
                }
                Some(Mark::Wrong) => format!("\\hencewrong{{{math}}}"),
            }
        };
        pieces.chunk_by(|a, b| a.mark == b.mark).map(run).collect()
    }
}

fn atom(atom: Atom) -> String {
    let plain = || Spelling::Unicode.text([crate::syntax::Piece { atom, mark: None }]);
    match atom {
        Atom::Space => "\\;".into(),
        Atom::Number(value) => format!("{{{value}}}"),
        Atom::Symbol(symbol) => match symbol.latex {
            Some(latex) => format!("{{{latex}}}"),
            None if symbol.is_word() => format!("\\hencekeyword{{{}}}", text(symbol.unicode)),
            None if symbol.unicode.chars().all(|c| "()[],:;+=<>|/!?".contains(c)) => {
                format!("{{{}}}", symbol.unicode)
            }
            None => format!("\\text{{{}}}", text(symbol.unicode)),
        },
        Atom::Metavariable(name) | Atom::Variable(name) => variable(name.as_str()),
        Atom::TypeVariable(_) => variable(&plain()),
        Atom::Constant(_) | Atom::String(_) => format!("\\textsf{{{}}}", text(&plain())),
    }
}

fn variable(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let (index, primes) = (&unprimed[stem.len()..], &name[unprimed.len()..]);
    let letters = match stem.chars().collect::<Vec<_>>()[..] {
        [letter] if letter.is_ascii_alphabetic() => letter.to_string(),
        [letter] if greek::name_of(letter).is_some() => text(stem),
        _ => format!("\\textit{{{}}}", text(stem)),
    };
    if index.is_empty() {
        format!("{letters}{primes}")
    } else {
        format!("{letters}_{{{index}}}{primes}")
    }
}

/// Any text, as text that pdflatex can set.
fn text(text: &str) -> String {
    let character = |c: char| match (c, greek::name_of(c)) {
        (_, Some(name)) => format!("\\ensuremath{{\\{name}}}"),
        ('_' | '$' | '%' | '#' | '&' | '{' | '}', _) => format!("\\{c}"),
        ('\\' | '^' | '~' | '<' | '>' | '|' | '"' | '`', _) => format!("\\symbol{{{}}}", c as u32),
        (' '..='~' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ', _) => c.to_string(),
        _ => format!("[U+{:04X}]", c as u32),
    };
    text.chars().map(character).collect()
}
