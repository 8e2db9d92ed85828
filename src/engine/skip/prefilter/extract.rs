//! Picks the cheapest thing to search for that every match contains.

use super::approach::{Approach, Stage};
use super::needles::{LONGEST_NEEDLE, MOST_NEEDLES, Needle, Speller};
use super::probing::ProbePlan;
use super::spelling::Spellings;
use crate::engine::support::cost;
use crate::engine::vector::{self, ByteSet, LONGEST_RUN};
use crate::instrument::{FastPath, takes};
use crate::syntax::{Ast, Node, NodeId, Repeat};

/// Looking inside alternations and loops recurses, so it stops at this depth.
const DEEPEST: usize = 4;

/// In a long string, needles are tried from every so many characters.
const STRIDE: usize = 16;

/// A guess at how many of a needle's occurrences have the assertions at its ends.
const AT_EDGES: f32 = 0.4;

/// In cycles for each byte. Trying one more needle takes as long as this saves on 100 kB of text.
const WORTHWHILE_GAIN: f32 = 0.04;

pub(super) enum Target {
    Needles(Vec<Needle>, ProbePlan),
    /// So many bytes of the set in a row.
    Run(ByteSet, usize),
}

pub(super) struct Choice {
    pub target: Target,
    pub approach: Approach,
    /// The needles are the whole pattern.
    pub is_exact: bool,
    /// For each byte of text.
    cost: f32,
}

/// `None` if nothing is rare enough to be worth searching for.
pub(super) fn choose<'a>(
    ast: &'a Ast,
    spellings: Spellings<'a>,
) -> Option<(Choice, Spellings<'a>)> {
    let mut extractor = Extractor { ast, speller: Speller::new(ast, spellings) };
    let choice = extractor.best_in(ast.root, 0)?;
    Some((choice, extractor.speller.spellings))
}

struct Extractor<'a> {
    ast: &'a Ast,
    speller: Speller<'a>,
}

/// The search for the best choice in one sequence of pieces.
struct Ranking {
    best: Option<Choice>,
    /// The pieces before the one now being tried.
    approach: Approach,
    /// What a hit costs after that approach.
    hit_cost: f32,
}

impl Ranking {
    fn to_beat(&self) -> f32 {
        self.best.as_ref().map_or(cost::PREFILTER_BREAK_EVEN, |best| best.cost)
    }

    /// Whether even a needle that never turned up by chance could gain enough to look for it.
    fn is_open(&self) -> bool {
        self.to_beat()
            > WORTHWHILE_GAIN + (vector::costs().probing(true, 2) + cost::REAL_HITS * self.hit_cost)
    }
}

/// So many iterations of a node. Most pieces are just one.
type Piece = Repeat;

fn once(body: NodeId) -> Piece {
    Piece { body, min: 1, max: Some(1), minimal: false }
}

fn is_once(piece: Piece) -> bool {
    piece.min == 1 && piece.max == Some(1)
}

impl Extractor<'_> {
    fn best_in(&mut self, node: NodeId, depth: usize) -> Option<Choice> {
        if self.ast.shape(node).can_be_empty() || depth > DEEPEST {
            return None;
        }
        let pieces = self.pieces(node);
        let mut ranking =
            Ranking { best: None, approach: Approach::default(), hit_cost: cost::FIXED_HIT };
        self.try_pieces(&mut ranking, &pieces, pieces.len(), depth);
        if ranking.is_open() && pieces.len() > 1 {
            (ranking.approach, ranking.hit_cost) = (Approach::default(), cost::FIXED_HIT);
            self.try_run(&mut ranking, &self.stage(once(node)));
        }
        ranking.best
    }

    /// Tries what starts in each of the first `count` pieces.
    fn try_pieces(&mut self, ranking: &mut Ranking, pieces: &[Piece], count: usize, depth: usize) {
        let mut plain_before = 0;
        for (index, &piece) in pieces.iter().enumerate().take(count) {
            // Needles that start in the middle of a string add nothing to those from its start, and
            // those that start in an optional loop nothing to those after it.
            let is_optional_loop = piece.min == 0 && piece.max != Some(1);
            if plain_before % STRIDE == 0
                && !is_optional_loop
                && (index == 0 || takes(FastPath::InnerNeedles))
            {
                ranking.hit_cost = self.hit_cost(&ranking.approach);
                self.try_needles(ranking, &pieces[index..], depth == 0 && index == 0);
            }
            if !ranking.is_open() || self.speller.work_left == 0 {
                break;
            }
            let stage = self.stage(piece);
            if self.is_plain(piece) {
                plain_before += 1;
            } else {
                plain_before = 0;
                ranking.hit_cost = self.hit_cost(&ranking.approach);
                self.try_run(ranking, &stage);
                if is_once(piece) {
                    self.try_branches(ranking, piece.body, depth);
                } else {
                    self.try_last_iterations(ranking, piece, &pieces[index + 1..], depth);
                }
            }
            ranking.approach.push(stage);
        }
    }

    /// The node as a flat sequence.
    fn pieces(&self, node: NodeId) -> Vec<Piece> {
        let (mut pieces, mut pending) = (Vec::new(), vec![node]);
        while let Some(id) = pending.pop() {
            match self.ast[id] {
                Node::Group { body, .. } => pending.push(body),
                Node::Repeat(repeat) if is_once(repeat) => pending.push(repeat.body),
                Node::Repeat(repeat) => pieces.push(repeat),
                Node::Concat(inner) => pending.extend(self.ast[inner].iter().rev()),
                _ => pieces.push(once(id)),
            }
        }
        pieces
    }

    /// Whether the piece adds to each needle without ending it or making several of it.
    fn is_plain(&mut self, piece: Piece) -> bool {
        match self.ast[piece.body] {
            _ if !is_once(piece) => false,
            Node::Set(set) => self.speller.spellings.of(set).is_some_and(|s| s.is_plain()),
            Node::Look(_) | Node::Empty => true,
            _ => false,
        }
    }

    /// Tries needles that start in the last two iterations that a loop must have, and go on into
    /// what follows. For `([0-9]+\.){3}` that finds a dot between digits.
    fn try_last_iterations(
        &mut self,
        ranking: &mut Ranking,
        piece: Piece,
        rest: &[Piece],
        depth: usize,
    ) {
        let (last, body) = (piece.min.min(2), self.ast.shape(piece.body));
        let is_spelled_whole = piece.max == Some(piece.min) && body.is_fixed_length();
        if last == 0 || is_spelled_whole || depth >= DEEPEST || !takes(FastPath::NeedlesInLoops) {
            return;
        }
        let earlier =
            Piece { min: piece.min - last, max: piece.max.map(|max| max - last), ..piece };
        let mut pieces = self.pieces(piece.body);
        let count = pieces.len();
        pieces = pieces.repeat(last.into());
        pieces.extend(rest.iter().take(LONGEST_NEEDLE));
        let outer = ranking.approach.clone();
        ranking.approach.push(self.stage(earlier));
        self.try_pieces(ranking, &pieces, count, depth + 1);
        ranking.approach = outer;
    }

    fn try_needles(&mut self, ranking: &mut Ranking, pieces: &[Piece], is_whole_pattern: bool) {
        let may_be_exact =
            is_whole_pattern && self.ast.shape(self.ast.root).max_bytes as usize <= LONGEST_NEEDLE;
        for longest in [LONGEST_NEEDLE, 4, 2, 1] {
            let speller = &mut self.speller;
            (speller.longest, speller.is_exact, speller.has_overflowed) = (longest, true, false);
            let mut needles = vec![Needle::EMPTY];
            let mut rest = pieces;
            while let Some((&piece, later)) = rest.split_first() {
                if !needles.iter().any(|needle| needle.can_grow) {
                    break;
                }
                // More needles are dearer to search for, so those so far may be the best.
                if !self.is_plain(piece) {
                    self.offer(ranking, &needles, false);
                    if !ranking.is_open() && !may_be_exact {
                        return;
                    }
                }
                self.speller.append_repetition(&mut needles, piece, 0);
                rest = later;
            }
            let is_exact = may_be_exact
                && self.speller.is_exact
                && needles.iter().all(|needle| needle.can_grow)
                && !self.ast.has_minimal()
                && takes(FastPath::ExactNeedles);
            self.offer(ranking, &needles, is_exact);
            if !self.speller.has_overflowed || needles.iter().all(|needle| needle.len() >= 2) {
                break;
            }
        }
    }

    fn offer(&mut self, ranking: &mut Ranking, needles: &[Needle], is_exact: bool) {
        let hit_cost = if is_exact { cost::EXACT_HIT } else { ranking.hit_cost };
        if let Some((plan, cost)) = self.price(needles, hit_cost, ranking.to_beat()) {
            let target = Target::Needles(needles.to_vec(), plan);
            ranking.best =
                Some(Choice { target, approach: ranking.approach.clone(), is_exact, cost });
        }
    }

    /// How to search for the needles and what it costs, if that is less than `to_beat`.
    fn price(
        &mut self,
        needles: &[Needle],
        hit_cost: f32,
        to_beat: f32,
    ) -> Option<(ProbePlan, f32)> {
        if needles.is_empty() || needles.iter().any(|needle| needle.len() == 0) {
            return None;
        }
        debug_assert!(hit_cost > 0.0);
        let by_chance: f32 = needles.iter().map(|needle| self.chance(needle)).sum();
        let of_hits = (by_chance + cost::REAL_HITS) * hit_cost;
        if of_hits + vector::costs().probing(true, needles[0].len().min(2)) >= 0.97 * to_beat {
            return None;
        }
        self.speller.work_left = self.speller.work_left.saturating_sub(8 * needles.len());
        let plan = ProbePlan::new(needles, &self.speller.spellings);
        (of_hits + plan.cost < to_beat).then_some((plan, of_hits + plan.cost))
    }

    /// How often the needle turns up at a byte of text.
    fn chance(&self, needle: &Needle) -> f32 {
        let chances = needle.choices().iter().map(|&id| self.speller.spellings.choice(id).chance);
        let independent: f32 = chances.product();
        // Bytes come in clusters, and texts repeat whole phrases, so neither is left to chance.
        // The power of 7/8 is taken by square roots, as `powf` would make C users link libm.
        let power = |chance: f32| (chance * (chance * chance.sqrt()).sqrt()).sqrt();
        let clustered = if needle.len() > 1 { power(independent) } else { independent };
        let at_edges = if needle.before.or(needle.after).is_some() { AT_EDGES } else { 1.0 };
        clustered * at_edges + 2e-4 / needle.len() as f32
    }

    fn try_run(&self, ranking: &mut Ranking, stage: &Stage) {
        let len = stage.min.min(LONGEST_RUN);
        if len < 3 {
            return;
        }
        let members = !stage.stops;
        let frequencies = self.speller.spellings.frequencies;
        let (chance, hit_cost) =
            (frequencies.of_set(&members), ranking.hit_cost + len as f32 * cost::DFA_BYTE as f32);
        let in_run = chance.powi(len as i32);
        let by_chance = in_run * cost::DFA_BYTE as f32 + in_run * (1.0 - chance) * 0.6 * hit_cost;
        let cost = vector::costs().run + cost::REAL_HITS * hit_cost + by_chance;
        if cost < ranking.to_beat() && takes(FastPath::RunSieve) {
            let (target, approach) = (Target::Run(members, len), ranking.approach.clone());
            ranking.best = Some(Choice { target, approach, is_exact: false, cost });
        }
    }

    /// Looks in every branch of an alternation.
    fn try_branches(&mut self, ranking: &mut Ranking, piece: NodeId, depth: usize) {
        let ast = self.ast;
        let Node::Alt(branches) = ast[piece] else { return };
        let branches = &ast[branches];
        let is_string = |&branch: &NodeId| ast.shape(branch).max_bytes <= STRIDE as u32;
        if branches.len() > MOST_NEEDLES
            || branches.iter().all(is_string)
            || !takes(FastPath::NeedlesInBranches)
        {
            return;
        }
        let (mut all, mut stages) = (Vec::new(), Vec::new());
        for &branch in branches {
            match self.best_in(branch, depth + 1) {
                Some(Choice { target: Target::Needles(needles, _), approach, .. })
                    if all.len() + needles.len() <= MOST_NEEDLES =>
                {
                    all.extend(needles);
                    stages.push(approach.as_one_stage());
                }
                _ => return,
            }
        }
        let mut approach = ranking.approach.clone();
        stages.into_iter().reduce(Stage::or).into_iter().for_each(|stage| approach.push(stage));
        if let Some((plan, cost)) = self.price(&all, self.hit_cost(&approach), ranking.to_beat()) {
            let target = Target::Needles(all, plan);
            ranking.best = Some(Choice { target, approach, is_exact: false, cost });
        }
    }

    /// Starting the automaton, and having it read the approach.
    fn hit_cost(&self, approach: &Approach) -> f32 {
        let expected_len = |stage: &Stage| {
            if stage.max <= 4 {
                return stage.max as f32;
            }
            let stop = self.speller.spellings.frequencies.of_set(&stage.stops);
            (1.0 / stop).min(stage.max as f32).min(300.0)
        };
        let start = if approach.is_fixed() { cost::FIXED_HIT } else { cost::VARIABLE_HIT };
        start + cost::DFA_BYTE as f32 * approach.stages().iter().map(expected_len).sum::<f32>()
    }

    /// What a piece can match, as loosely as one stage can say it.
    fn stage(&self, Piece { body, min, max, .. }: Piece) -> Stage {
        let (ast, stops, shape) = (self.ast, !self.bytes_in(body), self.ast.shape(body));
        let (min, max) = (usize::from(min), max.map_or(usize::MAX, usize::from));
        if matches!(ast[ast.ungrouped(body)], Node::Set(_)) && shape.fixed_bytes().is_none() {
            return Stage { stops, min, max, counts_characters: true };
        }
        let most = if shape.max_bytes == u32::MAX { usize::MAX } else { shape.max_bytes as usize };
        let (min, max) = (min.saturating_mul(shape.min_bytes as usize), max.saturating_mul(most));
        Stage { stops, min, max, counts_characters: false }
    }

    fn bytes_in(&self, node: NodeId) -> ByteSet {
        let ast = self.ast;
        let (mut bytes, mut pending, mut next) = (ByteSet::EMPTY, Vec::new(), Some(node));
        while let Some(id) = next.take().or_else(|| pending.pop()) {
            match ast[id] {
                Node::Set(set) => bytes = bytes | ByteSet::in_chars(&ast[set], ast.encoding),
                Node::Concat(children) | Node::Alt(children) => pending.extend(&ast[children]),
                Node::Group { body, .. } | Node::Repeat(Repeat { body, .. }) => next = Some(body),
                Node::BackRef(_) => return !ByteSet::EMPTY,
                _ => {}
            }
        }
        bytes
    }
}
