//! Sets of small numbers, such as tokens.

use smallvec::SmallVec;

/// Its last word is never zero, so equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(SmallVec<[u64; 2]>);

impl Bits {
    pub fn of(member: usize) -> Bits {
        let mut words = SmallVec::from_elem(0, member / 64);
        words.push(1 << (member % 64));
        Bits(words)
    }

    pub fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, member: usize) -> bool {
        self.word(member / 64) >> (member % 64) & 1 == 1
    }

    pub fn is_subset(&self, other: &Bits) -> bool {
        self.0.iter().enumerate().all(|(index, word)| word & !other.word(index) == 0)
    }

    /// Adds the members of `other`, and says whether any was new.
    pub fn add(&mut self, other: &Bits) -> bool {
        let grows = !other.is_subset(self);
        if grows {
            self.0.resize(self.words().max(other.words()), 0);
            self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
        }
        grows
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |it| 64 * index + it.trailing_zeros() as usize)
        })
    }
}
