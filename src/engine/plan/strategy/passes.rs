//! How many passes over a match it should take to find its groups.

use std::ops::Range;

/// A single pass may read this many bytes past each match without being given up.
const TOLERABLE_OVERRUN: usize = 256;

/// Decides between two ways to get groups. Finding the match first and tagging only its span keeps
/// the tagged DFA small, but reads a match twice. A single tagged pass is better where much of what
/// is read belongs to matches. All amounts are in bytes that a DFA could read in the same time.
pub(super) struct Passes {
    pub is_single: bool,
    /// What a single pass has saved lately, or would have.
    savings: usize,
    /// The savings at which a single pass is tried. It grows each time that one disappoints.
    threshold: usize,
}

impl Passes {
    const SECOND_PASS_COST: usize = 12;
    const ACTION_COST: usize = 3;

    pub fn new() -> Self {
        Self { is_single: false, savings: 0, threshold: 2000 }
    }

    #[inline(always)]
    pub fn note(&mut self, span: Option<&Range<usize>>, bytes_read: usize, actions: usize) {
        let matched = span.map_or(0, Range::len);
        let gain = if span.is_some() { matched + Self::SECOND_PASS_COST } else { 0 };
        let loss =
            bytes_read.saturating_sub(matched) / 8 + actions.saturating_sub(1) * Self::ACTION_COST;
        self.savings = (self.savings + gain).saturating_sub(loss).min(self.threshold);
        if self.savings == self.threshold {
            self.is_single = true;
        } else if self.savings == 0 && self.is_single {
            self.give_up_single(0);
        }
    }

    /// A single pass leaves no dead ends, so one that reads far past its match must not be repeated
    /// until as much has been saved again. That keeps iteration linear.
    #[inline(always)]
    pub fn note_overrun(&mut self, overrun: usize) {
        if overrun > TOLERABLE_OVERRUN {
            self.give_up_single(overrun);
        }
    }

    #[cold]
    pub fn give_up_single(&mut self, bytes_wasted: usize) {
        let threshold = self.threshold.saturating_mul(2).max(bytes_wasted).min(usize::MAX / 2);
        *self = Self { is_single: false, savings: 0, threshold };
    }
}
