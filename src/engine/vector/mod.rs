//! Searches that test 32 bytes at a time.
//!
//! Each routine is written twice: in `avx2`, which is used if the processor turns out to have those
//! instructions, and in `scalar`, which defines the answer and serves everywhere else.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
mod byte_set;
mod scalar;
mod sieve;
pub(crate) mod stencil;
#[cfg(test)]
mod tests;

pub(crate) use byte_set::ByteSet;
pub(crate) use sieve::{BUCKETS, Hits, LONGEST_RUN, MOST_PROBES, Probe, Sieve, Test};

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

/// Searches one text for set after set. That is quicker than `ByteSet::find` where the searches
/// are short and follow one another, as the text that one has loaded serves the next.
pub(crate) trait Finder {
    /// The first offset in `from..limit` that holds a member, or else `limit`. The range lies
    /// within the text.
    fn find(&mut self, set: &ByteSet, from: usize, limit: usize) -> usize;

    /// The offset just past the last member in `floor..end`, or else `floor`.
    fn find_back(&mut self, set: &ByteSet, floor: usize, end: usize) -> usize;
}

/// Work that needs a `Finder`. It is compiled once for each kind of processor, and gains only if
/// `run` is inlined.
pub(crate) trait FinderJob {
    type Output;

    fn run(self, finder: &mut impl Finder) -> Self::Output;
}

/// `from` is where the job's first search starts.
#[inline(always)]
pub(crate) fn with_finder<J: FinderJob>(text: &[u8], from: usize, job: J) -> J::Output {
    dispatch!(with_finder(text, from, job))
}

/// Whether `text[from..]` is valid UTF-8.
#[inline(always)]
pub(crate) fn is_utf8(text: &[u8], from: usize) -> bool {
    dispatch!(is_utf8(text, from))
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
}
