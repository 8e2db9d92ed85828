//! What a match can be replaced with.

use std::borrow::Cow;

use super::{Captures, Text};

/// A replacement: a sed template (see [`Captures::expand`]), a compiled [`Template`](super::Template), a [`NoExpand`], or a closure from
/// [`Captures`] to text.
pub trait Replacer<T: Text + ?Sized = str> {
    /// Appends the replacement for one match to `out`.
    fn replace_append(&mut self, groups: &Captures<'_, T>, out: &mut T::Owned);
}

/// A replacement in which `&` and `\` mean themselves.
#[derive(Debug)]
pub struct NoExpand<'r, T: Text + ?Sized = str>(pub &'r T);

impl<T: Text + ?Sized> Clone for NoExpand<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for NoExpand<'_, T> {}

impl<T: Text + ?Sized> Replacer<T> for NoExpand<'_, T> {
    fn replace_append(&mut self, _: &Captures<'_, T>, out: &mut T::Owned) {
        self.0.append_to(out);
    }
}

impl<T, F, R> Replacer<T> for F
where
    T: Text + ?Sized,
    F: FnMut(&Captures<'_, T>) -> R,
    R: AsRef<T>,
{
    fn replace_append(&mut self, groups: &Captures<'_, T>, out: &mut T::Owned) {
        self(groups).as_ref().append_to(out);
    }
}

macro_rules! templates {
    ($text:ty: $($template:ty),*) => {$(
        impl Replacer<$text> for $template {
            fn replace_append(&mut self, groups: &Captures<'_, $text>, out: &mut <$text as ToOwned>::Owned) {
                groups.expand(self, out);
            }
        }
    )*};
}

templates!(str: &str, String, &String, Cow<'_, str>);
templates!([u8]: &[u8], Vec<u8>, &Vec<u8>, Cow<'_, [u8]>);

impl<const N: usize> Replacer<[u8]> for &[u8; N] {
    fn replace_append(&mut self, groups: &Captures<'_, [u8]>, out: &mut Vec<u8>) {
        groups.expand(*self, out);
    }
}
