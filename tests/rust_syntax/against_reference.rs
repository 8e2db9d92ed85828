//! The generated trees of the other properties, spelled in the Rust syntax with some of their groups
//! not capturing. Those must still take part in the rule.

use orbit_regex::Engine;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::runner::for_all;
use crate::rust;
use crate::support::generate::{Features, generate};
use crate::support::pattern::{Case, Re};
use crate::support::reference::{Groups, reference_match};

/// Bit `n` of `hidden` makes group `n` one that does not capture.
fn spell(case: &Case, re: &Re, hidden: u32) -> String {
    let parts = || Vec::from_iter(re.children().iter().map(|child| spell(case, child, hidden)));
    match *re {
        Re::Char(".") if !case.newline => "(?s:.)".into(),
        Re::Char(r"\W") if case.newline => r"[^\w\n]".into(),
        Re::Char("[[:upper:]]") if case.utf8 => r"\p{Lu}".into(),
        Re::Char(set) if set.starts_with("[^") && case.newline => set.replace(']', r"\n]"),
        Re::Look(r"\`") => r"\A".into(),
        Re::Look(r"\'") => r"\z".into(),
        Re::Char(spelling) | Re::Look(spelling) => spelling.into(),
        Re::Group(n, _) if hidden >> n & 1 != 0 => format!("(?:{})", parts().concat()),
        Re::Group(n, _) => format!("(?<g{n}>{})", parts().concat()),
        Re::Concat(_) => parts().concat(),
        Re::Alt(_) => parts().join("|"),
        Re::Repeat { min, max, minimal, .. } => {
            let max = max.map_or(String::new(), |max| max.to_string());
            let suffix = if minimal == case.swap_minimal { "" } else { "?" };
            format!("{}{{{min},{max}}}{suffix}", parts().concat())
        }
        Re::BackRef(_) => unreachable!("none is generated"),
    }
}

fn check(case: &Case, hidden: u32) {
    let (pattern, bytes) = (spell(case, &case.re, hidden), case.bytes());
    let is_reported = |&(n, _): &(usize, _)| hidden >> n & 1 == 0;
    let expected: Option<Groups> = reference_match(case)
        .map(|all| all.into_iter().enumerate().filter(is_reported).map(|(_, span)| span).collect());
    let mut builder = rust::<[u8]>(&pattern);
    builder.utf8(case.utf8).case_insensitive(case.ignore_case);
    builder.newline(case.newline).minimal(case.swap_minimal);
    for engine in [Engine::Auto, Engine::Nfa, Engine::Dfa, Engine::TaggedDfa, Engine::Backtrack] {
        let regex = builder.engine(engine).build_fallible().unwrap();
        let found = regex.search_captures(case.input(&bytes)).unwrap();
        let spans = found.map(|all| all.iter().map(|it| Some(it?.range())).collect());
        assert_eq!(spans, expected, "{engine:?}, {pattern:?}: {case:?}");
        // A group that is set shows the last of its iterations.
        let iterations = regex.search_iterations(case.input(&bytes)).unwrap();
        for (group, span) in expected.iter().flatten().enumerate().filter(|it| it.1.is_some()) {
            let last = iterations.as_ref().unwrap().group(group).next_back();
            assert_eq!(&last.map(|it| it.range()), span, "{engine:?}, {pattern:?}: {case:?}");
        }
    }
    #[cfg(feature = "trace")]
    if case.range == (0..case.text.len()) && !(case.anchored || case.not_bol || case.not_eol) {
        let tracer = builder.build_tracer().unwrap();
        let pairs = expected
            .map(|all| Vec::from_iter(all.into_iter().map(|it| it.map(|it| [it.start, it.end]))));
        assert_eq!(tracer.trace(&bytes).result, pairs, "{pattern:?}: {case:?}");
        let explained = tracer
            .explain(&bytes)
            .unwrap()
            .map(|it| it.groups.into_iter().map(|it| it.1).collect());
        assert_eq!(explained, pairs, "{pattern:?}: {case:?}");
    }
}

#[test]
fn ends_and_groups_follow_the_rule() {
    let strategy = (vec(any::<u8>(), 160), any::<bool>(), any::<u32>());
    for_all(strategy, 4000, |(bytes, minimal, hidden)| {
        let case = generate(&bytes, Features { minimal, backrefs: false, longest_text: 7 });
        check(&Case { gnu: false, ..case }, hidden & !1);
    });
}
