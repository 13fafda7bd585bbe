//! Trees with bars. A bar concludes the text under it, and its premises are what rests on it.

mod row;

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

pub use row::has_bar;
use row::{Bar, Chunk};

use super::{EntryId, Label, Sketch};
use crate::course::check::Line;
use crate::course::check::habits::has_turnstile;

/// A bar and the text under it.
struct Inference {
    bar: Bar,
    conclusion: Vec<Chunk>,
}

impl Inference {
    fn columns(&self) -> Range<usize> {
        let all = self.conclusion.iter().map(|chunk| &chunk.columns);
        all.fold(self.bar.columns.clone(), |a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    fn last_row(&self) -> usize {
        self.conclusion.last().map_or(self.bar.row, |chunk| chunk.row)
    }
}

/// Below zero, how far apart they are.
fn overlap(left: &Range<usize>, right: &Range<usize>) -> isize {
    left.end.min(right.end) as isize - left.start.max(right.start) as isize
}

fn text_of<'c>(chunks: impl IntoIterator<Item = &'c Chunk>) -> String {
    chunks.into_iter().map(|chunk| chunk.line.text.as_str()).collect::<Vec<_>>().join(" ")
}

impl Sketch<'_> {
    pub(super) fn bars(&mut self, lines: &[Line]) -> Vec<EntryId> {
        let (mut inferences, mut loose) = self.inferences(lines);
        // Text with no bar over it is a side condition, a part or a hole, by the bar that it is on.
        loose.sort_by_key(|chunk| (chunk.row, chunk.columns.start));
        let mut resting = vec![Vec::new(); inferences.len()];
        for chunk in loose {
            match self.bar_under(&inferences, chunk.row, &chunk.columns) {
                Some(under) => resting[under].push(chunk),
                None if has_turnstile(&chunk.line.text) => {
                    let bar = Bar { row: chunk.row, columns: 0..0, label: None };
                    inferences.push(Inference { bar, conclusion: vec![chunk] });
                    resting.push(vec![]);
                }
                None => {}
            }
        }
        let mut premises: Vec<Vec<(usize, EntryId)>> =
            resting.into_iter().map(|chunks| self.leaves(chunks)).collect();
        let mut roots = Vec::new();
        for (index, inference) in inferences.iter().enumerate() {
            let lines = inference.conclusion.iter().map(|chunk| chunk.line.clone()).collect();
            let entry = self.add(lines, inference.bar.label.clone());
            premises[index].sort();
            self.entries[entry].premises = premises[index].iter().map(|(_, it)| *it).collect();
            let columns = inference.columns();
            match self.bar_under(&inferences, inference.last_row(), &columns) {
                Some(under) if under > index => premises[under].push((columns.start, entry)),
                _ => roots.push(entry),
            }
        }
        roots
    }

    /// The bars from top to bottom with their conclusions, and the text that is under none.
    fn inferences(&self, lines: &[Line]) -> (Vec<Inference>, Vec<Chunk>) {
        let (mut all, mut loose, mut open) = (Vec::<Inference>::new(), Vec::new(), Vec::new());
        for (row, line) in lines.iter().enumerate() {
            let (bars, chunks) = self.cut_row(row, line);
            if bars.is_empty() && chunks.is_empty() {
                continue;
            }
            let bare: Vec<usize> =
                open.iter().copied().filter(|&it: &usize| all[it].conclusion.is_empty()).collect();
            let chunks = self.parted(chunks, bare.iter().map(|&it| &all[it].bar));
            // However crooked the drawing, as many texts as bars go together in order.
            let go_in_order = chunks.len() == bare.len();
            for (index, chunk) in chunks.into_iter().enumerate() {
                self.budget.spend(open.len());
                let shared = |&it: &usize| overlap(&all[it].columns(), &chunk.columns);
                let above = open.iter().copied().max_by_key(shared).filter(|it| shared(it) > 0);
                match if go_in_order { Some(bare[index]) } else { above } {
                    Some(above) => all[above].conclusion.push(chunk),
                    None => loose.push(chunk),
                }
            }
            // A row that is all underlining, over one bar, may be text beside it.
            let is_ended = |it: &Inference| {
                bars.iter().any(|bar| overlap(&bar.columns, &it.columns()) > 0)
                    && it.last_row() < row
            };
            self.budget.spend(open.len() * bars.len());
            open.retain(|&it| !is_ended(&all[it]) && all[it].last_row() + 1 >= row);
            open.extend(all.len()..all.len() + bars.len());
            all.extend(bars.into_iter().map(|bar| Inference { bar, conclusion: vec![] }));
            if self.budget.is_spent() {
                return Default::default();
            }
        }
        all.retain(|it| !it.conclusion.is_empty());
        all.iter_mut().for_each(|it| loose.extend(self.surplus(&mut it.conclusion)));
        (all, loose)
    }

    /// Cuts apart two conclusions that only one space separates.
    fn parted<'b>(
        &self,
        mut chunks: Vec<Chunk>,
        bars: impl ExactSizeIterator<Item = &'b Bar>,
    ) -> Vec<Chunk> {
        if chunks.len() >= bars.len() {
            return chunks;
        }
        for start in bars.skip(1).map(|bar| bar.columns.start) {
            let is_across = |it: &Chunk| it.columns.start + 2 < start && start < it.columns.end;
            let Some(index) = chunks.iter().position(is_across) else { continue };
            let Chunk { row, line, columns } = chunks[index].clone();
            let column = |at: usize| columns.start + line.text[..at].width();
            let mut spaces: Vec<usize> = line.text.match_indices(' ').map(|(at, _)| at).collect();
            spaces.sort_by_cached_key(|&at| (column(at) + 1).abs_diff(start));
            let mut cuts = spaces.into_iter().take(16);
            let Some(at) = cuts.find(|&at| self.is_whole(&line.text[..at])) else { continue };
            let piece = |text: &str, columns| Chunk {
                row,
                line: Line { number: line.number, text: text.into() },
                columns,
            };
            let left = piece(&line.text[..at], columns.start..column(at));
            chunks.splice(
                index..=index,
                [left, piece(&line.text[at + 1..], column(at) + 1..columns.end)],
            );
        }
        chunks
    }

    /// Takes away what follows a whole judgement, and cannot be more of it.
    fn surplus(&self, conclusion: &mut Vec<Chunk>) -> Vec<Chunk> {
        if conclusion.len() == 1 || self.is_whole(&text_of(&*conclusion)) {
            return vec![];
        }
        // A broken judgement must not pass for its first line.
        let is_apart = |rest: &[Chunk]| {
            let text = text_of(rest);
            self.is_whole(&text) || text.starts_with(char::is_uppercase) && text.ends_with('.')
        };
        let is_end =
            |&at: &usize| is_apart(&conclusion[at..]) && self.is_whole(&text_of(&conclusion[..at]));
        let end = (1..conclusion.len()).find(is_end);
        end.map_or(vec![], |end| conclusion.split_off(end))
    }

    /// The inference whose premise ends in this row and these columns.
    fn bar_under(&self, all: &[Inference], row: usize, columns: &Range<usize>) -> Option<usize> {
        let first = all.partition_point(|it| it.bar.row <= row);
        let shared = |&it: &usize| overlap(&all[it].columns(), columns);
        let mut rows =
            all[first..].chunk_by(|a, b| a.bar.row == b.bar.row).scan(first, |end, bars| {
                *end += bars.len();
                self.budget
                    .spend(bars.len())
                    .then(|| (*end - bars.len()..*end).max_by_key(shared))?
            });
        let nearest = rows.next()?;
        // A bar that is too short for its own conclusion says nothing by its length.
        let Inference { bar, .. } = &all[nearest];
        let is_adjacent = bar.row == row + 1;
        let is_token = bar.columns.len() + 2 < all[nearest].columns().len();
        if shared(&nearest) > 0 || is_adjacent && is_token {
            return Some(nearest);
        }
        rows.find(|it| shared(it) > 0).or(is_adjacent.then_some(nearest))
    }

    /// The entries that the loose chunks on one bar make, each with its column.
    fn leaves(&mut self, mut chunks: Vec<Chunk>) -> Vec<(usize, EntryId)> {
        let mut leaves = Vec::new();
        while !chunks.is_empty() && self.budget.spend(chunks.len()) {
            let (column, mut taken) = (chunks[0].columns.start, self.first_leaf(&chunks));
            let mut lines: Vec<Line> = taken.iter().map(|&it| chunks[it].line.clone()).collect();
            // An axiom that has no bar may have its name beside it.
            let mut label = None;
            if let ([only], Some(next)) = (&mut lines[..], chunks.get(1)) {
                let name = self.rule_alone(&next.line.text).filter(|_| next.row == chunks[0].row);
                label = name.map(|name| Label { line: only.number, name: name.into() });
                taken.extend(label.is_some().then_some(1));
            }
            if let ([only], None) = (&mut lines[..], &label) {
                (*only, label) = self.split_label(only);
            }
            leaves.push((column, self.add(lines, label)));
            taken.into_iter().rev().for_each(|it| drop(chunks.remove(it)));
        }
        leaves
    }

    /// The positions of the first chunk, and of those under it or beside it that continue it.
    fn first_leaf(&self, chunks: &[Chunk]) -> Vec<usize> {
        let first = &chunks[0];
        if chunks.len() == 1 || self.is_placeholder(&first.line.text) {
            return vec![0];
        }
        let below = |&last: &usize| {
            let is_next = |it: &Chunk| {
                it.row == chunks[last].row + 1 && it.columns.start >= first.columns.start
            };
            let next = last + chunks[last..].iter().position(is_next)?;
            (!self.is_placeholder(&chunks[next].line.text)).then_some(next)
        };
        let down: Vec<usize> = std::iter::successors(Some(0), below).collect();
        let across: Vec<usize> =
            (0..chunks.len()).take_while(|&it| chunks[it].row == first.row).collect();
        let longest_down = (1..=down.len()).rev().map(|length| &down[..length]);
        let mut candidates = longest_down.chain((2..=across.len()).map(|length| &across[..length]));
        let found = candidates.find(|it| self.is_whole(&text_of(it.iter().map(|&it| &chunks[it]))));
        found.unwrap_or(&down).to_vec()
    }
}
