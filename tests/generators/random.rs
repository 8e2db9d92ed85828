//! A small seeded generator (SplitMix64), so that a case follows from its seed and number alone.

use std::ops::Range;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn pick_char(&mut self, choices: &str) -> char {
        choices.chars().nth(self.below(choices.chars().count())).unwrap()
    }

    /// Mostly short, and at times past the 16, 32, 64 and 128 bytes that vector code reads at once.
    pub fn run_length(&mut self) -> usize {
        let bound = self.pick(&[2, 4, 4, 8, 8, 20, 70, 300]);
        self.below(bound)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}
