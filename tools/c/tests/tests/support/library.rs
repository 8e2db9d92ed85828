//! glibc's regex functions and the preload's, side by side in this process.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulong, c_void};
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{locales, release};

pub type Span = [c_int; 2];

#[repr(C)]
pub struct Buffer {
    buffer: *mut c_void,
    allocated: usize,
    used: usize,
    pub syntax: c_ulong,
    pub fastmap: *mut [u8; 256],
    translate: *mut c_void,
    pub re_nsub: usize,
    pub bits: u8,
}

#[repr(C)]
pub struct Registers {
    pub len: c_uint,
    pub starts: *mut c_int,
    pub ends: *mut c_int,
}

type Text = *const u8;
type Regs = *mut Registers;

pub struct Library {
    regcomp: unsafe extern "C" fn(*mut Buffer, *const c_char, c_int) -> c_int,
    regexec: unsafe extern "C" fn(*mut Buffer, Text, usize, *mut Span, c_int) -> c_int,
    regfree: unsafe extern "C" fn(*mut Buffer),
    re_set_syntax: unsafe extern "C" fn(c_ulong) -> c_ulong,
    re_compile_pattern: unsafe extern "C" fn(Text, usize, *mut Buffer) -> *const c_char,
    re_search_2: unsafe extern "C" fn(
        *mut Buffer,
        Text,
        c_int,
        Text,
        c_int,
        c_int,
        c_int,
        Regs,
        c_int,
    ) -> c_int,
    re_match_2:
        unsafe extern "C" fn(*mut Buffer, Text, c_int, Text, c_int, c_int, Regs, c_int) -> c_int,
}

/// Both libraries. The syntax bits are global, so only one test has them at a time.
pub struct Libraries {
    pub glibc: Library,
    pub preload: Library,
    _turn: MutexGuard<'static, ()>,
}

impl Libraries {
    pub fn load() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let preload = release().join("liborbit_preload.so").into_os_string();
        let preload = CString::new(preload.into_encoded_bytes()).unwrap();
        Self { glibc: Library::load(c"libc.so.6"), preload: Library::load(&preload), _turn }
    }

    /// Sets the thread's locale. `ctype/collate` takes the two categories from two locales.
    pub fn use_locale(&self, name: &str) {
        let (ctype, collate) = name.split_once('/').unwrap_or((name, name));
        // SAFETY: only the test whose turn it is reads the environment from C.
        unsafe {
            std::env::set_var("LOCPATH", locales(&[ctype, collate]));
            let mut locale = null_mut();
            for (mask, name) in [(libc::LC_CTYPE_MASK, ctype), (libc::LC_COLLATE_MASK, collate)] {
                locale = libc::newlocale(mask, CString::new(name).unwrap().as_ptr(), locale);
                assert!(!locale.is_null(), "{name}");
            }
            libc::uselocale(locale);
        }
    }
}

/// The arguments of `re_search_2`, or with no range those of `re_match_2`.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub split: usize,
    pub start: c_int,
    pub range: Option<c_int>,
    pub stop: c_int,
}

pub struct Compiled<'l> {
    library: &'l Library,
    pub buffer: Buffer,
}

impl Library {
    fn load(path: &CStr) -> Self {
        unsafe fn find<Function>(library: *mut c_void, name: &CStr) -> Function {
            // SAFETY: the caller vouches for the type.
            unsafe { std::mem::transmute_copy(&libc::dlsym(library, name.as_ptr())) }
        }
        // SAFETY: the types are those of <regex.h>.
        unsafe {
            let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
            assert!(!library.is_null(), "{path:?}");
            Self {
                regcomp: find(library, c"regcomp"),
                regexec: find(library, c"regexec"),
                regfree: find(library, c"regfree"),
                re_set_syntax: find(library, c"re_set_syntax"),
                re_compile_pattern: find(library, c"re_compile_pattern"),
                re_search_2: find(library, c"re_search_2"),
                re_match_2: find(library, c"re_match_2"),
            }
        }
    }

    fn empty(&self) -> Compiled<'_> {
        // SAFETY: a buffer of zeros is an empty one.
        Compiled { library: self, buffer: unsafe { std::mem::zeroed() } }
    }

    pub fn regcomp(&self, pattern: &[u8], cflags: c_int) -> Result<Compiled<'_>, String> {
        let (mut compiled, pattern) = (self.empty(), CString::new(pattern).unwrap());
        // SAFETY: a buffer and a C string.
        match unsafe { (self.regcomp)(&mut compiled.buffer, pattern.as_ptr(), cflags) } {
            0 => Ok(compiled),
            code => Err(format!("code {code}")),
        }
    }

    pub fn re_compile(&self, pattern: &[u8], syntax: c_ulong) -> Result<Compiled<'_>, String> {
        let mut compiled = self.empty();
        // SAFETY: an empty buffer and a counted string. A message is a C string.
        unsafe {
            compiled.buffer.fastmap = libc::malloc(256).cast();
            (self.re_set_syntax)(syntax);
            match (self.re_compile_pattern)(pattern.as_ptr(), pattern.len(), &mut compiled.buffer) {
                error if error.is_null() => Ok(compiled),
                error => Err(CStr::from_ptr(error).to_string_lossy().into()),
            }
        }
    }
}

impl Compiled<'_> {
    /// The preload marks its own buffers with a size that glibc never allocates.
    pub fn is_orbits(&self) -> bool {
        self.buffer.allocated > 1 << 20
    }

    /// The first `N` spans of the first match from `start`.
    pub fn regexec<const N: usize>(
        &mut self,
        text: &[u8],
        start: usize,
        eflags: c_int,
    ) -> Option<[Span; N]> {
        let mut spans = [[start as c_int, text.len() as c_int]; N];
        let (regexec, eflags) = (self.library.regexec, eflags | libc::REG_STARTEND);
        // SAFETY: the first span bounds the text.
        let code =
            unsafe { regexec(&mut self.buffer, text.as_ptr(), N, spans.as_mut_ptr(), eflags) };
        assert!(code == 0 || code == libc::REG_NOMATCH, "regexec returned {code}");
        (code == 0).then_some(spans)
    }

    /// The result, and the registers that the call allocated.
    pub fn re_search(&mut self, text: &[u8], bounds: Bounds) -> (c_int, Vec<Span>) {
        let Bounds { split, start, range, stop } = bounds;
        let (head, tail) = text.split_at(split);
        let [(head, head_len), (tail, tail_len)] =
            [head, tail].map(|part| (part.as_ptr(), part.len() as c_int));
        let mut registers = Registers { len: 0, starts: null_mut(), ends: null_mut() };
        let (buffer, regs, library) = (&raw mut self.buffer, &raw mut registers, self.library);
        // SAFETY: the strings are counted, and null registers of length 0 suit either mode.
        unsafe {
            let result = match range {
                Some(range) => (library.re_search_2)(
                    buffer, head, head_len, tail, tail_len, start, range, regs, stop,
                ),
                None => {
                    (library.re_match_2)(buffer, head, head_len, tail, tail_len, start, regs, stop)
                }
            };
            let Registers { len, starts, ends } = registers;
            let spans = (0..len as usize).map(|at| [*starts.add(at), *ends.add(at)]).collect();
            libc::free(starts.cast());
            libc::free(ends.cast());
            (result, spans)
        }
    }
}

impl Drop for Compiled<'_> {
    fn drop(&mut self) {
        // SAFETY: this library filled the buffer, or left it empty.
        unsafe { (self.library.regfree)(&mut self.buffer) }
    }
}
