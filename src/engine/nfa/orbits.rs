//! Orbits: where a repetition's second, third… iterations began since the last compression.
//!
//! An orbit tag's value is 0 before the first iteration. After it, the low half is the Order plus
//! one, and the high half points to the last of the offsets, which link back to the first.

use std::cmp::Ordering;

/// An orbit in its first iteration, not yet compressed.
pub(super) const NEW_ORBIT: u64 = 1;

#[derive(Clone, Copy, Default)]
struct Link {
    offset: u64,
    previous: u32,
    len: u32,
}

/// Link 0 is the empty list.
#[derive(Clone)]
pub(crate) struct Orbits(Vec<Link>);

impl Orbits {
    pub fn new() -> Self {
        Self(vec![Link::default()])
    }

    pub fn clear(&mut self) {
        self.0.truncate(1);
    }

    /// Another step could exhaust the link indices.
    pub fn is_nearly_full(&self) -> bool {
        self.0.len() > u32::MAX as usize / 2
    }

    pub fn with_order(order: u64) -> u64 {
        order + 1
    }

    #[inline]
    pub fn extended(&mut self, orbit: u64, offset: u64) -> u64 {
        let (order, previous) = split(orbit);
        self.0.push(Link { offset, previous, len: self.0[previous as usize].len + 1 });
        (self.0.len() as u64 - 1) << 32 | u64::from(order)
    }

    /// `Less` when `a` wins. Both have iterated.
    pub fn compare(&self, a: u64, b: u64) -> Ordering {
        let ((order_a, a), (order_b, b)) = (split(a), split(b));
        order_a.cmp(&order_b).then_with(|| match self.unshared(a, b).last() {
            Some((a, b)) => a.len.cmp(&b.len).then(b.offset.cmp(&a.offset)),
            None => Ordering::Equal,
        })
    }

    /// The places where two lists differ, last first. A list that has run out repeats its end.
    fn unshared(&self, mut a: u32, mut b: u32) -> impl Iterator<Item = (Link, Link)> + '_ {
        let pairs = std::iter::from_fn(move || {
            let links = (a != b).then(|| (self.0[a as usize], self.0[b as usize]))?;
            if links.0.len >= links.1.len {
                a = links.0.previous;
            }
            if links.1.len >= links.0.len {
                b = links.1.previous;
            }
            Some(links)
        });
        pairs.filter(|(a, b)| (a.len, a.offset) != (b.len, b.offset))
    }

    /// For two uncompressed orbits: the first iteration that `loser` ends sooner, or follows with
    /// one that `winner` does not have, and where it ends.
    #[cfg(feature = "trace")]
    pub fn first_difference(&self, winner: u64, loser: u64) -> (u32, u64) {
        let differing = self.unshared(split(winner).1, split(loser).1);
        let link = differing.last().map(|(_, loser)| loser).unwrap_or_default();
        (link.len, link.offset)
    }

    /// The Order and the offsets of an orbit that has iterated.
    #[cfg(feature = "trace")]
    pub fn unpack(&self, orbit: u64) -> (u32, Vec<u64>) {
        let (order, mut link) = split(orbit);
        let mut offsets = Vec::new();
        while link != 0 {
            offsets.push(self.0[link as usize].offset);
            link = self.0[link as usize].previous;
        }
        offsets.reverse();
        (order - 1, offsets)
    }
}

fn split(orbit: u64) -> (u32, u32) {
    (orbit as u32, (orbit >> 32) as u32)
}
