//! The calls whose work is counted.

use orbit_regex::bytes::{FallibleRegex, Input, LineSearcher, Regex, RegexList};
use orbit_regex::{MatchStream, Pieces};

/// A name, and a search of a text. One that iterates goes on only while the last argument says so,
/// which keeps a quadratic search from taking minutes to fail.
pub type Call<S> = (&'static str, fn(&S, &[u8], &dyn Fn() -> bool));

/// What adapts to the text carries over from one short search to the next.
const PART: usize = 150;

fn exhaust(items: impl Iterator, goes_on: &dyn Fn() -> bool) {
    items.take_while(|_| goes_on()).for_each(drop);
}

fn stream_all(mut stream: MatchStream, text: &[u8], goes_on: &dyn Fn() -> bool) {
    let drain =
        |mut pieces: Pieces<'_>| while goes_on() && pieces.next_piece().unwrap().is_some() {};
    text.chunks(61).take_while(|_| goes_on()).for_each(|chunk| drain(stream.feed(chunk)));
    drain(stream.finish());
}

pub const OF_A_PATTERN: &[Call<Regex>] = &[
    ("is_match", |regex, text, _| _ = regex.is_match(text)),
    ("find", |regex, text, _| _ = regex.find(text)),
    ("captures", |regex, text, _| _ = regex.captures(text)),
    ("find_iter", |regex, text, goes_on| exhaust(regex.find_iter(text), goes_on)),
    ("captures_iter", |regex, text, goes_on| exhaust(regex.captures_iter(text), goes_on)),
    ("captures in each part", |regex, text, goes_on| {
        exhaust(text.chunks(PART).map(|part| regex.captures(part)), goes_on);
    }),
    ("stream_matches", |regex, text, goes_on| stream_all(regex.stream_matches(), text, goes_on)),
    ("search_partial", |regex, text, _| _ = regex.search_partial(Input::new(text))),
    ("rfind", |regex, text, _| _ = regex.rfind(text)),
    ("stream", |regex, text, goes_on| {
        let mut stream = regex.stream();
        exhaust(text.chunks(61).map(|chunk| stream.feed(chunk)), goes_on);
        stream.finish();
    }),
];

pub const OF_SHORT_TEXTS: Call<FallibleRegex> =
    ("captures in each part", |regex, text, goes_on| {
        exhaust(text.chunks(PART).map(|part| regex.captures(part)), goes_on);
    });

pub const OF_A_LIST: &[Call<RegexList>] = &[
    ("matches", |list, text, _| _ = list.matches(text).unwrap()),
    ("find_iter", |list, text, goes_on| exhaust(list.find_iter(text), goes_on)),
    ("captures_iter", |list, text, goes_on| exhaust(list.captures_iter(text), goes_on)),
    ("stream_matches", |list, text, goes_on| stream_all(list.stream_matches(), text, goes_on)),
    ("anchored search_iter", |list, text, goes_on| {
        exhaust(list.search_iter(Input::new(text).anchored(true)), goes_on);
    }),
];

pub const OF_LINES: &[Call<LineSearcher>] = &[
    ("lines", |searcher, text, goes_on| exhaust(searcher.lines(text), goes_on)),
    ("captures_iter within lines", |searcher, text, goes_on| {
        exhaust(searcher.as_list().captures_iter(text), goes_on);
    }),
];
