//! A lock that the child of a `fork` can take back from a thread that it does not have.

use std::cell::UnsafeCell;

pub struct Lock(UnsafeCell<libc::pthread_mutex_t>);

// SAFETY: the mutex is made to be shared.
unsafe impl Sync for Lock {}

pub struct Guard(&'static Lock);

impl Lock {
    pub const fn new() -> Self {
        Self(UnsafeCell::new(libc::PTHREAD_MUTEX_INITIALIZER))
    }

    /// The holder must not call the loader, or anything that may: a library's constructor holds
    /// the loader's lock, and may be waiting for this one.
    pub fn hold(&'static self) -> Guard {
        // SAFETY: the mutex is initialised, and never moves.
        unsafe { libc::pthread_mutex_lock(self.0.get()) };
        Guard(self)
    }

    /// Frees the lock, and tells whether it was held.
    ///
    /// # Safety
    ///
    /// There is no other thread.
    pub unsafe fn reset(&'static self) -> bool {
        // SAFETY: nobody else is left to use the mutex.
        unsafe {
            let was_held = libc::pthread_mutex_trylock(self.0.get()) != 0;
            if was_held {
                self.0.get().write(libc::PTHREAD_MUTEX_INITIALIZER);
            } else {
                libc::pthread_mutex_unlock(self.0.get());
            }
            was_held
        }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // SAFETY: this thread holds the mutex.
        unsafe { libc::pthread_mutex_unlock(self.0.0.get()) };
    }
}
