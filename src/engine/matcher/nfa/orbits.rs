//! Orbits: where a repetition's second, third… iterations began since the last compression.
//!
//! An orbit tag's value is 0 before the first iteration. After it, the low half is the Order plus
//! one, and the high half points to the last of the offsets, which link back to the first.

use std::cmp::Ordering;

use super::growth::reserve_within;
use crate::program::{BYTES_PER_ORBIT_LINK, Room};

/// An orbit in its first iteration, not yet compressed.
pub(super) const NEW_ORBIT: u64 = 1;

/// One link stands for all the iterations that began at one offset, of which all but the last are
/// empty. So a list is never longer than the compression interval, even for `(a?){1000}`.
#[derive(Clone, Copy, Default)]
struct Link {
    offset: u64,
    previous: u32,
    /// Links in the list, up to and with this one.
    depth: u32,
    /// Iterations in the list, likewise.
    iterations: u32,
}

const _: () = assert!(size_of::<Link>() <= BYTES_PER_ORBIT_LINK);

pub(crate) struct Orbits {
    /// Link 0 is the empty list.
    links: Vec<Link>,
    room: Room,
}

impl Orbits {
    pub fn new(room: Room) -> Self {
        Self { links: vec![Link::default()], room }
    }

    pub fn clear(&mut self) {
        self.links.truncate(1);
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Link>() * self.links.capacity()
    }

    /// Forgets the links made since `len` was read.
    pub fn truncate(&mut self, len: usize) {
        self.links.truncate(len);
    }

    /// Whether another step could make more links than there is room for.
    pub fn is_nearly_full(&self) -> bool {
        self.links.len() + self.room.orbit_links_per_step > self.room.orbit_links
    }

    /// The value of a compressed orbit, which has an Order and no offsets.
    pub fn with_order(order: u64) -> u64 {
        order + 1
    }

    /// The orbit with one more iteration, which begins at `offset`.
    #[inline]
    pub fn extended(&mut self, orbit: u64, offset: u64) -> u64 {
        let (order, previous) = split(orbit);
        let last = self.links[previous as usize];
        let iterations = last.iterations + 1;
        reserve_within(&mut self.links, 1, self.room.orbit_links);
        self.links.push(if previous != 0 && last.offset == offset {
            Link { iterations, ..last }
        } else {
            Link { offset, previous, depth: last.depth + 1, iterations }
        });
        (self.links.len() as u64 - 1) << 32 | u64::from(order)
    }

    /// `Less` when `a` wins. Both have iterated.
    pub fn compare(&self, a: u64, b: u64) -> Ordering {
        let ((order_a, a), (order_b, b)) = (split(a), split(b));
        let standing = |link: Link| (link.depth, std::cmp::Reverse(link.offset), link.iterations);
        order_a.cmp(&order_b).then_with(|| {
            self.first_unlike(a, b).map_or(Ordering::Equal, |(a, b)| standing(a).cmp(&standing(b)))
        })
    }

    /// The first links in which two lists differ. A list that has run out gives its last.
    fn first_unlike(&self, mut a: u32, mut b: u32) -> Option<(Link, Link)> {
        let content = |link: Link| (link.depth, link.offset, link.iterations);
        let mut first = None;
        while a != b {
            let (link_a, link_b) = (self.links[a as usize], self.links[b as usize]);
            if content(link_a) != content(link_b) {
                first = Some((link_a, link_b));
            }
            if link_a.depth >= link_b.depth {
                a = link_a.previous;
            }
            if link_b.depth >= link_a.depth {
                b = link_b.previous;
            }
        }
        first
    }

    /// For two uncompressed orbits: the first iteration that `loser` ends sooner, or follows with
    /// one that `winner` does not have, and where it ends.
    #[cfg(feature = "trace")]
    pub fn first_difference(&self, winner: u64, loser: u64) -> (u32, u64) {
        let (winner, loser) =
            self.first_unlike(split(winner).1, split(loser).1).unwrap_or_default();
        let agreed = if winner.offset == loser.offset {
            winner
        } else {
            self.links[loser.previous as usize]
        };
        (agreed.iterations + 1, loser.offset)
    }

    /// The Order and the offsets of an orbit that has iterated.
    #[cfg(feature = "trace")]
    pub fn unpack(&self, orbit: u64) -> (u32, Vec<u64>) {
        let (order, mut index) = split(orbit);
        let mut offsets = vec![0; self.links[index as usize].iterations as usize];
        while index != 0 {
            let link = self.links[index as usize];
            index = link.previous;
            offsets[self.links[index as usize].iterations as usize..link.iterations as usize]
                .fill(link.offset);
        }
        (order - 1, offsets)
    }
}

fn split(orbit: u64) -> (u32, u32) {
    (orbit as u32, (orbit >> 32) as u32)
}
