//! The state of one search, and the limits on it.

use std::ops::Range;

use super::Tables;
use super::budget::Budget;
use super::completions::{self, Completion, Completions};
use super::memo::{Known, LiveSlots, Memo, Point};
use crate::engine::support::Search;
use crate::instrument::{FastPath, count, takes, threshold};
use crate::limits::Limits;
use crate::program::Pc;

/// What the memo's operations count for, so that steps stay a fair measure of time.
const STEPS_PER_LOOK_UP: u64 = 8;
const STEPS_PER_INSERTION: u64 = 32;

/// The frames whose room is kept for the next search.
const KEPT_FRAMES: usize = 4096;

/// Why a search ended without an answer.
pub(crate) enum Halt {
    Work,
    Memory,
    /// This start is proving costly, and the looser pattern has not been asked about it.
    Costly(usize),
}

/// The steps between two checks of the limits.
fn steps_per_check() -> u64 {
    threshold(64, 4) as u64
}

/// The steps from one start, before the looser pattern and the memo come into play.
fn costly_start() -> u64 {
    threshold(512, 8) as u64
}

/// The steps from one fork, before its outcome is worth remembering.
fn costly_fork() -> u64 {
    threshold(64, 3) as u64
}

/// A step on the current path that must be undone, or added to a completion, on the way back.
pub(super) enum Frame {
    Write { slot: u32, old: u64 },
    Close { depth: u32, at: usize },
    Cost { cost: u32, at: usize },
    Fork(Fork),
}

/// A choice or a run that the search will come back to.
pub(super) struct Fork {
    pub point: Point,
    /// The ends of a run that have not been tried. For a choice, it is empty once both ways were.
    pub untried: Range<usize>,
    pub best: Option<Completion>,
    /// The end of the run from which `best` goes on.
    pub best_end: usize,
    /// `Attempt::unremembered_steps` on arrival.
    pub arrived: u32,
}

impl Fork {
    #[inline(always)]
    pub fn new(point: Point, untried: Range<usize>, arrived: u32) -> Self {
        Self { point, untried, best: None, best_end: 0, arrived }
    }
}

/// What has been learned about a text. It holds for any search of it that has the same end.
#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    pub memo: Memo,
    pub completions: Completions,
    /// For each run, the latest long span of text that it was found to cover, up to where it
    /// could go no further. The list is empty until there is one.
    pub extents: Vec<Range<usize>>,
}

impl Notes {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.memo.is_empty() && self.completions.is_empty() && self.extents.is_empty()
    }

    pub fn clear(&mut self) {
        self.memo.clear();
        self.completions.clear();
        self.extents.clear();
    }
}

/// One thread's scratch space.
pub(crate) struct Backtracker {
    pub(super) slots: Vec<u64>,
    pub(super) stack: Vec<Frame>,
    pub(super) notes: Notes,
    /// The steps of all its searches.
    steps: u64,
}

impl Backtracker {
    pub fn new(tables: &Tables) -> Self {
        let slots = vec![0; 2 * (tables.program.source.ast.groups + 1)];
        Self { slots, stack: Vec::new(), notes: Notes::default(), steps: 0 }
    }

    /// With `any_match`, the search ends at the first match that it comes to, and sets no slots.
    #[inline(always)]
    pub fn begin<'a>(
        &'a mut self,
        tables: &'a Tables,
        search: &'a Search<'a>,
        limits: &Limits,
        any_match: bool,
    ) -> Attempt<'a> {
        debug_assert!(self.stack.is_empty());
        Attempt {
            tables,
            search,
            state: self,
            any_match,
            is_approved: false,
            needs_approval: false,
            start: search.start,
            steps: 0,
            steps_before_start: 0,
            remembered_steps: 0,
            next_check: steps_per_check(),
            budget: Budget::new(limits.backref_work, search.start),
            memory_limit: limits.backref_memory,
        }
    }

    /// The slots of the match that the last search found.
    pub fn slots(&self) -> &[u64] {
        &self.slots
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.slots[..])
            + size_of::<Frame>() * self.stack.capacity()
            + size_of::<Range<usize>>() * self.notes.extents.capacity()
            + self.notes.completions.heap_size()
    }

    /// Whether the last search learned anything that a search from `at` could use.
    #[inline(always)]
    pub fn knows_text_after(&self, at: usize) -> bool {
        let Notes { memo, extents, .. } = &self.notes;
        memo.furthest() > at || extents.iter().any(|extent| extent.end > at)
    }

    #[inline(always)]
    pub fn forget_text(&mut self) {
        if !self.notes.is_empty() {
            self.notes.clear();
        }
    }
}

/// Below this, a search's tables grow as they go.
const SMALL_SEARCH_BYTES: usize = 32 << 10;
/// More frames than the steps between two checks of the limits push.
const FRAMES_PER_CHECK: usize = 512;

/// One search, whose starts share a budget and a memo.
pub(crate) struct Attempt<'a> {
    pub(super) tables: &'a Tables,
    pub(super) search: &'a Search<'a>,
    pub(super) state: &'a mut Backtracker,
    pub(super) any_match: bool,
    /// The looser pattern has allowed the starts that are being tried.
    pub(super) is_approved: bool,
    /// It must be asked about every start from now on, since a limit was reached without it.
    pub needs_approval: bool,
    /// The start that is being tried.
    pub(super) start: usize,
    pub(super) steps: u64,
    pub(super) steps_before_start: u64,
    /// The steps that the memo would now spare, were they taken again.
    remembered_steps: u64,
    next_check: u64,
    budget: Budget,
    memory_limit: usize,
}

impl Attempt<'_> {
    /// Ends the search, and returns how many steps it took.
    #[inline(always)]
    pub fn finish(self) -> u64 {
        self.state.stack.clear();
        self.state.stack.shrink_to(KEPT_FRAMES);
        count(self.steps as usize);
        self.state.steps = self.state.steps.saturating_add(self.steps);
        self.steps
    }

    /// Must be called only where no completion is held outside the stack and the memo.
    #[inline(always)]
    pub(super) fn check_limits(&mut self) -> Result<(), Halt> {
        if self.steps < self.next_check { Ok(()) } else { self.check_limits_now() }
    }

    #[inline(never)]
    fn check_limits_now(&mut self) -> Result<(), Halt> {
        self.next_check = self.steps + steps_per_check();
        let verdict = self.check_memory_and_work();
        if self.is_approved || (verdict.is_ok() && !self.is_costly()) {
            return verdict;
        }
        if verdict.is_err() {
            // Work that the looser pattern might have spared must not be the cause of an error.
            self.budget.forgive(self.steps);
            self.needs_approval = true;
        }
        self.state.stack.clear();
        Err(Halt::Costly(self.start))
    }

    fn check_memory_and_work(&mut self) -> Result<(), Halt> {
        if self.bytes_in_use() > self.memory_limit.min(completions::MOST_BYTES) {
            self.free_memory()?;
        }
        if self.bytes_in_use() > SMALL_SEARCH_BYTES && !self.reserve_until_next_check() {
            return Err(Halt::Memory);
        }
        let newline = self.tables.program.source.ast.flags.line_terminator;
        let is_allowed = self.budget.allows(self.steps, self.start, self.search, newline);
        if is_allowed { Ok(()) } else { Err(Halt::Work) }
    }

    /// A table that had to grow between two checks could not report that the system has no memory
    /// for it. On the way back, every frame may become a link.
    fn reserve_until_next_check(&mut self) -> bool {
        let Backtracker { stack, notes, .. } = self.state;
        stack.try_reserve(FRAMES_PER_CHECK).is_ok()
            && notes.completions.try_reserve(stack.len() + FRAMES_PER_CHECK)
    }

    #[inline(always)]
    fn is_costly(&self) -> bool {
        self.steps - self.steps_before_start >= costly_start()
    }

    fn bytes_in_use(&self) -> usize {
        let Notes { memo, completions, .. } = &self.state.notes;
        size_of_val(&self.state.stack[..]) + completions.bytes_in_use() + memo.bytes_in_use()
    }

    /// The memo only saves work, so it gives way, with every completion that has lost or that only
    /// the memo held. It is an error only if the current path needs the memory.
    #[cold]
    fn free_memory(&mut self) -> Result<(), Halt> {
        let Backtracker { stack, notes, .. } = self.state;
        notes.memo.clear();
        self.steps += (stack.len() + notes.completions.bytes_in_use() / 16) as u64;
        let mut held: Vec<&mut Completion> = (stack.iter_mut())
            .filter_map(
                |frame| if let Frame::Fork(fork) = frame { fork.best.as_mut() } else { None },
            )
            .collect();
        notes.completions.keep_only(&mut held);
        // With almost nothing to spare, the search would spend all its time here.
        let limit = self.memory_limit.min(completions::MOST_BYTES);
        if self.bytes_in_use() > limit - limit / 16 { Err(Halt::Memory) } else { Ok(()) }
    }

    /// Before the first fork there is nothing to undo or compare.
    #[inline(always)]
    pub(super) fn record(&mut self, frame: Frame) {
        if !self.state.stack.is_empty() {
            self.state.stack.push(frame);
        }
    }

    /// The steps that exploring again would take, given the memo. Only differences are used, so the
    /// low bits will do.
    #[inline(always)]
    pub(super) fn unremembered_steps(&self) -> u32 {
        (self.steps - self.remembered_steps) as u32
    }

    /// Whether to remember the outcome of a fork at which the search `arrived`.
    #[inline(always)]
    pub(super) fn is_worth_remembering(&self, arrived: u32) -> bool {
        u64::from(self.unremembered_steps().wrapping_sub(arrived)) >= costly_fork()
            && (self.is_costly() || !self.state.notes.memo.is_empty())
            && takes(FastPath::BacktrackMemo)
    }

    #[inline(always)]
    pub(super) fn recall(&mut self, point: Point) -> Option<Known> {
        if self.state.notes.memo.may_know(point.pc) { self.look_up(point) } else { None }
    }

    #[inline(never)]
    fn look_up(&mut self, point: Point) -> Option<Known> {
        self.steps += STEPS_PER_LOOK_UP;
        let (memo, live) = self.memo_at(point.pc);
        memo.get(point, live)
    }

    pub(super) fn remember(&mut self, point: Point, known: Known, arrived: u32) {
        // From now on the point costs one look-up, instead of all that it took this time.
        let spared = u64::from(self.unremembered_steps().wrapping_sub(arrived));
        self.steps += STEPS_PER_INSERTION;
        self.remembered_steps += spared + STEPS_PER_INSERTION - STEPS_PER_LOOK_UP;
        // A long way back makes many entries between two checks of the limits.
        if self.bytes_in_use() < self.memory_limit {
            let (memo, live) = self.memo_at(point.pc);
            memo.insert(point, live, known);
        }
    }

    fn memo_at(&mut self, pc: Pc) -> (&mut Memo, LiveSlots<'_>) {
        let Backtracker { slots, notes, .. } = self.state;
        let bits = self.tables.program.live_slots[pc as usize];
        (&mut notes.memo, LiveSlots { bits, slots, text: self.search.text })
    }
}
