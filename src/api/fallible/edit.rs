//! Replacing matches, and splitting at them.

use std::borrow::Cow;

use super::FallibleRegex;
#[cfg(doc)]
use crate::api::Regex;
use crate::api::{CaptureLocations, Captures, Replacer, Text, TrySplit, TrySplitN};
use crate::error::Error;

/// # Replacing and splitting
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::replace`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn replace<'t>(&self, text: &'t T, with: impl Replacer<T>) -> Result<Cow<'t, T>, Error> {
        self.replacen(text, 1, with)
    }

    /// See [`Regex::replace_all`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn replace_all<'t>(
        &self,
        text: &'t T,
        with: impl Replacer<T>,
    ) -> Result<Cow<'t, T>, Error> {
        self.replacen(text, 0, with)
    }

    /// See [`Regex::replacen`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn replacen<'t>(
        &self,
        text: &'t T,
        limit: usize,
        mut with: impl Replacer<T>,
    ) -> Result<Cow<'t, T>, Error> {
        let mut matches = self.captures_iter(text);
        let mut groups = Captures {
            text,
            locations: CaptureLocations::default(),
            names: self.compiled.names.clone(),
        };
        let (mut out, mut copied, mut count) = (T::new_buffer(), 0, 0);
        while (limit == 0 || count < limit) && matches.next_into(&mut groups.locations)? {
            let found = groups.get_match();
            text[copied..found.start()].append_to(&mut out);
            with.replace_append(&groups, &mut out);
            (copied, count) = (found.end(), count + 1);
        }
        if count == 0 {
            return Ok(Cow::Borrowed(text));
        }
        text[copied..text.as_ref().len()].append_to(&mut out);
        Ok(Cow::Owned(out))
    }

    /// See [`Regex::split`].
    pub fn split<'r, 't>(&'r self, text: &'t T) -> TrySplit<'r, 't, T> {
        TrySplit::new(&self.compiled, text)
    }

    /// See [`Regex::splitn`].
    pub fn splitn<'r, 't>(&'r self, text: &'t T, limit: usize) -> TrySplitN<'r, 't, T> {
        TrySplitN::new(self.split(text), limit)
    }
}
