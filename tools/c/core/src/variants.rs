//! The regexes that one pattern is compiled into, each when a search first needs it.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use once_cell::race::OnceBox;
use orbit_regex::Error;
use orbit_regex::bytes::{FallibleRegex, RegexBuilder};

use crate::failure::Failure;
use crate::memory::Footprint;

/// A regex builds its programs and tables during its first few searches.
const BUILDING_SEARCHES: u8 = 8;

pub struct Variants {
    /// By `newline_anchor`, which callers change between searches.
    regexes: [OnceBox<Result<FallibleRegex, Error>>; 2],
    footprint: Footprint,
    /// How many more searches first make sure that there is room for the footprint.
    checks_left: AtomicU8,
}

impl Variants {
    pub fn new(footprint: Footprint) -> Self {
        Self { regexes: Default::default(), footprint, checks_left: BUILDING_SEARCHES.into() }
    }

    #[inline(always)]
    pub fn get(
        &self,
        newline_anchor: bool,
        builder: impl FnOnce() -> RegexBuilder,
    ) -> Result<&Result<FallibleRegex, Error>, Failure> {
        match self.regexes[usize::from(newline_anchor)].get() {
            Some(regex) if self.checks_left.load(Relaxed) == 0 => Ok(regex),
            _ => self.get_early(newline_anchor, builder),
        }
    }

    #[cold]
    fn get_early(
        &self,
        newline_anchor: bool,
        builder: impl FnOnce() -> RegexBuilder,
    ) -> Result<&Result<FallibleRegex, Error>, Failure> {
        self.footprint.check()?;
        self.checks_left.store(self.checks_left.load(Relaxed).saturating_sub(1), Relaxed);
        let build = || Box::new(builder().newline(newline_anchor).build_fallible());
        Ok(self.regexes[usize::from(newline_anchor)].get_or_init(build))
    }

    pub fn is_empty(&self) -> bool {
        self.regexes.iter().all(|regex| regex.get().is_none())
    }
}
