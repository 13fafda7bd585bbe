//! `type`

use rustc_hash::FxHashMap;

use super::verdict;
use super::written::{self, Written};
use crate::base::{Error, Result, deep};
use crate::course::check::habits::remarks::{starts_by_saying, without_opening};
use crate::course::check::habits::{
    as_type_variable, has_turnstile, is_weak, reads_as_variable, with_products, words,
};
use crate::course::check::{Answer, Line, Mistake, MistakeKind, Phrases, Verdict};
use crate::render::Block;
use crate::report::{Job, Language};
use crate::rules::{Derivation, Role, Typing};
use crate::syntax::{Name, Sort, Tree, Var, alpha_equal, free_variables, prose, sorts};

#[rustfmt::skip]
const UNTYPABLE: &[&str] = &[
    "untypable", "untypeable", "not typable", "not typeable", "ill-typed", "ill typed", "no type",
    "type error", "non typable", "non-typable", "pas typable", "intypable", "mal typé",
    "none", "not well-typed", "not well typed", "cannot be typed", "can't be typed", "untyped",
    "does not type", "does not typecheck", "does not have a type", "pas de type", "pas bien typé",
    "mal typée", "pas typé",
];

pub struct Task {
    /// None if the term has no type.
    pub derivation: Option<Derivation>,
}

impl Task {
    pub fn new(job: &Job) -> Result<Task> {
        if job.program.top_level.is_some_and(|it| !it.has_expression) {
            return Err(Error::unusable("this program is only definitions, so it has no one type")
                .note("end it with `;;` and the expression whose type is asked"));
        }
        Ok(match job.infer(&job.program)? {
            Typing::Derived(derivation) => Task { derivation: Some(derivation) },
            Typing::IllTyped(_) => Task { derivation: None },
        })
    }

    fn principal<'a>(&'a self, language: &Language) -> Option<&'a Tree> {
        Some(language.rules.answer(&self.derivation.as_ref()?.judgement))
    }

    pub fn text(&self, language: &Language) -> String {
        self.principal(language).map_or(UNTYPABLE[0].into(), |ty| language.ascii(ty))
    }

    pub fn mark(&self, job: &Job, answer: &Answer) -> Result<Verdict, Mistake> {
        let (written, principal) = (Written::of(answer), self.principal(&job.language));
        let wrong = |message| vec![written.mistake(MistakeKind::Mismatch, message)];
        // In `ml` any two words are a type.
        let is_type = |text: &str| {
            words(text).all(|it| {
                reads_as_variable(it.trim_start_matches('\''))
                    || ["int", "bool", "unit", "list"].contains(&it)
            }) && read(job, &Answer::new(text, 1)).is_ok()
        };
        let refuse = |why| written.mistake(MistakeKind::Syntax, why);
        if starts_by_saying(&written.text, UNTYPABLE, is_type).map_err(refuse)? {
            let mistakes =
                principal.map_or(vec![], |ty| wrong(prose!["the term has a type: ", ty]));
            return Ok(verdict(mistakes, usize::from(principal.is_none()), 1, written.block()));
        }
        let found = read(job, answer)?;
        let rules = &job.language.rules;
        let is_quantified = || written.text.contains("forall") || written.text.contains('∀');
        let (mistakes, halves) = match principal {
            // Where a reference must have a closed type, there may be many types and no principal one.
            None if rules.has_type(&job.program, &found).unwrap_or(false) => (vec![], 2),
            None => (wrong(prose!["the term has no type, so the answer is `untypable`"]), 0),
            Some(ty) if is_most_general(&found, ty, job) => {
                let is_weak =
                    ty.has_type_variable() && rules.generalises(&job.program.term) == Some(false);
                match is_weak && is_quantified() {
                    true => {
                        (wrong(prose!["the term is expansive, so ", ty, " is not generalised"]), 1)
                    }
                    false => (vec![], 2),
                }
            }
            Some(ty) if rules.has_type(&job.program, &found).unwrap_or(false) => {
                // Where ours has a default, a variable says more.
                let defaulted = rules.default_type().map(|it| with_default(&found, it));
                match defaulted.is_some_and(|it| is_most_general(&it, ty, job)) {
                    true => (vec![], 2),
                    false => (
                        wrong(prose![
                            &found,
                            " is a type of the term, but the principal one is ",
                            ty
                        ]),
                        1,
                    ),
                }
            }
            Some(ty) => (wrong(prose!["expected ", ty, ", found ", &found]), 0),
        };
        Ok(verdict(mistakes, halves, 2, Block::Formula(found)))
    }
}

/// Whether the text is a type of the program, or of the value that it computes. None if it has none.
pub fn is_type_of(job: &Job, text: &str) -> Option<bool> {
    let task = Task::new(job).ok()?;
    let (principal, answer) = (task.principal(&job.language)?, Answer::new(text, 1));
    let is_of_value = match principal.parts() {
        Some(("result-type" | "computation", [ty, _])) => {
            read(job, &answer).is_ok_and(|it| is_most_general(&it, ty, job))
        }
        _ => false,
    };
    Some(is_of_value || task.mark(job, &answer).is_ok_and(|it| it.credit.earned > 0))
}

fn with_default(ty: &Tree, default: &Tree) -> Tree {
    match as_type_variable(ty) {
        Some(_) => default.clone(),
        None => ty.map_children(|_, part| with_default(part, default)),
    }
}

/// The sorts that a typing judgement can conclude.
pub fn type_sorts(language: &Language) -> Vec<Sort> {
    let typings = language.rules.judgements.iter().filter(|it| it.role == Some(Role::Type));
    let sort = |written: &Tree| {
        let answer = language.rules.answer(written);
        let position = written.children().iter().position(|it| it.is_same(answer))?;
        Some(written.as_form()?.children[position].sort)
    };
    typings.filter_map(|it| sort(it.written())).collect()
}

/// A type alone, or after a colon: as in OCaml's `- : τ`, or in the conclusion of a derivation.
fn read(job: &Job, answer: &Answer) -> Result<Tree, Mistake> {
    let (phrases, mut lines) = Phrases::new(&job.language, &answer.lines)?;
    lines.retain(|line| !line.is_blank());
    let is_judgement = |line: &Line| has_turnstile(&line.text);
    if lines.len() > 1 && lines.iter().all(is_judgement) {
        lines.truncate(1);
    }
    if let Some(last) = lines.iter().rposition(|line| line.text.contains(':')) {
        lines.drain(..last);
        lines[0].text = lines[0].text.rsplit(':').next().unwrap_or_default().into();
    }
    if let Some(last) = lines.last_mut() {
        last.text = written::without_ending(&last.text, &job.language.rules)
            .trim_end_matches("= <fun>")
            .into();
    }
    let has_quantifiers = written::has_form(&job.language, &["forall"]);
    if let Some(first) = lines.first_mut() {
        let text = without_opening(&first.text);
        first.text = if has_quantifiers { text } else { without_quantifiers(text) }.into();
    }
    let text = lines.iter().map(Line::content).collect::<Vec<_>>().join(" ");
    let text = with_products(&text);
    let sorts = type_sorts(&job.language);
    let found =
        declared(job, &text).or_else(|| sorts.iter().find_map(|&it| phrases.attempt(it, &text)));
    let complaint = || {
        let read = phrases.read(sorts.last().copied().unwrap_or(*sorts::TYPE), &lines);
        read.map_err(|mistake| match missing_part(&job.language, &text) {
            Some(part) if mistake.kind == MistakeKind::Syntax => {
                Mistake { message: prose![part], ..mistake }
            }
            _ => mistake,
        })
    };
    found.map_or_else(complaint, Ok)
}

/// Where the result of a function is more than a type, the parser would blame the arrow.
fn missing_part(language: &Language, text: &str) -> Option<&'static str> {
    #[rustfmt::skip]
    const PARTS: [(&str, &[char], &str); 2] = [
        ("effects", &['<', '⟨', '{'],
            "the result of each function needs its set of effects, as in `int -> int<>` or `int -> int<E>`"),
        ("result", &['+'],
            "the result of each function needs the type of what it may raise, as in `a -> b + c`"),
    ];
    let arrows = text.matches("->").count() + text.matches('→').count();
    let is_missing = |(sort, signs, _): &&(&str, &[char], &str)| {
        language.rules.grammar.spells(Sort::new(sort)) && text.matches(*signs).count() < arrows
    };
    PARTS.iter().find(is_missing).map(|(.., advice)| *advice)
}

/// A scheme says what its body does.
fn without_quantifiers(mut text: &str) -> &str {
    // OCaml writes `'a 'b. τ`.
    let is_quoted = |word: &str| word.starts_with('\'');
    while let Some((binder, body)) = text.split_once('.')
        && (["forall ", "∀"].iter().any(|it| binder.trim_start().starts_with(it))
            || binder.split_whitespace().all(is_quoted))
    {
        text = body;
    }
    text
}

/// The type as the program's own declarations have it, with their abbreviations unfolded.
pub fn declared(job: &Job, ty: &str) -> Option<Tree> {
    let source = Some(job.source.text()).filter(|it| it.contains("type "))?;
    let annotated = written::read(&job.language, &format!("{source}\n;; (() : {ty})")).ok()?;
    let mut term = &annotated.program.term;
    for _ in 0..annotated.program.top_level.map_or(0, |it| it.lets) {
        term = term.children().last()?;
    }
    if let Some(("typed", [_, ty])) = term.parts() { Some(ty.clone()) } else { None }
}

/// Whether `found` is the principal type, whatever it calls the variables.
pub fn is_most_general(found: &Tree, principal: &Tree, job: &Job) -> bool {
    let assumed = job.program.contexts.iter().flat_map(free_variables);
    // The `A` of `\x:A. x` may be called `'a` instead, but it cannot stand for another type.
    let names = found.nodes().filter_map(Tree::as_var).filter(|it| it.sort.0 == "tyname");
    let named = names.filter(|&it| job.program.term.nodes().any(|node| node.as_var() == Some(it)));
    let fixed: Vec<Var> = assumed.filter_map(|it| it.as_var()).chain(named).collect();
    let tells_weak = job.language.rules.generalises(&job.program.term) == Some(true);
    let normal =
        |ty: &Tree| Numbering { fixed: &fixed, tells_weak, seen: FxHashMap::default() }.apply(ty);
    let (found, principal) = (normal(found), normal(principal));
    // A value has its type, and equally that of a computation that does nothing else.
    let is_pure = |extra: &Tree| match extra.as_var() {
        Some(var) => !fixed.contains(&var) && !principal.mentions(var.name),
        None => matches!(extra.parts(), Some(("effect-set", [all])) if all.children().is_empty()),
    };
    let is_same_value = matches!(found.parts(), Some(("result-type" | "computation", [ty, extra]))
        if alpha_equal(ty, &principal) && is_pure(extra));
    is_same_value || alpha_equal(&found, &principal)
}

/// Renames the variables of a type in the order in which they appear, and sorts its sets.
struct Numbering<'a> {
    fixed: &'a [Var],
    /// Where the type would be generalised, `'_a` is less general than `'a`.
    tells_weak: bool,
    seen: FxHashMap<Var, usize>,
}

impl Numbering<'_> {
    fn apply(&mut self, ty: &Tree) -> Tree {
        if let Some(var) = as_type_variable(ty).filter(|it| !self.fixed.contains(it)) {
            let next = self.seen.len();
            let kind = if self.tells_weak && is_weak(var) { "_" } else { "" };
            let name = Name::new(&format!("{kind}#{}", self.seen.entry(var).or_insert(next)));
            return Tree::name(Var { sort: *sorts::TYPE_VARIABLE, name });
        }
        match ty.parts() {
            Some(("effect-set", [all])) => {
                let mut names = all.children().to_vec();
                names.sort_by_key(|it| it.as_var().map(|var| var.name.as_str()));
                names.dedup_by_key(|it| it.as_var());
                ty.with_children([Tree::list(names)])
            }
            Some(("applied", [argument, _])) => ty.with_child(0, deep(|| self.apply(argument))),
            _ => ty.map_children(|_, child| self.apply(child)),
        }
    }
}
