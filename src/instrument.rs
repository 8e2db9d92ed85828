//! Lets this project's tests and benchmark watch and steer the engine, on the calling thread.
//!
//! It works only with the feature `instrument`, which is no part of the public API. Without it, the
//! hooks that the engine calls compile to nothing.

#[cfg(feature = "instrument")]
use std::cell::Cell;

macro_rules! fast_paths {
    ($($name:ident,)*) => {
        /// A way to answer faster that the engine could do without.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs)]
        pub enum FastPath {
            $($name,)*
        }

        #[cfg(feature = "instrument")]
        impl FastPath {
            /// Every fast path.
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

fast_paths! {
    // In `plan`.
    FromEnd,
    WarmUp,
    AnchoredAttempts,
    Batches,
    DeadEnds,
    TaggedAttempt,

    // In the lists.
    Dictionary,
    RuleFilter,
    BranchList,
    Wildcard,

    // In the automata.
    Kmp,
    Progressions,
    AbsorbingLoops,
    WritingLoops,
    Flat,

    // In the backtracker.
    LooserPattern,
    Twins,
    WholeRun,
    LastRun,
    RunLengths,
    CopySearch,
    RunExtents,
    OneIteration,
    BacktrackMemo,

    // In `skip`.
    LoopSkips,
    EndBytes,
    Prefilter,
    AnchoredPrefilter,
    ExactNeedles,
    InnerNeedles,
    NeedlesInLoops,
    NeedlesInBranches,
    RunSieve,
}

#[cfg(feature = "instrument")]
thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static TAKEN: Cell<u64> = const { Cell::new(0) };
    static SWITCHED_OFF: Cell<u64> = const { Cell::new(0) };
    static IS_SHRUNK: Cell<bool> = const { Cell::new(false) };
}

/// Counts work. A step is about one byte read, by whatever means, or one item of a state built.
#[inline(always)]
pub(crate) fn count(_steps: usize) {
    #[cfg(feature = "instrument")]
    STEPS.set(STEPS.get() + _steps as u64);
}

/// Whether the path may be taken. Asking notes that it was, so this is the last test of a choice.
#[inline(always)]
pub(crate) fn takes(_path: FastPath) -> bool {
    #[cfg(feature = "instrument")]
    {
        let bit = 1 << _path as u32 & !SWITCHED_OFF.get();
        TAKEN.set(TAKEN.get() | bit);
        bit != 0
    }
    #[cfg(not(feature = "instrument"))]
    true
}

/// A size at which the engine changes its ways: `usual`, unless a test has asked for `shrunk`.
#[inline(always)]
pub(crate) fn threshold(usual: usize, _shrunk: usize) -> usize {
    #[cfg(feature = "instrument")]
    if IS_SHRUNK.get() {
        return _shrunk;
    }
    usual
}

/// All the work that this thread's searches have done.
#[cfg(feature = "instrument")]
pub fn steps() -> u64 {
    STEPS.get()
}

/// The paths that this thread has taken since it last asked.
#[cfg(feature = "instrument")]
pub fn taken() -> Vec<FastPath> {
    let taken = TAKEN.take();
    FastPath::ALL.iter().copied().filter(|&path| taken >> path as u32 & 1 != 0).collect()
}

/// Switches off these paths and no others. Some are chosen when a pattern is compiled.
#[cfg(feature = "instrument")]
pub fn switch_off(paths: &[FastPath]) {
    SWITCHED_OFF.set(paths.iter().fold(0, |bits, &path| bits | 1 << path as u32));
}

/// Makes the thresholds so small that short texts and lists reach every path.
#[cfg(feature = "instrument")]
pub fn shrink_thresholds(is_shrunk: bool) {
    IS_SHRUNK.set(is_shrunk);
}
