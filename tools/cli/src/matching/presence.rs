//! Whether anything matches in a subject that arrives in parts, in memory that has a bound.

use orbit_regex::bytes::{Regex, RegexBuilder, RegexList};
use orbit_regex::{MatchStream, Piece, Pieces, Stream, StreamError};

use super::streamed::Context;
use crate::patterns::Patterns;

/// With more text than this undecided, the patterns go on one by one, and so hold none.
const MOST_HELD: usize = 1 << 20;

/// Makes the builder of one pattern by itself.
pub type Alone<'a> = &'a dyn Fn(&[u8]) -> RegexBuilder;

pub struct Presence<'a> {
    patterns: &'a Patterns,
    alone: Alone<'a>,
    state: State,
}

enum State {
    Together(MatchStream, Context),
    Apart(Vec<Stream>),
    Found,
}

impl<'a> Presence<'a> {
    pub fn new(list: &RegexList, patterns: &'a Patterns, alone: Alone<'a>) -> Self {
        let state =
            State::Together(list.stream_matches().hold_limit(MOST_HELD), Context::default());
        Self { patterns, alone, state }
    }

    /// Returns whether a match is certain.
    pub fn feed(&mut self, part: &[u8]) -> Result<bool, StreamError> {
        let is_found = match &mut self.state {
            State::Together(stream, context) => match has_match(stream.feed(part), context) {
                Err(StreamError::HoldLimit { .. }) => return self.go_apart(),
                outcome => outcome?,
            },
            State::Apart(streams) => {
                streams.iter_mut().any(|stream| stream.feed(part) && stream.peek().is_some())
            }
            State::Found => true,
        };
        if is_found {
            self.state = State::Found;
        }
        Ok(is_found)
    }

    pub fn finish(self) -> Result<bool, StreamError> {
        match self.state {
            State::Together(mut stream, mut context) => has_match(stream.finish(), &mut context),
            State::Apart(streams) => Ok(streams.into_iter().any(|own| own.finish().is_some())),
            State::Found => Ok(true),
        }
    }

    fn go_apart(&mut self) -> Result<bool, StreamError> {
        let State::Together(stream, context) = std::mem::replace(&mut self.state, State::Found)
        else {
            unreachable!("only the patterns together hold text");
        };
        let compile = |text| (self.alone)(text).no_groups(true).build();
        let Ok(regexes) = self.patterns.texts().map(compile).collect::<Result<Vec<Regex>, _>>()
        else {
            // A back-reference needs its text.
            self.state = State::Together(stream.hold_limit(usize::MAX), context);
            return Ok(false);
        };
        let streams = regexes.iter().map(|regex| regex.stream().preceded_by(context.bytes()));
        self.state = State::Apart(streams.collect());
        self.feed(stream.held())
    }
}

fn has_match(mut pieces: Pieces<'_>, context: &mut Context) -> Result<bool, StreamError> {
    while let Some(piece) = pieces.next_piece()? {
        match piece {
            Piece::Between(text) => context.pass(text),
            Piece::Match(_) => return Ok(true),
        }
    }
    Ok(false)
}
