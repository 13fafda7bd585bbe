//! The OCaml text of each form, in either style.

use crate::base::deep;
use crate::calculi::{Translated, Translation};
use crate::syntax::{Tree, sorts};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Continuations,
    Exceptions,
}

/// Deeper than this, lines are indented no further.
const MOST_INDENT: usize = 40;

pub struct Writer {
    style: Style,
    pub text: String,
    indent: usize,
}

impl Writer {
    pub fn new(style: Style, header: &str) -> Writer {
        Writer { style, text: header.into(), indent: 0 }
    }

    pub fn finish(self) -> Translation {
        Translation { stages: vec![], output: Translated::Code(self.text) }
    }

    /// In a template, `{0}` is the first child as an atom or a name, `«0»` is it as a computation on
    /// an indented line, and `‹0›` is that without the indent. `⟨0⟩` is a list of clauses.
    pub fn write(&mut self, template: &str, children: &[&Tree]) {
        let mut characters = template.chars();
        while let Some(c) = characters.next() {
            let index = characters.clone().next().and_then(|digit| digit.to_digit(10));
            let Some(child) = index.filter(|_| "{«‹⟨".contains(c)).map(|it| children[it as usize])
            else {
                if c == '\n' {
                    self.new_line()
                } else {
                    self.text.push(c)
                }
                continue;
            };
            characters.nth(1);
            deep(|| match c {
                '{' => self.atom(child),
                '⟨' => child.children().iter().for_each(|clause| self.computation(clause)),
                _ => {
                    let step = if c == '«' { 2 } else { 0 };
                    self.indent += step;
                    self.new_line();
                    self.computation(child);
                    self.indent -= step;
                }
            });
        }
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', self.indent.min(MOST_INDENT)));
    }

    fn either(&mut self, continuations: &str, exceptions: &str, children: &[&Tree]) {
        self.write(
            if self.style == Style::Continuations { continuations } else { exceptions },
            children,
        );
    }

    fn atom(&mut self, atom: &Tree) {
        match (atom.as_int(), atom.as_var(), atom.children()) {
            (Some(n), ..) => {
                let literal = if n < 0 { format!("({n}L)") } else { format!("{n}L") };
                self.either(&format!("(Int {literal})"), &literal, &[]);
            }
            (_, Some(var), _) if var.sort == *sorts::VARIABLE => {
                self.text += &variable(var.name.as_str())
            }
            (_, Some(effect), _) => self.text += &format!("\"{}\"", effect.name),
            (.., [f, x, body]) if f.as_var().is_some_and(|f| f.name.is_wildcard()) => {
                self.either("(Fun (fun {0} k h ->«1»))", "(fun {0} ->«1»)", &[x, body])
            }
            (.., children) => self.either(
                "(let rec {0} = Fun (fun {1} k h ->«2») in {0})",
                "(let rec {0} {1} =«2» in {0})",
                &children.iter().collect::<Vec<_>>(),
            ),
        }
    }

    fn computation(&mut self, term: &Tree) {
        let children: Vec<&Tree> = term.children().iter().collect();
        match term.parts().unwrap_or_default() {
            ("" | "rec", _) => self.either("k {0} h", "{0}", &[term]),
            ("app", _) => self.either("apply {0} {1} k h", "{0} {1}", &children),
            ("add", _) => self.either("k (add {0} {1}) h", "Int64.add {0} {1}", &children),
            ("let", [x, value, body]) => match value.parts().unwrap_or_default() {
                ("" | "rec", _) => self.write("let {0} = {1} in‹2›", &children),
                ("add", [a, b]) => self.either("let {0} = add {1} {2} in‹3›", "let {0} = Int64.add {1} {2} in‹3›", &[x, a, b, body]),
                _ => self.either("bind (fun k h ->«1») (fun {0} h ->‹2›) h", "let {0} =«1» in‹2›", &children),
            },
            ("ifz", _) => self.either("if int {0} = 0L then («1»)\nelse («2»)", "if {0} = 0L then («1»)\nelse («2»)", &children),
            ("do", _) => self.either("perform {1} {2} (fun {0} h ->‹3›) h", "raise (Do ({1}, {2}, fun {0} ->‹3›))", &children),
            ("handle", _) => self.either(
                "handle (fun k h ->«0») [⟨1⟩\n] k h",
                "(let rec handle f x = try f x with⟨1⟩\n| Do _ as other -> raise other\nin handle (fun _ ->«0») 0L)",
                &children,
            ),
            _ => self.either(
                "\n({0}, fun {1} {2} k h ->«3»);",
                "\n| Do ({0}, {1}, k) -> (let {2} = handle k in«3»)",
                &children,
            ),
        }
    }
}

/// A user's name ends in `_`, so it is no keyword and none of ours. One that OCaml cannot spell
/// is written as its bytes.
fn variable(name: &str) -> String {
    let is_spellable =
        name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_') && name.is_ascii();
    match name {
        "_" => name.into(),
        _ if is_spellable => format!("{name}_"),
        _ => name.bytes().fold("v".into(), |text, byte| format!("{text}{byte:02x}")),
    }
}
