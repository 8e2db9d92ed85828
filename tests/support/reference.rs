//! The matching rule of `docs/matching.md`, read directly. It shares no code with the library.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::pattern::{Case, Re};

pub type Groups = Vec<Option<Range<usize>>>;

/// Offsets here count characters.
type Span = Range<usize>;
type Spans = BTreeMap<usize, Span>;

/// One way to match a span: the groups that it sets, and the weight of each character.
#[derive(Clone, Default)]
struct Parse {
    groups: Spans,
    weights: Vec<usize>,
    /// Each time that a group closed, in order: its number and its span.
    closings: Vec<(usize, Span)>,
}

impl Parse {
    /// This and then `rest`, which leaves `groups` set.
    fn then(&self, rest: &Parse, groups: Spans) -> Parse {
        let weights = [&self.weights[..], &rest.weights].concat();
        Parse { groups, weights, closings: [&self.closings[..], &rest.closings].concat() }
    }
}

/// The groups of the best match, in bytes.
pub fn reference_match(case: &Case) -> Option<Groups> {
    let mut groups = best_parse(case)?.groups;
    Some((0..=case.groups()).map(|n| groups.remove(&n).map(|span| case.in_bytes(span))).collect())
}

/// Every iteration in the best match, with its group, in bytes. Each comes after those inside it.
#[allow(dead_code, reason = "not every test that shares this file asks for them")]
pub fn reference_iterations(case: &Case) -> Option<Vec<(usize, Range<usize>)>> {
    let closings = best_parse(case)?.closings.into_iter();
    Some(closings.map(|(group, span)| (group, case.in_bytes(span))).collect())
}

fn best_parse(case: &Case) -> Option<Parse> {
    let mut matcher = Matcher { case, known: HashMap::new() };
    let Range { start: first, end: last } = case.range;
    (first..=if case.anchored { first } else { last }).find_map(|start| {
        let parses =
            (start..=last).flat_map(|end| matcher.parses(&case.re, 0, start..end, &Spans::new()));
        // At the first difference: no weight, then the end of the match, then the lower weight.
        let mut best = parses.min_by_key(|parse| {
            parse.weights.iter().map(|weight| 2 * weight).chain([1]).collect::<Vec<_>>()
        })?;
        let whole = start..start + best.weights.len();
        best.groups.insert(0, whole.clone());
        best.closings.push((0, whole));
        Some(best)
    })
}

/// The arguments of `Matcher::parses`, less the groups that nothing refers to.
type Question = (*const Re, usize, Span, Vec<(usize, Span)>);

struct Matcher<'c> {
    case: &'c Case,
    known: HashMap<Question, Vec<Parse>>,
}

impl Matcher<'_> {
    /// The ways for `re` to match exactly `span`, best first by rules 2 to 6. `done` counts a
    /// repetition's iterations so far, and `earlier` has the groups set before `re`.
    fn parses(&mut self, re: &Re, done: usize, span: Span, earlier: &Spans) -> Vec<Parse> {
        let key = (re as *const Re, done, span.clone(), self.referred_to(earlier));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let read_if = |matches| {
            vec![Parse { weights: vec![0; span.len()], ..Parse::default() }; usize::from(matches)]
        };
        let all = match re {
            Re::Char(set) => read_if(span.len() == 1 && self.case.is_member(set, span.start)),
            Re::Look(look) => read_if(span.is_empty() && self.case.holds(look, span.start)),
            Re::BackRef(group) => read_if(earlier.get(group).cloned().is_some_and(|group| {
                group.len() == span.len()
                    && group.zip(span.clone()).all(|(a, b)| self.case.same(a, b))
            })),
            Re::Group(index, body) => self.sequence(
                &[Turn::Open(*index), Turn::Piece(body), Turn::Close(*index)],
                span,
                earlier,
            ),
            Re::Concat(pieces) => {
                self.sequence(&pieces.iter().flat_map(turns).collect::<Vec<_>>(), span, earlier)
            }
            Re::Alt(branches) => {
                branches.iter().flat_map(|re| self.parses(re, 0, span.clone(), earlier)).collect()
            }
            Re::Repeat { .. } => self.iterations(re, done, span, earlier),
        };
        // Of the ways that no back-reference can tell apart, only the lightest can ever win.
        let mut kept: Vec<Parse> = Vec::new();
        for parse in all {
            let is_alike =
                |other: &Parse| self.referred_to(&other.groups) == self.referred_to(&parse.groups);
            if !kept.iter().any(|other| is_alike(other) && other.weights <= parse.weights) {
                kept.push(parse);
            }
        }
        self.known.insert(key, kept.clone());
        kept
    }

    fn referred_to(&self, groups: &Spans) -> Vec<(usize, Span)> {
        groups.clone().into_iter().filter(|(group, _)| self.case.re.refers_to(*group)).collect()
    }

    fn sequence(&mut self, turns: &[Turn], span: Span, earlier: &Spans) -> Vec<Parse> {
        let only =
            |groups, closings| vec![(span.start, Parse { groups, closings, weights: Vec::new() })];
        let firsts = match turns.first() {
            None => return vec![Parse::default(); usize::from(span.is_empty())],
            Some(&Turn::Open(group)) => only([(group, span.clone())].into(), Vec::new()),
            Some(&Turn::Close(group)) => {
                let closed = [(group, earlier[&group].start..span.start)];
                only(closed.clone().into(), closed.into())
            }
            Some(&Turn::Piece(piece)) => {
                let mut cuts: Vec<usize> = (span.start..=span.end).collect();
                if !is_reluctant(piece) {
                    cuts.reverse();
                }
                let mut up_to = |cut| {
                    self.parses(piece, 0, span.start..cut, earlier)
                        .into_iter()
                        .map(move |p| (cut, p))
                };
                cuts.into_iter().flat_map(&mut up_to).collect()
            }
        };
        let mut all = Vec::new();
        for (cut, first) in firsts {
            let with = |a: &Spans, b: &Spans| a.clone().into_iter().chain(b.clone()).collect();
            for rest in self.sequence(&turns[1..], cut..span.end, &with(earlier, &first.groups)) {
                all.push(first.then(&rest, with(&first.groups, &rest.groups)));
            }
        }
        all
    }

    /// Past the first iteration, only the ways that iterate at least once more.
    fn iterations(&mut self, re: &Re, done: usize, span: Span, earlier: &Spans) -> Vec<Parse> {
        let &Re::Repeat { ref body, min, max, minimal } = re else { unreachable!() };
        let weight = usize::from(minimal && !(done < min && body.fixed_length().is_some()));
        let may_be_empty = done < min || span.is_empty();
        let cuts = (span.start + usize::from(!may_be_empty)..=span.end).rev();
        let mut all = Vec::new();
        for cut in cuts.filter(|_| max != Some(done)) {
            for mut first in self.parses(body, 0, span.start..cut, earlier) {
                first.weights.iter_mut().for_each(|own| *own += weight);
                if cut == span.end && done + 1 >= min {
                    all.push(first.clone());
                }
                if done < min || !span.is_empty() {
                    for rest in self.parses(re, done + 1, cut..span.end, earlier) {
                        all.push(first.then(&rest, rest.groups.clone()));
                    }
                }
            }
        }
        if done == 0 && min == 0 && span.is_empty() {
            all.insert(if minimal { 0 } else { all.len() }, Parse::default());
        }
        all
    }
}

/// A step of a concatenation, once the parentheses around reluctant sequences are opened up.
#[derive(Clone, Copy)]
enum Turn<'r> {
    Piece(&'r Re),
    Open(usize),
    Close(usize),
}

fn turns(piece: &Re) -> Vec<Turn<'_>> {
    match piece {
        Re::Group(index, body) if is_reluctant(piece) => {
            [vec![Turn::Open(*index)], turns(body), vec![Turn::Close(*index)]].concat()
        }
        Re::Concat(pieces) if is_reluctant(piece) => pieces.iter().flat_map(turns).collect(),
        _ => vec![Turn::Piece(piece)],
    }
}

fn is_reluctant(re: &Re) -> bool {
    match re {
        Re::Repeat { minimal, .. } => *minimal,
        Re::Group(_, body) => is_reluctant(body),
        Re::Concat(pieces) => pieces.iter().any(is_reluctant),
        _ => false,
    }
}
