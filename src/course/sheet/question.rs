//! A question, as a sheet states it. Serialising one gives its entry in a key.

use serde::{Serialize, Serializer};

use crate::base::Span;
use crate::rules::abbreviations::Reading;

#[derive(Clone, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Question {
    pub id: String,
    pub kind: Kind,
    pub points: f64,
    #[serde(flatten)]
    pub options: Options,
    #[serde(skip_serializing_if = "is_default")]
    pub rule_names: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub allow_many: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub allow: Vec<Feature>,
    #[serde(skip_serializing_if = "is_default")]
    pub avoid: Vec<Feature>,
    /// The label at which the answer to an `assembly` question starts.
    pub function: Option<String>,
    #[serde(flatten)]
    pub instance: Instance,
    #[serde(skip)]
    pub generate: Option<Generate>,
    #[serde(skip)]
    pub pick: Vec<Instance>,
    #[serde(skip)]
    pub holes: usize,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Derivation,
    BigStep,
    Type,
    Trace,
    Machine,
    Value,
    Translation,
    Term,
    Assembly,
}

/// The options of the command that would answer the question.
#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Options {
    pub lang: Option<Text>,
    pub rules: Option<Text>,
    pub strategy: Option<Text>,
    pub generalise: Option<Text>,
    pub to: Option<Text>,
    #[serde(skip_serializing_if = "is_default")]
    pub eta: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub value_restriction: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub prelude: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub short_names: bool,
    pub max_steps: Option<usize>,
}

/// The keys that can differ from one student to the next.
#[derive(Clone, Default, Serialize)]
pub struct Instance {
    pub prompt: Option<Text>,
    pub term: Option<Text>,
    #[serde(rename = "type")]
    pub ty: Option<Text>,
    pub template: Option<Text>,
    /// The part of a derivation that the student is given, with `?` for each blank.
    pub given: Option<Text>,
    /// The instructor's answer, where none can be computed.
    pub solution: Option<Text>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tests: Vec<Test>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Test {
    pub input: Text,
    pub expect: Text,
    pub max_steps: Option<usize>,
}

#[derive(Clone)]
pub struct Generate {
    pub size: Option<[usize; 2]>,
    pub steps: Option<[usize; 2]>,
    pub must_use: Vec<Text>,
    pub avoid: Vec<Text>,
    pub traps: Vec<Text>,
    pub typable: bool,
    pub span: Span,
}

/// What the answer to a `term` question can be refused. Each would let a term have any type at all.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    Recursion,
    RecursiveTypes,
    References,
    Exceptions,
}

/// A string, and where the sheet has it.
#[derive(Clone, Default)]
pub struct Text {
    pub text: String,
    pub span: Option<Span>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Kind {
    pub const NAMED: [(&str, Kind); 9] = [
        ("derivation", Kind::Derivation),
        ("big-step", Kind::BigStep),
        ("type", Kind::Type),
        ("trace", Kind::Trace),
        ("machine", Kind::Machine),
        ("value", Kind::Value),
        ("translation", Kind::Translation),
        ("term", Kind::Term),
        ("assembly", Kind::Assembly),
    ];

    /// Whether the question is about a term, and does not ask for a program.
    pub fn has_term(self) -> bool {
        !matches!(self, Kind::Term | Kind::Assembly)
    }

    pub fn name(self) -> &'static str {
        Kind::NAMED.iter().find(|(_, kind)| *kind == self).map_or("", |(name, _)| name)
    }
}

impl Feature {
    pub const NAMED: [(&str, Feature); 4] = [
        ("recursion", Feature::Recursion),
        ("recursive-types", Feature::RecursiveTypes),
        ("references", Feature::References),
        ("exceptions", Feature::Exceptions),
    ];
}

impl Options {
    pub(super) fn reading(&self) -> Reading {
        Reading { prelude: self.prelude, short_names: self.short_names, ..Reading::default() }
    }
}

impl Question {
    /// Whether only `exam` can say what each student was asked.
    pub fn varies(&self) -> bool {
        self.generate.is_some() || !self.pick.is_empty() || self.holes > 0
    }

    /// The keys of each variant that the sheet spells out. A question with no `pick` has one.
    pub fn variants(&self) -> Vec<Instance> {
        if self.pick.is_empty() { vec![Instance::default()] } else { self.pick.clone() }
    }

    /// What an answer may not use. With no tests it is a proof, which needs leave for each.
    pub fn refused(&self) -> Vec<Feature> {
        let is_proof = self.kind == Kind::Term && self.instance.tests.is_empty();
        let is_refused =
            |it: &Feature| self.avoid.contains(it) || is_proof && !self.allow.contains(it);
        Feature::NAMED.into_iter().map(|(_, it)| it).filter(is_refused).collect()
    }
}

impl Instance {
    /// These keys, and those of `base` where there are none.
    pub fn over(&self, base: &Instance) -> Instance {
        let either = |key: fn(&Instance) -> &Option<Text>| key(self).clone().or(key(base).clone());
        Instance {
            prompt: either(|it| &it.prompt),
            term: either(|it| &it.term),
            ty: either(|it| &it.ty),
            template: either(|it| &it.template),
            given: either(|it| &it.given),
            solution: either(|it| &it.solution),
            tests: if self.tests.is_empty() { &base.tests } else { &self.tests }.clone(),
        }
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        Text { text, span: None }
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}
