//! Chooses a pattern's strategy. This happens once, when the pattern is compiled.

use super::Engine;
use super::prepare::Prepared;
use super::strategy::Strategy;
use super::strategy::backtrack::Backtrack;
use super::strategy::forward::Forward;
use crate::error::Error;

pub(super) fn choose(pattern: Prepared) -> Result<Box<dyn Strategy>, Error> {
    if pattern.first_backref.is_some() || pattern.config.engine == Engine::Backtrack {
        return Ok(Box::new(Backtrack::new(pattern, choose)?));
    }
    Ok(Box::new(Forward::new(pattern)?))
}
