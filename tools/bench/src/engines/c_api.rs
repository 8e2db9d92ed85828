//! The engines with a `regcomp`: glibc, TRE, and orbit-regex's own C interface.

use std::ffi::{CString, c_char, c_int};
use std::fmt::Debug;
use std::sync::OnceLock;

use super::dynamic::SharedLibrary;
use super::matcher::{Compiler, Found, Matcher, all_matches};
use crate::Result;
use crate::workload::{Answer, Pattern};

/// The three libraries agree on these.
const EXTENDED: c_int = 1;
const ICASE: c_int = 2;
const NOTBOL: c_int = 1;
const NOMATCH: c_int = 1;

/// Room for any of their `regex_t`.
type Buffer = [usize; 16];

/// Every method needs `buffer` to be one that `compile` has filled.
pub trait Library: 'static {
    type Offset: Copy + Default + TryInto<isize, Error: Debug>;
    /// Where in the buffer `re_nsub` is.
    const GROUP_COUNT: usize;

    unsafe fn compile(buffer: *mut Buffer, pattern: *const c_char, flags: c_int) -> c_int;
    /// `spans` has at least one entry, and `wanted` of them are to be filled.
    unsafe fn execute(
        buffer: *const Buffer,
        text: &[u8],
        wanted: usize,
        spans: &mut [[Self::Offset; 2]],
        flags: c_int,
    ) -> c_int;
    unsafe fn free(buffer: *mut Buffer);
}

/// `None` for a list of patterns.
pub fn compiler<L: Library>(pattern: &Pattern) -> Option<Compiler<'_>> {
    let flags =
        if pattern.basic { 0 } else { EXTENDED } | if pattern.ignore_case { ICASE } else { 0 };
    let text = CString::new(pattern.texts.one()?);
    // The peers also consult the locale while they match, so it stays set for the workload.
    // SAFETY: no other thread is running.
    let has_locale = unsafe {
        !libc::setlocale(libc::LC_ALL, if pattern.utf8 { c"C.UTF-8" } else { c"C" }.as_ptr())
            .is_null()
    };
    Some(Box::new(move || {
        if !has_locale {
            return Err("the C.UTF-8 locale is not installed".into());
        }
        let mut buffer = Box::new(Buffer::default());
        // SAFETY: the buffer is large enough, and the pattern is a C string.
        match unsafe {
            L::compile(&mut *buffer, text.as_ref().map_err(Clone::clone)?.as_ptr(), flags)
        } {
            0 => Ok(Box::new(Compiled::<L> {
                spans: vec![Default::default(); buffer[L::GROUP_COUNT] + 1],
                buffer,
            })),
            code => Err(format!("regcomp returned {code}").into()),
        }
    }))
}

fn widen(offset: impl TryInto<isize, Error: Debug>) -> isize {
    offset.try_into().expect("no regoff_t is wider than a pointer")
}

struct Compiled<L: Library> {
    buffer: Box<Buffer>,
    spans: Vec<[L::Offset; 2]>,
}

impl<L: Library> Compiled<L> {
    /// Searches from `start` as a C program does, by passing the rest of the text.
    fn execute(&mut self, text: &[u8], start: usize, wanted: usize) -> Result<Option<Found>> {
        let flags = if start == 0 { 0 } else { NOTBOL };
        // SAFETY: the buffer was compiled, and `wanted` is never more than `spans` holds.
        match unsafe { L::execute(&*self.buffer, &text[start..], wanted, &mut self.spans, flags) } {
            0 => {}
            NOMATCH => return Ok(None),
            code => return Err(format!("regexec returned {code}").into()),
        }
        // An unset group runs from -1 to -1, and so adds nothing.
        let len = |&[start, end]: &[L::Offset; 2]| (widen(end) - widen(start)) as usize;
        let [from, to] = self.spans[0].map(|offset| start + widen(offset) as usize);
        Ok(Some(Found { span: from..to, bytes: self.spans[..wanted].iter().map(len).sum() }))
    }
}

impl<L: Library> Matcher for Compiled<L> {
    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        Ok(self.execute(line, 0, 0)?.is_some())
    }

    fn captures_at(&mut self, text: &[u8], start: usize) -> Result<Option<Found>> {
        self.execute(text, start, self.spans.len())
    }

    fn count(&mut self, text: &[u8]) -> Result<Answer> {
        all_matches(text, |start| self.execute(text, start, 1))
    }
}

impl<L: Library> Drop for Compiled<L> {
    fn drop(&mut self) {
        // SAFETY: the buffer was compiled, and is not used again.
        unsafe { L::free(&mut *self.buffer) }
    }
}

pub struct Orbit;

impl Library for Orbit {
    type Offset = isize;
    const GROUP_COUNT: usize = 0;

    unsafe fn compile(buffer: *mut Buffer, pattern: *const c_char, flags: c_int) -> c_int {
        unsafe { orbit::orbit_regcomp(buffer.cast(), pattern, flags) }
    }

    unsafe fn execute(
        buffer: *const Buffer,
        text: &[u8],
        wanted: usize,
        spans: &mut [[isize; 2]],
        flags: c_int,
    ) -> c_int {
        // Through a pointer, as from a shared library, so that the call is not inlined.
        let regnexec = std::hint::black_box(
            orbit::orbit_regnexec as unsafe extern "C" fn(_, _, _, _, _, _) -> _,
        );
        unsafe {
            regnexec(
                buffer.cast(),
                text.as_ptr().cast(),
                text.len(),
                wanted,
                spans.as_mut_ptr().cast(),
                flags,
            )
        }
    }

    unsafe fn free(buffer: *mut Buffer) {
        unsafe { orbit::orbit_regfree(buffer.cast()) }
    }
}

pub struct Glibc;

impl Library for Glibc {
    type Offset = libc::regoff_t;
    const GROUP_COUNT: usize = 6;

    unsafe fn compile(buffer: *mut Buffer, pattern: *const c_char, flags: c_int) -> c_int {
        unsafe { libc::regcomp(buffer.cast(), pattern, flags) }
    }

    unsafe fn execute(
        buffer: *const Buffer,
        text: &[u8],
        wanted: usize,
        spans: &mut [[Self::Offset; 2]],
        flags: c_int,
    ) -> c_int {
        const STARTEND: c_int = 4;
        spans[0] = [0, text.len() as Self::Offset];
        unsafe {
            libc::regexec(
                buffer.cast(),
                text.as_ptr().cast(),
                wanted,
                spans.as_mut_ptr().cast(),
                flags | STARTEND,
            )
        }
    }

    unsafe fn free(buffer: *mut Buffer) {
        unsafe { libc::regfree(buffer.cast()) }
    }
}

pub struct Tre {
    regcomp: unsafe extern "C" fn(*mut Buffer, *const c_char, c_int) -> c_int,
    regnexec: unsafe extern "C" fn(
        *const Buffer,
        *const u8,
        usize,
        usize,
        *mut [c_int; 2],
        c_int,
    ) -> c_int,
    regfree: unsafe extern "C" fn(*mut Buffer),
}

static TRE: OnceLock<Option<Tre>> = OnceLock::new();

impl Tre {
    pub fn is_installed() -> bool {
        // SAFETY: the types are those in <tre/tre.h>.
        let load = || unsafe {
            let library = SharedLibrary::open(c"libtre.so.5")?;
            Some(Self {
                regcomp: library.function(c"tre_regcomp")?,
                regnexec: library.function(c"tre_regnexec")?,
                regfree: library.function(c"tre_regfree")?,
            })
        };
        TRE.get_or_init(load).is_some()
    }

    fn loaded() -> &'static Self {
        TRE.get().and_then(Option::as_ref).expect("TRE is a peer only where it is installed")
    }
}

impl Library for Tre {
    type Offset = c_int;
    const GROUP_COUNT: usize = 0;

    unsafe fn compile(buffer: *mut Buffer, pattern: *const c_char, flags: c_int) -> c_int {
        unsafe { (Self::loaded().regcomp)(buffer, pattern, flags) }
    }

    unsafe fn execute(
        buffer: *const Buffer,
        text: &[u8],
        wanted: usize,
        spans: &mut [[c_int; 2]],
        flags: c_int,
    ) -> c_int {
        unsafe {
            (Self::loaded().regnexec)(
                buffer,
                text.as_ptr(),
                text.len(),
                wanted,
                spans.as_mut_ptr(),
                flags,
            )
        }
    }

    unsafe fn free(buffer: *mut Buffer) {
        unsafe { (Self::loaded().regfree)(buffer) }
    }
}
