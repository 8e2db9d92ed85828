//! The calls into glibc that reach a locale's data.

use std::ffi::{CStr, c_char, c_int};

use libc::{locale_t, nl_item};

use super::table::Table;

// The `_NL_` items of <langinfo.h>.
const CTYPE_CLASS: nl_item = libc::LC_CTYPE << 16;
const COLLATE_NRULES: nl_item = libc::LC_COLLATE << 16;
const COLLATE_SYMB_HASH_SIZEMB: nl_item = COLLATE_NRULES + 13;
const COLLATE_SYMB_TABLEMB: nl_item = COLLATE_NRULES + 14;
const COLLATE_SYMB_EXTRAMB: nl_item = COLLATE_NRULES + 15;
const COLLATE_COLLSEQWC: nl_item = COLLATE_NRULES + 17;
const COLLATE_CODESET: nl_item = COLLATE_NRULES + 18;

// Both return the address of a table, or null.
unsafe extern "C" {
    fn wctype_l(name: *const c_char, locale: locale_t) -> *const u8;
    fn wctrans_l(name: *const c_char, locale: locale_t) -> *const u8;
    fn iswctype_l(c: u32, class: *const u8, locale: locale_t) -> c_int;
}

/// The addresses of a locale's character data and collation data. While a [`Handle`] keeps those
/// loaded, no other locale has them.
#[derive(Clone, Copy, PartialEq)]
pub struct Identity([usize; 2]);

impl Identity {
    pub fn current() -> Self {
        // SAFETY: the results are not read.
        Self([CTYPE_CLASS, COLLATE_CODESET].map(|item| unsafe { libc::nl_langinfo(item) }.addr()))
    }
}

/// A copy of a locale that is never freed, so that its tables can be read after the program has
/// moved on to another.
pub struct Handle(locale_t);

// SAFETY: a locale object never changes, and any thread may use it.
unsafe impl Send for Handle {}
// SAFETY: as above.
unsafe impl Sync for Handle {}

impl Handle {
    /// `None` if memory runs out.
    pub fn current() -> Option<Self> {
        // SAFETY: a null argument only asks for the thread's locale.
        let copy = unsafe { libc::duplocale(libc::uselocale(std::ptr::null_mut())) };
        (!copy.is_null()).then_some(Self(copy))
    }

    /// Runs `work` with this as the thread's locale.
    pub fn while_current<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: both locales are live.
        unsafe {
            let callers = libc::uselocale(self.0);
            let result = work();
            libc::uselocale(callers);
            result
        }
    }

    fn item(&self, item: nl_item) -> *const u8 {
        // SAFETY: the locale is live.
        unsafe { libc::nl_langinfo_l(item, self.0) }.cast()
    }

    /// A number comes back in the first bytes of the pointer.
    fn number(&self, item: nl_item) -> u32 {
        let bytes = self.item(item).addr().to_ne_bytes();
        u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
    }

    /// Whether the locale orders characters other than by their numbers.
    pub fn has_collation_rules(&self) -> bool {
        self.number(COLLATE_NRULES) != 0
    }

    pub fn collation_is_utf8(&self) -> bool {
        // SAFETY: this item is a C string.
        unsafe { CStr::from_ptr(self.item(COLLATE_CODESET).cast()) == c"UTF-8" }
    }

    /// A bit for each character, 32 to a word.
    pub fn class_table(&self, name: &CStr) -> Option<Table> {
        // SAFETY: the result is null or such a table.
        unsafe { Table::at(wctype_l(name.as_ptr(), self.0)) }
    }

    pub fn ascii_members(&self, name: &CStr) -> impl Iterator<Item = u32> {
        // SAFETY: the name is a C string, and `iswctype_l` takes any result of `wctype_l`.
        let class = unsafe { wctype_l(name.as_ptr(), self.0) };
        (0..0x80).filter(move |&c| unsafe { iswctype_l(c, class, self.0) } != 0)
    }

    /// For each character, what to add to it to get its upper case.
    pub fn upper_case_table(&self) -> Table {
        // SAFETY: the result is null or such a table.
        unsafe { Table::at(wctrans_l(c"toupper".as_ptr(), self.0)) }.expect("every locale has it")
    }

    /// For each character, its place in the order that ranges follow, or `u32::MAX` for none.
    pub fn order_table(&self) -> Option<Table> {
        // SAFETY: a locale with rules has this table.
        self.has_collation_rules().then(|| unsafe { Table::at(self.item(COLLATE_COLLSEQWC)) })?
    }

    /// The text of each collating element that the locale names.
    pub fn collating_elements(&self) -> impl Iterator<Item = &'static [u8]> {
        // A slot of this hash table has a hash, or 0 if it is free, and an offset into the
        // records. A record starts with the element's name and its text, each after its length.
        let slots = self.item(COLLATE_SYMB_TABLEMB).cast::<[u32; 2]>();
        let records = self.item(COLLATE_SYMB_EXTRAMB);
        let len =
            if self.has_collation_rules() { self.number(COLLATE_SYMB_HASH_SIZEMB) } else { 0 };
        // SAFETY: every offset and length comes from the locale's own data.
        (0..len as usize).filter_map(move |index| unsafe {
            let [hash, offset] = slots.add(index).read_unaligned();
            (hash != 0).then(|| {
                let name = records.add(offset as usize);
                let text = name.add(1 + usize::from(*name));
                std::slice::from_raw_parts(text.add(1), usize::from(*text))
            })
        })
    }
}
