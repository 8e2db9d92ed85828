//! A quick test of where in a text something might start.

use super::ByteSet;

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
    /// Each table is one byte over and over: a mask and a value. A byte passes, for every bucket,
    /// if it has that value under the mask. One such test takes both cases of an ASCII letter.
    Masked,
    /// A byte's low half looks up some buckets in the first table, and its high half in the second.
    /// It passes for those in both.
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
    routine: fn(&Self, &[u8], usize) -> Hits,
}

impl Sieve {
    pub fn new(test: Test, probes: &[Probe]) -> Self {
        assert!((1..=MOST_PROBES).contains(&probes.len()));
        let mut sieve = Self {
            test,
            probes: std::array::from_fn(|index| probes.get(index).copied().unwrap_or_default()),
            count: probes.len(),
            reach: probes.iter().map(|probe| probe.offset).max().unwrap_or(0),
            routine: super::scalar::sift,
        };
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = super::avx2::Avx2::detect() {
            sieve.routine = processor.routine(&sieve);
        }
        sieve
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
        (self.routine)(self, text, from)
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

    pub fn test(&self) -> Test {
        self.test
    }

    pub fn probe_count(&self) -> usize {
        self.count
    }
}
