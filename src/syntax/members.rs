//! The characters that a bracket expression or a shorthand such as `\w` matches.

use std::hash::BuildHasher;
use std::ops::{Range, RangeInclusive};

use super::bracket::{Bracket, Lookup};
use super::cache::{ProcessCache, process_hasher};
use super::charset::CharSet;
use super::classes::NamedClass;
use super::dialect::{GLIBC_DETAILS, HAT_LISTS_NOT_NEWLINE};
use super::flags::Flags;
use crate::encoding::{Char, Encoding, INVALID_BASE};
use crate::error::{Error, ErrorCode};

/// Folding visits each member that has a case, of which there are fewer than this.
const CASED_CHARS: usize = 4096;
/// Folding this many members takes about as long as compiling one node.
const FOLDS_PER_NODE: usize = 8;

#[derive(Clone)]
pub(super) struct Members {
    pub set: CharSet,
    /// What the set adds to the pattern's size. It is the same whether or not the set was cached.
    pub size: usize,
}

impl Members {
    pub fn of_bracket(bracket: Bracket<'_>, spelling: &[u8], flags: &Flags) -> Result<Self, Error> {
        let is_costly = flags.ignore_case || !bracket.lookups.is_empty();
        let build = || {
            let Bracket { negated, mut ranges, lookups, .. } = bracket;
            let mut size = ranges.len();
            let mut merge_at = 1 << 16;
            let mut caseless = Vec::new();
            for (lookup, span) in lookups {
                let list = if is_caseless(lookup, flags) { &mut caseless } else { &mut ranges };
                let before = list.len();
                add_members(lookup, span, flags, list)?;
                size += list.len() - before;
                // A long list of a locale's ranges must not pile up before it is merged.
                if ranges.len() > merge_at {
                    ranges = CharSet::from_ranges(ranges).ranges().to_vec();
                    merge_at = merge_at.max(2 * ranges.len());
                }
            }
            let mut set = CharSet::from_ranges(ranges);
            if flags.ignore_case {
                size += set.count().min(CASED_CHARS) / FOLDS_PER_NODE;
                set = fold(&set, flags);
            }
            if !caseless.is_empty() {
                set = CharSet::from_ranges(caseless).plus(&set);
            }
            if negated {
                set = negate(&set, flags, flags.switches().has(HAT_LISTS_NOT_NEWLINE));
            }
            Ok(Self { set, size })
        };
        if is_costly { cached(spelling, flags, build) } else { build() }
    }

    /// For `\w`, `\W`, `\s` or `\S`, by its letter.
    pub fn of_shorthand(letter: u8, span: Range<usize>, flags: &Flags) -> Result<Self, Error> {
        cached(&[b'\\', letter], flags, || {
            let (class, extra) = match letter {
                b'w' | b'W' => (b"alnum", CharSet::single('_'.into())),
                _ => (b"space", CharSet::default()),
            };
            let mut ranges = Vec::new();
            add_members(Lookup::Class(class), span, flags, &mut ranges)?;
            let mut set = CharSet::from_ranges(ranges).plus(&extra);
            if letter.is_ascii_uppercase() {
                set = negate(&set, flags, flags.newline && !flags.switches().has(GLIBC_DETAILS));
            }
            Ok(Self { set, size: 0 })
        })
    }
}

/// The characters that `\b` and its kin take to be part of a word.
pub(crate) fn word_chars(flags: &Flags) -> Result<CharSet, Error> {
    #[cfg(feature = "rust-syntax")]
    if let Some(parser) = flags.rust.filter(|_| flags.encoding == Encoding::Utf8) {
        return (parser.0.word_chars)();
    }
    let letters = || Members::of_shorthand(b'w', 0..0, flags);
    if flags.locale.is_none() || flags.encoding == Encoding::Bytes {
        return Ok(letters()?.set);
    }
    // glibc classes a byte that is not valid UTF-8 as the character with its number.
    let with_stray_bytes = cached(br"\b", flags, || {
        let letters = letters()?.set;
        let stray = (0x80..=0xff).filter(|&c| letters.contains(c)).map(|c| INVALID_BASE + c);
        let ranges = letters.ranges().iter().copied().chain(stray.map(|c| (c, c)));
        Ok(Members { set: CharSet::from_ranges(ranges.collect()), size: 0 })
    });
    Ok(with_stray_bytes?.set)
}

/// A shell compiles the same few classes again and again, so they are kept for the process.
pub(super) fn cached(
    spelling: &[u8],
    flags: &Flags,
    build: impl FnOnce() -> Result<Members, Error>,
) -> Result<Members, Error> {
    static CACHE: ProcessCache<(Box<[u8]>, Flags), Members> = ProcessCache::new();
    let hash = process_hasher().hash_one(spelling);
    if let Some(members) = CACHE.find(hash, |key| *key.0 == *spelling && key.1 == *flags) {
        return Ok(members);
    }
    let members = build()?;
    let bytes = spelling.len() + size_of_val(members.set.ranges());
    CACHE.keep(hash, bytes, || (spelling.into(), *flags), &members);
    Ok(members)
}

/// Whether the term holds all the cases of each of its members, and so needs no folding.
fn is_caseless(lookup: Lookup<'_>, flags: &Flags) -> bool {
    flags.locale.is_none() && !matches!(lookup, Lookup::Class(b"upper" | b"lower"))
}

/// The characters that match `set` when case is ignored.
pub(super) fn fold(set: &CharSet, flags: &Flags) -> CharSet {
    let folded = flags.cases().fold(set);
    if flags.encoding == Encoding::Bytes && !folded.is_ascii() {
        // A locale's pairs may name characters that no byte stands for.
        let bytes = CharSet::all(Encoding::Bytes);
        return bytes.minus(&bytes.minus(&folded));
    }
    folded
}

fn negate(set: &CharSet, flags: &Flags, without_terminator: bool) -> CharSet {
    let others = CharSet::all(flags.encoding).minus(set);
    if without_terminator { others.without(flags.line_terminator.into()) } else { others }
}

fn add_members(
    lookup: Lookup<'_>,
    span: Range<usize>,
    flags: &Flags,
    ranges: &mut Vec<(Char, Char)>,
) -> Result<(), Error> {
    let Some(locale) = flags.locale else {
        // Without a locale, the reader of brackets leaves only the names that it has checked.
        if let Lookup::Class(name) = lookup {
            NamedClass::find(name).inspect(|class| class.add_members(flags.encoding, ranges));
        }
        return Ok(());
    };
    let encoded = |c: Char| match (flags.encoding, char::from_u32(c)) {
        (Encoding::Bytes, _) => u8::try_from(c).ok().map(|byte| vec![byte]),
        (Encoding::Utf8, Some(c)) => Some(c.to_string().into_bytes()),
        (Encoding::Utf8, None) => Some(vec![(c - INVALID_BASE) as u8]),
    };
    let (answer, code, what) = match lookup {
        Lookup::Class(name) => {
            let name = match name {
                b"upper" | b"lower" if flags.ignore_case => Some("alpha"),
                _ => std::str::from_utf8(name).ok(),
            };
            (name.and_then(|name| locale.0.class(name)), ErrorCode::Class, "character class")
        }
        Lookup::Range(first, last) => {
            let ends = encoded(first).zip(encoded(last));
            (
                ends.and_then(|(first, last)| locale.0.range(&first, &last)),
                ErrorCode::Range,
                "range",
            )
        }
        Lookup::Equivalents(c) => {
            let members = encoded(c).and_then(|element| locale.0.equivalents(&element));
            (members, ErrorCode::Collate, "equivalence class")
        }
    };
    let answer =
        answer.ok_or_else(|| Error::new(code, span, format!("the locale has no such {what}")))?;
    let clipped = |range: RangeInclusive<char>| {
        (Char::from(*range.start()), Char::from(*range.end()).min(flags.encoding.last_valid()))
    };
    ranges.extend(answer.into_iter().map(clipped).filter(|(first, last)| first <= last));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_changes_only_the_classes_that_are_not_called_caseless() {
        let flags = Flags::default();
        let names = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";
        for name in names.split(' ') {
            let (class, mut ranges) = (Lookup::Class(name.as_bytes()), Vec::new());
            add_members(class, 0..0, &flags, &mut ranges).unwrap();
            let set = CharSet::from_ranges(ranges);
            assert_eq!(fold(&set, &flags) == set, is_caseless(class, &flags), "{name}");
        }
    }
}
