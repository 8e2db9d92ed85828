//! The options that a case is compiled with.

use orbit_regex::bytes::RegexBuilder;

use super::random::Random;

/// The backtracker may give up on a pattern that the automata take in their stride.
const BACKTRACKER_STEPS: u64 = 100_000;

/// Among them are word characters, letters that have another case, and letters of the patterns.
const TERMINATORS: &[u8] = b"\0\r ,._1aaeKsx";
/// In the C locale a terminator may also be a part of what UTF-8 would take for a character.
const HIGH_TERMINATORS: &[u8] = b"\xa9\xc3\xff";

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub utf8: bool,
    pub ignore_case: bool,
    pub newline: bool,
    pub terminator: u8,
    pub whole_word: bool,
    pub whole_text: bool,
}

impl Options {
    pub fn new(random: &mut Random) -> Self {
        let [is_c_locale, ignore_case, newline, whole_word, whole_text] =
            [3, 4, 3, 10, 30].map(|odds| random.one_in(odds));
        let terminator = match random.below(12) {
            0 if is_c_locale => random.pick(HIGH_TERMINATORS),
            0..5 => random.pick(TERMINATORS),
            _ => b'\n',
        };
        Self { utf8: !is_c_locale, ignore_case, newline, terminator, whole_word, whole_text }
    }

    pub fn builder(self, pattern: &str) -> RegexBuilder {
        let mut builder = RegexBuilder::new(pattern);
        builder.utf8(self.utf8).case_insensitive(self.ignore_case);
        builder.newline(self.newline).line_terminator(self.terminator);
        builder.whole_word(self.whole_word).whole_text(self.whole_text);
        builder.backref_work_limit(BACKTRACKER_STEPS);
        builder
    }
}
