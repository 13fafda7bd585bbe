//! What a rule file says of itself before any formula is read: the language that it extends, and
//! so its type systems, strategies and translations.

use super::Own;
use crate::base::{Result, enumerate};
use crate::calculi::{Calculus, Variant};
use crate::syntax::file::{self, Declaration, Section, Statement, Text};

/// The name of a type system or a strategy that the file does not name.
const UNNAMED: &str = "default";

pub struct Outline<'s, 'a> {
    statements: &'s [Statement<'a>],
    pub base: Option<&'static Calculus>,
    /// The base's variants that the file is confined to.
    only: &'s [Text<'a>],
}

impl<'s, 'a> Outline<'s, 'a> {
    pub fn of(statements: &'s [Statement<'a>]) -> Result<Outline<'s, 'a>> {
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

    pub fn calculus(&self, own: &'static Own) -> Result<Calculus> {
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
        // Passes that derive nothing only add advice, which holds unless more is inferred.
        let infers = self.statements.iter().any(|it| matches!(it, Statement::Infer { .. }));
        let advisor = if base.by_hand.is_empty() && !infers { base } else { &Calculus::BARE };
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
        let by_hand = self.base.map_or(&[][..], |base| base.by_hand);
        let is_all_rules = |it: &&Variant| !by_hand.contains(&it.name);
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
