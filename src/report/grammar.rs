//! `grammar`: NULL, FIRST and FOLLOW, then each conflict with an input that shows it.

use serde_json::{Map, Value, json};

use super::Report;
use super::json::Field;
use crate::base::{Result, counted, enumerate};
use crate::grammars::{Ambiguity, Automaton, Bits, Conflict, Conflicts, Finder, Fixpoint};
use crate::grammars::{Grammar, Item, ParseTree, Sets, Symbol};
use crate::render::{Block, Picture, Table};
use crate::syntax::{Prose, prose};

/// With more nonterminals than this, a table has a row for each change, not a column for each.
const MOST_COLUMNS: usize = 5;
/// The conflicts after these are listed without an example.
const MOST_EXPLAINED: usize = 50;

#[derive(Clone, Copy)]
pub struct Options {
    pub sets: bool,
    pub conflicts: bool,
    /// Whether more is wanted than the result.
    pub explains: bool,
    pub is_ascii: bool,
}

struct Writer<'g> {
    grammar: &'g Grammar,
    options: Options,
    report: Report,
}

pub fn report(grammar: &Grammar, options: Options) -> Result<Report> {
    let report = Report { warnings: grammar.warnings.clone(), ..Report::default() };
    let (sets, mut writer) = (Sets::of(grammar)?, Writer { grammar, options, report });
    if options.sets {
        writer.sets(&sets);
    }
    if options.conflicts {
        let automaton = Automaton::of(grammar, &sets)?;
        writer.conflicts(&automaton, &Conflicts::of(grammar, &automaton)?);
    }
    Ok(writer.report)
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Block {
    let rows = rows.map(|row| row.into_iter().map(|cell| prose![cell]).collect()).collect();
    Block::Table(Table { header: header.iter().map(|title| title.to_string()).collect(), rows })
}

impl Writer<'_> {
    fn say(&mut self, sentence: impl Into<String>) {
        self.report.document.push(Block::Paragraph(prose![sentence.into()]));
    }

    fn field(&mut self, name: &'static str, value: impl Into<Value>) {
        self.report.fields.push((name, Field::Plain(value.into())));
    }

    fn sets(&mut self, sets: &Sets) {
        let (grammar, names) = (self.grammar, &self.grammar.nonterminals);
        let set = |tokens: &Bits| format!("{{{}}}", grammar.names(tokens).join(", "));
        self.rounds("NULL", &sets.nullable, bool::to_string);
        self.rounds("FIRST", &sets.first, set);
        self.rounds("FOLLOW", &sets.follow, set);
        self.report.document.heading("NULL, FIRST and FOLLOW");
        let row = |at: usize| {
            let nullable = sets.nullable.values[at].to_string();
            vec![
                names[at].clone(),
                nullable,
                set(&sets.first.values[at]),
                set(&sets.follow.values[at]),
            ]
        };
        self.report
            .document
            .push(table(&["nonterminal", "NULL", "FIRST", "FOLLOW"], (0..names.len()).map(row)));
        self.say("# is the end of the input.");

        let nullable =
            names.iter().zip(&sets.nullable.values).filter(|(_, is_nullable)| **is_nullable);
        let mut nullable: Vec<&str> = nullable.map(|(name, _)| name.as_str()).collect();
        nullable.sort_unstable();
        self.report.result = Some(format!("nullable: {{{}}}", nullable.join(", ")));
        self.field("nullable", nullable);
        for (field, fixpoint) in [("first", &sets.first), ("follow", &sets.follow)] {
            let lists = fixpoint.values.iter().map(|tokens| Value::from(grammar.names(tokens)));
            self.field(field, names.iter().cloned().zip(lists).collect::<Map<_, _>>());
        }
    }

    fn rounds<T: Clone + Default>(
        &mut self,
        title: &str,
        fixpoint: &Fixpoint<T>,
        show: impl Fn(&T) -> String,
    ) {
        let (names, last) = (&self.grammar.nonterminals, fixpoint.rounds.len() + 1);
        self.report.document.heading(format!("{title}, round by round"));
        if names.len() <= MOST_COLUMNS {
            let mut values = vec![T::default(); names.len()];
            let row = |round: usize| {
                let changes = round.checked_sub(1).and_then(|it| fixpoint.rounds.get(it));
                changes.into_iter().flatten().for_each(|(at, value)| values[*at] = value.clone());
                [round.to_string()].into_iter().chain(values.iter().map(&show)).collect()
            };
            let header: Vec<&str> =
                ["round"].into_iter().chain(names.iter().map(String::as_str)).collect();
            self.report.document.push(table(&header, (0..=last).map(row)));
        } else {
            self.say(format!("Every value starts as {}.", show(&T::default())));
            let rows = fixpoint.rounds.iter().zip(1..).flat_map(|(changes, round): (_, usize)| {
                changes.iter().map(move |change| (round, change))
            });
            let rows = rows.map(|(round, (at, value))| {
                vec![round.to_string(), names[*at].clone(), show(value)]
            });
            self.report
                .document
                .blocks
                .extend((last > 1).then(|| table(&["round", "nonterminal", "becomes"], rows)));
        }
        self.say(format!("Round {last} changes nothing."));
    }

    fn conflicts(&mut self, automaton: &Automaton, conflicts: &Conflicts) {
        let count = |kind| {
            let count = conflicts.all.iter().filter(|conflict| conflict.kind() == kind).count();
            (count > 0).then(|| counted(count, &format!("{kind} conflict")))
        };
        let counts: Vec<String> =
            ["shift/reduce", "reduce/reduce"].into_iter().filter_map(count).collect();
        let summary =
            if counts.is_empty() { "no conflicts".into() } else { enumerate(&counts, "and") };
        self.report.document.heading("Conflicts");
        self.say(format!(
            "The LR(1) automaton has {}, with {summary}.",
            counted(automaton.states.len(), "state")
        ));
        if conflicts.settled > 0 {
            self.say(format!(
                "Precedences settle {}.",
                counted(conflicts.settled, "shift/reduce conflict")
            ));
        }
        if conflicts.end_of_stream > 0 {
            self.say(format!(
                "In {}, the input may end or go on. Menhir calls that an end-of-stream conflict; \
                 ending the start rule with a token such as EOF removes it.",
                counted(conflicts.end_of_stream, "state")
            ));
        }
        self.report.result = Some(summary);

        let (mut finder, mut entries) = (Finder::new(self.grammar, automaton), Vec::new());
        let detailed = if self.options.explains { &conflicts.all[..] } else { &[] };
        for (index, conflict) in detailed.iter().enumerate() {
            let items = conflict.items(self.grammar, automaton);
            let ambiguity = (index < MOST_EXPLAINED).then(|| finder.ambiguity(conflict)).flatten();
            if index < MOST_EXPLAINED {
                self.explain(index + 1, conflict, &items, ambiguity.as_ref());
            }
            entries.push(json!({
                "kind": conflict.kind(),
                "token": self.grammar.tokens[conflict.token],
                "state": conflict.state,
                "items": items.iter().flatten().map(|&item| self.item(item, true)).collect::<Value>(),
                "example": ambiguity.map(|it| {
                    json!({"input": self.input(&it), "trees": it.trees.each_ref().map(|it| self.tree(it))})
                }),
            }));
        }
        self.list_rest(detailed.get(MOST_EXPLAINED..).unwrap_or_default(), automaton);
        self.field("states", automaton.states.len());
        self.field("conflicts", entries);
        self.field("settled", conflicts.settled);
        self.field("end_of_stream", conflicts.end_of_stream);
    }

    fn explain(
        &mut self,
        number: usize,
        conflict: &Conflict,
        items: &[Vec<Item>; 2],
        found: Option<&Ambiguity>,
    ) {
        let (kind, token) = (conflict.kind(), &self.grammar.tokens[conflict.token]);
        self.report
            .document
            .heading(format!("Conflict {number}: {kind} on {token}, in state {}", conflict.state));
        let (actions, choices) = match conflict.rival {
            Some(_) => (["reduce", "reduce"], ["With the first reduction:", "With the second:"]),
            None => (["shift", "reduce"], ["With the shift:", "With the reduction:"]),
        };
        let rows = actions
            .iter()
            .zip(items)
            .flat_map(|(action, items)| items.iter().map(move |it| (action, it)));
        let rows = rows.map(|(action, &item)| {
            vec![action.to_string(), self.item(item, self.options.is_ascii)]
        });
        let block = table(&["action", "item"], rows);
        self.report.document.push(block);
        let Some(ambiguity) = found else {
            return self.say(
                "A bounded search found no input with two parse trees. The grammar may be \
                 unambiguous, and need more than one token of lookahead.",
            );
        };
        let input = self.input(ambiguity).join(" ");
        let input =
            if input.is_empty() { "The empty input".into() } else { format!("The input {input}") };
        let root = self.grammar.name(ambiguity.trees[0].symbol);
        self.say(format!("{input} has two parse trees, which differ under {root}."));
        for (choice, tree) in choices.into_iter().zip(&ambiguity.trees) {
            self.say(choice);
            let mut picture = Picture::default();
            self.draw(tree, None, &mut picture);
            self.report.document.push(Block::Picture(picture));
        }
    }

    fn list_rest(&mut self, rest: &[Conflict], automaton: &Automaton) {
        if rest.is_empty() {
            return;
        }
        self.report.document.heading("The other conflicts");
        let row = |it: &Conflict| {
            let [_, reduced] = it.items(self.grammar, automaton);
            let (token, item) = (
                self.grammar.tokens[it.token].clone(),
                self.item(reduced[0], self.options.is_ascii),
            );
            vec![it.state.to_string(), it.kind().into(), token, item]
        };
        let block = table(&["state", "kind", "token", "reduction"], rest.iter().map(row));
        self.report.document.push(block);
    }

    /// `expr → atom • atom`
    fn item(&self, item: Item, is_ascii: bool) -> String {
        let production = &self.grammar.productions[item.production];
        let mut words: Vec<&str> =
            production.right.iter().map(|&it| self.grammar.name(it)).collect();
        let left = match production.left {
            Some(left) => self.grammar.nonterminals[left].clone(),
            None => format!("{}'", words[0]),
        };
        let (arrow, dot) = if is_ascii { ("->", ".") } else { ("→", "•") };
        words.insert(item.dot, dot);
        format!("{left} {arrow} {}", words.join(" "))
    }

    fn input(&self, ambiguity: &Ambiguity) -> Vec<&str> {
        ambiguity.input.iter().map(|&token| self.grammar.tokens[token].as_str()).collect()
    }

    /// A token is a string.
    fn tree(&self, tree: &ParseTree) -> Value {
        let (name, children) =
            (self.grammar.name(tree.symbol), tree.children.iter().map(|it| self.tree(it)));
        match tree.symbol {
            Symbol::Token(_) => name.into(),
            Symbol::Nonterminal(_) => {
                json!({"symbol": name, "children": children.collect::<Value>()})
            }
        }
    }

    fn draw(&self, tree: &ParseTree, parent: Option<usize>, picture: &mut Picture) {
        let vertex = Some(picture.add_under(parent, prose![self.grammar.name(tree.symbol)]));
        tree.children.iter().for_each(|child| self.draw(child, vertex, picture));
        if tree.children.is_empty() && tree.symbol.token().is_none() {
            let nothing: Prose = prose![if self.options.is_ascii { "(empty)" } else { "ε" }];
            picture.add_under(vertex, nothing);
        }
    }
}
