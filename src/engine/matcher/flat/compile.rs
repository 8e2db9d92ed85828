//! Lays a pattern out as a flat program, if it is flat.

use super::{FlatProgram, Head, Piece, SetRun, UNLIMITED};
use crate::engine::matcher::groups::Border;
use crate::engine::skip::prefilter::exact_strings;
use crate::engine::vector::{ByteSet, Stencil};
use crate::syntax::{Ast, CharSet, Look, Node, NodeId, Repeat, SetId};

/// A larger pattern is left to the automata, whose cost does not grow with it.
const MOST_NODES: u32 = 2000;
const MOST_STRINGS: usize = 16;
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
    heads: Vec<ByteSet>,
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
        let (pieces, heads, strings) = (Vec::new(), Vec::new(), vec![Vec::new()]);
        let mut compiler = Compiler { ast, pieces, heads, look: None, strings, is_wide: false };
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
        compiler.look_ahead();
        let pieces = compiler.pieces;
        let shortest = pieces.iter().map(Piece::shortest).sum();
        let first_run = pieces.iter().position(|piece| piece.run.is_some());
        (groups_met == ast.groups).then_some(Self { pieces, groups, first_run, shortest })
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
            Node::Set(set) => self.add_character(id, set)?,
            Node::Repeat(Repeat { body, min, max, minimal: false }) => {
                let Node::Set(set) = self.ast[body] else { return None };
                if max == Some(min) && min <= 4 {
                    return (0..min).try_for_each(|_| self.add_character(body, set));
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
            Node::Alt(_) => self.add_strings(id)?,
            _ => return None,
        }
        Some(())
    }

    /// Of a set with members of one byte and longer ones, the head holds only the former.
    fn add_character(&mut self, id: NodeId, set: SetId) -> Option<()> {
        let (single, has_longer) = ByteSet::of_chars(&self.ast[set], self.ast.encoding);
        if single.is_empty() {
            return self.add_strings(id).filter(|_| has_longer);
        }
        if self.strings[0].len() == Stencil::AT_ONCE {
            self.end_piece(None);
        }
        self.strings.iter_mut().for_each(|string| string.push(single));
        self.is_wide |= has_longer;
        Some(())
    }

    /// The strings are spelled out in full, so if all have as many bytes, any that fits will do.
    fn add_strings(&mut self, id: NodeId) -> Option<()> {
        let len =
            self.ast.shape(id).fixed_bytes().filter(|&len| len as usize <= Stencil::AT_ONCE)?;
        let strings = exact_strings(self.ast, id);
        let strings = strings.filter(|strings| (1..=MOST_STRINGS).contains(&strings.len()))?;
        if self.strings[0].len() + len as usize > Stencil::AT_ONCE
            || self.strings.len() * strings.len() > MOST_STRINGS
        {
            self.end_piece(None);
        }
        let extended = |prefix: &Vec<ByteSet>| {
            strings.iter().map(|string| [&prefix[..], string].concat()).collect::<Vec<_>>()
        };
        self.strings = self.strings.iter().flat_map(extended).collect();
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
            _ => Head::Strings(strings.iter().map(|it| Stencil::new(it.iter().copied())).collect()),
        };
        let has_look_or_head = look.is_some() || head_len > 0;
        let is_head_wide = std::mem::take(&mut self.is_wide);
        self.pieces.push(Piece {
            look,
            head,
            head_len,
            is_head_wide,
            has_look_or_head,
            run,
            rest_len: 0,
        });
        self.heads.push(widened(first, is_head_wide));
    }

    /// Tells each piece what it needs to know of those after it.
    fn look_ahead(&mut self) {
        let mut rest_len = 0;
        // A match can end before any byte.
        let mut next = !ByteSet::EMPTY;
        for (piece, &first) in self.pieces.iter_mut().zip(&self.heads).rev() {
            piece.rest_len = rest_len;
            rest_len += piece.shortest();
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
    }
}

fn widened(bytes: ByteSet, is_wide: bool) -> ByteSet {
    if is_wide { bytes | ByteSet::NON_ASCII } else { bytes }
}

fn has_all_non_ascii(set: &CharSet) -> bool {
    let covers = |low, high| set.ranges().iter().any(|&(first, last)| first <= low && high <= last);
    set.count() > 0x10_0000 && covers(0x80, 0xd7ff) && covers(0xe000, 0x10_ffff)
}
