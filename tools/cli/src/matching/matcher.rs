//! Takes each input apart into subjects, and acts on those that are selected.

use std::io::{self, Write};

use orbit_regex::bytes::{LineSearcher, Regex, RegexList};

use super::presence::{Alone, Presence};
use super::print::{self, Printer};
use super::replace::Replacement;
use super::sinks::{EachLine, EachMatch};
use super::streamed::{Delivery, Sink};
use super::trouble::Trouble;
use super::which::Which;
use crate::input::{Block, Blocks, Opener, Place, Source, split_lines, with_plain_line_ends};
use crate::patterns::Patterns;
use crate::report::complain;

/// `--count` searches a line in parts once it is longer than this.
const LONGEST_COUNTED_LINE: usize = 1 << 20;

pub enum Subjects {
    Lines(LineSearcher),
    /// Each input is one. With a regex, only the spans of its first match are wanted.
    Whole(Option<Regex>),
}

pub enum Action<'a> {
    Count,
    Print(Printer<'a>),
    Replace(Replacement),
    /// Prints the patterns that match each subject.
    Name(Which, Printer<'a>),
    /// Counts the subjects for each pattern.
    Tally(Which),
}

pub struct Matcher<'a> {
    pub patterns: &'a Patterns,
    pub list: &'a RegexList,
    pub alone: Alone<'a>,
    pub hold_limit: usize,
    pub action: Action<'a>,
    pub all: bool,
    pub takes_first_pattern: bool,
    /// The subjects to select are those that do not match.
    pub inverts: bool,
    pub opener: &'a Opener,
    pub out: &'a mut dyn Write,
    /// How many subjects of the current input were selected.
    pub selected: u64,
    pub has_failed: bool,
}

impl<'a> Matcher<'a> {
    pub fn search(&mut self, source: &Source, subjects: &Subjects) -> Result<(), Trouble> {
        self.out.flush()?;
        match subjects {
            Subjects::Lines(_) if matches!(source, Source::Text(text) if text.is_empty()) => {
                self.subject(Place::start_of(source), b"", b"")
            }
            Subjects::Lines(searcher) => self.by_line(source, searcher),
            Subjects::Whole(Some(regex)) => self.first_spans(source, regex),
            Subjects::Whole(None) => self.whole(source),
        }
    }

    /// Reports any trouble but in writing, after which there is no point in going on.
    pub fn survive(
        &mut self,
        result: Result<(), Trouble>,
        place: impl Fn() -> String,
    ) -> io::Result<()> {
        let problem = match result {
            Ok(()) => return Ok(()),
            Err(Trouble::Output(error)) => return Err(error),
            Err(Trouble::Input(error)) => error.to_string(),
            Err(Trouble::Search(error)) => self.patterns.blame(&error),
            Err(Trouble::Stream(error)) => self.patterns.blame_in_stream(&error),
        };
        self.has_failed = true;
        self.out.flush()?;
        complain(format_args!("{}: {problem}", place()));
        Ok(())
    }

    fn by_line(&mut self, source: &Source, searcher: &LineSearcher) -> Result<(), Trouble> {
        let reader = self.opener.open(source).map_err(Trouble::Input)?;
        let mut blocks = Blocks::new(reader, self.opener.terminator);
        let (mut place, mut scratch) = (Place::start_of(source), Vec::new());
        // A count needs no line numbers, unless a back-reference's search may have to be reported.
        let may_fail =
            |text: &[u8]| text.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
        let only_counts =
            matches!(self.action, Action::Count) && !self.patterns.texts().any(may_fail);
        if only_counts {
            blocks.longest_line = LONGEST_COUNTED_LINE;
        }
        let mut long_line = None;
        while let Some(block) = blocks.next().map_err(Trouble::Input)? {
            let block = self.count_long_line(&mut long_line, block)?;
            if matches!(self.action, Action::Replace(_)) {
                for line in split_lines(block, self.opener) {
                    let result = self.subject(place, line.text, line.end);
                    self.survive(result, || place.to_string())?;
                    place.line += 1;
                }
            } else {
                let block = with_plain_line_ends(block, &mut scratch, self.opener);
                if only_counts {
                    self.count_block(block, searcher)?;
                } else {
                    self.select_in_block(&mut place, block, searcher)?;
                }
            }
            // The next read may wait, and what is done should not wait with it.
            self.out.flush()?;
        }
        Ok(())
    }

    /// Deals with what the block has of a line that comes in parts, and returns the whole lines.
    fn count_long_line<'b>(
        &mut self,
        line: &mut Option<Presence<'a>>,
        block: Block<'b>,
    ) -> Result<&'b [u8], Trouble> {
        let lines = match block {
            Block::Lines(lines) => lines,
            Block::Part(part) => {
                line.get_or_insert_with(|| self.presence()).feed(part)?;
                return Ok(&[]);
            }
        };
        let Some((mut presence, last)) =
            line.take().and_then(|line| Some((line, split_lines(lines, self.opener).next()?)))
        else {
            return Ok(lines);
        };
        presence.feed(last.text)?;
        self.selected += u64::from(presence.finish()? != self.inverts);
        Ok(&lines[last.text.len() + last.end.len()..])
    }

    fn presence(&self) -> Presence<'a> {
        Presence::new(self.list, self.patterns, self.alone)
    }

    fn count_block(&mut self, block: &[u8], searcher: &LineSearcher) -> Result<(), Trouble> {
        let matching = searcher.lines(block).try_fold(0, |count, line| line.map(|_| count + 1))?;
        self.selected += if self.inverts { self.count_lines(block) - matching } else { matching };
        Ok(())
    }

    fn count_lines(&self, lines: &[u8]) -> u64 {
        let terminator = self.opener.terminator;
        let is_unfinished = lines.last().is_some_and(|&last| last != terminator);
        memchr::memchr_iter(terminator, lines).count() as u64 + u64::from(is_unfinished)
    }

    /// Moves `place` on from the first line of the block to the line after its last.
    fn select_in_block(
        &mut self,
        place: &mut Place<'_>,
        block: &[u8],
        searcher: &LineSearcher,
    ) -> io::Result<()> {
        let mut done = 0;
        for found in searcher.lines(block) {
            let line = match &found {
                Ok(line) => line.range(),
                Err(error) => error.line().unwrap_or(done..block.len()),
            };
            self.pass_unmatched(place, &block[done..line.start])?;
            done = block.len().min(line.end + 1);
            let result = match (found, &self.action) {
                (Err(error), _) => Err(error.into()),
                (Ok(_), _) if self.inverts => Ok(()),
                (Ok(_), Action::Count) => {
                    self.selected += 1;
                    Ok(())
                }
                (Ok(line), _) => self.subject(*place, line.as_bytes(), b""),
            };
            self.survive(result, || place.to_string())?;
            place.line += 1;
        }
        self.pass_unmatched(place, &block[done..])
    }

    fn pass_unmatched(&mut self, place: &mut Place<'_>, lines: &[u8]) -> io::Result<()> {
        if !self.inverts {
            place.line += self.count_lines(lines);
            return Ok(());
        }
        // CRLF was converted already, so any CR that is left belongs to its line.
        let terminator = self.opener.terminator;
        for line in lines.split_inclusive(|&byte| byte == terminator) {
            self.select_unmatched(*place, line.strip_suffix(&[terminator]).unwrap_or(line))?;
            place.line += 1;
        }
        Ok(())
    }

    fn select_unmatched(&mut self, place: Place<'_>, text: &[u8]) -> io::Result<()> {
        self.selected += 1;
        match &self.action {
            Action::Print(printer) => printer.print_unmatched(self.out, place, text),
            _ => Ok(()),
        }
    }

    fn first_spans(&mut self, source: &Source, regex: &Regex) -> Result<(), Trouble> {
        let found = self.opener.search_subject(source, regex).map_err(Trouble::Input)?;
        self.selected += u64::from(found.is_some() != self.inverts);
        if let (Some(found), Action::Print(_)) = (found, &self.action) {
            print::spans(self.out, found.iter())?;
        }
        Ok(())
    }

    fn whole(&mut self, source: &Source) -> Result<(), Trouble> {
        let (place, list) = (Place::start_of(source), self.list);
        let mut chunks = self.opener.subject_chunks(source).map_err(Trouble::Input)?;
        // Those two are decided only by the end of the input, and then show its text.
        let is_streamed = !self.inverts && !self.takes_first_pattern;
        let sink: &mut dyn Sink = match &mut self.action {
            Action::Count => {
                let (mut presence, mut is_found) = (self.presence(), false);
                while !is_found {
                    let Some(parts) = chunks.next().map_err(Trouble::Input)? else { break };
                    is_found = presence.feed(parts.texts[0])? || presence.feed(parts.texts[1])?;
                }
                self.selected += u64::from(presence.finish()? != self.inverts);
                return Ok(());
            }
            Action::Print(printer) if is_streamed && printer.needs_lines() => {
                &mut EachLine::new(printer, list, place)
            }
            Action::Print(printer) if is_streamed => &mut EachMatch { printer, place },
            Action::Replace(replacement) if is_streamed => {
                &mut replacement.sink(self.out, source)?
            }
            Action::Replace(replacement) => {
                let subject = chunks.collect(true).map_err(Trouble::Input)?;
                let found = list.first_pattern_captures(&subject.text);
                let groups = found.as_ref().ok().and_then(|found| Some(&found.as_ref()?.1));
                replacement.sink(self.out, source)?.write(self.out, &subject, groups)?;
                self.selected += u64::from(found?.is_some());
                return Ok(());
            }
            _ => {
                return self.subject(
                    place,
                    &chunks.collect(false).map_err(Trouble::Input)?.text,
                    b"",
                );
            }
        };
        let delivery = Delivery::new(sink, self.out, self.all);
        self.selected += u64::from(delivery.run(chunks, list, self.hold_limit)?);
        Ok(())
    }

    /// `end` is the line end that came after it.
    fn subject(&mut self, place: Place<'_>, text: &[u8], end: &[u8]) -> Result<(), Trouble> {
        if self.inverts {
            if !self.list.is_match(text)? {
                self.select_unmatched(place, text)?;
            }
            return Ok(());
        }
        let matches = || {
            let first = self.takes_first_pattern.then(|| self.list.first_pattern_captures(text));
            let leftmost = if first.is_some() {
                0
            } else if self.all {
                usize::MAX
            } else {
                1
            };
            first
                .and_then(Result::transpose)
                .into_iter()
                .chain(self.list.captures_iter(text).take(leftmost))
        };
        let has_matched = match &mut self.action {
            Action::Count => self.list.is_match(text)?,
            Action::Print(printer) => printer.print(self.out, place, text, matches())?,
            Action::Name(which, printer) => {
                printer.print_patterns(self.out, place, text, which.ask(self.list, text)?)?
            }
            Action::Tally(which) => !which.ask(self.list, text)?.is_empty(),
            Action::Replace(replacement) => {
                replacement.write(self.out, place.source, text, end, matches())?
            }
        };
        self.selected += u64::from(has_matched);
        Ok(())
    }
}
