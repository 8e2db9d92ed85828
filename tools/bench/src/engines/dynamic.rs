//! Loads a peer's shared library at run time, so that nothing needs it in order to build.

use std::ffi::{CStr, c_void};

/// It is never closed, so its functions stay valid.
pub struct SharedLibrary(*mut c_void);

impl SharedLibrary {
    pub fn open(name: &CStr) -> Option<Self> {
        // SAFETY: the name is a C string.
        let handle = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_NOW) };
        (!handle.is_null()).then_some(Self(handle))
    }

    /// `Function` must be the pointer type of the function of that name.
    pub unsafe fn function<Function>(&self, name: &CStr) -> Option<Function> {
        let address = unsafe { libc::dlsym(self.0, name.as_ptr()) };
        (!address.is_null()).then(|| unsafe { std::mem::transmute_copy(&address) })
    }
}
