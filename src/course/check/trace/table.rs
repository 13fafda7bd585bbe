//! The table that `machine` prints, as a trace of states and `where` lines.

use unicode_width::UnicodeWidthChar;

use crate::course::check::habits::{remarks::is_among, words};
use crate::course::check::{Answer, Line};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Step,
    Rule,
    Control,
    Environment,
    Stack,
    Store,
    Term,
    Where,
    Is,
}

/// The parts of a state, but for its store.
const STATE: [Column; 3] = [Column::Control, Column::Environment, Column::Stack];

impl Column {
    fn named(title: &str) -> Option<Column> {
        use Column::*;
        #[rustfmt::skip]
        const TITLES: [(&str, Column); 21] = [
            ("step", Step), ("rule", Rule), ("control", Control), ("code", Control),
            ("environment", Environment), ("env", Environment), ("stack", Stack),
            ("continuation", Stack), ("store", Store), ("term", Term), ("where", Where), ("is", Is),
            ("étape", Step), ("règle", Rule), ("contrôle", Control), ("environnement", Environment),
            ("pile", Stack), ("mémoire", Store), ("terme", Term), ("où", Where), ("vaut", Is),
        ];
        TITLES.iter().find(|(known, _)| is_among(&[known], title.trim_end())).map(|(_, it)| *it)
    }
}

/// The cells of one row, by column.
#[derive(Default)]
struct Row {
    number: usize,
    cells: [String; Column::Is as usize + 1],
}

enum Part {
    Row(Row),
    Other(Line),
}

/// For each column of a table: which it is, and where it starts.
type Header = Vec<(Column, usize)>;

/// Whether the answer is a table of states, or starts with a state.
pub fn is_machine_run(answer: &Answer) -> bool {
    let first = answer.lines.iter().find(|line| !line.is_blank());
    first.is_some_and(|line| line.content().starts_with(['⟨', '<'])) || has_table(&answer.lines)
}

fn has_table(lines: &[Line]) -> bool {
    let names_control = |line: &Line| {
        let columns = header(line).into_iter().flatten().map(|(column, _)| column);
        columns.chain(field(line).map(|(column, _)| column)).any(|it| it == Column::Control)
    };
    lines.iter().any(names_control)
}

fn header(line: &Line) -> Option<Header> {
    let titles = line.text.split([' ', '|']).filter(|title| !title.is_empty());
    let place = |title: &str| {
        line.text[..title.as_ptr() as usize - line.text.as_ptr() as usize].chars().count()
    };
    let mut columns: Header =
        titles.map(|title| Some((Column::named(title)?, place(title)))).collect::<Option<_>>()?;
    // Beside the control, the term is what the state stands for. Without it, it is the control.
    if columns.iter().all(|(column, _)| *column != Column::Control) {
        let terms = columns.iter_mut().filter(|(column, _)| *column == Column::Term);
        terms.for_each(|(column, _)| *column = Column::Control);
    }
    (columns.len() > 1).then_some(columns)
}

/// `stack: ε`, where the page is too narrow for columns.
fn field(line: &Line) -> Option<(Column, &str)> {
    let (title, cell) = line.text.split_once(':')?;
    Some((Column::named(title)?, cell)).filter(|_| !cell.starts_with([':', '=']))
}

/// `None` if there is no table.
pub fn as_trace(lines: &[Line]) -> Option<Vec<Line>> {
    let parts = has_table(lines).then(|| parts(lines))?;
    let (mut trace, mut names, mut program) = (Vec::new(), Vec::new(), None);
    for part in parts {
        match part {
            Part::Other(line) => trace.push(line),
            Part::Row(mut row) => {
                names.extend(row.definitions(program.as_deref()));
                trace.extend(row.state(program.is_none()));
                program.get_or_insert_with(|| row.cell(Column::Control).to_string());
            }
        }
    }
    let apart = |line: Line| [Line { text: String::new(), ..line }, line];
    Some(trace.into_iter().chain(names.into_iter().flat_map(apart)).collect())
}

fn parts(lines: &[Line]) -> Vec<Part> {
    let (mut parts, mut columns, mut open_field) = (Vec::new(), None::<Header>, None);
    let mut has_bars = false;
    for line in lines {
        let is_stroke = !line.is_blank() && line.text.chars().all(|it| "-─|: ".contains(it));
        let mut add = |starts_row: bool, cells: Vec<(Column, String)>| {
            if starts_row || !matches!(parts.last(), Some(Part::Row(_))) {
                parts.push(Part::Row(Row { number: line.number, ..Row::default() }));
            }
            if let Some(Part::Row(row)) = parts.last_mut() {
                cells.into_iter().for_each(|(column, text)| row.extend(column, &text));
            }
        };
        if let Some(found) = header(line) {
            (columns, has_bars) = (Some(found), line.text.contains('|'));
        } else if is_stroke && !line.text.contains("::") && line.text.len() > 2 {
        } else if let Some(columns) = columns.as_ref().filter(|_| !line.is_blank()) {
            let cells = cut(line, columns, has_bars);
            add(cells.first().is_some_and(|(_, first)| !first.trim().is_empty()), cells);
        } else if let Some((column, cell)) = field(line) {
            add(open_field.replace(column).is_none(), vec![(column, cell.into())]);
        } else if let Some(column) = open_field.filter(|_| !line.is_blank()) {
            add(false, vec![(column, line.text.clone())]);
        } else {
            (columns, open_field) = (None, None);
            parts.push(Part::Other(line.clone()));
        }
    }
    parts
}

/// The cells of a line: between bars, under their titles, or else two spaces apart.
fn cut(line: &Line, header: &Header, has_bars: bool) -> Vec<(Column, String)> {
    let titled = |cells: Vec<String>| header.iter().map(|(column, _)| *column).zip(cells).collect();
    let padded = format!(" {} ", line.content()).replace("|->", "↦");
    let mut barred: Vec<&str> = padded.split(" |").collect();
    if line.content().starts_with('|') && barred.len() == header.len() + 2 {
        barred = barred[1..=header.len()].to_vec();
    }
    if has_bars
        && barred.len() == header.len()
        && barred[1..].iter().all(|it| it.is_empty() || it.starts_with(' '))
    {
        return titled(barred.into_iter().map(String::from).collect());
    }
    let (mut cells, mut place, mut is_aligned) = (vec![String::new()], 0, true);
    for character in line.text.chars() {
        if header.get(cells.len()).is_some_and(|&(_, start)| place >= start) {
            is_aligned &= cells.last().is_some_and(|cell| cell.ends_with(' '));
            cells.push(String::new());
        }
        cells.last_mut().into_iter().for_each(|cell| cell.push(character));
        place += character.width().unwrap_or(0);
    }
    let spaced = line.text.split("  ").filter(|cell| !cell.trim().is_empty());
    let spaced: Vec<String> = spaced.map(String::from).collect();
    titled(if !is_aligned && spaced.len() == header.len() { spaced } else { cells })
}

impl Row {
    fn cell(&self, column: Column) -> &str {
        self.cells[column as usize].trim()
    }

    fn extend(&mut self, column: Column, text: &str) {
        self.cells[column as usize].extend([" ", text.trim()]);
    }

    /// The names that the row defines. A cell that defines one is left with the name alone.
    fn definitions(&mut self, program: Option<&str>) -> Vec<Line> {
        let mut found = Vec::new();
        if !self.cell(Column::Where).is_empty() {
            found.push(format!("{} = {}", self.cell(Column::Where), self.cell(Column::Is)));
        }
        for column in STATE {
            let Some((name, _)) = self.cells[column as usize].split_once(" =") else { continue };
            let name = name.trim().to_string();
            // In the control, `x = y` may be a comparison.
            let is_new = program.is_some_and(|text| words(text).all(|word| word != name))
                && name.starts_with('c')
                && name.ends_with(|last: char| last.is_ascii_digit());
            if words(&name).eq([name.as_str()]) && (column != Column::Control || is_new) {
                found.push(std::mem::replace(&mut self.cells[column as usize], name));
            }
        }
        let line =
            |text: String| Line { number: self.number, text: format!("where {}", text.trim()) };
        found.into_iter().map(line).collect()
    }

    fn state(&self, is_first: bool) -> Option<Line> {
        let parts = STATE.map(|column| self.cell(column));
        let parts: Vec<&str> = parts.into_iter().filter(|cell| !cell.is_empty()).collect();
        let mut text = format!("{}⟨{}⟩", if is_first { "" } else { "--> " }, parts.join(", "));
        match self.cell(Column::Store) {
            "" | "∅" | "{}" => {}
            cells if cells.starts_with('{') => text += &format!(" / {cells}"),
            cells => text += &format!(" / {{{cells}}}"),
        }
        if !is_first && !self.cell(Column::Rule).is_empty() {
            text += &format!("   by {}", self.cell(Column::Rule));
        }
        (!parts.is_empty()).then_some(Line { number: self.number, text })
    }
}
