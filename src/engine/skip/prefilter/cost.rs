//! Rough costs, in processor cycles. They only rank the possible prefilters: one that turns out
//! dearer than promised is paused.

use crate::engine::vector;

/// A DFA reading one byte.
pub(super) const DFA_BYTE: f32 = 5.0;

/// A prefilter that costs more than this for each byte is not worth having.
pub(super) const BREAK_EVEN: f32 = 4.0;

/// A hit that is a match in itself.
pub(super) const EXACT_HIT: f32 = 10.0;
/// A hit from which an automaton is started, at a known offset or after a walk back.
pub(super) const FIXED_HIT: f32 = 60.0;
pub(super) const VARIABLE_HIT: f32 = 100.0;

/// The hits for each byte that no frequency predicts, since people search for what is there.
pub(super) const REAL_HITS: f32 = 3e-4;

/// A plain loop over the text, where the processor has nothing better.
const SCALAR_BYTE: f32 = 2.0;

/// Probing one byte of text.
pub(super) fn scan(is_masked: bool, probes: usize) -> f32 {
    match (vector::is_accelerated(), is_masked) {
        (true, true) => 0.015 + 0.012 * probes as f32,
        (true, false) => 0.015 + 0.04 * probes as f32,
        (false, true) => 0.1 * probes as f32,
        (false, false) => SCALAR_BYTE * probes as f32,
    }
}

/// Searching one byte of text for a run.
pub(super) fn run_scan() -> f32 {
    if vector::is_accelerated() { 0.2 } else { SCALAR_BYTE }
}

/// Leaving the vector loop to compare a start with some needles.
pub(super) fn candidate(needles: usize) -> f32 {
    25.0 + 3.0 * needles as f32
}
