//! Searches that test 32 bytes at a time.
//!
//! Each routine is written twice: in `avx2`, which is used if the processor turns out to have those
//! instructions, and in `scalar`, which defines the answer and serves everywhere else.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
mod byte_set;
mod scalar;
#[cfg(test)]
mod tests;

pub(crate) use byte_set::ByteSet;

/// The longest run that `ByteSet::find_run` can look for.
pub(crate) const LONGEST_RUN: usize = 32;

pub(crate) const MOST_PROBES: usize = 4;

/// Needles that are searched for together are sorted into this many buckets: the bits of a byte.
pub(crate) const BUCKETS: usize = 8;

macro_rules! dispatch {
    ($routine:ident($($argument:expr),*)) => {{
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = avx2::Avx2::detect() {
            return processor.$routine($($argument),*);
        }
        scalar::$routine($($argument),*)
    }};
}

/// Whether the routines here are faster than a plain loop.
pub(crate) fn is_accelerated() -> bool {
    #[cfg(target_arch = "x86_64")]
    return avx2::Avx2::detect().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl ByteSet {
    /// The first offset from `from` on that holds a member, or else the length of the text.
    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> usize {
        dispatch!(find(self, text, from))
    }

    /// The offset just past the last member in `text[floor..]`, or else `floor`.
    #[inline(always)]
    pub fn find_back(&self, text: &[u8], floor: usize) -> usize {
        dispatch!(find_back(self, text, floor))
    }

    /// The first offset from `from` on where `len` members follow one another.
    #[inline(always)]
    pub fn find_run(&self, text: &[u8], from: usize, len: usize) -> Option<usize> {
        debug_assert!((1..=LONGEST_RUN).contains(&len));
        dispatch!(find_run(self, text, from, len))
    }
}

/// A quick test of where needles might start. A probe looks at one byte, a fixed distance after the
/// start, and a start is a candidate if every probe in use lets it pass.
#[derive(Clone, Debug)]
pub(crate) struct Probes {
    /// How many probes are in use, from 1 to `MOST_PROBES`.
    pub count: usize,
    pub offsets: [usize; MOST_PROBES],
    pub tests: ProbeTests,
    /// The length of the shortest needle, at least 1. A probe may reach further than this, and
    /// reads a zero where it is past the end of the text.
    pub shortest: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum ProbeTests {
    /// A byte passes, for every bucket, if `byte & mask == value`. One test takes both cases of an
    /// ASCII letter.
    Masked { masks: [u8; MOST_PROBES], values: [u8; MOST_PROBES] },
    /// A byte passes for the buckets that both of its halves look up.
    Nibbles { low: [[u8; 16]; MOST_PROBES], high: [[u8; 16]; MOST_PROBES] },
}

impl Probes {
    /// Gives `check` each candidate from `from` on, with its buckets, until it returns something.
    #[inline(always)]
    pub fn find_map<R>(
        &self,
        text: &[u8],
        from: usize,
        check: impl FnMut(usize, u8) -> Option<R>,
    ) -> Option<R> {
        debug_assert!((1..=MOST_PROBES).contains(&self.count) && self.shortest > 0);
        dispatch!(find_map(self, text, from, check))
    }
}
