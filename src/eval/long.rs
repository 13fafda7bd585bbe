//! A result that is too large to become a tree, written straight from the heap.

use rustc_hash::FxHashMap;

use super::heap::Value;
use super::result::Reader;
use super::term::{Shape, Tag};
use crate::base::Result;
use crate::syntax::{Printer, Tree};

/// The spellings of so many constants are remembered.
const REMEMBERED: usize = 4096;

/// How tightly a value holds together, or must where it stands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Cons,
    Application,
    Atom,
}

enum Task {
    Value(Value, Level),
    Text(&'static str),
    /// What follows the first element of a list that ends in `[]`.
    Elements(Value),
    /// What follows the first element of any other list.
    Tail(Value),
}

struct Writer<'a> {
    reader: &'a Reader<'a>,
    printer: Printer<'a>,
    text: String,
    /// The next one last.
    tasks: Vec<Task>,
    spellings: FxHashMap<Value, String>,
}

/// What the printer would write for the value's tree.
pub fn write<'a>(reader: &'a Reader, printer: Printer<'a>, value: Value) -> Result<String> {
    let tasks = vec![Task::Value(value, Level::Cons)];
    let mut writer =
        Writer { reader, printer, text: String::new(), tasks, spellings: FxHashMap::default() };
    while let Some(task) = writer.tasks.pop() {
        match task {
            Task::Text(text) => writer.text.push_str(text),
            Task::Value(value, level) => writer.value(value, level)?,
            Task::Elements(list) => match writer.cons(list) {
                Some((first, rest)) => {
                    writer.then("; ", [Task::Value(first, Level::Cons), Task::Elements(rest)])
                }
                None => writer.text.push(']'),
            },
            Task::Tail(list) => match writer.cons(list) {
                Some((first, rest)) => {
                    writer.then(" :: ", [Task::Value(first, Level::Application), Task::Tail(rest)])
                }
                None => writer.then(" :: ", [Task::Value(list, Level::Cons)]),
            },
        }
    }
    Ok(writer.text)
}

impl Writer<'_> {
    /// Writes the text, and then does the tasks in order.
    fn then<const N: usize>(&mut self, text: &str, tasks: [Task; N]) {
        self.text.push_str(text);
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn cons(&self, value: Value) -> Option<(Value, Value)> {
        let (Shape::Form("cons"), mut fields) = self.reader.data_of(value)? else { return None };
        fields.next().zip(fields.next())
    }

    fn ends_in_nil(&self, mut list: Value) -> bool {
        while let Some((_, rest)) = self.cons(list) {
            list = rest;
        }
        matches!(self.reader.data_of(list), Some((Shape::Form("nil"), _)))
    }

    fn bracket_if(&mut self, is_needed: bool) {
        if is_needed {
            self.then("(", [Task::Text(")")]);
        }
    }

    fn value(&mut self, value: Value, level: Level) -> Result<()> {
        let reader = self.reader;
        match (value, self.cons(value), reader.data_of(value)) {
            (Value::Int(number), ..) => {
                self.bracket_if(number < 0 && level == Level::Atom);
                self.text.push_str(&number.to_string());
            }
            (_, Some((first, rest)), _) if self.ends_in_nil(rest) => {
                self.then("[", [Task::Value(first, Level::Cons), Task::Elements(rest)]);
            }
            (_, Some((first, rest)), _) => {
                self.bracket_if(level > Level::Cons);
                self.then("", [Task::Value(first, Level::Application), Task::Tail(rest)]);
            }
            (_, _, Some((Shape::Tuple(_) | Shape::Form("pair"), fields))) => {
                self.bracket_if(true);
                let start = self.tasks.len();
                let separated =
                    fields.flat_map(|it| [Task::Text(", "), Task::Value(it, Level::Cons)]);
                self.tasks.extend(separated.skip(1));
                self.tasks[start..].reverse();
            }
            (Value::Data(data), _, Some((Shape::Constructed(name), mut fields))) => {
                self.bracket_if(level > Level::Application);
                self.tasks.extend(fields.next().map(|it| Task::Value(it, Level::Atom)));
                self.leaf(Tag(data.label()).alone(), || Ok(Tree::name(name)))?;
                self.text.push(' ');
            }
            _ => self.leaf(value, || reader.build(value))?,
        }
        Ok(())
    }

    fn leaf(&mut self, key: Value, tree: impl FnOnce() -> Result<Tree>) -> Result<()> {
        if let Some(spelling) = self.spellings.get(&key) {
            self.text.push_str(spelling);
            return Ok(());
        }
        let spelling = self.printer.text(&tree()?);
        self.text.push_str(&spelling);
        if self.spellings.len() < REMEMBERED {
            self.spellings.insert(key, spelling);
        }
        Ok(())
    }
}
