//! Finds the matching lines of a buffer.
//!
//! The list is compiled so that no match crosses a line end. The first offset at which any match
//! ends therefore lies in the first matching line, and only that line's ends are looked for. A list
//! with a filter is asked about each line in turn instead, since the filter reads every byte anyway.

use std::ops::Range;

use super::NEVER;
use super::error::ListError;
use super::layout::Layout;
use super::rule::Kind;
use super::search::List;
use crate::engine::support::Search;

pub(crate) struct LineScan<'l, 't> {
    list: &'l List,
    layout: &'l Layout,
    /// The buffer without its last terminator, after which no line begins.
    text: &'t [u8],
    has_last_terminator: bool,
    /// Where the next line starts. It is past the end of `text` once there is none.
    start: usize,
    /// An offset in the next line that the dictionary matches, and the same for each bundle if the
    /// list has more than one part. Each is kept until the scan has passed it, so no part reads any
    /// text twice.
    literal_ahead: Option<usize>,
    bundles_ahead: Vec<Option<usize>>,
}

impl<'l, 't> LineScan<'l, 't> {
    pub fn new(list: &'l List, buffer: &'t [u8]) -> Self {
        debug_assert!(list.config.flags.within_lines);
        let (layout, stripped) =
            (list.for_any(), buffer.strip_suffix(&[list.config.flags.line_terminator]));
        let has_parts = layout.bundles.len() + usize::from(layout.uses_dictionary) > 1;
        Self {
            list,
            layout,
            text: stripped.unwrap_or(buffer),
            has_last_terminator: stripped.is_some(),
            start: usize::from(buffer.is_empty()),
            literal_ahead: None,
            bundles_ahead: if has_parts { vec![None; layout.bundles.len()] } else { Vec::new() },
        }
    }

    /// The next matching line, without its terminator. After an error the scan can go on.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Range<usize>>, ListError> {
        let (text, config) = (self.text, &self.list.config);
        let terminator = config.flags.line_terminator;
        while self.start <= text.len() {
            // Only a forced backtracker can fail here, and then for the rest of the text.
            let start = std::mem::replace(&mut self.start, NEVER);
            let (possible, certain) =
                self.look_ahead(start).map_err(|error| error.in_line(start..text.len()))?;
            if possible == NEVER {
                break;
            }
            let line_start = memchr::memrchr(terminator, &text[start..possible])
                .map_or(start, |at| start + at + 1);
            let mut line_end = memchr::memchr(terminator, &text[possible..])
                .map_or(text.len(), |len| possible + len);
            self.start = line_end + 1;
            let is_certain = certain <= line_end && !config.crlf;
            if config.crlf && (line_end < text.len() || self.has_last_terminator) {
                line_end -= usize::from(text[line_start..line_end].ends_with(b"\r"));
            }
            if is_certain || self.confirm(line_start..line_end)? {
                return Ok(Some(line_start..line_end));
            }
        }
        Ok(None)
    }

    /// Offsets in the first line from `start` on that may match, and in the first that is known to.
    #[inline(always)]
    fn look_ahead(&mut self, start: usize) -> Result<(usize, usize), ListError> {
        let Self { list, layout, .. } = *self;
        if layout.filter.is_some() || (list.config.crlf && layout.uses_dictionary) {
            return Ok((start, NEVER));
        }
        let (rest, mut possible, mut certain) =
            (Search { start, ..Search::all_of(self.text) }, NEVER, NEVER);
        if let Some(literals) = list.dictionary_in(layout) {
            let known = self.literal_ahead.filter(|&at| at >= start);
            certain = known.unwrap_or_else(|| literals.earliest_end(&rest).unwrap_or(NEVER));
            self.literal_ahead = Some(certain);
        }
        for (index, bundle) in layout.bundles.iter().enumerate() {
            let ahead = self.bundles_ahead.get_mut(index);
            let at = match ahead {
                Some(&mut Some(at)) if at >= start => at,
                _ => bundle.in_first_line(&list.members, &rest)?.unwrap_or(NEVER),
            };
            ahead.into_iter().for_each(|ahead| *ahead = Some(at));
            let first =
                if bundle.kind == Kind::BackReference { &mut possible } else { &mut certain };
            *first = at.min(*first);
        }
        Ok((possible.min(certain), certain))
    }

    /// Each line has a back-reference budget of its own.
    #[inline(never)]
    fn confirm(&self, line: Range<usize>) -> Result<bool, ListError> {
        let search = Search::all_of(&self.text[line.clone()]);
        self.list.is_match(&search).map_err(|error| error.in_line(line))
    }
}
