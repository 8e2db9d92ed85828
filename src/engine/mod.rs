//! The engine, in five layers. Each imports only those after it: `plan`, `matcher`, `skip`,
//! `vector` and `support`.

mod matcher;
mod plan;
mod skip;
mod support;
mod vector;

#[cfg(feature = "trace")]
pub(crate) use matcher::nfa;
pub(crate) use plan::compiled::Compiled;
pub(crate) use plan::group_iterations::IterationTable;
pub(crate) use plan::iteration::Iteration;
pub(crate) use plan::list;
pub(crate) use plan::partial::Decision;
pub(crate) use plan::stream;
pub(crate) use skip::precheck::first_bytes;
pub use support::Engine;
pub use support::shortage::MEMORY_IS_SHORT;
pub(crate) use support::{Config, Search};
pub use vector::force as force_vectors;
#[cfg(all(feature = "instrument", target_family = "wasm"))]
pub use vector::tests::ALL as VECTOR_TESTS;
