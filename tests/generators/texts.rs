//! Texts made for some patterns: their matches and near misses, now crowded and now far apart.

use super::options::Options;
use super::patterns::Node;
use super::random::Random;
use super::run::Case;

/// Bytes that are not UTF-8: stray, cut off, overlong and a surrogate.
const INVALID: &[&[u8]] =
    &[b"\xff", b"\x80", b"\xc3", b"\xe2\x82", b"\xf0\x9f\x98", b"\xc0\x80", b"\xed\xa0\x80"];
const FILLERS: &[&str] = &["~", "~# ", "etaoin shrdlu ", "Aa1 ,.=\"x", "ая é", "中€😀 "];
/// A sample stops repeating once it is this long: in a text, and in a piece that is to be repeated.
const LONG_SAMPLE: usize = 600;
const SHORT_SAMPLE: usize = 8;

pub struct Texts<'r> {
    random: &'r mut Random,
    options: Options,
    patterns: &'r [Node],
    /// The patterns that are not words.
    others: Vec<&'r Node>,
    longest_sample: usize,
}

impl<'r> Texts<'r> {
    pub fn new(case: &'r mut Case, patterns: &'r [Node]) -> Self {
        let others = patterns.iter().filter(|node| !matches!(node, Node::Literal(_))).collect();
        let Case { random, options, .. } = case;
        Self { random, options: *options, patterns, others, longest_sample: LONG_SAMPLE }
    }

    /// The text changes its nature every so often, so that what adapts to it must switch.
    pub fn text(&mut self, len: usize) -> Vec<u8> {
        let mut text = Vec::new();
        let has_invalid = self.random.one_in(3);
        while text.len() < len {
            let end = len.min(text.len() + self.random.within(len / 8..len));
            let widest_gap = self.random.pick(&[1, 3, 12, 60, 300, 2000]);
            let filler = self.filler();
            let (miss_odds, line_odds) =
                (self.random.pick(&[1, 2, 2, 8]), self.random.pick(&[1, 2, 5]));
            while text.len() < end {
                for _ in 0..self.random.below(widest_gap) {
                    text.extend(self.random.pick_char(&filler).to_string().bytes());
                }
                self.separate(&mut text, line_odds, has_invalid);
                let mut sample = self.sample_of_any().into_bytes();
                if self.random.one_in(miss_odds) {
                    self.spoil(&mut sample, has_invalid);
                }
                text.append(&mut sample);
                self.separate(&mut text, line_odds, has_invalid);
            }
        }
        text
    }

    /// A short text to repeat: matches and parts of matches, beside and inside one another.
    pub fn piece(&mut self) -> Vec<u8> {
        self.longest_sample = SHORT_SAMPLE;
        let mut piece = String::new();
        for _ in 0..self.random.pick(&[1, 2, 2, 2, 3]) {
            let sample: Vec<char> = self.sample_of_any().chars().collect();
            let cut = self.random.below(sample.len().max(1));
            let part = match self.random.below(8) {
                0 => &sample[cut..],
                1 => &sample[..cut],
                2..5 => &sample[..sample.len().saturating_sub(1)],
                _ => &sample[..],
            };
            let places: Vec<usize> = piece.char_indices().map(|(at, _)| at).collect();
            let is_inside = !places.is_empty() && self.random.one_in(3);
            let at = if is_inside { self.random.pick(&places) } else { piece.len() };
            piece.insert_str(at, &String::from_iter(part));
        }
        let mut piece = piece.into_bytes();
        if piece.is_empty() || self.random.one_in(2) {
            piece.push(self.random.pick(b"  ~"));
        }
        if self.random.one_in(8) {
            self.separate(&mut piece, 2, true);
        }
        piece
    }

    /// The characters to put between samples. Those of a match make for near misses.
    fn filler(&mut self) -> String {
        let sample = self.sample_of_any();
        match self.random.below(6) {
            0 | 1 if !sample.is_empty() => sample,
            2 if !sample.is_empty() => self.random.pick_char(&sample).into(),
            _ => self.random.pick(FILLERS).into(),
        }
    }

    /// The few other patterns of a list get as many samples as its many words.
    pub fn sample_of_any(&mut self) -> String {
        let is_other = !self.others.is_empty() && self.random.one_in(2);
        let pattern = match is_other {
            true => self.random.pick(&self.others),
            false => &self.patterns[self.random.below(self.patterns.len())],
        };
        let mut sample = String::new();
        self.sample(pattern, &mut sample, &mut None);
        sample
    }

    fn separate(&mut self, text: &mut Vec<u8>, line_odds: usize, has_invalid: bool) {
        if self.random.one_in(line_odds) {
            text.push(self.options.terminator);
        } else if has_invalid && self.random.one_in(4) {
            text.extend(self.random.pick(INVALID));
        } else if self.random.one_in(2) {
            text.push(b' ');
        }
    }

    /// Appends what `node` would match if its anchors held. `first_group` is the text of group 1.
    fn sample(&mut self, node: &Node, out: &mut String, first_group: &mut Option<String>) {
        match node {
            Node::Literal(text) => text.chars().for_each(|c| self.push_in_any_case(c, out)),
            Node::Class((_, members)) => {
                let member = self.random.pick_char(members);
                self.push_in_any_case(member, out);
            }
            Node::Look(_) => {}
            Node::BackReference => out.push_str(first_group.as_deref().unwrap_or_default()),
            Node::Concat(parts) => {
                parts.iter().for_each(|part| self.sample(part, out, first_group))
            }
            Node::Alternation(branches) => {
                let branch = &branches[self.random.below(branches.len())];
                self.sample(branch, out, first_group);
            }
            Node::Group(body) => {
                let start = out.len();
                self.sample(body, out, first_group);
                first_group.get_or_insert_with(|| out[start..].into());
            }
            Node::Repeat { body, min, max, .. } => {
                let extra = match max {
                    Some(max) => self.random.below(max - min + 1),
                    None => self.random.run_length(),
                };
                for done in 0..min + extra {
                    if done < *min || out.len() < self.longest_sample {
                        self.sample(body, out, first_group);
                    }
                }
            }
        }
    }

    fn push_in_any_case(&mut self, c: char, out: &mut String) {
        match (c, self.random.below(if self.options.ignore_case { 8 } else { 400 })) {
            ('k' | 'K', 0) => out.push('\u{212a}'),
            ('s' | 'S', 0) => out.push('ſ'),
            (_, 1) => out.extend(c.to_lowercase()),
            (_, 2 | 3) => out.extend(c.to_uppercase()),
            _ => out.push(c),
        }
    }

    /// One small change, which may well leave a shorter or a later match.
    fn spoil(&mut self, sample: &mut Vec<u8>, has_invalid: bool) {
        let mut at = self.random.below(sample.len() + 1);
        let is_inside_char = |at| sample.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
        while !has_invalid && is_inside_char(at) {
            at += 1;
        }
        match self.random.below(5) {
            0 => sample.truncate(at),
            1 => drop(sample.drain(..at)),
            2 => *sample = [&sample[..at], sample].concat(),
            3 if sample.get(at).is_some_and(u8::is_ascii) => {
                sample[at] ^= self.random.pick(&[1, 0x10, 0x20]);
            }
            _ if has_invalid => drop(sample.splice(at..at, self.random.pick(INVALID).to_vec())),
            _ => sample.insert(at, self.random.pick(b"\n x\0")),
        }
    }
}
