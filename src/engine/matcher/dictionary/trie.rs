//! An Aho-Corasick automaton: a trie of literals, in which a node that has no child for a letter
//! falls back to the node of its longest proper suffix.

use std::ops::Range;

/// A character as the literals see it. Letter 0 is any character that is in no literal.
pub(super) type Letter = u16;

/// Nodes are numbered by depth, and the children of a node follow each other in letter order.
pub(super) type NodeIndex = u32;

pub(super) const ROOT: NodeIndex = 0;

/// A literal, as its pattern's index and its place in a list of letters.
#[derive(Clone)]
pub(super) struct Entry {
    pub pattern: u32,
    pub letters: Range<u32>,
}

#[derive(Clone, Copy, Default)]
struct TrieNode {
    first_child: NodeIndex,
    children: u16,
    /// Most nodes have one child, which this finds without a second load from memory.
    first_letter: Letter,
    suffix: NodeIndex,
    /// The longest literal that ends here, in `Trie::endings`, or 0.
    ending: u32,
}

/// A literal that ends at a node.
#[derive(Default)]
pub(super) struct Ending {
    pub chars: u32,
    /// In `Trie::patterns`: every pattern that spells this literal, in order.
    patterns: Range<u32>,
    /// The longest literal that is a proper suffix of this one, or 0.
    shorter: u32,
}

pub(super) struct Trie {
    nodes: Vec<TrieNode>,
    /// The letter that leads to each node.
    letters: Vec<Letter>,
    /// A search spends most of its time in the shallowest nodes, so each of those has a row with
    /// its target for every letter. A row has `1 << row_bits` entries.
    rows: Vec<NodeIndex>,
    row_bits: u32,
    /// The first node at each depth, then the number of nodes.
    level_starts: Vec<NodeIndex>,
    endings: Vec<Ending>,
    patterns: Vec<u32>,
}

/// A literal on its way into the trie, which grows by one level at a time.
struct Growing {
    rest: Entry,
    node: NodeIndex,
    letter: Letter,
}

impl Trie {
    /// No literal may be empty. `None` if the trie would have more than `most_nodes` nodes.
    pub fn new(
        letters: &[Letter],
        literals: &[Entry],
        row_bytes: usize,
        most_nodes: usize,
    ) -> Option<Self> {
        let last_letter = letters.iter().copied().max().unwrap_or(0);
        let row_bits = Letter::BITS - last_letter.leading_zeros();
        let most_rows = ((row_bytes / size_of::<NodeIndex>()) >> row_bits).max(1);
        let mut trie = Self {
            nodes: vec![TrieNode::default()],
            letters: vec![0],
            rows: Vec::new(),
            row_bits,
            level_starts: vec![ROOT, ROOT + 1],
            endings: vec![Ending::default()],
            patterns: Vec::with_capacity(literals.len()),
        };
        let start = |literal: &Entry| Growing { rest: literal.clone(), node: ROOT, letter: 0 };
        let mut growing: Vec<Growing> = literals.iter().map(start).collect();
        while !growing.is_empty() {
            let parents_end = trie.nodes.len();
            for literal in &mut growing {
                literal.letter = letters[literal.rest.letters.start as usize];
                literal.rest.letters.start += 1;
            }
            for siblings in growing.chunk_by_mut(|a, b| a.node == b.node) {
                siblings.sort_unstable_by_key(|literal| (literal.letter, literal.rest.pattern));
                for literals in siblings.chunk_by_mut(|a, b| a.letter == b.letter) {
                    trie.add_child(literals);
                }
            }
            if trie.nodes.len() > most_nodes {
                return None;
            }
            trie.level_starts.push(trie.nodes.len() as NodeIndex);
            trie.add_rows(parents_end.min(most_rows));
            growing.retain(|literal| !literal.rest.letters.is_empty());
        }
        trie.nodes.shrink_to_fit();
        trie.letters.shrink_to_fit();
        trie.rows.shrink_to_fit();
        trie.level_starts.shrink_to_fit();
        trie.endings.shrink_to_fit();
        Some(trie)
    }

    /// Moves literals that share a node and their next letter on to a new child of that node.
    fn add_child(&mut self, literals: &mut [Growing]) {
        let (parent, letter, child) =
            (literals[0].node, literals[0].letter, self.nodes.len() as NodeIndex);
        let node = &mut self.nodes[parent as usize];
        if node.children == 0 {
            (node.first_child, node.first_letter) = (child, letter);
        }
        node.children += 1;
        // The parent's suffix is shallower than the parent, so it has all its children already.
        let parents_suffix = node.suffix;
        let suffix = if parent == ROOT { ROOT } else { self.step(parents_suffix, letter) };
        let mut ending = self.nodes[suffix as usize].ending;
        let first_pattern = self.patterns.len() as u32;
        for literal in literals {
            literal.node = child;
            self.patterns.extend(literal.rest.letters.is_empty().then_some(literal.rest.pattern));
        }
        let patterns = first_pattern..self.patterns.len() as u32;
        if !patterns.is_empty() {
            let chars = self.level_starts.len() as u32 - 1;
            self.endings.push(Ending { chars, patterns, shorter: ending });
            ending = self.endings.len() as u32 - 1;
        }
        self.nodes.push(TrieNode { suffix, ending, ..TrieNode::default() });
        self.letters.push(letter);
    }

    /// Gives a row to each node before `end`: that of its suffix, but for its own children.
    fn add_rows(&mut self, end: usize) {
        let row_len = 1 << self.row_bits;
        for index in self.rows.len() >> self.row_bits..end {
            let TrieNode { first_child, children, suffix, .. } = self.nodes[index];
            let inherited = suffix as usize * row_len;
            if index == ROOT as usize {
                self.rows.resize(row_len, ROOT);
            } else {
                self.rows.extend_from_within(inherited..inherited + row_len);
            }
            for child in first_child..first_child + NodeIndex::from(children) {
                self.rows[index * row_len + usize::from(self.letters[child as usize])] = child;
            }
        }
    }

    #[inline(always)]
    pub fn step(&self, mut from: NodeIndex, letter: Letter) -> NodeIndex {
        loop {
            if let Some(&to) = self.rows.get((from as usize) << self.row_bits | usize::from(letter))
            {
                return to;
            }
            let node = &self.nodes[from as usize];
            if letter == 0 {
                return ROOT;
            } else if letter == node.first_letter {
                return node.first_child;
            } else if node.children > 1 {
                let letters = &self.letters[node.first_child as usize..][..node.children.into()];
                if let Ok(index) = letters.binary_search(&letter) {
                    return node.first_child + index as NodeIndex;
                }
            }
            from = node.suffix;
        }
    }

    #[inline(always)]
    pub fn ends_a_literal(&self, node: NodeIndex) -> bool {
        self.nodes[node as usize].ending != 0
    }

    /// The characters in the shortest literal.
    pub fn shortest(&self) -> u32 {
        self.endings.get(1).map_or(0, |first| first.chars)
    }

    /// Whether the last `chars` characters read could be part of a literal that is not over yet.
    #[inline(always)]
    pub fn reaches_back(&self, node: NodeIndex, chars: u32) -> bool {
        self.level_starts.get(chars as usize).is_some_and(|&first| node >= first)
    }

    /// The literals that end at the node, longest first.
    #[inline(always)]
    pub fn endings(&self, node: NodeIndex) -> impl Iterator<Item = &Ending> {
        let get = |index: u32| (index != 0).then(|| &self.endings[index as usize]);
        std::iter::successors(get(self.nodes[node as usize].ending), move |literal| {
            get(literal.shorter)
        })
    }

    pub fn patterns(&self, literal: &Ending) -> &[u32] {
        &self.patterns[literal.patterns.start as usize..literal.patterns.end as usize]
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.letters[..])
            + size_of_val(&self.rows[..])
            + size_of_val(&self.level_starts[..])
            + size_of_val(&self.endings[..])
            + size_of_val(&self.patterns[..])
    }
}
