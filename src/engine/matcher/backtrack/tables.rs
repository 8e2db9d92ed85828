//! A backtracking program with the tables that let it read bytes without decoding them.

use super::swar::Likeness;
use crate::encoding::{Char, Encoding};
use crate::engine::support::Search;
use crate::engine::vector::ByteSet;
use crate::instrument::{FastPath, takes};
use crate::program::backtracking::{BacktrackProgram, Run, Sequel};
use crate::program::{Class, Lookahead, Pc, SidePairs};
use crate::syntax::{Cases, Side};

pub(crate) struct Tables {
    pub program: BacktrackProgram,
    /// The class of each byte. It is empty, and the alphabet must be asked, if the byte is not a
    /// whole character or if classes share bits.
    pub(super) lookaheads: [Lookahead; 256],
    /// The side of each byte that is a whole character.
    pub(super) sides: [Option<Side>; 256],
    pub(super) runs: Vec<RunTables>,
    /// How many remembered extents the runs need between them.
    pub(super) extents: usize,
    /// `None` if case matters.
    pub(super) cases: Option<&'static Cases>,
    /// A character that is a copy of itself alone, even if it has cases. Every shortcut relies on
    /// a copy holding only what the sets of its group match.
    pub(super) terminator: Option<Char>,
    /// How to tell from one byte that a copy of a group may be here, if that is possible.
    pub(super) likeness: Option<Likeness>,
    /// The opening's twins, if a search for them is possible, and how it compares.
    pub(super) twins: Option<([usize; 2], Likeness)>,
}

pub(super) struct RunTables {
    /// The bytes that may end a run of one set, with all those that need decoding.
    pub stops: ByteSet,
    /// The first of the run's places among the remembered extents.
    pub first_extent: usize,
}

impl Tables {
    pub fn new(program: BacktrackProgram) -> Self {
        let source = &program.source;
        let (alphabet, flags) = (&source.alphabet, &source.ast.flags);
        let classes: [Option<Class>; 256] =
            alphabet.byte_classes().map(|c| (usize::from(c) < alphabet.len()).then_some(c));
        let is_exact = alphabet.has_exact_lookaheads();
        let mut extents = 0;
        let run_tables = |run: &Run| {
            let stops = ByteSet::from_fn(|byte| {
                classes[usize::from(byte)].is_none_or(|class| !source.set_has(run.body[0], class))
            });
            let first_extent = extents;
            extents += if run.body.len() == 1 { 1 } else { run.shortest };
            RunTables { stops, first_extent }
        };
        let runs = program.runs.iter().map(run_tables).collect();
        let cases = flags.ignore_case.then(|| flags.cases());
        let likeness = match cases {
            None => Some(Likeness::EXACT),
            Some(cases) => pairs_ascii_as_usual(cases).then_some(Likeness::EITHER_CASE),
        };
        let twins_likeness = match (cases, flags.encoding) {
            (None, Encoding::Utf8) => Some(Likeness::EXACT_IN_ASCII),
            _ => likeness,
        };
        let twins = program.opening.twins.zip(twins_likeness);
        Self {
            lookaheads: classes
                .map(|class| class.filter(|_| is_exact).map(Lookahead::of).unwrap_or_default()),
            sides: classes.map(|class| class.map(|class| alphabet.side(class))),
            twins: twins
                .filter(|([_, far], likeness)| likeness.reaches(*far) && takes(FastPath::Twins)),
            runs,
            extents,
            cases,
            terminator: flags.terminator_left_out(),
            likeness,
            program,
        }
    }

    pub fn heap_size(&self) -> usize {
        self.program.heap_size() + size_of_val(&self.runs[..])
    }

    /// A line for each shortcut that the pattern's shape allows.
    pub fn describe_shortcuts(&self) -> impl Iterator<Item = &'static str> {
        let any_sequel = |has: &dyn Fn(&Sequel) -> bool| {
            self.program.sequels.iter().any(|sequel| !sequel.needs_whole_run && has(sequel))
        };
        let shortcuts = [
            (
                self.twins.is_some(),
                "Starts: only where a character comes again at a fixed distance",
            ),
            (
                self.program.sequels.iter().any(|sequel| sequel.needs_whole_run),
                "Loops: one gives no character back, since what follows could not use it",
            ),
            (
                any_sequel(&|sequel| sequel.anchor.is_some()),
                "Loops: the end of one is worked out from the lengths of what follows",
            ),
            (
                any_sequel(&|sequel| sequel.first_copy.is_some()) && self.likeness.is_some(),
                "Loops: the end of one is found by searching backwards for a group's text",
            ),
            (
                any_sequel(&|sequel| sequel.ends_match) && !self.program.is_weighted,
                "Loops: the last stops at the first end that matches",
            ),
        ];
        shortcuts.into_iter().filter_map(|(applies, line)| applies.then_some(line))
    }

    /// The character at `at`, as a lookahead. It is empty at the end of the search.
    #[inline(always)]
    pub(super) fn lookahead_at(&self, search: &Search<'_>, at: usize) -> Lookahead {
        if at == search.end {
            return Lookahead::default();
        }
        match self.lookaheads[usize::from(search.text[at])] {
            unknown if unknown == Lookahead::default() => self.decode_lookahead(search.text, at),
            known => known,
        }
    }

    #[inline(never)]
    fn decode_lookahead(&self, text: &[u8], at: usize) -> Lookahead {
        Lookahead::of(self.program.source.alphabet.class_at(text, at).0)
    }

    /// Whether a path from `pc` could read `ahead` first, or could match without reading.
    #[inline(always)]
    pub(super) fn is_viable(&self, pc: Pc, ahead: Lookahead) -> bool {
        self.program.insts[pc as usize].lookahead.meets(ahead | Lookahead::MAY_ACCEPT)
    }

    #[inline(always)]
    pub(super) fn holds(&self, looks: SidePairs, search: &Search<'_>, at: usize) -> bool {
        let side = |at: usize| self.sides[usize::from(*search.text.get(at)?)];
        match (side(at.wrapping_sub(1)), side(at)) {
            (Some(before), Some(after)) => looks.has(before, after),
            _ => self.holds_at_edge_or_decoded(looks, search, at),
        }
    }

    #[inline(never)]
    fn holds_at_edge_or_decoded(&self, looks: SidePairs, search: &Search<'_>, at: usize) -> bool {
        search.all_hold(looks, &self.program.source.alphabet, at)
    }

    /// Whether the instructions at `pc`, which begin with `looks`, can get anywhere from `at`.
    #[inline(always)]
    pub(super) fn may_go_on(
        &self,
        pc: Pc,
        looks: SidePairs,
        search: &Search<'_>,
        at: usize,
    ) -> bool {
        self.is_viable(pc, self.lookahead_at(search, at))
            && (looks == SidePairs::ALL || self.holds(looks, search, at))
    }

    #[inline(always)]
    pub(super) fn encoding(&self) -> Encoding {
        self.program.source.ast.flags.encoding
    }

    #[inline(always)]
    pub(super) fn is_boundary(&self, text: &[u8], at: usize) -> bool {
        self.encoding().boundaries_around(text, at).0 == at
    }
}

/// Whether two ASCII characters that are the same, ignoring case, differ only in the case bit.
fn pairs_ascii_as_usual(cases: &Cases) -> bool {
    (0..0x80).all(|c| cases.representative(c) | 0x20 == c | 0x20)
}
