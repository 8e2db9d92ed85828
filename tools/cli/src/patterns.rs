//! The patterns of a list, and where each was given.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use orbit_regex::{ListError, StreamError};

use crate::input::{Opener, Source, split_lines};
use crate::list_args::{Given, ListArgs};
use crate::report::Failure;
use crate::terminal::{abridged, underlined};

struct Pattern {
    text: Vec<u8>,
    /// The name of its file and its line there, unless it was on the command line.
    place: Option<(Rc<str>, usize)>,
}

pub struct Patterns(Vec<Pattern>);

impl Patterns {
    pub fn one(text: Vec<u8>) -> Self {
        Self(vec![Pattern { text, place: None }])
    }

    /// As in grep, a newline in the value of `-e` separates two patterns.
    pub fn read(args: ListArgs, is_exact: bool) -> Result<Self, Failure> {
        let mut patterns = Self(Vec::new());
        for given in args.0 {
            match given {
                Given::Text(text) => {
                    let lines = text.as_encoded_bytes().split(|&byte| byte == b'\n');
                    patterns
                        .0
                        .extend(lines.map(|line| Pattern { text: line.to_vec(), place: None }));
                }
                Given::File(path) => patterns.read_file(&path, is_exact)?,
            }
        }
        Ok(patterns)
    }

    fn read_file(&mut self, path: &Path, is_exact: bool) -> Result<(), Failure> {
        let (source, opener) = (Source::named(path), Opener::new(is_exact));
        let mut content = Vec::new();
        let read = opener.open(&source).and_then(|mut reader| reader.read_to_end(&mut content));
        read.map_err(|error| Failure::Message(source.describe(&error)))?;
        let name: Rc<str> = source.name().into();
        for (number, line) in (1..).zip(split_lines(&content, &opener)) {
            self.0.push(Pattern {
                text: line.text.to_vec(),
                place: Some((Rc::clone(&name), number)),
            });
        }
        Ok(())
    }

    pub fn texts(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.0.iter().map(|pattern| &pattern.text[..])
    }

    pub fn are_several(&self) -> bool {
        self.0.len() > 1
    }

    /// What a message about the pattern starts with: its file and line, or its number.
    pub fn prefix(&self, index: usize) -> String {
        match &self.0[index].place {
            Some((file, line)) => format!("{file}:{line}: "),
            None if self.are_several() => format!("pattern {}: ", index + 1),
            None => String::new(),
        }
    }

    /// The pattern's number, its place and its text, for a person to read.
    pub fn describe(&self, index: usize) -> String {
        let Pattern { text, place } = &self.0[index];
        let place = place.as_ref().map(|(file, line)| format!(" ({file}:{line})"));
        format!("pattern {}{}: {}", index + 1, place.unwrap_or_default(), abridged(text, 60))
    }

    /// The error, after the pattern that it is about.
    pub fn blame(&self, error: &ListError) -> String {
        let prefix = error.pattern().map(|index| self.prefix(index));
        prefix.map_or_else(|| error.to_string(), |prefix| format!("{prefix}{}", error.error()))
    }

    pub fn blame_in_stream(&self, error: &StreamError) -> String {
        match error {
            StreamError::Search { pattern, error, .. } => {
                format!("{}{error}", self.prefix(*pattern))
            }
            other => other.to_string().replace("hold_limit", "--hold-limit"),
        }
    }

    /// The error after its pattern, with a caret under the cause.
    pub fn refusal(&self, error: &ListError) -> Failure {
        let cause =
            error.pattern().map(|index| underlined(&self.0[index].text, error.error().span()));
        let cause = cause.map(|lines| format!("\n{lines}")).unwrap_or_default();
        Failure::Message(self.blame(error) + &cause)
    }
}
