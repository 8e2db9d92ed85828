//! Ways to pass over text. They only say where a match cannot be.

pub(crate) mod atoms;
pub(crate) mod precheck;
pub(crate) mod prefilter;
