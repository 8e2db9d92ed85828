//! What every layer uses: the search request, the pool, the throttle and the costs.

pub(crate) mod batch;
mod config;
pub(crate) mod cost;
mod header;
pub(crate) mod pool;
pub(crate) mod rare;
mod search;
pub(crate) mod shortage;
pub(crate) mod symbol;
pub(crate) mod throttle;
pub(crate) mod usage;

pub(crate) use config::Config;
pub use config::Engine;
pub(crate) use header::Header;
pub(crate) use search::{Goal, Search, Span};
