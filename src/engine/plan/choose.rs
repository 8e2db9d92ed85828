//! Chooses a pattern's strategy. This happens once, when the pattern is compiled.

use crate::engine::plan::list::Branches;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::strategy::Strategy;
use crate::engine::plan::strategy::anchored::{FromEnd, FromStart};
use crate::engine::plan::strategy::backtrack::Backtrack;
use crate::engine::plan::strategy::forward::Forward;
use crate::engine::plan::strategy::literals::LiteralAlternation;
use crate::engine::plan::strategy::one_tier::OneTier;
use crate::engine::support::{Config, Engine};
use crate::error::Error;
use crate::instrument::{FastPath, takes};

/// A strategy that takes a long alternation apart, and the pattern's groups. This choice comes
/// before the parser, whose size limit is too low for a dictionary, and before branches are merged.
pub(crate) fn choose_from_text(
    pattern: &[u8],
    config: Config,
) -> Option<(Box<dyn Strategy>, usize)> {
    if let Some(literals) = LiteralAlternation::new(pattern, config, choose) {
        let groups = literals.written_groups;
        return Some((Box::new(literals), groups));
    }
    let branches = Branches::new(pattern, config, choose)?;
    let groups = branches.written_groups;
    Some((Box::new(branches), groups))
}

pub(crate) fn choose(pattern: Prepared) -> Result<Box<dyn Strategy>, Error> {
    let shape = *pattern.source.ast.shape(pattern.source.ast.root);
    Ok(match pattern.config.engine {
        _ if pattern.first_backref.is_some() => Box::new(Backtrack::new(pattern, choose)?),
        Engine::Backtrack => Box::new(Backtrack::new(pattern, choose)?),
        Engine::Nfa | Engine::TaggedDfa => Box::new(OneTier::new(pattern)),
        _ if shape.anchored_start && takes(FastPath::FromStart) => {
            Box::new(FromStart::new(pattern))
        }
        _ if FromEnd::suits(&pattern.source.ast) && takes(FastPath::FromEnd) => {
            Box::new(FromEnd::new(pattern))
        }
        _ => Box::new(Forward::new(pattern)),
    })
}
