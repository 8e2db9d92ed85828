//! Which patterns match a subject: listed for each one, or counted over all.

use std::borrow::Cow;
use std::io::{self, Write};

use orbit_regex::ListError;
use orbit_regex::bytes::RegexList;
use serde::Serialize;

use crate::args::Format;
use crate::patterns::Patterns;

pub struct Which {
    /// A subject belongs only to the first pattern that matches it.
    only_first: bool,
    found: Vec<usize>,
    counts: Vec<u64>,
}

#[derive(Serialize)]
struct JsonCount<'a> {
    /// Counted from 1.
    pattern: usize,
    count: u64,
    regex: Cow<'a, str>,
}

impl Which {
    pub fn new(list: &RegexList, only_first: bool) -> Self {
        Self { only_first, found: Vec::new(), counts: vec![0; list.len()] }
    }

    /// The patterns that match, each of which counts the subject.
    pub fn ask(&mut self, list: &RegexList, text: &[u8]) -> Result<&[usize], ListError> {
        if self.only_first {
            self.found.clear();
            self.found.extend(list.first_pattern(text)?);
        } else {
            list.matches_into(text, &mut self.found)?;
        }
        self.found.iter().for_each(|&pattern| self.counts[pattern] += 1);
        Ok(&self.found)
    }

    pub fn print_counts(
        &self,
        out: &mut dyn Write,
        format: Format,
        patterns: &Patterns,
    ) -> io::Result<()> {
        let width = self.counts.iter().max().map_or(0, |most| most.to_string().len());
        for (index, (&count, text)) in self.counts.iter().zip(patterns.texts()).enumerate() {
            if format == Format::Json {
                let regex = String::from_utf8_lossy(text);
                serde_json::to_writer(&mut *out, &JsonCount { pattern: index + 1, count, regex })?;
                writeln!(out)?;
            } else {
                writeln!(out, "{count:width$}  {}", patterns.describe(index))?;
            }
        }
        Ok(())
    }
}
