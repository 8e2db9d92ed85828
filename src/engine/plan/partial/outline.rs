//! What partial matching needs to know of a pattern, or of all the patterns of a list.

use std::sync::Arc;

use super::lookout::Lookout;
use crate::encoding::Encoding;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Search};
use crate::engine::vector::ByteSet;
use crate::instrument::threshold;
use crate::limits::{LARGEST_SIZE, Limits};
use crate::program::{ENTRY, Inst, Lookahead, Op, Pc, Program, Purpose, Source};
use crate::syntax::{Ast, GroupUse, Node, loosen, simplify};

/// A DFA that follows every prefix of `N{3000}` at once has states whose sizes add up to the square
/// of its length. So a pattern with more threads than this gets an `Envelope`, if its length has a
/// bound.
const MOST_THREADS: usize = 2048;

/// In a list of so many patterns, the words get an `Envelope` too, as their programs would be many
/// times the size of the trie that finds them.
const LONG_LIST: usize = 256;

/// The states of a DFA are indexed in 28 bits, which must hold one state of every instruction.
const LARGEST_UNION: u32 = 1 << 22;

pub(crate) struct Outline {
    pub(super) envelope: Option<Envelope>,
    /// Reads backwards from the end of a text, and accepts at each start that may be open.
    pub(super) prefixes: Option<Arc<Program>>,
    /// Each reads forwards from such a start, to tell whether it is. A pattern with a minimal
    /// repetition has its own, since its match ends its other threads. The rest share one.
    pub(super) attempts: Vec<Arc<Program>>,
    /// Only then does `prefixes` accept at many starts that are not open.
    pub(super) has_minimal: bool,
    /// Every match starts at the start of the text.
    pub is_anchored: bool,
    /// Without them, a search needs none of the text before its start.
    pub has_assertions: bool,
    pub encoding: Encoding,
    pub(super) cache_limit: usize,
    pub lookouts: Pool<Lookout>,
}

/// A loose description of some patterns: no match is longer than this, or holds another byte.
#[derive(Clone, Copy)]
pub(super) struct Envelope {
    bytes: ByteSet,
    longest: usize,
}

impl Envelope {
    const EVERYTHING: Self = Self { bytes: ByteSet::between(0, u8::MAX), longest: usize::MAX };

    /// `None` if there is no bound to the length of a match.
    fn of(ast: &Ast) -> Option<Self> {
        let longest = Some(ast.shape(ast.root).max_bytes).filter(|&bytes| bytes < u32::MAX)?;
        let bytes =
            ast.sets().fold(ByteSet::EMPTY, |all, set| all | ByteSet::in_chars(set, ast.encoding));
        Some(Self { bytes, longest: longest as usize })
    }

    fn or(self, other: Self) -> Self {
        Self { bytes: self.bytes | other.bytes, longest: self.longest.max(other.longest) }
    }

    /// The offset from which the rest of the search fits inside. It may lie within a character.
    pub fn first_fit(&self, search: &Search<'_>) -> usize {
        let floor = search.start.max(search.end.saturating_sub(self.longest));
        (!self.bytes).find_back(&search.text[..search.end], floor)
    }
}

impl Outline {
    /// The patterns have been compiled before, with the same options.
    pub fn new(patterns: &mut dyn ExactSizeIterator<Item = &[u8]>, config: &Config) -> Self {
        let mut outline = Self {
            envelope: None,
            prefixes: None,
            attempts: Vec::new(),
            has_minimal: false,
            is_anchored: true,
            has_assertions: false,
            encoding: config.flags.encoding,
            cache_limit: config.limits.cache,
            lookouts: Pool::new(),
        };
        // A trie takes patterns that are over the size limit.
        let limits = Limits { size: LARGEST_SIZE, ..config.limits };
        if outline.add(patterns, &Config { limits, ..*config }).is_none() {
            (outline.envelope, outline.is_anchored) = (Some(Envelope::EVERYTHING), false);
            outline.has_assertions = true;
        }
        outline
    }

    /// `None` if the patterns are too large for one automaton.
    fn add(
        &mut self,
        patterns: &mut dyn ExactSizeIterator<Item = &[u8]>,
        config: &Config,
    ) -> Option<()> {
        let is_long_list = patterns.len() >= threshold(LONG_LIST, 4);
        let mut union = Ast::new(config.flags, 0);
        let (mut greedy, mut minimal) = (Vec::new(), Vec::new());
        for pattern in patterns {
            let ast = config.parse(pattern).ok()?;
            let has_backref = ast.first_backref().is_some();
            let ast = if has_backref { loosen(&ast) } else { ast };
            let shape = ast.shape(ast.root);
            self.is_anchored &= shape.anchored_start;
            self.has_assertions |= ast.nodes().any(|node| matches!(node, Node::Look(_)));
            let is_large = shape.threads as usize > threshold(MOST_THREADS, 24);
            let is_word = || !ast.nodes().any(|node| matches!(node, Node::Repeat(_)));
            // An envelope without the terminator holds nothing back once a line has ended.
            let suits =
                |own: &Envelope| is_large || !own.bytes.contains(config.flags.line_terminator);
            let is_wanted = is_large || is_long_list && is_word();
            if let Some(own) = is_wanted.then(|| Envelope::of(&ast)).flatten().filter(suits) {
                self.envelope = Some(self.envelope.map_or(own, |others| others.or(own)));
            } else if ast.has_minimal() && !has_backref {
                minimal.push(union.append_bare(&ast));
                self.attempts.push(forward(&source(ast, &config.limits)?, &config.limits));
            } else {
                greedy.push(union.append_bare(&ast));
            }
        }
        self.has_minimal = !minimal.is_empty();
        let mut source_of = |branches: &[_]| {
            union.root = union.push_alt(branches, 0..0);
            source(union.rewritten(|_, _| None), &config.limits)
        };
        let mut all = None;
        if !greedy.is_empty() {
            let source = all.insert(source_of(&greedy)?);
            self.attempts.insert(0, forward(source, &config.limits));
        }
        if self.has_minimal {
            all = Some(source_of(&[greedy, minimal].concat())?);
        }
        self.prefixes = all.and_then(|all| prefixes(&all, &config.limits));
        Some(())
    }

    pub(super) fn with_lookout<R>(&self, work: impl FnOnce(&mut Lookout) -> R) -> R {
        self.lookouts.with(|| Lookout::new(self), work)
    }

    /// One for a stream to keep, until it gives it back to `lookouts`.
    pub fn take_lookout(&self) -> Box<Lookout> {
        let mut lookout = self.lookouts.take(|| Lookout::new(self));
        lookout.stop_watching();
        lookout
    }

    /// The bytes that may count as undecided for the envelope's sake alone, if they have a bound.
    pub fn longest_enveloped(&self) -> usize {
        self.envelope.map(|own| own.longest).filter(|&len| len < usize::MAX).unwrap_or(0)
    }

    pub fn heap_size(&self) -> usize {
        let programs = self.attempts.iter().map(|own| own.heap_size() + own.source.heap_size());
        size_of::<Self>()
            + programs.chain(self.prefixes.iter().map(|own| own.heap_size())).sum::<usize>()
            + self.lookouts.heap_size(Lookout::heap_size)
    }
}

fn source(ast: Ast, limits: &Limits) -> Option<Arc<Source>> {
    let ast = simplify(&ast, GroupUse::None, limits).unwrap_or(ast);
    (ast.shape(ast.root).size <= LARGEST_UNION).then(|| Source::new(ast, limits, 0).ok())?
}

fn forward(source: &Arc<Source>, limits: &Limits) -> Arc<Program> {
    Arc::new(Program::new(source, Purpose::Labels, limits))
}

/// The reversed pattern, entered wherever a thread that reads forwards would have to wait: before
/// a character, or before an assertion about one. `None` if there is no such place.
fn prefixes(source: &Arc<Source>, limits: &Limits) -> Option<Arc<Program>> {
    let mut program = Program::new(source, Purpose::Reverse, limits);
    let insts = &mut program.insts;
    // A DFA keeps quiet about a match that a longer one is sure to follow, but each is wanted.
    for inst in insts.iter_mut() {
        inst.lookahead = inst.lookahead.without(Lookahead::WILL_ACCEPT);
    }
    let mut fan: Option<Pc> = None;
    for pc in 0..insts.len() {
        let Inst { op, next, .. } = insts[pc];
        if matches!(op, Op::Char { .. })
            || matches!(op, Op::Look(look) if look.mirrored().sees_after())
        {
            let other = fan.replace(insts.len() as Pc).unwrap_or(next);
            let lookahead = insts[next as usize].lookahead | insts[other as usize].lookahead;
            insts.push(Inst { op: Op::Split, next, other, lookahead, is_join: false });
        }
    }
    insts[ENTRY as usize] = insts[fan? as usize];
    Some(Arc::new(program))
}
