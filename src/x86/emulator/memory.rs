//! The emulator's memory: the data, a stack, and what `malloc` gave. Any other address is wild.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::{Error, Result};

pub const CODE: u64 = 0x40_0000;
pub const DATA: u64 = 0x1000_0000;
pub const HEAP: u64 = 0x5500_0000_0000;
pub const STACK: Range<u64> = 0x7ffe_ff80_0000..0x7fff_0000_0000;
/// `malloc` gives no more than this in all.
const HEAP_BYTES: u64 = 4 << 30;
const PAGE: u64 = 4096;
/// A page takes room only once it is written to. These make 1 GiB.
const MOST_PAGES: usize = 1 << 18;

pub struct Memory {
    data: Range<u64>,
    /// In order of address, with a gap after each, so that an overrun is noticed.
    pub blocks: Vec<Range<u64>>,
    pages: FxHashMap<u64, Box<[u8]>>,
}

impl Memory {
    pub fn new(data: &[u8]) -> Memory {
        let page = |bytes: &[u8]| [bytes, &vec![0; PAGE as usize - bytes.len()]].concat().into();
        let pages = (DATA / PAGE..).zip(data.chunks(PAGE as usize).map(page)).collect();
        Memory { data: DATA..DATA + data.len() as u64, blocks: vec![], pages }
    }

    /// 0 if there is no room.
    pub fn allocate(&mut self, bytes: u64) -> u64 {
        let start = self.blocks.last().map_or(HEAP, |last| last.end.next_multiple_of(16) + 16);
        if bytes > (HEAP + HEAP_BYTES).saturating_sub(start) {
            return 0;
        }
        self.blocks.push(start..start + bytes);
        start
    }

    /// The last block that starts at or before this address.
    pub fn block_before(&self, address: u64) -> Option<&Range<u64>> {
        self.blocks[..self.blocks.partition_point(|block| block.start <= address)].last()
    }

    fn check(&self, address: u64, size: usize, verb: &str) -> Result<()> {
        let end = address.saturating_add(size as u64);
        let holds = |region: &Range<u64>| region.start <= address && end <= region.end;
        let block = self.block_before(address);
        if block.is_some_and(holds) || holds(&STACK) || holds(&self.data) {
            return Ok(());
        }
        if (STACK.start - PAGE..STACK.start).contains(&address) {
            return Err(Error::limit("stack overflow: the code needs more than 8 MiB of stack"));
        }
        let error = Error::no(format!("a wild access: this {verb} address {address:#x}"));
        Err(error.note(match block.filter(|block| address < block.end + PAGE) {
            Some(block) => {
                let (offset, length) = (address - block.start, block.end - block.start);
                format!("that is at offset {offset} of a block of {length} bytes")
            }
            None if address == super::library::CLOBBERED => {
                "that was in a register that a call of the C library has overwritten".into()
            }
            None => "that is not in the stack, the data, or a block from `malloc`".into(),
        }))
    }

    pub fn read(&self, address: u64, size: usize) -> Result<u64> {
        self.check(address, size, "reads")?;
        let (mut bytes, offset) = ([0; 8], (address % PAGE) as usize);
        if offset + size > PAGE as usize {
            return Ok(self.read(address, 1)? | self.read(address + 1, size - 1)? << 8);
        }
        if let Some(page) = self.pages.get(&(address / PAGE)) {
            bytes[..size].copy_from_slice(&page[offset..offset + size]);
        }
        Ok(u64::from_le_bytes(bytes))
    }

    pub fn write(&mut self, address: u64, size: usize, value: u64) -> Result<()> {
        self.check(address, size, "writes to")?;
        let offset = (address % PAGE) as usize;
        if offset + size > PAGE as usize {
            self.write(address, 1, value)?;
            return self.write(address + 1, size - 1, value >> 8);
        }
        if self.pages.len() > MOST_PAGES {
            return Err(Error::limit(
                "the emulator's memory is full: the code needs more than 1 GiB",
            ));
        }
        let page =
            self.pages.entry(address / PAGE).or_insert_with(|| vec![0; PAGE as usize].into());
        page[offset..offset + size].copy_from_slice(&value.to_le_bytes()[..size]);
        Ok(())
    }
}
