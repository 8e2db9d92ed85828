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

/// The clauses that are checked before a rule is run, besides its trigger.
const MOST_CONDITIONS: usize = 2;

/// A larger clause takes longer to check than its rule does to run.
const LARGEST_CONDITION: usize = 64;

/// A trigger that is no likelier than this seldom fires in vain, so it needs no conditions. The
/// unit is the chance of an atom of eight bytes that only one rule has.
const RARE: f32 = 1.9;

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
                rule.required.clauses().map(|c| census.atoms_for(c)).collect();
            let (chance, trigger) = take_rarest(&mut clauses).expect("the rule requires something");
            clauses.retain(|(_, atoms)| chance > RARE && atoms.len() <= LARGEST_CONDITION);
            let first = conditions.len() as u32;
            for (_, atoms) in std::iter::from_fn(|| take_rarest(&mut clauses)).take(MOST_CONDITIONS)
            {
                conditions.extend(atoms.iter().map(&mut number).chain([END]));
            }
            let (rule, conditions) = (rule.index, first..conditions.len() as u32);
            let of_atom = |atom| Trigger { atom, rule, conditions: conditions.clone() };
            triggers.extend(trigger.iter().map(&mut number).map(of_atom));
        }
        triggers.sort_unstable_by_key(|trigger| trigger.atom);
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

/// A clause's atoms, and how likely a text is to have one of them.
type Clause = (f32, Vec<Atom>);

fn take_rarest(clauses: &mut Vec<Clause>) -> Option<Clause> {
    let rarest = (0..clauses.len()).min_by(|&a, &b| clauses[a].0.total_cmp(&clauses[b].0))?;
    Some(clauses.swap_remove(rarest))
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

    fn atoms_for<'s>(&self, clause: impl Iterator<Item = &'s [u8]>) -> Clause {
        let (mut chance, mut atoms) = (0.0, Vec::new());
        for string in clause {
            let (its_chance, atom) = self.rarest_atom(string);
            chance += its_chance;
            atoms.push(atom);
        }
        atoms.sort_unstable();
        atoms.dedup();
        (chance, atoms)
    }

    /// An atom is no commoner than its rarest gram. Each byte that it lacks is taken to double its
    /// chance, and a common first gram counts a little, since that makes the filter look closer.
    fn rarest_atom(&self, string: &[u8]) -> (f32, Atom) {
        let (len, gram) = (Atom::LONGEST.min(string.len()), GRAM.min(string.len()));
        let counts: Vec<u16> = string.windows(gram).map(|g| self.counts[self.place(g)]).collect();
        let scores = counts.windows(len - gram + 1).map(|counts| {
            16 * u32::from(counts.iter().copied().min().unwrap_or(0)) + u32::from(counts[0])
        });
        let (score, start) = scores.zip(0..).min().unwrap_or_default();
        ((score << (Atom::LONGEST - len)) as f32 / 17.0, Atom::new(&string[start..start + len]))
    }
}
