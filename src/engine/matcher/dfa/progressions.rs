//! Shortens a key by writing its arithmetic progressions as their lengths.
//!
//! On a run of its letter, a counted repeat such as `N{3000}x?` has a thread at each of thousands of
//! instructions, in each of thousands of states. Written out, those would not fit in the cache.

use std::borrow::Cow;

use crate::instrument::{FastPath, takes, threshold};

/// Followed by a count: so many words are as `predicted` says.
const PROGRESSION: u32 = u32::MAX - 1;

/// In words. Keys up to this length are too short to fill a cache this way.
const SHORT_KEY: usize = 128;

/// The word after `words`, if every second word goes on by the same step. That covers threads that
/// each have a group of their own, and threads that share one.
fn predicted(words: &[u32]) -> Option<u32> {
    let &[fourth_last, _, second_last, _] = words.last_chunk()?;
    Some(second_last.wrapping_mul(2).wrapping_sub(fourth_last))
}

pub(super) fn pack(key: &mut Vec<u32>) {
    if key.len() <= threshold(SHORT_KEY, 8) || !takes(FastPath::Progressions) {
        return;
    }
    let (mut packed, mut at) = (Vec::new(), 0);
    while at < key.len() {
        let len = (at..key.len()).take_while(|&at| predicted(&key[..at]) == Some(key[at])).count();
        if len > 2 {
            packed.extend([PROGRESSION, len as u32]);
        } else {
            packed.extend(&key[at..at + len.max(1)]);
        }
        at += len.max(1);
    }
    *key = packed;
}

pub(super) fn unpacked(key: &[u32]) -> Cow<'_, [u32]> {
    if !key.contains(&PROGRESSION) {
        return key.into();
    }
    let (mut words, mut packed) = (Vec::new(), key.iter().copied());
    while let Some(word) = packed.next() {
        if word == PROGRESSION {
            (0..packed.next().unwrap_or(0)).for_each(|_| words.extend(predicted(&words)));
        } else {
            words.push(word);
        }
    }
    words.into()
}
