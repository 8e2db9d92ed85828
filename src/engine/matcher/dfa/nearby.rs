//! Finds match after match without leaving the DFA, where they lie close together.

use std::ops::Range;
use std::sync::Arc;

use super::forward::Cursor;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, KNOWS_START, LOOPS};
use crate::engine::matcher::scanner::SHORT_OVERRUN;
use crate::engine::support::Search;
use crate::engine::support::states::Transition;
use crate::instrument::threshold;

impl Dfa {
    /// Gives `take` each match, and goes on from the offset that it returns. Only the easy matches
    /// are found: not one that needs a backward search, dead ends or the end of the window.
    #[inline(always)]
    pub fn find_nearby(
        &mut self,
        search: &Search<'_>,
        mut take: impl FnMut(Range<usize>) -> Option<usize>,
    ) {
        let source = Arc::clone(&self.program.source);
        let (alphabet, text) = (&source.alphabet, &search.text[..search.end]);
        let idle_end = self.states.idle_end();
        let (mut next, mut bytes_read) = (Some(search.start), 0);
        while let Some(from) = next.take() {
            let state = self.states.start_at(alphabet, search, from, search.anchored);
            let mut cursor = Cursor { state, at: from, last_idle: from };
            let (mut accepting, mut span) = (0, 0..0);
            let is_decided = loop {
                let edges = &self.states.transitions[..];
                let (mut edge, mut len) =
                    cursor.follow::<false>(edges, alphabet, text, idle_end, 0);
                if edge == Edge::UNKNOWN {
                    (cursor, edge, len) = cursor.decode(edges, alphabet, text, idle_end, 0);
                    if cursor.at >= text.len() {
                        break false;
                    } else if edge == Edge::UNKNOWN {
                        let (symbol, _) = search.symbol_at(alphabet, cursor.at);
                        let Ok(built) = self.build(cursor.state, symbol, bytes_read) else {
                            break false;
                        };
                        edge = built;
                    }
                }
                if edge & ACCEPTS != 0 {
                    (accepting, span) = (edge, cursor.last_idle..cursor.at);
                }
                if edge & FINISHED != 0 {
                    break true;
                }
                (cursor.state, cursor.at) = (edge & ID_MASK, cursor.at + len);
                if edge & LOOPS != 0 {
                    cursor.at = self.loops.skip(&mut self.states, cursor.state, text, cursor.at);
                }
            };
            bytes_read += cursor.at + 1 - from;
            // An anchored search is never idle, so its `last_idle` is still where it began.
            let knows_start = accepting & if search.anchored { ACCEPTS } else { KNOWS_START } != 0;
            if is_decided && knows_start && cursor.at - span.end <= threshold(SHORT_OVERRUN, 4) {
                next = take(span);
            }
        }
        self.earn(bytes_read);
    }
}
