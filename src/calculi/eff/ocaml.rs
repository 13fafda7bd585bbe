//! Two translations to OCaml 4, which has no effects of its own.

use std::collections::BTreeSet;

use crate::base::{Error, Result, deep, enumerate};
use crate::calculi::{Translated, Translation};
use crate::rules::{Derivation, Program, Rules, Typing};
use crate::syntax::{Printer, Spelling, Tree, free_variables, sorts};

/// For every well-typed program.
pub fn with_continuations(rules: &Rules, program: &Program) -> Result<Translation> {
    typing(rules, program)?;
    let mut writer = Writer::new(Style::Continuations, include_str!("handlers.ml"));
    writer
        .write("\nlet program k h =«0»\n\nlet () = print (program return [])\n", &[&program.term]);
    Ok(writer.finish())
}

/// An effect is an exception that carries the body of its `let`, and nothing else of the context.
pub fn with_exceptions(rules: &Rules, program: &Program) -> Result<Translation> {
    let typing = typing(rules, program)?;
    escaping(&typing)?;
    let header = "[@@@warning \"-a\"]\n\nexception Do of string * int64 * (int64 -> int64)\n";
    let mut writer = Writer::new(Style::Exceptions, header);
    writer.write("\nlet program () =«0»\n\nlet () =\n  match program () with\n", &[&program.term]);
    writer.text += match super::gives_integer(&typing) {
        true => "  | n -> Printf.printf \"%Ld\\n\" n\n",
        false => "  | _ -> print_endline \"<fun>\"\n",
    };
    writer.text += "  | exception Do (name, v, _) ->\n";
    writer.text += "    Printf.eprintf \"an unhandled effect: `do %s %Ld`\\n\" name v; exit 1\n";
    Ok(writer.finish())
}

fn typing(rules: &Rules, program: &Program) -> Result<Derivation> {
    let is_variable = |it: &Tree| it.as_var().is_some_and(|var| var.sort == *sorts::VARIABLE);
    if let Some(free) = free_variables(&program.term).into_iter().find(is_variable) {
        return Err(Error::no("only a closed program can be translated to OCaml")
            .label(free.span(), "this is free"));
    }
    match rules.infer(program)? {
        Typing::Derived(derivation) => Ok(derivation),
        Typing::IllTyped(error) => {
            let message = error.message.message(&Printer::new(&rules.grammar, Spelling::ASCII));
            Err(Error::no(message)
                .at(error.culprit.and_then(|it| it.span()))
                .note("only a well-typed program can be translated to OCaml"))
        }
    }
}

type Effects = BTreeSet<&'static str>;

fn names<'a>(trees: impl Iterator<Item = &'a Tree>) -> Effects {
    trees.filter_map(Tree::as_var).map(|var| var.name.as_str()).collect()
}

/// The effects that may leave this computation, or the place where an exception cannot carry one.
fn escaping(node: &Derivation) -> Result<Effects> {
    let inner = node.premises.iter().map(|premise| deep(|| escaping(premise)));
    let mut inner = inner.collect::<Result<Vec<Effects>>>()?;
    let Some(term) = node.judgement.subject() else { return Ok(Effects::new()) };
    let refusal = |message: String, at: &Tree| {
        Err(Error::no(message)
            .at(at.span())
            .note("`--to ocaml` translates every well-typed program"))
    };
    let listed = |effects: &Effects| enumerate(&effects.iter().collect::<Vec<_>>(), "or");
    match term.parts() {
        Some(("rec", _)) => return Ok(Effects::new()),
        Some(("app", _)) => {
            return Ok(names(node.result().children().iter().skip(1).flat_map(Tree::nodes)));
        }
        Some(("do" | "handle", _)) if !super::gives_integer(node) => {
            return refusal("the exception carries a continuation that gives an integer, and this gives a function".into(), term);
        }
        Some(("do", [_, effect, ..])) => inner.push(names(effect.nodes())),
        Some(("let", [_, value, _])) if !inner[0].is_empty() => {
            let message = format!(
                "this may perform {}, and the exception would lose the rest of the `let`",
                listed(&inner[0])
            );
            return refusal(message, value);
        }
        Some(("handle", [_, clauses])) => {
            let handled =
                names(clauses.children().iter().flat_map(|clause| clause.children().first()));
            let passing = &inner.remove(0) - &handled;
            if !passing.is_empty() {
                let message = format!(
                    "{} may pass this handler, and the exception would lose the handler",
                    listed(&passing)
                );
                return refusal(message, term);
            }
        }
        _ => {}
    }
    Ok(inner.into_iter().flatten().collect())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Continuations,
    Exceptions,
}

/// Deeper than this, lines are indented no further.
const MOST_INDENT: usize = 40;

struct Writer {
    style: Style,
    text: String,
    indent: usize,
}

impl Writer {
    fn new(style: Style, header: &str) -> Writer {
        Writer { style, text: header.into(), indent: 0 }
    }

    fn finish(self) -> Translation {
        Translation { stages: vec![], output: Translated::Code(self.text) }
    }

    /// In a template, `{0}` is the first child as an atom or a name, `«0»` is it as a computation on
    /// an indented line, and `‹0›` is that without the indent. `⟨0⟩` is a list of clauses.
    fn write(&mut self, template: &str, children: &[&Tree]) {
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
            (.., [f, x, body]) if f.as_var().is_some_and(|f| f.name == "_") => {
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
