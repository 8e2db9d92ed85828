//! What a set holds under the preload, against glibc, in several languages' locales.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use libc::{REG_EXTENDED, REG_ICASE};
use support::assert_none;
use support::library::{Compiled, Libraries};

const CLASSES: &str = r"[[:alnum:]] [[:alpha:]] [[:blank:]] [[:cntrl:]] [[:digit:]] [[:graph:]]
    [[:lower:]] [[:print:]] [[:punct:]] [[:space:]] [[:upper:]] [[:xdigit:]] \w \W \s \S . \<.";
const ORDINARY: &str = "[a-z] [A-Z] [0-9] [^a-f] [a-zA-Z0-9_] [[:alpha:]] [[:upper:]] i k [^I]";
/// Each is invalid in some locale, or left to glibc there.
const UNUSUAL: &str = "[a-Z] [!-~] [а-я] [à-ö] [ぁ-ん] [[=A=]] [[.a.]-z] [[.-.]] ı İ ſ ß ǅ [σé]";

/// Compares the two libraries on each of `chars`, alone in a text.
fn compare(locale: &str, sets: &str, must_be_ours: bool, chars: impl Iterator<Item = char>) {
    let libraries = Libraries::load();
    libraries.use_locale(locale);
    let chars: Vec<char> = chars.collect();
    let mut differences = Vec::new();
    for set in sets.split_whitespace() {
        for cflags in [REG_EXTENDED, REG_EXTENDED | REG_ICASE] {
            let case = format!("{locale} {set} flags {cflags}");
            let pattern = format!("^{set}$");
            let theirs = libraries.glibc.regcomp(pattern.as_bytes(), cflags);
            let ours = libraries.preload.regcomp(pattern.as_bytes(), cflags);
            assert_eq!(ours.as_ref().err(), theirs.as_ref().err(), "{case}");
            let (Ok(mut ours), Ok(mut theirs)) = (ours, theirs) else { continue };
            assert!(ours.is_orbits() || !must_be_ours, "{case} went to glibc");
            let holds = |set: &mut Compiled<'_>, c: char| {
                set.regexec::<1>(c.encode_utf8(&mut [0; 4]).as_bytes(), 0, 0).is_some()
            };
            let differing = chars.iter().filter(|&&c| holds(&mut ours, c) != holds(&mut theirs, c));
            differences.extend(differing.take(3).map(|c| format!("{case}: {c:?}")));
        }
    }
    assert_none(differences);
}

#[test]
fn every_code_point_in_english() {
    compare("en_US.UTF-8", CLASSES, true, '\0'..=char::MAX);
    compare("en_US.UTF-8", ORDINARY, true, '\0'..=char::MAX);
    compare("en_US.UTF-8", UNUSUAL, false, '\0'..=char::MAX);
}

#[test]
fn every_code_point_without_collation_rules() {
    compare("C.UTF-8", ORDINARY, true, '\0'..=char::MAX);
}

#[test]
fn the_basic_plane_in_other_locales() {
    let languages = ["tr_TR", "cs_CZ", "sv_SE", "et_EE", "ru_RU", "ja_JP", "C"];
    let locales = languages.map(|language| format!("{language}.UTF-8"));
    for locale in locales.iter().map(String::as_str).chain(["C", "en_US.UTF-8/C"]) {
        compare(locale, CLASSES, true, '\0'..='\u{ffff}');
        compare(locale, ORDINARY, false, '\0'..='\u{ffff}');
        compare(locale, UNUSUAL, false, '\0'..='\u{ffff}');
    }
}

/// glibc gives the first group `a`, so this shows who searched.
#[test]
fn ordinary_patterns_get_posix_groups_on_any_ordinary_text() {
    let libraries = Libraries::load();
    for locale in ["C", "C.UTF-8", "en_US.UTF-8", "tr_TR.UTF-8", "cs_CZ.UTF-8", "ru_RU.UTF-8"] {
        libraries.use_locale(locale);
        for cflags in [REG_EXTENDED, REG_EXTENDED | REG_ICASE] {
            let pattern = br"\<(a|ab)(c|bcd)(d*) [a-z][[:alpha:]][^0-9]";
            let mut regex = libraries.preload.regcomp(pattern, cflags).unwrap();
            for rest in [&b""[..], "José Привет 中文".as_bytes(), b"\xff\xc3!"] {
                let spans = regex.regexec::<2>(&[b"abcd bee", rest].concat(), 0, 0);
                assert_eq!(spans, Some([[0, 8], [0, 2]]), "{locale} {cflags} {rest:?}");
            }
        }
    }
}

#[test]
fn a_collating_element_is_one_character_wherever_it_stands_in_a_long_text() {
    let libraries = Libraries::load();
    for (locale, element) in [("cs_CZ.UTF-8", "ch"), ("en_US.UTF-8", "l·")] {
        libraries.use_locale(locale);
        let text = format!("{0}<{element}>{0}", "<a>".repeat(400));
        let mut regex = libraries.preload.regcomp(b"<[^<>]>", 0).unwrap();
        let (mut start, mut count) = (0, 0);
        while let Some([[_, end]]) = regex.regexec(text.as_bytes(), start, 0) {
            (start, count) = (end as usize, count + 1);
        }
        assert_eq!(count, 801, "{locale}");
    }
}
