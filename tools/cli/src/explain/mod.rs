//! `orbit explain`.

mod diagram;
mod reasons;

use std::io::{self, Write};

use clap::Args;
use orbit_regex::trace::{Explanation, Repetition, Span};

use crate::args::Query;
use crate::pattern::Request;
use crate::report::{Failure, Status};
use crate::terminal::abridged;
use diagram::{Diagram, Row};

/// Of a longer list, only the first and last few are shown.
const MOST_SHOWN: usize = 12;

#[derive(Args)]
pub struct ExplainArgs {
    #[command(flatten)]
    pub query: Query,
    /// Print the tagged NFA for Graphviz instead; needs no text
    #[arg(long)]
    pub dot: bool,
}

pub fn run(args: ExplainArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let request = Request::new(args.query)?;
    let tracer = request.builder.build_tracer().map_err(|error| request.refusal(&error))?;
    if args.dot {
        out.write_all(tracer.to_dot().as_bytes())?;
        return Ok(Status::Success);
    }
    let text = request.only_subject()?;
    let explanation = tracer.explain(&text).map_err(|error| {
        Failure::Message(format!("the text is too long to explain with this pattern: {error}"))
    })?;
    let quoter = Quoter { pattern: &request.pattern, text: &text };
    writeln!(out, "Pattern: {}\n", abridged(quoter.pattern, 400))?;
    let Some(explanation) = explanation else {
        writeln!(out, "It matches nowhere in {}.", quoter.text([0, text.len()]))?;
        return Ok(Status::Negative);
    };
    draw(out, &explanation, quoter)?;
    writeln!(out, "\nWhy:")?;
    reasons::write(out, &explanation, quoter)?;
    Ok(Status::Success)
}

/// Cuts short, safe excerpts from the pattern and the text.
#[derive(Clone, Copy)]
struct Quoter<'a> {
    pattern: &'a [u8],
    text: &'a [u8],
}

impl Quoter<'_> {
    fn pattern(self, [start, end]: Span) -> String {
        abridged(&self.pattern[start..end], 36)
    }

    fn text(self, [start, end]: Span) -> String {
        format!("\"{}\"", abridged(&self.text[start..end], 30))
    }

    fn text_or_gap(self, span: Option<&Span>) -> String {
        span.map_or("…".into(), |&span| self.text(span))
    }
}

/// The items to show, with `None` in place of those left out.
fn sample<T>(items: &[T]) -> Vec<Option<&T>> {
    if items.len() <= MOST_SHOWN {
        return items.iter().map(Some).collect();
    }
    let (first, last) = (&items[..MOST_SHOWN / 2], &items[items.len() - MOST_SHOWN / 2..]);
    first.iter().map(Some).chain([None]).chain(last.iter().map(Some)).collect()
}

fn draw(out: &mut dyn Write, explanation: &Explanation, quoter: Quoter<'_>) -> io::Result<()> {
    let group_row = |(number, &(source, span)): (usize, &(Span, Option<Span>))| {
        let place = span.map_or("unset".into(), |[start, end]| format!("({start},{end})"));
        let (label, note) = match number {
            0 => ("match".into(), place),
            _ => (format!("group {number}"), format!("{place:7} {}", quoter.pattern(source))),
        };
        Row { label, marks: span.map(|span| (span, '^')).into_iter().collect(), note }
    };
    let groups: Vec<Row> = explanation.groups.iter().enumerate().map(group_row).collect();
    let repetitions: Vec<Row> = sample(&explanation.repetitions)
        .into_iter()
        .map(|run| run.map_or_else(Row::gap, |run| repetition_row(run, quoter)))
        .collect();
    let diagram = Diagram::new(quoter.text, &groups, &repetitions);
    diagram.write(out, &groups)?;
    if !repetitions.is_empty() {
        writeln!(out, "\nIterations, each marked with the last digit of its number:")?;
        diagram.write(out, &repetitions)?;
    }
    Ok(())
}

fn repetition_row(run: &Repetition, quoter: Quoter<'_>) -> Row {
    let digits = ('1'..='9').chain(['0']).cycle();
    let texts: Vec<String> =
        sample(&run.iterations).into_iter().map(|span| quoter.text_or_gap(span)).collect();
    let note = match run.iterations.len() {
        0 => format!("no iteration, at offset {}", run.start),
        1 => format!("once: {}", texts[0]),
        count => format!("{count} times: {}", texts.join(" ")),
    };
    Row {
        label: quoter.pattern(run.span),
        marks: run.iterations.iter().copied().zip(digits).collect(),
        note,
    }
}
