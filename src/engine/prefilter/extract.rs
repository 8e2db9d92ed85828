//! Picks the prefilter for a program.
//!
//! A cut is an instruction that every match passes. The strings that can be read from a cut are
//! spelled out one character at a time, and the cheapest such list over all cuts is kept.

use std::collections::BTreeMap;

use super::finder::{ByteSet, Finder};
use super::{Prefilter, cost};
use crate::encoding::{Char, INVALID_BASE};
use crate::program::{ENTRY, Op, Pc, Program};
use crate::syntax::SetId;

const MOST_LITERALS: usize = 64;
const MOST_CUTS: usize = 64;
/// Past this length a literal is only followed in the hope that it is the whole pattern.
const LONGEST_USEFUL: usize = 24;

#[derive(Clone)]
struct Cut {
    pc: Pc,
    lead_in: ByteSet,
    longest_lead_in: usize,
}

enum Needle {
    Bytes(Box<ByteSet>),
    Literals(Vec<Vec<u8>>),
}

struct Candidate {
    cost: f64,
    cut: Cut,
    needle: Needle,
    is_exact: bool,
}

/// A string read from the cut, and the states that it leads to.
struct Prefix {
    bytes: Vec<u8>,
    states: Vec<Pc>,
}

impl Prefilter {
    pub fn new(program: &Program) -> Option<Self> {
        let mut extractor = Extractor {
            program,
            best: None,
            visited: vec![0; program.insts.len()],
            closures: 0,
            work_left: 100_000 + 2 * program.insts.len(),
            is_plain: true,
        };
        for cut in cuts(program) {
            extractor.spell_out(&cut);
            if extractor.best.as_ref().is_some_and(|best| best.is_exact) {
                break;
            }
        }
        let Candidate { cut, needle, is_exact, .. } = extractor.best?;
        let finder = match needle {
            Needle::Bytes(set) => Finder::for_bytes(&set),
            Needle::Literals(literals) => Finder::for_literals(&literals)?,
        };
        let Cut { lead_in, longest_lead_in, .. } = cut;
        Some(Self {
            finder,
            lead_in,
            longest_lead_in,
            is_exact,
            encoding: program.source.ast.encoding,
        })
    }
}

/// The entry, and the later cuts that read a character or fork.
fn cuts(program: &Program) -> Vec<Cut> {
    let ast = &program.source.ast;
    let mut cuts = Vec::new();
    let mut cut = Cut { pc: ENTRY, lead_in: ByteSet::EMPTY, longest_lead_in: 0 };
    let mut longest_to = vec![0; program.insts.len()];
    let mut is_added = vec![false; ast.sets().len()];
    let (mut furthest_target, mut has_loop, mut has_read) = (ENTRY, false, false);
    for (pc, inst) in (0..).zip(&program.insts) {
        let mut longest = longest_to[pc as usize];
        let is_new = pc == ENTRY || (has_read && matches!(inst.op, Op::Char { .. } | Op::Split));
        if furthest_target <= pc && is_new {
            (cut.pc, cut.longest_lead_in) = (pc, if has_loop { usize::MAX } else { longest });
            cuts.push(cut.clone());
            if cuts.len() == MOST_CUTS {
                break;
            }
        }
        if let Op::Char { set, .. } = inst.op {
            has_read = true;
            longest += usize::from(ast.set_byte_lengths(set).1);
            if !std::mem::replace(&mut is_added[set.index()], true) {
                cut.lead_in.add(&ast[set], ast.encoding);
            }
        }
        for target in [inst.next, inst.other] {
            has_loop |= target <= pc;
            furthest_target = furthest_target.max(target);
            longest_to[target as usize] = longest_to[target as usize].max(longest);
        }
    }
    cuts
}

struct Extractor<'p> {
    program: &'p Program,
    best: Option<Candidate>,
    /// The closure in which each instruction was last seen.
    visited: Vec<usize>,
    closures: usize,
    work_left: usize,
    /// Nothing but the characters has had a say so far.
    is_plain: bool,
}

impl Extractor<'_> {
    /// Stops, with `None`, as soon as the list can grow no further.
    fn spell_out(&mut self, cut: &Cut) -> Option<()> {
        let ast = &self.program.source.ast;
        self.is_plain = cut.pc == ENTRY && !self.program.is_weighted();
        let (first_moves, false) = self.moves_from(&[cut.pc])? else { return None };
        let mut first_bytes = ByteSet::EMPTY;
        first_moves.iter().for_each(|&(set, _)| first_bytes.add_first(&ast[set], ast.encoding));
        self.offer(cut, cost::of_bytes(&first_bytes), false, || {
            Needle::Bytes(Box::new(first_bytes))
        });

        let mut whole: Vec<Vec<u8>> = Vec::new();
        let mut growing = vec![Prefix { bytes: Vec::new(), states: vec![cut.pc] }];
        for len in 1.. {
            growing = self.extend(growing, &mut whole)?;
            let is_exact = growing.is_empty() && self.is_plain;
            if len <= LONGEST_USEFUL || is_exact {
                let literals = whole.iter().chain(growing.iter().map(|prefix| &prefix.bytes));
                let cost = cost::of_literals(literals.clone().map(Vec::as_slice), is_exact);
                self.offer(cut, cost, is_exact, || Needle::Literals(literals.cloned().collect()));
            }
            if growing.is_empty() || (len >= LONGEST_USEFUL && !self.is_plain) {
                break;
            }
        }
        Some(())
    }

    /// Lengthens each prefix by every character that can follow. Those that match go to `whole`.
    fn extend(&mut self, prefixes: Vec<Prefix>, whole: &mut Vec<Vec<u8>>) -> Option<Vec<Prefix>> {
        let ast = &self.program.source.ast;
        let mut longer = Vec::new();
        for Prefix { mut bytes, states } in prefixes {
            let (moves, accepts) = self.moves_from(&states)?;
            if accepts {
                whole.push(bytes.clone());
            }
            let mut by_char: BTreeMap<Char, Vec<Pc>> = BTreeMap::new();
            for (set, target) in moves {
                for c in ast[set].chars() {
                    by_char.entry(c).or_default().push(target);
                    if whole.len() + longer.len() + by_char.len() > MOST_LITERALS {
                        return None;
                    }
                }
            }
            while let Some((c, states)) = by_char.pop_first() {
                // A stray byte also turns up inside valid characters, where it must not match.
                self.is_plain &= c < INVALID_BASE;
                let mut bytes =
                    if by_char.is_empty() { std::mem::take(&mut bytes) } else { bytes.clone() };
                ast.encoding.encode(c, &mut bytes);
                longer.push(Prefix { bytes, states });
            }
        }
        Some(longer)
    }

    /// The characters that can be read next with their targets, and whether a match can end here.
    fn moves_from(&mut self, states: &[Pc]) -> Option<(Vec<(SetId, Pc)>, bool)> {
        self.closures += 1;
        let (mut moves, mut accepts) = (Vec::new(), false);
        let mut pending = states.to_vec();
        while let Some(pc) = pending.pop() {
            if std::mem::replace(&mut self.visited[pc as usize], self.closures) == self.closures {
                continue;
            }
            self.work_left = self.work_left.checked_sub(1)?;
            let inst = self.program.inst(pc);
            match inst.op {
                Op::Char { set, .. } => moves.push((set, inst.next)),
                Op::Accept => accepts = true,
                op => {
                    self.is_plain &= !matches!(op, Op::Look(_));
                    pending.extend([inst.next, inst.other]);
                }
            }
        }
        Some((moves, accepts))
    }

    fn offer(&mut self, cut: &Cut, cost: f64, is_exact: bool, needle: impl FnOnce() -> Needle) {
        let cost = if cut.pc == ENTRY { cost } else { cost * cost::INNER_PENALTY };
        let to_beat = self.best.as_ref().map_or(cost::BREAK_EVEN, |best| best.cost);
        // Real matches are far commoner than chance, and an exact filter alone finds them free.
        let allowance = if is_exact { 1.5 } else { 1.0 };
        if cost < to_beat * allowance {
            self.best = Some(Candidate { cost, cut: cut.clone(), needle: needle(), is_exact });
        }
    }
}
