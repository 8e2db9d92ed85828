//! Other people's patterns, as the benchmark spells them for `regex`, on the lines of their texts.

use std::path::PathBuf;

use orbit_regex::bytes::RegexList;
use serde_json::Value;

use crate::rust;

/// How much of each text is read.
const MOST_BYTES: usize = 200_000;

#[test]
#[ignore = "needs the benchmark's data, in $ORBIT_SHARED/bench"]
fn the_benchmark_s_patterns_agree_with_regex() {
    let folder = PathBuf::from(std::env::var_os("ORBIT_SHARED").unwrap()).join("bench");
    let files = ["field.jsonl", "wild.jsonl"]
        .map(|name| std::fs::read_to_string(folder.join(name)).unwrap());
    let mut checked = 0;
    for row in files.iter().flat_map(|file| file.lines()) {
        let row: Value = serde_json::from_str(row).unwrap();
        let (name, flags) = (&row["name"], row["flags"].as_str().unwrap());
        let (unicode, ignore_case) = (flags.contains('U'), flags.contains('i'));
        let text = std::fs::read(folder.join("haystacks").join(row["haystack"].as_str().unwrap()))
            .unwrap();
        let lines = text[..text.len().min(MOST_BYTES)].split(|&byte| byte == b'\n');
        let ours =
            |pattern| rust::<[u8]>(pattern).utf8(unicode).case_insensitive(ignore_case).clone();
        match &row["peers"]["regex"] {
            Value::String(pattern) => {
                let mut theirs = regex::bytes::RegexBuilder::new(pattern);
                theirs.unicode(unicode).case_insensitive(ignore_case).size_limit(1 << 30);
                let (ours, theirs) = (ours(pattern).build(), theirs.build());
                assert_eq!(ours.is_ok(), theirs.is_ok(), "{name}");
                let (Ok(ours), Ok(theirs)) = (ours, theirs) else { continue };
                for line in lines {
                    let expected = theirs.find(line).map(|found| found.start());
                    let found = ours.find(line).map(|found| found.start());
                    assert_eq!(found, expected, "{name} on \"{}\"", line.escape_ascii());
                }
            }
            Value::Array(patterns) => {
                let patterns = patterns.iter().map(|pattern| pattern.as_str().unwrap());
                let mut theirs = regex::bytes::RegexSetBuilder::new(patterns.clone());
                theirs.unicode(unicode).case_insensitive(ignore_case).size_limit(1 << 30);
                let theirs = theirs.dfa_size_limit(16 << 20).build().unwrap();
                let ours = RegexList::with_options(patterns, &ours("")).unwrap();
                for line in lines.take(300) {
                    let expected = Vec::from_iter(theirs.matches(line));
                    assert_eq!(
                        ours.matches(line).unwrap(),
                        expected,
                        "{name} on \"{}\"",
                        line.escape_ascii()
                    );
                }
            }
            _ => continue,
        }
        checked += 1;
    }
    assert!(checked > 0);
}
