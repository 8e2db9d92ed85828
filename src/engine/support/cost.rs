//! The table of costs, in processor cycles.

/// A DFA reading one byte.
pub(crate) const DFA_BYTE: usize = 5;
