//! Picks the bytes of a list of needles that the vector search looks at.

use super::frequency::Frequencies;
use super::needles::{LONGEST_NEEDLE, Needle};
use super::spelling::Spellings;
use crate::engine::support::cost;
use crate::engine::vector::{self, BUCKETS, ByteSet, MOST_PROBES, Probe, Sieve, Test};
use crate::sort;

/// A byte next to a probed one says less than its frequency suggests: letters come in clusters.
const NEIGHBOUR_FACTOR: f32 = 2.0;

/// Which offsets to probe, best first, and what that should cost.
#[derive(Clone, Copy)]
pub(super) struct ProbePlan {
    offsets: [usize; MOST_PROBES],
    /// How many of the offsets are worth probing.
    count: usize,
    is_masked: bool,
    pub cost: f32,
}

impl ProbePlan {
    /// No needle is empty.
    pub fn new(needles: &[Needle], spellings: &Spellings<'_>) -> Self {
        let mut chances = [1.0; LONGEST_NEEDLE];
        let window = shortest(needles);
        for (offset, chance) in chances[..window].iter_mut().enumerate() {
            let (mask, value) = common_bits(needles, spellings, offset);
            *chance = chance_of_bits(mask, value, spellings.frequencies);
        }
        let masked = Self::rank(true, 1, window, needles.len(), |_, offset| chances[offset]);
        if needles.len() == 1 && masked.cost < vector::costs().probing(false, 2) {
            return masked;
        }
        let nibbles = Self::rank(false, needles.len(), window, needles.len(), |needle, offset| {
            spellings.choice(needles[needle].choices()[offset]).chance
        });
        if masked.cost <= nibbles.cost { masked } else { nibbles }
    }

    /// Takes, again and again, the offset that lets the fewest starts through. `chance` is how
    /// often the text passes one of `rows` separate tests at an offset.
    fn rank(
        is_masked: bool,
        rows: usize,
        window: usize,
        needles: usize,
        chance: impl Fn(usize, usize) -> f32,
    ) -> Self {
        let offsets = [0; MOST_PROBES];
        let mut plan = Self { offsets, count: 1, is_masked, cost: f32::INFINITY };
        let mut passing = [1.0; super::needles::MOST_NEEDLES];
        let passing = &mut passing[..rows];
        // Needles that share a bucket also let mixtures of their bytes through.
        let crowding = (rows as f32 / BUCKETS as f32).max(1.0).sqrt();
        let checked = if is_masked { needles } else { needles.div_ceil(BUCKETS) };
        for probe in 0..MOST_PROBES.min(window) {
            let taken = &plan.offsets[..probe];
            let factor = |offset: usize| match taken.iter().map(|t| t.abs_diff(offset)).min() {
                None => 1.0,
                Some(1) => crowding * NEIGHBOUR_FACTOR,
                Some(_) => crowding * 1.25,
            };
            let after = |row: usize, offset, factor: f32| {
                passing[row] * (chance(row, offset) * factor).min(1.0)
            };
            let (mut rate, mut best) = (f32::INFINITY, 0);
            for offset in (0..window).filter(|offset| !taken.contains(offset)) {
                let factor = factor(offset);
                let own: f32 = (0..rows).map(|row| after(row, offset, factor)).sum();
                if own < rate {
                    (rate, best) = (own, offset);
                }
            }
            let factor = factor(best);
            for (row, passing) in passing.iter_mut().enumerate() {
                *passing *= (chance(row, best) * factor).min(1.0);
            }
            plan.offsets[probe] = best;
            let cost =
                vector::costs().probing(is_masked, probe + 1) + rate * cost::candidate(checked);
            if cost < plan.cost {
                (plan.cost, plan.count) = (cost, probe + 1);
            }
        }
        plan
    }

    /// The sieve, and the bucket of each needle.
    pub fn build(&self, needles: &[Needle], spellings: &Spellings<'_>) -> (Sieve, Vec<u8>) {
        let (tables, buckets) = if self.is_masked {
            let bits = self.offsets.map(|offset| common_bits(needles, spellings, offset));
            (bits.map(|(mask, value)| [[mask; 16], [value; 16]]), vec![0; needles.len()])
        } else if let [needle] = needles {
            (self.spread_over_buckets(needle, spellings), vec![0])
        } else {
            self.sort_into_buckets(needles, spellings)
        };
        let probes = self.offsets.into_iter().zip(tables).take(self.count);
        let probes: Vec<Probe> = probes.map(|(offset, tables)| Probe { offset, tables }).collect();
        (Sieve::new(if self.is_masked { Test::Masked } else { Test::Nibbles }, &probes), buckets)
    }

    /// In one bucket, `[-_]` would also pass `/`, which has a half of each. A lone needle has all
    /// the buckets, so its best probe takes one for each high half.
    fn spread_over_buckets(
        &self,
        needle: &Needle,
        spellings: &Spellings<'_>,
    ) -> [[[u8; 16]; 2]; MOST_PROBES] {
        std::array::from_fn(|probe| {
            let [mut lows, mut highs] = [[0; 16]; 2];
            for byte in spellings.choice(needle.choices()[self.offsets[probe]]).set.bytes() {
                let buckets = if probe == 0 { 1 << (byte >> 4 & 7) } else { u8::MAX };
                lows[usize::from(byte & 15)] |= buckets;
                highs[usize::from(byte >> 4)] |= buckets;
            }
            [lows, highs]
        })
    }

    /// Puts each needle where it adds the least to what the probes let through.
    fn sort_into_buckets(
        &self,
        needles: &[Needle],
        spellings: &Spellings<'_>,
    ) -> ([[[u8; 16]; 2]; MOST_PROBES], Vec<u8>) {
        let footprint = |needle: &Needle| {
            let set = |offset: usize| &spellings.choice(needle.choices()[offset]).set;
            Footprint(self.offsets.map(|offset| Nibbles::of(set(offset))))
        };
        let footprints: Vec<Footprint> = needles.iter().map(footprint).collect();
        let mut buckets: Vec<u8> = (0..needles.len() as u8).collect();
        let mut contents = [Footprint::default(); BUCKETS];
        if needles.len() <= BUCKETS {
            contents[..needles.len()].copy_from_slice(&footprints);
        } else {
            let chance = |footprint: Footprint| footprint.chance(self.count, spellings.frequencies);
            let mut order: Vec<(f32, usize)> =
                footprints.iter().map(|&footprint| chance(footprint)).zip(0..).collect();
            sort::by(&mut order, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let mut chances = [0.0; BUCKETS];
            for (_, needle) in order {
                let with = contents.map(|content| content.with(footprints[needle]));
                let after = with.map(chance);
                let added = |&bucket: &usize| after[bucket] - chances[bucket];
                let best = (0..BUCKETS).min_by(|a, b| added(a).total_cmp(&added(b))).unwrap_or(0);
                (contents[best], chances[best]) = (with[best], after[best]);
                buckets[needle] = best as u8;
            }
        }
        let mut tables = [[[0; 16]; 2]; MOST_PROBES];
        for (bucket, content) in contents.iter().enumerate() {
            for (Nibbles { low, high }, [lows, highs]) in content.0.into_iter().zip(&mut tables) {
                bits(low).for_each(|nibble| lows[nibble] |= 1 << bucket);
                bits(high).for_each(|nibble| highs[nibble] |= 1 << bucket);
            }
        }
        (tables, buckets)
    }
}

/// The halves that a set's bytes have. A probe passes every byte made of two of them.
#[derive(Clone, Copy, Default)]
struct Nibbles {
    low: u16,
    high: u16,
}

impl Nibbles {
    fn of(set: &ByteSet) -> Self {
        set.bytes().fold(Self::default(), |Self { low, high }, byte| Self {
            low: low | 1 << (byte & 15),
            high: high | 1 << (byte >> 4),
        })
    }

    fn chance(self, frequencies: &Frequencies) -> f32 {
        let row = |high| bits(self.low).map(move |low| frequencies.of((high << 4 | low) as u8));
        bits(self.high).flat_map(row).sum()
    }
}

/// What each probe must let through for a needle, or for a bucket of them.
#[derive(Clone, Copy, Default)]
struct Footprint([Nibbles; MOST_PROBES]);

impl Footprint {
    fn with(self, other: Self) -> Self {
        Self(std::array::from_fn(|probe| {
            let (a, b) = (self.0[probe], other.0[probe]);
            Nibbles { low: a.low | b.low, high: a.high | b.high }
        }))
    }

    fn chance(self, probes: usize, frequencies: &Frequencies) -> f32 {
        self.0[..probes].iter().map(|nibbles| nibbles.chance(frequencies)).product()
    }
}

fn bits(mut word: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = word.trailing_zeros() as usize;
        word &= word.checked_sub(1)?;
        Some(lowest)
    })
}

fn shortest(needles: &[Needle]) -> usize {
    needles.iter().map(Needle::len).min().unwrap_or(1)
}

/// The bits on which every needle agrees at an offset, and their values.
fn common_bits(needles: &[Needle], spellings: &Spellings<'_>, offset: usize) -> (u8, u8) {
    let choices = needles.iter().map(|needle| spellings.choice(needle.choices()[offset]));
    let agree = |(mask, value): (u8, u8), (other_mask, other_value): (u8, u8)| {
        let mask = mask & other_mask & !(value ^ other_value);
        (mask, value & mask)
    };
    choices.map(|choice| (choice.mask, choice.value)).reduce(agree).unwrap_or_default()
}

fn chance_of_bits(mask: u8, value: u8, frequencies: &Frequencies) -> f32 {
    if mask.count_zeros() > 4 {
        return 1.0;
    }
    let subsets = |&free: &u8| Some(free.checked_sub(1)? & !mask);
    std::iter::successors(Some(!mask), subsets).map(|free| frequencies.of(value | free)).sum()
}

#[cfg(test)]
mod tests {
    use crate::engine::plan::prepare::Prepared;
    use crate::engine::skip::prefilter::Prefilter;
    use crate::engine::skip::prefilter::frequency::Sample;
    use crate::engine::support::Config;

    #[test]
    fn a_lone_set_passes_no_mixture_of_its_bytes() {
        let source = Prepared::new(b"[-_]", Config::default()).unwrap().source;
        let sieve = Prefilter::new(&source, &Sample::default().frequencies()).unwrap().sieve;
        let passing = (0..=u8::MAX).filter(|&byte| !sieve.sift(&[byte], 0).is_empty());
        assert!(passing.eq(*b"-_"));
    }
}
