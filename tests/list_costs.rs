//! The work and the memory that lists take, in steps and in bytes.

#[path = "support/heap.rs"]
#[allow(dead_code, reason = "the peak is not needed here")]
mod heap;

use orbit_regex::{Input, LineSearcher, RegexBuilder, RegexList, Syntax, instrument};

fn steps<R>(work: impl FnOnce() -> R) -> (R, u64) {
    let before = instrument::steps();
    (work(), instrument::steps() - before)
}

/// Distinct words of seven letters.
fn word(n: usize) -> String {
    (0..7)
        .map(|place| char::from(b'a' + (n as u64 * 2_654_435_761 / 26u64.pow(place) % 26) as u8))
        .collect()
}

fn chinese_word(n: usize) -> String {
    [1, 7, 331]
        .map(|factor| char::from_u32(0x4e00 + (n * factor % 4999) as u32).unwrap())
        .iter()
        .collect()
}

/// Rules that match nothing here, but are enough to bring in the filter and the dictionary.
fn ballast() -> impl Iterator<Item = String> {
    (1..1000).map(|n| if n % 3 == 0 { format!("{}.*=", word(n)) } else { word(n) })
}

#[test]
fn iterating_is_linear_for_lists_of_every_make_up() {
    // With each list: a piece of text, the matches in it, and whether they leave no gap.
    let cases: [(&[&str], &str, usize, bool); 7] = [
        (&["\".*?\"", "//.*"], "\"a//b\" ", 1, false),
        (&["\".*?\"", "//b.*", " "], "\"a//b\" ", 2, true),
        (&[r"/\*.*\*/", "."], "/* ", 3, true),
        (&[r"/\*.*?\*/", "."], "/* ", 3, true),
        (&["BEGIN.*END", "TODO"], "BEGIN some text TODO x", 1, false),
        (&["xabc", "abc[a-z]*", "bcx.*?y"], "xabc", 1, true),
        (&["abc", "(abc)+d", "(abc)+?e", "bca.*"], "abc", 1, true),
    ];
    for (rules, piece, matches, is_gapless) in cases {
        for more in [0, usize::MAX] {
            let list =
                RegexList::new(rules.iter().map(|&rule| rule.into()).chain(ballast().take(more)))
                    .unwrap();
            for anchored in [false, is_gapless] {
                let [short, long] = [500, 4000].map(|copies| {
                    let text = piece.repeat(copies);
                    let input = Input::new(text.as_str()).anchored(anchored);
                    let (found, steps) = steps(|| list.search_captures_iter(input).count());
                    assert_eq!(found, matches * copies, "{rules:?}");
                    steps
                });
                assert!(long < 10 * short, "{rules:?}, {more}, {anchored}: {short}, {long}");
            }
        }
    }
}

#[test]
fn a_long_literal_takes_steps_in_proportion_to_the_text() {
    let run = |letter: &str, len| letter.repeat(len);
    // With each literal: a short rule beside it, a piece of text, and the matches in eight pieces.
    let cases = [
        (run("N", 3000), "x", run("N", 2999) + "x", 8),
        (run("é", 3000) + "b", "é", run("é", 4000) + "b", 8 * 1001),
        (run("ab", 1500), "ba", run("ba", 4000), 8 * 4000),
        (run(&(run("a", 999) + "b"), 3), "aaa", run("a", 999) + "c", 8 * 333),
        (run("ab", 300_000), "b", run("ab", 40_000), 1 + 20_000),
    ];
    for (literal, short, piece, matches) in cases {
        let text = piece.repeat(8);
        for (syntax, more) in [(Syntax::Literal, 0), (Syntax::Extended, usize::MAX)] {
            let rules: Vec<String> =
                [literal.clone(), short.into()].into_iter().chain(ballast().take(more)).collect();
            let options =
                RegexBuilder::default().syntax(syntax).case_insensitive(more == 0).clone();
            let searcher = LineSearcher::with_options(&rules, &options).unwrap();
            let list = searcher.as_list();
            let (found, steps) =
                steps(|| (list.find_iter(&text).count(), searcher.lines(&text).count()));
            assert_eq!(found, (matches, 1), "{short}");
            assert!(steps < 100 * text.len() as u64, "{short}: {steps} for {}", text.len());
        }
    }
}

#[test]
fn the_work_for_a_line_does_not_grow_with_the_list() {
    let line = format!("12:00 host {} from 10.0.0.1 port 22 {}", word(7), word(8));
    let [few, many] = [100, 10_000].map(|len| {
        let list =
            RegexList::new((1..len).map(|n| format!("{} from (.*) port (.*)", word(n)))).unwrap();
        let ask = || {
            assert_eq!(list.matches(&line).unwrap(), [6]);
            assert_eq!(list.first_pattern(&line).unwrap(), Some(6));
            assert_eq!(list.find(&line).unwrap().unwrap().0, 6);
            assert!(list.is_match(&line).unwrap());
        };
        (0..50).for_each(|_| ask());
        steps(ask).1
    });
    assert!(many < 2 * few, "{few}, {many}");
}

#[test]
fn thousands_of_rules_with_only_short_literals_share_a_dfa() {
    let addresses = (0..3000).map(|n| format!("10.{}.{}.{}", 100 + n % 150, 100 + n / 150, n % 7));
    let list = RegexList::new(addresses).unwrap();
    let line = "from 10.101.100.1 to 10.251.110.123 port 107";
    (0..20).for_each(|_| assert_eq!(list.matches(line).unwrap(), [1]));
    let (_, steps) = steps(|| list.matches(line));
    assert!(steps < 4 * line.len() as u64, "{steps}");
}

#[test]
fn a_rule_is_run_only_near_its_literals_in_a_long_text() {
    let list = RegexList::new((1..2000).map(|n| format!("{}[0-9]+[a-z]*", word(n)))).unwrap();
    let text: String = (1..2000).map(|n| format!("{}{n} and so on ", word(n))).collect();
    assert_eq!(list.find_iter(&text).count(), 1999);
    let (_, all) = steps(|| list.find_iter(&text).count());
    assert!(all < 200 * text.len() as u64, "{all} for {}", text.len());
    let (_, first) = steps(|| list.find(&text));
    assert!(first < text.len() as u64, "{first} for {}", text.len());
}

#[test]
fn matching_into_a_kept_buffer_allocates_nothing() {
    let others = ["[0-9]+x", "[a-c]y", r"([0-9])\1"].map(String::from);
    let list = RegexList::new(ballast().chain(others)).unwrap();
    let (line, mut found) = (format!("{} {}= 11x ay", word(1), word(3)), Vec::new());
    (0..100).for_each(|_| list.matches_into(&line, &mut found).unwrap());
    let (_, heap) = heap::measure(|| list.matches_into(&line, &mut found).unwrap());
    assert_eq!((found, heap.allocations), (vec![0, 2, 999, 1000, 1001], 0));
}

#[test]
fn memory_usage_is_within_a_tenth_of_the_heap() {
    let kinds: [fn(usize) -> String; 6] = [
        chinese_word,
        |n| format!("{}[0-9]+", chinese_word(n)),
        |n| format!("({}).*({})", chinese_word(n), chinese_word(n + 1)),
        |n| format!("{}|[0-9]{}", chinese_word(n), n % 10),
        |n| format!("({}) (.*) from ([0-9.]+)$", word(n)),
        word,
    ];
    // What patterns share for the whole process is made first.
    RegexList::new(kinds.map(|kind| kind(0))).unwrap().captures("字").unwrap();
    let lines: Vec<String> = (0..3000)
        .step_by(10)
        .map(|n| format!("{}1{} {} a from 1.2", chinese_word(n), chinese_word(n + 1), word(n)))
        .collect();
    for (kind, lines) in kinds.iter().flat_map(|kind| [(kind, &[][..]), (kind, &lines)]) {
        // Small entries take over the process's cache, so that what this list pushes out is little.
        ('а'..).take(200).for_each(|c| drop(orbit_regex::Regex::new(&c.to_string())));
        let (list, heap) = heap::measure(|| {
            let list = RegexList::new((0..3000).map(kind)).unwrap();
            for line in lines.iter().cycle().take(3 * lines.len()) {
                assert_eq!(
                    list.matches(line).unwrap().is_empty(),
                    list.captures(line).unwrap().is_none()
                );
            }
            list
        });
        let ratio = list.memory_usage() as f64 / heap.held as f64;
        assert!(
            (0.9..1.1).contains(&ratio),
            "{} after {} lines: {ratio} of {}",
            kind(1),
            lines.len(),
            heap.held
        );
    }
}
