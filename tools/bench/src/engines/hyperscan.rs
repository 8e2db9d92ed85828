//! Hyperscan, or its fork Vectorscan, as a peer for sets: block mode, one report for each pattern.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulonglong, c_void};
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use super::dynamic::SharedLibrary;
use super::matcher::{Runner, Set};
use crate::Result;
use crate::workload::{Answer, Pattern};

const CASELESS: c_uint = 1;
const SINGLEMATCH: c_uint = 8;
const ALLOWEMPTY: c_uint = 16;
const UTF8_WITH_PROPERTIES: c_uint = 32 | 64;
const BLOCK_MODE: c_uint = 1;

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

type OnMatch = unsafe extern "C" fn(c_uint, c_ulonglong, c_ulonglong, c_uint, *mut c_void) -> c_int;
type Free = unsafe extern "C" fn(*mut c_void) -> c_int;

/// The types are those in <hs/hs.h>.
struct Functions {
    compile_multi: unsafe extern "C" fn(
        expressions: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut *mut c_void,
        error: *mut *mut CompileError,
    ) -> c_int,
    alloc_scratch: unsafe extern "C" fn(*const c_void, *mut *mut c_void) -> c_int,
    scan: unsafe extern "C" fn(
        database: *const c_void,
        text: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: *mut c_void,
        on_match: OnMatch,
        context: *mut c_void,
    ) -> c_int,
    free_compile_error: Free,
    free_scratch: Free,
    free_database: Free,
}

static FUNCTIONS: LazyLock<Option<Functions>> = LazyLock::new(|| {
    let library = SharedLibrary::open(c"libhs.so.5")?;
    // SAFETY: each field has its function's type.
    unsafe {
        Some(Functions {
            compile_multi: library.function(c"hs_compile_multi")?,
            alloc_scratch: library.function(c"hs_alloc_scratch")?,
            scan: library.function(c"hs_scan")?,
            free_compile_error: library.function(c"hs_free_compile_error")?,
            free_scratch: library.function(c"hs_free_scratch")?,
            free_database: library.function(c"hs_free_database")?,
        })
    }
});

pub fn is_installed() -> bool {
    FUNCTIONS.is_some()
}

struct Database {
    hs: &'static Functions,
    database: *mut c_void,
    scratch: *mut c_void,
}

pub fn compile(spellings: &[String], pattern: &Pattern) -> Result<Box<dyn Runner>> {
    let hs = FUNCTIONS.as_ref().ok_or("Hyperscan is not installed")?;
    let texts: Vec<CString> =
        spellings.iter().map(|text| Ok(CString::new(&**text)?)).collect::<Result<_>>()?;
    let expressions: Vec<_> = texts.iter().map(|text| text.as_ptr()).collect();
    let case = if pattern.ignore_case { CASELESS } else { 0 };
    let encoding = if pattern.utf8 { UTF8_WITH_PROPERTIES } else { 0 };
    let flags = vec![SINGLEMATCH | ALLOWEMPTY | case | encoding; texts.len()];
    let count = c_uint::try_from(texts.len())?;
    let ids: Vec<c_uint> = (0..count).collect();
    let mut compiled = Database { hs, database: null_mut(), scratch: null_mut() };
    let mut error = null_mut();
    // SAFETY: the three arrays have `count` entries, and a failed compilation sets `error`.
    unsafe {
        let status = (hs.compile_multi)(
            expressions.as_ptr(),
            flags.as_ptr(),
            ids.as_ptr(),
            count,
            BLOCK_MODE,
            null(),
            &mut compiled.database,
            &mut error,
        );
        if status != 0 {
            let CompileError { message, expression } = *error;
            let reason = format!("pattern {expression}: {}", CStr::from_ptr(message).to_str()?);
            (hs.free_compile_error)(error.cast());
            return Err(reason.into());
        }
        check("hs_alloc_scratch", (hs.alloc_scratch)(compiled.database, &mut compiled.scratch))?;
    }
    Ok(Box::new(Set(move |line: &[u8]| compiled.scan(line))))
}

impl Database {
    fn scan(&mut self, line: &[u8]) -> Result<Answer> {
        unsafe extern "C" fn add(
            id: c_uint,
            _from: c_ulonglong,
            _to: c_ulonglong,
            _flags: c_uint,
            answer: *mut c_void,
        ) -> c_int {
            let answer = unsafe { &mut *answer.cast::<Answer>() };
            *answer = *answer + Answer::one(id as usize);
            0
        }
        let (mut answer, len) = (Answer::default(), line.len().try_into()?);
        let context = (&raw mut answer).cast();
        // SAFETY: the scratch space is this database's, and `add` is given an `Answer`.
        check("hs_scan", unsafe {
            (self.hs.scan)(self.database, line.as_ptr(), len, 0, self.scratch, add, context)
        })?;
        Ok(answer)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: neither is used again, and both functions accept a null pointer.
        unsafe {
            (self.hs.free_scratch)(self.scratch);
            (self.hs.free_database)(self.database);
        }
    }
}

fn check(function: &str, status: c_int) -> Result<()> {
    if status == 0 { Ok(()) } else { Err(format!("{function} returned {status}").into()) }
}
