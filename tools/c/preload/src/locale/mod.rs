//! The locales that the program has compiled patterns in. Each fact about one is worked out when it
//! is first needed, and kept for the life of the process. Threads that need one at the same
//! time each work it out, since a forked child might wait for ever for a thread that it lacks.

mod elements;
mod handle;
mod table;
mod views;

use once_cell::race::{OnceBool, OnceBox};
use orbit_regex::Locale;
use orbit_regex_c_core::{Codeset, Failure};

use elements::Elements;
use handle::{Handle, Identity};
use views::View;

pub struct GlibcLocale {
    handle: &'static Handle,
    is_utf8: bool,
    byte_view: View,
    utf8_view: View,
    has_ascii_elements: OnceBool,
    /// By whether case is ignored.
    elements: [OnceBox<Elements>; 2],
}

/// A link in the list of the locales seen so far, which needs no lock to read.
struct Seen {
    identity: Identity,
    /// Kept even for a locale that is left to glibc, so that no other takes its identity.
    _handle: &'static Handle,
    locale: Option<GlibcLocale>,
    later: OnceBox<Seen>,
}

impl GlibcLocale {
    /// The calling thread's locale, unless only glibc can serve it.
    pub fn current() -> Result<&'static Self, Failure> {
        static FIRST: OnceBox<Seen> = OnceBox::new();
        let identity = Identity::current();
        let mut link = &FIRST;
        loop {
            let add = || {
                let handle = Box::leak(Box::new(Handle::current().ok_or(Failure::OutOfMemory)?));
                let (locale, later) = (Self::new(handle), OnceBox::new());
                Ok::<_, Failure>(Box::new(Seen { identity, _handle: handle, locale, later }))
            };
            let seen = link.get_or_try_init(add)?;
            if seen.identity == identity {
                return seen.locale.as_ref().ok_or(Failure::Unable);
            }
            link = &seen.later;
        }
    }

    /// `handle` is a copy of the current locale.
    fn new(handle: &'static Handle) -> Option<Self> {
        let is_utf8 = match (Codeset::current(), handle.has_collation_rules()) {
            (Codeset::Ascii, false) => false,
            (Codeset::Utf8, has_rules) if !has_rules || handle.collation_is_utf8() => true,
            _ => return None,
        };
        Some(Self {
            handle,
            is_utf8,
            byte_view: View::new(handle, false),
            utf8_view: View::new(handle, true),
            has_ascii_elements: OnceBool::new(),
            elements: Default::default(),
        })
    }

    #[inline]
    pub fn is_utf8(&self) -> bool {
        self.is_utf8
    }

    pub fn collates(&self) -> bool {
        self.handle.has_collation_rules()
    }

    pub fn view(&'static self, utf8: bool) -> &'static dyn Locale {
        if utf8 { &self.utf8_view } else { &self.byte_view }
    }

    /// Runs `work` with this as the thread's locale.
    pub fn while_current<T>(&self, work: impl FnOnce() -> T) -> T {
        self.handle.while_current(work)
    }

    /// In Turkish they are not: the upper case of `i` is `İ`.
    pub fn upper_cases_of_ascii_are_ascii(&self) -> bool {
        self.byte_view.upper_cases().iter().all(|(_, upper)| upper.is_ascii())
    }

    /// Whether a collating element begins with two ASCII characters, as the Czech `ch` does.
    #[inline]
    pub fn has_ascii_elements(&self) -> bool {
        self.has_ascii_elements.get_or_init(|| {
            let mut elements = self.handle.collating_elements();
            elements.any(|element| element.get(..2).is_some_and(<[u8]>::is_ascii))
        })
    }

    /// When it ignores case, glibc looks for elements in the upper case of the text.
    pub fn elements(&self, ignores_case: bool) -> &Elements {
        self.elements[usize::from(ignores_case)].get_or_init(|| {
            let mut cases = if ignores_case { self.utf8_view.case_pairs() } else { Vec::new() };
            cases.sort_unstable_by_key(|&(_, upper)| upper);
            let spellings = |c: char| {
                let from = cases.partition_point(|&(_, upper)| upper < c);
                let lower = cases[from..].iter().take_while(move |&&(_, upper)| upper == c);
                lower.map(|&(lower, _)| lower).chain([c])
            };
            let pairs = self.handle.collating_elements().filter_map(|element| {
                let mut chars = std::str::from_utf8(element).ok()?.chars();
                chars.next().zip(chars.next())
            });
            Box::new(Elements::new(pairs.flat_map(|(first, second)| {
                spellings(first).flat_map(move |x| spellings(second).map(move |y| [x, y]))
            })))
        })
    }
}

/// There is one value for each locale.
impl PartialEq for GlibcLocale {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
