//! Large and hostile patterns, on a small stack and with the heap counted.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use orbit_regex::{Engine, ErrorCode, FallibleRegex, Regex, RegexBuilder};

#[derive(Clone, Copy, Default)]
struct HeapUse {
    held: isize,
    peak: isize,
    allocations: usize,
}

thread_local! {
    static HEAP: Cell<HeapUse> = const { Cell::new(HeapUse { held: 0, peak: 0, allocations: 0 }) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let HeapUse { held, peak, allocations } = HEAP.get();
    let allocations = allocations + usize::from(change > 0);
    HEAP.set(HeapUse { held: held + change, peak: peak.max(held + change), allocations });
}

// SAFETY: every call goes straight on to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Runs `work` on a 256 kB stack, and returns what it took from the heap.
fn confined(work: impl FnOnce() + Send) -> HeapUse {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, || {
            HEAP.take();
            work();
            HEAP.get()
        });
        thread.unwrap().join().unwrap()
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
