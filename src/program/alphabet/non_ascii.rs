//! The classes of the characters beyond ASCII, which patterns share.
//!
//! Splitting Unicode takes far longer than the rest of compiling a short pattern. But most sets
//! differ only in ASCII: beyond it, `\w`, `[[:alnum:].-]` and `[[:alpha:]]` are one set. So the
//! split is kept for the process, under the distinct sets that it was made from.

use std::sync::{Arc, Weak};

use once_cell::race::OnceBox;

use super::class::Class;
use super::partition::Partition;
use crate::encoding::{Char, is_continuation};
use crate::syntax::{ASCII_END, CharSet, ProcessCache};

/// The characters that differ only in the last byte of their UTF-8.
const BLOCK: usize = 64;
/// The blocks of characters that take at most two bytes, and at most three.
const TWO_BYTE_BLOCKS: usize = 0x800 / BLOCK;
const THREE_BYTE_BLOCKS: usize = 0x1_0000 / BLOCK;

#[derive(Debug)]
pub(super) struct NonAscii {
    pub partition: Partition,
    /// Built when a text first has such a character. Threads race to build them, since one that
    /// waited might, after a `fork`, wait for ever.
    tables: OnceBox<DecodingTables>,
}

/// The sets of a split. The weak pointer marks the split as one that the cache holds too.
type Key = (Vec<CharSet>, Weak<NonAscii>);

impl NonAscii {
    /// `sets` are distinct beyond ASCII, and ordered by `non_ascii_hash`.
    pub fn shared(sets: &[&CharSet], work_limit: usize) -> Option<Arc<Self>> {
        static CACHE: ProcessCache<Key, Arc<NonAscii>> = ProcessCache::new();
        let hash = sets.iter().fold(0, |hash, set| hash ^ set.non_ascii_hash());
        let is_wanted = |(key, _): &Key| {
            key.len() == sets.len() && key.iter().zip(sets).all(|(a, b)| a.same_beyond_ascii(b))
        };
        if let Some(known) = CACHE.find(hash, is_wanted) {
            return (known.partition.work <= work_limit).then_some(known);
        }
        let partition = Partition::new(sets, work_limit)?;
        let new = Arc::new(Self { partition, tables: OnceBox::new() });
        let key_bytes = sets.iter().map(|set| size_of::<CharSet>() + size_of_val(set.ranges()));
        let bytes = key_bytes.sum::<usize>() + new.most_bytes();
        CACHE.keep(
            hash,
            bytes,
            || (sets.iter().copied().cloned().collect(), Arc::downgrade(&new)),
            &new,
        );
        Some(new)
    }

    /// The heap that this holds once its tables are built.
    fn most_bytes(&self) -> usize {
        let blocks = DecodingTables::most_blocks(&self.partition.starts);
        self.bytes_with(Some(blocks))
    }

    /// One pattern's share of the heap that this holds now.
    pub fn heap_share(self: &Arc<Self>) -> usize {
        let patterns = Arc::strong_count(self) - usize::from(Arc::weak_count(self) > 0);
        self.bytes_with(self.tables.get().map(|tables| tables.blocks.capacity())) / patterns.max(1)
    }

    fn bytes_with(&self, blocks: Option<usize>) -> usize {
        let Partition { starts, classes, samples, set_lookaheads, .. } = &self.partition;
        size_of::<Self>()
            + size_of_val(&starts[..])
            + size_of_val(&classes[..])
            + size_of_val(&samples[..])
            + size_of_val(&set_lookaheads[..])
            + blocks
                .map_or(0, |len| size_of::<DecodingTables>() + len * size_of::<[Class; BLOCK]>())
    }

    /// The class of the two-byte character that these bytes are, if they are one.
    #[inline(always)]
    pub fn of_two_bytes(&self, first: u8, second: u8) -> Option<Class> {
        if !(0xc2..0xe0).contains(&first) || !is_continuation(second) {
            return None;
        }
        Some(self.tables().two_byte[usize::from(first & 0x1f) * BLOCK + usize::from(second & 0x3f)])
    }

    /// The class of the three-byte character that these bytes are, if they are one.
    #[inline(always)]
    pub fn of_three_bytes(&self, first: u8, second: u8, third: u8) -> Option<Class> {
        if first & 0xf0 != 0xe0 || !is_continuation(second) || !is_continuation(third) {
            return None;
        }
        let tables = self.tables();
        let block = usize::from(first & 0x0f) * BLOCK + usize::from(second & 0x3f);
        let classes = tables.blocks.get(usize::from(tables.block_numbers[block]))?;
        Some(classes[usize::from(third & 0x3f)])
    }

    #[inline(always)]
    fn tables(&self) -> &DecodingTables {
        self.tables.get().unwrap_or_else(|| self.build_tables())
    }

    #[cold]
    #[inline(never)]
    fn build_tables(&self) -> &DecodingTables {
        self.tables.get_or_init(|| DecodingTables::new(&self.partition))
    }
}

#[derive(Debug)]
struct DecodingTables {
    two_byte: [Class; TWO_BYTE_BLOCKS * BLOCK],
    /// Overlong forms and surrogates have a number past the end of `blocks`, so the bounds check
    /// also completes the check of the encoding.
    block_numbers: [u16; THREE_BYTE_BLOCKS],
    blocks: Vec<[Class; BLOCK]>,
}

impl DecodingTables {
    fn new(partition: &Partition) -> Box<Self> {
        let starts = &partition.starts;
        let mut tables = Box::new(Self {
            two_byte: [0; TWO_BYTE_BLOCKS * BLOCK],
            block_numbers: [u16::MAX; THREE_BYTE_BLOCKS],
            blocks: Vec::with_capacity(Self::most_blocks(starts)),
        });
        partition.fill(ASCII_END, &mut tables.two_byte[ASCII_END as usize..]);
        // The last block that was stored serves again for any block that ends by this character.
        let mut interval_end = 0;
        for block in TWO_BYTE_BLOCKS..THREE_BYTE_BLOCKS {
            let first = (block * BLOCK) as Char;
            if char::from_u32(first).is_none() {
                continue;
            }
            if first + BLOCK as Char > interval_end {
                let mut classes = [0; BLOCK];
                partition.fill(first, &mut classes);
                tables.blocks.push(classes);
                let next = starts.partition_point(|&start| start <= first);
                interval_end = starts.get(next).copied().unwrap_or(Char::MAX);
            }
            tables.block_numbers[block] = tables.blocks.len() as u16 - 1;
        }
        debug_assert!(tables.blocks.len() <= Self::most_blocks(starts));
        tables
    }

    /// Only a block in which an interval starts, and the block after it, can need storing.
    fn most_blocks(starts: &[Char]) -> usize {
        let cut_blocks = starts.chunk_by(|a, b| a / BLOCK as Char == b / BLOCK as Char);
        let three_byte = cut_blocks.take_while(|cuts| cuts[0] < 0x1_0000);
        THREE_BYTE_BLOCKS.min(2 * three_byte.count())
    }
}
