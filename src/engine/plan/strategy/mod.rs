//! The ways in which a pattern can be searched for. `plan` gives each pattern one of them.

pub(crate) mod anchored;
pub(crate) mod backtrack;
pub(crate) mod forward;
pub(crate) mod literals;
mod looser;
pub(crate) mod one_tier;

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

pub(crate) use crate::engine::matcher::groups::Groups;
use crate::engine::plan::automata::Automata;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::Search;
pub(crate) use crate::engine::support::usage::Usage;
use crate::error::Error;

/// The chooser, for a strategy that searches for a second pattern on the side.
pub(crate) type Plan = fn(Prepared) -> Result<Box<dyn Strategy>, Error>;

/// Every strategy gives the same answers. Only one that backtracks can return an error.
///
/// A search that is part of an iteration comes with what that iteration carries.
pub(crate) trait Strategy: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What the strategy does, in a few lines for a person to read.
    fn describe(&self) -> String;

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error>;

    /// The first offset at which any match ends. The backtracker may give a later end.
    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error>;

    fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error>;

    /// Returns whether there is a match, and if so calls `report` once.
    fn captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error>;

    fn usage(&self) -> Usage;

    /// What a stream runs on. The backtracker has nothing that can read a text in pieces.
    fn automata(&self) -> Option<&Automata> {
        None
    }
}
