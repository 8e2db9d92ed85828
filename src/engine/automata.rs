//! Combines the linear-time tiers: prefilter, lazy DFAs, tagged DFA and tagged NFA.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::dfa::Dfa;
use super::nfa::{Nfa, Want};
use super::prefilter::{Gauge, Prefilter, Skipper};
use super::states::GaveUp;
use super::tdfa::Tdfa;
use super::{Config, DeadEnds, Engine, Search};
use crate::program::{END_SLOT, Program, START_SLOT};
use crate::syntax::Shape;

/// Under `Engine::Auto`, the bytes of text after which each is worth building.
const DFA_WARM_UP: usize = 512;
const PREFILTER_WARM_UP: usize = 4096;

/// The tagged DFA searches by itself only so far, and only while its edges stay light.
const ONE_PASS_LONGEST: usize = 1024;
const ONE_PASS_MOST_COPIES: usize = 6;

pub(crate) struct Automata {
    pub program: Program,
    reversed: OnceLock<Program>,
    prefilter: OnceLock<Option<Prefilter>>,
    shape: Shape,
    pub config: Config,
    pub fallbacks: AtomicU64,
}

pub(crate) struct Cache {
    nfa: Nfa,
    earliest: Dfa,
    longest: Dfa,
    backward: Dfa,
    tagged: Tdfa,
    gauge: Gauge,
    bytes_seen: usize,
    /// A bit for each of the last searches for groups: whether it matched.
    recent_matches: u8,
    /// The slots of a match that has only the two of its own ends.
    ends: [u64; 2],
}

impl Automata {
    pub fn new(program: Program, config: Config) -> Self {
        let shape = *program.source.ast.shape(program.source.ast.root);
        let (reversed, prefilter, fallbacks) = Default::default();
        Self { program, reversed, prefilter, shape, config, fallbacks }
    }

    pub fn cache(&self) -> Cache {
        let capacity = self.config.limits.cache;
        let dfa = |earliest| Dfa::new(&self.program.source.alphabet, capacity, earliest);
        Cache {
            nfa: Nfa::new(&self.program, self.config.compress_every),
            earliest: dfa(true),
            longest: dfa(false),
            backward: dfa(false),
            tagged: Tdfa::new(&self.program, capacity),
            gauge: Gauge::new(),
            bytes_seen: if self.config.engine == Engine::Auto { 0 } else { PREFILTER_WARM_UP },
            recent_matches: 0,
            ends: [0; 2],
        }
    }

    pub fn earliest_end(&self, cache: &mut Cache, search: &Search<'_>) -> Option<usize> {
        let search = &self.narrow(cache, search)?;
        let skipper = Skipper::new(self.prefilter(cache, search), &mut cache.gauge);
        cache.earliest.find_end(&self.program, search, skipper, None).unwrap_or_else(|GaveUp| {
            self.fall_back(cache, search, Want::Any).map(|slots| slots[END_SLOT] as usize - 1)
        })
    }

    #[inline(always)]
    pub fn is_match(&self, cache: &mut Cache, search: &Search<'_>) -> bool {
        let Some(search) = &self.narrow(cache, search) else { return false };
        let found = if self.is_nfa_only(cache) {
            return self.run_nfa(cache, search, Want::Any).is_some();
        } else if self.config.engine == Engine::TaggedDfa {
            cache.tagged.search(&self.program, &mut cache.nfa.machine, search)
        } else {
            self.is_match_by_dfa(cache, search)
        };
        found.unwrap_or_else(|GaveUp| self.fall_back(cache, search, Want::Any).is_some())
    }

    #[inline(always)]
    pub fn find(
        &self,
        cache: &mut Cache,
        search: &Search<'_>,
        mut dead_ends: Option<&mut DeadEnds>,
    ) -> Option<Range<usize>> {
        let search = &self.narrow(cache, search)?;
        let slots = if self.is_nfa_only(cache) {
            self.run_nfa(cache, search, Want::Best(dead_ends))
        } else if self.config.engine == Engine::TaggedDfa {
            self.run_tagged(cache, search)
        } else {
            match self.find_by_dfa(cache, search, dead_ends.as_deref_mut()) {
                Ok(span) => return span,
                Err(GaveUp) => self.fall_back(cache, search, Want::Best(dead_ends)),
            }
        }?;
        Some(slots[START_SLOT] as usize - 1..slots[END_SLOT] as usize - 1)
    }

    /// The slots of the match.
    #[inline(always)]
    pub fn captures<'c>(
        &self,
        cache: &'c mut Cache,
        search: &Search<'_>,
        mut dead_ends: Option<&mut DeadEnds>,
    ) -> Option<&'c [u64]> {
        let search = self.narrow(cache, search)?;
        if self.is_nfa_only(cache) {
            return self.run_nfa(cache, &search, Want::Best(dead_ends));
        }
        if search.anchored || self.config.engine == Engine::TaggedDfa {
            return self.run_tagged(cache, &search);
        }
        if dead_ends.is_none() && self.expects_match(cache, &search) {
            match self.run_tagged_from_first_hit(cache, search) {
                Ok(found) => {
                    cache.recent_matches = cache.recent_matches << 1 | u8::from(found);
                    return found.then(|| cache.tagged.slots());
                }
                Err(GaveUp) => cache.recent_matches = 0,
            }
        }
        let Ok(span) = self.find_by_dfa(cache, &search, dead_ends.as_deref_mut()) else {
            return self.fall_back(cache, &search, Want::Best(dead_ends));
        };
        cache.recent_matches = cache.recent_matches << 1 | u8::from(span.is_some());
        let Range { start, end } = span?;
        if self.program.slots == cache.ends.len() {
            cache.ends = [start as u64 + 1, end as u64 + 1];
            return Some(&cache.ends);
        }
        self.run_tagged(cache, &Search { start, end, anchored: true, ..search })
    }

    /// Where short texts mostly match, finding the match first only reads it three times.
    #[inline]
    fn expects_match(&self, cache: &Cache, search: &Search<'_>) -> bool {
        cache.recent_matches.count_ones() >= 2
            && !self.shape.anchored_end
            && self.program.slots > cache.ends.len()
            && search.len() <= ONE_PASS_LONGEST
            && cache.tagged.most_copies <= ONE_PASS_MOST_COPIES
    }

    #[inline]
    fn run_tagged_from_first_hit(
        &self,
        cache: &mut Cache,
        search: Search<'_>,
    ) -> Result<bool, GaveUp> {
        cache.gauge.elapse(search.len());
        let mut skipper = Skipper::new(self.prefilter(cache, &search), &mut cache.gauge);
        let Some(start) = skipper.next_start(&search, search.start) else { return Ok(false) };
        cache.tagged.search(&self.program, &mut cache.nfa.machine, &Search { start, ..search })
    }

    /// The search as the pattern's shape restricts it, or `None` if it cannot succeed.
    #[inline(always)]
    fn narrow<'t>(&self, cache: &mut Cache, search: &Search<'t>) -> Option<Search<'t>> {
        cache.bytes_seen = cache.bytes_seen.saturating_add(search.len());
        let anchored = search.anchored || self.shape.anchored_start;
        (search.len() >= self.shape.min_bytes as usize).then_some(Search { anchored, ..*search })
    }

    #[inline]
    fn is_nfa_only(&self, cache: &Cache) -> bool {
        self.config.engine == Engine::Nfa || cache.bytes_seen < DFA_WARM_UP
    }

    #[inline(always)]
    fn prefilter(&self, cache: &Cache, search: &Search<'_>) -> Option<&Prefilter> {
        let is_wanted = !matches!(self.config.engine, Engine::Nfa | Engine::TaggedDfa);
        if !is_wanted || search.anchored || cache.bytes_seen < PREFILTER_WARM_UP {
            return None;
        }
        self.prefilter.get_or_init(|| Prefilter::new(&self.program)).as_ref()
    }

    #[inline(always)]
    fn is_match_by_dfa(&self, cache: &mut Cache, search: &Search<'_>) -> Result<bool, GaveUp> {
        let prefilter = self.prefilter(cache, search);
        if prefilter.is_some_and(Prefilter::is_exact)
            || (self.shape.anchored_end && !search.anchored)
        {
            return self.find_by_dfa(cache, search, None).map(|span| span.is_some());
        }
        let skipper = Skipper::new(prefilter, &mut cache.gauge);
        let end = cache.earliest.find_end(&self.program, search, skipper, None)?;
        cache.gauge.elapse(end.unwrap_or(search.end) - search.start);
        Ok(end.is_some())
    }

    #[inline(always)]
    fn find_by_dfa(
        &self,
        cache: &mut Cache,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        let end = if self.shape.anchored_end && !search.anchored {
            search.end
        } else {
            let prefilter = self.prefilter(cache, search);
            if let Some(literals) = prefilter.filter(|prefilter| prefilter.is_exact()) {
                return Ok(literals.find(search, search.start));
            }
            let skipper = Skipper::new(prefilter, &mut cache.gauge);
            let end = cache.longest.find_end(&self.program, search, skipper, dead_ends)?;
            cache.gauge.elapse(end.unwrap_or(search.end) - search.start);
            let Some(end) = end else { return Ok(None) };
            if search.anchored {
                return Ok(Some(search.start..end));
            } else if let Some(len) = self.shape.fixed_bytes() {
                return Ok(Some(end - len as usize..end));
            }
            end
        };
        let reversed = self.reversed.get_or_init(|| self.program.reversed());
        let start = cache.backward.find_start(reversed, &Search { end, ..*search })?;
        Ok(start.map(|start| start..end))
    }

    #[inline]
    fn run_tagged<'c>(&self, cache: &'c mut Cache, search: &Search<'_>) -> Option<&'c [u64]> {
        match cache.tagged.search(&self.program, &mut cache.nfa.machine, search) {
            Ok(true) => Some(cache.tagged.slots()),
            Ok(false) => None,
            Err(GaveUp) => self.fall_back(cache, search, Want::Best(None)),
        }
    }

    #[cold]
    fn fall_back<'c>(
        &self,
        cache: &'c mut Cache,
        search: &Search<'_>,
        want: Want<'_>,
    ) -> Option<&'c [u64]> {
        self.fallbacks.fetch_add(1, Ordering::Relaxed);
        self.run_nfa(cache, search, want)
    }

    #[inline(never)]
    fn run_nfa<'c>(
        &self,
        cache: &'c mut Cache,
        search: &Search<'_>,
        want: Want<'_>,
    ) -> Option<&'c [u64]> {
        let skipper = Skipper::new(self.prefilter(cache, search), &mut cache.gauge);
        let (slots, bytes_read) = cache.nfa.search(&self.program, search, skipper, want);
        // What the NFA reads pays off the DFAs' debts too, so they get another chance.
        for dfa in [&mut cache.earliest, &mut cache.longest, &mut cache.backward] {
            dfa.earn(bytes_read);
        }
        cache.tagged.earn(bytes_read);
        slots
    }
}
