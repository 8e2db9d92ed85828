//! `orbit match`.

mod human;
mod iterations;
mod matcher;
mod presence;
mod print;
mod replace;
mod sinks;
mod streamed;
mod trouble;
mod which;

use std::io::Write;

use orbit_regex::Engine;
use orbit_regex::bytes::{LineSearcher, RegexList};

use crate::args::{EngineChoice, Format, MatchArgs};
use crate::input::ReturnWatch;
use crate::options::builder;
use crate::pattern::{Request, warn_about};
use crate::patterns::Patterns;
use crate::report::{Failure, Status};
use iterations::IterationFinder;
use matcher::{Action, Matcher, Subjects};
use print::Printer;
use replace::Replacement;
use which::Which;

pub fn run(args: MatchArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    if args.invert_match && args.format == Format::Spans {
        return Err(Failure::Message(
            "-v selects lines that have no spans; give another --format".into(),
        ));
    }
    if args.iterations && args.format == Format::Spans {
        return Err(Failure::Message(
            "--format spans has one span for each group; give another with --iterations".into(),
        ));
    }
    let shows_patterns = args.which || args.count_by_pattern;
    if shows_patterns && args.format == Format::Spans {
        return Err(Failure::Message(
            "--which and --count-by-pattern print no spans; give another --format".into(),
        ));
    }
    let options = args.query.options.clone();
    let (mut request, patterns) = if args.list.is_empty() {
        let request = Request::new(args.query)?;
        let patterns = Patterns::one(request.pattern.clone());
        (request, patterns)
    } else {
        let patterns = Patterns::read(args.list, args.query.options.bytes)?;
        for (index, text) in patterns.texts().enumerate() {
            warn_about(&builder(text, &args.query.options), text, || patterns.prefix(index));
        }
        let first = patterns.texts().next().unwrap_or_default().to_vec();
        (Request::with_pattern(args.query, first)?, patterns)
    };
    let terminator = if args.null_data { 0 } else { b'\n' };
    request.opener.terminator = terminator;
    let engine = match args.engine {
        EngineChoice::Auto => Engine::Auto,
        EngineChoice::Nfa => Engine::Nfa,
    };
    request
        .builder
        .no_groups(args.count || args.invert_match || shows_patterns)
        .whole_word(args.word_regexp)
        .whole_text(args.line_regexp)
        .line_terminator(terminator)
        .engine(engine);
    if let Some(interval) = args.compress_every {
        request.builder.compress_every(interval.0);
    }

    let refusal = |error| patterns.refusal(&error);
    let (list, subjects) = if args.whole {
        let list = RegexList::with_options(patterns.texts(), &request.builder).map_err(refusal)?;
        let needs_no_text = args.count || (args.format == Format::Spans && !args.all);
        let is_streamed = needs_no_text && patterns.texts().len() == 1;
        (list, Subjects::Whole(is_streamed.then(|| request.builder.build().ok()).flatten()))
    } else {
        let lines =
            LineSearcher::with_options(patterns.texts(), &request.builder).map_err(refusal)?;
        (lines.as_list().clone(), Subjects::Lines(lines))
    };
    request.opener.return_watch = ReturnWatch::new(patterns.texts(), &list, args.whole);
    let alone = |text: &[u8]| {
        let mut alone = builder(text, &options);
        alone.whole_word(args.word_regexp).whole_text(args.line_regexp);
        alone.line_terminator(terminator).engine(engine);
        alone
    };
    let names_files = request.sources.len() > 1;
    let action = match args.replace {
        Some(template) => {
            Action::Replace(Replacement::new(template.as_encoded_bytes(), &list, terminator)?)
        }
        None if args.count => Action::Count,
        None if args.count_by_pattern => Action::Tally(Which::new(&list, args.first_pattern)),
        None => {
            let mut printer =
                Printer::new(args.format, args.color, names_files, terminator, &patterns);
            printer.iterations =
                args.iterations.then(|| IterationFinder::new(&patterns, alone)).transpose()?;
            if args.which {
                Action::Name(Which::new(&list, args.first_pattern), printer)
            } else {
                Action::Print(printer)
            }
        }
    };
    let mut matcher = Matcher {
        patterns: &patterns,
        list: &list,
        alone: &alone,
        hold_limit: args.hold_limit.unwrap_or(usize::MAX),
        action,
        all: args.all,
        takes_first_pattern: args.first_pattern,
        inverts: args.invert_match,
        opener: &request.opener,
        out,
        selected: 0,
        has_failed: false,
    };
    let mut has_selected = false;
    for source in &request.sources {
        let result = matcher.search(source, &subjects);
        if result.is_ok() && args.count {
            let name = if names_files { source.name() + ":" } else { String::new() };
            writeln!(matcher.out, "{name}{}", matcher.selected)?;
        }
        matcher.survive(result, || source.name())?;
        has_selected |= std::mem::take(&mut matcher.selected) > 0;
    }
    if let Action::Tally(which) = &matcher.action {
        which.print_counts(matcher.out, args.format, &patterns)?;
    }
    Ok(if matcher.has_failed { Status::Error } else { Status::of(has_selected) })
}
