//! `orbit explain`.

mod diagram;
mod excerpts;
mod page;
mod reasons;

use std::io::{self, Write};
use std::num::NonZeroUsize;

use orbit_regex::bytes::LineSearcher;
use orbit_regex::trace::{Explanation, Repetition, Span};

use crate::args::ExplainArgs;
use crate::options::builder;
use crate::pattern::Request;
use crate::patterns::Patterns;
use crate::report::{Failure, Status};
use crate::terminal::abridged;
use diagram::{Diagram, Row};
use excerpts::{Quoter, sample};

pub fn run(args: ExplainArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    if !args.list.is_empty() {
        return plan_of_list(args, out);
    }
    let request = Request::new(args.query)?;
    if args.plan {
        let regex = request.builder.build_fallible().map_err(|error| request.refusal(&error))?;
        writeln!(out, "{}", regex.plan().trim_end())?;
        return Ok(Status::Success);
    }
    if args.html {
        let interval = args.compress_every.map_or(Some(NonZeroUsize::MIN), |interval| interval.0);
        return page::write(out, &request, interval);
    }
    let tracer = request.builder.build_tracer().map_err(|error| request.refusal(&error))?;
    if args.dot {
        out.write_all(tracer.to_dot().as_bytes())?;
        return Ok(Status::Success);
    }
    let text = request.only_subject()?;
    let explanation = tracer.explain(&text).map_err(reasons::too_long)?;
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

fn plan_of_list(args: ExplainArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    if !args.plan {
        return Err(Failure::Message(
            "-e and -f need --plan: the rest explains one pattern".into(),
        ));
    }
    let patterns = Patterns::read(args.list, args.query.options.bytes)?;
    let searcher = LineSearcher::with_options(patterns.texts(), &builder(b"", &args.query.options));
    let searcher = searcher.map_err(|error| patterns.refusal(&error))?;
    writeln!(out, "{}", searcher.as_list().plan().trim_end())?;
    for index in searcher.as_list().patterns_without_literal() {
        writeln!(out, "  {}", patterns.describe(index))?;
    }
    Ok(Status::Success)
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
