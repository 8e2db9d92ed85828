//! The functions that the program would have called without this library.

use std::ffi::{CStr, c_char, c_int, c_uint, c_ulong, c_void};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::abi::{PatternBuffer, RegMatch, Registers};

unsafe extern "C" {
    /// The syntax bits of the next `re_compile_pattern`. Programs also assign to it directly.
    pub static mut re_syntax_options: c_ulong;
}

/// Held while `re_syntax_options` is in use, because a late compilation changes it for a moment.
pub fn lock_syntax_options() -> MutexGuard<'static, ()> {
    static LOCK: Mutex<()> = Mutex::new(());
    LOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

type Buffer = *mut PatternBuffer;
type Text = *const c_char;
type Regs = *mut Registers;

pub struct Functions {
    /// Whether all of these are glibc's. If not, the program uses another library with these
    /// names and a `regex_t` of its own, and every call must be passed on untouched.
    pub are_glibcs: bool,
    pub regcomp: unsafe extern "C" fn(Buffer, Text, c_int) -> c_int,
    pub regexec: unsafe extern "C" fn(Buffer, Text, usize, *mut RegMatch, c_int) -> c_int,
    pub regerror: unsafe extern "C" fn(c_int, Buffer, *mut c_char, usize) -> usize,
    pub regfree: unsafe extern "C" fn(Buffer),
    pub re_set_syntax: unsafe extern "C" fn(c_ulong) -> c_ulong,
    pub re_compile_pattern: unsafe extern "C" fn(Text, usize, Buffer) -> Text,
    pub re_compile_fastmap: unsafe extern "C" fn(Buffer) -> c_int,
    pub re_search: unsafe extern "C" fn(Buffer, Text, c_int, c_int, c_int, Regs) -> c_int,
    pub re_search_2:
        unsafe extern "C" fn(Buffer, Text, c_int, Text, c_int, c_int, c_int, Regs, c_int) -> c_int,
    pub re_match: unsafe extern "C" fn(Buffer, Text, c_int, c_int, Regs) -> c_int,
    pub re_match_2:
        unsafe extern "C" fn(Buffer, Text, c_int, Text, c_int, c_int, Regs, c_int) -> c_int,
    pub re_set_registers: unsafe extern "C" fn(Buffer, Regs, c_uint, *mut c_int, *mut c_int),
}

#[inline]
pub fn next() -> &'static Functions {
    static FUNCTIONS: OnceLock<Functions> = OnceLock::new();
    // SAFETY: each type is that of the function of that name in <regex.h>, and glibc is loaded
    // because this library is linked to it.
    FUNCTIONS.get_or_init(|| unsafe {
        let glibc = libc::dlopen(c"libc.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let mut finder = Finder { glibc, are_glibcs: !glibc.is_null() };
        Functions {
            regcomp: finder.find(c"regcomp"),
            regexec: finder.find(c"regexec"),
            regerror: finder.find(c"regerror"),
            regfree: finder.find(c"regfree"),
            re_set_syntax: finder.find(c"re_set_syntax"),
            re_compile_pattern: finder.find(c"re_compile_pattern"),
            re_compile_fastmap: finder.find(c"re_compile_fastmap"),
            re_search: finder.find(c"re_search"),
            re_search_2: finder.find(c"re_search_2"),
            re_match: finder.find(c"re_match"),
            re_match_2: finder.find(c"re_match_2"),
            re_set_registers: finder.find(c"re_set_registers"),
            are_glibcs: finder.are_glibcs,
        }
    })
}

struct Finder {
    glibc: *mut c_void,
    are_glibcs: bool,
}

impl Finder {
    /// # Safety
    ///
    /// `Function` is the pointer type of the symbol.
    unsafe fn find<Function>(&mut self, name: &CStr) -> Function {
        // SAFETY: the names are C strings, and the caller vouches for the type.
        unsafe {
            let mut address = libc::dlsym(libc::RTLD_NEXT, name.as_ptr());
            assert!(!address.is_null(), "this library is linked to a glibc, which has {name:?}");
            let mut is_glibcs = address == libc::dlsym(self.glibc, name.as_ptr());
            // Before 2.36, RTLD_NEXT finds glibc's first `regexec`, which ignores REG_STARTEND.
            if !is_glibcs && name == c"regexec" && self.is_in_glibc(address) {
                (address, is_glibcs) = (libc::dlsym(self.glibc, name.as_ptr()), true);
            }
            self.are_glibcs &= is_glibcs;
            std::mem::transmute_copy(&address)
        }
    }

    fn is_in_glibc(&self, address: *mut c_void) -> bool {
        // SAFETY: `Dl_info` is plain data, and `dladdr` takes any address.
        let library_of = |address| unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            libc::dladdr(address, &mut info);
            info.dli_fbase
        };
        // SAFETY: the name is a C string.
        library_of(address) == library_of(unsafe { libc::dlsym(self.glibc, c"regcomp".as_ptr()) })
    }
}
