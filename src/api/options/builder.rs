//! The options of a pattern.

use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::sync::Arc;

use crate::api::{FallibleRegex, Regex, Text};
use crate::encoding::Encoding;
use crate::engine::{Compiled, Config, Engine};
use crate::error::Error;
use crate::limits::LARGEST_SIZE;
use crate::syntax::{Dialect, ICASE, Locale, LocaleRef, NO_SUB, Syntax, parse, warning};

/// Compiles a pattern with options.
///
/// ```
/// use orbit_regex::{RegexBuilder, Syntax};
///
/// let regex = RegexBuilder::new(r"^\(ab\)\{2\}$")
///     .syntax(Syntax::Basic)
///     .case_insensitive(true)
///     .newline(true)
///     .build()?;
/// assert!(regex.is_match("x\nABab\ny"));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
#[derive(Debug)]
pub struct RegexBuilder<T: Text + ?Sized> {
    pub(crate) pattern: Vec<u8>,
    pub(crate) config: Config,
    text: PhantomData<fn(&T)>,
}

impl<T: Text + ?Sized> Clone for RegexBuilder<T> {
    fn clone(&self) -> Self {
        Self { pattern: self.pattern.clone(), ..*self }
    }
}

impl RegexBuilder<[u8]> {
    /// Starts from a pattern that need not be UTF-8.
    pub fn from_bytes(pattern: &[u8]) -> Self {
        Self::with_pattern(pattern)
    }

    /// Whether pattern and text are UTF-8 (the default), or bytes in the C locale.
    ///
    /// In UTF-8, a byte of the text that is not part of a valid character matches neither `.` nor
    /// a bracket expression, and the search goes on after it.
    pub fn utf8(&mut self, yes: bool) -> &mut Self {
        self.config.flags.encoding = if yes { Encoding::Utf8 } else { Encoding::Bytes };
        self
    }
}

impl<T: Text + ?Sized> RegexBuilder<T> {
    /// Starts from the defaults: an ERE, for UTF-8 text.
    pub fn new(pattern: &str) -> Self {
        Self::with_pattern(pattern.as_bytes())
    }

    fn with_pattern(pattern: &[u8]) -> Self {
        Self { pattern: pattern.to_vec(), config: Config::default(), text: PhantomData }
    }

    /// The options as they apply to the builder's own pattern.
    pub(crate) fn own_config(&self) -> Config {
        #[cfg(feature = "rust-syntax")]
        if T::IS_BYTES {
            return self.config.for_bytes([&self.pattern[..]].into_iter());
        }
        self.config
    }

    /// Compiles the pattern. One with a back-reference is refused: it needs
    /// [`build_fallible`](Self::build_fallible).
    ///
    /// # Errors
    ///
    /// If the pattern is invalid, passes a limit or has a back-reference.
    pub fn build(&self) -> Result<Regex<T>, Error> {
        self.build_fallible()?.try_into()
    }

    /// Compiles any pattern, back-references included.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid or passes a limit.
    pub fn build_fallible(&self) -> Result<FallibleRegex<T>, Error> {
        let compiled = Arc::new(Compiled::new(&self.pattern, self.own_config())?);
        Ok(FallibleRegex { compiled, text: PhantomData })
    }

    /// Parses the pattern without compiling it, and counts its parenthesised groups. Building it
    /// can then fail only at a limit, or for a back-reference.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid.
    pub fn check(&self) -> Result<usize, Error> {
        Ok(parse(&self.pattern, self.own_config().flags, &self.config.limits)?.groups)
    }

    /// A part of a valid pattern that is probably a mistake: a class such as `[:alpha:]` outside a
    /// bracket expression, or in grep's EREs a repetition at the start of an expression, as in `*a`.
    /// [`Error::kind`] tells which.
    pub fn warning(&self) -> Option<Error> {
        warning(&self.pattern, self.config.flags, &self.config.limits)
    }

    /// The pattern's grammar. The default is [`Syntax::Extended`].
    #[inline(always)]
    pub fn syntax(&mut self, syntax: Syntax) -> &mut Self {
        self.config.flags.set_syntax(syntax);
        self
    }

    /// `REG_ICASE`: ignore case, by Unicode's simple case folding in UTF-8.
    pub fn case_insensitive(&mut self, yes: bool) -> &mut Self {
        self.config.flags.ignore_case = yes;
        self
    }

    /// `REG_NEWLINE`: `^` and `$` also match beside a newline, and `.` and `[^…]` match none.
    pub fn newline(&mut self, yes: bool) -> &mut Self {
        self.config.flags.newline = yes;
        self
    }

    /// The byte that ends a line, for [`newline`](Self::newline) and for searching lines. The
    /// default is `\n`. In UTF-8 it must be ASCII, or the pattern is refused.
    ///
    /// A letter or a digit stays a word character under `newline`. In a search for lines it is
    /// none, since it is no part of any line. In both, a back-reference that ignores case does not
    /// take the terminator for a copy of its other case.
    pub fn line_terminator(&mut self, byte: u8) -> &mut Self {
        self.config.flags.line_terminator = byte;
        self
    }

    /// `REG_NOSUB`: report group 0 only. Back-references still work.
    pub fn no_groups(&mut self, yes: bool) -> &mut Self {
        self.config.reports_groups = !yes;
        self
    }

    /// `REG_MINIMAL`: repetitions are minimal, and a `?` after one makes it greedy.
    pub fn minimal(&mut self, yes: bool) -> &mut Self {
        self.config.flags.minimal = yes;
        self
    }

    /// Whose reading of the pattern to follow. The default is [`Dialect::Default`].
    pub fn dialect(&mut self, dialect: Dialect) -> &mut Self {
        self.config.flags.dialect = dialect;
        self.config.flags.syntax_bits = None;
        self
    }

    /// Sets the dialect to [`Dialect::Glibc`], or back to the default. The former accepts and
    /// rejects what glibc's `regcomp` does, with its error codes. `a+?` is then `(a+)?`. Groups
    /// still follow POSIX.
    pub fn gnu(&mut self, yes: bool) -> &mut Self {
        self.dialect(if yes { Dialect::Glibc } else { Dialect::Default })
    }

    /// Reads the pattern as glibc does after `re_set_syntax(bits)`, in place of a syntax and a
    /// dialect. The bits also decide what `.` and `[^…]` match, so [`newline`](Self::newline) then
    /// acts on `^` and `$` alone. `RE_ICASE` turns on [`case_insensitive`](Self::case_insensitive),
    /// and `RE_NO_SUB` turns on [`no_groups`](Self::no_groups).
    pub fn syntax_bits(&mut self, bits: u64) -> &mut Self {
        self.syntax(Syntax::Extended).dialect(Dialect::Glibc);
        // glibc defines no bit in the upper half, and ignores those that it does not define.
        self.config.flags.syntax_bits = Some(bits as u32);
        self.config.flags.ignore_case |= bits & ICASE != 0;
        self.config.reports_groups &= bits & NO_SUB == 0;
        self
    }

    /// Takes classes, case, ranges and equivalence classes from `locale`.
    pub fn locale(&mut self, locale: &'static dyn Locale) -> &mut Self {
        self.config.flags.locale = Some(LocaleRef(locale));
        self
    }

    /// Forces one matcher, for testing and measuring.
    pub fn engine(&mut self, engine: Engine) -> &mut Self {
        self.config.engine = engine;
        self
    }

    /// The characters between two compressions of the NFA's orbits. The default is 16. With
    /// `None` it never compresses, and its memory grows with the text.
    pub fn compress_every(&mut self, characters: Option<NonZeroUsize>) -> &mut Self {
        self.config.compress_every = characters.map(NonZeroUsize::get);
        self
    }

    /// How deeply groups and repetitions may nest. The default is 2,000.
    pub fn nest_limit(&mut self, levels: usize) -> &mut Self {
        self.config.limits.nest = levels;
        self
    }

    /// How many nodes the pattern may have once its intervals are written out. The default is
    /// 500,000, and the most is 2<sup>27</sup>.
    pub fn size_limit(&mut self, nodes: usize) -> &mut Self {
        self.config.limits.size = nodes.min(LARGEST_SIZE);
        self
    }

    /// The bytes that the NFA could take in one search: its threads' tags and groups, their orbits
    /// and its scratch space. A pattern whose worst case is more is refused. The default is 512 MiB.
    pub fn thread_memory_limit(&mut self, bytes: usize) -> &mut Self {
        self.config.limits.thread_memory = bytes;
        self
    }

    /// The bytes that each lazy DFA may cache; a thread uses up to four. The default is 16 MiB,
    /// and the most is 256 MiB. A small cache costs speed, and is never an error.
    pub fn cache_limit(&mut self, bytes: usize) -> &mut Self {
        self.config.limits.cache = bytes;
        self
    }

    /// The steps by which a search with back-references may fall behind, beyond 32 for each byte of
    /// text. Moving on to later starts pays steps back, more so in long lines, so the limit ends an
    /// exponential search and spares a long one. The default is 200,000,000.
    pub fn backref_work_limit(&mut self, steps: u64) -> &mut Self {
        self.config.limits.backref_work = steps;
        self
    }

    /// The bytes that one search with back-references may hold. The default is 256 MiB.
    pub fn backref_memory_limit(&mut self, bytes: usize) -> &mut Self {
        self.config.limits.backref_memory = bytes;
        self
    }
}
