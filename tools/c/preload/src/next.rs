//! The functions that the program would have called without this library.
//!
//! Asking the loader takes its lock and clears the message that `dlerror` is keeping. So they are
//! looked up before any other code of the process runs, by the first of its constructors. Only one
//! library can have that place, so a call that comes even earlier looks them up itself. It waits
//! for no other thread, and all find the same.

use std::ffi::{CStr, c_char, c_int, c_uint, c_ulong, c_void};
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

use libc::{RTLD_DEFAULT, RTLD_NEXT};
use once_cell::race::OnceBool;

use crate::abi::{PatternBuffer, RegMatch, Registers};

type Buffer = *mut PatternBuffer;
type Text = *const c_char;
type Regs = *mut Registers;

#[used]
#[unsafe(link_section = ".init_array")]
static CONSTRUCTOR: extern "C" fn() = {
    extern "C" fn construct() {
        are_glibcs();
    }
    construct
};

/// Whether all the regex functions are glibc's. If not, the program has musl, a sanitizer, or
/// another library with these names and a `regex_t` of its own, and every call must be passed on
/// untouched.
#[inline]
pub fn are_glibcs() -> bool {
    static ARE_GLIBCS: OnceBool = OnceBool::new();
    ARE_GLIBCS.get_or_init(look_up)
}

macro_rules! next_functions {
    ($($name:ident: fn $parameters:tt $(-> $result:ty)?;)*) => {
        #[allow(non_camel_case_types)]
        enum Index { $($name),* }

        const NAMES: &[&str] = &[$(concat!(stringify!($name), "\0")),*];

        $(pub fn $name() -> unsafe extern "C" fn $parameters $(-> $result)? {
            are_glibcs();
            let address = ADDRESSES[Index::$name as usize].load(Relaxed);
            assert!(!address.is_null(), "the C library has no {}", stringify!($name));
            // SAFETY: the type is that of the function of this name.
            unsafe { std::mem::transmute_copy(&address) }
        })*
    };
}

next_functions! {
    dlopen: fn(Text, c_int) -> *mut c_void;
    regcomp: fn(Buffer, Text, c_int) -> c_int;
    regexec: fn(Buffer, Text, usize, *mut RegMatch, c_int) -> c_int;
    regerror: fn(c_int, Buffer, *mut c_char, usize) -> usize;
    regfree: fn(Buffer);
    re_set_syntax: fn(c_ulong) -> c_ulong;
    re_compile_pattern: fn(Text, usize, Buffer) -> Text;
    re_compile_fastmap: fn(Buffer) -> c_int;
    re_search: fn(Buffer, Text, c_int, c_int, c_int, Regs) -> c_int;
    re_search_2: fn(Buffer, Text, c_int, Text, c_int, c_int, c_int, Regs, c_int) -> c_int;
    re_match: fn(Buffer, Text, c_int, c_int, Regs) -> c_int;
    re_match_2: fn(Buffer, Text, c_int, Text, c_int, c_int, Regs, c_int) -> c_int;
    re_set_registers: fn(Buffer, Regs, c_uint, *mut c_int, *mut c_int);
}

static ADDRESSES: [AtomicPtr<c_void>; NAMES.len()] =
    [const { AtomicPtr::new(null_mut()) }; NAMES.len()];
static SYNTAX_OPTIONS: AtomicPtr<c_ulong> = AtomicPtr::new(null_mut());

/// The variable's address, if [`are_glibcs`].
pub fn re_syntax_options() -> *mut c_ulong {
    SYNTAX_OPTIONS.load(Relaxed)
}

/// # Safety
///
/// `Pointer` is the type of the symbol's address, and can be null.
pub unsafe fn symbol<Pointer>(scope: *mut c_void, name: &CStr) -> Pointer {
    // SAFETY: the name is a C string, and the caller vouches for the type.
    unsafe { std::mem::transmute_copy(&libc::dlsym(scope, name.as_ptr())) }
}

/// What only glibc has is asked for by name here, since musl refuses a library that is linked to it.
#[cold]
fn look_up() -> bool {
    type Handler = Option<extern "C" fn()>;
    type AtFork = unsafe extern "C" fn(Handler, Handler, Handler, *mut c_void) -> c_int;
    type VersionedSymbol = unsafe extern "C" fn(*mut c_void, Text, Text) -> *mut c_void;
    // SAFETY: the names are C strings, and each type is that of the symbol.
    unsafe {
        for (name, address) in NAMES.iter().zip(&ADDRESSES) {
            address.store(libc::dlsym(RTLD_NEXT, name.as_ptr().cast()), Relaxed);
        }
        let in_glibc: *mut c_void = symbol(RTLD_NEXT, c"gnu_get_libc_version");
        let loader: *const LoaderState = symbol(RTLD_DEFAULT, c"_r_debug");
        let Some(loader) = loader.as_ref().filter(|_| !in_glibc.is_null()) else {
            // The failures above must not look like the program's.
            libc::dlerror();
            return false;
        };
        let [glibc, ours] = [in_glibc, look_up as *mut c_void].map(|at| loader.object_of(at));
        let regex_functions = &ADDRESSES[Index::regcomp as usize..];
        // A sanitizer that is linked into the program gives glibc's `regexec` what we compiled.
        let first_regexec = loader.object_of(symbol(RTLD_DEFAULT, c"regexec"));
        if regex_functions.iter().any(|address| loader.object_of(address.load(Relaxed)) != glibc)
            || ![glibc, ours].contains(&first_regexec)
        {
            return false;
        }
        // Before 2.36, RTLD_NEXT finds glibc's first `regexec`, which ignores REG_STARTEND.
        if cfg!(any(target_arch = "x86_64", target_arch = "x86", target_arch = "s390x")) {
            let dlvsym = symbol::<Option<VersionedSymbol>>(RTLD_NEXT, c"dlvsym");
            let find = |dlvsym: VersionedSymbol| {
                dlvsym(RTLD_NEXT, c"regexec".as_ptr(), c"GLIBC_2.3.4".as_ptr())
            };
            if let Some(newer) = dlvsym.map(find).filter(|newer| !newer.is_null()) {
                ADDRESSES[Index::regexec as usize].store(newer, Relaxed);
            }
        }
        SYNTAX_OPTIONS.store(symbol(RTLD_DEFAULT, c"re_syntax_options"), Relaxed);
        symbol::<Option<AtFork>>(RTLD_NEXT, c"__register_atfork").is_some_and(|at_fork| {
            at_fork(None, None, Some(crate::recover_from_fork), null_mut()) == 0
        })
    }
}

/// The start of `struct r_debug`, from `<link.h>`.
#[repr(C)]
struct LoaderState {
    _version: c_int,
    first: Option<&'static LoadedObject>,
}

/// The start of `struct link_map`.
#[repr(C)]
struct LoadedObject {
    base: usize,
    _name: Text,
    _dynamic_section: *const c_void,
    next: Option<&'static LoadedObject>,
}

impl LoaderState {
    /// The base of the object that an address lies in. `dladdr` would scan all of its symbols.
    fn object_of(&self, address: *mut c_void) -> Option<usize> {
        let objects = std::iter::successors(self.first, |object| object.next);
        objects.map(|object| object.base).filter(|&base| base <= address.addr()).max()
    }
}
