//! Typst that needs no package: the functions that it calls come with it.

use super::{Block, Document, Options, Proof, templates};
use crate::base::{Error, Result, deep};
use crate::syntax::{Atom, Inline, Mark, Piece, Printer, Prose, Spelling, Tree};

pub fn render(document: &Document, printer: Printer, options: &Options) -> Result<String> {
    let body: Vec<String> =
        document.blocks.iter().map(|block| Typst { printer }.block(block)).collect();
    let template = match options.extent {
        super::Extent::Document => "typst/document.typ",
        super::Extent::Fragment => "typst/fragment.typ",
        super::Extent::Body => return Ok(body.join("\n\n") + "\n"),
    };
    let source = templates::fill(template, minijinja::context! { body => body.join("\n\n") })?;
    match typst_syntax::parse(&source).errors_and_warnings().0.first() {
        Some(error) => Err(Error::internal(format!("our Typst is not valid: {}", error.message))),
        None => Ok(source),
    }
}

struct Typst<'a> {
    printer: Printer<'a>,
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("(\n{})", items.map(|item| format!("  {item},\n")).collect::<String>())
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

impl Typst<'_> {
    fn block(&self, block: &Block) -> String {
        let all = |trees: &[Tree]| array(trees.iter().map(|it| self.math(it)));
        let lines: Vec<String> = match block {
            Block::Heading(title) => vec![format!("#hence-heading({})", string(title))],
            Block::Paragraph(prose) => vec![format!("#par({})", self.prose(prose))],
            Block::Formula(tree) => vec![format!("#align(center, {})", self.math(tree))],
            Block::Proof(proof) => vec![format!("#align(center, {})", self.proof(proof))],
            Block::Trace(lines) => lines
                .iter()
                .map(|line| {
                    let (arrow, rule) = line.rule.map_or(("none", ""), |it| ("$⟶$", it.as_str()));
                    let note =
                        line.notes.iter().map(|it| format!("\n#hence-note({})", self.prose(it)));
                    let why =
                        line.why.iter().map(|it| format!("\n#align(center, {})", self.proof(it)));
                    format!(
                        "#hence-line({arrow}, {}, {}){}",
                        self.math(&line.term),
                        string(rule),
                        note.chain(why).collect::<String>()
                    )
                })
                .collect(),
            Block::Rules(rules) => {
                vec![format!("#hence-rules({})", array(rules.iter().map(|it| self.proof(it))))]
            }
            Block::Equations(equations) => equations
                .iter()
                .map(|it| {
                    format!(
                        "#hence-equation({}, {}, {})",
                        self.math(&it.equation),
                        string(it.name.as_str()),
                        all(&it.conditions)
                    )
                })
                .collect(),
            Block::Grammar(productions) => productions
                .iter()
                .map(|it| {
                    format!(
                        "#hence-production({}, {}, {})",
                        all(&it.names),
                        all(&it.alternatives),
                        string(&it.description)
                    )
                })
                .collect(),
            Block::Code(code) => vec![format!("#raw({}, block: true)", string(code))],
            Block::Table(table) => {
                table.rows.iter().flatten().map(|it| format!("#par({})", self.prose(it))).collect()
            }
            Block::Listing(segments) => segments
                .iter()
                .map(|it| {
                    let code = array(it.code.iter().map(|line| {
                        format!("({}, {})", string(&line.code), string(&line.comment))
                    }));
                    format!("#hence-code({}, {}, {code})", it.number, string(it.rule.as_str()))
                })
                .collect(),
        };
        lines.join("\n")
    }

    /// The nodes go in a flat list, premises first, because Typst limits how deep calls may nest.
    fn proof(&self, proof: &Proof) -> String {
        let mut nodes = Vec::new();
        self.node(proof, &mut nodes);
        format!("hence-tree{}", array(nodes.into_iter()))
    }

    fn node(&self, node: &Proof, nodes: &mut Vec<String>) {
        let Some(rule) = node.rule else {
            return nodes.push(format!("(0, none, {})", self.math(&node.judgement)));
        };
        node.premises.iter().for_each(|premise| deep(|| self.node(premise, nodes)));
        nodes.extend(node.conditions.iter().map(|it| format!("(0, none, {})", self.math(it))));
        let number = node.number.map_or("none".into(), |number| number.to_string());
        let label = format!("hence-label({}, {number}, {})", string(rule.as_str()), node.fails);
        let count = node.premises.len() + node.conditions.len();
        nodes.push(format!("({count}, {label}, {})", self.math(&node.judgement)));
    }

    fn prose(&self, prose: &Prose) -> String {
        let inline = |inline: &Inline| match inline {
            Inline::Text(words) => format!("#{};", string(words)),
            Inline::Math(tree) => self.math(tree),
            Inline::Rule(name) => format!("#hence-rule({});", string(name.as_str())),
        };
        format!("[{}]", prose.0.iter().map(inline).collect::<String>())
    }

    fn math(&self, tree: &Tree) -> String {
        let pieces: Vec<Piece> = self.printer.formula(tree).flat().collect();
        let run = |run: &[Piece]| {
            let math: String = run.iter().map(|piece| atom(piece.atom)).collect();
            match run[0].mark {
                None => math,
                Some(Mark::Redex) => format!("#hence-redex(${math}$);"),
                Some(Mark::Substituted | Mark::Administrative) => {
                    format!("#hence-substituted(${math}$);")
                }
                Some(Mark::Wrong) => format!("#hence-wrong(${math}$);"),
            }
        };
        format!("${}$", pieces.chunk_by(|a, b| a.mark == b.mark).map(run).collect::<String>())
    }
}

fn atom(atom: Atom) -> String {
    let plain = string(&Spelling::Unicode.text([Piece { atom, mark: None }]));
    match atom {
        Atom::Space => "#h(0.28em);".into(),
        Atom::Symbol(symbol) if symbol.is_word() => format!("#hence-keyword({plain});"),
        Atom::Symbol(symbol) if symbol.typst.is_some() => {
            format!("#hence-symbol(${}$);", symbol.typst.unwrap_or_default())
        }
        Atom::Variable(_) | Atom::TypeVariable(_) | Atom::Metavariable(_) => {
            format!("#hence-variable({plain});")
        }
        _ => format!("#hence-symbol({plain});"),
    }
}
