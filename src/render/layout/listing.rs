//! Assembly, beside the number, the rule and the term of the node that each run came from.

use super::flow::words;
use super::page::widest;
use super::{Figure, Item, Layout, Line, Row, Spacing, Style, Width};
use crate::render::{CodeLine, Segment};
use crate::syntax::{Head, Tree, prose};

/// Where the columns of a listing start.
struct Stops {
    term: Width,
    gutter: Width,
    code: Width,
    comment: Width,
}

impl Layout<'_> {
    pub(super) fn listing(&mut self, segments: &[Segment]) {
        let room = self.measure.room;
        let label = |it: &Segment| match room >= self.columns(44) {
            true => self.words(Style::Rule, &format!("{} ({})", it.rule, it.number)),
            false => self.words(Style::Rule, &format!("({})", it.number)),
        };
        let labels: Vec<Line> = segments.iter().map(label).collect();
        let commented =
            || segments.iter().flat_map(|it| &it.code).filter(|it| !it.comment.is_empty());
        let code =
            commented().map(|it| self.measure.words(Style::Code, &it.code)).max().unwrap_or(0)
                + self.columns(2);
        let comments = commented().map(|it| self.comment(&it.comment).width).max().unwrap_or(0);

        let term = widest(&labels) + self.columns(1);
        // The terms may take what the code leaves, and on a wide page a quarter of it in any case.
        let least = if room >= self.columns(72) { room / 4 } else { 0 };
        let spare = room
            .saturating_sub(term + self.columns(3) + (code + comments).max(self.columns(34)))
            .max(least);
        let terms: Vec<Line> = segments.iter().map(|it| self.sketch(&it.term, spare)).collect();
        let gutter = term + widest(&terms) + self.columns(1);
        let stops = Stops {
            term,
            gutter,
            code: gutter + self.columns(2),
            comment: gutter + self.columns(2) + code,
        };

        let mut rows = Vec::new();
        for ((segment, label), term) in segments.iter().zip(labels).zip(terms) {
            let mut origin = label.tab(stops.term).then(term);
            let mut spacing =
                if segment.starts_function { Spacing::NewGroup } else { Spacing::NewEntry };
            for code in segment.code.iter().flat_map(|it| self.instruction(it, &stops)) {
                let mut line = std::mem::take(&mut origin)
                    .tab(stops.gutter)
                    .then(Line::of(Item::Gutter, self.columns(1)));
                for (stop, cell) in code {
                    line = line.tab(stop).then(cell);
                }
                let spacing = std::mem::replace(&mut spacing, Spacing::Continues);
                rows.push(Row {
                    line,
                    spacing,
                    stays_with_next: spacing == Spacing::NewGroup,
                    number: Some(segment.number),
                });
            }
        }
        self.figures.push(Figure::Rows(rows));
    }

    fn comment(&self, comment: &str) -> Line {
        self.words(
            Style::Remark,
            &format!("{}{comment}", if self.measure.plain.is_some() { "# " } else { "" }),
        )
    }

    /// The rows of one instruction, as cells with their stops. A comment wraps in its column, or
    /// goes under the code if that is too narrow.
    fn instruction(&self, line: &CodeLine, stops: &Stops) -> Vec<Vec<(Width, Line)>> {
        let room = |stop| self.measure.room.saturating_sub(stop);
        let code = self.chopped(self.words(Style::Code, &line.code), room(stops.code));
        let mut rows: Vec<_> = code.into_iter().map(|code| vec![(stops.code, code)]).collect();
        if line.comment.is_empty() {
            return rows;
        }
        let is_beside =
            room(stops.comment) >= self.comment(&line.comment).width.min(self.columns(14));
        let (stop, marker) = (
            if is_beside { stops.comment } else { stops.code + self.columns(4) },
            self.comment(""),
        );
        let comment = self
            .flow(&words(&prose![line.comment.as_str()], Style::Remark), room(stop + marker.width));
        for (index, part) in comment.into_iter().enumerate() {
            let cell = (stop, marker.clone().then(part));
            match rows.last_mut().filter(|_| is_beside && index == 0) {
                Some(row) => row.push(cell),
                None => rows.push(vec![cell]),
            }
        }
        rows
    }

    /// As much of the top of a term as fits on one line, with dots for the rest.
    fn sketch(&self, term: &Tree, room: Width) -> Line {
        let dots = self.stand_in(self.choose_spelling("…", "..."));
        let sketches =
            std::iter::once(term.clone()).chain((1..=3).rev().map(|depth| top(term, depth, &dots)));
        let fitting =
            sketches.chain([dots.clone()]).find(|it| self.width_within(it, room).is_some());
        fitting.map_or(Line::default(), |tree| self.flat(&tree))
    }

    pub(super) fn code(&mut self, code: &str) {
        let lines = code.lines().flat_map(|line| self.code_line(&line.replace('\t', "    ")));
        self.figures.push(Figure::Rows(super::page::entry(lines).collect()));
    }

    /// A long line is cut at its spaces, so that `22` is not read as `2` and `2`.
    fn code_line(&self, text: &str) -> Vec<Line> {
        // As plain text it is a program for another tool, which a cut line would break.
        if self.measure.plain.is_some() {
            return vec![self.words(Style::Code, text)];
        }
        let (room, mut lines, mut line) = (self.measure.room, Vec::new(), String::new());
        for word in text.split_inclusive(' ') {
            let width = |text: &str| self.measure.words(Style::Code, text);
            if !line.trim().is_empty() && width(&line) + width(word.trim_end()) > room {
                lines.push(std::mem::replace(&mut line, "    ".into()));
            }
            line += word;
        }
        lines.push(line);
        lines
            .iter()
            .flat_map(|it| self.chopped(self.words(Style::Code, it.trim_end()), room))
            .collect()
    }
}

fn top(tree: &Tree, depth: usize, dots: &Tree) -> Tree {
    match tree.head() {
        _ if tree.children().is_empty() => tree.clone(),
        Head::List if tree.children().len() > 3 => {
            Tree::list([top(&tree.children()[0], depth, dots), dots.clone()])
        }
        Head::List => tree.map_children(|_, child| top(child, depth, dots)),
        _ if depth == 0 => dots.clone(),
        _ => tree.map_children(|_, child| top(child, depth - 1, dots)),
    }
}
