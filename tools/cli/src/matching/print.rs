//! The three ways to print matches.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use clap::ColorChoice;
use orbit_regex::Error;
use orbit_regex::bytes::Captures;
use serde::Serialize;

use super::{Trouble, human};
use crate::args::Format;
use crate::input::Source;

/// Where a subject starts.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub source: &'a Source,
    pub line: u64,
}

pub struct Printer {
    format: Format,
    style: human::Style,
}

#[derive(Serialize)]
struct JsonMatch<'a> {
    file: Option<Cow<'a, str>>,
    line: u64,
    spans: Vec<Option<[usize; 2]>>,
    texts: Vec<Option<Cow<'a, str>>>,
}

impl Printer {
    pub fn new(format: Format, color: ColorChoice, names_files: bool) -> Self {
        let is_wanted = || {
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        let colored = match color {
            ColorChoice::Auto => io::stdout().is_terminal() && is_wanted(),
            choice => choice == ColorChoice::Always,
        };
        Self { format, style: human::Style { colored, names_files } }
    }

    /// Returns whether there was a match.
    pub(super) fn print<'t>(
        &self,
        out: &mut dyn Write,
        mut place: Place<'_>,
        text: &'t [u8],
        matches: impl Iterator<Item = Result<Captures<'t>, Error>>,
    ) -> Result<bool, Trouble> {
        let (mut counted, mut has_matched) = (0, false);
        let mut shown = human::Shown::default();
        for groups in matches {
            let groups = groups?;
            let start = groups.get_match().start();
            place.line += memchr::memchr_iter(b'\n', &text[counted..start]).count() as u64;
            (counted, has_matched) = (start, true);
            match self.format {
                Format::Human => shown.add(out, self.style, place, text, groups)?,
                Format::Spans => spans(out, groups.iter().map(|group| group.map(|m| m.range())))?,
                Format::Json => json(out, place, &groups)?,
            }
        }
        shown.finish(out, self.style, text)?;
        Ok(has_matched)
    }
}

pub fn spans<N: Display>(
    out: &mut dyn Write,
    groups: impl Iterator<Item = Option<Range<N>>>,
) -> io::Result<()> {
    for group in groups {
        match group {
            Some(Range { start, end }) => write!(out, "({start},{end})")?,
            None => out.write_all(b"(?,?)")?,
        }
    }
    out.write_all(b"\n")
}

fn json(out: &mut dyn Write, place: Place<'_>, groups: &Captures<'_>) -> io::Result<()> {
    let record = JsonMatch {
        file: match place.source {
            Source::File(path) => Some(path.to_string_lossy()),
            Source::Stdin => Some("-".into()),
            Source::Text(_) => None,
        },
        line: place.line,
        spans: groups.iter().map(|group| group.map(|m| [m.start(), m.end()])).collect(),
        texts: groups
            .iter()
            .map(|group| group.map(|m| String::from_utf8_lossy(m.as_bytes())))
            .collect(),
    };
    serde_json::to_writer(&mut *out, &record)?;
    out.write_all(b"\n")
}
