//! From the command line to a pattern's builder and its inputs.

use std::ffi::OsString;
use std::path::Path;

use orbit_regex::Error;
use orbit_regex::bytes::RegexBuilder;

use crate::args::Query;
use crate::input::{Opener, Source};
use crate::options::builder;
use crate::report::{Failure, complain};
use crate::terminal::underlined;

pub struct Request {
    pub pattern: Vec<u8>,
    pub builder: RegexBuilder,
    pub sources: Vec<Source>,
    pub opener: Opener,
}

impl Request {
    pub fn new(mut query: Query) -> Result<Self, Failure> {
        let pattern = match &query.options.pattern_file {
            None => query.pattern.take().unwrap_or_default().into_encoded_bytes(),
            Some(path) => read_pattern(path, &Opener::new(query.options.bytes))?,
        };
        warn_about(&builder(&pattern, &query.options), &pattern, String::new);
        Self::with_pattern(query, pattern)
    }

    /// For a pattern that was given by an option, so that every argument is a file.
    pub fn with_pattern(query: Query, pattern: Vec<u8>) -> Result<Self, Failure> {
        let Query { pattern: first_file, mut files, text, options } = query;
        files.splice(..0, first_file.map(Into::into));
        let opener = Opener::new(options.bytes);
        let sources = match text.map(OsString::into_encoded_bytes) {
            Some(text) if files.is_empty() => vec![Source::Text(text)],
            Some(_) => return Err(Failure::Message("give --text or a file, not both".into())),
            None if files.is_empty() => vec![Source::Stdin],
            None => files.iter().map(|path| Source::named(path)).collect(),
        };
        Ok(Self { builder: builder(&pattern, &options), pattern, sources, opener })
    }

    /// The error, with a caret under its cause.
    pub fn refusal(&self, error: &Error) -> Failure {
        Failure::Message(format!("{error}\n{}", underlined(&self.pattern, error.span())))
    }

    /// The whole of the one input, for the commands that follow a single search.
    pub fn only_subject(&self) -> Result<Vec<u8>, Failure> {
        let [source] = &self.sources[..] else {
            return Err(Failure::Message("give one file: this command follows one search".into()));
        };
        self.opener.read_subject(source).map_err(|error| Failure::Message(source.describe(&error)))
    }
}

/// Points out what is valid but probably a mistake. `prefix` says where the pattern was given.
pub fn warn_about(builder: &RegexBuilder, pattern: &[u8], prefix: impl Fn() -> String) {
    if let Some(warning) = builder.warning() {
        let cause = underlined(pattern, warning.span());
        complain(format_args!("{}warning: {}\n{cause}", prefix(), warning.message()));
    }
}

fn read_pattern(path: &Path, opener: &Opener) -> Result<Vec<u8>, Failure> {
    let source = Source::named(path);
    let fail = |cause: &dyn std::fmt::Display| Failure::Message(source.describe(cause));
    let mut pattern = opener.read_subject(&source).map_err(|error| fail(&error))?;
    if pattern.ends_with(b"\n") {
        pattern.pop();
    }
    if pattern.contains(&b'\n') {
        return Err(fail(&"a pattern file holds one line; join alternatives with |"));
    }
    Ok(pattern)
}
