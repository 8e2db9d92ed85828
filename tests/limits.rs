//! Large and hostile patterns, on a small stack and with the heap counted.

#[path = "support/heap.rs"]
mod heap;

use orbit_regex::{Engine, ErrorCode, FallibleRegex, Regex, RegexBuilder};

use heap::{HeapUse, measure};

/// Runs `work` on a 256 kB stack, and returns what it took from the heap.
fn confined(work: impl FnOnce() + Send) -> HeapUse {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        thread.spawn_scoped(scope, || measure(work).1).unwrap().join().unwrap()
    })
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + "a" + &close.repeat(depth)
}

fn many_words(count: u64) -> Vec<String> {
    let letters =
        |n: u64| (0..10).map(move |place| char::from(b'a' + (n >> (5 * place + 8)) as u8 % 26));
    (1..=count).map(|n| letters(n.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect()).collect()
}

#[test]
fn a_refusal_names_its_limit_and_takes_little_memory() {
    let wide_brackets: String = ('一'..).take(9000).map(|c| format!("[[:alpha:]{c}]")).collect();
    for (pattern, limit) in [
        ("((a{255}){255}){255}".to_owned(), "size limit"),
        ("a".repeat(1_500_000), "size limit"),
        ("|".repeat(1_500_000), "size limit"),
        (wide_brackets, "size limit"),
        (nested("(", ")", 100_000), "nest limit"),
        (nested("", "*", 100_000), "nest limit"),
        ("(a*)".repeat(20_000), "thread memory limit"),
        ("(a*)".repeat(120_000), "thread memory limit"),
        ("(a*|b)".repeat(60_000), "thread memory limit"),
        (
            format!("({}){}", many_words(35_000).join("|"), "(a*)".repeat(3000)),
            "thread memory limit",
        ),
    ] {
        let heap = confined(|| {
            let error = Regex::new(&pattern).unwrap_err();
            assert_eq!(error.code(), ErrorCode::Space);
            assert!(error.to_string().contains(limit), "{error}");
        });
        assert!(heap.peak < 64_000_000, "{} bytes for {}…", heap.peak, &pattern[..10]);
    }
}

/// Each merged set is a copy of a large class, and each splits the alphabet anew.
#[test]
fn sets_are_charged_before_they_are_made() {
    let mut symbols = '\u{f0000}'..;
    let mut branches = |first: &str| {
        let others = symbols.by_ref().take(3).map(String::from).collect::<Vec<_>>();
        format!("({first}|{})", others.join("|"))
    };
    for (first, count) in [(r"\w", 16_000), ("[[:lower:]]", 3000), (r"\W", 300)] {
        let pattern: String = (0..count).map(|_| branches(first)).collect();
        for ignore_case in [false, true] {
            let heap = confined(|| {
                match RegexBuilder::new(&pattern).case_insensitive(ignore_case).build() {
                    Ok(regex) => assert!(!regex.is_match("a")),
                    Err(error) => assert_eq!(error.code(), ErrorCode::Space),
                }
            });
            assert!(heap.peak < 64_000_000, "{} bytes for {count} of {first}", heap.peak);
        }
    }
}

#[test]
fn the_thread_memory_limit_bounds_all_of_a_search() {
    let text = "a".repeat(40);
    for pattern in ["((a?){0,60}){0,60}", "(((a*)*){0,30}b?)*", "((a|aa|){0,20}a?){0,20}"] {
        let mut builder = RegexBuilder::new(pattern);
        builder.engine(Engine::Nfa).compress_every(None);
        let mut limits = std::iter::successors(Some(1000), |limit| Some(limit + limit / 16));
        let build = |limit| Some((limit, builder.thread_memory_limit(limit).build().ok()?));
        let (lowest_limit, regex) = limits.find_map(build).unwrap();
        // Another thread compiles the program, which is no part of a search's memory.
        confined(|| assert!(regex.is_match("")));
        let (found, heap) = measure(|| regex.captures(&text).unwrap().get_match().len());
        assert_eq!(found, text.len());
        assert!(heap.peak <= lowest_limit as isize, "{pattern}: {} of {lowest_limit}", heap.peak);
    }
}

#[test]
fn memory_usage_is_close_to_what_is_held() {
    let text = many_words(3000).join(" ");
    for pattern in [
        "([a-z]+) ([a-m][a-z]{3}q)".to_owned(),
        "(a|b|c)[a-z]{0,9}(d|ef)* ".to_owned(),
        r"\b([a-z]{3})[a-z]* [a-z]*\1".to_owned(),
        many_words(2000).join("|"),
        "([a-z]{1,20} ){200}".to_owned(),
    ] {
        let compile_and_search = || {
            let regex = FallibleRegex::new(&pattern).unwrap();
            assert!(regex.captures_iter(&text).count() > 0);
            regex
        };
        // The first time also fills the tables that all patterns share.
        compile_and_search();
        let (regex, heap) = measure(compile_and_search);
        let (reported, held) = (regex.memory_usage(), heap.held as usize);
        assert!(
            (held / 2..held * 3 / 2).contains(&reported),
            "{reported}, not {held}: {pattern:.40}"
        );
    }
}

#[test]
fn each_limit_can_be_set() {
    assert!(RegexBuilder::new("((a))").nest_limit(2).build().is_ok());
    assert!(RegexBuilder::new("((a))").nest_limit(1).build().is_err());
    assert!(RegexBuilder::new("a{100}").size_limit(50).build().is_err());
    assert!(RegexBuilder::new("(a{600}){600}").size_limit(1_000_000).build().is_ok());
    assert!(RegexBuilder::new("(a*)(a*)").thread_memory_limit(100).build().is_err());
}

#[test]
fn large_patterns_that_people_write_work() {
    let words = many_words(20_000);
    let run = |len| "a".repeat(len);
    for (pattern, text, last_group) in [
        ("a{32767}".to_owned(), run(32_767), 0..32_767),
        ("(a{100}){100}".to_owned(), run(10_000), 9900..10_000),
        ("(a?){1000}(a{1000})".to_owned(), run(1000), 0..1000),
        ("(a)".repeat(1000), run(1000), 999..1000),
        ("([a-z]+),".repeat(1000), "ab,".repeat(1000), 2997..2999),
        ("(a*)".repeat(1000), run(20), 20..20),
        (nested("(", ")*", 200), run(50), 49..50),
        (
            format!("({})", words.join("|")),
            format!("{} {}", "-".repeat(5000), words[777]),
            5001..5011,
        ),
    ] {
        for engine in [Engine::Auto, Engine::Nfa] {
            confined(|| {
                let regex = RegexBuilder::new(&pattern).engine(engine).build().unwrap();
                let groups = regex.captures(&text).unwrap();
                assert_eq!(groups.get(groups.len() - 1).unwrap().range(), last_group);
            });
        }
    }
}

#[test]
fn depth_never_reaches_the_call_stack() {
    for pattern in
        [nested("(", ")", 100_000), nested("(b|", ")", 3000), nested("(", ")", 50_000) + r"\1?"]
    {
        confined(|| {
            let regex =
                RegexBuilder::new(&pattern).nest_limit(usize::MAX).build_fallible().unwrap();
            assert_eq!(
                regex.captures("a").unwrap().unwrap().iter().last().unwrap().unwrap().range(),
                0..1
            );
        });
    }
}

#[test]
fn memory_and_allocations_do_not_grow_with_the_text() {
    let use_for = |builder: &RegexBuilder, len| {
        let text = "abaab".repeat(len);
        let heap = confined(|| {
            let regex = builder.build().unwrap();
            assert_eq!(regex.captures(&text).unwrap().get_match().end(), text.len());
            assert!(regex.find_in_reader(text.as_bytes()).unwrap().is_some());
        });
        (heap.peak, heap.allocations)
    };
    let mut builder = RegexBuilder::new("(a|ab|ba|aba|b)*$");
    for engine in [Engine::Auto, Engine::TaggedDfa, Engine::Nfa] {
        builder.engine(engine);
        let (short, long) = (use_for(&builder, 1000), use_for(&builder, 50_000));
        // A stream copies its few threads at the end of each chunk, and they vary a little.
        assert!(
            long.0 < short.0 + 1000 && long.1 < short.1 + 100,
            "{engine:?}: {short:?}, {long:?}"
        );
    }
    builder.compress_every(None);
    assert!(use_for(&builder, 10_000).0 > 5 * use_for(&builder, 1000).0);
}

#[test]
fn common_back_references_need_little_work() {
    let run = |len| "a".repeat(len);
    for (pattern, text, group) in [
        (r"(a*)*b\1", run(10_000), None),
        (r"(a*)*b\1c", format!("{}b{}c", run(10_000), run(50)), Some(9950..10_000)),
        (r"^(.*)\1$", "abcde".repeat(2000), Some(0..5000)),
        (r"^(.*)\1$", many_words(1000).concat(), None),
        (r"^(a|aa)*\1b\1$", format!("{}b{}", run(500), run(3)), None),
        (r"^(ab*)*\1$", "ab".repeat(50_000), Some(99_996..99_998)),
    ] {
        confined(|| {
            let regex =
                RegexBuilder::new(pattern).backref_work_limit(1_000_000).build_fallible().unwrap();
            assert_eq!(
                regex.captures(&text).unwrap().map(|groups| groups.get(1).unwrap().range()),
                group
            );
        });
    }
}

#[test]
fn the_default_budget_lets_quadratic_searches_finish() {
    let words = many_words(6000).join(" ");
    let line = format!("{words} zzz zzz");
    let repeated_word = FallibleRegex::new(r"\b(\w+)\b.*\b\1\b").unwrap();
    assert_eq!(repeated_word.find(&line).unwrap().unwrap().as_str(), "zzz zzz");

    let doubled_end = FallibleRegex::new(r"(..*)\1$").unwrap();
    for text in [words[..10_000].to_owned(), "a".repeat(10_000), "ab".repeat(5000)] {
        assert_eq!(doubled_end.find(&format!("{text}!")), Ok(None));
    }
}

/// Together the lines take several times the limit, though each takes little.
#[test]
fn cheap_lines_in_one_buffer_do_not_add_up() {
    const LIMIT: u64 = 1_000_000;
    let words = many_words(200_000);
    let lines: Vec<String> = words.chunks(20).map(|line| line.join(" ")).collect();
    let mut builder = RegexBuilder::new(r"\b(\w+)\b.*\b\1\b");
    let regex = builder.newline(true).backref_work_limit(LIMIT).build_fallible().unwrap();
    let buffer = lines.join("\n") + " zzz zzz";
    assert_eq!(regex.find(&buffer).unwrap().unwrap().as_str(), "zzz zzz");
    assert!(regex.steps() > 2 * LIMIT, "{}", regex.steps());
}

#[test]
fn comparing_in_any_case_allocates_nothing_and_is_counted() {
    let spend = |lower: &str, upper: &str| {
        let pattern = format!(r"^({lower}*)({lower}*)({lower}*)x\1\2\3y");
        let text = format!("{}x{}y", lower.repeat(60), upper.repeat(61));
        let regex = RegexBuilder::new(&pattern).case_insensitive(true).build_fallible().unwrap();
        let (found, heap) = measure(|| regex.is_match(&text));
        assert_eq!(found, Ok(false));
        assert!(heap.allocations < 2000, "{} allocations with {lower}", heap.allocations);
        regex.steps()
    };
    let (ascii, accented) = (spend("e", "E"), spend("é", "É"));
    // Nearly 1,900 ways to split the first run each compare 60 characters.
    assert!(100_000 < ascii && ascii < accented, "{ascii} and {accented} steps");
}

#[test]
fn a_simple_loop_takes_no_frame_per_iteration() {
    let text = "ab".repeat(500_000);
    let heap = confined(|| {
        assert!(FallibleRegex::new(r"^(a(b)){100,}\1$").unwrap().is_match(&text).unwrap())
    });
    assert!(heap.peak < 200_000, "{}", heap.peak);
}

#[test]
fn a_spent_budget_is_an_error_and_the_regex_stays_usable() {
    let hard = format!("{}b{}c", "a".repeat(100), "a".repeat(101));
    let mut by_work = RegexBuilder::new(r"(a*)(a*)(a*)(a*)b\1\2\3\4c");
    let mut by_memory = RegexBuilder::new(r"(a|aa)*b(a*)\1c");
    for (builder, limit) in [
        (by_work.backref_work_limit(100_000), "work"),
        (by_memory.backref_memory_limit(1000), "memory"),
    ] {
        let regex = builder.build_fallible().unwrap();
        let error = regex.find(&hard).unwrap_err();
        assert_eq!(error.code(), ErrorCode::Space);
        assert!(error.to_string().contains(&format!("back-reference {limit} limit")), "{error}");
        assert_eq!(regex.find_iter(&hard).map(|found| found.is_err()).collect::<Vec<_>>(), [true]);
        assert!(regex.is_match(&hard).is_err() && regex.replace_all(&hard, "").is_err());
        assert_eq!(regex.is_match("abac"), Ok(true));
    }
}
