//! What the linked and the preloaded C interface share. Both number their flags and codes as
//! glibc does, and differ in the layout of `regex_t` and the width of `regoff_t`.

pub mod codes;
mod execution;
mod failure;
pub mod gnu;
mod locale;
mod memory;
mod offset;
mod query;
mod text;
mod variants;

pub use execution::{Execution, RegMatch, Subject};
pub use failure::{Failure, guarded};
pub use locale::Codeset;
pub use memory::{Allocator, Footprint, memory_is_short};
pub use offset::Offset;
pub use query::{Bounds, Reader, View};
pub use text::bytes;
pub use variants::Variants;
