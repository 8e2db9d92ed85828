//! Character classes: characters that the pattern cannot tell apart share one.
//!
//! The automata step over characters, not bytes. A Unicode bracket is thus one instruction, and
//! a word boundary needs only the classes on its two sides.

use std::ops::{BitOr, Range};

use crate::encoding::{Char, Encoding, is_continuation};
use crate::syntax::{Ast, CharSet, Look, Node, SetId, Side, word_chars};

pub(crate) type Class = u16;

/// The characters below this take at most two bytes of UTF-8.
const TWO_BYTE_END: usize = 0x800;

/// What can come next from an instruction. Classes share bits when there are many of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lookahead(u64);

impl Lookahead {
    const CLASS_BITS: Class = 62;
    pub const ANY_CHAR: Self = Self((1 << Self::CLASS_BITS) - 1);
    /// The match can end here if the assertions on the way hold.
    pub const MAY_ACCEPT: Self = Self(1 << 62);
    /// The match can end here whatever surrounds the position.
    pub const WILL_ACCEPT: Self = Self(1 << 63);

    #[inline]
    pub fn of(class: Class) -> Self {
        Self(1 << (class % Self::CLASS_BITS))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Lookahead {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Debug)]
pub(crate) struct Alphabet {
    encoding: Encoding,
    /// A byte that is not a whole character has the class after the last.
    by_byte: [Class; 256],
    /// Empty in the C locale.
    by_two_byte_char: Vec<Class>,
    interval_starts: Vec<Char>,
    interval_classes: Vec<Class>,
    /// For each class, one of its characters and what assertions see in it.
    classes: Vec<(Char, Side)>,
    set_lookaheads: Vec<Lookahead>,
}

impl Alphabet {
    /// `None` when telling the sets apart takes more than `work_limit` steps or too many classes.
    pub fn new(ast: &Ast, work_limit: usize) -> Option<Self> {
        let uses = |need: fn(Look) -> bool| {
            ast.nodes().any(|node| matches!(node, Node::Look(look) if need(look)))
        };
        let words = uses(Look::needs_words).then(|| word_chars(ast.encoding));
        let newline = uses(Look::needs_newlines).then(|| CharSet::single('\n'.into()));
        let sets: Vec<&CharSet> = ast.sets().chain(words).chain(&newline).collect();
        let intervals = Intervals::new(&sets, work_limit)?;
        let (interval_classes, samples) = intervals.partition()?;

        let side_of = |c| match (words, &newline) {
            (Some(words), _) if words.contains(c) => Side::Word,
            (_, Some(newline)) if newline.contains(c) => Side::Newline,
            _ => Side::Other,
        };
        let set_lookaheads = (0..ast.sets().len())
            .map(|set| {
                let classes = intervals.of_set(set).map(|i| Lookahead::of(interval_classes[i]));
                classes.fold(Lookahead::default(), BitOr::bitor)
            })
            .collect();
        let mut alphabet = Self {
            encoding: ast.encoding,
            by_byte: [samples.len() as Class; 256],
            by_two_byte_char: Vec::new(),
            interval_starts: intervals.starts,
            interval_classes,
            classes: samples.into_iter().map(|c| (c, side_of(c))).collect(),
            set_lookaheads,
        };
        alphabet.fill_tables();
        Some(alphabet)
    }

    fn fill_tables(&mut self) {
        let fill = |table: &mut [Class]| {
            let ends = self.interval_starts[1..].iter().chain([&Char::MAX]);
            let len = table.len();
            for ((&start, &end), &class) in
                self.interval_starts.iter().zip(ends).zip(&self.interval_classes)
            {
                table[len.min(start as usize)..len.min(end as usize)].fill(class);
            }
        };
        if self.encoding == Encoding::Bytes {
            return fill(&mut self.by_byte);
        }
        fill(&mut self.by_byte[..0x80]);
        self.by_two_byte_char = vec![0; TWO_BYTE_END];
        fill(&mut self.by_two_byte_char);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    pub fn side(&self, class: Class) -> Side {
        self.classes[usize::from(class)].1
    }

    /// The class of each byte. A byte that is not a whole character has the class `len()`.
    #[inline]
    pub fn byte_classes(&self) -> &[Class; 256] {
        &self.by_byte
    }

    pub fn sample(&self, class: Class) -> Char {
        self.classes[usize::from(class)].0
    }

    #[inline]
    pub fn lookahead(&self, set: SetId) -> Lookahead {
        self.set_lookaheads[set.index()]
    }

    /// Whether no two classes share a bit of a `Lookahead`.
    pub fn has_exact_lookaheads(&self) -> bool {
        self.len() <= Lookahead::CLASS_BITS.into()
    }

    /// The class of the character that starts at `at`, and its length.
    #[inline(always)]
    pub fn class_at(&self, text: &[u8], at: usize) -> (Class, usize) {
        let first = text[at];
        let class = self.by_byte[usize::from(first)];
        if usize::from(class) < self.len() {
            return (class, 1);
        }
        match text.get(at + 1) {
            Some(&second) if is_pair(first, second) => (self.class_of_pair(first, second), 2),
            _ => self.class_of(self.encoding.decode(text, at)),
        }
    }

    /// Like `class_at`, but unless `DECODES`, a multi-byte character has the class `len()`. A
    /// loop that stops at that class has nothing to call, and so keeps its state in registers.
    #[inline(always)]
    pub fn read<const DECODES: bool>(&self, text: &[u8], at: usize) -> (Class, usize) {
        if DECODES { self.class_at(text, at) } else { (self.by_byte[usize::from(text[at])], 1) }
    }

    #[inline(always)]
    pub fn is_multi_byte_at(&self, text: &[u8], at: usize) -> bool {
        text.get(at).is_some_and(|&byte| usize::from(self.by_byte[usize::from(byte)]) == self.len())
    }

    /// The first offset from `at` on whose character's class fails `stays`.
    ///
    /// A DFA that follows a loop this way need not wait for each look-up before the next.
    #[inline(always)]
    pub fn skip_while<const DECODES: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        stays: impl Fn(Class) -> bool,
    ) -> usize {
        while at < text.len() {
            let (class, len) = self.read::<DECODES>(text, at);
            if !stays(class) {
                break;
            }
            at += len;
        }
        at
    }

    /// The class of the character that ends at `at`, and its length.
    #[inline(always)]
    pub fn class_before(&self, text: &[u8], at: usize) -> (Class, usize) {
        let last = text[at - 1];
        let class = self.by_byte[usize::from(last)];
        if usize::from(class) < self.len() {
            return (class, 1);
        }
        match text.get(at.wrapping_sub(2)) {
            Some(&first) if is_pair(first, last) => (self.class_of_pair(first, last), 2),
            _ => self.class_of(self.encoding.decode_before(text, at)),
        }
    }

    #[inline(always)]
    fn class_of_pair(&self, first: u8, second: u8) -> Class {
        self.by_two_byte_char[usize::from(first & 0x1f) << 6 | usize::from(second & 0x3f)]
    }

    #[inline(never)]
    fn class_of(&self, (c, len): (Char, usize)) -> (Class, usize) {
        (self.interval_classes[self.interval_starts.partition_point(|&start| start <= c) - 1], len)
    }
}

#[inline(always)]
fn is_pair(first: u8, second: u8) -> bool {
    (0xc2..0xe0).contains(&first) && is_continuation(second)
}

/// The characters, cut wherever a range of any set starts or ends.
struct Intervals {
    starts: Vec<Char>,
    /// The ranges of all sets as runs of intervals, and where each set's runs begin.
    runs: Vec<Range<usize>>,
    first_runs: Vec<usize>,
}

impl Intervals {
    fn new(sets: &[&CharSet], work_limit: usize) -> Option<Self> {
        let ranges = || sets.iter().flat_map(|set| set.ranges());
        let mut starts = vec![0];
        starts.extend(ranges().flat_map(|&(first, last)| [first, last + 1]));
        starts.sort();
        starts.dedup();
        let (mut runs, mut first_runs) = (Vec::with_capacity(ranges().count()), vec![0]);
        for set in sets {
            // A set's ranges rise, and in a large one the next is usually a few intervals on.
            let mut at = 0;
            let mut index = |c: Char| {
                let near = starts[at..].iter().take(8).position(|&start| start == c);
                at = near.map_or_else(|| starts.partition_point(|&start| start < c), |n| at + n);
                at
            };
            runs.extend(set.ranges().iter().map(|&(first, last)| index(first)..index(last + 1)));
            first_runs.push(runs.len());
        }
        let work: usize = runs.iter().map(Range::len).sum();
        (work <= work_limit).then_some(Self { starts, runs, first_runs })
    }

    fn of_set(&self, set: usize) -> impl Iterator<Item = usize> + '_ {
        self.runs[self.first_runs[set]..self.first_runs[set + 1]].iter().cloned().flatten()
    }

    /// Each interval's class and each class's first character, by splitting on one set at a time.
    fn partition(&self) -> Option<(Vec<Class>, Vec<Char>)> {
        #[derive(Clone, Copy, Default)]
        struct Part {
            size: usize,
            inside: usize,
            moves_to: usize,
        }
        let mut classes = vec![0; self.starts.len()];
        let mut parts = vec![Part { size: self.starts.len(), ..Part::default() }];
        for set in 0..self.first_runs.len() - 1 {
            self.of_set(set).for_each(|interval| parts[usize::from(classes[interval])].inside += 1);
            for interval in self.of_set(set) {
                let class = usize::from(classes[interval]);
                let inside = std::mem::take(&mut parts[class].inside);
                if inside == parts[class].size {
                    parts[class].moves_to = class;
                } else if inside > 0 {
                    parts[class].size -= inside;
                    parts[class].moves_to = parts.len();
                    parts.push(Part { size: inside, ..Part::default() });
                }
                let moved = Class::try_from(parts[class].moves_to).ok();
                classes[interval] = moved.filter(|&class| class < Class::MAX)?;
            }
        }
        let mut samples = vec![0; parts.len()];
        for (&class, &start) in classes.iter().zip(&self.starts).rev() {
            samples[usize::from(class)] = start;
        }
        Some((classes, samples))
    }
}
