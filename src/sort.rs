//! Sorting that adds little code to a program.
//!
//! The standard sort takes 4 to 9 kB for each type and order that it is used with. Plain numbers use
//! it directly, and everything else shares the one copy here.

use std::cmp::Ordering;

/// Up to this length, insertion is quicker than making a list of places.
const FEW: usize = 20;

/// Items that compare equal end up in any order.
pub(crate) fn by<T>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    let is_few = items.len() <= FEW;
    for next in 1..items.len() {
        let mut at = next;
        while at > 0 && compare(&items[at], &items[at - 1]).is_lt() {
            if !is_few {
                let order = places(items.len(), &mut |a, b| compare(&items[a], &items[b]));
                return arrange(order, &mut |a, b| items.swap(a, b));
            }
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}

pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// For each place in the sorted order, the place that its item has now.
#[inline(never)]
fn places(len: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_unstable_by(|&a, &b| compare(a, b));
    order
}

/// Follows each cycle of the permutation, and marks the places that are done as their own source.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..order.len() {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut order[at], at);
            if source == first {
                break;
            }
            swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_sort() {
        for len in 0..3 * super::FEW as u64 {
            for (step, range) in [(1, 1000), (999, 1000), (37, 101), (7, 5), (611, 1009)] {
                let mut items: Vec<u64> = (0..len).map(|index| index * step % range).collect();
                let mut expected = items.clone();
                expected.sort_unstable();
                super::by_key(&mut items, |&item| item);
                assert_eq!(items, expected);
            }
        }
    }
}
