//! Tells, in one pass over a text, which rules it has the literals for.
//!
//! Each string that a rule requires is represented by an atom, its rarest stretch of eight bytes.
//! The rule's rarest clause is its trigger. Only a rule whose trigger is in the text is looked at,
//! so a string that hundreds of rules require costs no more than one that a single rule does.

use std::ops::Range;

use indexmap::IndexSet;

use super::heap_size_of;
use super::rule::Rule;
use crate::engine::skip::atoms::{Atom, AtomSet};
use crate::instrument::count;
use crate::sort;

/// The clauses that are checked before a rule is run, besides its trigger.
const MOST_CONDITIONS: usize = 2;

/// A larger clause takes longer to check than its rule does to run.
const LARGEST_CONDITION: usize = 64;

/// Ends each condition in `Filter::conditions`.
const END: u32 = u32::MAX;

#[derive(Clone)]
struct Trigger {
    atom: u32,
    rule: u32,
    conditions: Range<u32>,
}

pub(super) struct Filter {
    atoms: AtomSet,
    /// In the order of their atoms, and where those of each atom begin.
    triggers: Vec<Trigger>,
    first_triggers: Vec<u32>,
    conditions: Vec<u32>,
}

/// One thread's room for a pass of the filter.
#[derive(Default)]
pub(super) struct FilterScratch {
    is_present: Vec<bool>,
    present: Vec<u32>,
    candidates: Vec<u32>,
}

impl FilterScratch {
    pub fn heap_size(&self) -> usize {
        heap_size_of(&self.is_present)
            + heap_size_of(&self.present)
            + heap_size_of(&self.candidates)
    }
}

impl Filter {
    /// Every rule must require something.
    pub fn new(rules: &[&Rule]) -> Self {
        let census = Census::new(rules);
        let mut atoms: IndexSet<Atom, foldhash::fast::RandomState> = IndexSet::default();
        let mut number = |&atom: &Atom| atoms.insert_full(atom).0 as u32;
        let (mut triggers, mut conditions) = (Vec::new(), Vec::new());
        for rule in rules {
            let mut clauses: Vec<_> =
                rule.required.clauses().flat_map(|c| census.atoms_for(c)).collect();
            let trigger = take_rarest(&mut clauses).expect("the rule requires something");
            clauses.retain(|(_, atoms)| atoms.len() <= LARGEST_CONDITION);
            let first = conditions.len() as u32;
            for atoms in std::iter::from_fn(|| take_rarest(&mut clauses)).take(MOST_CONDITIONS) {
                conditions.extend(atoms.iter().map(&mut number).chain([END]));
            }
            let (rule, conditions) = (rule.index, first..conditions.len() as u32);
            let of_atom = |atom| Trigger { atom, rule, conditions: conditions.clone() };
            triggers.extend(trigger.iter().map(&mut number).map(of_atom));
        }
        sort::by_key(&mut triggers, |trigger| trigger.atom);
        let first_of = |atom| triggers.partition_point(|trigger| trigger.atom < atom) as u32;
        let first_triggers = (0..=atoms.len() as u32).map(first_of).collect();
        Self { atoms: AtomSet::new(&Vec::from_iter(atoms)), triggers, first_triggers, conditions }
    }

    pub fn atoms(&self) -> usize {
        self.atoms.len()
    }

    pub fn heap_size(&self) -> usize {
        self.atoms.heap_size()
            + heap_size_of(&self.triggers)
            + heap_size_of(&self.first_triggers)
            + heap_size_of(&self.conditions)
    }

    /// The rules that may match inside `text`, in order.
    pub fn candidates<'s>(&self, text: &[u8], scratch: &'s mut FilterScratch) -> &'s [u32] {
        let FilterScratch { is_present, present, candidates } = scratch;
        is_present.resize(is_present.len().max(self.atoms.len()), false);
        candidates.clear();
        self.atoms.for_each(text, |atom| {
            if !std::mem::replace(&mut is_present[atom as usize], true) {
                present.push(atom);
            }
        });
        let holds =
            |clause: &[u32]| clause.iter().any(|&atom| atom != END && is_present[atom as usize]);
        for &atom in present.iter() {
            let [first, end] =
                [0, 1].map(|next| self.first_triggers[atom as usize + next] as usize);
            count(end - first);
            for Trigger { rule, conditions: Range { start, end }, .. } in &self.triggers[first..end]
            {
                let conditions = &self.conditions[*start as usize..*end as usize];
                if conditions.split_inclusive(|&atom| atom == END).all(holds) {
                    candidates.push(*rule);
                }
            }
        }
        present.drain(..).for_each(|atom| is_present[atom as usize] = false);
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }
}

/// A score for how likely a text is to have one of a clause's atoms, and those atoms.
type Clause = (u64, Vec<Atom>);

fn take_rarest(clauses: &mut Vec<Clause>) -> Option<Vec<Atom>> {
    let rarest = (0..clauses.len()).min_by_key(|&index| clauses[index].0)?;
    let (_, atoms) = clauses.swap_remove(rarest);
    clauses.retain(|(_, others)| *others != atoms);
    Some(atoms)
}

/// How often each run of four bytes occurs in a list's rules. Rules are written for their texts, so
/// what many of them have is likely to be in many texts.
struct Census {
    /// By hash. Runs that collide share a count.
    counts: Vec<u16>,
}

const GRAM: usize = 4;

impl Census {
    fn new(rules: &[&Rule]) -> Self {
        let bytes: usize = rules.iter().map(|rule| rule.required.heap_size()).sum();
        let mut census = Self { counts: vec![0; (4 * bytes).next_power_of_two().min(1 << 20)] };
        for string in rules.iter().flat_map(|rule| rule.required.clauses().flatten()) {
            for gram in string.windows(GRAM.min(string.len())) {
                let place = census.place(gram);
                census.counts[place] = census.counts[place].saturating_add(1);
            }
        }
        census
    }

    fn place(&self, gram: &[u8]) -> usize {
        let word = gram.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.counts.len() - 1)
    }

    /// The clause in its rarest atoms, and again in atoms from the far ends of its strings. Rules
    /// often differ in only a word of a long string, and the census is no more than a guess.
    fn atoms_for<'s>(&self, strings: impl Iterator<Item = &'s [u8]>) -> [Clause; 2] {
        let mut clauses = <[Clause; 2]>::default();
        for string in strings {
            let len = Atom::LONGEST.min(string.len());
            let scores = self.scores(string, len);
            let rarest = (0..scores.len()).min_by_key(|&start| scores[start]).unwrap_or(0);
            let far = if 2 * rarest < scores.len() { scores.len() - 1 } else { 0 };
            for ((score, atoms), start) in clauses.iter_mut().zip([rarest, far]) {
                *score += u64::from(scores[start]);
                atoms.push(Atom::new(&string[start..start + len]));
            }
        }
        for (_, atoms) in &mut clauses {
            sort::by(atoms, Ord::cmp);
            atoms.dedup();
        }
        clauses
    }

    /// How likely each atom of the string is. One is no commoner than its rarest gram, and each byte
    /// that it lacks is taken to double its chance. A common first gram counts a little, since that
    /// makes the filter look closer.
    fn scores(&self, string: &[u8], len: usize) -> Vec<u32> {
        let gram = GRAM.min(len);
        let counts: Vec<u16> = string.windows(gram).map(|g| self.counts[self.place(g)]).collect();
        let score = |counts: &[u16]| {
            let rarest = counts.iter().copied().min().unwrap_or(0);
            (16 * u32::from(rarest) + u32::from(counts[0])) << (Atom::LONGEST - len)
        };
        counts.windows(len - gram + 1).map(score).collect()
    }
}
