//! Streams of all matches and of the first, with cuts anywhere.

use std::io::{self, Read};

use orbit_regex::bytes::{Captures, FallibleRegex, Input, Regex, RegexList};
use orbit_regex::{MatchStream, Piece, Pieces, StreamError, instrument};

use crate::generators::random::Random;
use crate::generators::run::Case;
use crate::generators::texts::Texts;
use crate::{Groups, regex_and_text, spans};

/// What a stream has given: all its text, and each match after the index of its pattern.
#[derive(Default)]
struct Given {
    text: Vec<u8>,
    matches: Vec<(usize, Groups)>,
}

impl Given {
    fn add(&mut self, piece: Piece<'_>) -> Result<(), StreamError> {
        let start = self.text.len();
        match piece {
            Piece::Between(text) => {
                assert!(!text.is_empty());
                self.text.extend(text);
            }
            Piece::Match(found) => {
                self.text.extend(found.as_bytes());
                assert_eq!(found.range(), start as u64..self.text.len() as u64);
                self.matches
                    .push((found.pattern(), moved(spans(found.captures()?), |at| at + start)));
            }
        }
        Ok(())
    }

    fn take(&mut self, mut pieces: Pieces<'_>, most: usize) -> Result<(), StreamError> {
        for _ in 0..most {
            let Some(piece) = pieces.next_piece()? else { break };
            self.add(piece)?;
        }
        Ok(())
    }
}

fn moved(groups: Groups, to: impl Fn(usize) -> usize) -> Groups {
    groups.into_iter().map(|span| span.map(|span| to(span.start)..to(span.end))).collect()
}

/// Cuts a text anywhere, also inside characters.
struct Chunks<'a> {
    rest: &'a [u8],
    longest: usize,
    random: Random,
}

impl<'a> Chunks<'a> {
    fn new(rest: &'a [u8], random: &mut Random) -> Self {
        let longest = random.pick(&[1, 3, 10, 80, 600, 5000]);
        Self { rest, longest, random: Random(random.below(usize::MAX) as u64) }
    }
}

impl<'a> Iterator for Chunks<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let chunk;
        (chunk, self.rest) =
            self.rest.split_at(self.rest.len().min(1 + self.random.below(self.longest)));
        (!chunk.is_empty()).then_some(chunk)
    }
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.next().unwrap_or_default().read(buffer)
    }
}

/// Pulls or pushes. A push at times leaves pieces for later, and at times runs into a low limit.
fn run(mut stream: MatchStream, text: &[u8], random: &mut Random) -> Result<Given, StreamError> {
    let (chunks, mut given) = (Chunks::new(text, random), Given::default());
    if random.one_in(3) {
        let mut pieces = stream.read_from(chunks);
        while let Some(piece) = pieces.next_piece()? {
            given.add(piece)?;
        }
        return Ok(given);
    }
    let (limit, is_lazy) = (random.pick(&[0, 20, usize::MAX]), random.one_in(3));
    stream = stream.hold_limit(limit);
    let mut fed = 0;
    for chunk in chunks {
        let most = if is_lazy && random.one_in(2) { random.below(4) } else { usize::MAX };
        match given.take(stream.feed(chunk), most) {
            Err(StreamError::HoldLimit { start, .. }) => {
                assert!(start == given.text.len() as u64 && stream.held().len() > limit);
            }
            other => other?,
        }
        fed += chunk.len();
        assert_eq!(stream.held(), &text[given.text.len()..fed]);
    }
    given.take(stream.finish(), usize::MAX)?;
    Ok(given)
}

/// Where the stream starts. What lies before is its context.
fn some_start(text: &[u8], random: &mut Random) -> usize {
    let from = if random.one_in(3) { random.below(text.len() / 2 + 1) } else { 0 };
    (from..text.len()).find(|&at| at == 0 || text[at] & 0xc0 != 0x80).unwrap_or(0)
}

/// `whole` iterates from an offset, and gives `None` if a back-reference runs out of budget.
fn compare(
    random: &mut Random,
    text: &[u8],
    new: impl Fn() -> MatchStream,
    whole: impl Fn(Input<'_>) -> Option<Vec<(usize, Captures<'_>)>>,
) {
    for _ in 0..4 {
        let start = some_start(text, random);
        let Some(expected) = whole(Input::new(text).range(start..)) else { return };
        let in_stream = |(pattern, groups)| (pattern, moved(spans(groups), |at| at - start));
        let expected: Vec<_> = expected.into_iter().map(in_stream).collect();
        let given = match run(new().preceded_by(&text[..start]), &text[start..], random) {
            Err(StreamError::Search { .. }) => return,
            given => given.unwrap(),
        };
        assert!(given.text == text[start..]);
        let same = given.matches.iter().zip(&expected).take_while(|(a, b)| a == b).count();
        let shown = text[start..].escape_ascii();
        assert_eq!(given.matches.get(same), expected.get(same), "from {start}: \"{shown}\"");
    }
}

pub fn check_pattern(case: &mut Case) {
    let (regex, text) = regex_and_text(case, 1500);
    compare(
        &mut case.random,
        &text,
        || regex.stream_matches(),
        |input| regex.search_captures_iter(input).map(|groups| Some((0, groups.ok()?))).collect(),
    );
}

pub fn check_list(case: &mut Case) {
    let patterns = case.patterns().list(true);
    let list = RegexList::with_options(case.spell(&patterns), &case.options.builder("")).unwrap();
    let text = Texts::new(case, &patterns).text(1000);
    compare(
        &mut case.random,
        &text,
        || list.stream_matches(),
        |input| list.search_captures_iter(input).map(Result::ok).collect(),
    );
}

/// After each chunk, the first match is that of the text so far.
pub fn check_first(case: &mut Case) {
    let (regex, text) = regex_and_text(case, 1000);
    let Ok(regex) = Regex::try_from(regex) else { return };
    for _ in 0..8 {
        let start = some_start(&text, &mut case.random);
        let first = |end| regex.captures_at(&text[..end], start).map(spans);
        let (mut stream, mut end) = (regex.stream().preceded_by(&text[..start]), start);
        for chunk in Chunks::new(&text[start..], &mut case.random) {
            end += chunk.len();
            let is_settled = stream.feed(chunk);
            let in_text =
                |span: std::ops::Range<u64>| start + span.start as usize..start + span.end as usize;
            let found = stream.peek().map(|found| found.iter().map(|it| it.map(in_text)).collect());
            assert_eq!(found, first(end), "{start}..{end} of \"{}\"", text.escape_ascii());
            if is_settled {
                assert_eq!(found, first(text.len()));
                break;
            }
        }
    }
}

#[test]
fn only_undecided_text_is_held() {
    let long_comment = format!("/*{}*/", "x".repeat(100_000));
    for (patterns, text, held) in [
        (&["[0-9]+"][..], "12 34\n56", "56"),
        (&["end"], "the end", ""),
        (&["<[^>]*>"], "<a> <b", "<b"),
        (&[r#"".*?""#, "[a-z]+"], r#"say "a" or "b""#, ""),
        (&[r"/\*.*?\*/", "."], &long_comment, ""),
        (&["^x"], "abx", ""),
        (&["é"], "aé", ""),
        (&[r"(.)\1"], "abbc", "c"),
    ] {
        for len in [1, 7, usize::MAX] {
            let mut stream = RegexList::new(patterns).unwrap().stream_matches();
            for chunk in text.as_bytes().chunks(len) {
                let mut pieces = stream.feed(chunk);
                while pieces.next_piece().unwrap().is_some() {}
            }
            assert_eq!(stream.held(), held.as_bytes(), "{patterns:?} in chunks of {len}");
        }
    }
}

#[test]
fn time_is_linear_however_much_is_held_and_however_small_the_chunks() {
    for (pattern, piece) in [
        ("a|a*b", "a"),
        ("(a|a*b).*?", "a"),
        ("<.*>", "<a> "),
        ("xa|a.*b", "xa"),
        (".{100}@@", "abc"),
        ("N{3000}x", "N"),
    ] {
        for chunk_len in [1, 1000] {
            let steps = |times: usize| {
                let (text, before) = (piece.repeat(times) + "!", instrument::steps());
                let mut stream = FallibleRegex::new(pattern).unwrap().stream_matches();
                let drain =
                    |mut pieces: Pieces<'_>| while pieces.next_piece().unwrap().is_some() {};
                text.as_bytes().chunks(chunk_len).for_each(|chunk| drain(stream.feed(chunk)));
                drain(stream.finish());
                instrument::steps() - before
            };
            let (short, long) = (steps(10_000), steps(80_000));
            assert!(long <= 10 * short, "{pattern} in chunks of {chunk_len}: {short}, {long}");
        }
    }
}

#[test]
fn a_replace_that_meets_the_limit_has_written_what_was_decided() {
    let regex = Regex::new("<([^>]*)>").unwrap();
    let (template, mut out) = (regex.template(br"\U\1").unwrap(), Vec::new());
    let mut stream = regex.stream_matches().hold_limit(8);
    let error = stream.replace_all(&b"a <b> c <left open"[..], &mut out, &template).unwrap_err();
    assert!(matches!(error, StreamError::HoldLimit { start: 8, limit: 8, .. }), "{error}");
    assert_eq!((&out[..], stream.held()), (&b"a B c "[..], &b"<left open"[..]));

    let mut stream = stream.hold_limit(100);
    assert_eq!(stream.replace_all(&b"> d"[..], &mut out, &template).unwrap(), 1);
    assert_eq!(out, b"a B c LEFT OPEN d");
    assert_eq!(stream.replace_all(&b"<new>"[..], io::sink(), &template).unwrap(), 1);
}
