//! Formulas and sentences, broken into lines that are never wider than their room.

use super::{Item, Layout, Line, Style, Width};
use crate::syntax::{self, Atom, Inline, Name, Piece, Prose, Tree};

/// A line may end between two words, and inside one only if it is wider than the line.
pub(super) type Word = Vec<Chunk>;

#[derive(Clone)]
pub(super) enum Chunk {
    Math(Tree),
    /// Something too small to break.
    Fixed(Line),
    Words(Style, String),
}

/// The words of a sentence. A formula stays with the punctuation that touches it.
pub(super) fn words(prose: &Prose, style: Style) -> Vec<Word> {
    styled_words(prose, style, false)
}

/// The same, with what is between backquotes set as code: a text font would join the dashes of `--depth`.
pub(super) fn words_with_code(prose: &Prose) -> Vec<Word> {
    styled_words(prose, Style::Plain, true)
}

fn styled_words(prose: &Prose, style: Style, has_code: bool) -> Vec<Word> {
    let (mut words, mut word) = (Vec::new(), Word::new());
    for inline in &prose.0 {
        match inline {
            Inline::Math(tree) => word.push(Chunk::Math(tree.clone())),
            Inline::Rule(name) => word.push(Chunk::Words(Style::Rule, name.to_string())),
            Inline::Text(text) if is_infix(text) && matches!(word.last(), Some(Chunk::Math(_))) => {
                word.push(Chunk::Words(style, text.clone()));
            }
            Inline::Text(text) => {
                // In a program's string, a backquote is just that.
                let is_quoted =
                    has_code && text.matches('`').count() % 2 == 0 && !text.contains('"');
                let stretches = text.split(|it| is_quoted && it == '`');
                for (stretch, style) in stretches.zip([style, Style::Code].into_iter().cycle()) {
                    for (index, part) in stretch.split([' ', '\n']).enumerate() {
                        words.extend((index > 0).then(|| std::mem::take(&mut word)));
                        word.extend((!part.is_empty()).then(|| Chunk::Words(style, part.into())));
                    }
                }
            }
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

/// A sign between two formulas, such as ` := `, makes one formula of them.
fn is_infix(text: &str) -> bool {
    let sign = text.strip_prefix(' ').and_then(|text| text.strip_suffix(' '));
    sign.is_some_and(|sign| {
        !sign.is_empty() && !sign.contains(|c: char| c.is_alphanumeric() || c == ' ')
    })
}

impl Layout<'_> {
    pub(super) fn columns(&self, count: usize) -> Width {
        count * self.measure.column
    }

    pub(super) fn words(&self, style: Style, words: &str) -> Line {
        Line::of(Item::Words(style, words.to_string()), self.measure.words(style, words))
    }

    fn math(&self, mut pieces: Vec<Piece>) -> Line {
        for piece in pieces.iter_mut().filter(|_| self.measure.plain.is_none()) {
            if let Atom::Variable(name) = piece.atom
                && self.numbered().ambiguous.contains(&name)
            {
                // A constant is set just as it is written.
                piece.atom = Atom::Constant(name);
            }
        }
        let width = pieces.iter().map(|piece| self.measure.atom(piece.atom)).sum();
        if pieces.is_empty() { Line::default() } else { Line::of(Item::Math(pieces), width) }
    }

    pub(super) fn atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> Line {
        self.math(atoms.into_iter().map(|atom| Piece { atom, mark: None }).collect())
    }

    pub(super) fn symbol(&self, text: &str) -> Atom {
        Atom::Symbol(self.printer.grammar.symbol(text))
    }

    pub(super) fn flat(&self, tree: &Tree) -> Line {
        self.math(self.printer.formula(tree).flat().collect())
    }

    /// The width of the tree on one line, unless that is more than `most`. The work is bounded by
    /// `most`, however large the tree.
    pub(super) fn width_within(&self, tree: &Tree, most: Width) -> Option<Width> {
        // Some nodes print nothing, but no notation has this many of them for each character.
        if tree.size() / 8 > most / self.measure.column {
            return None;
        }
        let width = self.printer.formula(tree).flat().map(|it| self.measure.atom(it.atom)).sum();
        Some(width).filter(|&width| width <= most)
    }

    pub(super) fn broken(&self, tree: &Tree, room: Width) -> Vec<Line> {
        let room = room.max(self.columns(4));
        let lines = self.printer.formula(tree).lines(room, |atom| self.measure.atom(atom));
        let (mut joined, space) = (Vec::with_capacity(lines.len()), self.atoms([Atom::Space]));
        for syntax::Line { indent, pieces } in lines {
            let math = self.math(pieces);
            // A break after next to nothing, such as a lone ⊢, would gain no room.
            let is_lead = |last: &mut Line| {
                last.width <= indent + self.columns(1) / 2
                    && last.width + space.width + math.width <= room
            };
            let line = match joined.pop_if(is_lead) {
                Some(last) => last.then(space.clone()).then(math),
                None => math.after(Item::Gap(indent), indent),
            };
            if line.width <= room {
                joined.push(line)
            } else {
                joined.extend(self.chopped(line, room))
            }
        }
        joined
    }

    pub(super) fn flow(&self, words: &[Word], room: Width) -> Vec<Line> {
        let (mut lines, mut line) = (Vec::new(), Line::default());
        for word in words {
            let style = match (line.items.last(), word.first()) {
                (Some(Item::Words(before, _)), Some(Chunk::Words(after, _))) if before == after => {
                    *after
                }
                _ => Style::Plain,
            };
            let (space, mut parts) = (self.words(style, " "), self.word(word, room));
            if parts.len() == 1
                && line.width > 0
                && line.width + space.width + parts[0].width <= room
            {
                line = line.then(space).then(parts.remove(0));
                continue;
            }
            let last = parts.pop().unwrap_or_default();
            lines.extend(Some(std::mem::replace(&mut line, last)).filter(|it| it.width > 0));
            lines.extend(parts);
        }
        lines.push(line);
        lines
    }

    fn word(&self, word: &Word, room: Width) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for chunk in word {
            let mut more = match chunk {
                Chunk::Math(tree) => self.broken(tree, room),
                Chunk::Fixed(line) => vec![line.clone()],
                Chunk::Words(style, words) => self.chopped(self.words(*style, words), room),
            };
            if let Some(last) = lines.pop_if(|last| last.width + more[0].width <= room) {
                more[0] = last.then(std::mem::take(&mut more[0]));
            }
            lines.extend(more);
        }
        lines
    }

    /// The last resort, for a long name or a run of brackets: the line ends wherever it is full.
    pub(super) fn chopped(&self, line: Line, room: Width) -> Vec<Line> {
        if line.width <= room {
            return vec![line];
        }
        let (mut lines, mut current) = (Vec::new(), Line::default());
        for crumb in line.items.into_iter().flat_map(|item| self.crumbs(item, room)) {
            // A blank line would end the formula for a reader, and a lone `^` pass for underlining.
            let may_cut = !current.is_blank() && !crumb.is_blank() && !crumb.is_caret();
            if may_cut && current.width + crumb.width > room {
                current.trim_end(self.measure.atom(Atom::Space));
                lines.push(std::mem::take(&mut current));
            }
            if current.is_blank() && current.width + crumb.width > room {
                current = Line::default().gap(room.saturating_sub(crumb.width));
            }
            current = current.then(crumb);
        }
        lines.push(current);
        lines
    }

    fn crumbs(&self, item: Item, room: Width) -> Vec<Line> {
        let letters = |style, text: &str| -> Vec<Line> {
            text.chars().map(|letter| self.words(style, letter.encode_utf8(&mut [0; 4]))).collect()
        };
        // Plain text must read back, so there a name runs over the line rather than being cut.
        let is_plain = self.measure.plain.is_some();
        let piece = |piece: Piece| match is_plain || self.measure.atom(piece.atom) <= room {
            true => vec![self.math(vec![piece])],
            false => letters(Style::Code, &self.printer.spelling.text([piece])),
        };
        match item {
            Item::Math(pieces) => pieces.into_iter().flat_map(piece).collect(),
            Item::Words(Style::Rule, name) if is_plain => vec![self.words(Style::Rule, &name)],
            Item::Words(style, words) => letters(style, &words),
            Item::Gap(width) => vec![Line::default().gap(width.min(room / 2))],
            Item::Blank(_) | Item::Tab(_) | Item::Gutter | Item::Stroke(_) => vec![],
        }
    }

    /// A leaf that prints as this text, in place of something that is left out.
    pub(super) fn stand_in(&self, text: &str) -> Tree {
        Tree::variable(Name::new(text))
    }
}
