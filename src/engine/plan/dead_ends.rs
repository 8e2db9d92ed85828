//! What one search of an iteration tells the next, so that iterating stays linear.

use crate::engine::matcher::backtrack::Handover;
use crate::engine::support::Search;
use crate::engine::support::rare::Rare;
use crate::program::Pc;

/// A look past the match no longer than this is cheaper to repeat than to remember.
pub(crate) const SHORT_OVERRUN: usize = 32;

/// NFA states from which, at one offset, no match can be reached.
///
/// To prove a match the longest, a search reads on until its other threads die. The next search
/// inherits those threads, and drops any of its own that joins one, so no offset is read twice in
/// the same state.
///
/// Inherited threads cost work too, and for `a|.{2000}b` they are many and absorb nothing. So they
/// are carried on credit, which is earned by the work that separate searches do or would do. When
/// it runs out they are dropped, until twice as much has been saved up. Iterating thus costs at most
/// a constant times what the better of the two ways would.
#[derive(Clone, Debug, Default)]
pub(crate) struct DeadEnds {
    ledger: Rare<Ledger>,
    /// What the backtracker has learned, if the pattern has a back-reference.
    pub(crate) backtracker: Rare<Handover>,
}

/// Most iterations never need one.
#[derive(Clone, Debug, Default)]
struct Ledger {
    states: Vec<Pc>,
    at: usize,
    /// The furthest offset that a search has read to, as a separate one probably would again.
    reach: usize,
    credit: u64,
    /// The credit needed before states are carried again.
    stake: u64,
}

/// A search that found a match.
pub(crate) struct Finished {
    pub start: usize,
    /// One character after the end of the match, and where the last thread died.
    pub past_match: usize,
    pub stop: usize,
}

impl DeadEnds {
    #[inline(always)]
    pub(crate) fn are_carried(&self) -> bool {
        self.ledger.as_ref().is_some_and(|ledger| !ledger.states.is_empty())
    }

    pub(crate) fn states(&self) -> &[Pc] {
        self.ledger.as_ref().map_or(&[], |ledger| &ledger.states)
    }

    /// Where the search must take the states in, if it has any to take.
    #[inline(always)]
    pub(crate) fn due(&mut self, search: &Search<'_>) -> Option<usize> {
        let ledger = self.ledger.as_mut()?;
        if !(search.start..search.end).contains(&ledger.at) {
            ledger.states.clear();
        }
        (!ledger.states.is_empty()).then_some(ledger.at)
    }

    /// Whether `renew` has any use for the search.
    #[inline(always)]
    pub(crate) fn concern(&self, search: &Finished) -> bool {
        self.are_carried() || search.stop - search.past_match > SHORT_OVERRUN
    }

    /// Takes over `survivors`, the threads that were alive just past the match, if the credit
    /// allows. `steps` is the work that the search took.
    pub(crate) fn renew(&mut self, search: &Finished, steps: u64, survivors: &[Pc]) {
        self.ledger.get_or_insert_default().renew(search, steps, survivors);
    }
}

impl Ledger {
    fn renew(&mut self, search: &Finished, steps: u64, survivors: &[Pc]) {
        self.reach = self.reach.max(search.stop);
        if !self.states.is_empty() {
            let earned = self.credit.saturating_add((self.reach - search.start) as u64);
            let Some(credit) = earned.checked_sub(steps) else {
                (self.credit, self.stake) = (0, self.stake.max(steps).saturating_mul(2));
                return self.states.clear();
            };
            self.credit = credit;
        } else {
            self.credit = self.credit.saturating_add(steps);
            if self.credit < self.stake {
                return;
            }
        }
        // A search that ended before the states were due has not inherited them yet.
        if search.past_match != self.at {
            self.states.clear();
        }
        self.at = search.past_match;
        self.states.extend(survivors);
        self.states.sort_unstable();
        self.states.dedup();
    }
}
