//! Patterns of the kinds that people write, which are the kinds that have fast paths.

use super::random::Random;

/// A bracket expression or the like, and some of the characters that it matches.
type Class = (&'static str, &'static str);

/// The first three take nearly anything.
const CLASSES: &[Class] = &[
    (".", "abx ,1\"K"),
    (".", "etaoin sé€"),
    ("[^\n]", "abe ,=\"Z"),
    ("[a-z]", "abeknsxz"),
    ("[a-z]", "et"),
    ("[A-Z]", "ABKQSZ"),
    ("[A-Za-z]", "aeksKSZ"),
    ("[0-9]", "01479"),
    ("[0-9a-f]", "09af"),
    ("[ab]", "ab"),
    ("[a-q]", "aekq"),
    ("[^u-z]", "aek t1."),
    ("[^\"]", "ab ,x\n"),
    ("[^ ]", "ab/.x1"),
    ("[^,;=]", "ab 1é"),
    ("[-+.@]", "-+.@"),
    ("[[:space:]]", "  \t\n"),
    ("[[:alpha:]]", "abeKsé"),
    ("[[:upper:]]", "AKSÉ"),
    ("[[:alnum:]_]", "aeK1_я"),
    ("[^[:print:]]", "\0\t\x7f"),
    (r"\w", "aes1_"),
    (r"\W", " ,.-"),
    (r"\S", "ab,中"),
];
const WIDE_CLASSES: &[Class] = &[
    ("[à-ÿx]", "éàÿx"),
    ("[a-é]", "az~é"),
    ("[а-я]", "аеря"),
    ("[[:alpha:]]", "中文яЯa𐐀"),
    ("[^é]", "aè€😀 "),
    ("[€✓😀]", "€✓😀"),
];

/// The letters of one pattern's words. Few letters make words that overlap. The Kelvin sign, the
/// long s and the sigmas are the same as other letters when case is ignored, at other lengths.
const LETTERS: &[&str] =
    &["ab", "abe", "etaoinsk", "etaoinshrdlukqxz", "aeKSQZks", "aes1_=@ ,-./:\"\n"];
const WIDE_LETTERS: &[&str] = &["aeéÉ", "аерсяШЯ", "中文字€😀a", "ks\u{212a}ſσςΣ"];
/// A character of each length in UTF-8, and sets that take characters of every length.
const OF_EACH_WIDTH: &[&str] = &["a", "é", "€", "😀"];
const OF_ANY_WIDTH: &[Class] = &[
    (".", "aaé€😀;"),
    (".", "ab"),
    ("[^;]", "aaé€😀"),
    ("[^é]", "aa€😀;"),
    ("[aé€😀]", "aé€😀"),
    ("[a-é]", "aé"),
];
const LOOKS: &[&str] = &["^", "$", r"\b", r"\b", r"\<", r"\>", r"\B", r"\`", r"\'"];

#[derive(Clone)]
pub enum Node {
    Literal(String),
    Class(Class),
    Look(&'static str),
    BackReference,
    Concat(Vec<Node>),
    Alternation(Vec<Node>),
    Group(Box<Node>),
    Repeat { body: Box<Node>, min: usize, max: Option<usize>, minimal: bool },
}

impl Node {
    /// As an ERE.
    pub fn spell(&self) -> String {
        let all = |nodes: &[Node]| nodes.iter().map(Node::spell).collect::<Vec<_>>();
        match self {
            Node::Literal(text) => orbit_regex::escape(text),
            Node::Class((spelling, _)) | Node::Look(spelling) => (*spelling).into(),
            Node::BackReference => r"\1".into(),
            Node::Concat(parts) => all(parts).concat(),
            Node::Alternation(branches) => all(branches).join("|"),
            Node::Group(body) => format!("({})", body.spell()),
            Node::Repeat { body, min, max, minimal } => {
                let max = max.map_or(String::new(), |max| max.to_string());
                format!("{}{{{min},{max}}}{}", body.spell(), if *minimal { "?" } else { "" })
            }
        }
    }
}

fn group(body: Node) -> Node {
    Node::Group(Box::new(body))
}

fn repeat(body: Node, min: usize, max: Option<usize>) -> Node {
    Node::Repeat { body: Box::new(body), min, max, minimal: false }
}

fn letters(random: &mut Random, utf8: bool) -> &'static str {
    let is_wide = random.one_in(if utf8 { 3 } else { 12 });
    random.pick(if is_wide { WIDE_LETTERS } else { LETTERS })
}

pub struct Patterns<'r> {
    random: &'r mut Random,
    utf8: bool,
    letters: &'static str,
    /// The words so far, of which new ones may be parts or extensions.
    words: Vec<String>,
}

impl<'r> Patterns<'r> {
    pub fn new(random: &'r mut Random, utf8: bool) -> Self {
        Self { letters: letters(random, utf8), random, utf8, words: Vec::new() }
    }

    pub fn pattern(&mut self) -> Node {
        if self.random.one_in(8) {
            let branches = 0..self.random.pick(&[2, 2, 3, 12]);
            return Node::Alternation(branches.map(|_| self.branch()).collect());
        }
        self.branch()
    }

    /// Branches or patterns that overlap in the text, as the rules of a lexer do.
    pub fn rivals(&mut self) -> Vec<Node> {
        let count = self.random.pick(&[2, 2, 2, 3, 4]);
        let rival = |_| match self.random.below(9) {
            0..4 => Node::Concat(self.enclosed()),
            4 => Node::Concat(vec![self.word(), self.filling()]),
            5 | 6 => self.word(),
            7 => self.class(),
            _ => self.branch(),
        };
        (0..count).map(rival).collect()
    }

    /// Up to thousands of words, with other patterns among them, which may have other letters.
    pub fn list(&mut self, has_back_references: bool) -> Vec<Node> {
        let (count, lengths) = self.random.pick(&[
            (0, 0..0),
            (0, 0..0),
            (5, 1..6),
            (70, 1..9),
            (70, 4..6),
            (300, 3..12),
            (2500, 24..40),
            (6000, 14..15),
        ]);
        let word = |_| {
            let len = self.random.within(lengths.clone());
            Node::Literal((0..len).map(|_| self.random.pick_char(self.letters)).collect())
        };
        let mut list: Vec<Node> = (0..count).map(word).collect();
        let mut others = if self.random.one_in(3) { self.rivals() } else { Vec::new() };
        for _ in 0..self.random.pick(&[0, 1, 1, 2, 3, 5, 20]).max(usize::from(count == 0)) {
            if self.random.one_in(2) {
                self.letters = letters(self.random, self.utf8);
            }
            others.push(match self.random.below(8) {
                0 if has_back_references => self.with_back_reference(),
                1 => self.of_mixed_widths(),
                // These look like words until after an escape.
                2 | 3 => Node::Concat(vec![self.word(), Node::Literal(".".into()), self.run()]),
                _ => self.branch(),
            });
        }
        others.into_iter().for_each(|other| list.insert(self.random.below(list.len() + 1), other));
        list
    }

    /// Characters of one to four bytes beside sets that take them all, in every kind of node.
    pub fn of_mixed_widths(&mut self) -> Node {
        let parts = match self.random.below(5) {
            0 => return self.alternation_of_mixed_widths(),
            1 | 2 => {
                let alternation = group(self.alternation_of_mixed_widths());
                let mut parts = vec![self.maybe_grouped_run(), self.word()];
                parts.insert(self.random.pick(&[0, 0, 0, 1, 2]), alternation);
                parts
            }
            _ => (0..self.random.within(1..4)).map(|_| self.piece_of_mixed_widths()).collect(),
        };
        self.between_looks(parts)
    }

    fn piece_of_mixed_widths(&mut self) -> Node {
        let body = match self.random.below(8) {
            0..3 => group(self.alternation_of_mixed_widths()),
            3 => group(self.of_mixed_widths()),
            4 | 5 => group(Node::Class(self.random.pick(OF_ANY_WIDTH))),
            _ => Node::Class(self.random.pick(OF_ANY_WIDTH)),
        };
        let (min, max) = match self.random.below(12) {
            0 => return Node::Literal(self.random.pick(OF_EACH_WIDTH).into()),
            1..4 => (self.random.below(2), None),
            4 | 5 => self.random.pick(&[(0, Some(1)), (2, Some(2)), (1, Some(3)), (5, Some(5))]),
            _ => return body,
        };
        Node::Repeat { body: Box::new(body), min, max, minimal: self.random.one_in(8) }
    }

    /// Half the time, the branches' shortest matches all have the same number of bytes.
    fn alternation_of_mixed_widths(&mut self) -> Node {
        let common_len = self.random.one_in(2).then(|| self.random.within(2..6));
        let count = self.random.within(2..4);
        let branch = |_| {
            let mut room = common_len.unwrap_or_else(|| self.random.within(1..6));
            let (mut atoms, set_odds) = (Vec::new(), self.random.pick(&[1, 2, 100]));
            while room > 0 {
                let literal = self.random.pick(&OF_EACH_WIDTH[..room.min(4)]);
                let is_set = self.random.one_in(set_odds);
                let set = Node::Class(self.random.pick(OF_ANY_WIDTH));
                atoms.push(if is_set { set } else { Node::Literal(literal.into()) });
                room -= if is_set { 1 } else { literal.len() };
            }
            Node::Concat(atoms)
        };
        Node::Alternation((0..count).map(branch).collect())
    }

    /// A group first, and later a reference to it.
    pub fn with_back_reference(&mut self) -> Node {
        let referred = match self.random.below(4) {
            0 => self.class(),
            1 => self.word_list(),
            _ => self.run(),
        };
        let mut parts = vec![group(referred), Node::BackReference];
        for (place, odds) in [(2, 2), (1, 2), (1, 3)] {
            if self.random.one_in(odds) {
                parts.insert(place, self.piece(0));
            }
        }
        match self.random.below(8) {
            0 | 1 => parts.insert(0, self.word()),
            2 => parts.insert(0, self.filling()),
            3 => parts.insert(1, self.filling()),
            4 => parts.insert(1, repeat(group(self.run()), 0, None)),
            _ => {}
        }
        self.between_looks(parts)
    }

    fn branch(&mut self) -> Node {
        let parts = match self.random.below(17) {
            0 => vec![self.word()],
            1 => return self.word_list(),
            2 => vec![group(self.word_list())],
            3 => vec![self.words(), self.maybe_grouped_run()],
            4 => vec![self.maybe_grouped_run(), self.words()],
            5 => vec![self.maybe_grouped_run(), self.words(), self.maybe_grouped_run()],
            6 => vec![self.maybe_grouped_run()],
            7 => vec![self.class(), self.counted(), self.piece(0)],
            8 => self.fields(),
            9 => return repeat(self.class(), 1, self.random.pick(&[None, None, Some(1)])),
            10 => return group(if self.random.one_in(3) { self.class() } else { self.run() }),
            11 => self.enclosed(),
            _ => (0..self.random.within(2..6)).map(|_| self.piece(2)).collect(),
        };
        self.between_looks(parts)
    }

    fn between_looks(&mut self, mut parts: Vec<Node>) -> Node {
        if self.random.one_in(3) {
            parts.insert(0, Node::Look(self.random.pick(&["^", "^", r"\<", r"\b"])));
        }
        if self.random.one_in(4) {
            parts.push(Node::Look(self.random.pick(&["$", "$", r"\>", r"\b"])));
        }
        Node::Concat(parts)
    }

    /// Like the template of a log message, which is matched to the end of its line.
    pub fn template(&mut self) -> Node {
        let field = group(repeat(self.class(), self.random.below(2), None));
        Node::Concat(
            [vec![self.word()], self.fields(), vec![field, self.word(), Node::Look("$")]].concat(),
        )
    }

    /// Like a comment or a quotation.
    fn enclosed(&mut self) -> Vec<Node> {
        let (opening, filling) = (self.word(), self.filling());
        let closing = if self.random.one_in(4) { opening.clone() } else { self.word() };
        vec![opening, filling, closing]
    }

    /// A run of nearly anything.
    fn filling(&mut self) -> Node {
        let body = Box::new(Node::Class(self.random.pick(&CLASSES[..3])));
        Node::Repeat { body, min: 0, max: None, minimal: self.random.one_in(3) }
    }

    /// Groups between separators, as in a pattern that takes a line of a log apart.
    fn fields(&mut self) -> Vec<Node> {
        let mut parts = vec![group(self.run())];
        for _ in 0..self.random.within(1..5) {
            let separator = self.random.pick(&[" ", ",", "=", "\"", ": ", "/"]);
            parts.extend([Node::Literal(separator.into()), group(self.run())]);
        }
        parts
    }

    fn piece(&mut self, depth: usize) -> Node {
        match self.random.below(if depth == 0 { 9 } else { 12 }) {
            0..3 => self.words(),
            3..6 => self.maybe_grouped_run(),
            6 => self.class(),
            7 => self.counted(),
            8 => Node::Look(self.random.pick(LOOKS)),
            _ => {
                let branches = (0..self.random.pick(&[1, 1, 2, 3])).map(|_| {
                    let count = self.random.within(1..3);
                    Node::Concat((0..count).map(|_| self.piece(depth - 1)).collect())
                });
                let body = group(Node::Alternation(branches.collect()));
                match self.random.below(6) {
                    0 => body,
                    1 | 2 => repeat(body, 0, Some(1)),
                    3 => repeat(body, self.random.below(3), Some(2)),
                    _ => repeat(body, self.random.below(2), None),
                }
            }
        }
    }

    fn class(&mut self) -> Node {
        let classes = if self.utf8 && self.random.one_in(5) { WIDE_CLASSES } else { CLASSES };
        Node::Class(self.random.pick(classes))
    }

    fn run(&mut self) -> Node {
        let (min, minimal) = (self.random.pick(&[0, 0, 1, 1, 1, 3]), self.random.one_in(16));
        Node::Repeat { body: Box::new(self.class()), min, max: None, minimal }
    }

    fn maybe_grouped_run(&mut self) -> Node {
        if self.random.one_in(2) { group(self.run()) } else { self.run() }
    }

    /// The counts lie on both sides of the widths of the vector searches.
    fn counted(&mut self) -> Node {
        let min = self.random.pick(&[0, 1, 2, 2, 3, 4, 4, 8, 8, 13, 20, 30, 62, 80, 130]);
        let extra =
            self.random.pick(&[Some(0), Some(0), Some(0), Some(2), Some(5), Some(25), None]);
        repeat(self.class(), min, extra.map(|extra| min + extra))
    }

    fn words(&mut self) -> Node {
        if self.random.one_in(3) { group(self.word_list()) } else { self.word() }
    }

    fn word_list(&mut self) -> Node {
        let count = self
            .random
            .pick(&[2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 5, 7, 9, 17, 70, 70, 400]);
        Node::Alternation((0..count).map(|_| self.word()).collect())
    }

    fn word(&mut self) -> Node {
        let len = self.random.pick(&[1, 1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 9, 17, 35]);
        let mut word: Vec<char> = (0..len).map(|_| self.random.pick_char(self.letters)).collect();
        if !self.words.is_empty() && self.random.one_in(3) {
            let earlier: Vec<char> = self.random.pick(&self.words).chars().collect();
            let cut = self.random.below(earlier.len());
            word = match self.random.below(4) {
                0 => earlier[..=cut].to_vec(),
                1 => earlier[cut..].to_vec(),
                2 => [&earlier[..=cut], &word[..1]].concat(),
                _ => [&word[..1], &earlier[cut..]].concat(),
            };
        }
        self.words.push(String::from_iter(&word));
        Node::Literal(String::from_iter(word))
    }
}
