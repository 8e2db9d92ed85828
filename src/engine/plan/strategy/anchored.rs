//! The strategy for a pattern that is anchored to one end of the text: a DFA runs once, from there.

use std::ops::{ControlFlow, Range};

use super::{Groups, Strategy, Usage};
use crate::engine::matcher::flat::FlatVerdict;
use crate::engine::plan::automata::Automata;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::dead_ends::Outcome;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::scratch::Scratch;
use crate::engine::plan::tiers::Tiers;
use crate::engine::skip::prefilter::Verdict;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Goal, Search, cost};
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};
use crate::syntax::{Ast, Node, Repeat};

pub(crate) type FromStart = Anchored<false>;
pub(crate) type FromEnd = Anchored<true>;

pub(crate) struct Anchored<const AT_END: bool> {
    automata: Automata,
    caches: Pool<Scratch<Waste>>,
}

/// A running average of the bytes that a DFA read before it failed, which is what the prefilter can
/// hope to save. A search that matched counts as none.
#[derive(Default)]
struct Waste {
    times_searches: usize,
    /// The same for the searches that matched, which is what the flat matcher can hope to save.
    matched_times_searches: usize,
}

impl Waste {
    /// About how many recent searches the average covers.
    const SEARCHES: usize = 8;

    #[inline(always)]
    fn note(&mut self, has_matched: bool, bytes_read: usize) {
        self.times_searches -= self.times_searches / Self::SEARCHES;
        self.times_searches += if has_matched { 0 } else { bytes_read };
    }

    #[inline(always)]
    fn note_match(&mut self, len: usize) {
        self.matched_times_searches -= self.matched_times_searches / Self::SEARCHES;
        self.matched_times_searches += len;
    }
}

impl FromEnd {
    /// Whether the pattern is anchored at the end, and that says where a match could start. After
    /// `.*$` it says nothing: reading backwards would go through the whole text.
    pub fn suits(ast: &Ast) -> bool {
        if !ast.shape(ast.root).anchored_end {
            return false;
        }
        let mut last = ast.ungrouped(ast.root);
        while let Node::Concat(pieces) = ast[last] {
            let piece = ast[pieces].iter().rfind(|&&piece| ast.shape(piece).max_bytes > 0);
            let Some(&piece) = piece else { return true };
            last = ast.ungrouped(piece);
        }
        let Node::Repeat(Repeat { body, max: None, .. }) = ast[last] else { return true };
        // In some dialects, `.` leaves out NUL.
        !matches!(ast[ast.ungrouped(body)], Node::Set(set) if ast[set].ascii_bits() | 1 == u128::MAX)
    }
}

impl<const AT_END: bool> Anchored<AT_END> {
    pub fn new(pattern: Prepared) -> Self {
        Self { automata: Automata::new(pattern), caches: Pool::new() }
    }

    /// Gives `work` the search, unless it cannot match or the prefilter says that it does not.
    #[inline(always)]
    fn unless_ruled_out<R>(
        &self,
        search: &Search<'_>,
        work: impl FnOnce(&mut Scratch<Waste>, &Search<'_>) -> Option<R>,
    ) -> Option<R> {
        if !AT_END && search.start > 0 {
            return None;
        }
        let search =
            if AT_END || search.anchored { search } else { &Search { anchored: true, ..*search } };
        let work = |scratch: &mut Scratch<Waste>| {
            let waste = scratch.own.times_searches / Waste::SEARCHES;
            // In a series of anchored searches, each would sift the whole rest of the text.
            let is_ruled_out = waste * cost::DFA_BYTE > cost::sift(search.len())
                && !(AT_END && search.anchored)
                && takes(FastPath::AnchoredPrefilter)
                && scratch.prefilter.rules_out(search, waste);
            if is_ruled_out { None } else { work(scratch, search) }
        };
        self.caches.with(|| Scratch::new(&self.automata), work)
    }

    /// Unless the goal is the best match, only the end of the span counts.
    #[inline(always)]
    fn span(
        &self,
        Scratch { tiers, tagger, own: waste, .. }: &mut Scratch<Waste>,
        search: &Search<'_>,
        goal: Goal,
        carried: Option<&mut Carried>,
    ) -> Option<Range<usize>> {
        let automata = &self.automata;
        if tiers.is_warming_up(search) {
            return Some(tagger.run_nfa(automata, search, goal).0?.whole());
        }
        let (span, bytes_read) = if !AT_END {
            let (found, bytes_read) = tiers.run_dfa(automata, search, goal);
            (found.map(|found| 0..found.end), bytes_read)
        } else if search.anchored {
            return self.span_between_anchors(tiers, search, carried);
        } else {
            let (start, bytes_read) = tiers.find_start(automata, search, goal);
            (start.map(|start| start..search.end), bytes_read)
        };
        waste.note(span.is_some(), bytes_read);
        span
    }

    /// Where matches are a large part of their texts, reading one backwards only to find its start
    /// costs more than matching a flat pattern from the prefilter's first candidate. Breaks with
    /// the bytes from there on, if they hold a match.
    #[inline(always)]
    fn try_flat(
        &self,
        Scratch { prefilter, tagger, own, .. }: &mut Scratch<Waste>,
        search: &Search<'_>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> ControlFlow<Option<usize>> {
        let saving = own.matched_times_searches / Waste::SEARCHES * cost::DFA_BYTE;
        if search.anchored
            || saving < threshold(cost::sift(search.len()), 0)
            || !tagger.is_flat_due(&self.automata)
            || !takes(FastPath::FlatFromEnd)
        {
            return ControlFlow::Continue(());
        }
        let from = match prefilter.next(search, search.start) {
            Verdict::NoMatch => return ControlFlow::Break(None),
            Verdict::Match(span) => span.start,
            Verdict::Candidate(candidate) => candidate.start,
        };
        prefilter.elapse(search.end - from);
        match tagger.attempt_flat(&self.automata, search, from, report) {
            FlatVerdict::Match => ControlFlow::Break(Some(search.end - from)),
            FlatVerdict::NoMatch { is_final: true, .. } => ControlFlow::Break(None),
            _ => ControlFlow::Continue(()),
        }
    }

    /// The search is anchored at its start, and the pattern at its end.
    #[cold]
    fn span_between_anchors(
        &self,
        tiers: &mut Tiers,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Option<Range<usize>> {
        let mut none = Carried::default();
        let (automata, is_iterating) = (&self.automata, carried.is_some());
        let carried = carried.unwrap_or(&mut none);
        if let ControlFlow::Break(span) = carried.dead_ends.find(tiers, automata, search) {
            return span;
        }
        let (found, bytes_read) = tiers.run_dfa(automata, search, Goal::Best);
        let (origin, match_end) = (search.start, found.map(|found| found.end));
        if is_iterating {
            let outcome = Outcome { origin, match_end, reach: origin + bytes_read };
            carried.dead_ends.review(tiers, automata, search, outcome);
        }
        match_end.map(|end| origin..end)
    }

    #[inline(always)]
    fn first_end(&self, search: &Search<'_>) -> Option<usize> {
        self.unless_ruled_out(search, |scratch, search| {
            Some(self.span(scratch, search, Goal::FirstEnd, None)?.end)
        })
    }
}

impl<const AT_END: bool> Strategy for Anchored<AT_END> {
    fn describe(&self) -> String {
        let how = if AT_END {
            "from the end. A lazy DFA reads backwards from the end of the text, only as far as a \
             match could reach"
        } else {
            "from the start. A lazy DFA runs once, at the start of the text"
        };
        format!(
            "Strategy: {how}. Where it keeps failing late, the prefilter first checks that the \
             text could match.\n{}\n{}",
            self.automata.describe_prefilter(),
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        Ok(self.first_end(search).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.first_end(search))
    }

    fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error> {
        Ok(self.unless_ruled_out(search, |scratch, search| {
            self.span(scratch, search, Goal::Best, carried)
        }))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let automata = &self.automata;
        let found = self.unless_ruled_out(search, |scratch, search| {
            if scratch.tiers.is_warming_up(search) {
                return scratch.tagger.run_nfa(automata, search, Goal::Best).0.map(report);
            } else if AT_END {
                if let ControlFlow::Break(len) = self.try_flat(scratch, search, report) {
                    scratch.own.note_match(len.unwrap_or(0));
                    return len.map(drop);
                }
                let span = self.span(scratch, search, Goal::Best, carried);
                scratch.own.note_match(span.as_ref().map_or(0, Range::len));
                let span = span?;
                scratch.tagger.report_span(automata, search, span, report);
                return Some(());
            }
            let (has_matched, bytes_read) =
                scratch.tagger.report_anchored(automata, search, report);
            scratch.own.note(has_matched, bytes_read);
            has_matched.then_some(())
        });
        Ok(found.is_some())
    }

    fn usage(&self) -> Usage {
        self.automata.usage() + Scratch::usage(&self.caches)
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
