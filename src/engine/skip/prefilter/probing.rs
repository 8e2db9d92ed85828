//! Picks the bytes of a list of needles that the vector search looks at.

use super::frequency::Frequencies;
use super::needles::{LONGEST_NEEDLE, Needle};
use super::spelling::Spellings;
use crate::engine::support::cost;
use crate::engine::vector::{self, BUCKETS, MOST_PROBES, Probe, Sieve, Test};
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
        let offsets = &self.offsets[..self.count];
        let mut probes: Vec<Probe> =
            offsets.iter().map(|&offset| Probe { offset, ..Probe::default() }).collect();
        let mut buckets = vec![0; needles.len()];
        if self.is_masked {
            for probe in &mut probes {
                let (mask, value) = common_bits(needles, spellings, probe.offset);
                probe.tables = [[mask; 16], [value; 16]];
            }
            return (Sieve::new(Test::Masked, &probes), buckets);
        }
        // A bucket passes any mixture of its needles' bytes, so those that are alike share one.
        let choice = |needle: usize, at: usize| spellings.choice(needles[needle].choices()[at]);
        let mut order: Vec<usize> = (0..needles.len()).collect();
        sort::by(&mut order, |&a, &b| {
            let values = |needle| offsets.iter().map(move |&at| choice(needle, at).value);
            values(a).cmp(values(b))
        });
        for (rank, &needle) in order.iter().enumerate() {
            buckets[needle] = (rank * BUCKETS / needles.len()) as u8;
            for Probe { offset, tables: [lows, highs] } in &mut probes {
                for byte in choice(needle, *offset).set.bytes() {
                    lows[usize::from(byte & 15)] |= 1 << buckets[needle];
                    highs[usize::from(byte >> 4)] |= 1 << buckets[needle];
                }
            }
        }
        (Sieve::new(Test::Nibbles, &probes), buckets)
    }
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
