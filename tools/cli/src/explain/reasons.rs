//! Puts into words the contests that a match won. The rules are those of `docs/matching.md`.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use orbit_regex::Error;
use orbit_regex::trace::{Decision, Explanation, Reason, Span, TagKind, TagRole};

use super::excerpts::{Quoter, sample};
use crate::report::Failure;

/// Each starts with its number, which is also the order to list them in.
const EARLIEST: &str = "1. The match starts as early as possible";
const LONGEST: &str = "1. The match then ends as late as possible";
const PIECE: &str = "2. Each piece, from the left, is as long as it can be";
const BRANCH: &str = "3. The first branch that fits is taken";
const ITERATION: &str = "4. Each iteration, from the first, is as long as it can be";
const NOT_EMPTY: &str = "4. No iteration is empty unless it has to be";
const ONE_EMPTY: &str = "4. Over an empty span, one iteration beats none";
const WEIGHT: &str = "7. A minimal repetition takes a character only as a last choice";
const SHORTEST: &str = "8. A minimal repetition is as short as it can be";

/// A rule, and what it settled.
type Finding = (&'static str, String);

pub const NO_RIVAL: &str =
    "The match met no rival: from where it starts, the pattern fits in only one way.";

pub fn too_long(error: Error) -> Failure {
    Failure::Message(format!("the text is too long to explain with this pattern: {error}"))
}

pub fn write(out: &mut dyn Write, explanation: &Explanation, quoter: Quoter<'_>) -> io::Result<()> {
    let by_rule = by_rule(explanation, quoter);
    if by_rule.is_empty() {
        writeln!(out, "  {NO_RIVAL}")?;
    }
    for (rule, outcomes) in by_rule {
        writeln!(out, "  Rule {rule}:")?;
        outcomes.iter().try_for_each(|outcome| writeln!(out, "    {outcome}"))?;
    }
    Ok(())
}

/// Each rule that settled something, with all that it settled.
pub fn by_rule(explanation: &Explanation, quoter: Quoter<'_>) -> Vec<(&'static str, Vec<String>)> {
    let contests = explanation.decisions.iter().filter_map(|decision| contest(decision, quoter));
    let mut seen = HashSet::new();
    let mut by_rule: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (rule, outcome) in whole_match(explanation, quoter).into_iter().chain(contests) {
        if seen.insert(outcome.clone()) {
            by_rule.entry(rule).or_default().push(outcome);
        }
    }
    by_rule.into_iter().collect()
}

fn whole_match(explanation: &Explanation, quoter: Quoter<'_>) -> Vec<Finding> {
    let Some(&(_, Some(whole @ [start, _]))) = explanation.groups.first() else {
        return Vec::new();
    };
    let (shorter, later): (Vec<Span>, Vec<Span>) =
        explanation.outdone.iter().partition(|span| span[0] == start);
    let mut findings = Vec::new();
    if !later.is_empty() || explanation.decisions.iter().any(|d| d.tag.role == TagRole::MatchStart)
    {
        findings.push((EARLIEST, format!("offset {start} beat the attempts that started later")));
    }
    if !shorter.is_empty() {
        let rivals: Vec<String> =
            sample(&shorter).into_iter().map(|span| quoter.text_or_gap(span)).collect();
        findings.push((LONGEST, format!("{} beat {}", quoter.text(whole), rivals.join(", "))));
    }
    findings
}

fn contest(decision: &Decision, quoter: Quoter<'_>) -> Option<Finding> {
    let Decision { offset, tag, reason, .. } = *decision;
    let part = quoter.pattern(tag.span);
    Some(match (tag.role, reason) {
        (TagRole::MatchStart, _) => return None,
        (TagRole::Branch, Reason::Value { winner, rival }) => (
            BRANCH,
            format!("in {part}, branch {winner} beat branch {rival}, which fits the same text"),
        ),
        (_, Reason::Value { winner, rival }) if tag.kind == TagKind::Maximize => {
            let kept = quoter.text([rival.min(winner), winner]);
            (PIECE, format!("{part} ends at offset {winner}, not {rival}, and so keeps {kept}"))
        }
        (_, Reason::Value { winner, rival }) => {
            (SHORTEST, format!("{part} ends at offset {winner}, not {rival}"))
        }
        (_, Reason::Weight) => {
            (WEIGHT, format!("at offset {offset}, it beat a rival that needed one to take more"))
        }
        (_, Reason::LongerIteration { number, rival }) => (
            ITERATION,
            format!(
                "iteration {number} of {part} goes on past offset {rival}, where a rival ended it"
            ),
        ),
        (_, Reason::OneEmptyIteration) => {
            (ONE_EMPTY, format!("{part} takes no text, but iterates once"))
        }
        (_, Reason::NoEmptyIteration) => {
            (NOT_EMPTY, format!("{part} beat a rival with an extra, empty iteration"))
        }
        _ => return None,
    })
}
