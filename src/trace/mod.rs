//! The tagged NFA at work, as data. Needs the `trace` feature.
//!
//! A [`Tracer`] runs the engine that searches use, on a program that keeps every tag of the
//! algorithm, even those that a search leaves out because they cannot change its answer.
//!
//! ```
//! use orbit_regex::RegexBuilder;
//! use orbit_regex::trace::TagKind;
//!
//! let trace = RegexBuilder::new("(a|ab)*").build_tracer()?.trace("ab");
//! assert!(trace.tags.iter().any(|tag| tag.kind == TagKind::Orbit));
//! assert_eq!(trace.result, Some(vec![Some([0, 2]), Some([0, 2])]));
//! # Ok::<(), orbit_regex::Error>(())
//! ```

mod document;
mod dot;
mod explain;
mod record;
mod storage;

pub use document::{
    Compression, Contest, Options, Orbit, Span, Step, Tag, TagKind, TagRole, TagValue, Thread,
    Trace,
};
pub use explain::{Decision, Explanation, Reason, Repetition};

use crate::api::{RegexBuilder, Text};
use crate::engine::nfa::{Nfa, Observer};
use crate::engine::{Config, Search};
use crate::error::{Error, ErrorCode};
use crate::program::{Op, Program, Purpose, Source};

/// A pattern compiled to be watched.
#[derive(Debug)]
pub struct Tracer {
    pattern: Vec<u8>,
    config: Config,
    program: Program,
}

impl<T: Text + ?Sized> RegexBuilder<T> {
    /// Compiles the pattern for tracing. One with a back-reference is refused, as the tagged NFA
    /// cannot run it.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid, passes a limit or has a back-reference.
    pub fn build_tracer(&self) -> Result<Tracer, Error> {
        let (pattern, config) = (self.pattern.clone(), self.own_config());
        let ast = config.parse(&pattern)?;
        if let Some(span) = ast.first_backref() {
            let message =
                "the tagged NFA cannot run a back-reference, so there is nothing to trace";
            return Err(Error::new(ErrorCode::BackReference, span, message));
        }
        let source = Source::new(ast, &config.limits, pattern.len())?;
        Program::check(&source, Purpose::Trace, &config.limits, pattern.len())?;
        let program = Program::new(&source, Purpose::Trace, &config.limits);
        Ok(Tracer { pattern, config, program })
    }
}

impl Tracer {
    /// For each state, numbered as in a trace: the part of the pattern that it reads a character
    /// for, or `None` if it reads none.
    pub fn state_spans(&self) -> Vec<Option<Span>> {
        let ast = &self.program.source.ast;
        let mut spans = self.program.char_nodes.iter().map(|&node| ast.span(node));
        let span_of = |op| matches!(op, Op::Char { .. }).then(|| spans.next()).flatten();
        let states = self.program.insts.iter().map(|inst| inst.op).map(span_of);
        states.map(|span| span.map(|span| [span.start, span.end])).collect()
    }
}

/// One search under an observer, a step at a time.
struct Run<'a, Path> {
    program: &'a Program,
    nfa: Nfa<Path>,
    search: Search<'a>,
}

impl<'a, Path: Copy + Default> Run<'a, Path> {
    fn new(program: &'a Program, text: &'a [u8], compress_every: Option<usize>) -> Self {
        let (mut nfa, search) = (Nfa::new(program, compress_every), Search::all_of(text));
        nfa.begin(program, &search);
        Self { program, nfa, search }
    }

    /// Returns the step's offset, or `None` if the search was over.
    fn step(&mut self, observer: &mut impl Observer<Path = Path>) -> Option<usize> {
        let at = Some(self.nfa.offset as usize).filter(|_| !self.nfa.is_over())?;
        let (next, len) = self.search.symbol_at(&self.program.source.alphabet, at);
        self.nfa.advance(self.program, next, len, observer);
        Some(at)
    }

    fn result(&self) -> Option<Vec<Option<Span>>> {
        let slots = self.nfa.threads().best_slots(self.program)?;
        let groups = self.program.groups.read(slots).into_iter();
        Some(groups.map(|span| span.map(|span| [span.start as usize, span.end as usize])).collect())
    }
}
