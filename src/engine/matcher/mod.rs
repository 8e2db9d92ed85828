//! The matchers. Each finds a match by itself, and knows no strategy.

pub(crate) mod backtrack;
pub(crate) mod dfa;
pub(crate) mod dictionary;
pub(crate) mod flat;
pub(crate) mod groups;
pub(crate) mod kmp;
pub(crate) mod nfa;
pub(crate) mod reading;
pub(crate) mod states;
pub(crate) mod tdfa;
pub(crate) mod wildcard;
