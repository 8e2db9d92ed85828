//! What one search of an iteration hands to the next.

use super::searcher::DeadEnds;
use crate::engine::matcher::backtrack::Handover;
use crate::engine::matcher::kmp::Window;
use crate::engine::support::batch::Batch;
use crate::engine::support::rare::Rare;

/// Serves searches of one text that end alike, and whose starts do not fall. They may be anchored, and they may fail.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    pub dead_ends: DeadEnds,
    /// What the backtracker has learned, if the pattern has a back-reference.
    pub backtracker: Rare<Handover>,
    /// How far the text has been read, if the pattern is a long literal.
    pub window: Rare<Window>,
    /// The caller takes every match in turn, and looks in `batch` before it searches again.
    pub takes_batches: bool,
    pub batch: Rare<Batch>,
}
