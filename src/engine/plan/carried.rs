//! What one search of an iteration hands to the next.

use super::searcher::DeadEnds;
use crate::engine::matcher::backtrack::Handover;
use crate::engine::matcher::kmp::Window;
use crate::engine::support::batch::Batch;
use crate::engine::support::rare::Rare;

/// Serves searches of one text that end alike, and whose starts do not fall. They may be anchored,
/// and they may fail.
#[derive(Debug, Default)]
pub(crate) struct Carried {
    /// The caller takes every match in turn, and looks in `batch` before it searches again.
    pub takes_batches: bool,
    pub batch: Rare<Batch>,
    pub findings: Rare<Findings>,
}

/// What searches have learned of the text beyond their matches, which keeps an iteration linear.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub dead_ends: Option<DeadEnds>,
    /// For a pattern with a back-reference.
    pub backtracker: Option<Box<Handover>>,
    /// For a long literal.
    pub window: Window,
}
