//! Scratch space for the threads that share a pattern. No thread ever waits for another.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};

/// Aligned so that two threads' locks never share a cache line.
#[repr(align(128))]
struct Slot<T>(Mutex<Option<Box<T>>>);

/// Row `n` has `2^n` slots, and is made when all before it are busy at once.
pub(super) struct Pool<T> {
    rows: [OnceLock<Box<[Slot<T>]>>; 24],
}

thread_local! {
    /// The slot that this thread last found free. Threads that collide move apart and stay so.
    static HOME: Cell<usize> = const { Cell::new(0) };
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self { rows: [const { OnceLock::new() }; 24] }
    }

    #[inline]
    pub fn with<R>(&self, create: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let mut guard = self.try_take(HOME.get()).unwrap_or_else(|| self.move_home());
        work(guard.get_or_insert_with(|| Box::new(create())))
    }

    #[cold]
    fn move_home(&self) -> MutexGuard<'_, Option<Box<T>>> {
        let mut index = 0;
        loop {
            if let Some(guard) = self.try_take(index) {
                HOME.set(index);
                return guard;
            }
            index += 1;
        }
    }

    #[inline(always)]
    fn try_take(&self, index: usize) -> Option<MutexGuard<'_, Option<Box<T>>>> {
        let row = (index + 1).ilog2() as usize;
        let slots =
            self.rows[row].get_or_init(|| (0..1 << row).map(|_| Slot(Mutex::new(None))).collect());
        let lock = &slots[index + 1 - (1 << row)].0;
        match lock.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Poisoned(poisoned)) => {
                let mut guard = poisoned.into_inner();
                *guard = None;
                lock.clear_poison();
                Some(guard)
            }
        }
    }
}
