//! Runs a property on seeded cases.

use proptest::prelude::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::settings::setting;

pub fn for_all<S: Strategy>(strategy: S, default_cases: u32, check: impl Fn(S::Value)) {
    let mut seed = [0; 32];
    seed[..4].copy_from_slice(&setting("ORBIT_SEED").unwrap_or(2).to_le_bytes());
    let cases = setting("ORBIT_CASES").unwrap_or(default_cases);
    let config = Config {
        cases,
        max_local_rejects: u32::MAX,
        failure_persistence: None,
        max_shrink_iters: 4000,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &seed));
    let result = runner.run(&strategy, |value| {
        check(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}
