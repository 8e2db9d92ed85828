//! The twins of the vector routines, a byte at a time. The parent module says what each returns.

use super::{ByteSet, ProbeTests, Probes};

#[inline(never)]
pub(super) fn find(set: &ByteSet, text: &[u8], from: usize) -> usize {
    from + text[from..].iter().take_while(|&&byte| !set.contains(byte)).count()
}

#[inline(never)]
pub(super) fn find_back(set: &ByteSet, text: &[u8], floor: usize) -> usize {
    text.len() - text[floor..].iter().rev().take_while(|&&byte| !set.contains(byte)).count()
}

#[inline(never)]
pub(super) fn find_run(set: &ByteSet, text: &[u8], from: usize, len: usize) -> Option<usize> {
    let mut run = 0;
    let end = (from..text.len()).find(|&at| {
        run = if set.contains(text[at]) { run + 1 } else { 0 };
        run == len
    })?;
    Some(end + 1 - len)
}

#[inline(never)]
pub(super) fn find_map<R>(
    probes: &Probes,
    text: &[u8],
    mut from: usize,
    mut check: impl FnMut(usize, u8) -> Option<R>,
) -> Option<R> {
    let last = text.len().checked_sub(probes.shortest)?;
    while from <= last {
        let start = from + distance_to_first_probe(probes, &text[from..]);
        let buckets = (0..probes.count).fold(u8::MAX, |buckets, probe| {
            let byte = text.get(start + probes.offsets[probe]).copied().unwrap_or(0);
            buckets & passes(&probes.tests, probe, byte)
        });
        if buckets != 0 && start <= last {
            if let Some(result) = check(start, buckets) {
                return Some(result);
            }
        }
        from = start + 1;
    }
    None
}

/// How many starts the first probe rules out, if it wants one of two bytes at most. `memchr` finds
/// those with the vector instructions of processors that this module has no code for.
fn distance_to_first_probe(probes: &Probes, text: &[u8]) -> usize {
    match probes.tests {
        ProbeTests::Masked { masks: [mask, ..], values: [value, ..] }
            if mask.count_zeros() <= 1 && probes.offsets[0] < probes.shortest =>
        {
            let probed = &text[probes.offsets[0]..];
            memchr::memchr2(value, value | !mask, probed).unwrap_or(text.len())
        }
        _ => 0,
    }
}

fn passes(tests: &ProbeTests, probe: usize, byte: u8) -> u8 {
    match tests {
        ProbeTests::Masked { masks, values } if byte & masks[probe] == values[probe] => u8::MAX,
        ProbeTests::Masked { .. } => 0,
        ProbeTests::Nibbles { low, high } => {
            low[probe][usize::from(byte & 15)] & high[probe][usize::from(byte >> 4)]
        }
    }
}
