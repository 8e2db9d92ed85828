//! `orbit trace`.

use std::io::{self, Write};

use crate::args::TraceArgs;
use crate::pattern::Request;
use crate::report::{Failure, Status};

pub fn run(args: TraceArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut request = Request::new(args.query)?;
    request.builder.compress_every(args.compress_every.0);
    let tracer = request.builder.build_tracer().map_err(|error| request.refusal(&error))?;
    let regex = request.builder.build().map_err(|error| request.refusal(&error))?;
    let subject = request.only_subject()?;
    serde_json::to_writer(&mut *out, &tracer.lazy_trace(&subject)).map_err(io::Error::from)?;
    writeln!(out)?;
    Ok(Status::of(regex.is_match(&subject)))
}
