//! Drops the threads that can never be the best, and sorts the rest.
//!
//! In `^(.*?) (.*?) (.*?)$`, a thread that stays in the first field is alive to the end of the text.
//! But whatever it could match, so could the one in the second field, which weighs less. Without
//! such threads a state is smaller, and it loops on itself for as long as its field lasts.

use crate::engine::matcher::nfa::{Thread, Threads};
use crate::instrument::{FastPath, takes};
use crate::program::{Lookahead, Op, Pc, Program, START_TAG, WEIGHT_TAG};
use crate::sort;

/// The loops of one set that every match passes, and that take any character that can come before
/// them. A thread there can wait for one at any earlier instruction, and then do as that one does.
pub(super) struct AbsorbingLoops(Vec<Pc>);

impl AbsorbingLoops {
    pub fn of(program: &Program) -> Self {
        let mut loops = Vec::new();
        // Of the instructions so far: what they read, and the furthest that they lead.
        let (mut read, mut reach) = (Lookahead::default(), 0);
        for (pc, window) in (1..).zip(program.insts.windows(3)) {
            let [before, body, after] = window else { continue };
            if matches!(before.op, Op::Char { .. }) {
                read = read | before.lookahead;
            }
            let is_loop = matches!((body.op, after.op), (Op::Char { .. }, Op::Split))
                && (body.next, after.next) == (pc + 1, pc);
            // The way round a loop that need not iterate is open to a thread inside it too.
            let is_passed =
                reach.max(before.next) <= pc && [before.next, after.other].contains(&before.other);
            if is_loop && is_passed && read.without(body.lookahead) == Lookahead::default() {
                loops.push(pc + 1);
            }
            reach = reach.max(before.next).max(before.other);
        }
        if !program.source.alphabet.has_exact_lookaheads() {
            loops.clear();
        }
        Self(loops)
    }

    /// `threads` are sorted, so those that start earlier or weigh less come first.
    fn drop_absorbed(&self, program: &Program, threads: &mut Threads) {
        let last_deciding = if program.is_weighted() { WEIGHT_TAG } else { START_TAG };
        let Threads { live, histories, .. } = threads;
        // The last such loop that has a thread, and the last that has a better one than this.
        let (mut last, mut last_of_better) = (0, 0);
        let mut standing: &[u64] = &[];
        live.retain(|thread| {
            let own = &histories.row(thread.history)[..=last_deciding];
            if std::mem::replace(&mut standing, own) != own {
                last_of_better = last;
            }
            if thread.pc > last && self.0.binary_search(&thread.pc).is_ok() {
                last = thread.pc;
            }
            thread.pc >= last_of_better || !takes(FastPath::AbsorbingLoops)
        });
    }
}

/// Leaves the threads in the one order that their tags allow. Their orbits are compressed.
pub(super) fn prune_and_sort(program: &Program, loops: &AbsorbingLoops, threads: &mut Threads) {
    keep_best_at_each_instruction(program, threads);
    threads.compress(program);
    let (tags, histories) = (program.tags.len(), &threads.histories);
    let order = |thread: &Thread| (&histories.row(thread.history)[..tags], thread.pc);
    sort::by_key(&mut threads.live, order);
    if !loops.0.is_empty() {
        loops.drop_absorbed(program, threads);
    }
}

/// Threads that stepped onto one instruction would meet there at once, so settle that now.
fn keep_best_at_each_instruction(program: &Program, threads: &mut Threads) {
    let mut live = std::mem::take(&mut threads.live);
    sort::by_key(&mut live, |thread| thread.pc);
    live.dedup_by(|next, kept| {
        let verdict = || threads.deciding_tag(program, next.history, kept.history);
        if next.pc == kept.pc && verdict().is_some_and(|(_, next_wins)| next_wins) {
            std::mem::swap(next, kept);
        }
        next.pc == kept.pc
    });
    threads.live = live;
}
