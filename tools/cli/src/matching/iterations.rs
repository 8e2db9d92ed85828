//! `--iterations`: a second search over each match, for every span that its groups matched.

use std::io;

use orbit_regex::bytes::{FallibleRegex, Input, Iterations, Match, RegexBuilder};

use super::trouble::Trouble;
use crate::patterns::Patterns;
use crate::report::Failure;
use crate::terminal::underlined;

/// Each pattern, compiled by itself.
pub struct IterationFinder(Vec<FallibleRegex>);

impl IterationFinder {
    /// Refuses a pattern whose iterations cannot be listed, before any input is read.
    pub fn new(
        patterns: &Patterns,
        builder: impl Fn(&[u8]) -> RegexBuilder,
    ) -> Result<Self, Failure> {
        let compile = |(index, text)| {
            let regex = builder(text).build_fallible();
            regex.and_then(|regex| regex.iterations(b"").map(|_| regex.clone())).map_err(|error| {
                let (prefix, cause) = (patterns.prefix(index), underlined(text, error.span()));
                Failure::Message(format!("{prefix}{error}\n{cause}"))
            })
        };
        patterns.texts().enumerate().map(compile).collect::<Result<_, _>>().map(Self)
    }

    /// `found` is a match of the pattern in `text`.
    pub fn find<'t>(
        &self,
        pattern: usize,
        text: &'t [u8],
        found: Match<'t>,
    ) -> Result<Iterations<'t>, Trouble> {
        let input = Input::new(text).range(found.range()).anchored(true);
        let iterations = self.0[pattern].search_iterations(input);
        let iterations = iterations.map_err(|error| Trouble::Input(io::Error::other(error)))?;
        Ok(iterations.expect("a pattern matches by itself where it did in the list"))
    }
}
