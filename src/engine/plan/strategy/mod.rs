//! The ways in which a pattern can be searched for. `Compiled` gives each pattern one of them.

pub(super) mod automata;
pub(super) mod backtrack;
pub(super) mod branches;
pub(super) mod literals;
mod looser;

use std::panic::{RefUnwindSafe, UnwindSafe};

use automata::ByAutomata;

pub(super) use super::searcher::Carry;
pub(super) use crate::engine::matcher::groups::{Groups, Report};
use crate::engine::support::usage::Usage;
use crate::engine::support::{Goal, Search, Span};
use crate::error::Error;

/// What a search tells of its match, if there is one. Only one that backtracks can fail.
pub(crate) type Answer<T> = Result<Option<T>, Error>;

/// Every strategy gives the same answers. If every match of its pattern starts at the start of the
/// text, it is given only anchored searches.
pub(crate) trait Strategy: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What the strategy does, in a few lines for a person to read.
    fn describe(&self) -> String;

    /// With `Goal::FirstEnd`, the first offset at which a match ends; the backtracker may give a
    /// later end. With `Goal::Any`, the offset means nothing.
    fn first_end(&self, search: &Search<'_>, goal: Goal) -> Answer<usize>;

    fn find(&self, search: &Search<'_>, carried: Carry<'_>) -> Answer<Span>;

    fn groups(&self, search: &Search<'_>, carried: Carry<'_>, report: Report<'_>) -> Answer<()>;

    fn usage(&self) -> Usage;

    /// What a stream runs on. The backtracker has nothing that can read a text in pieces.
    fn automata(&self) -> Option<&ByAutomata> {
        None
    }
}
