//! Finds the matching lines of a buffer by searching the buffer as a whole.
//!
//! The list is compiled so that no match crosses a line end. The first offset at which any match
//! ends therefore lies in the first matching line, and only that line's ends are looked for.

use std::ops::Range;

use super::error::ListError;
use super::parts::Parts;
use super::search::List;
use crate::engine::support::Search;

/// Stands for the next match of a part that has no more.
const NEVER: usize = usize::MAX;

pub(crate) struct LineScan<'l, 't> {
    list: &'l List,
    /// The buffer without its last terminator, after which no line begins.
    text: &'t [u8],
    /// Where the next line starts. It is past the end of `text` once there is none.
    start: usize,
    /// Where the next match ends, for the words, the merged patterns and the separate ones. Each is
    /// kept until the scan has passed it, so no part reads any text twice.
    ends: [Option<usize>; 3],
}

impl<'l, 't> LineScan<'l, 't> {
    pub fn new(list: &'l List, buffer: &'t [u8]) -> Self {
        debug_assert!(list.config.flags.within_lines);
        let text = buffer.strip_suffix(&[list.config.flags.line_terminator]).unwrap_or(buffer);
        Self { list, text, start: usize::from(buffer.is_empty()), ends: [None; 3] }
    }

    /// The next matching line, without its terminator. After an error the scan can go on.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Range<usize>>, ListError> {
        let Parts { words, merged, separate, filter } = &self.list.parts;
        let (text, terminator) = (self.text, self.list.config.flags.line_terminator);
        while self.start <= text.len() {
            let start = self.start;
            let rest = search_from(text, start);
            let mut next_end = |part: usize, find: &dyn Fn() -> Option<usize>| {
                let known = self.ends[part].filter(|&end| end >= start);
                *self.ends[part].insert(known.unwrap_or_else(|| find().unwrap_or(NEVER)))
            };
            let of_words =
                words.as_ref().map_or(NEVER, |words| next_end(0, &|| words.earliest_end(&rest)));
            let of_merged =
                merged.as_ref().map_or(NEVER, |merged| next_end(1, &|| merged.earliest_end(&rest)));
            let (certain, possible) = match (filter, separate.first()) {
                (Some(filter), _) => {
                    (of_words.min(of_merged), next_end(2, &|| filter.earliest_end(&rest)))
                }
                (None, Some(&only)) => {
                    // Only a forced backtracker can fail here, and then for the rest of the text.
                    self.start = NEVER;
                    let end =
                        self.list.members.search(only, |compiled| compiled.earliest_end(&rest));
                    (end.map_err(|error| error.in_line(start..text.len()))?.unwrap_or(NEVER), NEVER)
                }
                (None, None) => (of_words.min(of_merged), NEVER),
            };
            let inside = certain.min(possible);
            if inside == NEVER {
                break;
            }
            let line_start = memchr::memrchr(terminator, &text[start..inside])
                .map_or(start, |at| start + at + 1);
            let line_end =
                memchr::memchr(terminator, &text[inside..]).map_or(text.len(), |len| inside + len);
            self.start = line_end + 1;
            if certain <= line_end || self.confirm(line_start..line_end)? {
                return Ok(Some(line_start..line_end));
            }
        }
        self.start = NEVER;
        Ok(None)
    }

    /// Whether a separate pattern matches the line. Each line has a back-reference budget of its own.
    #[inline(never)]
    fn confirm(&self, line: Range<usize>) -> Result<bool, ListError> {
        let search = search_from(&self.text[line.clone()], 0);
        let first = self.list.separate_matches(&search).next().transpose();
        Ok(first.map_err(|error| error.in_line(line))?.is_some())
    }
}

#[inline(always)]
fn search_from(text: &[u8], start: usize) -> Search<'_> {
    Search { text, start, end: text.len(), anchored: false, not_bol: false, not_eol: false }
}
