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
    for len in (0..170).flat_map(|len| [len; 6]) {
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
            let len = 1 + random.below(LONGEST_RUN);
            assert_eq!(set.find_run(text, from, len), scalar::find_run(&set, text, from, len));
        }
    });
}

#[test]
fn probes() {
    let mut candidates = 0;
    for_each_text(|random, text| {
        for _ in 0..20 {
            let masks = [(); MOST_PROBES].map(|()| [0xff, 0xdf, 0x80][random.below(3)]);
            let masked = ProbeTests::Masked { masks, values: masks.map(|m| random.byte() & m) };
            let mut table = |()| [(); 16].map(|()| random.below(256) as u8);
            let (low, high) = ([(); MOST_PROBES].map(&mut table), [(); MOST_PROBES].map(table));
            for tests in [masked, ProbeTests::Nibbles { low, high }] {
                let longest = [3, 64][random.below(2)];
                let probes = Probes {
                    count: 1 + random.below(MOST_PROBES),
                    offsets: [(); MOST_PROBES].map(|()| random.below(longest)),
                    shortest: 1 + random.below(longest),
                    tests,
                };
                let (from, stop) = (random.below(text.len() + 1), random.below(200));
                let [mut seen, mut expected] = [Vec::new(), Vec::new()];
                let note = |list: &mut Vec<_>, at, buckets| {
                    list.push((at, buckets));
                    (at >= stop).then_some(at)
                };
                assert_eq!(
                    probes.find_map(text, from, |at, buckets| note(&mut seen, at, buckets)),
                    scalar::find_map(&probes, text, from, |at, b| note(&mut expected, at, b)),
                );
                assert_eq!(seen, expected, "{probes:?} on {text:?}");
                candidates += seen.len();
            }
        }
    });
    assert!(candidates > 10_000);
}
