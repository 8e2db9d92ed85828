//! A quick test of where in a text something might start.

use std::marker::PhantomData;

use super::probes::{MaskedPair, PackedPair, Sift, Teddy, Tester};
use super::truffle::SiftRuns;
use super::{Backend, ByteSet};
use crate::instrument::count;

/// The longest run that a sieve can look for.
pub(crate) const LONGEST_RUN: usize = 32;

pub(crate) const MOST_PROBES: usize = 4;

/// Needles that are searched for together are sorted into this many buckets: the bits of a byte.
pub(crate) const BUCKETS: usize = 8;

/// Looks at one byte, a fixed distance after a start. `Test` says what the tables mean.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Probe {
    pub offset: usize,
    pub tables: [[u8; 16]; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// Packed pair. Each table is one byte over and over: a mask and a value. A byte passes, for
    /// every bucket, if it has that value under the mask. So one test takes both cases of a letter.
    Masked,
    /// Teddy. A byte's low half looks up some buckets in the first table, and its high half in the
    /// second. It passes for those in both.
    Nibbles,
    /// There is one probe, whose tables are a `ByteSet`. All bytes from the start up to the probe's
    /// offset must be in the set.
    Run,
}

/// Starts that have passed: bit `n` stands for the offset `at + n`.
#[derive(Clone, Copy)]
pub(crate) struct Hits {
    pub at: usize,
    pub bits: u64,
}

impl Hits {
    pub const NONE: Self = Self { at: 0, bits: 0 };

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    #[inline(always)]
    pub fn first(self) -> usize {
        self.at + self.bits.trailing_zeros() as usize
    }
}

/// A start passes if it passes every probe, all of which must fall inside the text.
#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    pub(super) test: Test,
    pub(super) probes: [Probe; MOST_PROBES],
    pub(super) count: usize,
    /// The largest offset of any probe. The vector code relies on it to stay inside the text.
    pub(super) reach: usize,
    /// Chosen once, since a sieve may be run on every short line of a file.
    routine: Routine,
    pub(super) backend: Backend,
}

type Routine = fn(&Sieve, &[u8], usize) -> Hits;

fn routine_for<T: Tester>(probes: usize) -> Routine {
    fn sift<T: Tester, const N: usize>(sieve: &Sieve, text: &[u8], from: usize) -> Hits {
        sieve.backend.run(Sift::<T, N>(sieve, PhantomData), text, from)
    }
    let routines: [Routine; MOST_PROBES] = [sift::<T, 1>, sift::<T, 2>, sift::<T, 3>, sift::<T, 4>];
    routines[probes - 1]
}

impl Sieve {
    pub fn new(test: Test, probes: &[Probe]) -> Self {
        assert!((1..=MOST_PROBES).contains(&probes.len()));
        let is_unmasked = |probe: &Probe| probe.tables[0][0] == u8::MAX;
        let routine: Routine = match test {
            Test::Masked if probes.iter().all(is_unmasked) => {
                routine_for::<PackedPair>(probes.len())
            }
            Test::Masked => routine_for::<MaskedPair>(probes.len()),
            Test::Nibbles => routine_for::<Teddy>(probes.len()),
            Test::Run => |sieve, text, from| sieve.backend.run(SiftRuns(sieve), text, from),
        };
        Self {
            test,
            probes: std::array::from_fn(|index| probes.get(index).copied().unwrap_or_default()),
            count: probes.len(),
            reach: probes.iter().map(|probe| probe.offset).max().unwrap_or(0),
            routine,
            backend: Backend::in_use(),
        }
    }

    /// Passes the start of each `len` bytes in a row that are in the set.
    pub fn for_run(set: ByteSet, len: usize) -> Self {
        assert!((1..=LONGEST_RUN).contains(&len));
        Self::new(Test::Run, &[Probe { offset: len - 1, tables: set.0 }])
    }

    /// The first start from `from` on that passes, and perhaps some after it. No start between two
    /// of them is left out.
    #[inline(always)]
    pub fn sift(&self, text: &[u8], from: usize) -> Hits {
        let hits = (self.routine)(self, text, from);
        count(if hits.is_empty() { text.len() } else { hits.first() }.saturating_sub(from));
        hits
    }

    /// The buckets for which a start passes the probes.
    #[inline(always)]
    pub fn buckets(&self, text: &[u8], start: usize) -> u8 {
        self.probes[..self.count].iter().fold(u8::MAX, |buckets, probe| {
            let ([first, second], byte) = (&probe.tables, text[start + probe.offset]);
            buckets
                & match self.test {
                    Test::Nibbles => first[usize::from(byte & 15)] & second[usize::from(byte >> 4)],
                    _ if byte & first[0] == second[0] => u8::MAX,
                    _ => 0,
                }
        })
    }

    /// In cycles, for each byte of text.
    pub fn cost(&self) -> f32 {
        match self.test {
            Test::Run => super::costs().run,
            test => super::costs().probing(test == Test::Masked, self.count),
        }
    }
}
