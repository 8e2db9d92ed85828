//! Results that many patterns need, kept for the process in bounded memory.

use std::collections::VecDeque;
use std::sync::RwLock;

const MOST_ENTRIES: usize = 128;
const MOST_BYTES: usize = 2 << 20;

/// Drops its oldest entries to make room. It never waits for its lock, since a result can always
/// be worked out again, and the thread that holds the lock may not have survived a `fork`.
pub(crate) struct ProcessCache<K, V>(RwLock<VecDeque<Entry<K, V>>>);

struct Entry<K, V> {
    hash: u64,
    bytes: usize,
    key: K,
    value: V,
}

impl<K, V: Clone> ProcessCache<K, V> {
    pub const fn new() -> Self {
        Self(RwLock::new(VecDeque::new()))
    }

    pub fn find(&self, hash: u64, is_wanted: impl Fn(&K) -> bool) -> Option<V> {
        let entries = self.0.try_read().ok()?;
        let entry = entries.iter().find(|entry| entry.hash == hash && is_wanted(&entry.key))?;
        Some(entry.value.clone())
    }

    /// `bytes` is the most heap that the key and the value will ever hold. An entry that would
    /// push out too many others is not kept.
    pub fn keep(&self, hash: u64, bytes: usize, key: impl FnOnce() -> K, value: &V) {
        if bytes > MOST_BYTES / 8 {
            return;
        }
        let Ok(mut entries) = self.0.try_write() else { return };
        entries.push_front(Entry { hash, bytes, key: key(), value: value.clone() });
        let mut total = 0;
        let fitting = entries.iter().take(MOST_ENTRIES).take_while(|entry| {
            total += entry.bytes;
            total <= MOST_BYTES
        });
        let len = fitting.count();
        entries.truncate(len);
    }
}

/// Gives a value the same hash throughout the process, as the keys of its caches need. The seed is
/// random, so patterns cannot be chosen to collide.
pub(super) fn process_hasher() -> impl std::hash::BuildHasher {
    foldhash::fast::SeedableRandomState::with_seed(0, foldhash::SharedSeed::global_random())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_entries_stay_within_both_bounds() {
        for (bytes, expected) in [(1, MOST_ENTRIES), (MOST_BYTES / 10, 10), (MOST_BYTES, 0)] {
            let cache = ProcessCache::new();
            (0..1000).for_each(|n| cache.keep(0, bytes, || n, &n));
            let kept = (0..1000).filter_map(|n| cache.find(0, |&key| key == n));
            assert!(kept.eq(1000 - expected..1000));
        }
    }
}
