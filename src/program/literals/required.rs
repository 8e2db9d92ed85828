//! The strings that every match of a pattern contains, as a formula in conjunctive normal form.
//!
//! The tree is read from left to right, keeping the strings with one of which the match so far must
//! end. Where they cannot be extended, as at a loop or a large set, they become a clause.

use crate::sort;
use crate::syntax::{Ast, Node, NodeId, Repeat, SetId};

/// Set in every byte of the strings, and to be set in the text that they are compared with. Most
/// letters then have one spelling for both their cases. That other bytes fall together too only
/// lets more texts through.
pub(crate) const CASE_BIT: u8 = 0x20;

/// A shorter string is in so many texts that a clause with one rules out too few.
const SHORTEST: usize = 3;

/// Strings this long are seldom met by chance, so making more of them to lengthen them is a loss.
const LONG_ENOUGH: usize = 8;

/// The most strings that multiplying may make.
const LARGEST_PRODUCT: usize = 96;

/// A set with up to so many spellings is taken for a letter. One with up to `LARGEST_SET` members,
/// such as the hexadecimal digits, is only spelled out to complete strings that are too short.
const LETTER_SPELLINGS: usize = 3;
const LARGEST_SET: usize = 22;

/// The reading recurses, so it goes no deeper than this.
const DEEPEST: usize = 24;

/// These have no `CASE_BIT`, and so are in no string.
const END_OF_STRING: u8 = 0;
const END_OF_CLAUSE: u8 = 1;

type Strings = Vec<Vec<u8>>;

/// Every match contains at least one string of each clause.
#[derive(Default)]
pub(crate) struct Required(Box<[u8]>);

impl Required {
    pub fn of(ast: &Ast) -> Self {
        let spellings = vec![None; ast.sets().len()];
        let mut reader = Reader { ast, spellings, endings: anything(), clauses: Vec::new() };
        reader.read(ast.root, 0);
        reader.close();
        let clauses = reader.clauses.iter().map(|clause| clause.join(&END_OF_STRING));
        Self(clauses.collect::<Vec<_>>().join(&END_OF_CLAUSE).into())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// No string has fewer than three bytes.
    pub fn clauses(&self) -> impl Iterator<Item: Iterator<Item = &[u8]>> {
        let clauses = self.0.split(|&byte| byte == END_OF_CLAUSE).filter(|all| !all.is_empty());
        clauses.map(|clause| clause.split(|&byte| byte == END_OF_STRING))
    }

    pub fn heap_size(&self) -> usize {
        self.0.len()
    }
}

fn anything() -> Strings {
    vec![Vec::new()]
}

fn shortest(strings: &Strings) -> usize {
    strings.iter().map(Vec::len).min().unwrap_or(0)
}

/// The same choice of endings, with none that the empty string makes needless or that comes twice.
fn tidied(mut strings: Strings) -> Strings {
    if shortest(&strings) == 0 {
        return anything();
    }
    sort::by(&mut strings, Ord::cmp);
    strings.dedup();
    strings
}

struct Reader<'a> {
    ast: &'a Ast,
    /// For each set, once that is known: its spellings, or none if it is too large.
    spellings: Vec<Option<Strings>>,
    endings: Strings,
    clauses: Vec<Strings>,
}

impl Reader<'_> {
    fn read(&mut self, id: NodeId, depth: usize) {
        let ast = self.ast;
        match ast[id] {
            _ if depth > DEEPEST => self.close(),
            Node::BackRef(_) => self.close(),
            Node::Set(set) => self.character(set),
            Node::Alt(_) => self.alternation(ast.children(id).iter().copied().map(Some), depth),
            Node::Repeat(repeat) => self.repetition(repeat, depth),
            Node::Empty | Node::Look(_) | Node::Group { .. } | Node::Concat(_) => {
                ast.children(id).iter().for_each(|&child| self.read(child, depth + 1));
            }
        }
    }

    /// Makes a clause of the endings, if they are long enough, and starts afresh.
    fn close(&mut self) {
        let len = shortest(&self.endings);
        if len > 0 {
            let endings = std::mem::replace(&mut self.endings, anything());
            self.clauses.extend((len >= SHORTEST).then_some(endings));
        }
    }

    /// Closes the endings unless it pays to make `ways` strings of each.
    fn make_room(&mut self, ways: usize) {
        let product = self.endings.len() * ways;
        let is_too_many = ways > 1 && product > LARGEST_PRODUCT;
        // A long run of single letters is added to a few endings, but not to thousands.
        let is_costly = ways > 1 || product > LARGEST_PRODUCT;
        if is_too_many || (is_costly && shortest(&self.endings) >= LONG_ENOUGH) {
            self.close();
        }
    }

    fn character(&mut self, set: SetId) {
        let known = self.spellings[set.index()].take();
        let spellings = known.unwrap_or_else(|| self.spell(set));
        let completes = || {
            (1..=SHORTEST).contains(&shortest(&self.endings))
                && self.endings.len() * spellings.len() <= LARGEST_PRODUCT
        };
        if spellings.is_empty() || (spellings.len() > LETTER_SPELLINGS && !completes()) {
            self.close();
        } else {
            self.make_room(spellings.len());
            if let [only] = &spellings[..] {
                self.endings.iter_mut().for_each(|ending| ending.extend(only));
            } else {
                let pairs =
                    self.endings.iter().flat_map(|a| spellings.iter().map(move |b| [&a[..], b]));
                self.endings = pairs.map(|pair| pair.concat()).collect();
            }
        }
        self.spellings[set.index()] = Some(spellings);
    }

    fn spell(&self, set: SetId) -> Strings {
        let set = &self.ast[set];
        if !(1..=LARGEST_SET).contains(&set.count()) {
            return Vec::new();
        }
        let spell = |c| {
            let mut bytes = Vec::new();
            self.ast.encoding.encode(c, &mut bytes);
            bytes.iter_mut().for_each(|byte| *byte |= CASE_BIT);
            bytes
        };
        tidied(set.chars().map(spell).collect())
    }

    /// `None` is an empty branch. Where branches close clauses of their own, the best of each make
    /// one together.
    fn alternation(
        &mut self,
        branches: impl ExactSizeIterator<Item = Option<NodeId>>,
        depth: usize,
    ) {
        self.make_room(branches.len());
        let (before, outer_clauses) = (std::mem::take(&mut self.endings), self.clauses.len());
        let (mut endings, mut best_of_each, mut has_clauses) = (Vec::new(), Vec::new(), false);
        for branch in branches {
            self.endings.clone_from(&before);
            branch.into_iter().for_each(|branch| self.read(branch, depth + 1));
            let own = &self.clauses[outer_clauses..];
            has_clauses |= !own.is_empty();
            // Of equals the last is taken, as the first may be only what all branches begin with.
            let best = own
                .iter()
                .chain([&self.endings])
                .max_by_key(|strings| shortest(strings).min(LONG_ENOUGH));
            best_of_each.extend(best.into_iter().flatten().cloned());
            self.clauses.truncate(outer_clauses);
            endings.append(&mut self.endings);
        }
        let endings = tidied(endings);
        if has_clauses || shortest(&endings) == 0 {
            self.endings = tidied(best_of_each);
            self.close();
        }
        self.endings = endings;
    }

    fn repetition(&mut self, Repeat { body, min, max, .. }: Repeat, depth: usize) {
        let written = min.min(LONG_ENOUGH as u16);
        (0..written).for_each(|_| self.read(body, depth + 1));
        match max.map(|max| max - written) {
            Some(rest @ 0..=2) => {
                (0..rest).for_each(|_| self.alternation([Some(body), None].into_iter(), depth));
            }
            _ => {
                self.close();
                // What follows the loop comes after its last iteration.
                if min > 0 && matches!(self.ast[body], Node::Set(_)) {
                    self.read(body, depth + 1);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::syntax::{Flags, parse};

    fn formula(pattern: &str) -> String {
        let ast = parse(pattern.as_bytes(), Flags::default(), &Limits::default()).unwrap();
        let required = Required::of(&ast);
        let clauses = required
            .clauses()
            .map(|clause| clause.map(String::from_utf8_lossy).collect::<Vec<_>>().join("|"));
        clauses.collect::<Vec<_>>().join(" & ")
    }

    #[test]
    fn strings_reach_across_groups_small_sets_and_short_choices() {
        assert_eq!(formula("(.*) from (.*) port$"), " from  &  port");
        assert_eq!(formula(r"\b(CF)(Net)[Ww]ork"), "cfnetwork");
        assert_eq!(formula("Edge?/[0-9]+"), "edg/|edge/");
        assert_eq!(formula("; {0,2}A(28|32)"), ";  a28|;  a32|; a28|; a32|;a28|;a32");
        assert_eq!(formula("(foo.*x|.*bar)y*"), "bar|foo");
        assert_eq!(formula("ab+cd"), "bcd");
        assert_eq!(formula("SK[0-4]"), "sk0|sk1|sk2|sk3|sk4");
    }

    #[test]
    fn a_pattern_that_can_do_without_a_long_string_requires_nothing() {
        for pattern in ["", "ab", "abc|d", "(abc)*", "(abc)?x", "[0-9]+x", r"(a)\1b", "a.b.c"] {
            assert_eq!(formula(pattern), "", "{pattern}");
        }
    }
}
