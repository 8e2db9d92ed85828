//! Each routine that the processor runs, against its scalar twin, at every length and offset.

use super::*;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Zero is among them, since that is what lies past the end of a text.
    fn byte(&mut self) -> u8 {
        [0, b'a', b'A', b'q', 0x7f, 0x80, 0xe1, 0xff][self.below(8)]
    }
}

/// Texts of every length up to several blocks, in which one byte is commoner than the others.
fn for_each_text(mut test: impl FnMut(&mut Random, &[u8])) {
    let mut random = Random(1);
    for len in (0..170).chain([700, 1111]).flat_map(|len| [len; 6]) {
        let (common, rarity) = (random.byte(), [1, 4, 50][random.below(3)]);
        let text: Box<[u8]> = (0..len)
            .map(|_| if random.below(rarity) == 0 { random.byte() } else { common })
            .collect();
        test(&mut random, &text);
    }
}

#[test]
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

#[test]
fn searches_for_a_set() {
    for_each_text(|random, text| {
        let pair = [random.byte(), random.byte()];
        let few = ByteSet::from_fn(|byte| pair.contains(&byte));
        for (set, from) in (0..=text.len()).flat_map(|from| [(few, from), (!few, from)]) {
            assert_eq!(set.find(text, from), scalar::find(&set, text, from));
            assert_eq!(set.find_back(text, from), scalar::find_back(&set, text, from));
        }
    });
}

#[test]
fn a_check_of_utf8() {
    let mut random = Random(1);
    let chars = ['a', '\u{80}', 'я', '\u{800}', '中', '\u{d7ff}', '\u{10000}', '\u{10ffff}'];
    for count in (0..40).flat_map(|count| [count; 4]) {
        let text: String = (0..count).map(|_| chars[random.below(chars.len())]).collect();
        let text = text.into_bytes();
        for cut in 0..=text.len() {
            assert_eq!(is_utf8(&text, cut), scalar::is_utf8(&text, cut));
            assert_eq!(is_utf8(&text[..cut], 0), scalar::is_utf8(&text[..cut], 0));
        }
        for at in 0..text.len() {
            let mut changed = text.clone();
            for byte in 0x7f..=u8::MAX {
                changed[at] = byte;
                assert_eq!(is_utf8(&changed, 0), scalar::is_utf8(&changed, 0), "{changed:x?}");
            }
        }
    }
}

/// Each search is a set, a start and a limit.
struct Searches<'a>(&'a [(ByteSet, usize, usize)]);

impl FinderJob for Searches<'_> {
    type Output = Vec<usize>;

    fn run(self, finder: &mut impl Finder) -> Vec<usize> {
        let both_ways = |&(ref set, from, limit): &_| {
            [finder.find(set, from, limit), finder.find_back(set, from, limit)]
        };
        self.0.iter().flat_map(both_ways).collect()
    }
}

#[test]
fn a_finder_goes_to_and_fro() {
    for_each_text(|random, text| {
        let search = |_| {
            let (member, from) = (random.byte(), random.below(text.len() + 1));
            let set = ByteSet::from_fn(|byte| byte == member);
            let limit = text.len().min(from + random.below(2 * text.len() + 1));
            (if random.below(2) == 0 { set } else { !set }, from, limit)
        };
        let searches: Vec<_> = (0..40).map(search).collect();
        let from = searches[0].1;
        let expected = scalar::with_finder(text, from, Searches(&searches));
        assert_eq!(with_finder(text, from, Searches(&searches)), expected, "{text:?}");
    });
}

/// Every start that passes, by asking `sift` again after the last that it gave.
fn all_hits(sift: impl Fn(usize) -> Hits, mut from: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    while let Hits { at, bits: bits @ 1.. } = sift(from) {
        starts.extend((0..64).filter(|bit| bits >> bit & 1 == 1).map(|bit| at + bit));
        from = at + bits.ilog2() as usize + 1;
    }
    starts
}

#[test]
fn sieves() {
    let mut hits = 0;
    for_each_text(|random, text| {
        for _ in 0..10 {
            let (count, longest) = (1 + random.below(MOST_PROBES), [3, 64][random.below(2)]);
            let mut sieve = |test, tables: &dyn Fn(&mut Random) -> [[u8; 16]; 2]| {
                let probe = |_| Probe { offset: random.below(longest), tables: tables(random) };
                Sieve::new(test, &(0..count).map(probe).collect::<Vec<_>>())
            };
            let masked = |mask: u8, random: &mut Random| [[mask; 16], [random.byte() & mask; 16]];
            let sieves = [
                sieve(Test::Masked, &|random| masked(0xff, random)),
                sieve(Test::Masked, &|random| masked([0xdf, 0x80][random.below(2)], random)),
                sieve(Test::Nibbles, &|r| [(); 2].map(|()| [(); 16].map(|()| r.below(256) as u8))),
                Sieve::for_run(!ByteSet::from_fn(|b| b == b'q'), 1 + random.below(LONGEST_RUN)),
            ];
            for sieve in sieves {
                let from = random.below(text.len() + 3) * random.below(2);
                let expected = all_hits(|from| scalar::sift(&sieve, text, from), from);
                assert_eq!(
                    all_hits(|at| sieve.sift(text, at), from),
                    expected,
                    "{sieve:?} {text:?}"
                );
                hits += expected.len();
            }
        }
    });
    assert!(hits > 10_000);
}
