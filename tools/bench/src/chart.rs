//! The throughput as a dot plot on a logarithmic scale.

use crate::engines::Peer;
use crate::throughput::Row;

const PEERS: [(Peer, &str); 4] = [
    (Peer::Glibc, "#999999"),
    (Peer::Tre, "#009e73"),
    (Peer::Regex, "#e69f00"),
    (Peer::Orbit, "#0060c0"),
];
const LEFT: f64 = 150.0;
const TOP: f64 = 70.0;
const DECADE: f64 = 115.0;
const ROW: f64 = 22.0;
/// The axis runs from 1 MB/s to ten to this power. Slower engines sit at its left end.
const DECADES: u32 = 5;

pub fn draw(rows: &[Row]) -> String {
    let x = |speed: f64| LEFT + DECADE * speed.log10().clamp(0.0, DECADES.into());
    let (right, bottom) = (x(f64::MAX), TOP + ROW * rows.len() as f64);
    let text = |x: f64, y: f64, anchor, words: &str| {
        let words = words.replace('&', "&amp;").replace('<', "&lt;");
        format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{words}</text>"#)
    };
    let line = |[x1, y1, x2, y2]: [f64; 4], color| {
        format!(r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="{color}"/>"#)
    };
    let dot = |x: f64, y: f64, color| {
        format!(r#"<circle cx="{x:.1}" cy="{y}" r="5.5" fill="{color}" opacity="0.9"/>"#)
    };

    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" font-family="sans-serif" font-size="13">"#,
            right + 40.0,
            bottom + 30.0
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(LEFT, 20.0, "start", "Throughput in MB/s, on a log scale: further right is faster"),
    ];
    for (&(peer, color), place) in PEERS.iter().rev().zip(0u32..) {
        let left = LEFT + 6.0 + 90.0 * f64::from(place);
        svg.extend([dot(left, 42.0, color), text(left + 11.0, 46.0, "start", peer.name())]);
    }
    for speed in (0..=DECADES).map(|power| 10u32.pow(power)) {
        let (at, label) =
            (x(speed.into()), if speed == 1 { "≤1".into() } else { speed.to_string() });
        svg.extend([
            line([at, TOP - 10.0, at, bottom - 6.0], "#cccccc"),
            text(at, bottom + 12.0, "middle", &label),
        ]);
    }
    for (row, place) in rows.iter().zip(0u32..) {
        let y = TOP + ROW * f64::from(place);
        svg.extend([
            line([LEFT, y, right, y], "#eeeeee"),
            text(LEFT - 14.0, y + 4.0, "end", &row.name),
        ]);
        svg.extend(
            PEERS.iter().filter_map(|&(peer, color)| Some(dot(x(row.speed(peer)?), y, color))),
        );
    }
    svg.join("\n") + "\n</svg>\n"
}
