//! Reads the sparse tables in which a compiled locale keeps a value for each character.
//!
//! Asking glibc about all 1.1 million characters would take milliseconds for each class, and it has
//! no function that gives a character's place in a range. The layout is part of the format of
//! locale files, and the tests compare what is read here with glibc's `regexec`.
//!
//! A table is an array of 32-bit words. A character's number is cut into three indices, for a root,
//! a branch and a leaf. The root and the branches hold byte offsets from the table's start, or 0
//! for a part that is absent.

#[repr(C)]
struct Header {
    root_shift: u32,
    root_len: u32,
    branch_shift: u32,
    branch_mask: u32,
    leaf_mask: u32,
}

#[derive(Clone, Copy)]
pub struct Table {
    start: *const u8,
    header: &'static Header,
}

// SAFETY: a locale's tables never change.
unsafe impl Send for Table {}
// SAFETY: as above.
unsafe impl Sync for Table {}

impl Table {
    /// # Safety
    ///
    /// `start` is null or a table of a locale that stays loaded.
    pub unsafe fn at(start: *const u8) -> Option<Self> {
        // SAFETY: passed on from the caller.
        unsafe { start.cast::<Header>().as_ref() }.map(|header| Self { start, header })
    }

    fn words(self, offset: u32, len: u32) -> &'static [u32] {
        // SAFETY: every offset and length comes from the table itself.
        unsafe { std::slice::from_raw_parts(self.start.add(offset as usize).cast(), len as usize) }
    }

    fn root(self) -> &'static [u32] {
        self.words(size_of::<Header>() as u32, self.header.root_len)
    }

    /// The word of character `c`, in a table with a word for each.
    pub fn get(self, c: u32) -> Option<u32> {
        let Header { root_shift, branch_shift, branch_mask, leaf_mask, .. } = *self.header;
        let present = |offset: &u32| (*offset != 0).then_some(*offset);
        let branch = self.root().get((c >> root_shift) as usize).and_then(present)?;
        let index = c >> branch_shift & branch_mask;
        let leaf = present(&self.words(branch, branch_mask + 1)[index as usize])?;
        Some(self.words(leaf, leaf_mask + 1)[(c & leaf_mask) as usize])
    }

    /// Each leaf that is present, in order, with its first character.
    pub fn leaves(self) -> impl Iterator<Item = (u32, &'static [u32])> {
        let Header { root_shift, branch_shift, branch_mask, leaf_mask, .. } = *self.header;
        let present = |offsets: &'static [u32]| (0u32..).zip(offsets).filter(|(_, at)| **at != 0);
        present(self.root()).flat_map(move |(high, &branch)| {
            present(self.words(branch, branch_mask + 1)).map(move |(middle, &leaf)| {
                (high << root_shift | middle << branch_shift, self.words(leaf, leaf_mask + 1))
            })
        })
    }
}
