//! The approach to a needle: the part of a match that lies before it.

use crate::encoding::is_continuation;
use crate::engine::vector::ByteSet;

/// Longer lists gain little, and are walked at every hit.
const MOST_STAGES: usize = 5;

/// A part of an approach: from `min` to `max` of anything but the bytes in `stops`.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub stops: ByteSet,
    pub min: usize,
    pub max: usize,
    /// The two counts are of UTF-8 characters. Otherwise they are of bytes.
    pub counts_characters: bool,
}

impl Stage {
    fn is_fixed(&self) -> bool {
        self.min == self.max
    }

    fn followed_by(self, next: Self) -> Self {
        let (min, max) = (self.min.saturating_add(next.min), self.max.saturating_add(next.max));
        Self { min, max, ..self.or(next) }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            stops: !(!self.stops | !other.stops),
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            counts_characters: self.counts_characters || other.counts_characters,
        }
    }

    /// The start of the longest text that ends at `end` and fits the stage.
    #[inline]
    fn walk_back(&self, text: &[u8], floor: usize, end: usize) -> usize {
        let most_bytes = self.max.saturating_mul(if self.counts_characters { 4 } else { 1 });
        let start = self.stops.find_back(&text[..end], floor.max(end.saturating_sub(most_bytes)));
        if end - start <= self.max {
            start
        } else if text[end - self.max..end].is_ascii() {
            end - self.max
        } else {
            let mut starts = (start..end).rev().filter(|&at| !is_continuation(text[at]));
            starts.nth(self.max - 1).unwrap_or(start)
        }
    }
}

/// A loose description of an approach, as stages in the order of the text.
///
/// Walking back from any offset, through each stage as far as it goes, passes the start of every
/// match whose needle lies at or after that offset.
#[derive(Clone, Default)]
pub(super) struct Approach {
    stages: Vec<Stage>,
    /// No approach has fewer bytes.
    pub shortest: usize,
    is_variable: bool,
}

impl Approach {
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// It always has the same number of characters, so a needle tells just where a match starts.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        !self.is_variable
    }

    pub fn push(&mut self, stage: Stage) {
        self.shortest = self.shortest.saturating_add(stage.min).min(isize::MAX as usize);
        self.is_variable |= !stage.is_fixed();
        match self.stages.last_mut() {
            _ if stage.max == 0 => {}
            Some(last)
                if last.is_fixed()
                    && stage.is_fixed()
                    && last.counts_characters == stage.counts_characters =>
            {
                *last = last.followed_by(stage);
            }
            // A walk through the unlimited stage would go on through this one as well.
            Some(last) if last.max == usize::MAX && last.stops | stage.stops == stage.stops => {
                *last = last.followed_by(stage);
            }
            _ => self.stages.push(stage),
        }
        if self.stages.len() > MOST_STAGES {
            let first = self.stages.remove(0);
            self.stages[0] = first.followed_by(self.stages[0]);
        }
    }

    pub fn as_one_stage(&self) -> Stage {
        let empty = Stage { stops: !ByteSet::EMPTY, min: 0, max: 0, counts_characters: false };
        self.stages.iter().copied().fold(empty, Stage::followed_by)
    }

    /// No match that starts at or after `floor`, and has its needle at or after `needle`, starts
    /// before the offset returned. The flag says whether the text leaves room for an approach to a
    /// needle just there.
    #[inline]
    pub fn walk_back(&self, text: &[u8], floor: usize, needle: usize) -> (usize, bool) {
        let (mut start, mut needed, mut has_room) = (needle, 0usize, true);
        for stage in self.stages.iter().rev() {
            start = stage.walk_back(text, floor, start);
            needed = needed.saturating_add(stage.min);
            has_room &= needle - start >= needed;
        }
        (start, has_room)
    }
}
