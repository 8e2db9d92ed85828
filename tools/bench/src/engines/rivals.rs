//! The regex crate, PCRE2 and RE#, each through its fastest calls and with generous limits.

use resharp::{RegexOptions, UnicodeMode};

use super::matcher::{Found, Matcher, Runner, Set, all_matches, group_bytes, members};
use crate::Result;
use crate::workload::{Answer, Pattern, Texts};

/// For the regex crate's lazy DFA, and for the stack of PCRE2's JIT.
const SCRATCH_BYTES: usize = 16 << 20;

struct RegexCrate(regex::bytes::Regex, regex::bytes::CaptureLocations);

pub fn compile_regex(spelling: &Texts, pattern: &Pattern) -> Result<Box<dyn Runner>> {
    // The crate's two builders have these methods, but no trait in common.
    macro_rules! build {
        ($builder:expr) => {
            $builder
                .unicode(pattern.utf8)
                .case_insensitive(pattern.ignore_case)
                .dot_matches_new_line(true)
                .size_limit(1 << 30)
                .dfa_size_limit(SCRATCH_BYTES)
                .build()?
        };
    }
    Ok(match spelling {
        Texts::One(text) => {
            let regex = build!(regex::bytes::RegexBuilder::new(text));
            let groups = regex.capture_locations();
            Box::new(RegexCrate(regex, groups))
        }
        Texts::List(texts) => {
            let set = build!(regex::bytes::RegexSetBuilder::new(texts));
            Box::new(Set(move |line: &[u8]| Ok(members(set.matches(line)))))
        }
    })
}

impl Matcher for RegexCrate {
    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(line))
    }

    #[inline]
    fn captures_at(&mut self, text: &[u8], start: usize) -> Result<Option<Found>> {
        let Self(regex, groups) = self;
        Ok(regex.captures_read_at(groups, text, start).map(|found| Found {
            span: found.range(),
            bytes: group_bytes(groups.len(), |group| groups.get(group)),
        }))
    }

    fn count(&mut self, text: &[u8]) -> Result<Answer> {
        let matches = self.0.find_iter(text);
        Ok(matches.fold(Answer::default(), |sum, found| sum + Answer::one(found.len())))
    }
}

/// Every search goes through `captures_read_at`, the one call that takes no match data from the
/// crate's pool.
struct Pcre2(pcre2::bytes::Regex, pcre2::bytes::CaptureLocations);

pub fn compile_pcre2(spelling: &str, pattern: &Pattern) -> Result<Box<dyn Runner>> {
    // `ucp` also sets PCRE2_MATCH_INVALID_UTF, which spares each search a check of the whole text.
    let regex = pcre2::bytes::RegexBuilder::new()
        .ucp(pattern.utf8)
        .caseless(pattern.ignore_case)
        .jit(true)
        .max_jit_stack_size(Some(SCRATCH_BYTES))
        .build(spelling)?;
    let groups = regex.capture_locations();
    Ok(Box::new(Pcre2(regex, groups)))
}

impl Matcher for Pcre2 {
    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        Ok(self.0.captures_read(&mut self.1, line)?.is_some())
    }

    #[inline]
    fn captures_at(&mut self, text: &[u8], start: usize) -> Result<Option<Found>> {
        let Self(regex, groups) = self;
        Ok(regex.captures_read_at(groups, text, start)?.map(|found| Found {
            span: found.start()..found.end(),
            bytes: group_bytes(groups.len(), |group| groups.get(group)),
        }))
    }

    fn count(&mut self, text: &[u8]) -> Result<Answer> {
        all_matches(text, |start| {
            let found = self.0.captures_read_at(&mut self.1, text, start)?;
            let span = found.map(|found| found.start()..found.end());
            Ok(span.map(|span| Found { bytes: span.len(), span }))
        })
    }
}

struct Resharp(resharp::Regex);

pub fn compile_resharp(spelling: &str, pattern: &Pattern) -> Result<Box<dyn Runner>> {
    let options = RegexOptions { unbounded_size: true, ..RegexOptions::default() }
        .unicode(if pattern.utf8 { UnicodeMode::Full } else { UnicodeMode::Ascii })
        .case_insensitive(pattern.ignore_case);
    Ok(Box::new(Resharp(resharp::Regex::with_options(spelling, options)?)))
}

impl Matcher for Resharp {
    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(line)?)
    }

    fn captures_at(&mut self, _: &[u8], _: usize) -> Result<Option<Found>> {
        Err("RE# has no groups".into())
    }

    fn count(&mut self, text: &[u8]) -> Result<Answer> {
        // RE# reports the empty match at the end of another, which the models leave out.
        let mut previous_end = None;
        let matches = self.0.find_all(text)?.into_iter();
        let counted = matches.filter(|found| previous_end.replace(found.end) != Some(found.end));
        Ok(counted.fold(Answer::default(), |sum, found| sum + Answer::one(found.end - found.start)))
    }
}
