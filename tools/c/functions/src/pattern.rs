//! A compiled pattern, and how a search reads its text.

use std::ffi::c_void;
use std::ptr::null_mut;

use once_cell::race::OnceBox;
use orbit_regex::Error;
use orbit_regex::bytes::{FallibleRegex, RegexBuilder};
use orbit_regex_c_core::{Bounds, Codeset, Failure, Footprint, Reader, Variants, View};

use crate::translate::Table;

pub struct Pattern {
    pub builder: RegexBuilder,
    pub group_count: usize,
    /// The `buffer` that the caller gave `re_compile_pattern`, which is ours to free.
    pub callers_block: *mut c_void,
    variants: Variants,
    /// Worked out at the first long text.
    bounds: OnceBox<Bounds>,
}

impl Pattern {
    /// Compiles now, so that every refusal comes from the call that compiles.
    pub fn new(
        pattern: &[u8],
        set_options: impl FnOnce(&mut RegexBuilder),
        newline_anchor: bool,
    ) -> Result<Result<Box<Self>, Error>, Failure> {
        let mut footprint = Footprint::of_nodes(pattern.len());
        footprint.check()?;
        let mut builder = RegexBuilder::from_bytes(pattern);
        set_options(builder.utf8(Codeset::current() == Codeset::Utf8));
        if let Some(Ok(summary)) = pattern.contains(&b'{').then(|| builder.summary()) {
            footprint = Footprint::of_nodes(summary.nodes);
        }
        let variants = Variants::new(footprint);
        let group_count = match variants.get(newline_anchor, || builder.clone())? {
            Ok(regex) => regex.group_count(),
            Err(error) => return Ok(Err(error.clone())),
        };
        Ok(Ok(Box::new(Self {
            builder,
            group_count,
            callers_block: null_mut(),
            variants,
            bounds: OnceBox::new(),
        })))
    }

    #[inline(always)]
    pub fn reader<'p>(
        &'p self,
        newline_anchor: bool,
        table: Option<&'p Table>,
    ) -> Result<PatternReader<'p>, Failure> {
        let regex = self.variants.get(newline_anchor, || self.builder.clone())?;
        let regex = regex.as_ref().or(Err(Failure::Unable))?;
        Ok(PatternReader { pattern: self, newline_anchor, regex, table, translated: Vec::new() })
    }
}

pub struct PatternReader<'p> {
    pattern: &'p Pattern,
    newline_anchor: bool,
    regex: &'p FallibleRegex,
    table: Option<&'p Table>,
    translated: Vec<u8>,
}

impl Reader for PatternReader<'_> {
    #[inline]
    fn looks_at_text(&self) -> bool {
        self.table.is_some()
    }

    fn bounds(&self) -> Bounds {
        let Pattern { builder, bounds, .. } = self.pattern;
        let work_out = || Box::new(builder.summary().as_ref().map(Bounds::of).unwrap_or_default());
        bounds.get_or_init(work_out).with_newline_anchor(self.newline_anchor)
    }

    #[inline(always)]
    fn view<'v>(&'v mut self, text: &'v [u8], _ends_text: bool) -> Result<View<'v>, Failure> {
        let Some(table) = self.table else { return Ok(View { regex: self.regex, text }) };
        self.translated.clear();
        self.translated.try_reserve(text.len()).or(Err(Failure::OutOfMemory))?;
        self.translated.extend(text.iter().map(|&byte| table[usize::from(byte)]));
        Ok(View { regex: self.regex, text: &self.translated })
    }
}
