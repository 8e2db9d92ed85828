//! One pass over a window of a stream: its successive matches, up to the first open start.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::list::{Hit, List, ListError, ListProgress};
use crate::engine::plan::partial::{Lookout, Outline};
use crate::engine::support::{Search, Span};
use crate::error::Error;
use crate::program::StoredSpan;
use crate::syntax::GroupNames;

/// The index of a pattern whose back-reference ran out of budget, and how.
pub(crate) type Failure = (usize, Error);

/// What a stream searches for.
pub(crate) enum Patterns {
    One(Arc<Compiled>),
    List(Arc<List>),
}

impl Patterns {
    pub(super) fn outline(&self) -> &Outline {
        match self {
            Self::One(compiled) => compiled.outline(),
            Self::List(list) => list.outline(),
        }
    }

    #[inline]
    pub fn reported_groups(&self, pattern: usize) -> usize {
        match self {
            Self::One(compiled) => compiled.reported_groups(),
            Self::List(list) => list.reported_groups(pattern),
        }
    }

    pub fn group_names(&self, pattern: usize) -> &GroupNames {
        match self {
            Self::One(compiled) => &compiled.names,
            Self::List(list) => list.group_names(pattern),
        }
    }

    /// Fills `spans` with the groups of a match in `window`.
    #[inline]
    pub fn groups(&self, window: &[u8], hit: Hit, spans: &mut [StoredSpan]) -> Result<(), Failure> {
        let within = Search::all_of(window).within(hit.1.clone());
        match (self, spans) {
            (_, [whole]) => *whole = Some((within.start, within.end)),
            (Self::One(compiled), spans) => {
                compiled.store_captures(&within, None, spans).map_err(|error| (0, error))?;
            }
            (Self::List(list), spans) => list.groups(&within, hit, spans).map_err(blame)?,
        }
        Ok(())
    }
}

fn blame(error: ListError) -> Failure {
    (error.pattern().unwrap_or_default(), error.error().clone())
}

pub(super) struct Pass {
    iteration: Iteration,
    of_list: ListProgress,
    /// The window's whole characters, from the first undecided one.
    range: Span,
    /// No start before this is open, but for those inside matches.
    closed_to: usize,
}

impl Pass {
    /// Without a lookout, the text ends with the window. `None` if nothing can be decided.
    pub fn begin(
        outline: &Outline,
        search: &Search<'_>,
        is_after_match: bool,
        lookout: Option<&mut Lookout>,
    ) -> Option<Self> {
        let (range, mut closed_to) = (search.start..search.end, usize::MAX);
        if let Some(lookout) = lookout {
            lookout.survey(outline, search);
            closed_to = search.start + 1;
            let is_open = lookout.first_open(outline, search, search.start..closed_to, true);
            (!range.is_empty() && is_open.is_none()).then_some(())?;
        }
        let mut iteration = Iteration::new(Some(*search), outline.encoding);
        if is_after_match {
            iteration.previous_end = search.start;
        }
        Some(Self { iteration, of_list: ListProgress::default(), range, closed_to })
    }

    /// Continues with the next match, or breaks with the offset before which all is decided.
    #[inline(always)]
    pub fn next(
        &mut self,
        patterns: &Patterns,
        window: &[u8],
        lookout: &mut Lookout,
    ) -> Result<ControlFlow<usize, Hit>, Failure> {
        let Self { iteration, of_list, closed_to, range: Span { start, end } } = self;
        let (start, end, text) = (*start, *end, &window[..*end]);
        let hit = match patterns {
            Patterns::One(compiled) => {
                iteration.next_span(text, compiled).map_err(|error| (0, error))?.map(|it| (0, it))
            }
            Patterns::List(list) => list.next_match(iteration, text, of_list).map_err(blame)?,
        };
        let span = hit.as_ref().map_or(end..end, |(_, span)| span.clone());
        if span.start >= *closed_to {
            let (outline, search) = (patterns.outline(), &Search { start, ..Search::all_of(text) });
            let open =
                lookout.first_open(outline, search, *closed_to..end.min(span.start + 1), true);
            // The end of the window always counts as open, as a match may start after it.
            if let Some(open) = open.or((span.start == end).then_some(end)) {
                return Ok(ControlFlow::Break(open));
            }
            *closed_to = lookout.first_candidate(search, span.end.max(span.start + 1));
        }
        *closed_to = span.end.max(*closed_to);
        Ok(hit.map_or(ControlFlow::Break(end), ControlFlow::Continue))
    }
}
