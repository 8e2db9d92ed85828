//! A pattern that we accepted, and the forms that it is compiled into as searches need them.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::OnceLock;

use orbit_regex::bytes::{FallibleRegex, RegexBuilder};

use crate::abi::{Field, PatternBuffer};
use crate::fallback::Fallback;
use crate::screen::{Screen, TextKind};
use crate::source::Source;

pub struct Pattern {
    pub source: Source<'static>,
    pub group_count: usize,
    /// The `buffer` and `allocated` that the caller gave `re_compile_pattern`. glibc would compile
    /// into that block, so it is ours to free.
    pub callers_block: (*mut c_void, usize),
    pub screen: Screen,
    /// By whether it reads UTF-8, then by `newline_anchor`. `None` if the library refused it.
    regexes: [[OnceLock<Option<FallibleRegex>>; 2]; 2],
    fallback: OnceLock<Option<Fallback>>,
}

// SAFETY: the pattern owns what its pointers lead to, and none of that is tied to a thread.
unsafe impl Send for Pattern {}

impl Pattern {
    /// `None` if the pattern is invalid, or only glibc can match it exactly.
    pub fn new(source: Source<'_>) -> Option<Self> {
        // glibc finds a stray byte of the pattern inside the text's characters too.
        if source.locale.is_utf8() && std::str::from_utf8(&source.pattern).is_err() {
            return None;
        }
        let screen = Screen::new(&source);
        let group_count = builder(&source, !screen.allows_bytes()).check().ok()?;
        Some(Self {
            source: source.into_owned(),
            group_count,
            callers_block: (null_mut(), 0),
            screen,
            regexes: Default::default(),
            fallback: OnceLock::new(),
        })
    }

    /// The regex for matches that start at `from` or later in a text of this kind, or `None` if
    /// glibc must search.
    #[inline(always)]
    pub fn regex_for(
        &self,
        buffer: &PatternBuffer,
        text: &[u8],
        from: usize,
        kind: TextKind,
    ) -> Option<&FallibleRegex> {
        // glibc can find an empty match inside a character, if the search starts there.
        if !buffer.translate.is_null() || self.may_split_a_character(text, from) {
            return None;
        }
        let utf8 = match kind {
            TextKind::Bytes => false,
            TextKind::Utf8 => true,
            TextKind::ForGlibc => return None,
        };
        let newline_anchor = buffer.has(Field::NEWLINE_ANCHOR);
        let build = || builder(&self.source, utf8).newline(newline_anchor).build_fallible().ok();
        self.regexes[usize::from(utf8)][usize::from(newline_anchor)].get_or_init(build).as_ref()
    }

    #[inline]
    pub fn may_split_a_character(&self, text: &[u8], at: usize) -> bool {
        let continues = text.get(at).is_some_and(|&byte| byte & 0xc0 == 0x80);
        continues && self.source.locale.is_utf8() && at > 0 && !text[at - 1].is_ascii()
    }

    /// `None` if glibc runs out of memory.
    #[cold]
    pub fn fallback(&self) -> Option<&Fallback> {
        self.fallback.get_or_init(|| Fallback::compile(&self.source)).as_ref()
    }

    pub fn was_searched(&self) -> bool {
        self.regexes.as_flattened().iter().any(|regex| regex.get().is_some())
    }
}

fn builder(source: &Source<'_>, utf8: bool) -> RegexBuilder {
    let mut builder = RegexBuilder::from_bytes(&source.pattern);
    #[allow(clippy::useless_conversion, reason = "a C long has 32 bits on some machines")]
    builder
        .syntax_bits(source.syntax.into())
        .no_groups(source.no_sub())
        .utf8(utf8)
        .locale(source.locale.view(utf8))
        // Programs take any code but REG_NOMATCH for a match, or any but 0 for none.
        .backref_work_limit(u64::MAX);
    builder
}
