//! Turns a text down by its length and by the bytes at its two ends, before any cache is taken.

use crate::encoding::{Char, Encoding};
use crate::engine::support::Search;
use crate::instrument::{FastPath, takes};
use crate::syntax::{Ast, Node, loosen};

/// In `Precheck::ends`: the byte may start the text, and it may end it.
const MAY_BE_FIRST: u8 = 1;
const MAY_BE_LAST: u8 = 2;

/// A set such as `[[:space:]]`, whose few ranges leave out the first bytes of most scripts.
const FEW_RANGES: usize = 16;

/// In UTF-8, the bytes between these two start no character.
const ASCII_END: usize = 0x80;
const FIRST_LEAD_BYTE: usize = 0xc2;

pub(crate) struct Precheck {
    /// The bytes in the shortest match.
    shortest: usize,
    /// The most that a text can have, which is limited only if both ends of the pattern are anchored.
    longest: usize,
    /// Every match starts at the start of the text.
    pub is_anchored: bool,
    /// `None` unless an anchor ties a character of every match to an end of the text.
    ends: Option<Box<[u8; 256]>>,
}

impl Precheck {
    pub const NONE: Self =
        Self { shortest: 0, longest: usize::MAX, is_anchored: false, ends: None };

    pub fn new(ast: &Ast) -> Self {
        let shape = ast.shape(ast.root);
        let is_whole_text = shape.anchored_start && shape.anchored_end;
        let loose = (is_whole_text && ast.first_backref().is_some()).then(|| loosen(ast));
        let longest = loose.map_or(shape.max_bytes, |it| it.shape(it.root).max_bytes);
        let longest =
            if is_whole_text && longest < u32::MAX { longest as usize } else { usize::MAX };
        // Between two anchors, the match is empty only if the text is.
        let has_a_character = !shape.can_be_empty() || is_whole_text;
        let mut ends = [0; 256];
        for (is_anchored, mark) in
            [(shape.anchored_start, MAY_BE_FIRST), (shape.anchored_end, MAY_BE_LAST)]
        {
            if is_anchored && has_a_character && takes(FastPath::EndBytes) {
                mark_outermost_bytes(ast, mark, &mut ends);
            } else {
                add_mark(&mut ends, mark);
            }
        }
        let rules_out_nothing = ends == [MAY_BE_FIRST | MAY_BE_LAST; 256];
        Self {
            shortest: shape.min_bytes as usize,
            longest,
            is_anchored: shape.anchored_start,
            ends: (!rules_out_nothing).then(|| ends.into()),
        }
    }

    #[inline(always)]
    pub fn allows(&self, search: &Search<'_>) -> bool {
        search.len() >= self.shortest
            && self.ends.as_ref().is_none_or(|ends| {
                let marks = |byte: Option<&u8>| byte.map_or(u8::MAX, |&b| ends[usize::from(b)]);
                marks(search.text.first()) & MAY_BE_FIRST != 0
                    && marks(search.text.last()) & MAY_BE_LAST != 0
            })
            && search.len() <= self.longest
    }

    pub fn describe(&self) -> Option<&'static str> {
        self.ends.as_ref().map(|_| "First check: the byte at an anchored end of the text")
    }
}

/// The bytes that a match which is not empty might start with. In UTF-8, one that continues a
/// character is among them only if all outside ASCII are, so a search for them stops at a boundary.
pub(crate) fn first_bytes(ast: &Ast) -> [bool; 256] {
    let mut marks = [0; 256];
    mark_outermost_bytes(ast, MAY_BE_FIRST, &mut marks);
    marks.map(|mark| mark != 0)
}

fn add_mark(bytes: &mut [u8], mark: u8) {
    bytes.iter_mut().for_each(|marks| *marks |= mark);
}

/// The first byte of a character in UTF-8. `None` for a stray byte.
fn lead_byte(c: Char) -> Option<usize> {
    Some(char::from_u32(c)?.encode_utf8(&mut [0; 4]).as_bytes()[0].into())
}

/// Marks the bytes that a match can start with, or for `MAY_BE_LAST` end with.
fn mark_outermost_bytes(ast: &Ast, mark: u8, ends: &mut [u8; 256]) {
    let is_utf8 = ast.encoding == Encoding::Utf8;
    let single_byte_end = if is_utf8 { ASCII_END } else { 0x100 };
    let mut pending = vec![ast.root];
    while let Some(id) = pending.pop() {
        match ast[id] {
            Node::Set(set) => {
                let ranges = ast[set].ranges();
                let tells_lead_bytes =
                    is_utf8 && mark == MAY_BE_FIRST && ranges.len() <= FEW_RANGES;
                for &(first, last) in ranges {
                    let leads = lead_byte(first).zip(lead_byte(last)).filter(|_| tells_lead_bytes);
                    let (first, last) = (first as usize, last as usize);
                    if last < single_byte_end {
                        add_mark(&mut ends[first..=last], mark);
                    } else if let Some((lowest, highest)) = leads {
                        add_mark(&mut ends[lowest.min(ASCII_END)..ASCII_END], mark);
                        add_mark(&mut ends[lowest.max(FIRST_LEAD_BYTE)..=highest], mark);
                    } else {
                        add_mark(&mut ends[first.min(single_byte_end)..], mark);
                        break;
                    }
                }
            }
            Node::BackRef(_) => return add_mark(ends, mark),
            Node::Concat(pieces) => {
                let pieces = &ast[pieces];
                let has_a_character = |&piece: &_| !ast.shape(piece).can_be_empty();
                pending.extend(match mark {
                    MAY_BE_FIRST => pieces.split_inclusive(has_a_character).next().unwrap_or(&[]),
                    _ => &pieces[pieces.iter().rposition(has_a_character).unwrap_or(0)..],
                });
            }
            _ => pending.extend(ast.children(id)),
        }
    }
}
