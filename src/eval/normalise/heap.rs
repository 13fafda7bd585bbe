//! Environments, suspended arguments and stuck applications, with a copying collector.

use super::code::Address;

/// The position of a cell.
pub type Pointer = u32;

/// The environment without variables.
pub const EMPTY: Pointer = 0;

/// The most cells that may be in use at once, and the most frames.
pub const MOST_CELLS: usize = 16_000_000;
/// The room that a collection leaves for new cells: in the cache at first, and never vast.
const ROOM: (usize, usize) = (1 << 15, 8_000_000);
/// An array this long gets all the room that it may ever need, which costs nothing until it is
/// used. Growing by steps would copy it, and leave the steps behind in the address space.
pub const LONG: usize = 1 << 20;

#[derive(Clone, Copy)]
pub enum Cell {
    /// The innermost variable of an environment, and the rest.
    Binding(Pointer, Pointer),
    /// An argument that has not been needed yet, with its environment.
    Thunk(Address, Pointer),
    /// An abstraction, with its environment.
    Closure(Address, Pointer),
    /// The variable of the binder at this position of the normal form.
    Variable(u32),
    /// A variable or another `Applied`, and one more argument.
    Applied(Pointer, Pointer),
    /// A thunk that is being evaluated, or the empty environment.
    Blank,
    /// During a collection: where the cell is now.
    Moved(Pointer),
}

pub struct Heap {
    cells: Vec<Cell>,
    /// Where the next collection copies to.
    spare: Vec<Cell>,
    full_at: usize,
}

impl Heap {
    pub fn new() -> Heap {
        let mut cells = Vec::with_capacity(ROOM.0 + 2);
        cells.push(Cell::Blank);
        Heap { cells, spare: vec![], full_at: ROOM.0 }
    }

    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> Pointer {
        let pointer = self.cells.len() as Pointer;
        self.cells.push(cell);
        pointer
    }

    #[inline(always)]
    pub fn get(&self, pointer: Pointer) -> Cell {
        self.cells[pointer as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, pointer: Pointer, cell: Cell) {
        self.cells[pointer as usize] = cell;
    }

    #[inline(always)]
    pub fn look_up(&self, mut environment: Pointer, mut index: u32) -> Pointer {
        while let Cell::Binding(value, rest) = self.get(environment) {
            if index == 0 {
                return value;
            }
            (environment, index) = (rest, index - 1);
        }
        EMPTY
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.cells.len() >= self.full_at
    }

    /// Keeps what the roots lead to, and points them to it again. Returns how many cells and roots
    /// there were to copy.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Pointer>) -> (usize, usize) {
        std::mem::swap(&mut self.cells, &mut self.spare);
        self.cells.clear();
        let needed =
            if self.spare.len() < LONG { self.spare.len() } else { MOST_CELLS + ROOM.1 + 8 };
        if self.cells.capacity() < needed {
            self.cells = Vec::with_capacity(needed);
        }
        self.keep(EMPTY);
        let roots = roots.map(|root| *root = self.keep(*root)).count();
        let mut scanned = 0;
        while let Some(&cell) = self.cells.get(scanned) {
            self.cells[scanned] = match cell {
                Cell::Binding(value, rest) => Cell::Binding(self.keep(value), self.keep(rest)),
                Cell::Thunk(code, environment) => Cell::Thunk(code, self.keep(environment)),
                Cell::Closure(code, environment) => Cell::Closure(code, self.keep(environment)),
                Cell::Applied(head, last) => Cell::Applied(self.keep(head), self.keep(last)),
                Cell::Variable(_) | Cell::Blank | Cell::Moved(_) => cell,
            };
            scanned += 1;
        }
        let room = (2 * (scanned + roots)).clamp(ROOM.0, ROOM.1);
        self.full_at = scanned + room;
        if scanned <= MOST_CELLS {
            self.cells.reserve_exact(room + 4);
        }
        (scanned, roots)
    }

    fn keep(&mut self, old: Pointer) -> Pointer {
        match self.spare[old as usize] {
            Cell::Moved(new) => new,
            cell => {
                let new = self.add(cell);
                self.spare[old as usize] = Cell::Moved(new);
                new
            }
        }
    }
}
