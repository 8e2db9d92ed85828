//! The strategy for one set of characters, alone or repeated, such as `[0-9]+` or `[^ ]`. Vector
//! searches find both ends of a match, so it needs no automaton and no cache.

use std::ops::Range;

use super::{Groups, Strategy, Usage};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::Search;
use crate::engine::support::batch::Batch;
use crate::engine::vector::{self, ByteSet, Finder, FinderJob};
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};
use crate::syntax::{Ast, Node, Repeat, SetId};

/// A set with this many characters outside ASCII probably holds those of the text, which must
/// then be decoded anyway. With fewer, the prefilter does better by spelling them out.
const MANY_CHARACTERS: usize = 256;

/// After a match this near, in a text this long, more are sought in the same call.
const NEAR: usize = 64;
const LONG_TEXT: usize = 512;

pub(crate) struct OneSet {
    /// Only a stream runs them.
    automata: Automata,
    set: SetId,
    is_repeated: bool,
    /// The bytes that may start a member, and those that may start anything else.
    starts: ByteSet,
    stops: ByteSet,
    /// The set has members outside ASCII, and the text is UTF-8.
    is_wide: bool,
    /// The bytes of a set that is matched once, if `memchr` can take them all. It is faster over a
    /// long distance than the search for any set.
    few: Option<FewBytes>,
}

#[derive(Clone, Copy)]
enum FewBytes {
    One(u8),
    Two(u8, u8),
    Three(u8, u8, u8),
}

impl FewBytes {
    fn of(set: &ByteSet) -> Option<Self> {
        let mut bytes = set.bytes();
        match [(); 4].map(|()| bytes.next()) {
            [Some(a), None, ..] => Some(Self::One(a)),
            [Some(a), Some(b), None, _] => Some(Self::Two(a, b)),
            [Some(a), Some(b), Some(c), None] => Some(Self::Three(a, b, c)),
            _ => None,
        }
    }

    #[inline(always)]
    fn find(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::One(a) => memchr::memchr(a, text),
            Self::Two(a, b) => memchr::memchr2(a, b, text),
            Self::Three(a, b, c) => memchr::memchr3(a, b, c, text),
        }
    }
}

impl OneSet {
    /// The set and whether it is repeated, if the pattern is of this kind.
    pub fn recognize(ast: &Ast) -> Option<(SetId, bool)> {
        let (set, is_repeated) = match ast[ast.ungrouped(ast.root)] {
            Node::Set(set) => (set, false),
            Node::Repeat(Repeat { body, min: 1, max: None, minimal: false }) => match ast[body] {
                Node::Set(set) => (set, true),
                _ => return None,
            },
            _ => return None,
        };
        let (bytes, is_wide) = ByteSet::of_chars(&ast[set], ast.encoding);
        let suits = !is_wide || ast[set].count() >= MANY_CHARACTERS && !bytes.is_empty();
        (suits && ast.groups <= 1).then_some((set, is_repeated))
    }

    pub fn new(pattern: Prepared, (set, is_repeated): (SetId, bool)) -> Self {
        let ast = &pattern.source.ast;
        let (bytes, is_wide) = ByteSet::of_chars(&ast[set], ast.encoding);
        let starts = if is_wide { bytes | ByteSet::NON_ASCII } else { bytes };
        let few = FewBytes::of(&starts).filter(|_| !is_repeated);
        let automata = Automata::new(pattern);
        Self { automata, set, is_repeated, starts, stops: !bytes, is_wide, few }
    }

    /// The first match that starts in `starts`. Unless `is_longest`, it ends after one character.
    #[inline(always)]
    fn next_match(
        &self,
        finder: &mut impl Finder,
        search: &Search<'_>,
        starts: Range<usize>,
        is_longest: bool,
    ) -> Option<Range<usize>> {
        let text = &search.text[..search.end];
        let is_multi_byte = |at| self.is_wide && text.get(at).is_some_and(|b: &u8| !b.is_ascii());
        let mut at = starts.start;
        let (start, mut end) = loop {
            at = finder.find(&self.starts, at, starts.end);
            if at == starts.end {
                return None;
            } else if !is_multi_byte(at) {
                break (at, at + 1);
            }
            let (skipped_to, member_end) =
                self.skip_other_characters(&text[..starts.end], text, at);
            match member_end {
                Some(end) => break (skipped_to, end),
                None => at = skipped_to.min(starts.end),
            }
        };
        if self.is_repeated && is_longest {
            end = finder.find(&self.stops, end, text.len());
            while is_multi_byte(end) {
                let (past_members, goes_on) = self.skip_members(text, end);
                end = past_members;
                if !goes_on {
                    break;
                }
                end = finder.find(&self.stops, end, text.len());
            }
        }
        Some(start..end)
    }

    /// Whether the character at `at` is a member, and its end.
    #[inline(always)]
    fn decode(&self, text: &[u8], at: usize) -> (bool, usize) {
        let source = &self.automata.pattern.source;
        let (class, len) = source.alphabet.class_at(text, at);
        (source.set_has(self.set, class), at + len)
    }

    /// Passes the characters outside ASCII that start in `starts` and are no members. Returns
    /// where that ends, and the end of the member there, if there is one.
    #[inline(never)]
    fn skip_other_characters(
        &self,
        starts: &[u8],
        text: &[u8],
        mut at: usize,
    ) -> (usize, Option<usize>) {
        while starts.get(at).is_some_and(|byte| !byte.is_ascii()) {
            match self.decode(text, at) {
                (true, end) => return (at, Some(end)),
                (false, end) => at = end,
            }
        }
        (at, None)
    }

    /// Passes the members outside ASCII. Returns where that ends, and whether a member is there.
    #[inline(never)]
    fn skip_members(&self, text: &[u8], mut at: usize) -> (usize, bool) {
        while let Some(&byte) = text.get(at) {
            if byte.is_ascii() {
                return (at, !self.stops.contains(byte));
            }
            let (true, end) = self.decode(text, at) else { break };
            at = end;
        }
        (at, false)
    }

    #[inline(always)]
    fn first_match(&self, search: &Search<'_>, is_longest: bool) -> Option<Range<usize>> {
        if let Some(few) = self.few {
            let start = search.start + few.find(&search.text[starts_of(search)])?;
            return Some(start..start + 1);
        }
        vector::with_finder(
            search.text,
            search.start,
            FirstMatch { strategy: self, search, is_longest },
        )
    }
}

/// The offsets at which a match may start.
#[inline(always)]
fn starts_of(search: &Search<'_>) -> Range<usize> {
    search.start..if search.anchored { search.end.min(search.start + 1) } else { search.end }
}

struct FirstMatch<'a> {
    strategy: &'a OneSet,
    search: &'a Search<'a>,
    is_longest: bool,
}

impl FinderJob for FirstMatch<'_> {
    type Output = Option<Range<usize>>;

    #[inline(always)]
    fn run(self, finder: &mut impl Finder) -> Self::Output {
        self.strategy.next_match(finder, self.search, starts_of(self.search), self.is_longest)
    }
}

struct NearbyMatches<'a> {
    strategy: &'a OneSet,
    search: Search<'a>,
    batch: &'a mut Batch,
}

impl FinderJob for NearbyMatches<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, finder: &mut impl Finder) {
        let Self { strategy, search, batch } = self;
        let mut starts = search.start..search.end.min(search.start + NEAR * Batch::ROOM);
        let mut found = 0;
        while found < Batch::ROOM && !starts.is_empty() {
            let Some(span) = strategy.next_match(finder, &search, starts.clone(), true) else {
                break;
            };
            (batch.spans[found], starts.start, found) =
                ([span.start, span.end], span.end, found + 1);
        }
        batch.begin(found, starts.start);
    }
}

impl Strategy for OneSet {
    fn describe(&self) -> String {
        let groups = self.automata.describe_groups();
        format!(
            "Strategy: one set. Vector searches find where its characters start and end.\n{groups}"
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        Ok(self.first_match(search, false).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.first_match(search, false).map(|span| span.end))
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        let Some(first) = self.first_match(search, true) else { return Ok(None) };
        let is_dense =
            first.start - search.start < NEAR && search.end - first.end > threshold(LONG_TEXT, 4);
        let takes_batch = |it: &&mut DeadEnds| is_dense && it.takes_batches;
        if let Some(dead_ends) =
            dead_ends.filter(|it| takes_batch(it) && takes(FastPath::SetBatches))
        {
            let (search, batch) =
                (Search { start: first.end, ..*search }, dead_ends.batch.get_or_insert_default());
            vector::with_finder(
                search.text,
                first.end,
                NearbyMatches { strategy: self, search, batch },
            );
        }
        Ok(Some(first))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let groups = 1 + self.automata.pattern.source.ast.groups;
        let span = self.first_match(search, true);
        Ok(span.map(|Range { start, end }| report(Groups::Alike { start, end, groups })).is_some())
    }

    fn usage(&self) -> Usage {
        self.automata.usage()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
