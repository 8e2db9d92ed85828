//! orbit-regex and the regex crate, each with reusable storage for its groups.

use orbit_regex::bytes::{FallibleRegex, RegexBuilder};
use orbit_regex::{CaptureLocations, Syntax};

use super::{Matcher, Runner, total};
use crate::Result;
use crate::workload::{Answer, Pattern};

pub fn orbit_builder(pattern: &Pattern) -> RegexBuilder {
    let mut builder = RegexBuilder::new(&pattern.text);
    builder.syntax(if pattern.basic { Syntax::Basic } else { Syntax::Extended });
    builder.case_insensitive(pattern.ignore_case).utf8(pattern.utf8);
    builder
}

/// A search that runs out of budget counts as no match, and so shows as a wrong answer.
pub struct Orbit(FallibleRegex, CaptureLocations);

impl Orbit {
    pub fn compile(pattern: &Pattern) -> Result<Box<dyn Runner>> {
        let regex = orbit_builder(pattern).build_fallible()?;
        let groups = regex.capture_locations();
        Ok(Box::new(Self(regex, groups)))
    }
}

impl Matcher for Orbit {
    fn captures(&mut self, line: &[u8]) -> Option<usize> {
        self.0.captures_read(&mut self.1, line).ok()??;
        Some(
            (0..self.1.len())
                .filter_map(|group| self.1.get(group))
                .map(|(start, end)| end - start)
                .sum(),
        )
    }

    fn is_match(&mut self, line: &[u8]) -> bool {
        self.0.is_match(line).unwrap_or(false)
    }

    fn count(&mut self, text: &[u8]) -> Answer {
        total(self.0.find_iter(text).flatten().map(|found| found.len()))
    }

    fn nfa_fallbacks(&self) -> u64 {
        self.0.nfa_fallbacks()
    }
}

pub struct RegexCrate(regex::bytes::Regex, regex::bytes::CaptureLocations);

impl RegexCrate {
    pub fn compile(translated: &str, pattern: &Pattern) -> Result<Box<dyn Runner>> {
        let regex = regex::bytes::RegexBuilder::new(translated)
            .unicode(pattern.utf8)
            .case_insensitive(pattern.ignore_case)
            .dot_matches_new_line(true)
            .size_limit(1 << 30)
            .build()?;
        let groups = regex.capture_locations();
        Ok(Box::new(Self(regex, groups)))
    }
}

impl Matcher for RegexCrate {
    fn captures(&mut self, line: &[u8]) -> Option<usize> {
        self.0.captures_read(&mut self.1, line)?;
        Some(
            (0..self.1.len())
                .filter_map(|group| self.1.get(group))
                .map(|(start, end)| end - start)
                .sum(),
        )
    }

    fn is_match(&mut self, line: &[u8]) -> bool {
        self.0.is_match(line)
    }

    fn count(&mut self, text: &[u8]) -> Answer {
        total(self.0.find_iter(text).map(|found| found.len()))
    }
}
