//! A pattern's prefilter in words.

use super::approach::Approach;
use super::extract::{self, Target};
use super::frequency::Sample;
use super::needles::Needle;
use super::spelling::Spellings;
use crate::engine::vector::ByteSet;
use crate::syntax::Ast;

const MOST_SHOWN: usize = 6;

/// The prefilter that typical text would get. A search tunes its own to the text that it is given.
pub(crate) fn describe(ast: &Ast) -> String {
    let frequencies = Sample::default().frequencies();
    let Some((choice, spellings)) = extract::choose(ast, Spellings::new(ast, &frequencies)) else {
        return "Prefilter: none, as nothing that every match contains is rare in typical text"
            .into();
    };
    let target = match &choice.target {
        Target::Run(set, len) => format!("a run of {len} bytes of {}", bracket(set)),
        Target::Needles(needles, _) => {
            let mut shown: Vec<String> =
                needles.iter().take(MOST_SHOWN).map(|needle| spell(needle, &spellings)).collect();
            if needles.len() > MOST_SHOWN {
                shown.push(format!("{} more", needles.len() - MOST_SHOWN));
            }
            shown.join(" or ")
        }
    };
    format!("Prefilter: a vector search for {target}; {}", place(&choice.approach, choice.is_exact))
}

fn place(approach: &Approach, is_exact: bool) -> &'static str {
    match approach.stages() {
        _ if is_exact => "a hit is a match, so no automaton runs",
        [] => "every match starts with that",
        _ if approach.is_fixed() => "every match holds that at a fixed place",
        _ => "every match holds that, and its start is sought backwards from there",
    }
}

fn spell(needle: &Needle, spellings: &Spellings<'_>) -> String {
    let mut bytes = Vec::new();
    for &id in needle.choices() {
        let set = &spellings.choice(id).set;
        match set.bytes().collect::<Vec<u8>>()[..] {
            [only] if !only.is_ascii() => bytes.push(only),
            [only] => bytes.extend(only.escape_ascii()),
            _ => bytes.extend(bracket(set).bytes()),
        }
    }
    let chunks = bytes.utf8_chunks();
    let text = chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()));
    format!("\"{}\"", text.collect::<String>())
}

fn bracket(set: &ByteSet) -> String {
    let members: Vec<u8> = (0..=u8::MAX).filter(|&byte| set.contains(byte)).collect();
    let ranges = members.chunk_by(|a, b| a + 1 == *b).map(|range| match range {
        [first, _, .., last] => format!("{}-{}", first.escape_ascii(), last.escape_ascii()),
        _ => range.escape_ascii().to_string(),
    });
    format!("[{}]", ranges.collect::<String>())
}
