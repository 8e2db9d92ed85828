//! Matches for people: each line once, then the groups of each match in it.

use std::io::{self, Write};
use std::ops::Range;

use orbit_regex::bytes::{Captures, Iterations, Match};

use crate::input::Place;
use crate::patterns::Patterns;
use crate::terminal::{visible, width};

/// SGR parameters: bold for the match, then colours that the groups take in turn.
const MATCH_STYLE: &str = "1";
const GROUP_STYLES: [&str; 6] = ["1;31", "1;32", "1;33", "1;34", "1;35", "1;36"];
const FAINT: &str = "2";

/// The matches of a line that are held back to be coloured in it. Later ones are only listed.
const MOST_COLORED: usize = 1000;

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub colored: bool,
    pub names_files: bool,
    pub terminator: u8,
    pub patterns: &'a Patterns,
}

impl Style<'_> {
    fn label(self, place: Place<'_>) -> String {
        if self.names_files { format!("{place}: ") } else { format!("{}: ", place.line) }
    }

    fn paint(self, out: &mut dyn Write, style: Option<&str>, text: &str) -> io::Result<()> {
        match style.filter(|_| self.colored && !text.is_empty()) {
            Some(style) => write!(out, "\x1b[{style}m{text}\x1b[0m"),
            None => out.write_all(text.as_bytes()),
        }
    }
}

fn style_of(group: usize) -> &'static str {
    group.checked_sub(1).map_or(MATCH_STYLE, |index| GROUP_STYLES[index % GROUP_STYLES.len()])
}

/// The index of a pattern, its match, and every iteration if those are to be shown.
type Found<'t> = (usize, Captures<'t>, Option<Iterations<'t>>);

pub fn plain_line(
    out: &mut dyn Write,
    style: Style<'_>,
    place: Place<'_>,
    text: &[u8],
) -> io::Result<()> {
    style.paint(out, Some(FAINT), &style.label(place))?;
    writeln!(out, "{}", visible(text))
}

pub fn pattern(out: &mut dyn Write, style: Style<'_>, index: usize) -> io::Result<()> {
    style.paint(out, Some(FAINT), &format!("   {}", style.patterns.describe(index)))?;
    writeln!(out)
}

/// The line that is being shown, or the lines that its matches span.
#[derive(Default)]
pub struct Shown<'t> {
    label: String,
    span: Option<Range<usize>>,
    held: Vec<Found<'t>>,
}

impl<'t> Shown<'t> {
    pub fn add(
        &mut self,
        out: &mut dyn Write,
        style: Style<'_>,
        place: Place<'_>,
        text: &[u8],
        found: Found<'t>,
    ) -> io::Result<()> {
        let whole = found.1.get_match();
        let line_end =
            |at| memchr::memchr(style.terminator, &text[at..]).map_or(text.len(), |len| at + len);
        match &mut self.span {
            Some(span) if whole.end() <= span.end => {
                if self.held.is_empty() {
                    return list(out, style, place, &found);
                }
            }
            _ => {
                self.finish(out, style, place, text)?;
                let start = memchr::memrchr(style.terminator, &text[..whole.start()])
                    .map_or(0, |at| at + 1);
                self.span = Some(start..line_end(whole.end()));
                self.label = style.label(place);
            }
        }
        self.held.push(found);
        if self.held.len() == MOST_COLORED { self.finish(out, style, place, text) } else { Ok(()) }
    }

    pub fn finish(
        &mut self,
        out: &mut dyn Write,
        style: Style<'_>,
        place: Place<'_>,
        text: &[u8],
    ) -> io::Result<()> {
        let Some(span) = self.span.clone().filter(|_| !self.held.is_empty()) else { return Ok(()) };
        style.paint(out, Some(FAINT), &self.label)?;
        let mut written = span.start;
        for (_, groups, _) in self.held.iter().filter(|_| style.colored) {
            let spans =
                || groups.iter().enumerate().filter_map(|(n, group)| Some((n, group?.range())));
            let mut cuts: Vec<usize> =
                spans().flat_map(|(_, span)| [span.start, span.end]).collect();
            cuts.sort_unstable();
            cuts.dedup();
            for cut in cuts {
                let innermost = spans().filter(|(_, span)| span.contains(&written)).last();
                style.paint(
                    out,
                    innermost.map(|(n, _)| style_of(n)),
                    &visible(&text[written..cut]),
                )?;
                written = cut;
            }
        }
        writeln!(out, "{}", visible(&text[written..span.end]))?;
        self.held.drain(..).try_for_each(|found| list(out, style, place, &found))
    }
}

fn list(
    out: &mut dyn Write,
    style: Style<'_>,
    place: Place<'_>,
    found: &Found<'_>,
) -> io::Result<()> {
    let (index, groups, iterations) = found;
    if style.patterns.are_several() {
        pattern(out, style, *index)?;
    }
    let span_width = 2 * place.locate(groups.get_match().range()).end.to_string().len() + 3;
    let name_width = groups.names().flatten().map(|name| width(name.as_bytes())).max();
    for ((number, last), name) in groups.iter().enumerate().zip(groups.names()) {
        let all = iterations.iter().flat_map(|all| all.group(number)).map(|each| each.get_match());
        let name = name.unwrap_or_default();
        let named =
            name_width.map(|most| format!(" {name}{}", " ".repeat(most - width(name.as_bytes()))));
        let mut label = format!("{number:>4}{}", named.unwrap_or_default());
        let label_width = width(label.as_bytes());
        let mut row = |found: Match<'_>| {
            let Range { start, end } = place.locate(found.range());
            let span = format!("({start},{end})");
            let label = std::mem::take(&mut label);
            let indent = " ".repeat(label_width - width(label.as_bytes()));
            style.paint(out, Some(FAINT), &format!("{label}{indent}  {span:span_width$}  "))?;
            match visible(found.as_bytes()) {
                text if text.is_empty() => style.paint(out, Some(FAINT), "(empty)")?,
                text => style.paint(out, Some(style_of(number)), &text)?,
            }
            writeln!(out)
        };
        all.chain(last.filter(|_| iterations.is_none())).try_for_each(&mut row)?;
        if !label.is_empty() {
            style.paint(out, Some(FAINT), &format!("{label}  unset"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}
