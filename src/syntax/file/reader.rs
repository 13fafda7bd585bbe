//! From the text of a rule file to its statements, through `file.pest`.

use pest::Parser as _;
use pest::iterators::Pair;

use super::{Amendment, Class, ClassKind, NESTING, Statement, Text, too_deep};
use super::{
    ChildDeclaration, Declaration, FormDeclaration, NotationDeclaration, ShapeText, TemplateItem,
};
use crate::base::{Error, Result, Source, Span};
use crate::syntax::misread::misread;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/file.pest"]
struct File;

/// The newest version of the format that this release reads.
const VERSION: u8 = 1;

/// The parts of one pest pair, taken by kind.
struct Parts<'a>(Vec<Pair<'a, Rule>>);

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a, Rule>) -> Parts<'a> {
        Parts(pair.into_inner().collect())
    }

    fn take(&mut self, rule: Rule) -> Option<Pair<'a, Rule>> {
        let position = self.0.iter().position(|pair| pair.as_rule() == rule)?;
        Some(self.0.remove(position))
    }

    fn optional(&mut self, rule: Rule) -> Option<Text<'a>> {
        let pair = self.take(rule)?;
        let (start, end) = (pair.as_span().start(), pair.as_span().end());
        let quote = usize::from(rule == Rule::string);
        let text = &pair.as_str()[quote..end - start - quote];
        Some(Text { text, span: Span::new(start + quote, end - quote) })
    }

    /// A part that the grammar guarantees.
    fn one(&mut self, rule: Rule) -> Text<'a> {
        self.optional(rule).unwrap_or(Text { text: "", span: Span::new(0, 0) })
    }

    fn all(&mut self, rule: Rule) -> Vec<Text<'a>> {
        std::iter::from_fn(|| self.optional(rule)).collect()
    }

    fn inside(&mut self, rule: Rule) -> Option<Parts<'a>> {
        self.take(rule).map(Parts::of)
    }

    fn each<T>(&mut self, rule: Rule, read: impl FnMut(Parts<'a>) -> T) -> Vec<T> {
        std::iter::from_fn(|| self.inside(rule)).map(read).collect()
    }

    fn names(&mut self) -> Vec<Text<'a>> {
        self.inside(Rule::name_list).map(|mut list| list.all(Rule::name)).unwrap_or_default()
    }

    fn number(&mut self) -> Option<u8> {
        self.optional(Rule::number).map(|number| number.text.parse().unwrap_or(u8::MAX))
    }
}

pub fn statements(source: &Source) -> Result<Vec<Statement<'_>>> {
    let text = source.text();
    require_shallow(text).map_err(|error| error.within(source))?;
    let pairs = File::parse(Rule::file, text).map_err(|_| misread(text, 0).within(source))?;
    let mut statements = Vec::new();
    for pair in pairs {
        let (rule, span) = (pair.as_rule(), pair.as_span());
        let mut parts = Parts::of(pair);
        if rule == Rule::misread {
            return Err(misread(text, span.start()).within(source));
        }
        if rule == Rule::version && parts.number() > Some(VERSION) {
            return Err(Error::unusable("this file was written for a later release of hence")
                .at(Span::new(span.start(), span.end()))
                .within(source));
        }
        statements.extend(statement(rule, parts));
    }
    Ok(statements)
}

/// pest's recursion does not grow the stack, so no line may open too many brackets.
fn require_shallow(text: &str) -> Result<()> {
    let mut open = 0usize;
    for (at, byte) in text.bytes().enumerate() {
        open = match byte {
            b'(' => open + 1,
            b')' => open.saturating_sub(1),
            b'\n' => 0,
            _ => open,
        };
        if open > NESTING {
            return Err(too_deep().at(Span::new(at, at + 1)));
        }
    }
    Ok(())
}

fn statement(rule: Rule, mut parts: Parts) -> Option<Statement> {
    Some(match rule {
        Rule::metavariables => {
            Statement::Metavariables { names: parts.names(), sort: parts.one(Rule::name) }
        }
        Rule::class => Statement::Class(Class {
            kind: match parts.one(Rule::class_kind).text.trim() {
                "grammar" => ClassKind::Grammar,
                "subset" => ClassKind::Subset,
                "except" => ClassKind::Except,
                _ => ClassKind::Context,
            },
            names: parts.names(),
            sort: parts.one(Rule::name),
            description: parts.optional(Rule::string),
            alternatives: parts.one(Rule::alternatives),
        }),
        Rule::judgement => Statement::Judgement {
            formula: parts.one(Rule::formula),
            given: parts.names(),
            role: parts.optional(Rule::name),
        },
        Rule::infer => {
            Statement::Infer { sort: parts.one(Rule::name), default: parts.optional(Rule::formula) }
        }
        Rule::outcome => Statement::Outcome {
            kind: parts.one(Rule::name),
            description: parts.one(Rule::string),
            formula: parts.one(Rule::formula),
            gives: parts.optional(Rule::formula),
        },
        Rule::constant => Statement::Constant(parts.one(Rule::formula)),
        Rule::start => Statement::Start(parts.one(Rule::formula)),
        Rule::literals => Statement::Literals(parts.names()),
        Rule::note => Statement::Note(parts.one(Rule::string)),
        Rule::extends => {
            Statement::Extends { language: parts.one(Rule::name), variants: parts.names() }
        }
        Rule::title => Statement::Title(parts.one(Rule::string)),
        Rule::section => Statement::Section(parts.names()),
        Rule::remove => Statement::Amendment(Amendment::Remove(parts.names())),
        Rule::remove_judgement => {
            Statement::Amendment(Amendment::RemoveJudgement(parts.one(Rule::formula)))
        }
        Rule::replace => Statement::Amendment(Amendment::Replace(parts.names())),
        Rule::rename => Statement::Amendment(Amendment::Rename {
            old: parts.one(Rule::name),
            new: parts.one(Rule::name),
        }),
        Rule::inference => Statement::Rule {
            premises: parts.all(Rule::premise),
            name: parts.one(Rule::name),
            conclusion: parts.one(Rule::conclusion),
        },
        _ => Statement::Syntax(declaration(rule, parts)?),
    })
}

fn declaration(rule: Rule, mut parts: Parts) -> Option<Declaration> {
    Some(match rule {
        Rule::language => {
            Declaration::Language { name: parts.one(Rule::name), groups: parts.names() }
        }
        Rule::group => Declaration::Group(parts.one(Rule::name)),
        Rule::uses => Declaration::Use(parts.names()),
        Rule::symbol => Declaration::Symbol {
            text: parts.one(Rule::string),
            attributes: parts.each(Rule::attribute, |mut attribute| {
                (attribute.one(Rule::flag), attribute.all(Rule::string))
            }),
        },
        Rule::sort => Declaration::Sort {
            name: parts.one(Rule::name),
            description: parts.one(Rule::string),
            binds: parts.inside(Rule::sort_binds).map(|mut binds| binds.one(Rule::name)),
            flags: parts.all(Rule::flag),
        },
        Rule::names => Declaration::Names {
            name: parts.one(Rule::name),
            description: parts.one(Rule::string),
            case: parts.optional(Rule::flag),
        },
        Rule::include => {
            Declaration::Include { parts: parts.names(), whole: parts.one(Rule::name) }
        }
        Rule::refusal => Declaration::Refusal {
            is_unbound: parts.one(Rule::refusal_kind).text.trim() == "unbound",
            reason: parts.one(Rule::string),
            tokens: parts.all(Rule::string),
        },
        Rule::form => Declaration::Form(FormDeclaration {
            is_closed: parts.take(Rule::closed).is_some(),
            is_function: parts.one(Rule::form_kind).text.trim() == "function",
            name: parts.one(Rule::name),
            sort: parts.one(Rule::name),
            children: parts.each(Rule::child, |mut child| ChildDeclaration {
                name: child.one(Rule::name),
                sort: child.one(Rule::name),
                is_list: child.take(Rule::star).is_some(),
            }),
            builtin: parts.inside(Rule::builtin).map(|mut builtin| builtin.one(Rule::name)),
            binds: parts.each(Rule::binds, |mut binds| (binds.names(), binds.names())),
        }),
        Rule::notation => Declaration::Notation(NotationDeclaration {
            is_written: parts.one(Rule::direction).text.trim() == "write",
            sort: parts.optional(Rule::name),
            template: parts.one(Rule::string),
            shape: parts.inside(Rule::shape).map(shape),
            level: parts.inside(Rule::level).and_then(|mut level| level.number()),
            flags: parts.all(Rule::flag),
        }),
        _ => return None,
    })
}

fn shape(mut parts: Parts) -> ShapeText {
    ShapeText { name: parts.one(Rule::name), children: parts.each(Rule::shape, shape) }
}

pub fn template<'a>(template: Text<'a>) -> Result<Vec<TemplateItem<'a>>> {
    let pairs = File::parse(Rule::template, template.text).map_err(|_| {
        template.error("a notation is symbols, words and `{child}`; a brace is written twice")
    })?;
    let item = |pair: Pair<'a, Rule>| match pair.as_rule() {
        Rule::space => Some(TemplateItem::Space),
        Rule::breakable => Some(TemplateItem::Break { indents: pair.as_str() == "{/}" }),
        Rule::literal => Some(TemplateItem::Literal(match pair.as_str() {
            "{{" => "{",
            "}}" => "}",
            text => text,
        })),
        Rule::slot => {
            let mut parts = Parts::of(pair);
            let at_least =
                parts.optional(Rule::repeat).map(|repeat| repeat.text.matches('+').count());
            Some(TemplateItem::Slot {
                name: parts.one(Rule::name).text,
                sort: parts.optional(Rule::name).map(|sort| sort.text),
                level: parts.number(),
                list: at_least.map(|at_least| (at_least, parts.one(Rule::separator).text)),
            })
        }
        _ => None,
    };
    Ok(pairs.flat_map(Pair::into_inner).filter_map(item).collect())
}
