//! `--whole` without holding the input: its pieces go to a sink as soon as they are decided.

use std::collections::VecDeque;
use std::io::Write;

use orbit_regex::bytes::{Captures, Input, RegexList};
use orbit_regex::{MatchStream, Piece, PieceMatch, Pieces};

use super::trouble::Trouble;
use crate::input::SubjectChunks;

/// Each read that ends a line has this much undecided text looked at again, and no more.
const MOST_PREVIEWED: usize = 4096;

/// Where a sink writes, and where its piece lies.
pub struct Outlet<'a> {
    pub out: &'a mut dyn Write,
    /// The offset of the piece in the subject.
    pub at: u64,
    /// The offsets of the newlines that were CRLF, in rising order.
    pub returns: &'a mut VecDeque<u64>,
}

/// Takes the whole subject, piece by piece.
pub trait Sink {
    fn between(&mut self, outlet: Outlet<'_>, text: &[u8]) -> Result<(), Trouble>;

    fn matched(&mut self, outlet: Outlet<'_>, found: &PieceMatch<'_>) -> Result<(), Trouble>;

    /// Whether it wants more text, though no more matches will come.
    fn wants_text(&self) -> bool;

    /// `line_end` came after the subject, and has not been given.
    fn finish(&mut self, outlet: Outlet<'_>, line_end: &[u8]) -> Result<(), Trouble>;
}

/// The last character before some text.
#[derive(Default)]
pub struct Context(Vec<u8>);

impl Context {
    const LONGEST: usize = 4;

    #[inline]
    pub fn pass(&mut self, text: &[u8]) {
        self.0.extend_from_slice(&text[text.len().saturating_sub(Self::LONGEST)..]);
        if self.0.len() > 64 {
            self.0.drain(..self.0.len() - Self::LONGEST);
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Gives a sink each piece once, though a preview may offer it before the stream does.
pub struct Delivery<'a> {
    sink: &'a mut dyn Sink,
    out: &'a mut dyn Write,
    returns: VecDeque<u64>,
    /// How many more matches are wanted.
    wanted: u64,
    delivered_to: u64,
    last_match_end: Option<u64>,
    /// How far the stream has given the subject, and what came just before there.
    position: u64,
    context: Context,
}

impl<'a> Delivery<'a> {
    pub fn new(sink: &'a mut dyn Sink, out: &'a mut dyn Write, takes_all: bool) -> Self {
        let (returns, context) = Default::default();
        let wanted = if takes_all { u64::MAX } else { 1 };
        Self {
            sink,
            out,
            returns,
            wanted,
            delivered_to: 0,
            last_match_end: None,
            position: 0,
            context,
        }
    }

    /// Returns whether there was a match. If the search fails, the sink gets the rest as text.
    pub fn run(
        mut self,
        mut chunks: SubjectChunks<'_>,
        list: &RegexList,
        hold_limit: usize,
    ) -> Result<bool, Trouble> {
        let mut stream = Some(list.stream_matches().hold_limit(hold_limit));
        let mut outcome = Ok(());
        while stream.is_some() || self.sink.wants_text() {
            self.out.flush()?;
            let Some(parts) = chunks.next().map_err(Trouble::Input)? else { break };
            self.returns.extend(parts.returns);
            for text in parts.texts {
                outcome = outcome.and(self.feed(&mut stream, Some(text))?);
            }
            if let Some(searching) = stream.as_ref().filter(|_| chunks.has_pending_newline) {
                self.preview(list, searching.held())?;
            }
            if self.wanted == 0 {
                self.stop_searching(&mut stream)?;
            }
            if stream.is_none() && chunks.has_pending_newline {
                self.give_text(self.position, b"\n")?;
            }
            self.returns.drain(..self.returns.partition_point(|&at| at < self.delivered_to));
        }
        outcome = outcome.and(self.feed(&mut stream, None)?);
        let is_owed = chunks.has_pending_newline && self.delivered_to == self.position;
        let outlet = Outlet { out: self.out, at: self.position, returns: &mut self.returns };
        self.sink.finish(outlet, if is_owed { b"\n" } else { b"" })?;
        outcome.map(|()| self.last_match_end.is_some())
    }

    /// `None` is the end of the subject. The inner error ends only the search.
    fn feed(
        &mut self,
        stream: &mut Option<MatchStream>,
        text: Option<&[u8]>,
    ) -> Result<Result<(), Trouble>, Trouble> {
        let Some(searching) = stream else {
            return self.pass_text(text.unwrap_or_default()).map(Ok);
        };
        let outcome = self.take(match text {
            Some(text) => searching.feed(text),
            None => searching.finish(),
        });
        if let Err(Trouble::Output(error)) = outcome {
            return Err(error.into());
        }
        if outcome.is_err() || self.wanted == 0 {
            self.stop_searching(stream)?;
        }
        Ok(outcome)
    }

    fn stop_searching(&mut self, stream: &mut Option<MatchStream>) -> Result<(), Trouble> {
        stream.take().map_or(Ok(()), |stream| self.pass_text(stream.held()))
    }

    fn take(&mut self, mut pieces: Pieces<'_>) -> Result<(), Trouble> {
        while self.wanted > 0 {
            match pieces.next_piece()? {
                Some(Piece::Between(text)) => self.pass_text(text)?,
                Some(Piece::Match(found)) => {
                    let outcome = self.give_match(self.position, &found);
                    // This delivers the text only if finding its groups failed.
                    self.pass_text(found.as_bytes())?;
                    outcome?;
                }
                None => break,
            }
        }
        Ok(())
    }

    /// A newline has come that may be the input's last byte, and so no part of the subject. The
    /// stream must wait to know, but the pieces that are the same either way need not.
    fn preview(&mut self, list: &RegexList, held: &[u8]) -> Result<(), Trouble> {
        if held.len() > MOST_PREVIEWED {
            return Ok(());
        }
        let (text, start) =
            ([self.context.bytes(), held, b"\n"].concat(), self.context.bytes().len());
        let mut if_it_ends =
            list.search_captures_iter(Input::new(&text[..text.len() - 1]).range(start..));
        let mut if_it_goes_on = list.stream_matches().preceded_by(&text[..start]);
        let mut pieces = if_it_goes_on.feed(&text[start..]);
        let (mut at, mut other) = (start, if_it_ends.next().transpose());
        while let (Ok(Some(piece)), Ok(expected), 1..) = (pieces.next_piece(), &other, self.wanted)
        {
            let offset = self.position + (at - start) as u64;
            match (piece, expected) {
                (Piece::Between(between), _) => {
                    let room =
                        expected.as_ref().map_or(usize::MAX, |(_, it)| it.get_match().start() - at);
                    self.give_text(offset, &between[..between.len().min(room)])?;
                    if room < between.len() {
                        break;
                    }
                    at += between.len();
                }
                (Piece::Match(found), Some((pattern, groups)))
                    if found.pattern() == *pattern
                        && found
                            .captures()
                            .is_ok_and(|own| spans(&own, at).eq(spans(groups, 0))) =>
                {
                    self.give_match(offset, &found)?;
                    (at, other) = (at + found.as_bytes().len(), if_it_ends.next().transpose());
                }
                (Piece::Match(_), _) => break,
            }
        }
        Ok(())
    }

    /// Moves the stream's position over text, which the sink gets unless it has had it.
    #[inline]
    fn pass_text(&mut self, text: &[u8]) -> Result<(), Trouble> {
        self.give_text(self.position, text)?;
        self.position += text.len() as u64;
        self.context.pass(text);
        Ok(())
    }

    #[inline]
    fn give_text(&mut self, at: u64, text: &[u8]) -> Result<(), Trouble> {
        let new = text.get((self.delivered_to - at) as usize..).unwrap_or_default();
        if !new.is_empty() {
            let outlet =
                Outlet { out: self.out, at: self.delivered_to, returns: &mut self.returns };
            self.sink.between(outlet, new)?;
            self.delivered_to += new.len() as u64;
        }
        Ok(())
    }

    fn give_match(&mut self, at: u64, found: &PieceMatch<'_>) -> Result<(), Trouble> {
        let end = at + found.as_bytes().len() as u64;
        if at == self.delivered_to && self.last_match_end != Some(end) {
            self.sink.matched(Outlet { out: self.out, at, returns: &mut self.returns }, found)?;
            (self.delivered_to, self.last_match_end) = (end, Some(end));
            self.wanted -= 1;
        }
        Ok(())
    }
}

fn spans<'a>(
    groups: &'a Captures<'_>,
    base: usize,
) -> impl Iterator<Item = Option<[usize; 2]>> + 'a {
    groups.iter().map(move |group| group.map(|group| [base + group.start(), base + group.end()]))
}
