//! Chooses a pattern's strategy. This happens once, when the pattern is compiled.

use super::prepare::Prepared;
use super::strategy::Strategy;
use super::strategy::backtrack::Backtrack;
use super::strategy::forward::Forward;
use super::strategy::from_end::FromEnd;
use super::strategy::from_start::FromStart;
use super::strategy::one_set::OneSet;
use super::strategy::one_tier::OneTier;
use super::strategy::words::WordAlternation;
use super::{Config, Engine};
use crate::error::Error;

/// A strategy that needs no tree, and the pattern's groups. This choice comes before the parser,
/// whose size limit is too low for a dictionary.
pub(super) fn choose_from_text(
    pattern: &[u8],
    config: Config,
) -> Option<(Box<dyn Strategy>, usize)> {
    let words = WordAlternation::new(pattern, config, choose)?;
    let groups = words.written_groups;
    Some((Box::new(words), groups))
}

pub(super) fn choose(pattern: Prepared) -> Result<Box<dyn Strategy>, Error> {
    let shape = *pattern.source.ast.shape(pattern.source.ast.root);
    let one_set = OneSet::recognize(&pattern.source.ast);
    Ok(match (pattern.config.engine, one_set) {
        _ if pattern.first_backref.is_some() => Box::new(Backtrack::new(pattern, choose)?),
        (Engine::Backtrack, _) => Box::new(Backtrack::new(pattern, choose)?),
        (Engine::Nfa | Engine::TaggedDfa, _) => Box::new(OneTier::new(pattern)),
        (_, Some(set)) => Box::new(OneSet::new(pattern, set)),
        _ if shape.anchored_start => Box::new(FromStart::new(pattern)),
        _ if FromEnd::suits(&pattern.source.ast) => Box::new(FromEnd::new(pattern)),
        _ => Box::new(Forward::new(pattern)),
    })
}
