//! The table of costs, in processor cycles. They only rank the ways to search and feed the
//! throttles, so a figure that is off costs time and never an answer.
//!
//! `orbit-bench --parts costs` measures them under these names, and `docs/performance.md` has the
//! results. A figure that it does not list is an estimate.

/// A DFA reading one byte.
pub(crate) const DFA_BYTE: usize = 5;
/// Starting a DFA and taking its answer.
pub(crate) const DFA_START: usize = 60;
/// Making a DFA and the states that a pattern's first few lines need.
pub(crate) const DFA_SETUP: usize = 512 * NFA_BYTE;
/// The NFA reading one byte, with few threads.
pub(crate) const NFA_BYTE: usize = 128;
/// The flat matcher matching one piece, and shortening one, which comes with a wrong guess or two.
pub(crate) const FLAT_PIECE: usize = 20;
pub(crate) const FLAT_GIVE_BACK: usize = 30;

/// The backtracker passing one byte of prose, with the starts that it gives up. It takes about three
/// times this where it makes an attempt at every word.
pub(crate) const BACKTRACK_BYTE: usize = 10;

/// Leaving a DFA's loop by a vector search.
pub(crate) const LOOP_SKIP: usize = 25;

/// Choosing and building the prefilter of a small pattern, and what each node adds.
pub(crate) const PREFILTER_SETUP: usize = 20_000;
pub(crate) const PREFILTER_SETUP_PER_NODE: usize = 200;
/// A start that passes the sieve, and turns out to hold no needle or to hold one.
pub(crate) const FALSE_CANDIDATE: usize = 30;
pub(crate) const PREFILTER_HIT: usize = 40;
/// When prefilters are ranked, the whole cost of a hit: one that is a match in itself, and one from
/// which an automaton starts, at a known offset or after a walk back.
pub(crate) const EXACT_HIT: f32 = 10.0;
pub(crate) const FIXED_HIT: f32 = 60.0;
pub(crate) const VARIABLE_HIT: f32 = 100.0;
/// The hits for each byte that no frequency predicts, since people search for what is there.
pub(crate) const REAL_HITS: f32 = 3e-4;
/// A prefilter that costs more than this for each byte is not worth having.
pub(crate) const PREFILTER_BREAK_EVEN: f32 = 0.8 * DFA_BYTE as f32;

/// Starting a DFA, having it read some bytes, and taking its answer.
#[inline(always)]
pub(crate) fn dfa_pass(bytes: usize) -> usize {
    DFA_START + bytes * DFA_BYTE
}

/// Leaving the sieve's loop to compare a start with some needles.
pub(crate) fn candidate(needles: usize) -> f32 {
    25.0 + 3.0 * needles as f32
}

/// What a match in a batch saves over a search of its own, and what asking for a batch costs.
pub(crate) const SEARCH_CALL: usize = 90;
pub(crate) const BATCH_CALL: usize = 200;

/// Running a sieve over a text.
#[inline(always)]
pub(crate) fn sift(bytes: usize) -> usize {
    25 + bytes / 8
}

/// What a sieve costs for each byte on one kind of back end. `vector::costs` gives the one in use.
///
/// The figures are lines fitted to the best times of `Sieve::sift`, with one to four probes, on
/// 200 kB of English in which nothing passes, on an AMD EPYC. SSSE3 stands in for NEON and `simd128`.
pub(crate) struct Sieves {
    /// The loop, and what each probe adds to it.
    packed_pair: [f32; 2],
    teddy: [f32; 2],
    pub run: f32,
}

impl Sieves {
    /// About two thirds of the fit.
    pub const WITH_32_LANES: Self =
        Self { packed_pair: [0.015, 0.012], teddy: [0.015, 0.04], run: 0.2 };
    pub const WITH_16_LANES: Self =
        Self { packed_pair: [0.06, 0.03], teddy: [0.03, 0.125], run: 0.4 };
    /// A longer run is quicker to rule out; this is the figure for the shortest, of three bytes. Teddy
    /// takes 3 cycles with one probe, but lost to the DFA once it had hits, so it is priced out.
    pub const WITHOUT_VECTORS: Self =
        Self { packed_pair: [0.15, 0.07], teddy: [PREFILTER_BREAK_EVEN, 2.0], run: 2.7 };

    pub fn probing(&self, is_packed_pair: bool, probes: usize) -> f32 {
        let [base, each] = if is_packed_pair { self.packed_pair } else { self.teddy };
        base + each * probes as f32
    }
}
