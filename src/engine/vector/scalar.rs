//! The twins of the vector routines, a byte at a time. The parent module says what each returns.

use super::{ByteSet, Finder, FinderJob, Hits, Probe, Sieve, Test};

#[inline(never)]
pub(super) fn find(set: &ByteSet, text: &[u8], from: usize) -> usize {
    from + text[from..].iter().take_while(|&&byte| !set.contains(byte)).count()
}

#[inline(never)]
pub(super) fn find_back(set: &ByteSet, text: &[u8], floor: usize) -> usize {
    text.len() - text[floor..].iter().rev().take_while(|&&byte| !set.contains(byte)).count()
}

#[inline(never)]
pub(super) fn with_finder<J: FinderJob>(text: &[u8], _from: usize, job: J) -> J::Output {
    job.run(&mut ByteFinder(text))
}

struct ByteFinder<'t>(&'t [u8]);

impl Finder for ByteFinder<'_> {
    fn find(&mut self, set: &ByteSet, from: usize, limit: usize) -> usize {
        find(set, &self.0[..limit], from)
    }

    fn find_back(&mut self, set: &ByteSet, floor: usize, end: usize) -> usize {
        find_back(set, &self.0[..end], floor)
    }
}

pub(super) fn sift(sieve: &Sieve, text: &[u8], mut from: usize) -> Hits {
    let Probe { offset, tables } = sieve.probes[0];
    let starts = text.len().saturating_sub(sieve.reach);
    while from < starts {
        if sieve.test == Test::Run {
            let past_gap = find_back(&!ByteSet(tables), &text[..=from + offset], from);
            if past_gap == from {
                return Hits { at: from, bits: 1 };
            }
            from = past_gap;
            continue;
        }
        // `memchr` has vector code for processors that this module has none for.
        let (mask, value) = (tables[0][0], tables[1][0]);
        if sieve.test == Test::Masked && mask.count_zeros() <= 1 {
            let probed = &text[from + offset..starts + offset];
            let Some(skipped) = memchr::memchr2(value, value | !mask, probed) else { break };
            from += skipped;
        }
        if sieve.buckets(text, from) != 0 {
            return Hits { at: from, bits: 1 };
        }
        from += 1;
    }
    Hits::NONE
}

pub(super) fn is_utf8(text: &[u8], from: usize) -> bool {
    std::str::from_utf8(&text[from..]).is_ok()
}
