//! How the columns of a table share the width of the page.

use super::flow::Word;
use super::page::widest;
use super::{Layout, Width};

pub(super) type Cell = Vec<Word>;

/// A column narrower than this many characters cannot be read.
pub(super) const NARROWEST: usize = 10;

#[derive(Clone, Default)]
struct Column {
    /// That of its widest cell.
    wanted: Width,
    /// That of all its cells, end to end.
    text: Width,
    width: Width,
}

impl Layout<'_> {
    /// Narrow columns get what they want, and wide ones share the rest. None if that is too little.
    pub(super) fn column_widths<'c>(
        &self,
        rows: impl Iterator<Item = &'c Vec<Cell>>,
        gap: Width,
        widest_last: Width,
    ) -> Option<Vec<Width>> {
        let mut columns = self.measure_columns(rows);
        columns.last_mut().into_iter().for_each(|last| last.wanted = widest_last.min(last.wanted));
        let mut room = (self.measure.room + gap).checked_sub(gap * columns.len())?;
        let mut unserved: Vec<&mut Column> = columns.iter_mut().collect();
        unserved.sort_by_key(|column| std::cmp::Reverse(column.wanted));
        while let left @ 1.. = unserved.len()
            && let Some(narrow) = unserved.pop_if(|it| it.wanted <= room / left)
        {
            narrow.width = narrow.wanted;
            room -= narrow.width;
        }
        if let Some(share) = room.checked_div(unserved.len()) {
            let least = (share * 3 / 4).max(self.columns(NARROWEST));
            share_out(unserved, room, least)?;
        }
        Some(columns.iter().map(|column| column.width).collect())
    }

    fn measure_columns<'c>(&self, rows: impl Iterator<Item = &'c Vec<Cell>>) -> Vec<Column> {
        let (mut columns, room) = (Vec::<Column>::new(), self.measure.room);
        for row in rows {
            columns.resize(columns.len().max(row.len()), Column::default());
            for (column, cell) in columns.iter_mut().zip(row) {
                let lines = self.flow(cell, room);
                let width = if lines.len() > 1 { room } else { widest(&lines) };
                column.wanted = column.wanted.max(width);
                column.text += width * lines.len();
            }
        }
        columns
    }
}

/// Each column gets `least`, and of what remains a part in proportion to its text.
/// They come widest first.
fn share_out(columns: Vec<&mut Column>, room: Width, least: Width) -> Option<()> {
    let mut spare = room.checked_sub(least * columns.len())?;
    let mut text: Width = columns.iter().map(|column| column.text).sum();
    for column in columns.into_iter().rev() {
        let more = (spare * column.text / text.max(1)).min(column.wanted.saturating_sub(least));
        column.width = least + more;
        (spare, text) = (spare - more, text - column.text);
    }
    Some(())
}
