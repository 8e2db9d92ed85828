//! The functions of the headers in `tools/c/linked/include`, which document them.

mod buffer;
mod gnu;
mod pattern;
mod posix;
mod translate;

pub use buffer::RegexT;
pub use gnu::*;
pub use posix::*;
