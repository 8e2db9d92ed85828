//! `orbit test`: reads `.dat` files and keeps the score.

use std::io::{Read, Write};
use std::path::PathBuf;

use crate::dat::runner::Runner;
use crate::every_engine::answers;
use crate::input::Source;
use crate::report::{Failure, Status, complain};

pub fn run(files: &[PathBuf], out: &mut dyn Write) -> Result<Status, Failure> {
    let mut matcher = answers;
    let mut runner = Runner::new(&mut matcher, out);
    let mut status = Status::Success;
    for source in files.iter().map(|path| Source::named(path)) {
        let mut content = Vec::new();
        let problem =
            match source.open_decoded().and_then(|mut file| file.read_to_end(&mut content)) {
                Ok(_) if runner.run_file(&source.name(), &content)? => continue,
                Ok(_) => "the file holds no test case".to_owned(),
                Err(error) => error.to_string(),
            };
        complain(source.describe(&problem));
        status = Status::Error;
    }
    runner.summarize()?;
    Ok(status.max(Status::of(runner.failed == 0)))
}
