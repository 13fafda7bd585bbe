//! A report as JSON. Its terms and judgements are ASCII that parses back.

use serde_json::{Map, Value, json};

use super::{Language, Report};
use crate::base::{Result, deep, limits};
use crate::rules::{Derivation, Step};
use crate::syntax::Tree;

const VERSION: u8 = 1;

/// A value that is spelt out only if JSON is asked for.
pub enum Field {
    Plain(Value),
    Term(Tree),
    Derivation(Derivation),
    Steps(Vec<Step>),
    List(Vec<Field>),
    Object(Vec<(&'static str, Field)>),
}

impl Report {
    pub fn json(&self, language: &Language) -> Result<String> {
        let mut object =
            json!({"version": VERSION, "lang": language.calculus.name, "result": self.result});
        let mut writer = Writer { language, nodes: 0 };
        for (name, field) in &self.fields {
            object[name] = writer.field(field)?;
        }
        if let Some(error) = &self.failure {
            object["error"] = json!({"message": error.message, "notes": error.notes});
        }
        Ok(format!("{object:#}\n"))
    }
}

struct Writer<'a> {
    language: &'a Language,
    nodes: usize,
}

impl Writer<'_> {
    fn field(&mut self, field: &Field) -> Result<Value> {
        match field {
            Field::Plain(value) => Ok(value.clone()),
            Field::Term(tree) => self.tree(tree),
            Field::Derivation(derivation) => self.derivation(derivation),
            Field::Steps(steps) => steps.iter().map(|step| self.step(step)).collect(),
            Field::List(fields) => fields.iter().map(|it| self.field(it)).collect(),
            Field::Object(fields) => {
                let fields =
                    fields.iter().map(|(name, it)| Ok((name.to_string(), self.field(it)?)));
                fields.collect::<Result<Map<_, _>>>().map(Value::Object)
            }
        }
    }

    fn tree(&mut self, tree: &Tree) -> Result<Value> {
        self.nodes += tree.size();
        if self.nodes > limits::PRINTED_NODES {
            return Err(limits::too_much_output());
        }
        Ok(self.language.ascii(tree).into())
    }

    fn derivation(&mut self, node: &Derivation) -> Result<Value> {
        let mut object =
            json!({"rule": node.rule.as_str(), "judgement": self.tree(&node.judgement)?});
        object["conditions"] =
            node.conditions.iter().map(|it| self.tree(it)).collect::<Result<_>>()?;
        object["premises"] =
            deep(|| node.premises.iter().map(|it| self.derivation(it)).collect::<Result<_>>())?;
        Ok(object)
    }

    fn step(&mut self, step: &Step) -> Result<Value> {
        let mut object = json!({"rule": step.rule.as_str(), "term": self.tree(&step.term)?});
        if !step.renamings.is_empty() {
            let name = |var| self.language.ascii(&Tree::name(var));
            let renamings = step.renamings.iter();
            object["renamed"] = renamings
                .map(|it| json!({"from": name(it.old), "to": name(it.old.renamed(it.new))}))
                .collect();
        }
        if let Some(derivation) = &step.derivation {
            object["derivation"] = self.derivation(derivation)?;
        }
        Ok(object)
    }
}
