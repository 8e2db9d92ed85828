//! Lays a pattern out as a flat program, if it is flat.

use super::{FlatProgram, Head, Piece, SetRun, UNLIMITED};
use crate::engine::matcher::groups::Border;
use crate::engine::vector::ByteSet;
use crate::engine::vector::stencil::{STENCIL_LEN, Stencil};
use crate::syntax::{Ast, CharSet, Look, Node, NodeId, Repeat, SetId};

/// A larger pattern is left to the automata, whose cost does not grow with it.
const MOST_NODES: u32 = 2000;
const MOST_STRINGS: usize = 16;
/// Listing an alternation's strings recurses, so it gives up at this depth.
const DEEPEST: usize = 32;
/// A character outside ASCII starts with one of these, and only there can a run give back.
const LEAD_BYTES: ByteSet = ByteSet::between(0xc2, 0xf4);

enum Task {
    Visit(NodeId),
    CloseGroup(u32),
}

struct Compiler<'a> {
    ast: &'a Ast,
    pieces: Vec<Piece>,
    /// For each piece, the bytes that its head can start with.
    first_bytes: Vec<ByteSet>,
    /// The assertion and the strings, all of one length, with which the next piece begins.
    look: Option<Look>,
    strings: Vec<Vec<ByteSet>>,
    /// Some set in those strings has members outside ASCII.
    is_wide: bool,
}

impl FlatProgram {
    pub fn new(ast: &Ast) -> Option<Self> {
        if ast.shape(ast.root).size > MOST_NODES {
            return None;
        }
        let (pieces, first_bytes, strings) = (Vec::new(), Vec::new(), vec![Vec::new()]);
        let mut compiler =
            Compiler { ast, pieces, first_bytes, look: None, strings, is_wide: false };
        let mut groups = vec![[Border::default(); 2]; ast.groups + 1];
        let mut tasks = vec![Task::CloseGroup(0), Task::Visit(ast.root)];
        let mut groups_met = 0;
        while let Some(task) = tasks.pop() {
            match task {
                Task::CloseGroup(group) => groups[group as usize][1] = compiler.here(),
                Task::Visit(id) => match ast[id] {
                    Node::Group { index, body } => {
                        groups[index as usize][0] = compiler.here();
                        groups_met += 1;
                        tasks.extend([Task::CloseGroup(index), Task::Visit(body)]);
                    }
                    Node::Concat(pieces) => {
                        tasks.extend(ast[pieces].iter().rev().copied().map(Task::Visit));
                    }
                    _ if ast.shape(id).has_group => return None,
                    _ => compiler.add(id)?,
                },
            }
        }
        compiler.end_piece(None);
        let first_bytes = compiler.find_contested_bytes();
        let pieces = compiler.pieces;
        let first_run = pieces.iter().position(|piece| piece.run.is_some());
        (groups_met == ast.groups).then_some(Self { pieces, groups, first_bytes, first_run })
    }
}

impl Compiler<'_> {
    fn here(&self) -> Border {
        Border { piece: self.pieces.len() as u32, distance: self.strings[0].len() as u32 }
    }

    /// `None` if the node is not flat.
    fn add(&mut self, id: NodeId) -> Option<()> {
        match self.ast[id] {
            Node::Empty => {}
            Node::Look(look) => {
                self.end_piece(None);
                self.look = Some(look);
            }
            Node::Set(set) => self.add_to_string(set)?,
            Node::Repeat(Repeat { body, min, max, minimal: false }) => {
                let Node::Set(set) = self.ast[body] else { return None };
                if max == Some(min) && min <= 4 {
                    return (0..min).try_for_each(|_| self.add_to_string(set));
                }
                let (members, is_wide) = ByteSet::of_chars(&self.ast[set], self.ast.encoding);
                let counts_nothing = min <= 1 && max.is_none();
                let ascii_stops = (is_wide && counts_nothing && has_all_non_ascii(&self.ast[set]))
                    .then(|| !(members | ByteSet::NON_ASCII));
                if members.is_empty() {
                    return None;
                }
                let (min, max) = (min.into(), max.map_or(UNLIMITED, usize::from));
                let (stops, takes_all, contested) =
                    (!members, (!members).is_empty(), ByteSet::EMPTY);
                self.end_piece(Some(SetRun {
                    stops,
                    takes_all,
                    is_wide,
                    ascii_stops,
                    min,
                    max,
                    contested,
                }));
            }
            Node::Alt(_) => {
                let spelled = self.spell(self.strings.clone(), id, 0).or_else(|| {
                    self.end_piece(None);
                    self.spell(vec![Vec::new()], id, 0)
                })?;
                // A wide set is spelled as one byte, but can take more. So where `é` matches, `..` might
                // match too and end later, unless all branches have as many characters.
                let may_end_apart = self.is_wide && !self.ast.shape(id).is_fixed_length();
                if may_end_apart || spelled.iter().any(|string| string.len() != spelled[0].len()) {
                    return None;
                }
                self.strings = spelled;
            }
            _ => return None,
        }
        Some(())
    }

    fn add_to_string(&mut self, set: SetId) -> Option<()> {
        let (shortest, _) = self.ast.set_byte_lengths(set);
        if self.strings[0].len() + usize::from(shortest) > STENCIL_LEN {
            self.end_piece(None);
        }
        let bytes = self.bytes(set)?;
        self.strings.iter_mut().for_each(|string| string.extend(bytes.clone()));
        Some(())
    }

    fn end_piece(&mut self, run: Option<SetRun>) {
        let strings = std::mem::replace(&mut self.strings, vec![Vec::new()]);
        let (look, head_len) = (self.look.take(), strings[0].len());
        let first_sets = strings.iter().filter_map(|string| string.first());
        let first = first_sets.fold(ByteSet::EMPTY, |all, &set| all | set);
        let head = match head_len {
            0 if look.is_none() && run.is_none() => return,
            0 => Head::Empty,
            1 => match (first.bytes().next(), first.bytes().nth(1)) {
                (Some(only), None) => Head::Byte(only),
                _ => Head::Set(first),
            },
            _ => Head::Strings(strings.iter().map(|string| Stencil::new(string)).collect()),
        };
        let is_head_wide = std::mem::take(&mut self.is_wide);
        self.pieces.push(Piece { look, head, head_len, is_head_wide, run });
        self.first_bytes.push(widened(first, is_head_wide));
    }

    /// Each of `prefixes` followed by each string that the node matches.
    fn spell(
        &mut self,
        mut prefixes: Vec<Vec<ByteSet>>,
        id: NodeId,
        depth: usize,
    ) -> Option<Vec<Vec<ByteSet>>> {
        let ast = self.ast;
        match ast[id] {
            _ if depth > DEEPEST => return None,
            Node::Set(set) => {
                let bytes = self.bytes(set)?;
                prefixes.iter_mut().for_each(|prefix| prefix.extend(bytes.clone()));
            }
            Node::Concat(pieces) => {
                for &piece in &ast[pieces] {
                    prefixes = self.spell(prefixes, piece, depth + 1)?;
                }
            }
            Node::Alt(branches) => {
                let each =
                    ast[branches].iter().map(|&id| self.spell(prefixes.clone(), id, depth + 1));
                prefixes = each.collect::<Option<Vec<_>>>()?.concat();
            }
            _ => return None,
        }
        let fits = prefixes.iter().all(|prefix| prefix.len() <= STENCIL_LEN);
        (fits && prefixes.len() <= MOST_STRINGS).then_some(prefixes)
    }

    /// The bytes of a literal character, or else the members that are one byte long. `None` if
    /// there are none, as the piece would then be undecided wherever it matters.
    fn bytes(
        &mut self,
        set: SetId,
    ) -> Option<impl ExactSizeIterator<Item = ByteSet> + Clone + use<>> {
        let (single, has_longer) = ByteSet::of_chars(&self.ast[set], self.ast.encoding);
        let (mut sets, mut len) = ([single; 4], 1);
        match *self.ast[set].ranges() {
            [(first, last)] if has_longer && first == last => {
                let mut encoded = [0; 4];
                len = char::from_u32(first)?.encode_utf8(&mut encoded).len();
                sets.iter_mut().zip(encoded).for_each(|(set, byte)| set.insert(byte));
            }
            _ if single.is_empty() => return None,
            _ => self.is_wide |= has_longer,
        }
        Some(sets.into_iter().take(len))
    }

    /// Fills in each run's `contested`, and returns the bytes with which the pattern can start.
    fn find_contested_bytes(&mut self) -> ByteSet {
        // A match can end before any byte.
        let mut next = !ByteSet::EMPTY;
        for (piece, &first) in self.pieces.iter_mut().zip(&self.first_bytes).rev() {
            if let Some(run) = &mut piece.run {
                let given_back = run.ascii_stops.map_or(!run.stops, |_| !run.stops | LEAD_BYTES);
                run.contested = !(!given_back | !next);
                let members = widened(!run.stops, run.is_wide);
                next = if run.min == 0 { members | next } else { members };
            }
            if piece.head_len > 0 {
                next = first;
            }
            if matches!(piece.look, Some(Look::End | Look::BufferEnd)) {
                next = ByteSet::EMPTY;
            }
        }
        next
    }
}

fn widened(bytes: ByteSet, is_wide: bool) -> ByteSet {
    if is_wide { bytes | ByteSet::NON_ASCII } else { bytes }
}

fn has_all_non_ascii(set: &CharSet) -> bool {
    let covers = |low, high| set.ranges().iter().any(|&(first, last)| first <= low && high <= last);
    set.count() > 0x10_0000 && covers(0x80, 0xd7ff) && covers(0xe000, 0x10_ffff)
}
