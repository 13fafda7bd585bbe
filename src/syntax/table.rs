//! The built-in table of forms: its groups, and the groups that make each language.

use std::sync::LazyLock;

use super::Name;
use super::declare::{Entry, Vocabulary};
use super::file::{self, Declaration, Statement};
use crate::base::{Result, Source};

/// In order: a file may use what those before it declare.
const FILES: [(&str, &str); 12] = [
    ("symbols.forms", include_str!("table/symbols.forms")),
    ("core.forms", include_str!("table/core.forms")),
    ("lambda.forms", include_str!("table/lambda.forms")),
    ("signs.forms", include_str!("table/signs.forms")),
    ("relations.forms", include_str!("table/relations.forms")),
    ("lambdamu.forms", include_str!("table/lambdamu.forms")),
    ("simple.forms", include_str!("table/simple.forms")),
    ("systemf.forms", include_str!("table/systemf.forms")),
    ("control.forms", include_str!("table/control.forms")),
    ("eff.forms", include_str!("table/eff.forms")),
    ("ml.forms", include_str!("table/ml.forms")),
    ("ctml.forms", include_str!("table/ctml.forms")),
];

/// How many of the files `Table::beginning` reads.
const BEGINNING: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Table {
    pub vocabulary: Vocabulary,
    pub groups: Vec<(Name, Vec<Entry>)>,
    pub languages: Vec<(Name, Vec<Name>)>,
}

impl Table {
    pub fn builtin() -> Result<&'static Table> {
        static TABLE: LazyLock<Result<Table>> =
            LazyLock::new(|| Table::beginning()?.clone().with(&FILES[BEGINNING..]));
        TABLE.as_ref().map_err(Clone::clone)
    }

    /// As far as the pure λ-calculus, most of whose programs run in less time than the rest takes to read.
    pub fn beginning() -> Result<&'static Table> {
        static TABLE: LazyLock<Result<Table>> =
            LazyLock::new(|| Table::default().with(&FILES[..BEGINNING]));
        TABLE.as_ref().map_err(Clone::clone)
    }

    fn with(mut self, files: &[(&str, &str)]) -> Result<Table> {
        for (name, text) in files {
            let source = Source::new(name, text);
            self.read(&source).map_err(|error| error.within(&source))?;
        }
        Ok(self)
    }

    fn read(&mut self, source: &Source) -> Result<()> {
        for statement in file::statements(source)? {
            let Statement::Syntax(declaration) = statement else { continue };
            match (&declaration, self.groups.last_mut()) {
                (Declaration::Group(name), _) => self.groups.push((Name::new(name.text), vec![])),
                (Declaration::Language { name, groups }, _) => {
                    let groups = groups.iter().map(|group| Name::new(group.text)).collect();
                    self.languages.push((Name::new(name.text), groups));
                }
                (_, Some((_, entries))) => self.vocabulary.declare(&declaration, entries)?,
                (_, None) => self.vocabulary.declare(&declaration, &mut vec![])?,
            }
        }
        Ok(())
    }

    /// The groups that `use name` brings: those of a language, or just the one.
    pub fn groups_of(&self, name: Name) -> Vec<Name> {
        let language = self.languages.iter().find(|(language, _)| *language == name);
        language.map_or(vec![name], |(_, groups)| groups.clone())
    }

    pub fn group(&self, name: Name) -> Option<&[Entry]> {
        self.groups.iter().find(|(group, _)| *group == name).map(|(_, entries)| &entries[..])
    }
}
