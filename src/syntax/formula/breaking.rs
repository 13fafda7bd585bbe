//! Breaks a formula into lines. `pretty` decides where: it is given only the widths, as stand-in
//! text, and its output tells which breaks it took.

use pretty::{Arena, Doc, DocAllocator};

use super::{Atom, Element, Formula, Piece};

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub indent: usize,
    pub pieces: Vec<Piece>,
}

// What stands for an atom, and for a break that is not taken.
const INK: &str = "x";
const BLANK: &str = "_";

impl Formula {
    /// Breaks the formula to fit `width`, in whatever unit `measure` gives for an atom.
    /// Each level of indentation is as wide as two digits.
    pub fn lines(&self, width: usize, measure: impl Fn(Atom) -> usize) -> Vec<Line> {
        let mut running = self.flat().scan(0, |sum, piece| {
            *sum += measure(piece.atom);
            Some(*sum)
        });
        if running.all(|sum| sum <= width) {
            return vec![Line { indent: 0, pieces: self.flat().collect() }];
        }
        let mut indents = self.breaks(width, measure).into_iter();
        let (mut lines, mut indent, mut pieces) = (vec![], 0, vec![]);
        for element in &self.0 {
            match *element {
                Element::Piece(piece) => pieces.push(piece),
                Element::Break(mark) => match indents.next().flatten() {
                    Some(next) => {
                        lines.push(Line { indent, pieces: pieces.clone() });
                        pieces.clear();
                        indent = next;
                    }
                    None => pieces.push(Piece { atom: Atom::Space, mark }),
                },
                Element::Open { .. } | Element::Close => {}
            }
        }
        lines.push(Line { indent, pieces });
        lines
    }

    /// For each break that is taken, the indentation after it.
    fn breaks(&self, width: usize, measure: impl Fn(Atom) -> usize) -> Vec<Option<usize>> {
        let (step, space) = (2 * measure(Atom::Number(0)), measure(Atom::Space));
        let (ink, blank) = (INK.repeat(width + 1), BLANK.repeat(space.max(1)));
        let arena: Arena<()> = Arena::new();
        let text = |length: usize| arena.alloc(Doc::BorrowedText(&ink[..length.min(ink.len())]));
        let (newline, blank) = (arena.alloc(Doc::Hardline), arena.alloc(Doc::BorrowedText(&blank)));
        let join = |first, second| arena.alloc(Doc::Append(first, second));
        let append = |first: Option<_>, second| first.map_or(second, |it| join(it, second));

        // A group has no document until it has a break, and atoms wait for the next break too.
        let (mut outer, mut group, mut indents) = (vec![], None, vec![]);
        let (mut indent, mut written, mut given) = (0, 0, 0);
        for element in &self.0 {
            match *element {
                Element::Piece(piece) => written += measure(piece.atom).max(1),
                Element::Break(_) => {
                    let choice = arena.alloc(Doc::FlatAlt(join(newline, text(indent)), blank));
                    group = Some(join(append(group, text(written - given)), choice));
                    written += space;
                    given = written;
                    indents.push(indent);
                }
                Element::Open { indents } => {
                    outer.push((group.take(), indent, written));
                    // Past a third of the line, more indentation would leave no room for the term.
                    indent += if indents && indent < width / 3 { step } else { 0 };
                }
                Element::Close => {
                    let Some((before, outer_indent, start)) = outer.pop() else { continue };
                    // Trying a group that cannot fit would take quadratic time on `f x x x …`.
                    let may_fit = written - start <= width;
                    let close = |it| if may_fit { arena.alloc(Doc::Group(it)) } else { it };
                    group = group.map(|inner| append(before, close(inner))).or(before);
                    indent = outer_indent;
                }
            }
        }
        let mut taken = Taken(Vec::with_capacity(indents.len()));
        let _ = append(group, text(written - given)).render_raw(width, &mut taken);
        taken.0.into_iter().zip(indents).map(|(is_taken, it)| is_taken.then_some(it)).collect()
    }
}

/// Whether each break became a new line.
struct Taken(Vec<bool>);

impl pretty::Render for Taken {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        if text == "\n" || text.starts_with(BLANK) {
            self.0.push(text == "\n");
        }
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl pretty::RenderAnnotated<'_, ()> for Taken {
    fn push_annotation(&mut self, (): &()) -> Result<(), ()> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        Ok(())
    }
}
