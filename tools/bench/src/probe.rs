//! Tries work in a child process, where it can be stopped if it takes too long.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Result;

/// Whether `work` ends within `seconds` of processor time, without a crash. No other thread may
/// be running.
pub fn finishes_within(seconds: f64, work: impl FnOnce()) -> Result<bool> {
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: seconds as _, tv_usec: (seconds.fract() * 1e6) as _ },
    };
    let mut status = 0;
    // SAFETY: with one thread, the child inherits no held lock. It leaves by `_exit`, so it
    // flushes none of the parent's buffers.
    unsafe {
        match libc::fork() {
            0 => {
                // The timer's signal ends the process.
                libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut());
                libc::_exit(catch_unwind(AssertUnwindSafe(work)).is_err().into())
            }
            child if child > 0 && libc::waitpid(child, &mut status, 0) == child => Ok(status == 0),
            _ => Err(std::io::Error::last_os_error().into()),
        }
    }
}
