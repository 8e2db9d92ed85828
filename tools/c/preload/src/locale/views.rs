//! A locale of glibc's as the library's [`Locale`], in a cheap form and a whole one.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use once_cell::race::OnceBox;
use orbit_regex::Locale;

use super::handle::Handle;

type Members = Vec<RangeInclusive<char>>;

/// glibc's `regcomp` knows no other class, even if the locale does.
const CLASSES: [&CStr; 12] = [
    c"alnum", c"alpha", c"blank", c"cntrl", c"digit", c"graph", c"lower", c"print", c"punct",
    c"space", c"upper", c"xdigit",
];

/// The place of a character that the locale does not order.
const UNORDERED: u32 = u32::MAX;

pub struct View {
    handle: &'static Handle,
    /// If not, the view is for searching bytes, and reads only the tables' entries for ASCII.
    is_utf8: bool,
    classes: [OnceBox<Option<Members>>; CLASSES.len()],
    case_pairs: OnceBox<Vec<(char, char)>>,
}

impl View {
    pub fn new(handle: &'static Handle, is_utf8: bool) -> Self {
        Self { handle, is_utf8, classes: Default::default(), case_pairs: OnceBox::new() }
    }

    /// Each character that is not its own upper case, with that.
    pub fn upper_cases(&self) -> &[(char, char)] {
        self.case_pairs.get_or_init(|| {
            let table = self.handle.upper_case_table();
            let pair = |(c, &difference): (u32, &u32)| {
                let upper = (difference != 0).then(|| c.wrapping_add(difference))?;
                char::from_u32(c).zip(char::from_u32(upper))
            };
            Box::new(if self.is_utf8 {
                table
                    .leaves()
                    .flat_map(|(first, leaf)| (first..).zip(leaf))
                    .filter_map(pair)
                    .collect()
            } else {
                (0..0x80).filter_map(|c| pair((c, &table.get(c)?))).collect()
            })
        })
    }

    fn read_class(&self, name: &CStr) -> Option<Members> {
        let mut runs = Runs::default();
        if !self.is_utf8 {
            self.handle.ascii_members(name).for_each(|c| runs.add(c, 1));
            return Some(runs.finish());
        }
        for (first, leaf) in self.handle.class_table(name)?.leaves() {
            for (first, &word) in (first..).step_by(32).zip(leaf) {
                runs.add_bits(first, word);
            }
        }
        Some(runs.finish())
    }

    /// The number of a character that glibc takes as the end of a range.
    fn range_end(&self, encoded: &[u8]) -> Option<u32> {
        match encoded {
            &[byte] if byte.is_ascii() || !self.is_utf8 => Some(byte.into()),
            _ if !self.handle.has_collation_rules() => None,
            _ => std::str::from_utf8(encoded).ok()?.chars().next().map(u32::from),
        }
    }
}

impl Locale for View {
    fn class(&self, name: &str) -> Option<Members> {
        let index = CLASSES.iter().position(|known| known.to_bytes() == name.as_bytes())?;
        self.classes[index].get_or_init(|| self.read_class(CLASSES[index]).into()).clone()
    }

    fn case_pairs(&self) -> Vec<(char, char)> {
        self.upper_cases().to_vec()
    }

    fn range(&self, first: &[u8], last: &[u8]) -> Option<Members> {
        let (first, last) = (self.range_end(first)?, self.range_end(last)?);
        let mut runs = Runs::default();
        let Some(order) = self.handle.order_table() else {
            runs.add(first, last.checked_sub(first)? + 1);
            return Some(runs.finish());
        };
        let place = |c| order.get(c).filter(|&place| place != UNORDERED);
        let lowest = place(first)?;
        let width = place(last)?.checked_sub(lowest)?;
        let is_within = |place: u32| place.wrapping_sub(lowest) <= width;
        if !self.is_utf8 {
            (0..0x80).filter(|&c| place(c).is_some_and(is_within)).for_each(|c| runs.add(c, 1));
            return Some(runs.finish());
        }
        for (first, leaf) in order.leaves() {
            // Most leaves have no member, which a vector loop sees at once.
            if leaf.iter().fold(false, |any, &place| any | is_within(place)) {
                let members = (first..).zip(leaf).filter(|(_, place)| is_within(**place));
                members.for_each(|(c, _)| runs.add(c, 1));
            }
        }
        Some(runs.finish())
    }

    /// Under collation rules this compares weights, which is left to glibc.
    fn equivalents(&self, element: &[u8]) -> Option<Members> {
        if self.handle.has_collation_rules() { None } else { self.range(element, element) }
    }
}

/// Gathers characters, given in rising order, into ranges.
#[derive(Default)]
struct Runs(Vec<std::ops::Range<u32>>);

impl Runs {
    fn add(&mut self, first: u32, count: u32) {
        match self.0.last_mut() {
            Some(last) if last.end == first => last.end += count,
            _ => self.0.push(first..first + count),
        }
    }

    /// Bit 0 of `bits` stands for `first`.
    fn add_bits(&mut self, mut first: u32, bits: u32) {
        let mut bits = u64::from(bits);
        while bits != 0 {
            let gap = bits.trailing_zeros();
            let count = (bits >> gap).trailing_ones();
            self.add(first + gap, count);
            (first, bits) = (first + gap + count, bits >> (gap + count));
        }
    }

    fn finish(self) -> Members {
        // A run may begin or end among the surrogates, which are not characters.
        let members = |run: std::ops::Range<u32>| {
            Some(run.clone().find_map(char::from_u32)?..=run.rev().find_map(char::from_u32)?)
        };
        self.0.into_iter().filter_map(members).collect()
    }
}
