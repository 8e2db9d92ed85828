//! A pattern that we accepted, and the forms that it is compiled into as searches need them.

use std::ffi::c_void;
use std::ptr::null_mut;

use once_cell::race::OnceBox;
use orbit_regex::Summary;
use orbit_regex::bytes::RegexBuilder;
use orbit_regex_c_core::gnu::Field;
use orbit_regex_c_core::{Bounds, Failure, Footprint, Reader, Variants, View, guarded};

use crate::abi::PatternBuffer;
use crate::deep_binding::Links;
use crate::fallback::Fallback;
use crate::screen::{Screen, TextKind};
use crate::source::Source;

pub struct Pattern {
    pub source: Source<'static>,
    pub group_count: usize,
    pub can_be_null: bool,
    /// The `buffer` and `allocated` that the caller gave `re_compile_pattern`. glibc would compile
    /// into that block, so it is ours to free.
    pub callers_block: (*mut c_void, usize),
    pub links: Links,
    bounds: Bounds,
    screen: Screen,
    /// By whether they read UTF-8.
    variants: [Variants; 2],
    fallback: OnceBox<Fallback>,
}

// SAFETY: the pattern owns what its pointers lead to, and none of that is tied to a thread.
unsafe impl Send for Pattern {}

impl Pattern {
    /// Fails if the pattern is invalid, or only glibc can match it exactly.
    pub fn new(source: Source<'_>) -> Result<Self, Failure> {
        // glibc finds a stray byte of the pattern inside the text's characters too.
        if source.locale.is_utf8() && std::str::from_utf8(&source.pattern).is_err() {
            return Err(Failure::Unable);
        }
        Footprint::of_nodes(source.pattern.len()).check()?;
        let screen = Screen::new(&source);
        let summary = builder(&source, !screen.allows_bytes()).summary()?;
        Ok(Self {
            group_count: summary.groups,
            can_be_null: can_be_null(&summary, &source.pattern),
            source: source.into_owned(),
            callers_block: (null_mut(), 0),
            links: Links::default(),
            bounds: Bounds::of(&summary),
            screen,
            variants: [Footprint::of_nodes(summary.nodes); 2].map(Variants::new),
            fallback: OnceBox::new(),
        })
    }

    /// Reads texts by the buffer's fields as they are now. Fails if glibc must search.
    #[inline(always)]
    pub fn reader(&self, buffer: &PatternBuffer) -> Result<impl Reader, Failure> {
        let newline_anchor = buffer.bits.has(Field::NEWLINE_ANCHOR);
        let reader = ScreeningReader { pattern: self, newline_anchor };
        if buffer.translate.is_null() { Ok(reader) } else { Err(Failure::Unable) }
    }

    /// glibc can find an empty match inside a character, if a search starts or stops there.
    #[inline]
    pub fn may_split_a_character(&self, text: &[u8], at: usize) -> bool {
        let continues = at > 0 && text.get(at).is_some_and(|&byte| byte & 0xc0 == 0x80);
        continues && self.source.locale.is_utf8() && !text[at - 1].is_ascii()
    }

    #[cold]
    pub fn fallback(&self) -> Result<&Fallback, Failure> {
        let compile = || Fallback::compile(&self.source).map(Box::new).ok_or(Failure::OutOfMemory);
        self.fallback.get_or_try_init(|| guarded(compile))
    }

    pub fn drop_fallback(&mut self) {
        self.fallback = OnceBox::new();
    }

    pub fn was_searched(&self) -> bool {
        !self.variants.iter().all(Variants::is_empty)
    }
}

/// glibc works this field out along with the fastmap. It stops at a `.` that a match can start
/// with, since that fills the map, and so never learns that `.*` can be empty.
fn can_be_null(summary: &Summary, pattern: &[u8]) -> bool {
    let may_start = |byte: u8| byte == b'\n' || summary.first_bytes[usize::from(byte)];
    summary.can_be_empty && !(pattern.contains(&b'.') && (1..0x80).all(may_start))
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

struct ScreeningReader<'p> {
    pattern: &'p Pattern,
    newline_anchor: bool,
}

impl Reader for ScreeningReader<'_> {
    #[inline]
    fn looks_at_text(&self) -> bool {
        self.pattern.source.locale.is_utf8()
    }

    #[inline]
    fn bounds(&self) -> Bounds {
        self.pattern.bounds.with_newline_anchor(self.newline_anchor)
    }

    #[inline(always)]
    fn view<'v>(&'v mut self, text: &'v [u8], ends_text: bool) -> Result<View<'v>, Failure> {
        let Pattern { source, screen, variants, .. } = self.pattern;
        let utf8 = match screen.classify(text, ends_text) {
            TextKind::Bytes => false,
            TextKind::Utf8 => true,
            TextKind::ForGlibc => return Err(Failure::Unable),
        };
        let regex =
            variants[usize::from(utf8)].get(self.newline_anchor, || builder(source, utf8))?;
        Ok(View { regex: regex.as_ref().or(Err(Failure::Unable))?, text })
    }
}
