//! Follows the winning thread back, to tell how it went and what it beat.

use super::{Run, Span, Tag, Tracer};
use crate::engine::nfa::{Observer, Thread, Threads};
use crate::error::Error;
use crate::program::{Op, Pc, Program, Role, START_TAG, WEIGHT_TAG};

/// Why a match and its groups came out as they did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// For each group, from group 0: its span in the pattern, and in the text if it is set.
    pub groups: Vec<(Span, Option<Span>)>,
    /// Each time the match ran a repetition, in order of starting.
    pub repetitions: Vec<Repetition>,
    /// Matches that were found first, then replaced by a better one.
    pub outdone: Vec<Span>,
    /// The contests that the winning thread won, in order.
    pub decisions: Vec<Decision>,
}

/// One run of a repetition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repetition {
    /// The repetition in the pattern.
    pub span: Span,
    /// The offset in the text where it started.
    pub start: usize,
    /// Each iteration in the text.
    pub iterations: Vec<Span>,
}

/// A contest that the winning thread won.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The offset in the text where the two threads met.
    pub offset: usize,
    /// The tag that decided.
    pub tag: Tag,
    /// How the two threads differed in it.
    pub reason: Reason,
}

/// How a winner differed from its rival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// In an offset or a branch number, by the tag's role.
    Value {
        /// The winner's.
        winner: usize,
        /// The rival's.
        rival: usize,
    },
    /// The rival was the first to need a character inside more minimal repetitions.
    Weight,
    /// The rival ended an iteration sooner.
    LongerIteration {
        /// Which iteration, from 1.
        number: usize,
        /// Where the rival ended it.
        rival: usize,
    },
    /// The rival added an empty iteration.
    NoEmptyIteration,
    /// Over an empty span, the winner iterated once and the rival did not.
    OneEmptyIteration,
}

impl Tracer {
    /// Searches `text`, and explains the match if there is one.
    ///
    /// # Errors
    ///
    /// This keeps the past of every thread, so it fails with
    /// [`ErrorCode::Space`](crate::ErrorCode::Space) where that would exceed the thread memory
    /// limit.
    pub fn explain(&self, text: impl AsRef<[u8]>) -> Result<Option<Explanation>, Error> {
        let mut run = Run::new(&self.program, text.as_ref(), None);
        let mut log = Log {
            program: &self.program,
            offset: 0,
            events: vec![Event::default()],
            wins: Vec::new(),
            matches: Vec::new(),
        };
        while !run.nfa.is_over() {
            log.offset = run.nfa.offset as usize;
            run.step(&mut log);
            if log.memory() > self.config.limits.thread_memory.min(u32::MAX as usize) {
                return Err(self.config.limits.too_many_tags(0..self.pattern.len()));
            }
        }
        let (Some(spans), Some(winner)) = (run.result(), run.nfa.threads().best) else {
            return Ok(None);
        };
        let (repetitions, decisions) = log.replay(winner.path, run.nfa.threads(), &self.tags());
        log.matches.pop();
        let groups = self.group_spans().into_iter().zip(spans).collect();
        Ok(Some(Explanation { groups, repetitions, outdone: log.matches, decisions }))
    }

    fn group_spans(&self) -> Vec<Span> {
        let ast = &self.program.source.ast;
        let inner = ast.group_nodes().into_iter().skip(1).map(|id| ast.span(id));
        [[0, self.pattern.len()]]
            .into_iter()
            .chain(inner.map(|span| [span.start, span.end]))
            .collect()
    }
}

/// An index into `Log::events`. Event 0 starts every path.
type Path = u32;

#[derive(Clone, Copy, Default)]
struct Event {
    previous: Path,
    /// The instruction that wrote a tag, or `None` for an arrival.
    wrote: Option<Pc>,
    offset: usize,
}

struct Win {
    arrival: Path,
    tag: usize,
    /// The winner's value and the loser's.
    values: [u64; 2],
}

struct Log<'p> {
    program: &'p Program,
    offset: usize,
    events: Vec<Event>,
    wins: Vec<Win>,
    matches: Vec<Span>,
}

impl Observer for Log<'_> {
    type Path = Path;

    fn wrote(&mut self, path: &mut Path, pc: Pc) {
        self.extend(path, Some(pc));
    }

    fn arrived(&mut self, path: &mut Path) {
        self.extend(path, None);
    }

    fn contest(
        &mut self,
        threads: &Threads<Path>,
        winner: &Thread<Path>,
        loser: &Thread<Path>,
        tag: Option<usize>,
    ) {
        if let Some(tag) = tag {
            let values = [winner, loser].map(|thread| threads.row(thread)[tag]);
            self.wins.push(Win { arrival: winner.path, tag, values });
        }
    }

    fn closed(&mut self, threads: &Threads<Path>, waiting: &[Thread<Path>]) {
        let op = |thread: &Thread<Path>| self.program.inst(thread.pc).op;
        let Some(accepting) = waiting.iter().find(|thread| matches!(op(thread), Op::Accept)) else {
            return;
        };
        let start = threads.row(accepting)[START_TAG];
        self.matches.push([start as usize - 1, self.offset]);
        // Stopping here beats going on inside a minimal repetition, without the two ever meeting.
        if waiting.iter().any(|t| {
            threads.row(t)[START_TAG] == start && matches!(op(t), Op::Char { weight: 1.., .. })
        }) {
            self.wins.push(Win { arrival: accepting.path, tag: WEIGHT_TAG, values: [0; 2] });
        }
    }
}

impl Log<'_> {
    fn extend(&mut self, path: &mut Path, wrote: Option<Pc>) {
        self.events.push(Event { previous: *path, wrote, offset: self.offset });
        *path = self.events.len() as Path - 1;
    }

    /// Twice what the lists hold, for the orbits' offsets and for spare capacity.
    fn memory(&self) -> usize {
        2 * (size_of_val(&self.events[..]) + size_of_val(&self.wins[..]))
    }

    fn replay(
        &mut self,
        last: Path,
        threads: &Threads<Path>,
        tags: &[Tag],
    ) -> (Vec<Repetition>, Vec<Decision>) {
        let earlier =
            |&path: &Path| Some(self.events[path as usize].previous).filter(|&path| path != 0);
        let path: Vec<Path> = std::iter::successors(Some(last), earlier).collect();
        self.wins.sort_by_key(|win| win.arrival);

        let mut repetitions: Vec<Repetition> = Vec::new();
        // By the node of each repetition, its latest run.
        let mut latest = vec![0; self.program.source.ast.len()];
        let mut won = Vec::new();
        for &index in path.iter().rev() {
            let Event { wrote, offset, .. } = self.events[index as usize];
            let run_of = |tag: usize| self.program.tags[tag].node.index();
            let wins = &self.wins[self.wins.partition_point(|win| win.arrival < index)..];
            let wins = wins.iter().take_while(|win| win.arrival == index);
            won.extend(wins.map(|win| (win, offset, latest[run_of(win.tag)])));

            let Some(Op::Mark(tag) | Op::StartOrbit(tag) | Op::ExtendOrbit(tag)) =
                wrote.map(|pc| self.program.inst(pc).op)
            else {
                continue;
            };
            let tag = tag as usize;
            match self.program.tags.get(tag).map(|tag| tag.role) {
                Some(Role::RepetitionStart) => {
                    latest[run_of(tag)] = repetitions.len();
                    repetitions.push(Repetition {
                        span: tags[tag].span,
                        start: offset,
                        iterations: Vec::new(),
                    });
                }
                Some(role @ (Role::Orbit | Role::RepetitionEnd)) => {
                    let iterations = &mut repetitions[latest[run_of(tag)]].iterations;
                    if let Some([_, end]) = iterations.last_mut() {
                        *end = offset;
                    }
                    iterations.extend((role == Role::Orbit).then_some([offset; 2]));
                }
                _ => {}
            }
        }
        let decide = |(win, offset, run): (&Win, usize, usize)| {
            let reason = self.reason(win, threads, repetitions.get(run));
            Decision { offset, tag: tags[win.tag], reason }
        };
        let decisions = won.into_iter().map(decide).collect();
        (repetitions, decisions)
    }

    fn reason(&self, win: &Win, threads: &Threads<Path>, run: Option<&Repetition>) -> Reason {
        let [winner, rival] = win.values.map(|value| value as usize);
        match (self.program.tags[win.tag].role, win.values) {
            (Role::Weight, _) => Reason::Weight,
            (Role::Branch, _) => Reason::Value { winner, rival },
            (Role::Orbit, [_, 0]) => Reason::OneEmptyIteration,
            (Role::Orbit, [0, _]) => Reason::NoEmptyIteration,
            (Role::Orbit, [winner, loser]) => {
                let (number, rival) = threads.orbits.first_difference(winner, loser);
                let (number, rival) = (number as usize, rival as usize);
                match run.and_then(|run| run.iterations.get(number - 1)) {
                    Some(&[_, end]) if end > rival => Reason::LongerIteration { number, rival },
                    _ => Reason::NoEmptyIteration,
                }
            }
            _ => Reason::Value { winner: winner.saturating_sub(1), rival: rival.saturating_sub(1) },
        }
    }
}
