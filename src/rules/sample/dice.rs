//! Random choices that are the same on every platform and in every release.
//!
//! ChaCha's stream is fixed by its specification. The hash and the draws are written here because
//! those of `std` and `rand` may change.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

pub struct Dice(ChaCha8Rng);

impl Dice {
    /// Dice that depend on each of these words, and on nothing else.
    pub fn keyed(words: &[&str]) -> Dice {
        let mut key = [0u8; 32];
        // No text has the byte 0xff, so it keeps `ab`, `c` apart from `a`, `bc`.
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.bytes().chain([0xff])).collect();
        for block in bytes.chunks(key.len()) {
            key.iter_mut().zip(block).for_each(|(old, new)| *old ^= new);
            ChaCha8Rng::from_seed(key).fill_bytes(&mut key);
        }
        Dice(ChaCha8Rng::from_seed(key))
    }

    /// A number from 0 to `bound - 1`; 0 if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most.saturating_sub(least).saturating_add(1))
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// Takes out one of the choices, in proportion to its weight. A weight of 0 is never taken.
    pub fn take<T>(&mut self, choices: &mut Vec<(usize, T)>) -> Option<T> {
        let mut left = self.below(choices.iter().map(|(weight, _)| weight).sum());
        let at = choices.iter().position(|(weight, _)| {
            let is_hit = left < *weight;
            left = left.saturating_sub(*weight);
            is_hit
        })?;
        Some(choices.remove(at).1)
    }

    /// Shares `total` among `parts`, at least 1 each.
    pub(super) fn share(&mut self, total: usize, parts: usize) -> Vec<usize> {
        let spare = total.saturating_sub(parts);
        let mut cuts: Vec<usize> = (1..parts).map(|_| self.between(0, spare)).collect();
        cuts.extend([0, spare]);
        cuts.sort_unstable();
        cuts.windows(2).take(parts).map(|pair| 1 + pair[1] - pair[0]).collect()
    }
}
