//! Finds match after match without leaving the DFA, where they lie close together.

use std::ops::Range;
use std::sync::Arc;

use super::forward::Cursor;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, KNOWS_START, LOOPS};
use crate::engine::plan::dead_ends::SHORT_OVERRUN;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::iteration::{BATCH_BYTES, BATCH_SPANS};
use crate::engine::support::states::Transition;

impl Dfa {
    /// Takes only the easy matches. It stops before one that needs a backward search, dead
    /// ends or the end of the window, and leaves that to an ordinary search.
    pub fn find_nearby(&mut self, iteration: &mut Iteration<'_>, spans: &mut Vec<Range<usize>>) {
        let search = iteration.rest;
        let source = Arc::clone(&self.program.source);
        let alphabet = &source.alphabet;
        let window_end = search.end.min(search.start.saturating_add(BATCH_BYTES));
        let window_end =
            self.program.source.ast.encoding.boundaries_around(search.text, window_end).0;
        let text = &search.text[..window_end];
        let idle_end = self.states.idle_end();
        let mut bytes_read = 0;
        'batch: while spans.len() < BATCH_SPANS && !iteration.is_over {
            let from = iteration.rest.start;
            let state = self.states.start_at(alphabet, &search, from, search.anchored);
            let mut cursor = Cursor { state, at: from, last_idle: from };
            let (mut accepting, mut span) = (0, 0..0);
            loop {
                let edges = &self.states.transitions[..];
                let (mut edge, mut len) =
                    cursor.follow::<false>(edges, alphabet, text, idle_end, 0);
                if edge == Edge::UNKNOWN {
                    (cursor, edge, len) = cursor.decode(edges, alphabet, text, idle_end, 0);
                    if cursor.at >= text.len() {
                        break 'batch;
                    } else if edge == Edge::UNKNOWN {
                        let (symbol, _) = search.symbol_at(alphabet, cursor.at);
                        let Ok(built) = self.build(cursor.state, symbol, BATCH_BYTES) else {
                            break 'batch;
                        };
                        edge = built;
                    }
                }
                if edge & ACCEPTS != 0 {
                    (accepting, span) = (edge, cursor.last_idle..cursor.at);
                }
                if edge & FINISHED != 0 {
                    break;
                }
                (cursor.state, cursor.at) = (edge & ID_MASK, cursor.at + len);
                if edge & LOOPS != 0 {
                    cursor.at = self.loops.skip(&mut self.states, cursor.state, text, cursor.at);
                }
            }
            // An anchored search is never idle, so its `last_idle` is still where it began.
            let knows_start = accepting & if search.anchored { ACCEPTS } else { KNOWS_START } != 0;
            if !knows_start || cursor.at - span.end > SHORT_OVERRUN {
                break;
            }
            bytes_read += cursor.at + 1 - from;
            if iteration.pass(&span) {
                spans.push(span);
            }
        }
        self.states.earn(bytes_read);
    }
}
