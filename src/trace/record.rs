//! Records a trace from the running NFA.

use std::cell::RefCell;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{
    Compression, Contest, Options, Orbit, Run, Step, Tag, TagKind, TagRole, TagValue, Thread,
    Trace, Tracer,
};
use crate::encoding::Encoding;
use crate::engine::nfa::{self, Observer, Threads};
use crate::program::{Op, Program, Role};
use crate::syntax::{Dialect, Syntax};

const VERSION: u32 = 1;

impl Tracer {
    /// Searches `text`, and keeps every step.
    pub fn trace(&self, text: impl AsRef<[u8]>) -> Trace {
        let mut run = Run::new(&self.program, text.as_ref(), self.config.compress_every);
        Trace {
            version: VERSION,
            pattern: String::from_utf8_lossy(&self.pattern).into_owned(),
            options: self.options(),
            tags: self.tags(),
            steps: run.steps().collect(),
            result: run.result(),
        }
    }

    /// A value that serializes as [`trace`](Self::trace) does. The search runs while it is being
    /// written, so only one step is held at a time.
    pub fn lazy_trace<'a>(&'a self, text: &'a [u8]) -> impl Serialize + 'a {
        LazyTrace { tracer: self, text }
    }

    fn options(&self) -> Options {
        let flags = self.config.flags;
        let syntax = match flags.syntax {
            Syntax::Extended => "extended",
            Syntax::Basic => "basic",
            Syntax::Literal => "literal",
            #[cfg(feature = "rust-syntax")]
            Syntax::Rust => "rust",
        };
        Options {
            syntax: syntax.to_owned(),
            utf8: flags.encoding == Encoding::Utf8,
            ignore_case: flags.ignore_case,
            newline: flags.newline,
            minimal: flags.minimal,
            gnu: flags.dialect == Dialect::Glibc,
            dialect: (!matches!(flags.dialect, Dialect::Default | Dialect::Glibc))
                .then(|| flags.dialect.name().to_owned()),
            syntax_bits: flags.syntax_bits.map(u64::from),
            locale: flags.locale.is_some(),
            line_terminator: Some(flags.line_terminator).filter(|&byte| byte != b'\n'),
            compress_every: self.config.compress_every,
        }
    }

    pub(super) fn tags(&self) -> Vec<Tag> {
        let describe = |tag: &crate::program::Tag| {
            let role = match tag.role {
                Role::MatchStart => TagRole::MatchStart,
                Role::Weight => TagRole::Weight,
                Role::PieceEnd => TagRole::PieceEnd,
                Role::Branch => TagRole::Branch,
                Role::RepetitionStart => TagRole::RepetitionStart,
                Role::RepetitionEnd => TagRole::RepetitionEnd,
                Role::Orbit => TagRole::Iterations,
            };
            let kind = match (tag.role, tag.prefers_less) {
                (Role::Orbit, _) => TagKind::Orbit,
                (_, true) => TagKind::Minimize,
                (_, false) => TagKind::Maximize,
            };
            let span = self.program.source.ast.span(tag.node);
            Tag { kind, role, span: [span.start, span.end] }
        };
        self.program.tags.iter().map(describe).collect()
    }
}

struct LazyTrace<'a> {
    tracer: &'a Tracer,
    text: &'a [u8],
}

impl Serialize for LazyTrace<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tracer = self.tracer;
        let run = Run::new(&tracer.program, self.text, tracer.config.compress_every);
        let steps = LazySteps(RefCell::new(run));
        let mut trace = serializer.serialize_struct("Trace", 6)?;
        trace.serialize_field("version", &VERSION)?;
        trace.serialize_field("pattern", &String::from_utf8_lossy(&tracer.pattern))?;
        trace.serialize_field("options", &tracer.options())?;
        trace.serialize_field("tags", &tracer.tags())?;
        trace.serialize_field("steps", &steps)?;
        trace.serialize_field("result", &steps.0.borrow().result())?;
        trace.end()
    }
}

struct LazySteps<'a>(RefCell<Run<'a, ()>>);

impl Serialize for LazySteps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.borrow_mut().steps())
    }
}

impl Run<'_, ()> {
    fn steps(&mut self) -> impl Iterator<Item = Step> {
        std::iter::from_fn(|| {
            let mut recorder = Recorder { program: self.program, step: Step::default() };
            let offset = self.step(&mut recorder)?;
            Some(Step { offset, ..recorder.step })
        })
    }
}

struct Recorder<'p> {
    program: &'p Program,
    step: Step,
}

impl Recorder<'_> {
    fn thread(&self, threads: &Threads<()>, thread: &nfa::Thread<()>) -> Thread {
        let row = threads.row(thread);
        let value = |(index, tag): (usize, &crate::program::Tag)| match (tag.role, row[index]) {
            (Role::Weight, rank) => Some(TagValue::Number(rank)),
            (_, 0) => None,
            (Role::Branch, number) => Some(TagValue::Number(number)),
            (Role::Orbit, orbit) => {
                let (order, offsets) = threads.orbits.unpack(orbit);
                // The tag before an orbit is its repetition's end.
                let in_orbit = row[index - 1] == 0;
                Some(TagValue::Orbit(Box::new(Orbit { offsets, in_orbit, order })))
            }
            (_, position) => Some(TagValue::Number(position - 1)),
        };
        Thread {
            state: thread.pc,
            accepting: matches!(self.program.inst(thread.pc).op, Op::Accept),
            tags: self.program.tags.iter().enumerate().map(value).collect(),
        }
    }

    fn by_state(&self, threads: &Threads<()>, list: &[nfa::Thread<()>]) -> Vec<Thread> {
        let mut list: Vec<Thread> =
            list.iter().map(|thread| self.thread(threads, thread)).collect();
        list.sort_by_key(|thread| thread.state);
        list
    }
}

impl Observer for Recorder<'_> {
    type Path = ();

    fn contest(
        &mut self,
        threads: &Threads<()>,
        winner: &nfa::Thread<()>,
        loser: &nfa::Thread<()>,
        tag: Option<usize>,
    ) {
        let (winner, loser) = (self.thread(threads, winner), self.thread(threads, loser));
        self.step.contests.push(Contest { winner, loser, tag });
    }

    fn closed(&mut self, threads: &Threads<()>, waiting: &[nfa::Thread<()>]) {
        self.step.threads = self.by_state(threads, waiting);
    }

    fn compression(&mut self, threads: &Threads<()>) {
        let now = self.by_state(threads, &threads.live);
        match &mut self.step.compression {
            Some(compression) => compression.after = now,
            None if now.is_empty() => {}
            None => self.step.compression = Some(Compression { before: now, after: Vec::new() }),
        }
    }
}
