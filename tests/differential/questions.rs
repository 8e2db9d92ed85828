//! The calls that a case makes, and what each should answer.

use std::ops::Range;

use orbit_regex::Error;
use orbit_regex::bytes::{Captures, FallibleRegex, Input, Match, Regex};

use crate::generators::random::Random;

pub type Groups = Vec<Option<Range<usize>>>;

#[derive(Clone, Copy, Debug)]
pub enum Call {
    IsMatch,
    Find,
    Captures,
    FindAll,
    CapturesAll,
    ShortestMatch,
    Stream { chunk: usize },
}

#[derive(Clone, Debug)]
pub struct Question {
    pub call: Call,
    /// The part of the case's text that the regex is given.
    pub slice: Range<usize>,
    /// The part of that which it searches.
    range: Range<usize>,
    anchored: bool,
    not_bol: bool,
    not_eol: bool,
}

const SEARCHES: [Call; 5] =
    [Call::IsMatch, Call::Find, Call::Captures, Call::FindAll, Call::CapturesAll];

/// Questions about the whole text, its lines, and parts that start and end anywhere, often beside
/// one of the `matches`.
pub fn questions(
    random: &mut Random,
    text: &[u8],
    terminator: u8,
    matches: &[Range<usize>],
) -> Vec<Question> {
    let plain = |call, slice: Range<usize>| Question {
        call,
        range: 0..slice.len(),
        slice,
        anchored: false,
        not_bol: false,
        not_eol: false,
    };
    let mut all = SEARCHES.map(|call| plain(call, 0..text.len())).to_vec();
    let mut start = 0;
    for line in text.split(|&byte| byte == terminator) {
        let calls = [Call::Captures, random.pick(&SEARCHES)];
        all.extend(calls.map(|call| plain(call, start..start + line.len())));
        start += line.len() + 1;
    }
    for _ in 0..24 {
        let range = part(random, text.len(), matches);
        let [anchored, not_bol, not_eol] = [2, 6, 6].map(|odds| random.one_in(odds));
        let (call, slice) = (random.pick(&SEARCHES), 0..text.len());
        all.push(Question { call, slice, range, anchored, not_bol, not_eol });
    }
    for chunk in [1, 3, 17, 64, 1000, 5000, usize::MAX] {
        all.push(plain(Call::Stream { chunk }, part(random, text.len(), matches)));
        all.push(plain(Call::ShortestMatch, part(random, text.len(), matches)));
        all.push(plain(random.pick(&SEARCHES), part(random, text.len(), matches)));
    }
    all
}

pub fn part(random: &mut Random, len: usize, matches: &[Range<usize>]) -> Range<usize> {
    let (start, end) = if matches.is_empty() || random.one_in(4) {
        let start = random.below(len);
        (start, start + random.below(len))
    } else {
        let found = random.pick(matches);
        let start = random.pick(&[found.start, found.start, found.start + 1, found.end]);
        let end = random.pick(&[found.end, found.end.saturating_sub(1), found.end + 1, len, len]);
        (start.saturating_sub(if random.one_in(3) { random.run_length() } else { 0 }), end)
    };
    start.min(len)..end.max(start).min(len)
}

pub fn spans(groups: Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|found| found.range())).collect()
}

impl Question {
    fn input<'t>(&self, text: &'t [u8]) -> Input<'t> {
        let input = Input::new(&text[self.slice.clone()]).range(self.range.clone());
        input.anchored(self.anchored).not_bol(self.not_bol).not_eol(self.not_eol)
    }

    /// The matches that the call finds. A call that gives less than groups gives a stand-in.
    pub fn ask(&self, regex: &FallibleRegex, text: &[u8]) -> Result<Vec<Groups>, Error> {
        let (input, slice) = (self.input(text), &text[self.slice.clone()]);
        let whole = |found: Match<'_>| vec![Some(found.range())];
        let first = match self.call {
            Call::FindAll => return regex.search_iter(input).map(|m| m.map(whole)).collect(),
            Call::CapturesAll => {
                return regex.search_captures_iter(input).map(|m| m.map(spans)).collect();
            }
            Call::IsMatch => regex.search_is_match(input)?.then(Vec::new),
            Call::Find => regex.search(input)?.map(whole),
            Call::Captures => regex.search_captures(input)?.map(spans),
            Call::ShortestMatch => regex.shortest_match(slice)?.map(|end| vec![Some(end..end)]),
            Call::Stream { chunk } => {
                let mut stream = Regex::try_from(regex.clone())?.stream();
                slice.chunks(chunk).any(|chunk| stream.feed(chunk));
                let narrow = |span: Range<u64>| span.start as usize..span.end as usize;
                stream.finish().map(|found| found.iter().map(|span| span.map(narrow)).collect())
            }
        };
        Ok(Vec::from_iter(first))
    }

    /// What the plain NFA says. A stream should answer as a search of the whole text does.
    pub fn expected(&self, nfa: &FallibleRegex, text: &[u8]) -> Vec<Groups> {
        let call = if let Call::Stream { .. } = self.call { Call::Captures } else { self.call };
        Self { call, ..self.clone() }.ask(nfa, text).unwrap()
    }
}
