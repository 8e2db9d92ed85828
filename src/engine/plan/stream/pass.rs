//! One pass over a window of a stream: its successive matches, up to the first open start.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::list::{List, ListError, ListProgress};
use crate::engine::plan::partial::{Lookout, Outline};
use crate::engine::support::Search;
use crate::error::Error;
use crate::instrument::threshold;
use crate::program::StoredSpan;
use crate::syntax::GroupNames;

/// The matches that are found before any is given.
const BATCH: usize = 256;

/// The index of a pattern, and a match of it.
pub(super) type Hit = (usize, Range<usize>);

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
        let Range { start, end } = hit.1;
        let within = Search { text: window, start, end, anchored: true, ..Search::default() };
        match (self, spans) {
            (_, [whole]) => *whole = Some((start, end)),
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
    /// Between two batches it has no text, as the stream may own the window.
    iteration: Iteration<'static>,
    of_list: ListProgress,
    /// The window's whole characters, from the first undecided one.
    range: Range<usize>,
    /// No start before this is open, but for those inside matches.
    closed_to: usize,
}

pub(super) enum Progress {
    /// The batch is full.
    Paused(Pass),
    /// Everything before this offset is decided.
    Over(usize),
}

impl Pass {
    /// Without a lookout, the text ends with the window.
    pub fn begin(
        patterns: &Patterns,
        search: &Search<'_>,
        lookout: Option<&mut Lookout>,
    ) -> Progress {
        let outline = patterns.outline();
        let mut closed_to = usize::MAX;
        if let Some(lookout) = lookout {
            lookout.survey(outline, search);
            closed_to = search.start + 1;
            let is_open = lookout.first_open(outline, search, search.start..closed_to, true);
            if search.start == search.end || is_open.is_some() {
                return Progress::Over(search.start);
            }
        }
        let iteration = Iteration::new(Some(Search { text: &[], ..*search }), outline.encoding);
        let (of_list, range) = (ListProgress::default(), search.start..search.end);
        Progress::Paused(Self { iteration, of_list, range, closed_to })
    }

    /// Appends decided matches to `batch`, which stay valid if it fails.
    pub fn run(
        self,
        patterns: &Patterns,
        window: &[u8],
        lookout: &mut Lookout,
        batch: &mut Vec<Hit>,
    ) -> Result<Progress, Failure> {
        let Self { iteration, mut of_list, range: Range { start, end }, mut closed_to } = self;
        let (outline, text) = (patterns.outline(), &window[..end]);
        let search = &Search { text, start, end, ..Search::default() };
        let mut iteration = iteration.on(text);
        while batch.len() < threshold(BATCH, 2) {
            let hit = match patterns {
                Patterns::One(compiled) => {
                    iteration.next_span(compiled).map_err(|error| (0, error))?.map(|span| (0, span))
                }
                Patterns::List(list) => {
                    list.next_match(&mut iteration, &mut of_list).map_err(blame)?
                }
            };
            let span = hit.as_ref().map_or(end..end, |(_, span)| span.clone());
            if span.start >= closed_to {
                let open =
                    lookout.first_open(outline, search, closed_to..end.min(span.start + 1), true);
                // The end of the window always counts as open, as a match may start after it.
                if let Some(open) = open.or((span.start == end).then_some(end)) {
                    return Ok(Progress::Over(open));
                }
                closed_to = lookout.first_candidate(search, span.end.max(span.start + 1));
            }
            closed_to = closed_to.max(span.end);
            let Some(hit) = hit else { return Ok(Progress::Over(end)) };
            batch.push(hit);
        }
        Ok(Progress::Paused(Self {
            iteration: iteration.on(&[]),
            of_list,
            range: start..end,
            closed_to,
        }))
    }
}
