//! `Syntax::Rust`. Whether a text matches, and where the match starts, is held to the `regex`
//! crate. Ends and groups are held to the reference matcher.

mod against_reference;
mod against_regex;
mod examples;
mod peers;
#[allow(dead_code, reason = "shared with other tests")]
#[path = "../generators/random.rs"]
mod random;
#[path = "../support/runner.rs"]
mod runner;
#[path = "../support/settings.rs"]
mod settings;
#[allow(dead_code, reason = "shared with other tests")]
#[path = "../support/mod.rs"]
mod support;

use orbit_regex::Syntax;
use orbit_regex::generic::{RegexBuilder, Text};

fn rust<T: Text + ?Sized>(pattern: &str) -> RegexBuilder<T> {
    RegexBuilder::new(pattern).syntax(Syntax::Rust).clone()
}
