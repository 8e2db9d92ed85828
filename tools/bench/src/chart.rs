//! The lead over each rival, by kind of pattern, as a dot plot on a logarithmic scale.

use crate::engines::Peer;
use crate::kind::Kind;
use crate::measure::{Heat, Row};
use crate::summary::{Summary, rivals_in};
use crate::table::figure;

const LEFT: f64 = 240.0;
const TOP: f64 = 84.0;
const ROW: f64 = 28.0;
const DOUBLING: f64 = 64.0;
/// The axis runs between these powers of two. A lead beyond it is drawn at its end.
const LOWEST: i32 = -2;
const HIGHEST: i32 = 6;

fn color(peer: Peer) -> &'static str {
    match peer {
        Peer::Regex => "#e69f00",
        Peer::Pcre2 => "#009e73",
        Peer::Resharp => "#cc79a7",
        Peer::Hyperscan => "#d55e00",
        Peer::Tre => "#56b4e9",
        Peer::Glibc | Peer::Orbit | Peer::OrbitFromC => "#777777",
    }
}

fn x(lead: f64) -> f64 {
    LEFT + DOUBLING * (lead.log2().clamp(LOWEST.into(), HIGHEST.into()) - f64::from(LOWEST))
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{words}</text>"#)
}

fn dot(x: f64, y: f64, peer: Peer) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y}" r="5" fill="{}"/>"#, color(peer))
}

fn bar(from: f64, to: f64, y: f64) -> String {
    format!(r##"<path d="M{from:.1} {y}H{to:.1}" stroke="#a9c8ec" stroke-width="18"/>"##)
}

pub fn draw(rows: &[Row]) -> String {
    let (summaries, rivals) = (Summary::by(rows, Kind::name), rivals_in(rows));
    let (right, bottom) = (x(f64::MAX), TOP + ROW * summaries.len() as f64);
    let title = "How many times faster orbit-regex is: medians, warm. Under 1× it is slower.";
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" font-family="sans-serif" font-size="13">"#,
            right + 80.0,
            bottom + 20.0
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(16.0, 22.0, "start", title),
        bar(16.0, 40.0, 44.0),
        text(46.0, 48.0, "start", "over the fastest peer of each workload"),
        text(right + 64.0, 48.0, "end", "× fastest"),
    ];
    for (&peer, place) in rivals.iter().zip(0u32..) {
        let left = 300.0 + 84.0 * f64::from(place);
        svg.extend([dot(left, 44.0, peer), text(left + 10.0, 48.0, "start", peer.name())]);
    }
    for power in LOWEST..=HIGHEST {
        let lead = 2f64.powi(power);
        let (at, stroke) = (x(lead), if power == 0 { "#333333" } else { "#dddddd" });
        let beyond = match power {
            LOWEST => "≤",
            HIGHEST => "≥",
            _ => "",
        };
        svg.extend([
            format!(r#"<path d="M{at} {}V{}" stroke="{stroke}"/>"#, TOP - 16.0, bottom - 12.0),
            text(at, bottom + 6.0, "middle", &format!("{beyond}{lead}×")),
        ]);
    }
    for (summary, place) in summaries.iter().zip(0u32..) {
        let (y, lead) = (TOP + ROW * f64::from(place), summary.lead_over_fastest(Heat::Warm));
        let label = format!("{} ({})", summary.name, summary.rows.len());
        svg.push(text(LEFT - 14.0, y + 4.0, "end", &label));
        svg.push(text(right + 64.0, y + 4.0, "end", &figure(lead)));
        svg.extend(lead.map(|lead| bar(x(1.0), x(lead), y)));
        for &peer in &rivals {
            svg.extend(summary.lead_over(peer, Heat::Warm).map(|lead| dot(x(lead), y, peer)));
        }
    }
    svg.join("\n") + "\n</svg>\n"
}
