//! Exit statuses, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// The worst that has happened decides the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    /// No match, or a failed test.
    Negative,
    Error,
}

impl Status {
    pub fn of(succeeded: bool) -> Self {
        if succeeded { Self::Success } else { Self::Negative }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// What ends the command early.
pub enum Failure {
    Usage(clap::Error),
    Message(String),
    Output(io::Error),
}

/// Errors in reading are given their file's name where they arise, so a bare one is in writing.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    pub fn report(self) -> Status {
        match self {
            // The reader has all that it wanted.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Status::Success;
            }
            Self::Output(error) => complain(format_args!("cannot write the output: {error}")),
            Self::Message(message) => complain(message),
            Self::Usage(usage) => drop(usage.print()),
        }
        Status::Error
    }
}

pub fn complain(message: impl Display) {
    let message = with_flag_for_option(&message.to_string());
    // If standard error is gone too, the exit status is all that is left to tell.
    let _ = writeln!(io::stderr(), "orbit: {message}");
}

/// The library names a limit by its builder's method, which is a flag here.
fn with_flag_for_option(message: &str) -> String {
    let reworded = || {
        let (before, rest) = message.split_once("; the option `")?;
        let (option, after) = rest.split_once("` raises it")?;
        Some(format!("{before}; the option --{} raises it{after}", option.replace('_', "-")))
    };
    reworded().unwrap_or_else(|| message.to_owned())
}
