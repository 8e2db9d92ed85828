//! The tables of the throughput part.

use crate::engines::Peer;
use crate::kind::Kind;
use crate::measure::{Heat, Row, Timing};
use crate::summary::{Summary, ran_any, rivals_in};
use crate::table::{figure, print_header};

/// Enough of an engine's message to tell why it dropped out.
const REASON_CHARS: usize = 90;

pub fn print_rows(title: &str, rows: &[Row]) {
    let (rivals, from_c) = (rivals_in(rows), ran_any(Peer::OrbitFromC, rows));
    let mut columns = vec!["workload", "orbit MB/s"];
    columns.extend(rivals.iter().map(|peer| peer.name()));
    columns.extend(["× fastest", "orbit cold µs", "× fastest, cold"]);
    columns.extend(from_c.then_some("time from C"));
    print_header(title, &columns);
    for row in rows {
        let speed = |peer| {
            let differs = row.timings.iter().any(|timing| timing.peer == peer && !timing.is_right);
            figure(row.seconds(peer, Heat::Warm).map(|seconds| row.megabytes / seconds))
                + if differs { "†" } else { "" }
        };
        let mut cells = vec![row.name.clone(), speed(Peer::Orbit)];
        cells.extend(rivals.iter().copied().map(speed));
        cells.extend([
            figure(row.lead_over_fastest(Heat::Warm)),
            figure(row.seconds(Peer::Orbit, Heat::Cold).map(|seconds| seconds * 1e6)),
            figure(row.lead_over_fastest(Heat::Cold)),
        ]);
        cells.extend(from_c.then(|| figure(row.lead_over(Peer::OrbitFromC, Heat::Warm))));
        println!("| {} |", cells.join(" | "));
    }
    if rows.iter().flat_map(|row| &row.timings).any(|timing| !timing.is_right) {
        println!("\n† Not the POSIX answer; timed all the same.");
    }
    if rows.iter().any(|row| !row.dropped.is_empty()) {
        println!("\nDropped out:");
    }
    for row in rows {
        for (peer, reason) in &row.dropped {
            let reason: String = reason.replace('\n', " ").chars().take(REASON_CHARS).collect();
            println!("- {}, {}: {reason}", row.name, peer.name());
        }
    }
}

/// A line for each workload and engine, between tabs, for a script to read.
pub fn as_tsv(rows: &[Row]) -> String {
    let mut tsv = String::from("workload\tfamily\tengine\twarm seconds\tcold seconds\n");
    for row in rows {
        for Timing { peer, warm_seconds, cold_seconds, .. } in &row.timings {
            let names = [&row.name, row.kind.family(), peer.name()].join("\t");
            tsv += &format!("{names}\t{warm_seconds:.4e}\t{cold_seconds:.4e}\n");
        }
    }
    tsv
}

pub fn print_summaries(rows: &[Row]) {
    if rivals_in(rows).is_empty() {
        return;
    }
    print_summary("By kind, warm", rows, Kind::name, Heat::Warm);
    print_summary("Cold", rows, Kind::family, Heat::Cold);
    print_summary("Warm", rows, Kind::family, Heat::Warm);
}

fn print_summary(title: &str, rows: &[Row], name_of: fn(Kind) -> &'static str, heat: Heat) {
    let (rivals, from_c) = (rivals_in(rows), ran_any(Peer::OrbitFromC, rows));
    let mut columns = ["median", "workloads", "× fastest"].map(String::from).to_vec();
    columns.extend(rivals.iter().map(|peer| format!("× {}", peer.name())));
    columns.extend(from_c.then(|| "time from C".into()));
    columns.extend(["geometric mean, × fastest", "worst, × fastest"].map(String::from));
    print_header(title, &columns);
    for summary in Summary::by(rows, name_of) {
        let mut cells = vec![summary.name.into(), summary.rows.len().to_string()];
        cells.push(figure(summary.lead_over_fastest(heat)));
        cells.extend(rivals.iter().map(|&peer| figure(summary.lead_over(peer, heat))));
        cells.extend(from_c.then(|| figure(summary.lead_over(Peer::OrbitFromC, heat))));
        cells.push(figure(summary.mean_lead_over_fastest(heat)));
        cells.extend(
            summary.worst(heat).map(|(row, lead)| format!("{} ({})", figure(lead), row.name)),
        );
        println!("| {} |", cells.join(" | "));
    }
}
