//! orbit-regex through its Rust API, with reusable storage for its groups.

use orbit_regex::bytes::{FallibleRegex, RegexBuilder, RegexList};
use orbit_regex::{CaptureLocations, Syntax};

use super::matcher::{Found, Matcher, Runner, Set, group_bytes, members};
use crate::Result;
use crate::workload::{Answer, Pattern, Texts};

/// For a list, it holds only the options.
pub fn orbit_builder(pattern: &Pattern) -> RegexBuilder {
    let mut builder = RegexBuilder::new(pattern.texts.one().unwrap_or_default());
    builder.syntax(if pattern.basic { Syntax::Basic } else { Syntax::Extended });
    builder.case_insensitive(pattern.ignore_case).utf8(pattern.utf8);
    builder
}

struct Orbit(FallibleRegex, CaptureLocations);

pub fn compile(pattern: &Pattern) -> Result<Box<dyn Runner>> {
    if let Texts::List(texts) = &pattern.texts {
        let list = RegexList::with_options(texts, &orbit_builder(pattern))?;
        let mut found = Vec::new();
        return Ok(Box::new(Set(move |line: &[u8]| {
            list.matches_into(line, &mut found)?;
            Ok(members(found.iter().copied()))
        })));
    }
    let regex = orbit_builder(pattern).build_fallible()?;
    let groups = regex.capture_locations();
    Ok(Box::new(Orbit(regex, groups)))
}

impl Matcher for Orbit {
    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(line)?)
    }

    #[inline]
    fn captures_at(&mut self, text: &[u8], start: usize) -> Result<Option<Found>> {
        let Self(regex, groups) = self;
        Ok(regex.captures_read_at(groups, text, start)?.map(|found| Found {
            span: found.range(),
            bytes: group_bytes(groups.len(), |group| groups.get(group)),
        }))
    }

    fn count(&mut self, text: &[u8]) -> Result<Answer> {
        let mut matches = self.0.find_iter(text);
        matches.try_fold(Answer::default(), |sum, found| Ok(sum + Answer::one(found?.len())))
    }
}
