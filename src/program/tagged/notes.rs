//! The notes of a program for iterations, which has them in place of the groups' slots.

use super::END_SLOT;

/// The slot that leads to the notes which a thread has passed in the current step.
pub(super) const NOTES_SLOT: usize = END_SLOT + 1;

/// A group opens or closes here. No note has the number of a slot that holds a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Note(u32);

impl Note {
    /// The two notes of a group other than 0.
    pub(super) fn around(group: u32) -> [Self; 2] {
        [Self(2 * group), Self(2 * group + 1)]
    }

    #[inline(always)]
    pub fn from_number(number: u32) -> Option<Self> {
        (number as usize >= NOTES_SLOT).then_some(Self(number))
    }

    pub fn number(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn group(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub fn closes(self) -> bool {
        self.0 % 2 == 1
    }
}
