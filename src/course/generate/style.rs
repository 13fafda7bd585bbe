//! What makes a term look as if a teacher wrote it. `styles/common.rules` explains the files.

use std::sync::Arc;

use super::dullness;
use super::traps::Trap;
use super::trial::Bench;
use crate::base::{Result, Source};
use crate::calculi::Calculus;
use crate::rules::sample::{Dice, Wish};
use crate::rules::{Rule, Rules};
use crate::syntax::{Capture, Form, Head, Tree, sorts};

macro_rules! files {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("styles/", $name, ".rules")))),*]
    };
}

#[rustfmt::skip]
const STYLES: [(&str, &[(&str, &str)]); 9] = [
    ("lambda", files!("common" "lambda")),
    ("stlc", files!(
        "common" "idle" "variables" "functions" "integers" "let" "operators" "booleans" "pairs"
        "simple" "stlc"
    )),
    ("systemf", files!(
        "common" "idle" "variables" "integers" "let" "operators" "booleans" "pairs" "simple" "systemf"
    )),
    ("exn", files!("common" "idle" "variables" "functions" "integers" "exn")),
    ("ml", files!(
        "common" "idle" "functions" "integers" "let" "operators" "booleans" "pairs" "polymorphism" "ml"
    )),
    ("control", files!("common" "idle" "integers" "let" "booleans" "control" "variables" "functions")),
    ("lambdamu", files!("common" "variables" "functions" "lambdamu")),
    ("ctml", files!(
        "common" "idle" "functions" "integers" "let" "operators" "booleans" "pairs" "polymorphism"
        "ctml"
    )),
    ("eff", files!("common" "eff")),
];

/// What eff's style gains where its sugar is the question.
const EFF_SUGAR: &[(&str, &str)] = files!("eff-sugar");

/// The styles whose judgement is the language's own, so that an instructor's rules can join theirs.
const EXTENSIBLE: [&str; 3] = ["stlc", "systemf", "ml"];

/// What a term is drawn for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Typing,
    Running,
    /// For its type, which must then be a theorem rather than `int`.
    Proving,
}

pub struct Style {
    rules: Rules,
    fit: Fit,
    /// The forms that an instructor's file adds to the language that it extends.
    added: Vec<Head>,
    /// Of those, the ones whose rules have several premises, if any do.
    pub leading: Vec<Head>,
}

/// What the rules of a style are to the language.
enum Fit {
    Tailored,
    /// They are those of the language that an instructor's file extends.
    Extended(Arc<Rules>),
    /// They are stlc's, and only say what is dull.
    Borrowed,
    /// The same, for a language that has variables and nothing that binds them.
    Imperative,
}

impl Style {
    pub fn of(bench: &Bench) -> Result<Style> {
        let (calculus, own) = (bench.typed.calculus, &bench.typed.rules);
        let base =
            calculus.base().filter(|it| calculus.own.is_none() || EXTENSIBLE.contains(&it.name));
        let model = base.map_or_else(|| Calculus::named("stlc"), Ok)?;
        let styles = STYLES.iter().filter(|(name, _)| *name == model.name);
        let syntax = [(model.syntax.name, model.syntax.text)];
        let keeps_sugar = bench.language.rules.grammar.form("without-sugar").is_ok();
        let sugar = EFF_SUGAR.iter().filter(|_| keeps_sugar);
        let files = syntax.iter().chain(styles.flat_map(|(_, files)| *files)).chain(sugar);
        let sources: Vec<Source> = files.map(|(name, text)| Source::new(name, text)).collect();
        let rules = Rules::load(model.name, &sources, Capture::default())?;
        let fit = match base {
            _ if calculus.own.is_none() => Fit::Tailored,
            Some(_) if extends(own, &rules) => Fit::Extended(own.clone()),
            _ if own.is_imperative() => Fit::Imperative,
            _ => Fit::Borrowed,
        };
        let own_rules = || own.own_typing_rules().filter(|_| matches!(fit, Fit::Extended(_)));
        let premises = |rule: &Rule| rule.written_above.len().min(2);
        let most = own_rules().map(premises).max();
        let leading =
            own_rules().filter(|it| Some(premises(it)) == most).flat_map(features).collect();
        Ok(Style { added: own_rules().flat_map(features).collect(), leading, rules, fit })
    }

    /// Whether it can draw the terms of the language.
    pub fn is_tailored(&self) -> bool {
        matches!(self.fit, Fit::Tailored | Fit::Extended(_))
    }

    fn extension(&self) -> Option<&Rules> {
        if let Fit::Extended(rules) = &self.fit { Some(rules) } else { None }
    }

    pub fn sample(&self, wish: Wish, dice: &mut Dice) -> Option<Tree> {
        self.rules.sample_with(self.extension(), wish, dice)
    }

    /// The names of the rules that are left out unless a question needs them.
    pub fn rare_rules(&self, purpose: Purpose) -> impl Iterator<Item = &'static str> {
        let rules =
            self.rules.judgements.iter().flat_map(|it| &it.rules).filter(|_| self.is_tailored());
        let is_trap = |name| Trap::NAMED.iter().any(|(it, _)| *it == name);
        let weighed = rules.map(move |it| weighed(it, purpose));
        weighed.filter(move |&(name, weight)| weight == 0 && !is_trap(name)).map(|(name, _)| name)
    }

    pub fn has_typical_forms(&self) -> bool {
        let is_typical =
            |name: &Tree| matches!(name.head(), Head::Meta(it) if it.name == "typical");
        !self.leading.is_empty()
            || self.rules.productions().any(|(names, ..)| names.iter().any(is_typical))
    }

    /// Whether the term has something that sets its language apart, if anything does.
    pub fn is_typical(&self, term: &Tree) -> bool {
        match self.leading.is_empty() {
            false => term.nodes().any(|it| self.leading.contains(&it.head())),
            true => self.count("typical", term) > 0 || !self.has_typical_forms(),
        }
    }

    /// How many parts of the term are in this class.
    fn count(&self, class: &str, term: &Tree) -> usize {
        term.nodes().filter(|it| !it.is_absent() && self.rules.ranges_over(class, it)).count()
    }

    pub fn is_aimless(&self, program: &Tree) -> bool {
        self.rules.ranges_over("aimless", program)
            || self.count("escape", program) > 1 + program.size() / 30
    }

    pub fn has_dull_part(&self, term: &Tree) -> bool {
        term.nodes().any(|it| it.as_form().is_some() && self.is_dull(it))
    }

    pub fn is_dull(&self, tree: &Tree) -> bool {
        // As in `case let … of …` and `inl (inr e)`.
        let is_added = |it: &Tree| self.added.contains(&it.head());
        let is_detour = is_added(tree)
            && match tree.children() {
                [only] if is_added(only) => true,
                all => matches!(all.first().and_then(Tree::parts), Some(("let" | "let-in", _))),
            };
        let is_dull_of_its_kind = match self.fit {
            Fit::Tailored => false,
            Fit::Extended(_) | Fit::Borrowed => {
                dullness::stutters(tree, 2) || dullness::binds_oddly(tree)
            }
            Fit::Imperative => dullness::stutters(tree, 1) || dullness::is_idle_command(tree),
        };
        is_dull_of_its_kind
            || is_detour
            || dullness::has_twins(tree)
            || dullness::is_mere_arithmetic(tree)
            || self.is_tailored() && dullness::writes_in_vain(tree)
            || self.rules.ranges_over("dull", tree)
    }
}

/// Whether the instructor's rules still have the style's judgement, and its forms with their children.
fn extends(own: &Rules, style: &Rules) -> bool {
    let sorts =
        |form: &Form| form.children.iter().map(|it| (it.sort, it.is_list)).collect::<Vec<_>>();
    let is_kept = |form: &'static Form| {
        own.grammar.form(form.name.as_str()).is_ok_and(|it| sorts(it) == sorts(form))
    };
    let is_shared = |it: &Rule| {
        style.judgements.iter().any(|ours| Some(ours.form) == it.written_conclusion().as_form())
    };
    style.forms().chain(style.judgements.iter().map(|it| it.form)).all(is_kept)
        && own.own_typing_rules().all(is_shared)
}

/// A rule's name without its weights, and its weight for this purpose. Without any, that is 8.
pub fn weighed(rule: &Rule, purpose: Purpose) -> (&'static str, usize) {
    let mut parts = rule.name.as_str().rsplitn(3, '-');
    let mut number = || parts.next().and_then(|it| it.parse().ok());
    let (running, typing) = (number(), number());
    let (name, typing, running) = match (parts.next(), typing, running) {
        (Some(name), Some(typing), Some(running)) => (name, typing, running),
        _ => (rule.name.as_str(), 8, 8),
    };
    let weight = match purpose {
        Purpose::Running => running,
        Purpose::Proving if !is_logical(rule, name) => 0,
        Purpose::Typing | Purpose::Proving => typing,
    };
    (name, weight)
}

/// Whether a rule is one of logic: it has no base type, and makes no detour.
fn is_logical(rule: &Rule, name: &str) -> bool {
    let trees = rule.written_above.iter().chain([rule.written_conclusion()]);
    let mut forms = trees.flat_map(Tree::nodes).filter_map(Tree::as_form);
    !["redex", "definition", "recursion", "instance"].contains(&name)
        && !forms.any(|form| {
            let name = form.name.as_str();
            ["int", "bool", "unit-type", "applied"].contains(&name) || name.starts_with("let")
        })
}

/// The forms of terms and the names of the library in what a rule starts from.
pub fn features(rule: &Rule) -> impl Iterator<Item = Head> {
    let is_telling = |node: &&Tree| match node.head() {
        Head::Form(form) => {
            form.sort == *sorts::TERM && !["app", "primitive"].contains(&form.name.as_str())
        }
        head => matches!(head, Head::Name(var) if !var.name.is_wildcard()),
    };
    let subject = rule.written_conclusion().subject().into_iter();
    subject.flat_map(Tree::nodes).filter(is_telling).map(Tree::head)
}
