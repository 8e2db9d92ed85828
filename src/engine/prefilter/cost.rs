//! Rough costs of prefilters, per byte of text, where a DFA costs 1. They only rank candidates:
//! the gauge corrects a wrong guess.

use std::collections::BTreeSet;

use super::finder::ByteSet;

/// Leaving the finder, and starting the automaton in vain.
const HIT: f64 = 20.0;
/// A hit that is a match has to be reported anyway.
const EXACT_HIT: f64 = 4.0;
/// A vector searcher checking a candidate that its short fingerprint let through.
const FALSE_FINGERPRINT: f64 = 8.0;
const FINGERPRINT_LEN: usize = 4;

const VECTOR_SCAN: f64 = 0.02;
const TABLE_SCAN: f64 = 0.3;

/// A filter any dearer is not worth having.
pub(super) const BREAK_EVEN: f64 = 1.0;

/// Where two filters are close, the one at the start of the match needs no walk back.
pub(super) const INNER_PENALTY: f64 = 1.2;

pub(super) fn of_bytes(set: &ByteSet) -> f64 {
    let count = set.bytes().count();
    // A class that spans all of Unicode says nothing about the script of the text.
    let is_wide = set.bytes().filter(|byte| !byte.is_ascii()).count() > 8;
    let likely = set.bytes().filter(|byte| byte.is_ascii() || !is_wide);
    let scan = if count <= 3 { VECTOR_SCAN } else { TABLE_SCAN };
    scan + HIT * likely.map(frequency).sum::<f64>()
}

pub(super) fn of_literals<'a>(
    literals: impl Iterator<Item = &'a [u8]> + Clone,
    is_exact: bool,
) -> f64 {
    let hits =
        literals.clone().map(chance_of).sum::<f64>() * if is_exact { EXACT_HIT } else { HIT };
    let count = literals.clone().count();
    let shortest = literals.clone().map(<[u8]>::len).min().unwrap_or(0);
    if count == 1 {
        return VECTOR_SCAN + hits;
    }
    let scan = 3.0 * VECTOR_SCAN + count as f64 / 1000.0;
    let fingerprints: BTreeSet<&[u8]> =
        literals.map(|literal| &literal[..shortest.min(FINGERPRINT_LEN)]).collect();
    scan + hits + FALSE_FINGERPRINT * fingerprints.into_iter().map(chance_of).sum::<f64>()
}

/// Letters come in clusters, so each after the first is likelier than on its own.
fn chance_of(literal: &[u8]) -> f64 {
    let in_context =
        |(index, &byte)| if index == 0 { frequency(byte) } else { 3.0 * frequency(byte) };
    literal.iter().enumerate().map(in_context).map(|chance| chance.min(0.5)).product()
}

/// How often a byte turns up in prose, code and logs.
fn frequency(byte: u8) -> f64 {
    match byte {
        b' ' => 0.15,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.06,
        b'j' | b'k' | b'q' | b'v' | b'x' | b'z' => 0.004,
        b'a'..=b'z' => 0.02,
        b'\n' | b'.' | b',' | b'/' | b'"' | b':' | b'-' | b'_' => 0.012,
        b'0'..=b'9' => 0.003,
        b'A'..=b'Z' => 0.0012,
        // A text that is searched for a non-ASCII literal is likely to be full of its script.
        0xc2..=0xf4 => 0.4,
        0x80..=0xbf => 0.04,
        _ => 0.003,
    }
}
