//! One step of the tagged NFA: the closure at a position, then one character.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::orbits::NEW_ORBIT;
use super::{Observer, Thread, Threads};
use crate::engine::support::Header;
use crate::engine::support::symbol::Symbol;
use crate::instrument::count;
use crate::program::{ENTRY, Lookahead, Op, Pc, Program, START_TAG, Slots, WEIGHT_TAG};
use crate::syntax::Side;

/// A position in the text, and all that a step needs to know about it.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub offset: u64,
    pub header: Header,
    pub next: Symbol,
}

/// The best thread so far at a state where threads can meet.
#[derive(Clone, Copy, Default)]
struct Seat {
    /// An index into `waiting` or `joined`. Seats are never cleared, so one is taken only if the
    /// thread at that index is at this state.
    index: u32,
    /// The state is in the queue.
    queued: bool,
}

pub(crate) struct Machine<Path = ()> {
    pub threads: Threads<Path>,
    seats: Vec<Seat>,
    /// Threads at a character or at the accepting state.
    waiting: Vec<Thread<Path>>,
    /// Threads at the other joins.
    joined: Vec<Thread<Path>>,
    /// The joins whose thread has yet to move on. The lowest goes first, so that every thread has
    /// come to a join before it is left, but for one that comes round a loop.
    queue: BinaryHeap<Reverse<Pc>>,
    /// The second ways of the splits that `spread` has passed, which it has yet to follow.
    forks: Vec<Thread<Path>>,
    /// For each live thread, the weight of the character that it has just read.
    weights: Vec<u32>,
}

/// What stays the same throughout one closure.
struct Closure<'a, O> {
    program: &'a Program,
    observer: &'a mut O,
    offset: u64,
    before: Side,
    after: Side,
    /// A thread is dropped unless it could go on with one of these.
    wanted: Lookahead,
}

impl<O> Closure<'_, O> {
    #[inline(always)]
    fn is_viable(&self, pc: Pc) -> bool {
        self.program.inst(pc).lookahead.meets(self.wanted)
    }
}

impl<Path: Copy + Default> Machine<Path> {
    pub fn new(program: &Program) -> Self {
        Self {
            threads: Threads::new(program),
            seats: vec![Seat::default(); program.insts.len()],
            waiting: Vec::new(),
            joined: Vec::new(),
            queue: BinaryHeap::new(),
            forks: Vec::new(),
            weights: Vec::new(),
        }
    }

    pub fn heap_size(&self) -> usize {
        let threads = self.waiting.capacity() + self.joined.capacity() + self.forks.capacity();
        self.threads.heap_size()
            + size_of::<Seat>() * self.seats.capacity()
            + size_of::<Thread<Path>>() * threads
            + size_of::<Pc>() * self.queue.capacity()
            + size_of::<u32>() * self.weights.capacity()
    }

    /// Returns the header of the next position.
    pub(crate) fn step<O: Observer<Path = Path>>(
        &mut self,
        program: &Program,
        position: Position,
        observer: &mut O,
    ) -> Header {
        let wanted = if O::SEES_EVERY_THREAD {
            Lookahead::ANY_CHAR
        } else {
            position.next.class().map(Lookahead::of).unwrap_or_default()
        };
        count(1 + self.threads.live.len());
        let links_before = self.threads.orbits.len();
        self.close(program, position, wanted, observer);
        debug_assert!(
            program.room.rows == usize::MAX
                || self.threads.orbits.len() - links_before <= program.room.orbit_links_per_step,
            "the thread memory limit counts on this bound",
        );
        observer.closed(&self.threads, &self.waiting);
        self.accept(program);
        let is_weighted = program.is_weighted();
        // The closure has let through only threads whose lookahead has the character's bit.
        let all_can_read = !O::SEES_EVERY_THREAD && program.source.alphabet.has_exact_lookaheads();
        self.weights.clear();
        for thread in self.waiting.drain(..) {
            let inst = program.inst(thread.pc);
            match (inst.op, position.next) {
                (Op::Char { set, weight }, Symbol::Char(class))
                    if all_can_read || program.source.set_has(set, class) =>
                {
                    self.threads.live.push(Thread { pc: inst.next, ..thread });
                    if is_weighted {
                        self.weights.push(weight);
                    }
                }
                _ => self.threads.histories.release(thread.history),
            }
        }
        if is_weighted {
            self.threads.rank_weights(&self.weights);
        }
        let (has_matched, is_end) = (self.threads.best.is_some(), position.next.class().is_none());
        let starts = position.header.starts.after_step(has_matched, is_end);
        Header::new(position.next.side(&program.source.alphabet), starts)
    }

    /// Lets `trial` take steps, then undoes them.
    pub(crate) fn try_out<R>(&mut self, trial: impl FnOnce(&mut Self) -> R) -> R {
        // A row with a second owner is copied before it is written, and orbits only gain links. So
        // holding on to the threads is enough to keep their histories as they are.
        let Threads { live, best, all_tie_with_best, histories, orbits, .. } = &mut self.threads;
        let (kept, kept_best, all_tie, links) =
            (live.clone(), *best, *all_tie_with_best, orbits.len());
        kept.iter().chain(&kept_best).for_each(|thread| histories.share(thread.history));
        let result = trial(self);
        let Threads { live, best, all_tie_with_best, histories, orbits, .. } = &mut self.threads;
        live.drain(..).chain(*best).for_each(|thread| histories.release(thread.history));
        live.extend(kept);
        (*best, *all_tie_with_best) = (kept_best, all_tie);
        orbits.truncate(links);
        result
    }

    /// Runs the closure for any character on the given side, and returns whether a thread could
    /// read one. No thread is left afterwards.
    pub(crate) fn could_go_on(&mut self, program: &Program, position: Position) -> bool
    where
        super::Unobserved: Observer<Path = Path>,
    {
        self.close(program, position, Lookahead::ANY_CHAR, &mut super::Unobserved);
        self.accept(program);
        let could_read = !self.waiting.is_empty();
        self.waiting.drain(..).for_each(|thread| self.threads.histories.release(thread.history));
        could_read
    }

    #[inline]
    fn close<O: Observer<Path = Path>>(
        &mut self,
        program: &Program,
        position: Position,
        wanted: Lookahead,
        observer: &mut O,
    ) {
        debug_assert!(self.waiting.is_empty() && self.joined.is_empty() && self.queue.is_empty());
        let mut closure = Closure {
            program,
            observer,
            offset: position.offset,
            before: position.header.before,
            after: position.next.side(&program.source.alphabet),
            wanted: wanted | Lookahead::MAY_ACCEPT,
        };
        let mut live = std::mem::take(&mut self.threads.live);
        if position.header.may_start_here() && closure.is_viable(ENTRY) {
            live.push(self.threads.blank(ENTRY));
        }
        for thread in live.drain(..) {
            let inst = program.inst(thread.pc);
            if !inst.lookahead.meets(closure.wanted) {
                self.threads.histories.release(thread.history);
            } else if matches!(inst.op, Op::Char { .. }) && !inst.is_join {
                // No other thread can get here, so there is no seat to contest.
                self.waiting.push(thread);
            } else {
                self.spread(thread, false, &mut closure);
            }
        }
        self.threads.live = live;
        while let Some(Reverse(pc)) = self.queue.pop() {
            let seat = &mut self.seats[pc as usize];
            seat.queued = false;
            let thread = self.joined[seat.index as usize];
            self.threads.histories.share(thread.history);
            self.spread(thread, true, &mut closure);
        }
        for thread in self.joined.drain(..) {
            self.threads.histories.release(thread.history);
        }
    }

    /// Follows a thread and its forks as far as the next joins and characters.
    #[inline(always)]
    fn spread<O: Observer<Path = Path>>(
        &mut self,
        mut thread: Thread<Path>,
        mut won_its_join: bool,
        closure: &mut Closure<'_, O>,
    ) {
        loop {
            let inst = closure.program.inst(thread.pc);
            let must_contest = inst.is_join && !std::mem::take(&mut won_its_join);
            let onward = match inst.op {
                Op::Char { .. } | Op::Accept => {
                    self.contest(thread, true, closure);
                    None
                }
                _ if must_contest => {
                    self.contest(thread, false, closure);
                    None
                }
                Op::Split if !closure.is_viable(inst.next) => Some(inst.other),
                Op::Split => {
                    if closure.is_viable(inst.other) {
                        self.threads.histories.share(thread.history);
                        self.forks.push(Thread { pc: inst.other, ..thread });
                    }
                    Some(inst.next)
                }
                Op::Look(look) if look.holds(closure.before, closure.after) => Some(inst.next),
                Op::Look(_) => {
                    self.threads.histories.release(thread.history);
                    None
                }
                write => {
                    self.write(&mut thread, write, closure.offset);
                    closure.observer.wrote(&mut thread.path, thread.pc);
                    Some(inst.next)
                }
            };
            match onward {
                Some(pc) => thread.pc = pc,
                None => match self.forks.pop() {
                    Some(fork) => thread = fork,
                    None => return,
                },
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, thread: &mut Thread<Path>, op: Op, offset: u64) {
        let row = self.threads.histories.own_row(&mut thread.history);
        match op {
            Op::Mark(column) => row[column as usize] = Slots::encode(offset),
            Op::Branch { tag, number } => row[tag as usize] = number.into(),
            Op::StartOrbit(tag) => row[tag as usize] = NEW_ORBIT,
            Op::ExtendOrbit(tag) => {
                row[tag as usize] = self.threads.orbits.extended(row[tag as usize], offset);
            }
            Op::Note { column, note } => {
                self.threads.notes.push((note, row[column as usize]));
                row[column as usize] = self.threads.notes.len() as u64;
            }
            Op::Clear { from, to } => row[from as usize..to as usize].fill(0),
            Op::Char { .. } | Op::Split | Op::Look(_) | Op::Accept => {}
        }
    }

    /// Seats the thread unless one at least as good is there.
    #[inline(always)]
    fn contest<O: Observer<Path = Path>>(
        &mut self,
        mut thread: Thread<Path>,
        waits: bool,
        closure: &mut Closure<'_, O>,
    ) {
        closure.observer.arrived(&mut thread.path);
        let pc = thread.pc;
        let seated = if waits { &mut self.waiting } else { &mut self.joined };
        let seat = &mut self.seats[pc as usize];
        match seated.get_mut(seat.index as usize).filter(|holder| holder.pc == pc) {
            None => {
                seat.index = seated.len() as u32;
                seated.push(thread);
            }
            Some(holder) => {
                let verdict =
                    self.threads.deciding_tag(closure.program, thread.history, holder.history);
                let wins = verdict.is_some_and(|(_, wins)| wins);
                if wins {
                    std::mem::swap(holder, &mut thread);
                }
                closure.observer.contest(
                    &self.threads,
                    holder,
                    &thread,
                    verdict.map(|(tag, _)| tag),
                );
                self.threads.histories.release(thread.history);
                if !wins {
                    return;
                }
            }
        }
        if !waits && !std::mem::replace(&mut seat.queued, true) {
            self.queue.push(Reverse(pc));
        }
    }

    /// Records the thread at the accepting state, if any, and drops those that cannot beat it.
    #[inline]
    fn accept(&mut self, program: &Program) {
        let accept_pc = program.insts.len() - 1;
        let index = self.seats[accept_pc].index as usize;
        if self.waiting.get(index).is_none_or(|thread| thread.pc as usize != accept_pc) {
            return;
        }
        let accepted = self.waiting.swap_remove(index);
        let histories = &mut self.threads.histories;
        if let Some(beaten) = self.threads.best.replace(accepted) {
            histories.release(beaten.history);
        }
        if self.threads.all_tie_with_best {
            return;
        }
        let weighted = program.is_weighted();
        self.threads.all_tie_with_best = !weighted;
        let standing = |row: &[u64]| (row[START_TAG], if weighted { row[WEIGHT_TAG] } else { 0 });
        let to_beat = standing(histories.row(accepted.history));
        self.waiting.retain(|thread| {
            // Going on beats stopping here, except inside a minimal repetition.
            let own = standing(histories.row(thread.history));
            let is_weightless = matches!(program.inst(thread.pc).op, Op::Char { weight: 0, .. });
            let stays = own < to_beat || (own == to_beat && is_weightless);
            self.threads.all_tie_with_best &= own >= to_beat;
            if !stays {
                histories.release(thread.history);
            }
            stays
        });
    }
}
