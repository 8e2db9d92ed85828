//! Growing a table without passing the room that the thread memory limit has left for it.

/// Makes room for `more` items. The capacity doubles as usual, but stops at `most`, and goes past
/// that only by small steps.
#[inline]
pub(super) fn reserve_within<T>(table: &mut Vec<T>, more: usize, most: usize) {
    let len = table.len();
    if table.capacity() - len < more {
        let growth = if len < most { len.max(4 * more).min(most - len) } else { len / 16 };
        table.reserve_exact(growth.max(more));
    }
}
