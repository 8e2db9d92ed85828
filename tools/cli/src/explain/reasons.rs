//! Puts into words the contests that a match won. The rules are those of `docs/matching.md`.

use std::collections::HashSet;
use std::io::{self, Write};

use orbit_regex::trace::{Decision, Explanation, Reason, TagKind, TagRole};

use super::{Quoter, sample};

pub(super) fn write(
    out: &mut dyn Write,
    explanation: &Explanation,
    quoter: Quoter<'_>,
) -> io::Result<()> {
    let mut reasons = whole_match(explanation, quoter);
    let mut seen = HashSet::new();
    let sentences = explanation.decisions.iter().filter_map(|decision| sentence(decision, quoter));
    reasons.extend(sentences.filter(|sentence| seen.insert(sentence.clone())));
    if reasons.is_empty() {
        return writeln!(
            out,
            "  The match met no rival: the pattern fits this text in only one way."
        );
    }
    for reason in &reasons {
        writeln!(out, "  - {}", reason.replacen(": ", ":\n    ", 1))?;
    }
    Ok(())
}

fn whole_match(explanation: &Explanation, quoter: Quoter<'_>) -> Vec<String> {
    let Some(&(_, Some(whole @ [start, _]))) = explanation.groups.first() else {
        return Vec::new();
    };
    let (shorter, later): (Vec<_>, Vec<_>) =
        explanation.outdone.iter().partition(|span| span[0] == start);
    let mut reasons = Vec::new();
    if !later.is_empty() || explanation.decisions.iter().any(|d| d.tag.role == TagRole::MatchStart)
    {
        reasons.push(format!(
            "The match starts as early as possible (rule 1): it starts at offset {start}, and beat attempts that started later."
        ));
    }
    if !shorter.is_empty() {
        let quote =
            |span: Option<&[usize; 2]>| span.map_or("…".into(), |&span| quoter.text(span));
        let rivals: Vec<String> = sample(&shorter).into_iter().map(quote).collect();
        reasons.push(format!(
            "The match is as long as possible (rule 1): {} beat {}.",
            quoter.text(whole),
            rivals.join(", ")
        ));
    }
    reasons
}

fn sentence(decision: &Decision, quoter: Quoter<'_>) -> Option<String> {
    let Decision { offset, tag, reason, .. } = *decision;
    let part = quoter.pattern(tag.span);
    Some(match (tag.role, reason) {
        (TagRole::MatchStart, _) => return None,
        (TagRole::Branch, Reason::Value { winner, rival }) => format!(
            "The first branch that fits is taken (rule 3): in {part}, branches {winner} and {rival} fit the same text, so branch {winner} won."
        ),
        (_, Reason::Value { winner, rival }) if tag.kind == TagKind::Maximize => format!(
            "An earlier piece is as long as it can be (rule 2): {part} ends at offset {winner}, not {rival}, so it keeps {}.",
            quoter.text([rival.min(winner), winner])
        ),
        (_, Reason::Value { winner, rival }) => format!(
            "A minimal repetition is as short as it can be (rule 8): {part} ends at offset {winner}, not {rival}."
        ),
        (_, Reason::Weight) => format!(
            "A character is matched outside minimal repetitions if it can be (rule 7): at offset {offset}, a rival had used one for more."
        ),
        (_, Reason::LongerIteration { number, rival }) => format!(
            "An earlier iteration is as long as it can be (rule 4): iteration {number} of {part} goes on past offset {rival}, where a rival ended it."
        ),
        (_, Reason::OneEmptyIteration) => format!(
            "One empty iteration beats none (rule 4): {part} matches no text here, but iterates once."
        ),
        (_, Reason::NoEmptyIteration) => format!(
            "An iteration is not empty unless it must be (rule 4): {part} adds no empty iteration."
        ),
        _ => format!("A tag decided at offset {offset}: it belongs to {part}."),
    })
}
