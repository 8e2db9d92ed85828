//! The linked form as a shared and a static library. Its functions are a crate of their own, so
//! that a Rust program with another allocator can call them too.

pub use orbit_regex_c_functions::*;

#[global_allocator]
static ALLOCATOR: orbit_regex_c_core::Allocator = orbit_regex_c_core::Allocator;
