//! `orbit match`.

mod human;
mod print;
mod replace;

use std::io::{self, Read, Write};

use orbit_regex::Engine;
use orbit_regex::bytes::{FallibleRegex, Regex};

use crate::args::{EngineChoice, Format, MatchArgs};
use crate::input::{Line, Lines, Opener, Source};
use crate::pattern::Request;
use crate::report::{Failure, Status, complain};
use print::{Place, Printer};
use replace::Replacement;

/// What stops the work on a subject.
enum Trouble {
    Input(io::Error),
    Search(orbit_regex::Error),
    Output(io::Error),
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<orbit_regex::Error> for Trouble {
    fn from(error: orbit_regex::Error) -> Self {
        Self::Search(error)
    }
}

enum Action {
    Count,
    Print(Printer),
    Replace(Replacement),
}

struct Matcher<'a> {
    regex: FallibleRegex,
    /// The same pattern, where each input can be searched without holding it.
    streaming: Option<Regex>,
    action: Action,
    all: bool,
    opener: &'a Opener,
    out: &'a mut dyn Write,
    /// Subjects of the current input that matched.
    matched: u64,
    has_failed: bool,
}

pub fn run(args: MatchArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut request = Request::new(args.query)?;
    request.builder.no_groups(args.count).engine(match args.engine {
        EngineChoice::Auto => Engine::Auto,
        EngineChoice::Nfa => Engine::Nfa,
    });
    if let Some(interval) = args.compress_every {
        request.builder.compress_every(interval.0);
    }
    let regex = request.builder.build_fallible().map_err(|error| request.refusal(&error))?;
    let names_files = request.sources.len() > 1;
    let action = match args.replace {
        Some(template) => Action::Replace(Replacement::new(template.into_encoded_bytes(), &regex)?),
        None if args.count => Action::Count,
        None => Action::Print(Printer::new(args.format, args.color, names_files)),
    };
    let needs_no_text = args.count || (args.format == Format::Spans && !args.all);
    let streaming = regex.clone().try_into().ok().filter(|_| needs_no_text);
    let (all, opener) = (args.all, &request.opener);
    let mut matcher =
        Matcher { regex, streaming, action, all, opener, out, matched: 0, has_failed: false };
    let mut has_matched = false;
    for source in &request.sources {
        let result = if args.whole { matcher.whole(source) } else { matcher.by_line(source) };
        if result.is_ok() && args.count {
            let name = if names_files { source.name() + ":" } else { String::new() };
            writeln!(matcher.out, "{name}{}", matcher.matched)?;
        }
        matcher.survive(result, || source.name())?;
        has_matched |= std::mem::take(&mut matcher.matched) > 0;
    }
    Ok(if matcher.has_failed { Status::Error } else { Status::of(has_matched) })
}

impl Matcher<'_> {
    /// Reports any trouble but in writing, after which there is no point in going on.
    fn survive(
        &mut self,
        result: Result<(), Trouble>,
        place: impl Fn() -> String,
    ) -> io::Result<()> {
        let problem = match result {
            Ok(()) => return Ok(()),
            Err(Trouble::Output(error)) => return Err(error),
            Err(Trouble::Input(error)) => error.to_string(),
            Err(Trouble::Search(error)) => error.to_string(),
        };
        self.has_failed = true;
        self.out.flush()?;
        complain(format_args!("{}: {problem}", place()));
        Ok(())
    }

    fn by_line(&mut self, source: &Source) -> Result<(), Trouble> {
        if matches!(source, Source::Text(text) if text.is_empty()) {
            return self.line(Place { source, line: 1 }, &Line { text: b"", end: b"" });
        }
        self.out.flush()?;
        let reader = self.opener.open(source).map_err(Trouble::Input)?;
        let mut lines = Lines::new(reader, self.opener.is_exact);
        let mut number = 0;
        while lines.fill().map_err(Trouble::Input)? {
            while let Some(line) = lines.next_buffered() {
                number += 1;
                let result = self.line(Place { source, line: number }, &line);
                self.survive(result, || format!("{}:{number}", source.name()))?;
            }
            // The next read may wait, and what is done should not wait with it.
            self.out.flush()?;
        }
        Ok(())
    }

    fn line(&mut self, place: Place<'_>, line: &Line<'_>) -> Result<(), Trouble> {
        self.subject(place, line.text, line.text, line.end)
    }

    fn whole(&mut self, source: &Source) -> Result<(), Trouble> {
        self.out.flush()?;
        if let Some(regex) = &self.streaming {
            let found = self.opener.search_subject(source, regex).map_err(Trouble::Input)?;
            self.matched += u64::from(found.is_some());
            if let (Some(found), Action::Print(_)) = (found, &self.action) {
                print::spans(self.out, found.iter())?;
            }
            return Ok(());
        }
        let place = Place { source, line: 1 };
        if !matches!(self.action, Action::Replace(_)) {
            let subject = self.opener.read_subject(source).map_err(Trouble::Input)?;
            return self.subject(place, &subject, &subject, b"");
        }
        let mut original = Vec::new();
        let read =
            self.opener.open(source).and_then(|mut reader| reader.read_to_end(&mut original));
        let subject = read
            .and_then(|_| self.opener.subject_from(source, &original[..]))
            .map_err(Trouble::Input)?;
        self.subject(place, &subject, &original, b"")
    }

    /// `original` is `text` with the line ends that it came with.
    fn subject(
        &mut self,
        place: Place<'_>,
        text: &[u8],
        original: &[u8],
        end: &[u8],
    ) -> Result<(), Trouble> {
        let matches = || self.regex.captures_iter(text).take(if self.all { usize::MAX } else { 1 });
        let has_matched = match &mut self.action {
            Action::Count => self.regex.is_match(text)?,
            Action::Print(printer) => printer.print(self.out, place, text, matches())?,
            Action::Replace(replacement) => {
                // The shell's prompt should not follow a string given on its command line.
                let is_bare = matches!(place.source, Source::Text(_))
                    && end.is_empty()
                    && !original.ends_with(b"\n");
                replacement.write(
                    self.out,
                    text,
                    original,
                    if is_bare { b"\n" } else { end },
                    matches(),
                )?
            }
        };
        self.matched += u64::from(has_matched);
        Ok(())
    }
}
