//! The language of an instructor's rule file. It is a `Calculus` like ours, without the passes that
//! are written by hand: those would ignore the file's rules.

use std::path::Path;
use std::sync::OnceLock;

use super::{Calculus, Selection, Variant, sources};
use crate::base::{Error, Result, Source, Span, enumerate};
use crate::rules::amend::{Layer, Purpose};
use crate::rules::{Role, Rules};
use crate::syntax::file::{self, Amendment, Declaration, Section, Statement, Text};

/// The name of a type system or a strategy that the file does not name.
const UNNAMED: &str = "default";

/// The type systems and translations that are partly written in Rust, and so are not inherited.
const BY_HAND: [(&str, &str); 7] = [
    ("lambdamu", "logic"),
    ("lambdamu", "cps-cbn"),
    ("ctml", "core"),
    ("ctml", "lambdamu"),
    ("ctml", "cps-cbn"),
    ("eff", "ocaml"),
    ("eff", "ocaml-exn"),
];

pub struct Own {
    source: Source,
    purpose: Purpose,
    /// The language that the file extends.
    pub base: Option<&'static Calculus>,
    /// The language with the files of the judgements that it removes, which must load first.
    whole: OnceLock<Calculus>,
}

impl Calculus {
    /// The language of a rule file, whose rules are known to load. A `language` that was named
    /// beside the file must be the one that it defines or extends.
    pub fn from_rules(source: &Source, language: Option<&str>) -> Result<&'static Calculus> {
        Calculus::from_rules_for(source, language, Purpose::Run)
    }

    pub fn from_rules_for(
        source: &Source,
        language: Option<&str>,
        purpose: Purpose,
    ) -> Result<&'static Calculus> {
        // Text that is copied from a web page has no-break spaces.
        let source = &Source::new(source.name(), &source.text().replace('\u{A0}', " "));
        let statements = file::statements(source)?;
        if statements.is_empty() {
            return Err(Error::unusable(format!("{} is empty", source.name()))
                .at(Span::new(0, 0))
                .within(source)
                .note("`extends stlc` starts from one of our languages"));
        }
        let outline = Outline::of(&statements).map_err(|error| error.within(source))?;
        let own = &*Box::leak(Box::new(Own {
            source: source.clone(),
            purpose,
            base: outline.base,
            whole: OnceLock::new(),
        }));
        let mut calculus = outline.calculus(own).map_err(|error| error.within(source))?;
        own.whole.get_or_init(|| calculus);
        own.agree_with(&calculus, language)?;
        let rules = calculus.load(Selection::default())?;
        if statements
            .iter()
            .any(|it| matches!(it, Statement::Amendment(Amendment::RemoveJudgement(_))))
        {
            let kept = |variants, role| if rules.has(role) { variants } else { &[][..] };
            calculus.typings = kept(calculus.typings, Role::Type);
            calculus.strategies = kept(calculus.strategies, Role::Step);
            calculus.eta_strategies = kept(calculus.eta_strategies, Role::Step);
            calculus.big_steps = kept(calculus.big_steps, Role::Evaluate);
        }
        Ok(Box::leak(Box::new(calculus)))
    }
}

impl Own {
    /// The file's stem, unless that would pass for one of our languages.
    fn name(&self) -> String {
        let stem = Path::new(self.source.name()).file_stem().unwrap_or_default().to_string_lossy();
        if Calculus::named(&stem).is_ok() { format!("{stem}.rules") } else { stem.into() }
    }

    fn agree_with(&self, calculus: &Calculus, language: Option<&str>) -> Result<()> {
        let names = [Some(calculus.name), self.base.map(|base| base.name)];
        let is_it = |given: &&str| names.iter().flatten().any(|it| it.eq_ignore_ascii_case(given));
        let Some(other) = language.filter(|given| !is_it(given)) else { return Ok(()) };
        Err(Error::unusable(format!("{} does not extend {other}", self.source.name()))
            .note("a rule file says what it extends, so the language can be left out"))
    }

    pub(super) fn load(&self, calculus: &Calculus, selection: Selection) -> Result<Rules> {
        let calculus = self.whole.get().unwrap_or(calculus);
        self.load_exactly(calculus, selection).map_err(|error| {
            let loads = |it: &&'static Variant| {
                let selection = Selection { strategy: Some(it), ..Selection::default() };
                self.load_exactly(calculus, selection).is_ok()
            };
            let fit: Vec<&str> = calculus.strategies.iter().filter(loads).map(|it| it.name).collect();
            match self.base.filter(|_| !fit.is_empty() && fit.len() < calculus.strategies.len()) {
                None => error,
                Some(base) => error.note(format!(
                    "the file fits only some strategies of {0}: write `extends {0} for {1}`, or put \
                     this part after `section for {1}`",
                    base.name,
                    fit.join(", ")
                )),
            }
        })
    }

    /// The file may speak of any judgement, so the defaults stand in for what is not selected.
    fn load_exactly(&self, calculus: &Calculus, selection: Selection) -> Result<Rules> {
        let named = |all: &'static [Variant], like: Option<&Variant>| {
            all.iter().find(|it| like.is_none_or(|like| like.name == it.name))
        };
        let typing = selection.typing.or(calculus.typings.first());
        let strategy = selection.strategy.or(named(calculus.strategies, selection.big_step));
        let big_step = selection.big_step.or(named(calculus.big_steps, strategy));
        let base = Selection { typing, strategy, big_step, ..Selection::default() };
        let names =
            |all: &[Option<&'static Variant>]| all.iter().flatten().map(|it| it.name).collect();
        let last = [selection.translation, selection.extra];
        let layers = [
            Layer {
                files: sources(calculus.files(base)),
                variants: names(&[typing, strategy, big_step]),
            },
            Layer {
                files: sources(last.iter().flatten().flat_map(|it| it.files)),
                variants: names(&last),
            },
        ];
        Rules::load_own(calculus.name, &self.source, layers, selection.capture, self.purpose)
    }

    /// Says why the language has no type system, no machine, or whatever `what` is.
    pub(super) fn explain_lack(&self, error: Error, what: &str) -> Error {
        let role = match what {
            "type system" => "type",
            "strategy" => "step",
            "big-step semantics" => "eval",
            "translation" if self.base.is_none() => "translate",
            "translation" | "machine" => {
                return error
                    .note(format!("ours would ignore the rules of {}", self.source.name()));
            }
            _ => return error,
        };
        error.note(format!("{} declares no `judgement … for {role}`", self.source.name()))
    }
}

/// What a file says of itself, before any formula is read.
struct Outline<'s, 'a> {
    statements: &'s [Statement<'a>],
    base: Option<&'static Calculus>,
    /// The base's variants that the file is confined to.
    only: &'s [Text<'a>],
}

impl<'s, 'a> Outline<'s, 'a> {
    fn of(statements: &'s [Statement<'a>]) -> Result<Outline<'s, 'a>> {
        let mut outline = Outline { statements, base: None, only: &[] };
        for statement in statements {
            let Statement::Extends { language, variants } = statement else { continue };
            if outline.base.is_some() {
                return Err(language.error("a file extends one language at most"));
            }
            let names: Vec<&str> = Calculus::all().map(|calculus| calculus.name).collect();
            let base = Calculus::named(language.text).map_err(|error| {
                language.error(&error.message).note(format!("choose {}", enumerate(&names, "or")))
            })?;
            (outline.base, outline.only) = (Some(base), variants);
            variants.iter().try_for_each(|name| outline.require_inherited(name))?;
        }
        Ok(outline)
    }

    fn inherited_names(&self) -> Vec<&'static str> {
        let lists = self.base.iter().flat_map(|it| [it.typings, it.strategies, it.translations]);
        lists.flatten().map(|variant| variant.name).collect()
    }

    fn require_inherited(&self, name: &Text) -> Result<()> {
        let known = self.inherited_names();
        if known.contains(&name.text) {
            return Ok(());
        }
        Err(name
            .error(format!("no strategy, type system or translation is called `{}`", name.text))
            .note(format!("the language has {}", enumerate(&known, "and"))))
    }

    fn calculus(&self, own: &'static Own) -> Result<Calculus> {
        let base = self.base.unwrap_or(&Calculus::BARE);
        // Sugar is part of a language's syntax, so a file that only uses the syntax gets it too.
        let syntax = self.base.or_else(|| self.used_language()).unwrap_or(base);
        let title = self.statements.iter().find_map(|statement| match statement {
            Statement::Title(title) => Some(title.text.to_string()),
            _ => None,
        });
        let untitled = || match self.base {
            Some(base) => format!("an extension of {}", base.name),
            None => format!("the rules of {}", own.source.name()),
        };
        let (typings, translations) =
            (self.confined(base.typings), self.confined(base.translations));
        // The passes of systemf run its rules, and only add advice on annotations and on Λ.
        let infers = self.statements.iter().any(|it| matches!(it, Statement::Infer { .. }));
        let advisor = if base.name == "systemf" && !infers { base } else { &Calculus::BARE };
        let strategies = self.confined(base.strategies);
        let follows = |it: &&Variant| strategies.iter().any(|kept| kept.name == it.name);
        let eta_strategies: Vec<_> = base.eta_strategies.iter().filter(follows).copied().collect();
        let big_steps = base.big_steps.iter().filter(follows).copied().collect();

        let mut ways: Vec<&str> = strategies.iter().map(|it| it.name).collect();
        let (mut systems, mut targets) = (vec![], vec![]);
        for section in file::sections(self.statements) {
            for name in
                section.variants.iter().filter(|it| !self.inherited_names().contains(&it.text))
            {
                let runs = self.declares(name.text, "step") || self.declares(name.text, "eval");
                if declares(&section, "translate") {
                    targets.push(name.text);
                } else if declares(&section, "type") {
                    systems.push(name.text);
                } else if runs {
                    ways.push(name.text);
                } else if !targets.contains(&name.text) && !systems.contains(&name.text) {
                    self.require_inherited(name).map_err(|error| {
                        error.note("a section that makes a new one declares its judgement")
                    })?;
                }
            }
        }
        Ok(Calculus {
            name: own.name().leak(),
            title: title.unwrap_or_else(untitled).leak(),
            syntax: base.syntax,
            typings: self.with_declared(typings, &systems, "type"),
            strategies: self.with_declared(strategies, &ways, "step"),
            eta_strategies: eta_strategies.leak(),
            big_steps: self.with_declared(big_steps, &ways, "eval"),
            translations: self.with_declared(translations, &targets, "translate"),
            prepare: syntax.prepare,
            runnable: syntax.runnable,
            infer: advisor.infer,
            translate: advisor.translate,
            verdict: base.verdict,
            functions: syntax.functions,
            own: Some(own),
            ..Calculus::BARE
        })
    }

    fn used_language(&self) -> Option<&'static Calculus> {
        self.statements.iter().find_map(|statement| match statement {
            Statement::Syntax(Declaration::Use(names)) => {
                names.iter().find_map(|name| Calculus::named(name.text).ok())
            }
            _ => None,
        })
    }

    /// Those that `extends … for` names, or all if it names none of them.
    fn confined(&self, all: &[Variant]) -> Vec<Variant> {
        let is_named = |it: &&Variant| self.only.iter().any(|name| name.text == it.name);
        let names_none = !all.iter().any(|it| is_named(&it));
        let base = self.base.map_or("", |base| base.name);
        let is_all_rules = |it: &&Variant| !BY_HAND.contains(&(base, it.name));
        all.iter().filter(|it| names_none || is_named(it)).filter(is_all_rules).copied().collect()
    }

    /// Whether the file has a judgement for this command under this variant.
    fn declares(&self, variant: &str, role: &str) -> bool {
        file::sections(self.statements)
            .any(|it| (it.variants.is_empty() || it.is_for(variant)) && declares(&it, role))
    }

    /// The inherited variants, then each of `names` under which the file gives a judgement.
    fn with_declared(
        &self,
        mut all: Vec<Variant>,
        names: &[&str],
        role: &str,
    ) -> &'static [Variant] {
        let names = if names.is_empty() && all.is_empty() { &[UNNAMED] } else { names };
        for name in names {
            if all.iter().all(|it| it.name != *name) && self.declares(name, role) {
                let name: &str = name.to_string().leak();
                let title = match (role, name) {
                    ("translate", _) => "Translation",
                    (_, UNNAMED) => "small steps",
                    _ => name,
                };
                all.push(Variant { name, title, files: &[] });
            }
        }
        all.leak()
    }
}

fn declares(section: &Section, wanted: &str) -> bool {
    let is_it = |it: &Statement| matches!(it, Statement::Judgement { role: Some(role), .. } if role.text == wanted);
    section.statements.iter().any(is_it)
}
