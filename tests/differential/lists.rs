//! Lists and line search, against the plain NFA run on one pattern and one line at a time.

use std::cmp::Reverse;
use std::ops::Range;

use orbit_regex::bytes::{FallibleRegex, Input, LineSearcher, RegexList};
use orbit_regex::{Engine, Error, ErrorCode, ListError, instrument};

use crate::generators::options::Options;
use crate::generators::patterns::Node;
use crate::generators::run::Case;
use crate::generators::texts::Texts;
use crate::questions::{Groups, part, spans};
use crate::single::difference;

/// Makes equal at least the characters that are so when case is ignored.
fn folded(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// The patterns, each compiled alone, with their indices.
struct Alone(Vec<(usize, FallibleRegex)>);

impl Alone {
    /// Words that are nowhere in `text` are left out, since there are thousands.
    fn new(patterns: &[Node], options: Options, text: &[u8]) -> Self {
        let text = folded(&String::from_utf8_lossy(text));
        let may_match = |(_, node): &(usize, &Node)| match node {
            Node::Literal(word) => text.contains(&folded(word)),
            _ => true,
        };
        let compile = |(index, node): (usize, &Node)| {
            (index, options.builder(&node.spell()).engine(Engine::Nfa).build_fallible().unwrap())
        };
        Self(patterns.iter().enumerate().filter(may_match).map(compile).collect())
    }

    fn matching(&self, input: Input<'_>) -> Result<Vec<usize>, Error> {
        let if_matching = |(index, regex): &(usize, FallibleRegex)| {
            regex.search_is_match(input).map(|is_match| is_match.then_some(*index)).transpose()
        };
        self.0.iter().filter_map(if_matching).collect()
    }

    /// The list's matches in turn. A pattern's match is kept until the search has passed its start.
    fn successive(&self, search: &Search<'_>) -> Result<(Vec<usize>, Vec<Groups>), Error> {
        let whole = |groups: &Groups| groups[0].clone().unwrap();
        let mut ahead: Vec<Option<Option<Groups>>> = vec![None; self.0.len()];
        let (mut all, mut from, mut previous_end) = (Vec::new(), search.range.start, None);
        while from <= search.range.end {
            for ((_, regex), known) in self.0.iter().zip(&mut ahead) {
                let is_passed = |found: &Option<Groups>| {
                    search.anchored || found.as_ref().is_some_and(|it| whole(it).start < from)
                };
                if known.as_ref().is_none_or(is_passed) {
                    *known = Some(regex.search_captures(search.from(from))?.map(spans));
                }
            }
            let found = self.0.iter().zip(&ahead);
            let found = found.filter_map(|((n, _), it)| Some((*n, it.as_ref()?.as_ref()?)));
            let best = found.min_by_key(|(_, it)| (whole(it).start, Reverse(whole(it).end)));
            let Some((pattern, groups)) = best else { break };
            let span = whole(groups);
            if previous_end.replace(span.end) != Some(span.end) {
                all.push((pattern, groups.clone()));
            }
            if span.is_empty() && search.anchored {
                break;
            }
            from = span.end + usize::from(span.is_empty());
        }
        Ok(all.into_iter().unzip())
    }
}

struct Search<'t> {
    text: &'t [u8],
    range: Range<usize>,
    anchored: bool,
}

impl<'t> Search<'t> {
    fn from(&self, start: usize) -> Input<'t> {
        Input::new(self.text).range(start..self.range.end).anchored(self.anchored)
    }

    fn check(&self, list: &RegexList, alone: &Alone) -> Result<(), Error> {
        let (input, place) = (self.from(self.range.start), (&self.range, self.anchored));
        let matching = alone.matching(input)?;
        assert_eq!(list.search_matches(input).map_err(cause)?, matching, "in {place:?}");
        assert_ne!(list.search_is_match(input).map_err(cause)?, matching.is_empty(), "{place:?}");
        let (patterns, expected) = alone.successive(self)?;
        let found = list.search_captures_iter(input).map(|it| it.map(|(n, it)| (n, spans(it))));
        let (winners, found): (Vec<_>, Vec<_>) = found.collect::<Result<_, _>>().map_err(cause)?;
        assert!(found == expected, "in {place:?}, {}", difference(self.text, &found, &expected));
        assert_eq!(winners, patterns, "in {place:?}");
        Ok(())
    }
}

fn cause(error: ListError) -> Error {
    error.error().clone()
}

fn check_lines(
    searcher: &LineSearcher,
    alone: &Alone,
    text: &[u8],
    terminator: u8,
) -> Result<(), Error> {
    let (mut expected, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive(|&byte| byte == terminator) {
        let bare = line.strip_suffix(&[terminator]).unwrap_or(line);
        if !alone.matching(Input::new(bare))?.is_empty() {
            expected.push(vec![Some(start..start + bare.len())]);
        }
        start += line.len();
    }
    let found = searcher.lines(text).map(|line| line.map(|line| vec![Some(line.range())]));
    let found: Vec<Groups> = found.collect::<Result<_, _>>().map_err(cause)?;
    assert!(found == expected, "of the lines, {}", difference(text, &found, &expected));
    Ok(())
}

pub fn check(case: &mut Case) {
    let patterns = case.patterns().list(true);
    let (spellings, options, len) =
        (case.spell(&patterns), case.options, case.random.within(600..5000));
    let text = &Texts::new(case, &patterns).text(len);
    let mut builder = options.builder("");
    if case.random.one_in(5) {
        builder.cache_limit(case.random.pick(&[0, 3000, 60_000]));
    }
    // The newline option is about the terminator, of which a line has none.
    let of_a_line = Options { newline: false, terminator: b'\n', ..options };
    let [alone, on_a_line] = [options, of_a_line].map(|it| Alone::new(&patterns, it, text));
    instrument::taken();

    let searcher = LineSearcher::with_options(&spellings, &builder).unwrap();
    let mut outcomes = vec![check_lines(&searcher, &on_a_line, text, options.terminator)];
    let list = RegexList::with_options(&spellings, &builder).unwrap();
    let matches: Vec<_> = list.find_iter(text).flatten().map(|(_, found)| found.range()).collect();
    outcomes.push(Search { text, range: 0..text.len(), anchored: false }.check(&list, &alone));
    for anchored in [false, true, true] {
        let range = part(&mut case.random, text.len(), &matches);
        outcomes.push(Search { text, range, anchored }.check(&list, &alone));
    }
    for error in outcomes.into_iter().filter_map(Result::err) {
        let has_back_reference = spellings.iter().any(|spelling| spelling.contains(r"\1"));
        assert!(has_back_reference && error.code() == ErrorCode::Space, "{error}");
    }
}
