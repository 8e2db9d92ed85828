//! A box that is nearly always empty.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// An iterator is made and dropped for each short line. With plain boxes in it, dropping is a call
/// to a large function; with these it is a test for each.
#[derive(Debug)]
pub(crate) struct Rare<T>(ManuallyDrop<Option<Box<T>>>);

impl<T> Default for Rare<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(ManuallyDrop::new(None))
    }
}

impl<T> Drop for Rare<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn drop_apart<T>(_value: T) {}

        if let Some(value) = self.0.take() {
            drop_apart(value);
        }
    }
}

impl<T> Deref for Rare<T> {
    type Target = Option<Box<T>>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Rare<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
