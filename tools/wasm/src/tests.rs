//! The tests that the module exports. Each traps if it fails.

use orbit_regex::{Regex, VECTOR_TESTS};

use crate::dat::runner::Runner;
use crate::{every_engine, pop, print};

#[unsafe(no_mangle)]
extern "C" fn test_vectors() {
    let plan = Regex::new("a").expect("the pattern compiles").plan();
    assert_eq!(plan.contains("simd128"), cfg!(target_feature = "simd128"), "{plan}");
    for (name, test) in VECTOR_TESTS {
        test();
        print(&format!("{name}: ok"));
    }
}

/// Takes the name and the contents of a `.dat` file.
#[unsafe(no_mangle)]
extern "C" fn test_cases() {
    let (content, name) = (pop(), String::from_utf8_lossy(&pop()).into_owned());
    let (mut matcher, mut report) = (every_engine::answers, Vec::new());
    let mut runner = Runner::new(&mut matcher, &mut report);
    runner.run_file(&name, &content).and_then(|_| runner.summarize()).expect("a Vec takes all");
    let report = String::from_utf8_lossy(&report);
    print(&format!("{name}: {}", report.trim_end()));
    assert!(report.ends_with(" 0 failed, 0 skipped\n") && !report.starts_with("0 passed"));
}
