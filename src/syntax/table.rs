//! The built-in table of forms: its groups, and the groups that make each language.

use std::sync::{Arc, OnceLock};

use super::Name;
use super::declare::{Entry, Vocabulary};
use super::file::{self, Declaration, Statement};
use crate::base::{Result, Source};

/// In order: a file may use what those before it declare.
const FILES: [(&str, &str); 13] = [
    ("symbols.forms", include_str!("table/symbols.forms")),
    ("core.forms", include_str!("table/core.forms")),
    ("lambda.forms", include_str!("table/lambda.forms")),
    ("common.forms", include_str!("table/common.forms")),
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

#[derive(Clone, Default)]
pub(super) struct Table {
    /// How many of the files it holds.
    pub files: usize,
    pub vocabulary: Vocabulary,
    groups: Vec<(Name, Arc<Vec<Entry>>)>,
    pub languages: Vec<(Name, Vec<Name>)>,
}

impl Table {
    pub fn whole() -> Result<&'static Table> {
        Table::of_first(FILES.len())
    }

    /// Reads no further than the first file after which `is_enough` holds, because most programs run
    /// in less time than the whole table takes to read.
    pub fn until(is_enough: impl Fn(&Table) -> bool) -> Result<&'static Table> {
        let mut table = Table::of_first(0)?;
        while table.files < FILES.len() && !is_enough(table) {
            table = Table::of_first(table.files + 1)?;
        }
        Ok(table)
    }

    fn of_first(files: usize) -> Result<&'static Table> {
        static TABLES: [OnceLock<Result<Table>>; FILES.len() + 1] =
            [const { OnceLock::new() }; FILES.len() + 1];
        let read = || {
            let Some((name, text)) = FILES[..files].last() else { return Ok(Table::default()) };
            let (mut table, source) =
                (Table::of_first(files - 1)?.clone(), Source::new(name, text));
            table.read(&source).map_err(|error| error.within(&source))?;
            Ok(Table { files, ..table })
        };
        TABLES[files].get_or_init(read).as_ref().map_err(Clone::clone)
    }

    fn read(&mut self, source: &Source) -> Result<()> {
        for statement in file::statements(source)? {
            let Statement::Syntax(declaration) = statement else { continue };
            match (&declaration, self.groups.last_mut()) {
                (Declaration::Group(name), _) => {
                    self.groups.push((Name::new(name.text), Arc::default()))
                }
                (Declaration::Language { name, groups }, _) => {
                    let groups = groups.iter().map(|group| Name::new(group.text)).collect();
                    self.languages.push((Name::new(name.text), groups));
                }
                (_, Some((_, entries))) => {
                    self.vocabulary.declare(&declaration, Arc::make_mut(entries))?
                }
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
