//! The work of each model, written once in terms of three searches that every engine has.

use std::ops::{Add, Range};

use crate::Result;
use crate::workload::{Answer, Model};

/// A match, and the summed lengths of those of its groups that the model asks for.
pub struct Found {
    pub span: Range<usize>,
    pub bytes: usize,
}

pub trait Matcher {
    fn is_match(&mut self, line: &[u8]) -> Result<bool>;
    /// The first match at or after `start`, with all its groups.
    fn captures_at(&mut self, text: &[u8], start: usize) -> Result<Option<Found>>;
    /// All matches, without their groups.
    fn count(&mut self, text: &[u8]) -> Result<Answer>;
}

/// Keeps the loop over the lines on the engine's side of the dynamic call.
pub trait Runner {
    fn run(&mut self, model: Model, text: &[u8], lines: &[&[u8]]) -> Result<Answer>;
}

pub type Compiler<'p> = Box<dyn Fn() -> Result<Box<dyn Runner>> + 'p>;

impl<M: Matcher> Runner for M {
    fn run(&mut self, model: Model, text: &[u8], lines: &[&[u8]]) -> Result<Answer> {
        match model {
            Model::Count => self.count(text),
            Model::Scan => all_matches(text, |start| self.captures_at(text, start)),
            Model::Each => sum(lines, |line| self.count(line)),
            Model::Test => {
                sum(lines, |line| Ok(Answer { matches: self.is_match(line)?.into(), bytes: 0 }))
            }
            Model::Captures | Model::Backref => sum(lines, |line| {
                let found = self.captures_at(line, 0)?;
                Ok(found.map_or(Answer::default(), |found| Answer::one(found.bytes)))
            }),
            Model::Set => Err("one pattern is not a set".into()),
        }
    }
}

/// A compiled list of patterns, as the function that gives one line's answer.
pub struct Set<F>(pub F);

impl<F: FnMut(&[u8]) -> Result<Answer>> Runner for Set<F> {
    fn run(&mut self, _: Model, _: &[u8], lines: &[&[u8]]) -> Result<Answer> {
        sum(lines, &mut self.0)
    }
}

/// The answer for a line that the patterns with these indices match.
pub fn members(indices: impl IntoIterator<Item = usize>) -> Answer {
    indices.into_iter().map(Answer::one).fold(Answer::default(), Answer::add)
}

fn sum(lines: &[&[u8]], mut answer: impl FnMut(&[u8]) -> Result<Answer>) -> Result<Answer> {
    lines.iter().try_fold(Answer::default(), |sum, line| Ok(sum + answer(line)?))
}

/// Sums the matches that do not overlap. As in sed, an empty match where the previous match ended
/// does not count.
pub fn all_matches(
    text: &[u8],
    mut find_at: impl FnMut(usize) -> Result<Option<Found>>,
) -> Result<Answer> {
    let (mut sum, mut start, mut previous_end) = (Answer::default(), 0, None);
    while start <= text.len() {
        let Some(Found { span, bytes }) = find_at(start)? else { break };
        if previous_end.replace(span.end) != Some(span.end) {
            sum = sum + Answer::one(bytes);
        }
        start = span.end + usize::from(span.is_empty());
    }
    Ok(sum)
}

/// The summed lengths of the groups that took part in a match.
pub fn group_bytes(groups: usize, get: impl Fn(usize) -> Option<(usize, usize)>) -> usize {
    (0..groups).filter_map(get).map(|(start, end)| end - start).sum()
}
