//! Successive matches, as sed's `g` flag finds them.

use std::iter::FusedIterator;

use super::{CaptureLocations, Captures, Input, Match, Text, infallible};
use crate::engine::{Compiled, Iteration};
use crate::error::Error;

#[inline(always)]
fn iteration<T: Text + ?Sized>(compiled: &Compiled, input: Input<'_, T>) -> Iteration {
    Iteration::new(input.search(compiled.encoding()), compiled.encoding())
}

/// The iterator of [`FallibleRegex::find_iter`](super::FallibleRegex::find_iter). It ends after
/// an error.
pub struct TryMatches<'r, 't, T: Text + ?Sized = str> {
    compiled: &'r Compiled,
    text: &'t T,
    iteration: Iteration,
}

impl<'r, 't, T: Text + ?Sized> TryMatches<'r, 't, T> {
    #[inline]
    pub(super) fn new(compiled: &'r Compiled, input: Input<'t, T>) -> Self {
        Self { compiled, text: input.text, iteration: iteration(compiled, input) }
    }
}

impl<'t, T: Text + ?Sized> Iterator for TryMatches<'_, 't, T> {
    type Item = Result<Match<'t, T>, Error>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.iteration
            .next_span(self.text.as_ref(), self.compiled)
            .transpose()
            .map(|span| Ok(Match::new(self.text, span?)))
    }
}

/// The iterator of [`FallibleRegex::captures_iter`](super::FallibleRegex::captures_iter). It ends
/// after an error.
pub struct TryCaptureMatches<'r, 't, T: Text + ?Sized = str> {
    compiled: &'r Compiled,
    text: &'t T,
    iteration: Iteration,
}

impl<'r, 't, T: Text + ?Sized> TryCaptureMatches<'r, 't, T> {
    #[inline]
    pub(super) fn new(compiled: &'r Compiled, input: Input<'t, T>) -> Self {
        Self { compiled, text: input.text, iteration: iteration(compiled, input) }
    }

    /// Returns whether there was another match.
    pub(super) fn next_into(&mut self, locations: &mut CaptureLocations) -> Result<bool, Error> {
        let compiled = self.compiled;
        let span = self.iteration.next(self.text.as_ref(), |search, carried| {
            let spans = locations.room_for(compiled.reported_groups());
            let found = compiled.store_captures(&search, Some(carried), spans)?;
            Ok(locations.get(0).filter(|_| found).map(|(start, end)| start..end))
        });
        Ok(span?.is_some())
    }
}

impl<'t, T: Text + ?Sized> Iterator for TryCaptureMatches<'_, 't, T> {
    type Item = Result<Captures<'t, T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut locations = CaptureLocations::default();
        let found = self.next_into(&mut locations);
        let names = || self.compiled.names.clone();
        found
            .map(|found| found.then(|| Captures { text: self.text, locations, names: names() }))
            .transpose()
    }
}

/// The iterator of [`FallibleRegex::split`](super::FallibleRegex::split). It ends after an error.
pub struct TrySplit<'r, 't, T: Text + ?Sized = str> {
    separators: TryMatches<'r, 't, T>,
    field_start: Option<usize>,
}

impl<'r, 't, T: Text + ?Sized> TrySplit<'r, 't, T> {
    pub(super) fn new(compiled: &'r Compiled, text: &'t T) -> Self {
        Self { separators: TryMatches::new(compiled, Input::new(text)), field_start: Some(0) }
    }
}

impl<'t, T: Text + ?Sized> Iterator for TrySplit<'_, 't, T> {
    type Item = Result<&'t T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (text, start) = (self.separators.text, self.field_start.take()?);
        Some(self.separators.next().transpose().map(|separator| {
            self.field_start = separator.map(|separator| separator.end());
            &text[start..separator.map_or(text.as_ref().len(), |separator| separator.start())]
        }))
    }
}

/// The iterator of [`FallibleRegex::splitn`](super::FallibleRegex::splitn). It ends after an error.
pub struct TrySplitN<'r, 't, T: Text + ?Sized = str> {
    fields: TrySplit<'r, 't, T>,
    fields_left: usize,
}

impl<'r, 't, T: Text + ?Sized> TrySplitN<'r, 't, T> {
    pub(super) fn new(fields: TrySplit<'r, 't, T>, limit: usize) -> Self {
        Self { fields, fields_left: limit }
    }
}

impl<'t, T: Text + ?Sized> Iterator for TrySplitN<'_, 't, T> {
    type Item = Result<&'t T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.fields_left = self.fields_left.checked_sub(1)?;
        if self.fields_left == 0 {
            // With no text left to search for a separator, this field runs to the end.
            self.fields.separators.iteration.is_over = true;
        }
        self.fields.next()
    }
}

macro_rules! infallible_iterator {
    ($(#[$doc:meta])* $name:ident, $fallible:ident, $item:ty) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<'r, 't, T: Text + ?Sized = str>(pub(super) $fallible<'r, 't, T>);

        impl<'t, T: Text + ?Sized> Iterator for $name<'_, 't, T> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map(infallible)
            }
        }

        impl<T: Text + ?Sized> FusedIterator for $name<'_, '_, T> {}
        impl<T: Text + ?Sized> FusedIterator for $fallible<'_, '_, T> {}

        impl<T: Text + ?Sized> std::fmt::Debug for $fallible<'_, '_, T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($fallible)).finish_non_exhaustive()
            }
        }
    };
}

infallible_iterator! {
    /// The iterator of [`Regex::find_iter`](super::Regex::find_iter).
    Matches, TryMatches, Match<'t, T>
}

infallible_iterator! {
    /// The iterator of [`Regex::captures_iter`](super::Regex::captures_iter).
    CaptureMatches, TryCaptureMatches, Captures<'t, T>
}

infallible_iterator! {
    /// The iterator of [`Regex::split`](super::Regex::split).
    Split, TrySplit, &'t T
}

infallible_iterator! {
    /// The iterator of [`Regex::splitn`](super::Regex::splitn).
    SplitN, TrySplitN, &'t T
}
