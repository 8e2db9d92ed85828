//! Tells whether a short text matches strings with `.*` between them, as a log template is.
//!
//! Where `.` matches every character of the text, each string may as well be taken at its first
//! occurrence after the one before. That needs no automaton, and next to no compiling.

use memchr::memmem::Finder;

use crate::encoding::{Encoding, INVALID_BASE};
use crate::engine::support::Search;
use crate::engine::vector;
use crate::instrument::{FastPath, count, takes};
use crate::sort;
use crate::syntax::{ASCII_END, Ast, Look, Node, Repeat};

/// The whole text is checked first, which in a longer one could be far more than a match needs.
const LONGEST_TEXT: usize = 4096;

/// A `.` may leave out the line terminator and NUL.
const MOST_MISSING: u32 = 2;

pub(crate) struct Wildcard {
    /// Empty at an end that has no anchor.
    prefix: Box<[u8]>,
    suffix: Box<[u8]>,
    between: Box<[Finder<'static>]>,
    /// The bytes that some `.` does not match, or at which an anchor holds.
    obstacles: Vec<u8>,
    encoding: Encoding,
}

impl Wildcard {
    /// `None` for a tree of any other form. It must have no groups.
    pub fn new(ast: &Ast) -> Option<Self> {
        let is_sequence = matches!(ast[ast.root], Node::Concat(_));
        let pieces = if is_sequence { ast.children(ast.root) } else { &[ast.root] };
        let terminator = ast.flags.line_terminator;
        let (mut strings, mut obstacles) = (vec![Vec::new(); 2], Vec::new());
        let mut is_open_ended = true;
        for (index, &piece) in pieces.iter().enumerate() {
            match ast[piece] {
                Node::Look(look) => {
                    match look {
                        Look::Start | Look::BufferStart | Look::LineStart if index == 0 => {
                            strings.pop();
                        }
                        Look::End | Look::BufferEnd | Look::LineEnd
                            if index + 1 == pieces.len() =>
                        {
                            is_open_ended = false;
                        }
                        _ => return None,
                    }
                    obstacles.extend(look.needs_newlines().then_some(terminator));
                }
                Node::Set(set) => match *ast[set].ranges() {
                    [(c @ ..INVALID_BASE, last)] if c == last => {
                        ast.encoding.encode(c, strings.last_mut()?)
                    }
                    _ => return None,
                },
                Node::Repeat(Repeat { body, min: 0, max: None, .. }) => {
                    let Node::Set(set) = ast[body] else { return None };
                    let missing = !ast[set].ascii_bits();
                    let has_the_rest =
                        ast[set].non_ascii_ranges().eq([(ASCII_END, ast.encoding.last_valid())]);
                    (has_the_rest && missing.count_ones() <= MOST_MISSING).then_some(())?;
                    obstacles.extend((0..128).filter(|byte| missing >> byte & 1 != 0));
                    strings.push(Vec::new());
                }
                _ => return None,
            }
        }
        strings.extend(is_open_ended.then(Vec::new));
        sort::by(&mut obstacles, Ord::cmp);
        obstacles.dedup();
        let [prefix, between @ .., suffix] = &strings[..] else { return None };
        let between = between.iter().filter(|string| !string.is_empty());
        takes(FastPath::Wildcard).then(|| Self {
            prefix: prefix[..].into(),
            suffix: suffix[..].into(),
            between: between.map(|string| Finder::new(string).into_owned()).collect(),
            obstacles,
            encoding: ast.encoding,
        })
    }

    pub fn heap_size(&self) -> usize {
        let between =
            self.between.iter().map(|finder| size_of::<Finder<'_>>() + finder.needle().len());
        self.prefix.len() + self.suffix.len() + between.sum::<usize>() + self.obstacles.capacity()
    }

    /// `None` if an automaton must decide.
    #[inline]
    pub fn is_match(&self, search: &Search<'_>) -> Option<bool> {
        let Search { text, anchored, not_bol, not_eol, .. } = *search;
        let is_plain = search.len() == text.len()
            && text.len() <= LONGEST_TEXT
            && !(anchored || not_bol || not_eol)
            && self.obstacles.iter().all(|&byte| memchr::memchr(byte, text).is_none())
            && (self.encoding == Encoding::Bytes || vector::is_utf8(text, 0));
        is_plain.then(|| self.rest_of(text).is_some())
    }

    /// What lies between the last string and the suffix, if the text matches.
    #[inline]
    fn rest_of<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        count(text.len());
        let inside = text.strip_prefix(&*self.prefix)?.strip_suffix(&*self.suffix)?;
        self.between.iter().try_fold(inside, |rest, finder| {
            Some(&rest[finder.find(rest)? + finder.needle().len()..])
        })
    }
}
