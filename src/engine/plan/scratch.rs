//! What one thread keeps for a pattern without back-references, between its searches.

use super::automata::Automata;
use super::tagging::Tagger;
use super::tiers::Tiers;
use crate::engine::skip::prefilter::Adaptive;
use crate::engine::support::pool::Pool;
use crate::engine::support::usage::Usage;

pub(crate) struct Scratch<Own> {
    pub prefilter: Adaptive,
    pub tiers: Tiers,
    pub tagger: Tagger,
    /// What only one strategy needs.
    pub own: Own,
}

impl<Own: Default + Send + 'static> Scratch<Own> {
    #[cold]
    pub fn new(automata: &Automata) -> Self {
        Self {
            prefilter: automata.prefilter(),
            tiers: Tiers::new(automata),
            tagger: Tagger::default(),
            own: Own::default(),
        }
    }

    /// That of the calling thread's scratch space.
    pub fn usage(pool: &Pool<Self>) -> Usage {
        let usage = |Self { prefilter, tiers, tagger, .. }: &Self| {
            Usage::of(size_of::<Self>(), 0) + prefilter.usage() + tiers.usage() + tagger.usage()
        };
        Usage::of(pool.heap_size(|_| 0), 0) + pool.peek(usage).unwrap_or_default()
    }
}
