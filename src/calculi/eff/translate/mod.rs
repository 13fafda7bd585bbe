//! Two translations to OCaml 4, which has no effects of its own.

mod writer;

use std::collections::BTreeSet;

use crate::base::{Error, Result, deep, enumerate};
use crate::calculi::Translation;
use crate::rules::{Derivation, Program, Rules, Typing};
use crate::syntax::{Printer, Spelling, Tree, free_variables};
use writer::{Style, Writer};

pub fn translate(rules: &Rules, program: &Program, target: &str) -> Result<Translation> {
    match target {
        "ocaml" => with_continuations(rules, program),
        "ocaml-exn" => with_exceptions(rules, program),
        _ => Translation::by_rules(rules, program),
    }
}

/// For every well-typed program.
fn with_continuations(rules: &Rules, program: &Program) -> Result<Translation> {
    typing(rules, program)?;
    let mut writer = Writer::new(Style::Continuations, include_str!("handlers.ml"));
    writer
        .write("\nlet program k h =«0»\n\nlet () = print (program return [])\n", &[&program.term]);
    Ok(writer.finish())
}

/// An effect is an exception that carries the body of its `let`, and nothing else of the context.
fn with_exceptions(rules: &Rules, program: &Program) -> Result<Translation> {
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
    if let Some(free) = free_variables(&program.term).into_iter().find(Tree::is_variable) {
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
