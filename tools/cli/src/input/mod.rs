//! The one place where input is opened and decoded.

mod crlf;
mod decode;
mod lines;
mod returns;
mod subject;
mod validate;

use std::cell::Cell;
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub use lines::{Block, Blocks, split_lines, with_plain_line_ends};
pub use returns::ReturnWatch;
use returns::Watched;
pub use subject::{Subject, SubjectChunks};
use validate::Validator;

use crate::terminal::visible;

const BUFFER_SIZE: usize = 1 << 16;

pub enum Source {
    Stdin,
    File(PathBuf),
    Text(Vec<u8>),
}

impl Source {
    pub fn named(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::File(path.to_owned()) }
    }

    /// Safe to show on a terminal.
    pub fn name(&self) -> String {
        match self {
            Self::Stdin => "(standard input)".into(),
            Self::File(path) => visible(path.as_os_str().as_encoded_bytes()).into_owned(),
            Self::Text(_) => "--text".into(),
        }
    }

    pub fn describe(&self, problem: &dyn Display) -> String {
        format!("{}: {problem}", self.name())
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match self {
            Self::Stdin => Box::new(io::stdin().lock()),
            Self::File(path) => Box::new(File::open(path)?),
            Self::Text(text) => Box::new(&text[..]),
        })
    }

    /// Without a byte-order mark, and as UTF-8 if the mark said UTF-16.
    pub fn open_decoded(&self) -> io::Result<Box<dyn Read + '_>> {
        match self {
            Self::Text(_) => self.open(),
            _ => decode::without_mark(self.open()?),
        }
    }
}

/// Where a subject starts.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub source: &'a Source,
    pub line: u64,
    /// How much of the subject lies before the text at hand.
    pub offset: u64,
}

impl<'a> Place<'a> {
    pub fn start_of(source: &'a Source) -> Self {
        Self { source, line: 1, offset: 0 }
    }

    /// The offsets in the subject of a span of the text at hand.
    pub fn locate(self, span: Range<usize>) -> Range<u64> {
        self.offset + span.start as u64..self.offset + span.end as u64
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name(), self.line)
    }
}

/// Opens the subjects of one run, which warns about their encoding at most once.
pub struct Opener {
    /// Under `--bytes`, nothing is decoded, dropped or checked.
    pub is_exact: bool,
    /// The byte that ends a line.
    pub terminator: u8,
    pub return_watch: Option<ReturnWatch>,
    has_warned: Cell<bool>,
}

impl Opener {
    pub fn new(is_exact: bool) -> Self {
        Self { is_exact, terminator: b'\n', return_watch: None, has_warned: Cell::new(false) }
    }

    /// Whether CRLF counts as one line end.
    fn knows_crlf(&self) -> bool {
        !self.is_exact && self.terminator == b'\n'
    }

    /// With its line ends as they are.
    pub fn open<'a>(&'a self, source: &'a Source) -> io::Result<Box<dyn Read + 'a>> {
        if self.is_exact {
            return source.open();
        }
        let reader =
            Validator::new(source.open_decoded()?, source, &self.has_warned, self.knows_crlf());
        let drops_returns = |watch: &&ReturnWatch| {
            self.knows_crlf() && !(watch.is_whole && matches!(source, Source::Text(_)))
        };
        Ok(match self.return_watch.as_ref().filter(drops_returns) {
            Some(watch) => Box::new(Watched::new(reader, source, watch)),
            None => Box::new(reader),
        })
    }
}

/// Returns 0 only at the end of the input.
fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Turns chunks of one stream into chunks of another.
trait Converter {
    /// An empty chunk is the end of the input.
    fn convert(&mut self, chunk: &[u8], out: &mut Vec<u8>) -> io::Result<()>;
}

/// A reader that passes on whatever has arrived, without waiting for more.
struct Converted<R, C> {
    reader: BufReader<R>,
    converter: C,
    out: Vec<u8>,
    given: usize,
    /// How the input ended, to be told after the last of the output.
    ending: Option<io::Result<()>>,
}

impl<R: Read, C: Converter> Converted<R, C> {
    fn new(reader: R, converter: C) -> Self {
        let reader = BufReader::with_capacity(BUFFER_SIZE, reader);
        Self { reader, converter, out: Vec::new(), given: 0, ending: None }
    }
}

impl<R: Read, C: Converter> Read for Converted<R, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.out.len() {
            if let Some(ending) = &mut self.ending {
                return std::mem::replace(ending, Ok(())).map(|()| 0);
            }
            let chunk = self.reader.fill_buf()?;
            let len = chunk.len();
            self.out.clear();
            self.given = 0;
            let result = self.converter.convert(chunk, &mut self.out);
            self.ending = (len == 0 || result.is_err()).then_some(result);
            self.reader.consume(len);
        }
        let len = (&self.out[self.given..]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}
