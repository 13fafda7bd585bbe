//! What a paper says of each kind of question, in English and in French.

use super::features::RECURSIVE_FORMS;
use super::written::has_form;
use super::{Problem, Task};
use crate::base::enumerate;
use crate::course::sheet::{Feature, Kind, Locale};
use crate::render::{Block, Document};
use crate::syntax::prose;
use crate::x86::emulator::ARGUMENT_REGISTERS;

/// The strategies' names, as they end a French sentence.
const FRENCH_STRATEGIES: &[(&str, &str)] = &[
    ("normal", "ordre normal"),
    ("cbv", "appel par valeur"),
    ("cbn", "appel par nom"),
    ("left", "de gauche à droite"),
    ("right", "de droite à gauche"),
    ("head", "réduction de tête"),
    ("applicative", "ordre applicatif"),
    ("applicative-right", "ordre applicatif, de droite à gauche"),
    ("any", "dans un ordre quelconque"),
    ("standard", "dans un ordre standard"),
    ("parallel", "réduction parallèle"),
    ("local", "appel par valeur, C remontant un cadre à la fois"),
];

impl Problem {
    /// The prompt or the standard wording, and then what it speaks of. `given` is not part of it.
    pub fn wording(&self, locale: Locale) -> Document {
        let instance = &self.question.instance;
        let paragraphs = match &instance.prompt {
            Some(prompt) => paragraphs(&prompt.text),
            None => vec![self.sentences(locale).join(" ")],
        };
        let mut blocks: Vec<Block> =
            paragraphs.into_iter().map(|it| Block::Paragraph(prose![it])).collect();
        match &self.task {
            Task::Term(task) => {
                blocks.extend(task.ty.clone().map(Block::Formula));
                blocks.extend(instance.template.iter().map(|it| code(&it.text)));
                blocks.extend(self.example(locale));
            }
            Task::Assembly(_) => blocks.extend(self.example(locale)),
            _ => blocks.extend(self.subject(locale)),
        }
        Document { blocks }
    }

    fn sentences(&self, locale: Locale) -> Vec<String> {
        let (english, french) = self.request();
        let mut sentences =
            vec![format!("{}{}.", locale.say(english, french), self.choices(locale))];
        let naming = match self.question.kind {
            Kind::Trace => locale.say(
                "Name the rule that contracts each redex.",
                "Nommez la règle qui contracte chaque radical.",
            ),
            _ => locale.say("Name each rule.", "Nommez chaque règle."),
        };
        sentences.extend(self.question.rule_names.then(|| naming.into()));
        sentences.extend(self.restrictions(locale));
        sentences.extend(self.convention(locale));
        sentences
    }

    /// In English and in French.
    fn request(&self) -> (&'static str, &'static str) {
        let (question, language) = (&self.question, &self.job.language);
        let is_pure = language.calculus.functions.is_empty();
        let has_effects = has_form(language, &["handle"]);
        let has_tests = !question.instance.tests.is_empty();
        match question.kind {
            Kind::Derivation | Kind::BigStep
                if question.instance.given.is_some() || question.holes > 0 =>
            {
                (
                    "Fill in the blanks of the derivation for this term",
                    "Complétez la dérivation pour ce terme",
                )
            }
            Kind::Derivation if language.rules.has_principal_types() => (
                "Give a typing derivation for this term, with its most general type",
                "Donnez une dérivation de typage de ce terme, avec son type le plus général",
            ),
            Kind::Derivation => (
                "Give a typing derivation for this term",
                "Donnez une dérivation de typage de ce terme",
            ),
            Kind::BigStep => (
                "Give the big-step derivation for this term",
                "Donnez la dérivation à grands pas de ce terme",
            ),
            Kind::Type if has_effects => (
                "Give the type of this term, with the least sets of effects, or write “untypable”",
                "Donnez le type de ce terme, avec le moins d’effets possible, ou écrivez « non typable »",
            ),
            Kind::Type => (
                "Give the principal type of this term, or write “untypable”",
                "Donnez le type principal de ce terme, ou écrivez « non typable »",
            ),
            Kind::Trace if question.allow_many => {
                ("Reduce this term as far as it goes", "Réduisez ce terme jusqu’au bout")
            }
            Kind::Trace => (
                "Reduce this term as far as it goes, one step to a line",
                "Réduisez ce terme jusqu’au bout, une étape par ligne",
            ),
            Kind::Machine => (
                "Run the abstract machine on this term, one state to a line",
                "Exécutez la machine abstraite sur ce terme, un état par ligne",
            ),
            Kind::Value if is_pure => (
                "Give the result of reducing this term",
                "Donnez le résultat de la réduction de ce terme",
            ),
            Kind::Value if has_effects => (
                "Give the result of this program: a value, “do” with an unhandled effect, or “stuck”",
                "Donnez le résultat de ce programme : une valeur, « do » et un effet non géré, ou « bloqué »",
            ),
            Kind::Value if has_form(language, &["try", "try-with"]) => (
                "Give the result of this program: a value, “raise” with an uncaught exception, or “stuck”",
                "Donnez le résultat de ce programme : une valeur, « raise » et une exception non rattrapée, ou « bloqué »",
            ),
            Kind::Value => (
                "Give the result of this program, or write “stuck”",
                "Donnez le résultat de ce programme, ou écrivez « bloqué »",
            ),
            Kind::Translation => (
                "Translate this term, and do not simplify the result",
                "Traduisez ce terme, sans simplifier le résultat",
            ),
            Kind::Term => match (&question.instance.ty, &question.instance.template) {
                (Some(_), None) if has_tests => (
                    "Give a closed term of this type that passes the tests",
                    "Donnez un terme clos de ce type qui passe les tests",
                ),
                (Some(_), Some(_)) if has_tests => (
                    "Give a term for “?” so that the program has this type and passes the tests",
                    "Remplacez « ? » pour que le programme ait ce type et passe les tests",
                ),
                (Some(_), None) => {
                    ("Give a closed term of this type", "Donnez un terme clos de ce type")
                }
                (Some(_), Some(_)) => (
                    "Give a term for “?” so that the program has this type",
                    "Remplacez « ? » pour que le programme ait ce type",
                ),
                (None, Some(_)) => (
                    "Give a term for “?” so that the program passes the tests",
                    "Remplacez « ? » pour que le programme passe les tests",
                ),
                (None, None) => {
                    ("Give a term that passes the tests", "Donnez un terme qui passe les tests")
                }
            },
            Kind::Assembly => (
                "Write in x86-64 a function that passes the tests",
                "Écrivez en x86-64 une fonction qui passe les tests",
            ),
        }
    }

    /// The language and the options, between brackets.
    fn choices(&self, locale: Locale) -> String {
        if self.question.kind == Kind::Assembly {
            return String::new();
        }
        let (language, options) = (&self.job.language, &self.question.options);
        let mut choices = vec![language.calculus.name.to_string()];
        let runs = self.question.kind != Kind::Term || !self.question.instance.tests.is_empty();
        let strategy = language.selection.big_step.or(language.selection.strategy).filter(|_| runs);
        let is_standard = options.strategy.as_ref().is_some_and(|it| it.text == "standard");
        let judged = if let Task::Steps(task) = &self.task {
            task.checker.language.selection.strategy
        } else {
            strategy
        };
        let named = judged.map(|it| {
            if is_standard { ("standard", "in any standard order") } else { (it.name, it.title) }
        });
        choices.extend(named.filter(|_| language.calculus.base().is_some()).map(
            |(name, title)| {
                let french = FRENCH_STRATEGIES.iter().find(|(known, _)| *known == name);
                locale.say(title, french.map_or(title, |(_, it)| it)).to_string()
            },
        ));
        choices.extend(language.selection.extra.map(|machine| {
            let is_krivine = machine.title.contains("Krivine");
            locale
                .say(machine.title, if is_krivine { "machine de Krivine" } else { "machine CEK" })
                .into()
        }));
        choices.extend(options.eta.then(|| locale.say("with η", "avec η").into()));
        choices.extend(
            options
                .value_restriction
                .then(|| locale.say("value restriction", "restriction aux valeurs").into()),
        );
        choices.extend(options.generalise.iter().map(|it| {
            format!("{} {}", locale.say("generalisation:", "généralisation :"), it.text)
        }));
        choices.extend(
            options.to.iter().map(|it| format!("{} {}", locale.say("to", "vers"), it.text)),
        );
        format!(" ({})", choices.join(", "))
    }

    fn restrictions(&self, locale: Locale) -> Option<String> {
        let named = |feature: Feature| {
            let (forms, english, french): (&[&str], _, _) = match feature {
                Feature::Recursion => (RECURSIVE_FORMS, "recursion", "récursion"),
                Feature::RecursiveTypes => (&["match"], "recursive types", "types récursifs"),
                Feature::References => (&["deref"], "references", "références"),
                Feature::Exceptions => (&["try-with"], "exceptions", "exceptions"),
            };
            let mut all = self.job.language.rules.forms();
            all.any(|it| forms.contains(&it.declared_name())).then(|| locale.say(english, french))
        };
        let names: Vec<&str> = self.question.refused().into_iter().filter_map(named).collect();
        (!names.is_empty()).then(|| match locale {
            Locale::En => format!("Do not use {}.", enumerate(&names, "or")),
            Locale::Fr => format!("Sans {}.", enumerate(&names, "ni")),
        })
    }

    fn convention(&self, locale: Locale) -> Option<String> {
        let Task::Assembly(task) = &self.task else { return None };
        let registers: Vec<&str> =
            ARGUMENT_REGISTERS[..task.arity()].iter().map(|it| it.0).collect();
        let label = self
            .question
            .function
            .iter()
            .map(|it| format!("{} {it}. ", locale.say("Its label is", "Son étiquette est")));
        let arguments =
            Some(enumerate(&registers, locale.say("and", "et"))).filter(|it| !it.is_empty());
        let arguments =
            arguments.map(|it| format!("{} {it}. ", locale.say("It takes", "Elle reçoit")));
        let result = locale.say(
            "It returns its result in %rax, and preserves %rbx, %rbp and %r12 to %r15.",
            "Elle rend son résultat dans %rax, et préserve %rbx, %rbp et %r12 à %r15.",
        );
        Some(label.chain(arguments).collect::<String>() + result)
    }

    /// The first test is shown. The others are not, or a table of cases would pass.
    fn example(&self, locale: Locale) -> Vec<Block> {
        let test = self.question.instance.tests.first().filter(|it| !it.input.text.is_empty());
        let lead = Block::Paragraph(prose![locale.say("For example:", "Par exemple :")]);
        let gives = locale.say("gives", "donne");
        test.map_or(vec![], |it| {
            vec![lead, code(&format!("{}  {gives}  {}", it.input.text, it.expect.text))]
        })
    }
}

/// A blank line starts a new one, and so does each item of a list.
pub fn paragraphs(text: &str) -> Vec<String> {
    let is_marker = |word: &str| match word.strip_suffix(['.', ')']) {
        Some(number) => number.parse::<u8>().is_ok() || word.len() == 2 && word.ends_with(')'),
        None => ["-", "*", "•"].contains(&word),
    };
    let mut all: Vec<Vec<&str>> = vec![vec![]];
    for line in text.lines() {
        all.extend(line.split_whitespace().next().is_none_or(is_marker).then(Vec::new));
        all.last_mut().into_iter().for_each(|last| last.extend(line.split_whitespace()));
    }
    all.iter().filter(|words| !words.is_empty()).map(|words| words.join(" ")).collect()
}

fn code(text: &str) -> Block {
    Block::Code(text.trim_matches('\n').trim_end().into())
}
