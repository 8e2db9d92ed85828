//! A test case: a pattern as a tree, its options and a text, with what each atom means.

use std::fmt;
use std::ops::Range;

use orbit_regex::Syntax;
use orbit_regex::bytes::{Input, RegexBuilder};

#[derive(Clone, Debug)]
pub enum Re {
    /// An atom that matches one character, as it is spelled.
    Char(&'static str),
    Look(&'static str),
    BackRef(usize),
    Group(usize, Box<Re>),
    Concat(Vec<Re>),
    Alt(Vec<Re>),
    Repeat {
        body: Box<Re>,
        min: usize,
        max: Option<usize>,
        minimal: bool,
    },
}

impl Re {
    pub fn children(&self) -> &[Re] {
        match self {
            Re::Group(_, body) | Re::Repeat { body, .. } => std::slice::from_ref(body),
            Re::Concat(children) | Re::Alt(children) => children,
            _ => &[],
        }
    }

    pub fn for_each_group(&self, visit: &mut impl FnMut(usize)) {
        if let Re::Group(index, _) = self {
            visit(*index);
        }
        self.children().iter().for_each(|child| child.for_each_group(visit));
    }

    pub fn refers_to(&self, group: usize) -> bool {
        matches!(self, &Re::BackRef(n) if n == group)
            || self.children().iter().any(|re| re.refers_to(group))
    }

    pub fn fixed_length(&self) -> Option<usize> {
        match self {
            Re::Char(_) => Some(1),
            Re::Look(_) | Re::Repeat { max: Some(0), .. } => Some(0),
            Re::BackRef(_) => None,
            Re::Group(..) | Re::Concat(_) => self.children().iter().map(Re::fixed_length).sum(),
            Re::Alt(branches) => branches[0]
                .fixed_length()
                .filter(|&len| branches.iter().all(|re| re.fixed_length() == Some(len))),
            Re::Repeat { body, min, max, .. } => body
                .fixed_length()
                .filter(|&len| len == 0 || *max == Some(*min))
                .map(|len| len * min),
        }
    }
}

/// A character of the text; `None` is a byte that is not UTF-8.
pub type Unit = Option<char>;

#[derive(Clone)]
pub struct Case {
    pub re: Re,
    pub basic: bool,
    pub gnu: bool,
    pub utf8: bool,
    pub ignore_case: bool,
    pub newline: bool,
    pub swap_minimal: bool,
    pub text: Vec<Unit>,
    /// The bytes that each run of `None` in the text stands for, in turn.
    pub invalid: &'static [u8],
    /// In characters.
    pub range: Range<usize>,
    pub anchored: bool,
    pub not_bol: bool,
    pub not_eol: bool,
}

impl Case {
    pub fn groups(&self) -> usize {
        let mut count = 0;
        self.re.for_each_group(&mut |_| count += 1);
        count
    }

    pub fn has_back_reference(&self) -> bool {
        (1..=9).any(|group| self.re.refers_to(group))
    }

    pub fn builder(&self) -> RegexBuilder {
        let mut builder = RegexBuilder::new(&self.spell(&self.re));
        builder
            .syntax(if self.basic { Syntax::Basic } else { Syntax::Extended })
            .gnu(self.gnu)
            .utf8(self.utf8)
            .case_insensitive(self.ignore_case)
            .newline(self.newline)
            .minimal(self.swap_minimal);
        builder
    }

    pub fn bytes(&self) -> Vec<u8> {
        let runs = self.text.chunk_by(|a, b| a.is_none() && b.is_none());
        runs.flat_map(|run| match run[0] {
            Some(c) => c.to_string().into_bytes(),
            None => self.invalid.iter().copied().cycle().take(run.len()).collect(),
        })
        .collect()
    }

    pub fn input<'t>(&self, bytes: &'t [u8]) -> Input<'t> {
        let range = self.in_bytes(self.range.clone());
        Input::new(bytes)
            .range(range)
            .anchored(self.anchored)
            .not_bol(self.not_bol)
            .not_eol(self.not_eol)
    }

    /// The same pattern and text, with no option of the search.
    pub fn plain(&self) -> Case {
        Case {
            range: 0..self.text.len(),
            anchored: false,
            not_bol: false,
            not_eol: false,
            ..self.clone()
        }
    }

    pub fn in_bytes(&self, span: Range<usize>) -> Range<usize> {
        let offset =
            |end| self.text[..end].iter().map(|unit: &Unit| unit.map_or(1, char::len_utf8)).sum();
        offset(span.start)..offset(span.end)
    }

    fn spell(&self, re: &Re) -> String {
        let escape = if self.basic { "\\" } else { "" };
        let parts = || re.children().iter().map(|child| self.spell(child)).collect::<Vec<_>>();
        match *re {
            Re::Char(spelling) | Re::Look(spelling) => spelling.to_owned(),
            Re::BackRef(group) => format!("\\{group}"),
            Re::Group(..) => format!("{escape}({}{escape})", parts().concat()),
            Re::Concat(_) => parts().concat(),
            Re::Alt(_) => parts().join(&format!("{escape}|")),
            Re::Repeat { min, max, minimal, .. } => {
                let operator = match (min, max) {
                    (0, None) => "*".to_owned(),
                    (1, None) => format!("{escape}+"),
                    (0, Some(1)) => format!("{escape}?"),
                    (_, None) => format!("{escape}{{{min},{escape}}}"),
                    (_, Some(max)) => format!("{escape}{{{min},{max}{escape}}}"),
                };
                parts().concat() + &operator + if minimal == self.swap_minimal { "" } else { "?" }
            }
        }
    }

    fn folded(&self, c: char) -> char {
        if self.ignore_case { c.to_lowercase().next().unwrap() } else { c }
    }

    pub fn same(&self, a: usize, b: usize) -> bool {
        self.text[a].map(|c| self.folded(c)) == self.text[b].map(|c| self.folded(c))
    }

    pub fn is_member(&self, atom: &str, at: usize) -> bool {
        // In the C locale 0xFF is a character, though of no class.
        let Some(c) = self.text[at].or((!self.utf8).then_some('\x7f')) else { return false };
        let unless = |excluded: bool| !(excluded || self.newline && c == '\n');
        let listed = |list: &str| list.chars().any(|member| self.folded(member) == self.folded(c));
        match atom {
            "." => unless(false),
            r"\w" => c.is_alphanumeric(),
            r"\W" if self.gnu => !c.is_alphanumeric(),
            r"\W" => unless(c.is_alphanumeric()),
            r"\s" => c.is_whitespace(),
            "[[:upper:]]" => c.is_uppercase() || (self.ignore_case && c.is_lowercase()),
            _ if atom.starts_with("[^") => unless(listed(&atom[2..])),
            _ => listed(atom),
        }
    }

    pub fn holds(&self, look: &str, at: usize) -> bool {
        let before = at.checked_sub(1).and_then(|index| self.text[index]);
        let after = self.text.get(at).copied().flatten();
        let words = [before, after].map(|unit| unit.is_some_and(char::is_alphanumeric));
        match look {
            "^" => (at == 0 && !self.not_bol) || (self.newline && before == Some('\n')),
            "$" => {
                (at == self.text.len() && !self.not_eol) || (self.newline && after == Some('\n'))
            }
            r"\`" => at == 0,
            r"\'" => at == self.text.len(),
            r"\<" => words == [false, true],
            r"\>" => words == [true, false],
            "no word before" => !words[0],
            "no word after" => !words[1],
            r"\b" => words[0] != words[1],
            _ => words[0] == words[1],
        }
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Case {
            basic,
            gnu,
            utf8,
            ignore_case,
            newline,
            swap_minimal,
            anchored,
            not_bol,
            not_eol,
            ..
        } = self;
        write!(
            f,
            "/{}/ on \"{}\" {:?} basic={basic} gnu={gnu} utf8={utf8} ignore_case={ignore_case} \
             newline={newline} minimal={swap_minimal} anchored={anchored} \
             not_bol={not_bol} not_eol={not_eol}",
            self.spell(&self.re),
            self.bytes().escape_ascii(),
            self.range,
        )
    }
}
