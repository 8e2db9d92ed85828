//! The GNU dialect against glibc's own `regcomp`, on generated valid and invalid patterns.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::ffi::{CString, c_int};
use std::mem::MaybeUninit;

use orbit_regex_c_core::RegMatch;
use orbit_regex_c_core::codes::{REG_EXTENDED, REG_GNU, REG_ICASE, REG_NEWLINE};
use orbit_regex_c_functions::{RegexT, orbit_regcomp, orbit_regexec, orbit_regfree};
use support::{Random, assert_none};

/// Separated by spaces. Long ones make well-formed constructs common.
const FRAGMENTS: &str = r"a a b Z _ 0 1 2 , - . * * + ? ^ $ | ( ( ) ) { } [ [ ] ] : = \ \( \( \) \) \| \{ \} \+ \?
    \1 \2 \w \W \s \b \< \> \` \' \d \, \0 \. {1} {1,2} {,2} {2,1} {,} \{1\} \{0,\} \{,\} 40000 [^ [a-z] a-
    [: :] [. .] [= =] [:alpha:] [:upper:] [:nope:] [.a.] [.-.] [.ab.] [.hyphen.] [=a=] (a) \(a\)";

const TEXTS: [&str; 5] = ["ab", "aa*+?", "Z_0{1},-", "b^a$|(a)\n]", "d[:=\\.}"];

/// The number of groups and the match in each text, or the error code.
type Verdict = Result<(usize, Vec<Option<(c_int, c_int)>>), c_int>;

fn matches(
    search: impl Fn(&CString, &mut RegMatch<c_int>) -> c_int,
) -> Vec<Option<(c_int, c_int)>> {
    let first = |text| {
        let mut span = RegMatch { start: 0, end: 0 };
        (search(&CString::new(text).unwrap(), &mut span) == 0).then_some((span.start, span.end))
    };
    TEXTS.map(first).into()
}

fn glibc(pattern: &str, flags: c_int, searches: bool) -> Verdict {
    let pattern = CString::new(pattern).unwrap();
    let mut buffer = [0usize; 8];
    let regex = buffer.as_mut_ptr().cast::<libc::regex_t>();
    // SAFETY: the buffer has the size and alignment of `regex_t`, and its seventh word is `re_nsub`.
    unsafe {
        match libc::regcomp(regex, pattern.as_ptr(), flags) {
            0 => {}
            code => return Err(code),
        }
        let search = |text: &CString, span: &mut RegMatch<c_int>| {
            libc::regexec(regex, text.as_ptr(), 1, (&raw mut *span).cast(), 0)
        };
        let found = if searches { matches(search) } else { Vec::new() };
        libc::regfree(regex);
        Ok((buffer[6], found))
    }
}

fn orbit(pattern: &str, flags: c_int, searches: bool) -> Verdict {
    let pattern = CString::new(pattern).unwrap();
    let mut regex = MaybeUninit::<RegexT>::uninit();
    let regex = regex.as_mut_ptr();
    // SAFETY: C strings, a buffer that is compiled before it is read, and room for one span.
    unsafe {
        match orbit_regcomp(regex, pattern.as_ptr(), flags | REG_GNU) {
            0 => {}
            code => return Err(code),
        }
        let search = |text: &CString, span: &mut RegMatch<c_int>| {
            let mut wide = RegMatch { start: 0, end: 0 };
            let code = orbit_regexec(regex, text.as_ptr(), 1, &mut wide, 0);
            *span = RegMatch { start: wide.start as c_int, end: wide.end as c_int };
            code
        };
        let verdict = ((*regex).re_nsub, if searches { matches(search) } else { Vec::new() });
        orbit_regfree(regex);
        Ok(verdict)
    }
}

#[test]
fn both_accept_reject_and_read_the_same_patterns() {
    let fragments: Vec<&str> = FRAGMENTS.split_whitespace().collect();
    let mut random = Random(1);
    let (mut differences, mut codes) = (Vec::new(), std::collections::BTreeSet::new());
    for _ in 0..300_000 {
        let pattern: String = (0..1 + random.below(7)).map(|_| random.pick(&fragments)).collect();
        let flags = random.pick(&[0, REG_EXTENDED]) | random.pick(&[0, 0, REG_ICASE, REG_NEWLINE]);
        // Left out are the faults of glibc's matcher that `docs/syntax.md` lists.
        let searches = !(pattern.contains(r"\1") || pattern.contains(r"\2"))
            && (flags & REG_ICASE == 0 || !(pattern.contains(r"\a") || pattern.contains(r"\d")))
            && (flags & REG_NEWLINE != 0
                || !pattern.trim_start_matches('^').trim_end_matches('$').contains(['^', '$']));
        let (theirs, ours) = (glibc(&pattern, flags, searches), orbit(&pattern, flags, searches));
        codes.insert(theirs.as_ref().err().copied());
        if theirs != ours {
            differences.push(format!("{pattern}  flags {flags}: glibc {theirs:?}, orbit {ours:?}"));
        }
    }
    assert_none(differences);
    assert_eq!(codes.len(), 13, "success and every code but ESPACE should have come up: {codes:?}");
}
