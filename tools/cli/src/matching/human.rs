//! Matches for people: each line once, then the groups of each match in it.

use std::io::{self, Write};
use std::ops::Range;

use orbit_regex::bytes::Captures;

use super::print::Place;
use crate::terminal::visible;

/// SGR parameters: bold for the match, then colours that the groups take in turn.
const MATCH_STYLE: &str = "1";
const GROUP_STYLES: [&str; 6] = ["1;31", "1;32", "1;33", "1;34", "1;35", "1;36"];
const FAINT: &str = "2";

/// The matches of a line that are held back to be coloured in it. Later ones are only listed.
const MOST_COLORED: usize = 1000;

#[derive(Clone, Copy)]
pub struct Style {
    pub colored: bool,
    pub names_files: bool,
}

impl Style {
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

/// The line that is being shown, or the lines that its matches span.
#[derive(Default)]
pub struct Shown<'t> {
    label: String,
    span: Option<Range<usize>>,
    held: Vec<Captures<'t>>,
}

impl<'t> Shown<'t> {
    pub fn add(
        &mut self,
        out: &mut dyn Write,
        style: Style,
        place: Place<'_>,
        text: &[u8],
        groups: Captures<'t>,
    ) -> io::Result<()> {
        let found = groups.get_match();
        let line_end = |at| memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len);
        match &mut self.span {
            Some(span) if found.end() <= span.end => {
                if self.held.is_empty() {
                    return list(out, style, &groups);
                }
            }
            _ => {
                self.finish(out, style, text)?;
                let start = memchr::memrchr(b'\n', &text[..found.start()]).map_or(0, |at| at + 1);
                self.span = Some(start..line_end(found.end()));
                let file =
                    if style.names_files { place.source.name() + ":" } else { String::new() };
                self.label = format!("{file}{}: ", place.line);
            }
        }
        self.held.push(groups);
        if self.held.len() == MOST_COLORED { self.finish(out, style, text) } else { Ok(()) }
    }

    pub fn finish(&mut self, out: &mut dyn Write, style: Style, text: &[u8]) -> io::Result<()> {
        let Some(span) = self.span.clone().filter(|_| !self.held.is_empty()) else { return Ok(()) };
        style.paint(out, Some(FAINT), &self.label)?;
        let mut written = span.start;
        for groups in self.held.iter().filter(|_| style.colored) {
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
        self.held.drain(..).try_for_each(|groups| list(out, style, &groups))
    }
}

fn list(out: &mut dyn Write, style: Style, groups: &Captures<'_>) -> io::Result<()> {
    let span_width = 2 * groups.get_match().end().to_string().len() + 3;
    for (number, group) in groups.iter().enumerate() {
        let span = group.map_or("unset".into(), |m| format!("({},{})", m.start(), m.end()));
        match group {
            None => style.paint(out, Some(FAINT), &format!("{number:>4}  {span}"))?,
            Some(found) => {
                style.paint(out, Some(FAINT), &format!("{number:>4}  {span:span_width$}  "))?;
                match visible(found.as_bytes()) {
                    text if text.is_empty() => style.paint(out, Some(FAINT), "(empty)")?,
                    text => style.paint(out, Some(style_of(number)), &text)?,
                }
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
