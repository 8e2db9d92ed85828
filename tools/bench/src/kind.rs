//! Sorts workloads into kinds, by their model and by what their pattern is made of.

use crate::workload::{Model, Workload};

/// Matches are dense where there is one for every so many bytes of text.
const DENSE_BYTES_PER_MATCH: usize = 50;

/// A workload is of the first kind that fits it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    GroupsOfAllMatches,
    GroupsFromLineStart,
    GroupsAnywhere,
    LineStart,
    Dense,
    IgnoringCase,
    Literals,
    CountedRepeats,
    WordEdges,
    ClassesAndLiterals,
    BackReferences,
    Sets,
    /// Groups in ambiguous loops, where a Perl-style matcher picks other iterations and so does
    /// other work. The yardstick is the speed at which the regex crate answers yes or no.
    Loops,
}

impl Kind {
    pub fn of(workload: &Workload) -> Self {
        let Some(pattern) = workload.pattern.texts.one() else { return Self::Sets };
        let has_any = |parts: &[&str]| parts.iter().any(|part| pattern.contains(part));
        match workload.model {
            Model::Backref => Self::BackReferences,
            Model::Captures if workload.name.contains("/loop-") => Self::Loops,
            Model::Scan => Self::GroupsOfAllMatches,
            Model::Captures if pattern.starts_with('^') => Self::GroupsFromLineStart,
            Model::Captures => Self::GroupsAnywhere,
            _ if pattern.starts_with('^') => Self::LineStart,
            _ if workload.answer.matches * DENSE_BYTES_PER_MATCH > workload.haystack.len() => {
                Self::Dense
            }
            _ if workload.pattern.ignore_case => Self::IgnoringCase,
            _ if !pattern.contains(['[', '.', '*', '+', '{', '\\']) => Self::Literals,
            _ if has_any(&["]{", "){", ".{"]) => Self::CountedRepeats,
            _ if has_any(&[r"\b", r"\<", r"\>"]) => Self::WordEdges,
            _ => Self::ClassesAndLiterals,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::GroupsOfAllMatches => "groups of every match",
            Self::GroupsFromLineStart => "groups, from the line's start",
            Self::GroupsAnywhere => "groups, anywhere in the line",
            Self::LineStart => "search from the line's start",
            Self::Dense => "dense matches",
            Self::IgnoringCase => "ignoring case",
            Self::Literals => "literals and word lists",
            Self::CountedRepeats => "counted repeats",
            Self::WordEdges => "word edges",
            Self::ClassesAndLiterals => "classes and literals",
            Self::BackReferences => "back-references",
            Self::Sets => "sets of patterns",
            Self::Loops => "ambiguous loops",
        }
    }

    /// The headline figure that workloads of this kind count towards.
    pub fn family(self) -> &'static str {
        match self {
            Self::GroupsOfAllMatches | Self::GroupsFromLineStart | Self::GroupsAnywhere => {
                "captures"
            }
            Self::BackReferences => "backref",
            Self::Sets => "sets",
            Self::Loops => "loops",
            _ => "search",
        }
    }
}
