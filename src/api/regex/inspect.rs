//! What a regex tells about itself.

use super::Regex;
use crate::api::Text;

impl Regex<str> {
    /// The pattern.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

/// # About the pattern
impl<T: Text + ?Sized> Regex<T> {
    /// The pattern, which need not be UTF-8 if it is for searching bytes.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// The number of groups that a match reports, with group 0.
    pub fn captures_len(&self) -> usize {
        self.0.captures_len()
    }

    /// The number of parenthesised groups, even if they are not reported: POSIX's `re_nsub`.
    pub fn group_count(&self) -> usize {
        self.0.group_count()
    }

    /// How the pattern is searched for, in plain words: its strategy and its prefilter. This is
    /// for people who wonder why a pattern is slow, and the wording may change in any release.
    pub fn plan(&self) -> String {
        self.0.plan()
    }

    /// The heap bytes of the compiled pattern and of the calling thread's caches.
    pub fn memory_usage(&self) -> usize {
        self.0.memory_usage()
    }

    /// How often a DFA has stopped building states, to go on as a slower NFA. If this keeps growing,
    /// a larger [`cache_limit`](crate::generic::RegexBuilder::cache_limit) may help.
    pub fn nfa_fallbacks(&self) -> u64 {
        self.0.nfa_fallbacks()
    }

    /// The work that the calling thread's searches have done, for the tests of linear time.
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.0.steps()
    }
}
