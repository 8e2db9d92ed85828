//! What a regex tells about itself.

use super::FallibleRegex;
#[cfg(doc)]
use crate::api::Regex;
use crate::api::Text;

impl FallibleRegex<str> {
    /// See [`Regex::as_str`].
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(self.as_bytes()).unwrap_or_default()
    }
}

/// # About the pattern
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::as_bytes`].
    pub fn as_bytes(&self) -> &[u8] {
        &self.compiled.pattern
    }

    /// See [`Regex::captures_len`].
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.compiled.reported_groups()
    }

    /// See [`Regex::group_count`].
    pub fn group_count(&self) -> usize {
        self.compiled.written_groups
    }

    /// See [`Regex::plan`].
    pub fn plan(&self) -> String {
        self.compiled.describe()
    }

    /// See [`Regex::memory_usage`].
    pub fn memory_usage(&self) -> usize {
        self.compiled.usage().memory
    }

    /// See [`Regex::nfa_fallbacks`].
    pub fn nfa_fallbacks(&self) -> u64 {
        self.compiled.nfa_fallbacks()
    }

    /// See [`Regex::steps`].
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.compiled.usage().steps
    }
}
