//! Every engine and fast path against the plain NFA, on texts long enough to reach them.

#[allow(dead_code, reason = "the growth test uses the rest")]
#[path = "../generators/mod.rs"]
mod generators;
mod lists;
mod questions;
mod single;

use generators::patterns::Node;
use generators::run::{Case, run};

fn usual_pattern(case: &mut Case) {
    let pattern = case.patterns().pattern();
    single::check(case, pattern);
}

fn rival_branches(case: &mut Case) {
    let pattern = Node::Alternation(case.patterns().rivals());
    single::check(case, pattern);
}

fn mixed_widths(case: &mut Case) {
    let pattern = case.patterns().of_mixed_widths();
    single::check(case, pattern);
}

fn template(case: &mut Case) {
    let pattern = case.patterns().template();
    single::check(case, pattern);
}

#[test]
fn every_fast_path_agrees_with_the_plain_nfa() {
    let checks = [
        usual_pattern,
        usual_pattern,
        template,
        rival_branches,
        mixed_widths,
        mixed_widths,
        single::check_back_reference,
        lists::check,
        lists::check,
    ];
    run(540, &checks);
}
