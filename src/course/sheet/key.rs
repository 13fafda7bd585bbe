//! Writes a sheet so that it needs no other file and no generator.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Locale, Paper, Question, Sheet, VERSION};
use crate::base::{Error, Result};

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct Key<'a> {
    version: usize,
    title: &'a Option<String>,
    course: &'a Option<String>,
    date: &'a Option<String>,
    duration: &'a Option<String>,
    instructions: &'a Option<String>,
    locale: Locale,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    rule_files: BTreeMap<&'a str, &'a str>,
    question: &'a [Question],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    student: &'a [Paper],
}

impl Sheet {
    /// The text of the key of an exam with these papers.
    pub fn key(&self, papers: &[Paper]) -> Result<String> {
        let key = Key {
            version: VERSION,
            title: &self.title,
            course: &self.course,
            date: &self.date,
            duration: &self.duration,
            instructions: &self.instructions,
            locale: self.locale,
            rule_files: self
                .rule_files
                .iter()
                .map(|(name, it)| (name.as_str(), it.text()))
                .collect(),
            question: &self.questions,
            student: papers,
        };
        let text = toml::to_string(&key).map_err(|error| Error::internal(error.to_string()))?;
        Ok(format!("# What each student was asked, for `hence grade`. Keep it from them.\n{text}"))
    }
}
