//! Scratch space for the threads that share a pattern. No thread ever waits for another.

use std::any::Any;
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};

/// A value is kept without its type, so that all pools share the code for their slots.
type Spare = Option<Box<dyn Any + Send>>;
type Guard<'a> = MutexGuard<'a, Spare>;

/// The value of the first thread to ask, which reaches it without an atomic write. On a short
/// line, a lock's two writes are a large part of the search.
struct Owned<T> {
    /// `NOBODY`, then for good one thread's number.
    owner: AtomicUsize,
    /// Empty while in use, and after a panic until the next search.
    value: Box<Padded<Cell<Option<Box<T>>>>>,
}

/// Aligned so that what two threads write never shares a cache line.
#[repr(align(128))]
struct Padded<T>(T);

// SAFETY: `value` is touched only by the thread whose number is in `owner`, or through `&mut`
// when the pool is dropped. `owner` is set once, and no two threads ever have the same number.
#[allow(unsafe_code)]
unsafe impl<T: Send> Sync for Owned<T> {}

/// A panic drops the value in use, so nothing half-changed is seen again.
impl<T> std::panic::RefUnwindSafe for Owned<T> {}

pub(crate) struct Pool<T> {
    owned: Owned<T>,
    slots: Slots,
}

/// For the other threads. Each row of them is made when all before it are busy at once, and is
/// twice as long as the last.
#[derive(Default)]
struct Slots(OnceLock<Box<Row>>);

struct Row {
    slots: Box<[Padded<Mutex<Spare>>]>,
    later: Slots,
}

const NOBODY: usize = 0;
/// The number of a thread that has not tried to own anything yet. No pool's owner has it.
const UNNUMBERED: usize = usize::MAX;

thread_local! {
    static NUMBER: Cell<usize> = const { Cell::new(UNNUMBERED) };
    /// The slot that this thread last found free. Threads that collide move apart and stay so.
    static HOME: Cell<usize> = const { Cell::new(0) };
}

/// `None` once the numbers have run out.
fn thread_number() -> Option<usize> {
    static NEXT: AtomicUsize = AtomicUsize::new(NOBODY + 1);
    if NUMBER.get() == UNNUMBERED {
        NUMBER.set(
            NEXT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |next| next.checked_add(1))
                .ok()?,
        );
    }
    Some(NUMBER.get())
}

impl<T: Any + Send> Pool<T> {
    pub fn new() -> Self {
        let owned =
            Owned { owner: AtomicUsize::new(NOBODY), value: Box::new(Padded(Cell::new(None))) };
        Self { owned, slots: Slots::default() }
    }

    /// Lends `work` a value. It may search with the same pool again, and it may panic.
    #[inline(always)]
    pub fn with<R>(&self, create: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let owned = self.is_owner().then(|| self.owned.value.0.take()).flatten();
        let (mut value, guard) = match owned {
            Some(value) => (value, None),
            None => self.claim_or_lock(create),
        };
        let result = work(&mut value);
        match guard {
            None => self.restore(value),
            Some(mut guard) => *guard = Some(value),
        }
        result
    }

    /// Only the owner may call this.
    #[inline(always)]
    fn restore(&self, value: Box<T>) {
        debug_assert!(self.is_owner());
        if let Some(nested) = self.owned.value.0.replace(Some(value)) {
            self.keep_spare(nested);
        }
    }

    /// A value to keep for as long as the caller likes, on whichever thread.
    pub fn take(&self, create: impl FnOnce() -> T) -> Box<T> {
        let owned = self.is_owner().then(|| self.owned.value.0.take()).flatten();
        owned.unwrap_or_else(|| self.claim_or_lock(create).0)
    }

    /// Keeps a value from `take` if this thread has room for it, so a burst leaves little behind.
    pub fn give_back(&self, value: Box<T>) {
        match self.is_owner() {
            // The value may be half changed.
            _ if std::thread::panicking() => {}
            true => self.restore(value),
            false => self.keep_spare(value),
        }
    }

    /// Looks at the value that this thread's next search would get, if there is one yet.
    pub fn peek<R>(&self, look: impl FnOnce(&T) -> R) -> Option<R> {
        if !self.is_owner() {
            return self.slots.try_lock(HOME.get())?.as_deref()?.downcast_ref().map(look);
        }
        let value = self.owned.value.0.take()?;
        let result = look(&value);
        self.owned.value.0.set(Some(value));
        Some(result)
    }

    /// The pool's own heap, and what `size` says of the value that `peek` gives.
    pub fn heap_size(&self, size: impl FnOnce(&T) -> usize) -> usize {
        size_of_val(&*self.owned.value) + self.peek(size).unwrap_or(0)
    }

    #[inline(always)]
    fn is_owner(&self) -> bool {
        self.owned.owner.load(Ordering::Relaxed) == NUMBER.get()
    }

    /// A value, and the slot to return it to. The owner gets no slot: its own place is empty, on
    /// its first search, inside another search or after a panic, and the value is to fill it.
    #[inline(never)]
    fn claim_or_lock(&self, create: impl FnOnce() -> T) -> (Box<T>, Option<Guard<'_>>) {
        let mut guard = (!claim(&self.owned.owner)).then(|| self.slots.lock());
        let spare = guard.as_mut().and_then(|guard| guard.take()?.downcast().ok());
        (spare.unwrap_or_else(|| Box::new(create())), guard.filter(|_| !self.is_owner()))
    }

    /// Keeps the value of a search that ran inside another, for the next such search.
    #[cold]
    fn keep_spare(&self, value: Box<T>) {
        self.slots.lock().get_or_insert(value);
    }
}

/// Makes this thread the owner, if there is none yet.
#[inline]
fn claim(owner: &AtomicUsize) -> bool {
    let exchange = |number| {
        owner.compare_exchange(NOBODY, number, Ordering::Relaxed, Ordering::Relaxed).is_ok()
    };
    owner.load(Ordering::Relaxed) == NOBODY && thread_number().is_some_and(exchange)
}

impl Slots {
    #[inline(never)]
    fn lock(&self) -> Guard<'_> {
        self.try_lock(HOME.get()).unwrap_or_else(|| self.move_home())
    }

    #[cold]
    fn move_home(&self) -> Guard<'_> {
        let mut index = 0;
        loop {
            if let Some(guard) = self.try_lock(index) {
                HOME.set(index);
                return guard;
            }
            index += 1;
        }
    }

    #[inline]
    fn try_lock(&self, mut index: usize) -> Option<Guard<'_>> {
        let mut row = self.row(1);
        while index >= row.slots.len() {
            index -= row.slots.len();
            row = row.later.row(2 * row.slots.len());
        }
        match row.slots[index].0.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::WouldBlock) => None,
            // The value was out of its slot, and went with the panic.
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        }
    }

    #[inline]
    fn row(&self, len: usize) -> &Row {
        self.0.get_or_init(|| {
            let slots = (0..len).map(|_| Padded(Mutex::new(None))).collect();
            Box::new(Row { slots, later: Self::default() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_owner_keeps_its_quick_way_after_a_panic() {
        let pool = Pool::new();
        assert!(std::panic::catch_unwind(|| pool.with(|| 1, |_| panic!("in a callback"))).is_err());
        assert_eq!(pool.with(|| 2, |value| *value), 2);
        assert_eq!(pool.owned.value.0.take(), Some(Box::new(2)));
    }

    #[test]
    fn nested_searches_each_keep_a_value() {
        let (pool, created) = (Pool::new(), Cell::new(0));
        let create = || created.replace(created.get() + 1);
        for _ in 0..3 {
            assert_eq!(pool.with(create, |outer| (*outer, pool.with(create, |n| *n))), (0, 1));
        }
    }
}
