//! The three ways to print matches.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use clap::ColorChoice;
use orbit_regex::ListError;
use orbit_regex::bytes::{Captures, Iterations};
use serde::Serialize;

use super::human;
use super::iterations::IterationFinder;
use super::trouble::Trouble;
use crate::args::Format;
use crate::input::{Place, Source};
use crate::patterns::Patterns;

pub struct Printer<'a> {
    format: Format,
    style: human::Style<'a>,
    pub iterations: Option<IterationFinder>,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    file: Option<Cow<'a, str>>,
    line: u64,
    /// Counted from 1, and left out where there is only one pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<usize>,
    spans: Vec<Option<[u64; 2]>>,
    texts: Vec<Option<Cow<'a, str>>>,
    /// Only for a pattern that names some group.
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<Option<&'a str>>>,
    /// Only with `--iterations`: the spans of each group.
    #[serde(skip_serializing_if = "Option::is_none")]
    iterations: Option<Vec<Vec<[u64; 2]>>>,
    /// Only for a line that was selected for having no match.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<Cow<'a, str>>,
}

#[derive(Serialize)]
struct JsonPatterns<'a> {
    file: Option<Cow<'a, str>>,
    line: u64,
    /// Counted from 1.
    patterns: Vec<usize>,
    text: Cow<'a, str>,
}

impl<'a> JsonLine<'a> {
    fn at(place: Place<'a>) -> Self {
        let file = match place.source {
            Source::File(path) => Some(path.to_string_lossy()),
            Source::Stdin => Some("-".into()),
            Source::Text(_) => None,
        };
        Self {
            file,
            line: place.line,
            pattern: None,
            spans: Vec::new(),
            texts: Vec::new(),
            names: None,
            iterations: None,
            text: None,
        }
    }

    fn of_match(place: Place<'a>, pattern: Option<usize>, groups: &'a Captures<'a>) -> Self {
        let spans = groups.iter().map(|group| group.map(|m| ends(place, m.range()))).collect();
        let texts = groups.iter().map(|group| group.map(|m| String::from_utf8_lossy(m.as_bytes())));
        let names = groups.names().any(|name| name.is_some()).then(|| groups.names().collect());
        Self { pattern, spans, texts: texts.collect(), names, ..Self::at(place) }
    }

    fn with(self, place: Place<'_>, iterations: Option<&Iterations<'_>>) -> Self {
        let spans = |all: &Iterations<'_>, group| {
            all.group(group).map(|each| ends(place, each.range())).collect()
        };
        let iterations = iterations.map(|all| (0..all.len()).map(|n| spans(all, n)).collect());
        Self { iterations, ..self }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        out.write_all(b"\n")
    }
}

fn ends(place: Place<'_>, span: Range<usize>) -> [u64; 2] {
    let Range { start, end } = place.locate(span);
    [start, end]
}

impl<'a> Printer<'a> {
    pub fn new(
        format: Format,
        color: ColorChoice,
        names_files: bool,
        terminator: u8,
        patterns: &'a Patterns,
    ) -> Self {
        let is_wanted = || {
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        let colored = match color {
            ColorChoice::Auto => io::stdout().is_terminal() && is_wanted(),
            choice => choice == ColorChoice::Always,
        };
        Self {
            format,
            style: human::Style { colored, names_files, terminator, patterns },
            iterations: None,
        }
    }

    pub fn terminator(&self) -> u8 {
        self.style.terminator
    }

    /// How many lines end in `text`, if the format shows the numbers of lines.
    pub fn lines_in(&self, text: &[u8]) -> u64 {
        if self.format == Format::Spans {
            0
        } else {
            memchr::memchr_iter(self.terminator(), text).count() as u64
        }
    }

    /// Whether it needs the text around a match.
    pub fn needs_lines(&self) -> bool {
        self.format == Format::Human || self.iterations.is_some()
    }

    pub fn print_unmatched(
        &self,
        out: &mut dyn Write,
        place: Place<'_>,
        text: &[u8],
    ) -> io::Result<()> {
        if self.format == Format::Json {
            return JsonLine { text: Some(String::from_utf8_lossy(text)), ..JsonLine::at(place) }
                .write(out);
        }
        human::plain_line(out, self.style, place, text)
    }

    /// Prints a subject with the patterns that match it. Returns whether there is one.
    pub fn print_patterns(
        &self,
        out: &mut dyn Write,
        place: Place<'_>,
        text: &[u8],
        patterns: &[usize],
    ) -> io::Result<bool> {
        if patterns.is_empty() {
            return Ok(false);
        }
        if self.format == Format::Json {
            let JsonLine { file, line, .. } = JsonLine::at(place);
            let patterns = patterns.iter().map(|index| index + 1).collect();
            let text = String::from_utf8_lossy(text);
            serde_json::to_writer(&mut *out, &JsonPatterns { file, line, patterns, text })?;
            writeln!(out)?;
        } else {
            human::plain_line(out, self.style, place, text)?;
            patterns.iter().try_for_each(|&index| human::pattern(out, self.style, index))?;
        }
        Ok(true)
    }

    /// Returns whether there was a match.
    pub fn print<'t>(
        &self,
        out: &mut dyn Write,
        mut place: Place<'_>,
        text: &'t [u8],
        matches: impl Iterator<Item = Result<(usize, Captures<'t>), ListError>>,
    ) -> Result<bool, Trouble> {
        let (mut counted, mut has_matched) = (0, false);
        let mut shown = human::Shown::default();
        for found in matches {
            let (pattern, groups) = found?;
            let start = groups.get_match().start();
            place.line += self.lines_in(&text[counted..start]);
            (counted, has_matched) = (start, true);
            let finder = self.iterations.as_ref();
            let iterations =
                finder.map(|own| own.find(pattern, text, groups.get_match())).transpose()?;
            match self.format {
                Format::Human => {
                    shown.add(out, self.style, place, text, (pattern, groups, iterations))?
                }
                Format::Spans => {
                    spans(out, groups.iter().map(|group| group.map(|m| place.locate(m.range()))))?
                }
                Format::Json => {
                    let number = self.style.patterns.are_several().then_some(pattern + 1);
                    JsonLine::of_match(place, number, &groups)
                        .with(place, iterations.as_ref())
                        .write(out)?;
                }
            }
        }
        shown.finish(out, self.style, place, text)?;
        Ok(has_matched)
    }
}

pub fn spans(
    out: &mut dyn Write,
    groups: impl Iterator<Item = Option<Range<u64>>>,
) -> io::Result<()> {
    for group in groups {
        match group {
            Some(Range { start, end }) => write!(out, "({start},{end})")?,
            None => out.write_all(b"(?,?)")?,
        }
    }
    out.write_all(b"\n")
}
