//! `step --format elsa`: a reduction sequence as a block that Elsa accepts.

use super::claims::redex;
use super::file::{KEYWORDS, NormalForm};
use crate::base::{Error, Result, limits};
use crate::calculi::lambda::{Term, view};
use crate::report::Job;
use crate::rules::abbreviations::{Definition, Definitions, Terms};
use crate::rules::is_identical;
use crate::rules::{Step, Trace, TraceOptions};
use crate::syntax::{Capture, Name, Printer, Spelling, Substitution, Tree};
use crate::syntax::{free_variables, is_free, rename_bound};

/// The file, and the sequence that it proves.
pub fn proof(job: &Job, options: TraceOptions) -> Result<(String, Trace)> {
    if !job.language.calculus.is_lambda() || job.language.selection.capture == Capture::Allow {
        return Err(Error::unusable("Elsa has only the pure λ-calculus, and never captures")
            .note("use `-l lambda`"));
    }
    if job.language.selection.strategy.is_some_and(|it| it.name == "parallel") {
        return Err(Error::unusable("Elsa has no operator for a parallel step"));
    }
    let options = TraceOptions { keeps_steps: true, keeps_derivations: true, ..options };
    let trace = job.language.rules.trace(&job.program.term, options)?;
    let used = used_definitions(job);
    let stays_folded = used.is_some() && job.program.folded.is_some();
    let start = if stays_folded { job.program.written() } else { &trace.start };
    let mut lines = vec![("   ", start.clone())];
    for step in &trace.steps {
        let last = lines[lines.len() - 1].1.clone();
        let (opened, next) = match stays_folded {
            true => job.shown_step(&last, step)?,
            false => (last.clone(), step.term.clone()),
        };
        lines.extend(link(
            &job.program.definitions,
            &last,
            opened.unmarked(),
            next.unmarked(),
            step,
        )?);
    }
    if lines.iter().map(|(_, term)| term.size()).sum::<usize>() > limits::PRINTED_NODES {
        return Err(limits::too_much_output());
    }
    let keyword = if redex(&trace.last, NormalForm::Strong).is_none() { "eval" } else { "conf" };
    let used = used.filter(|_| stays_folded).unwrap_or_default();
    Ok((text(job, keyword, used, &lines)?, trace))
}

/// The definitions that the program needs, each after those that it uses. `None` if one has a free
/// variable, which Elsa does not allow.
fn used_definitions(job: &Job) -> Option<Vec<(Tree, Tree)>> {
    let all = &job.program.definitions;
    let is_defined = |it: &Tree| it.as_var().is_some_and(|var| all.get(var).is_some());
    let closed = |it: &Definition| {
        let is_closed = free_variables(&it.body).iter().all(is_defined);
        is_closed.then(|| (Tree::name(it.name), it.body.clone()))
    };
    all.used_by(job.program.written()).map(closed).collect()
}

/// The lines from `last` to `next`. Elsa wants each unfolding and each renaming on a line of its own.
fn link(
    all: &Definitions,
    last: &Tree,
    opened: Tree,
    next: Tree,
    step: &Step,
) -> Result<Vec<(&'static str, Tree)>> {
    let mut lines = Vec::new();
    if !is_identical(last, &opened) {
        let keeps_names = is_identical(&all.unfold(last)?, &all.unfold(&opened)?);
        lines.push((if keeps_names { "=d>" } else { "=*>" }, opened.clone()));
    }
    let parts = opened.at(&step.redex).filter(|_| step.rule == "beta").map(view);
    if let Some(Term::App(function, argument)) = parts
        && let Term::Abs(binder, body) = view(function)
        && let Some(var) = binder.as_var()
    {
        let body = apart(body, var, argument);
        let renamed =
            opened.update(&step.redex, |it| it.with_child(0, function.with_child(2, body.clone())));
        lines.extend((!is_identical(&opened, &renamed)).then_some(("=a>", renamed)));
        let contracted = Substitution::new(var, argument, Capture::Avoid).apply(&body).unmarked();
        lines.push(("=b>", opened.update(&step.redex, |_| contracted)));
    } else {
        let contracted =
            opened.at(&[&step.redex[..], &[2, 0]].concat()).filter(|_| step.rule == "eta");
        lines.push(match contracted {
            Some(function) => ("=e>", opened.update(&step.redex, |_| function.clone())),
            None => ("=*>", next),
        });
    }
    Ok(lines)
}

/// Renames the binders of `body` that would capture a variable of what replaces `var`.
fn apart(body: &Tree, var: crate::syntax::Var, argument: &Tree) -> Tree {
    if !is_free(var, body) {
        return body.clone();
    }
    let captor = if let Term::Abs(binder, _) = view(body) { binder.as_var() } else { None };
    let body = match captor.filter(|&it| is_free(it, argument)) {
        Some(old) => {
            rename_bound(body, old, old.name.fresh(|it| body.mentions(it) || argument.mentions(it)))
        }
        None => body.clone(),
    };
    body.map_children(|_, child| apart(child, var, argument))
}

fn text(
    job: &Job,
    keyword: &str,
    mut used: Vec<(Tree, Tree)>,
    lines: &[(&str, Tree)],
) -> Result<String> {
    let language = super::language()?;
    let terms = Terms::of(&language.rules.grammar)?;
    let trees: Vec<Tree> = used
        .iter()
        .flat_map(|(a, b)| [a, b])
        .chain(lines.iter().map(|(_, it)| it))
        .cloned()
        .collect();
    let nodes = || trees.iter().flat_map(Tree::nodes);
    let mut numbers: Vec<i64> = nodes().filter_map(Tree::as_int).collect();
    numbers.sort_unstable();
    numbers.dedup();
    used.splice(0..0, numbers.into_iter().map(|it| (Tree::int(it), terms.numeral(it))));
    let is_taken = |name| trees.iter().any(|tree| tree.mentions(name));
    let spelling = Spelling::ascii_among(
        job.program
            .trees()
            .chain(&trees)
            .flat_map(Tree::nodes)
            .filter_map(Tree::as_var)
            .map(|it| it.name),
    );
    let printer = Printer::new(&language.rules.grammar, spelling);
    let print = |tree: &Tree| printer.text(&with_elsa_names(tree, &is_taken));
    let mut out: String = used
        .iter()
        .map(|(name, body)| format!("let {} = {}\n", print(name), print(body)))
        .collect();
    out += &format!("{}{keyword} steps :\n", if used.is_empty() { "" } else { "\n" });
    out.extend(lines.iter().map(|(operator, term)| format!("  {operator} {}\n", print(term))));
    Ok(out)
}

/// Elsa has no numerals, and keywords of its own.
fn with_elsa_names(tree: &Tree, is_taken: &dyn Fn(Name) -> bool) -> Tree {
    let stem = match (tree.as_int(), tree.as_var()) {
        (Some(number), _) => format!("c{number}"),
        (_, Some(var)) if KEYWORDS.contains(&var.name.as_str()) => var.name.to_string(),
        _ => return tree.map_children(|_, child| with_elsa_names(child, is_taken)),
    };
    let mut names = (0..).map(|count| Name::new(&format!("{stem}{}", "_".repeat(count))));
    names.find(|&name| !is_taken(name)).map_or(tree.clone(), Tree::variable)
}
