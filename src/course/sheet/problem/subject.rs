//! The term of a question as a paper shows it, with what a student must know to work on it.

use super::{Problem, Task, term};
use crate::course::sheet::{Kind, Locale};
use crate::render::Block;
use crate::rules::abbreviations::Definition;
use crate::rules::{code_of, entries};
use crate::syntax::{Prose, Tree, Var, prose};

impl Problem {
    pub(super) fn subject(&self, locale: Locale) -> Vec<Block> {
        let notes = self.meaning_of_try(locale).into_iter().chain(self.effect_numbers(locale));
        self.program(locale).into_iter().chain(notes.map(Block::Paragraph)).collect()
    }

    /// Where `try` is sugar no rule shows it, and a `value` question is printed with its sugar.
    fn meaning_of_try(&self, locale: Locale) -> Option<Prose> {
        let Problem { job, question, .. } = self;
        let (form, english, french) = match job.language.calculus.base()?.name {
            "ctml" => (
                "try-with",
                "Here `try t with E x -> u` stands for `catch r in t`, with `throw r in (fun x -> u) v` in place of each `raise (E v)` that is written in `t`.",
                "Ici `try t with E x -> u` abrège `catch r in t`, où `throw r in (fun x -> u) v` remplace chaque `raise (E v)` écrit dans `t`.",
            ),
            "control" => (
                "try",
                "Here `raise v` leaves the latest `try t with x -> u` whose `t` has not returned, and goes on with `u`, with `v` for `x`.",
                "Ici `raise v` quitte le dernier `try t with x -> u` dont le `t` n’a pas fini, et continue avec `u`, où `x` vaut `v`.",
            ),
            _ => return None,
        };
        let needs_saying = question.kind == Kind::Value && question.instance.prompt.is_none();
        let written = needs_saying.then(|| job.language.rules.read(&job.source).ok())??;
        written.term.nodes().any(|it| it.is(form)).then(|| prose![locale.say(english, french)])
    }

    /// The rules say `#E` for the number of an effect, and the answer must have the number.
    fn effect_numbers(&self, locale: Locale) -> Option<Prose> {
        self.job.language.rules.grammar.form("effect-number").ok()?;
        let mut effects: Vec<Var> =
            self.job.program.term.nodes().filter_map(Tree::as_var).collect();
        effects.retain(|it| it.sort.0 == "effect");
        effects.sort_by_key(|it| code_of(it.name));
        effects.dedup();
        let advice = |it: &Var| {
            prose![format!("{} {} #{}", code_of(it.name), locale.say("for", "pour"), it.name)]
        };
        let all = Prose::joined(effects.iter().map(advice), ", ");
        (!effects.is_empty()).then(|| prose![locale.say("Write ", "Écrivez ")].then(all).sentence())
    }

    /// As it was written if reading it changes it, unless the answer has to start from what is read.
    fn program(&self, locale: Locale) -> Vec<Block> {
        let (job, text) = (&self.job, self.job.source.text());
        let bare = |text: &str| text.replace(|c: char| c.is_whitespace() || "()".contains(c), "");
        let is_unchanged = job.language.calculus.prepare.is_none()
            || job.program.definitions.has_numerals()
            || bare(&job.language.ascii(&job.program.term)) == bare(text);
        let term = match (&self.task, self.trace()) {
            (Task::Tree(_) | Task::Translation(_), _) if job.program.folded.is_some() => {
                &job.program.term
            }
            (_, Some(trace)) if self.question.kind == Kind::Trace => {
                job.program.folded.as_ref().unwrap_or(&trace.start)
            }
            (Task::Tree(_), _) | (_, Some(_)) => &job.program.term,
            _ if is_unchanged => job.program.written(),
            _ => return vec![term::block(&job.language, text)],
        };
        let mut blocks = vec![Block::Formula(term.clone())];
        let defined = |it: &Definition| {
            prose![locale.say("where ", "où "), &Tree::name(it.name), " = ", &it.body]
        };
        blocks.extend(job.program.definitions.used_by(term).map(defined).map(Block::Paragraph));
        let contexts = job.program.contexts.iter().filter(|it| entries(it).next().is_some());
        let is_typed = matches!(self.question.kind, Kind::Derivation | Kind::Type);
        let assumed =
            |context| -> Prose { prose![locale.say("Assume ", "On suppose "), context, "."] };
        blocks.extend(contexts.filter(|_| is_typed).map(assumed).map(Block::Paragraph));
        blocks.extend(declared_order(term, locale).filter(|_| !is_typed));
        blocks
    }
}

/// A term is shown without its declarations, but its comparisons may depend on their order.
fn declared_order(term: &Tree, locale: Locale) -> Option<Block> {
    let orders = |node: &Tree| {
        ["less", "at-most", "greater", "at-least"].iter().any(|form| node.is(form))
            || node.as_var().is_some_and(|var| var.name == "min" || var.name == "max")
    };
    let mut ranked: Vec<&Tree> = term.nodes().filter(|it| it.rank().is_some()).collect();
    ranked.sort_by_key(|it| it.rank());
    ranked.dedup_by_key(|it| it.rank());
    let (&first, rest) = ranked.split_first().filter(|it| !it.1.is_empty())?;
    let lead = locale.say("Declared in this order: ", "Déclarés dans cet ordre : ");
    let names = rest.iter().fold(prose![lead, first], |all, &it| all.then(prose![", ", it]));
    term.nodes().any(orders).then(|| Block::Paragraph(names.then(prose!["."])))
}
