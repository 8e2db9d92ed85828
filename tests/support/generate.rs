//! Decodes any bytes into a valid case. Smaller bytes make simpler cases, so shrinking them works.

use super::pattern::{Case, Re, Unit};

/// Which constructs a case may use.
#[derive(Clone, Copy)]
pub struct Features {
    pub minimal: bool,
    pub backrefs: bool,
    pub longest_text: usize,
}

/// Stray bytes, characters that are cut off, an overlong form and a surrogate. Neither a start of
/// one of these nor several in a row is UTF-8.
const INVALID: &[&[u8]] =
    &[b"\xff", b"\xc3", b"\xa9", b"\xe2\x82", b"\xf0\x9f\x98", b"\xc0\x80", b"\xed\xa0\x80"];

struct Generator<'b> {
    bytes: std::slice::Iter<'b, u8>,
    features: Features,
    /// Only `a`, `b` and `c`, so that ambiguous matches are common.
    narrow: bool,
    basic: bool,
    gnu: bool,
    utf8: bool,
    swap_minimal: bool,
    groups: usize,
    closed: Vec<usize>,
    atoms_left: usize,
}

pub fn generate(bytes: &[u8], features: Features) -> Case {
    let mut g = Generator {
        bytes: bytes.iter(),
        features,
        narrow: false,
        basic: false,
        gnu: false,
        utf8: false,
        swap_minimal: false,
        groups: 0,
        closed: Vec::new(),
        atoms_left: 12,
    };
    (g.narrow, g.basic, g.utf8) = (!g.one_in(3), g.one_in(5), g.one_in(2));
    g.swap_minimal = features.minimal && g.one_in(5);
    // The GNU dialect has no minimal repetition.
    g.gnu = !features.minimal && g.one_in(3);
    let invalid = if g.utf8 { g.pick(INVALID) } else { INVALID[0] };
    let text = g.text(invalid.len());
    let start = if g.one_in(6) { g.below(text.len() + 1) } else { 0 };
    let end = text.len() - if g.one_in(6) { g.below(text.len() - start + 1) } else { 0 };
    let [ignore_case, newline, anchored, not_bol, not_eol] =
        [4, 3, 8, 8, 8].map(|odds| g.one_in(odds));
    let re = g.alternation(3);
    let Generator { basic, gnu, utf8, swap_minimal, .. } = g;
    let range = start..end;
    Case {
        re,
        basic,
        gnu,
        utf8,
        ignore_case,
        newline,
        swap_minimal,
        text,
        invalid,
        range,
        anchored,
        not_bol,
        not_eol,
    }
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) * bound / 256)
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn text(&mut self, invalid_len: usize) -> Vec<Unit> {
        let (len, mut text) = (self.below(self.features.longest_text + 1), Vec::new());
        while text.len() < len {
            let unit = self.unit();
            text.extend(vec![unit; if unit.is_none() { invalid_len } else { 1 }]);
        }
        text.truncate(len);
        text
    }

    fn unit(&mut self) -> Unit {
        match self.below(if self.narrow { 4 } else { 8 }) {
            ..4 => Some(self.pick(&['a', 'a', 'a', 'b', 'b', 'c'])),
            4 if self.utf8 => Some(self.pick(&['é', 'É', '€', '😀'])),
            5 if self.utf8 => None,
            _ => self.pick(&[Some(' '), Some('\n'), Some('A'), Some('B'), Some('\0'), None]),
        }
    }

    fn alternation(&mut self, depth: usize) -> Re {
        let (mut branches, mut hidden, closed_before) = (Vec::new(), Vec::new(), self.closed.len());
        for _ in 0..self.pick(&[1, 1, 1, 2, 2, 3]) {
            branches.push(self.branch(depth));
            // In the GNU dialect a branch cannot refer to the groups of the others.
            if self.gnu {
                hidden.extend(self.closed.drain(closed_before..));
            }
        }
        self.closed.append(&mut hidden);
        if branches.len() == 1 { branches.remove(0) } else { Re::Alt(branches) }
    }

    fn branch(&mut self, depth: usize) -> Re {
        let count = self.pick(&[1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0]).min(self.atoms_left.max(1));
        let mut pieces: Vec<Re> =
            (0..count).map(|index| self.piece(depth, index == 0, index + 1 == count)).collect();
        if pieces.len() == 1 { pieces.remove(0) } else { Re::Concat(pieces) }
    }

    fn piece(&mut self, depth: usize, is_first: bool, is_last: bool) -> Re {
        let mut piece = self.atom(depth);
        if let Re::Look(look) = piece {
            // In a BRE these are anchors only at the ends of a branch, and none can be repeated.
            let is_literal = (look == "^" && !is_first) || (look == "$" && !is_last);
            if self.basic {
                return if is_literal { Re::Char("a") } else { piece };
            }
            if self.gnu {
                return piece;
            }
        }
        let most_operators = if self.gnu && self.basic { 1 } else { 2 };
        for level in 0..self.pick(&[0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, most_operators]) {
            let mut bounds = self.pick(&[(0, None), (0, None), (1, None), (0, Some(1)), (9, None)]);
            // A second operator must not read as the `?` that makes the first minimal.
            if bounds.0 == 9 || (level == 1 && !self.gnu && bounds == (0, Some(1))) {
                let (min, extra) =
                    (self.below(3), self.pick(&[Some(0), Some(0), Some(2), Some(3), None]));
                bounds = (min, extra.map(|extra| min + extra));
            }
            let minimal =
                self.swap_minimal != (self.features.minimal && !self.basic && self.one_in(3));
            piece = Re::Repeat { body: Box::new(piece), min: bounds.0, max: bounds.1, minimal };
        }
        piece
    }

    fn atom(&mut self, depth: usize) -> Re {
        self.atoms_left = self.atoms_left.saturating_sub(1);
        if self.features.backrefs && !self.closed.is_empty() && self.one_in(3) {
            return Re::BackRef(self.pick(&self.closed.clone()));
        }
        match self.below(if self.narrow { 21 } else { 30 }) {
            12..20 if depth > 0 && self.atoms_left > 0 => {
                self.groups += 1;
                let index = self.groups;
                let body = self.alternation(depth - 1);
                self.closed.extend((index <= 9).then_some(index));
                Re::Group(index, Box::new(body))
            }
            20 => Re::Look(self.pick(&["^", "$"])),
            21..24 => Re::Look(self.pick(&["^", "$", r"\b", r"\B", r"\<", r"\>", r"\`", r"\'"])),
            24..26 if self.utf8 => Re::Char(self.pick(&["é", "€", "[aé😀]", "[^é]"])),
            24.. => {
                Re::Char(self.pick(&["A", " ", "\n", "[^a]", r"\w", r"\W", r"\s", "[[:upper:]]"]))
            }
            _ => Re::Char(self.pick(&["a", "a", "a", "b", "b", "c", ".", "[ab]"])),
        }
    }
}
