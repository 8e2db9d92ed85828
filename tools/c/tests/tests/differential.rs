//! The preload against glibc, on generated patterns, syntax bits, texts and calls.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::ffi::{c_int, c_ulong};

use support::library::{Bounds, Buffer, Compiled, Libraries};
use support::{Random, assert_none};

/// Separated by spaces. `%` stands for a newline and `#` for a stray byte.
const PATTERN_PARTS: &str = r"a a b c h i I l Z _ 0 1 , - . . * * + ? ^ $ | ( ) { } [ ] : = \ \( \) \| \{ \} \+
    \? \1 \w \W \s \S \b \B \< \> \` \' \d \A \. {1} {1,2} {,2} \{1\} \{0,\} [^ [a-z] [A-Z] [^a] [a-Z] [^a-c] [_-~] [z-a]
    [\]] [[:alpha:]] [[:upper:]] [^[:lower:]] [[.a.]] [[.ch.]] [[.a.]-c] [[=a=]] (a) \(a\) (b|.) é É ı 中 [é] [à-ü] % # [#] [a-#]";

const TEXT_PARTS: [&[u8]; 34] = [
    b"a",
    b"a",
    b"a",
    b"b",
    b"A",
    b"ch",
    b"Ch",
    b"i",
    b"I",
    b"Z",
    b"d",
    b"_",
    b"1",
    b" ",
    b"\n",
    b"\0",
    b"*+?",
    b"{1}",
    b"(|)",
    b"^$",
    b"]\\",
    b"\xc3\xa9",
    b"\xc3\x89",
    b"\xc4\xb1",
    b"\xc4\xb0",
    b"\xe4\xb8\xad",
    b"l\xc2\xb7",
    b"\xc3\x97",
    b"\xe9",
    b"\x80",
    b"\xe4\xb8",
    b"\xed\xa0\x80",
    b"\xf4\x90\x80\x80",
    b"\xf8\x88\x80\x80\x80",
];

/// Those of Emacs and find, awk, gawk, grep, egrep, and sed with and without `-E`.
const SYNTAXES: [c_ulong; 7] = [0, 0xb_e0cd, 0x23_b24d, 0x1_0a46, 0x23_ba5c, 0x101_0246, 0x1_b27c];
const RE_ICASE: c_ulong = 1 << 22;

// The bit fields that callers set, on a little-endian machine.
const NO_SUB: u8 = 1 << 4;
const NOT_BOL: u8 = 1 << 5;
const NOT_EOL: u8 = 1 << 6;
const NEWLINE_ANCHOR: u8 = 1 << 7;
/// Only `re_compile_fastmap` promises to set this one.
const CAN_BE_NULL: u8 = 1;

fn pattern(random: &mut Random, parts: &[&str]) -> Vec<u8> {
    let pattern: String = (0..1 + random.below(5)).map(|_| random.pick(parts)).collect();
    let spell = |byte| match byte {
        b'%' => b'\n',
        b'#' => 0xe9,
        _ => byte,
    };
    pattern.bytes().map(spell).collect()
}

fn text(random: &mut Random) -> Vec<u8> {
    let parts = &TEXT_PARTS[..random.pick(&[21, 28, TEXT_PARTS.len()])];
    (0..random.below(6)).flat_map(|_| random.pick(parts)).copied().collect()
}

fn syntax(random: &mut Random) -> c_ulong {
    let flipped = (0..random.pick(&[0, 0, 1, 8])).fold(0, |bits, _| bits | 1 << random.below(26));
    random.pick(&SYNTAXES) ^ flipped | random.pick(&[0, 0, RE_ICASE])
}

fn bounds(random: &mut Random, len: usize) -> Bounds {
    let (split, whole) = (random.below(len + 1), len as c_int);
    let mut near = || random.below(len + 3) as c_int - 1;
    let (start, range, stop) = (near(), near(), near().min(whole));
    Bounds {
        split,
        start: random.pick(&[0, start]),
        range: random.pick(&[None, Some(whole), Some(whole), Some(range), Some(-range)]),
        stop: random.pick(&[whole, whole, whole, stop]),
    }
}

/// Whether glibc's matches are known to break POSIX's rule, which the preload is there to mend.
fn glibc_errs(locale: &str, pattern: &[u8], buffer: &Buffer, text: &[u8]) -> bool {
    let has = |bytes: &[u8], part: &str| bytes.windows(part.len()).any(|at| at == part.as_bytes());
    // It lets an anchor hold beside a newline that the pattern itself matched.
    let anchors_at_newline = buffer.bits & NEWLINE_ANCHOR == 0
        && has(text, "\n")
        && (has(pattern, "^") || has(pattern, "$"));
    // It loses its place after a letter whose upper case has another length in bytes.
    let changes_length = buffer.syntax & RE_ICASE != 0
        && locale != "C"
        && (has(text, "ı") || locale.starts_with("tr") && has(text, "i"));
    anchors_at_newline || changes_length || has(pattern, r"\1")
}

/// What a caller sees of one random call. Of the groups, only their number is compared.
fn call(compiled: &mut Compiled<'_>, random: &mut Random, text: &[u8]) -> String {
    if random.below(3) == 0 {
        let (start, eflags) = (random.below(text.len() + 1), random.below(4) as c_int);
        let start = random.pick(&[0, start]);
        return format!(
            "regexec {start} {eflags}: {:?}",
            compiled.regexec::<1>(text, start, eflags)
        );
    }
    let bounds = bounds(random, text.len());
    let (result, spans) = compiled.re_search(text, bounds);
    let (first, last) = (spans.first(), spans.last());
    format!("{bounds:?}: {result} {first:?} {last:?} of {}", spans.len())
}

fn compare(locale: &str, patterns: usize) {
    let libraries = Libraries::load();
    libraries.use_locale(locale);
    let parts: Vec<&str> = PATTERN_PARTS.split_whitespace().collect();
    let (mut random, mut differences, mut valid, mut taken) = (Random(1), Vec::new(), 0, 0);
    for _ in 0..patterns {
        let pattern = pattern(&mut random, &parts);
        let (syntax, cflags) = (syntax(&mut random), random.below(48) as c_int);
        let [theirs, ours] = [&libraries.glibc, &libraries.preload].map(|library| match cflags {
            ..16 => library.regcomp(&pattern, cflags),
            _ => library.re_compile(&pattern, syntax),
        });
        let fields = |compiled: &Result<Compiled<'_>, String>| {
            let buffer = &compiled.as_ref().map_err(String::clone)?.buffer;
            Ok::<_, String>((buffer.syntax, buffer.re_nsub, buffer.bits & !CAN_BE_NULL))
        };
        let case = format!("{} {:x?}", pattern.escape_ascii(), fields(&theirs));
        if fields(&ours) != fields(&theirs) {
            differences.push(format!("{case}, syntax {syntax:x}: ours {:x?}", fields(&ours)));
            continue;
        }
        let (Ok(mut theirs), Ok(mut ours)) = (theirs, ours) else { continue };
        (valid, taken) = (valid + 1, taken + usize::from(ours.is_orbits()));
        for _ in 0..12 {
            let flipped = random.pick(&[0, 0, NOT_BOL, NOT_EOL, NEWLINE_ANCHOR]);
            let no_sub = if random.below(30) == 0 { NO_SUB } else { 0 };
            let (text, seed) = (text(&mut random), random.below(usize::MAX) as u64);
            let [expected, seen] = [&mut theirs, &mut ours].map(|compiled| {
                compiled.buffer.bits = compiled.buffer.bits ^ flipped | no_sub;
                call(compiled, &mut Random(seed), &text)
            });
            let bits = theirs.buffer.bits;
            if seen != expected && !glibc_errs(locale, &pattern, &theirs.buffer, &text) {
                let text = text.escape_ascii();
                differences.push(format!(
                    "{case} bits {bits:x} on \"{text}\"\n  glibc {expected}\n  ours  {seen}"
                ));
                break;
            }
        }
    }
    assert_none(differences);
    assert!(taken * 3 > valid * 2, "the engine took only {taken} of {valid} valid patterns");
}

/// Searches of every kind, in texts that are too long to be screened whole. Some patterns stop at
/// the next space, and others go on through many windows.
fn compare_in_long_texts(locale: &str) {
    const PATTERNS: [&str; 13] = [
        "n.*e",
        "b [0 ]*",
        "[ab][^\n]{0,90}b",
        "e.{70}",
        " *",
        "needle",
        "[^ ]b",
        "[a-z]+",
        "[^c ][^ ]",
        r"\<a[^ ]*",
        "é|中+",
        r"\B[^ ]",
        "^[^ ]",
    ];
    const ERE: c_ulong = SYNTAXES[5];
    let libraries = Libraries::load();
    libraries.use_locale(locale);
    let words: [&[u8]; 7] = [
        b"ab ",
        b"needle ",
        b"chb ",
        "é中中 ".as_bytes(),
        b"l\xc2\xb7b ",
        b"a\xed\xa0\x80b ",
        b"\na ",
    ];
    let (mut random, mut differences, mut matches) = (Random(2), Vec::new(), 0);
    for pattern in PATTERNS {
        let [mut theirs, mut ours] = [&libraries.glibc, &libraries.preload]
            .map(|library| library.re_compile(pattern.as_bytes(), ERE).unwrap());
        assert!(ours.is_orbits());
        for _ in 0..20 {
            let rarity = random.pick(&[2, 30, 1000]);
            let mut word = || if random.below(rarity) == 0 { random.pick(&words) } else { b"0 " };
            let text: Vec<u8> = (0..4000).flat_map(|_| word()).copied().collect();
            for _ in 0..40 {
                let start = random.below(text.len()) as c_int;
                let text = &text[..random.pick(&[text.len(), start as usize + 1])];
                let back = random.below(start as usize + 1) as c_int;
                let range = random.pick(&[
                    None,
                    Some(5),
                    Some(-5),
                    Some(-back),
                    Some(-start),
                    Some(back),
                    Some(1 << 20),
                ]);
                let bounds = Bounds { split: 0, start, range, stop: text.len() as c_int };
                let (expected, seen) =
                    (theirs.re_search(text, bounds), ours.re_search(text, bounds));
                matches += usize::from(expected.0 >= 0);
                // glibc leaves the registers alone unless it matches.
                if seen.0 != expected.0 || seen.0 >= 0 && seen.1 != expected.1 {
                    differences.push(format!("{pattern} {bounds:?}: {expected:?}, ours {seen:?}"));
                }
            }
        }
    }
    assert_none(differences);
    assert!(matches > 3000, "only {matches} searches matched");
}

#[test]
fn searches_in_long_texts() {
    ["C", "en_US.UTF-8", "cs_CZ.UTF-8"].into_iter().for_each(compare_in_long_texts);
}

#[test]
fn bytes() {
    compare("C", 100_000);
}

#[test]
fn utf8_without_collation_rules() {
    compare("C.UTF-8", 50_000);
}

#[test]
fn english() {
    compare("en_US.UTF-8", 50_000);
}

#[test]
fn turkish_with_its_own_cases() {
    compare("tr_TR.UTF-8", 20_000);
}

#[test]
fn czech_with_its_collating_elements() {
    compare("cs_CZ.UTF-8", 20_000);
}
