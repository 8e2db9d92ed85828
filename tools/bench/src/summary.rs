//! Medians and worst cases over sets of workloads.

use crate::engines::Peer;
use crate::kind::Kind;
use crate::measure::{Heat, Row};
use crate::table::{geometric_mean, median};

pub struct Summary<'r> {
    pub name: &'static str,
    pub rows: Vec<&'r Row>,
}

impl<'r> Summary<'r> {
    /// One summary for each name that `name_of` gives. A row that no rival ran is in none.
    pub fn by(rows: &'r [Row], name_of: fn(Kind) -> &'static str) -> Vec<Self> {
        let has_rival = |row: &&Row| row.lead_over_fastest(Heat::Warm).is_some();
        let mut rows: Vec<&Row> = rows.iter().filter(has_rival).collect();
        rows.sort_by_key(|row| row.kind);
        rows.chunk_by(|a, b| name_of(a.kind) == name_of(b.kind))
            .map(|rows| Self { name: name_of(rows[0].kind), rows: rows.to_vec() })
            .collect()
    }

    /// Over the rows that `peer` ran.
    pub fn lead_over(&self, peer: Peer, heat: Heat) -> Option<f64> {
        median(self.rows.iter().filter_map(|row| row.lead_over(peer, heat)))
    }

    pub fn lead_over_fastest(&self, heat: Heat) -> Option<f64> {
        median(self.rows.iter().filter_map(|row| row.lead_over_fastest(heat)))
    }

    /// The geometric mean, which a few rows that are far ahead can lift.
    pub fn mean_lead_over_fastest(&self, heat: Heat) -> Option<f64> {
        geometric_mean(self.rows.iter().filter_map(|row| row.lead_over_fastest(heat)))
    }

    /// The row with the least lead over its fastest rival.
    pub fn worst(&self, heat: Heat) -> Option<(&'r Row, f64)> {
        let leads = self.rows.iter().filter_map(|&row| Some((row, row.lead_over_fastest(heat)?)));
        leads.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// The rivals that ran any of these rows.
pub fn rivals_in(rows: &[Row]) -> Vec<Peer> {
    Peer::RIVALS.into_iter().filter(|&peer| ran_any(peer, rows)).collect()
}

pub fn ran_any(peer: Peer, rows: &[Row]) -> bool {
    rows.iter().any(|row| row.seconds(peer, Heat::Warm).is_some())
}
