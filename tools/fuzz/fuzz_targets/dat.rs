//! Any bytes as a `.dat` file: no panic, no raw control character, and a score that adds up.

#![no_main]

#[path = "../../cli/src/dat/mod.rs"]
#[expect(dead_code, reason = "this matcher ignores a case's options")]
mod dat;

use dat::case::{Case, Outcome};
use dat::runner::Runner;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut cases = 0;
    let mut matcher = |case: &Case| {
        cases += 1;
        let whole = Outcome::Spans(vec![Some((0, case.subject.len()))]);
        vec![(
            "equality".to_owned(),
            if case.pattern == case.subject { whole } else { Outcome::NoMatch },
        )]
    };
    let mut out = Vec::new();
    let mut runner = Runner::new(&mut matcher, &mut out);
    let has_case = runner.run_file("file", data).unwrap();
    runner.summarize().unwrap();
    let (passed, failed) = (runner.passed, runner.failed);
    assert!(passed <= cases && (has_case || cases == 0));
    let out = String::from_utf8(out).unwrap();
    assert!(!out.contains(|c: char| c.is_control() && c != '\n'));
    assert!(
        out.lines().last().unwrap().starts_with(&format!("{passed} passed, {failed} failed, "))
    );
});
