//! `orbit explain --html`: one page that holds a trace, and the script that shows it.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use orbit_regex::trace::{Span, Tracer};
use serde::Serialize;

use super::excerpts::Quoter;
use super::reasons;
use crate::pattern::Request;
use crate::report::{Failure, Status};
use crate::terminal::visible;

/// The page draws every character of the pattern and of the text.
const MOST_BYTES: usize = 4096;
const MOST_TRACE_MEBIBYTES: usize = 16;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// The parts share one scope, and the last starts the page.
const SCRIPT: &str = concat!(
    include_str!("elements.js"),
    include_str!("match.js"),
    include_str!("plot.js"),
    include_str!("step.js"),
    include_str!("main.js"),
);

/// What the page needs besides the trace. `data.d.ts` declares the same for the script.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Notes {
    pattern: Vec<Character>,
    text: Vec<Character>,
    state_spans: Vec<Option<Span>>,
    groups: Vec<(Span, Option<Span>)>,
    repetitions: Vec<(Span, Vec<Span>)>,
    reasons: Vec<(&'static str, Vec<String>)>,
    no_rival: &'static str,
    stored_compressed: Vec<usize>,
    stored_uncompressed: Vec<usize>,
}

/// A character's offset, and how to show it.
type Character = (usize, String);

/// Writes nothing unless it can write the whole page.
pub fn write(
    out: &mut dyn Write,
    request: &Request,
    compress_every: Option<NonZeroUsize>,
) -> Result<Status, Failure> {
    let tracer_for = |interval| {
        let tracer = request.builder.clone().compress_every(interval).build_tracer();
        tracer.map_err(|error| request.refusal(&error))
    };
    let (tracer, text) = (tracer_for(compress_every)?, request.only_subject()?);
    for (name, len) in [("pattern", request.pattern.len()), ("text", text.len())] {
        if len > MOST_BYTES {
            return Err(too_long(
                &format!("the {name} has {len} bytes"),
                &format!("{MOST_BYTES} bytes"),
            ));
        }
    }
    let trace = trace_json(&tracer, &text)?;
    let explanation = tracer.explain(&text).map_err(reasons::too_long)?;
    let utf8 = tracer.trace("").options.utf8;
    let mut notes = Notes {
        pattern: characters(&request.pattern, utf8),
        text: characters(&text, utf8),
        state_spans: tracer.state_spans(),
        groups: Vec::new(),
        repetitions: Vec::new(),
        reasons: Vec::new(),
        no_rival: reasons::NO_RIVAL,
        stored_compressed: tracer_for(compress_every.or(Some(NonZeroUsize::MIN)))?
            .stored_offsets(&text),
        stored_uncompressed: tracer_for(None)?.stored_offsets(&text),
    };
    let status = Status::of(explanation.is_some());
    if let Some(explanation) = explanation {
        notes.reasons =
            reasons::by_rule(&explanation, Quoter { pattern: &request.pattern, text: &text });
        notes.repetitions =
            explanation.repetitions.into_iter().map(|run| (run.span, run.iterations)).collect();
        notes.groups = explanation.groups;
    }
    let notes = serde_json::to_string(&notes).map_err(io::Error::from)?;
    // In JSON a `<` occurs only inside a string. Without one, nothing can end the script element.
    let data = format!(r#"{{"trace":{trace},"notes":{notes}}}"#).replace('<', r"\u003c");
    // The data goes in last, so that nothing in it is taken for a placeholder.
    let page = TEMPLATE.replace("/* style */", STYLE).replace("/* script */", SCRIPT);
    out.write_all(page.replace("/* data */", &data).as_bytes())?;
    Ok(status)
}

fn too_long(what: &str, limit: &str) -> Failure {
    Failure::Message(format!(
        "{what}, and the limit for a page is {limit}; shorten the text or the pattern, or use \
         `orbit trace`, which has no limit"
    ))
}

/// Stops the search as soon as its trace overflows the buffer.
fn trace_json(tracer: &Tracer, text: &[u8]) -> Result<String, Failure> {
    let mut buffer = io::Cursor::new(vec![0; MOST_TRACE_MEBIBYTES << 20].into_boxed_slice());
    serde_json::to_writer(&mut buffer, &tracer.lazy_trace(text))
        .map_err(|_| too_long("the trace is too long", &format!("{MOST_TRACE_MEBIBYTES} MiB")))?;
    Ok(String::from_utf8_lossy(&buffer.get_ref()[..buffer.position() as usize]).into_owned())
}

/// Cuts `bytes` where the engine does: a byte that is not UTF-8 stands by itself.
fn characters(bytes: &[u8], utf8: bool) -> Vec<Character> {
    let (mut characters, mut at) = (Vec::new(), 0);
    for chunk in bytes.utf8_chunks() {
        let (valid, single) = match utf8 {
            true => (chunk.valid(), chunk.invalid().len()),
            false => ("", chunk.valid().len() + chunk.invalid().len()),
        };
        for len in valid.chars().map(char::len_utf8).chain(std::iter::repeat_n(1, single)) {
            characters.push((at, visible(&bytes[at..at + len]).into_owned()));
            at += len;
        }
    }
    characters
}
