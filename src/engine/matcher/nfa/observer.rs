//! The hooks through which a trace watches the NFA.

use super::{Thread, Threads};
use crate::program::Pc;

/// Every hook does nothing unless overridden, so an unobserved search compiles to no extra code.
pub(crate) trait Observer {
    /// Carried by each thread, for the observer to know it by.
    type Path: Copy + Default;

    /// Keeps the threads that the next character is certain to stop, until it does.
    const SEES_EVERY_THREAD: bool = true;

    /// A thread passes an instruction that writes a tag.
    fn wrote(&mut self, _path: &mut Self::Path, _pc: Pc) {}

    /// A thread reaches a state where it may meet others.
    fn arrived(&mut self, _path: &mut Self::Path) {}

    /// Two threads reached one state. `tag` is the first that differs.
    fn contest(
        &mut self,
        _threads: &Threads<Self::Path>,
        _winner: &Thread<Self::Path>,
        _loser: &Thread<Self::Path>,
        _tag: Option<usize>,
    ) {
    }

    /// The closure is complete, and `waiting` are about to read a character or accept.
    fn closed(&mut self, _threads: &Threads<Self::Path>, _waiting: &[Thread<Self::Path>]) {}

    /// Called before and after each compression.
    fn compression(&mut self, _threads: &Threads<Self::Path>) {}
}

pub(crate) struct Unobserved;

impl Observer for Unobserved {
    type Path = ();
    const SEES_EVERY_THREAD: bool = false;
}
