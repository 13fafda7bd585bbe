//! ML's library: a few operations of the evaluator's own, and the rest in ML.

use super::Lowering;
use crate::base::Source;
use crate::eval::term::{Control, Primitive, Shape, Site, Term, TermId};
use crate::syntax::{Name, Tree};

const OPERATIONS: [&str; 7] =
    ["ref", "raise", "fix", "fst", "snd", "string_of_int", "String.length"];

/// Each gives the same result in either order of evaluation.
const DEFINITIONS: [(&str, &str); 19] = [
    ("not", "fun b -> if b then false else true"),
    ("abs", "fun n -> if n < 0 then 0 - n else n"),
    ("min", "fun a b -> if a <= b then a else b"),
    ("max", "fun a b -> if a >= b then a else b"),
    ("ignore", "fun _ -> ()"),
    ("failwith", "fun s -> raise (Failure s)"),
    ("List.hd", r#"function [] -> failwith "hd" | x :: _ -> x"#),
    ("List.tl", r#"function [] -> failwith "tl" | _ :: l -> l"#),
    (
        "List.nth",
        r#"let rec go l n = match l with [] -> failwith "nth" | x :: l -> if n = 0 then x else go l (n - 1)
           in fun l n -> if n < 0 then raise (Invalid_argument "List.nth") else go l n"#,
    ),
    ("List.length", "let rec go n = function [] -> n | _ :: l -> go (n + 1) l in go 0"),
    ("List.rev", "let rec go r = function [] -> r | x :: l -> go (x :: r) l in go []"),
    ("List.append", "let rec go l r = match l with [] -> r | x :: l -> x :: go l r in go"),
    ("List.map", "let rec go f = function [] -> [] | x :: l -> let y = f x in y :: go f l in go"),
    (
        "List.filter",
        "let rec go p = function [] -> [] | x :: l -> if p x then x :: go p l else go p l in go",
    ),
    ("List.mem", "let rec go y = function [] -> false | x :: l -> x = y || go y l in go"),
    (
        "List.combine",
        r#"let rec go l r = match l, r with [], [] -> [] | x :: l, y :: r -> (x, y) :: go l r
           | [], _ :: _ | _ :: _, [] -> raise (Invalid_argument "List.combine") in go"#,
    ),
    (
        "List.split",
        "let rec go = function [] -> [], [] | (x, y) :: l -> let l, r = go l in x :: l, y :: r in go",
    ),
    ("List.fold_left", "let rec go f a = function [] -> a | x :: l -> go f (f a x) l in go"),
    (
        "List.fold_right",
        "let rec go f l a = match l with [] -> a | x :: l -> let y = go f l a in f x y in go",
    ),
];

fn name_of(tree: &Tree) -> Option<&'static str> {
    let Some(("primitive", [name])) = tree.parts() else { return None };
    Some(name.as_var()?.name.as_str())
}

pub fn is_operation(tree: &Tree) -> bool {
    name_of(tree).is_some_and(|name| OPERATIONS.contains(&name))
}

pub fn is_fix(tree: &Tree) -> bool {
    name_of(tree) == Some("fix")
}

impl Lowering<'_> {
    pub(super) fn operation(
        &mut self,
        function: &Tree,
        argument: &Tree,
        site: Site,
    ) -> Option<TermId> {
        let argument = self.term(argument)?;
        let primitive = match name_of(function)? {
            "raise" => return Some(self.out.raise(argument, site)),
            "fix" => return Some(self.fix(argument, site)),
            name @ ("fst" | "snd") => {
                let position = [usize::from(name == "snd"), 2];
                return Some(self.out.field(argument, (Shape::Tuple(2), "a pair"), position, site));
            }
            "ref" => Primitive::Allocate,
            "string_of_int" => Primitive::StringOfInt,
            _ => Primitive::StringLength,
        };
        Some(self.out.add(Term::Primitive(primitive, vec![argument], site)))
    }

    /// The function gets a thunk that calls it again each time that it is forced.
    fn fix(&mut self, function: TermId, site: Site) -> TermId {
        let out = &mut self.out;
        let ((f, callee), (x, thunk)) = (out.fresh(), out.fresh());
        let call = out.add(Term::Apply(callee, thunk, site));
        let (delayed, forced) = (Term::Delay(call), Term::Control(Control::Force, thunk, site));
        let knot = Term::Recursive(vec![(x, out.add(delayed))], out.add(forced));
        let knot = out.add(knot);
        out.add(Term::Let(f, function, knot))
    }

    /// Each use has its own copy, so that what goes wrong in it is blamed on that use.
    pub(super) fn defined(&mut self, name: Name, site: Site) -> Option<TermId> {
        if !self.library.contains_key(&name) {
            let text = match DEFINITIONS.iter().find(|(known, _)| name == *known) {
                Some((_, text)) => text.to_string(),
                None => {
                    OPERATIONS.contains(&name.as_str()).then(|| format!("fun x -> {name} x"))?
                }
            };
            let program = self.rules.read(&Source::new(name.as_str(), &text)).ok()?;
            self.library.insert(name, self.calculus.prepare?(self.rules, program).ok()?.term);
        }
        let (outer, definition) = (self.library_use.replace(site), self.library[&name].clone());
        let term = self.term(&definition);
        self.library_use = outer;
        term
    }
}
