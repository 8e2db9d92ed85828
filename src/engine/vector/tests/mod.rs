//! Holds each scan of each back end that the processor has to a plain loop, at every length and
//! alignment, and against both edges of a page.
//!
//! WebAssembly has no test harness, so there the tests are ordinary functions.

mod arena;

use super::truffle::{Find, FindBack};
use super::*;

/// Every test here, with its name.
#[cfg(not(test))]
pub const ALL: [(&str, fn()); 3] = [
    ("a_set_holds_what_was_put_in", a_set_holds_what_was_put_in),
    ("searches_for_a_set", searches_for_a_set),
    ("sieves", sieves),
];

const WIDEST_VECTOR: usize = 32;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Zero is among them, since short texts are padded with it.
    fn byte(&mut self) -> u8 {
        [0, b'a', b'A', b'q', 0x7f, 0x80, 0xe1, 0xff][self.below(8)]
    }
}

/// Texts in which one byte is commoner than the others. The long ones reach the unrolled loops.
fn for_each_text(mut test: impl FnMut(&mut Random, &[u8])) {
    let (mut random, page) = (Random(1), arena::guarded_page());
    for len in (0..140).chain([300, 333, 700, 777, 1111]) {
        let last = page.len() - len;
        for start in (0..WIDEST_VECTOR).chain([last; 2]) {
            let (common, rarity) = (random.byte(), [1, 4, 50, 400][random.below(4)]);
            let text = &mut page[start..start + len];
            text.fill_with(|| if random.below(rarity) == 0 { random.byte() } else { common });
            test(&mut random, text);
        }
    }
}

#[cfg_attr(test, test)]
fn a_set_holds_what_was_put_in() {
    for (first, last) in [(0, 0), (b'a', b'z'), (0x7e, 0x81), (3, 0xff)] {
        let mut set = ByteSet::EMPTY;
        set.insert_range(first..=last);
        let mut listed: Vec<u8> = set.bytes().collect();
        listed.sort_unstable();
        assert!(listed.into_iter().eq(first..=last));
        assert!((0..=u8::MAX).filter(|&byte| !(!set).contains(byte)).eq(first..=last));
    }
}

#[cfg_attr(test, test)]
fn searches_for_a_set() {
    let check = |set: &ByteSet, text: &[u8], from: usize| {
        let mut members = (from..text.len()).filter(|&at| set.contains(text[at]));
        let first = members.clone().next().unwrap_or(text.len());
        let expected = [first, members.next_back().map_or(from, |last| last + 1)];
        for backend in Backend::available() {
            let found =
                [backend.run(Find(set), text, from), backend.run(FindBack(set), text, from)];
            assert_eq!(found, expected, "{backend:?} {set:?} from {from} in {text:?}");
        }
    };
    let all_bytes: Vec<u8> = (0..=u8::MAX).collect();
    for member in 0..=u8::MAX {
        check(&ByteSet::between(member, member), &all_bytes, 0);
    }
    for_each_text(|random, text| {
        let pair = [random.byte(), random.byte()];
        let few = ByteSet::from_fn(|byte| pair.contains(&byte));
        let stride = 1 + text.len() / 16;
        for from in [0].into_iter().chain((random.below(stride)..=text.len()).step_by(stride)) {
            check(&few, text, from);
            check(&!few, text, from);
        }
    });
}

/// Every start that passes, by asking again after the last that the sieve gave.
fn all_hits(sieve: &Sieve, text: &[u8], mut from: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    while let Hits { at, bits: bits @ 1.. } = sieve.sift(text, from) {
        let last = bits.ilog2() as usize;
        starts.extend((0..=last).filter(|bit| bits >> bit & 1 == 1).map(|bit| at + bit));
        from = at + last + 1;
    }
    starts
}

fn passes(sieve: &Sieve, text: &[u8], start: usize) -> bool {
    let set = ByteSet(sieve.probes[0].tables);
    match sieve.test {
        Test::Run => text[start..=start + sieve.reach].iter().all(|&byte| set.contains(byte)),
        Test::Masked | Test::Nibbles => sieve.buckets(text, start) != 0,
    }
}

/// One sieve for each routine that has this many probes, and one for runs.
fn random_sieves(random: &mut Random, count: usize) -> [Sieve; 4] {
    let longest = [3, 64][random.below(2)];
    let mut sieve = |test, tables: &dyn Fn(&mut Random) -> [[u8; 16]; 2]| {
        let probe = |_| Probe { offset: random.below(longest), tables: tables(random) };
        Sieve::new(test, &(0..count).map(probe).collect::<Vec<_>>())
    };
    let masked = |mask: u8, random: &mut Random| [[mask; 16], [random.byte() & mask; 16]];
    [
        sieve(Test::Masked, &|random| masked(0xff, random)),
        sieve(Test::Masked, &|random| masked([0xdf, 0x80][random.below(2)], random)),
        sieve(Test::Nibbles, &|r| [(); 2].map(|()| [(); 16].map(|()| r.below(256) as u8))),
        Sieve::for_run(!ByteSet::between(b'q', b'q'), 1 + random.below(LONGEST_RUN)),
    ]
}

#[cfg_attr(test, test)]
fn sieves() {
    let mut hits = 0;
    for_each_text(|random, text| {
        for count in 1..=MOST_PROBES {
            for mut sieve in random_sieves(random, count) {
                let from = random.below(text.len() + 3) * random.below(2);
                let starts = from..text.len().saturating_sub(sieve.reach);
                let expected: Vec<_> = starts.filter(|&at| passes(&sieve, text, at)).collect();
                for backend in Backend::available() {
                    sieve.backend = backend;
                    assert_eq!(all_hits(&sieve, text, from), expected, "{sieve:?} {text:?}");
                }
                hits += expected.len();
            }
        }
    });
    assert!(hits > 10_000);
}
