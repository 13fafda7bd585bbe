//! The statements of a rule file. What they mean is decided by `declare` for syntax and by
//! `rules::load` for the rest.

mod reader;

pub use reader::statements;
pub(super) use reader::template;

use crate::base::{Error, Span};

/// Levels in one formula.
pub const NESTING: usize = 100;

pub fn too_deep() -> Error {
    Error::limit(format!("a formula of a rule file is nested more than {NESTING} deep"))
}

/// A piece of the file, with its place.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Text<'_> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::unusable(message).at(self.span)
    }
}

pub enum Statement<'a> {
    Syntax(Declaration<'a>),
    Metavariables { names: Vec<Text<'a>>, sort: Text<'a> },
    Class(Class<'a>),
    Judgement { formula: Text<'a>, given: Vec<Text<'a>>, role: Option<Text<'a>> },
    Infer { sort: Text<'a>, default: Option<Text<'a>> },
    Outcome { kind: Text<'a>, description: Text<'a>, formula: Text<'a>, gives: Option<Text<'a>> },
    Start(Text<'a>),
    Constant(Text<'a>),
    Literals(Vec<Text<'a>>),
    Note(Text<'a>),
    Rule { premises: Vec<Text<'a>>, name: Text<'a>, conclusion: Text<'a> },
    Extends { language: Text<'a>, variants: Vec<Text<'a>> },
    Title(Text<'a>),
    Section(Vec<Text<'a>>),
    Amendment(Amendment<'a>),
}

impl<'a> Statement<'a> {
    pub fn declaration(&self) -> Option<&Declaration<'a>> {
        if let Statement::Syntax(declaration) = self { Some(declaration) } else { None }
    }
}

/// A change to the rules that a file inherits.
pub enum Amendment<'a> {
    Remove(Vec<Text<'a>>),
    RemoveJudgement(Text<'a>),
    Replace(Vec<Text<'a>>),
    Rename { old: Text<'a>, new: Text<'a> },
}

/// The statements from one `section` to the next.
pub struct Section<'s, 'a> {
    /// The strategies, type systems or translations that it is for. None stands for all.
    pub variants: &'s [Text<'a>],
    pub statements: &'s [Statement<'a>],
}

pub fn sections<'s, 'a>(all: &'s [Statement<'a>]) -> impl Iterator<Item = Section<'s, 'a>> {
    all.chunk_by(|_, next| !matches!(next, Statement::Section(_))).map(|statements| {
        let variants = match statements.first() {
            Some(Statement::Section(variants)) => &variants[..],
            _ => &[],
        };
        Section { variants, statements }
    })
}

impl Section<'_, '_> {
    pub fn is_for(&self, variant: &str) -> bool {
        self.variants.iter().any(|name| name.text == variant)
    }
}

/// `subset v : term "a value" ::= … | …`
pub struct Class<'a> {
    pub kind: ClassKind,
    pub names: Vec<Text<'a>>,
    pub sort: Text<'a>,
    pub description: Option<Text<'a>>,
    pub alternatives: Text<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    /// The whole of a sort. Programs are checked against it once, and rules take it for granted.
    Grammar,
    /// Some trees of a sort, such as the values.
    Subset,
    /// The trees of a sort that fit none of the alternatives.
    Except,
    /// Trees with one hole.
    Context,
}

pub enum Declaration<'a> {
    Language {
        name: Text<'a>,
        groups: Vec<Text<'a>>,
    },
    Group(Text<'a>),
    Use(Vec<Text<'a>>),
    Symbol {
        text: Text<'a>,
        attributes: Vec<(Text<'a>, Vec<Text<'a>>)>,
    },
    Sort {
        name: Text<'a>,
        description: Text<'a>,
        binds: Option<Text<'a>>,
        flags: Vec<Text<'a>>,
    },
    Names {
        name: Text<'a>,
        description: Text<'a>,
        case: Option<Text<'a>>,
    },
    Include {
        parts: Vec<Text<'a>>,
        whole: Text<'a>,
    },
    Form(FormDeclaration<'a>),
    /// Tokens that a program may not have. An unbound one makes it wrong rather than unreadable.
    Refusal {
        is_unbound: bool,
        reason: Text<'a>,
        tokens: Vec<Text<'a>>,
    },
    Notation(NotationDeclaration<'a>),
}

pub struct FormDeclaration<'a> {
    pub is_function: bool,
    pub is_closed: bool,
    pub name: Text<'a>,
    pub children: Vec<ChildDeclaration<'a>>,
    pub sort: Text<'a>,
    pub builtin: Option<Text<'a>>,
    /// Each pair is some binders and the children that they scope over.
    pub binds: Vec<(Vec<Text<'a>>, Vec<Text<'a>>)>,
}

pub struct ChildDeclaration<'a> {
    pub name: Text<'a>,
    pub sort: Text<'a>,
    pub is_list: bool,
}

pub struct NotationDeclaration<'a> {
    /// `write` rather than `read`: the printer uses it too.
    pub is_written: bool,
    pub sort: Option<Text<'a>>,
    pub template: Text<'a>,
    pub shape: Option<ShapeText<'a>>,
    pub level: Option<u8>,
    pub flags: Vec<Text<'a>>,
}

/// `abs(x, _, e)`
pub struct ShapeText<'a> {
    pub name: Text<'a>,
    pub children: Vec<ShapeText<'a>>,
}

pub enum TemplateItem<'a> {
    Literal(&'a str),
    Space,
    /// `{/}` may break on its own and indents; `{//}` breaks with the whole form and does not.
    Break {
        indents: bool,
    },
    Slot {
        name: &'a str,
        sort: Option<&'a str>,
        level: Option<u8>,
        list: Option<(usize, &'a str)>,
    },
}
