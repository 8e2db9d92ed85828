//! Zero-width assertions.

/// What lies on one side of a position in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// Nothing: the position is the start or the end of the text.
    Outside,
    /// The same under NOTBOL or NOTEOL, where it does not bound a line.
    OutsideMidLine,
    Newline,
    Word,
    Other,
    /// A line terminator that is a word character too.
    WordNewline,
}

impl Side {
    pub const ALL: [Side; 6] = [
        Side::Outside,
        Side::OutsideMidLine,
        Side::Newline,
        Side::Word,
        Side::Other,
        Side::WordNewline,
    ];

    #[inline]
    fn is_word(self) -> bool {
        matches!(self, Side::Word | Side::WordNewline)
    }

    #[inline]
    fn bounds_a_line(self) -> bool {
        matches!(self, Side::Outside | Side::Newline | Side::WordNewline)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// `^` without the newline option.
    Start,
    /// `$` without the newline option.
    End,
    LineStart,
    LineEnd,
    BufferStart,
    BufferEnd,
    WordStart,
    WordEnd,
    WordBoundary,
    NotWordBoundary,
    /// What the whole-word option puts before a pattern. Unlike `\<`, it needs no word after it.
    NoWordBefore,
    NoWordAfter,
}

impl Look {
    #[inline]
    pub fn holds(self, before: Side, after: Side) -> bool {
        let words = (before.is_word(), after.is_word());
        match self {
            Self::Start => before == Side::Outside,
            Self::End => after == Side::Outside,
            Self::LineStart => before.bounds_a_line(),
            Self::LineEnd => after.bounds_a_line(),
            Self::BufferStart => matches!(before, Side::Outside | Side::OutsideMidLine),
            Self::BufferEnd => matches!(after, Side::Outside | Side::OutsideMidLine),
            Self::WordStart => words == (false, true),
            Self::WordEnd => words == (true, false),
            Self::WordBoundary => words.0 != words.1,
            Self::NotWordBoundary => words.0 == words.1,
            Self::NoWordBefore => !words.0,
            Self::NoWordAfter => !words.1,
        }
    }

    /// Whether it depends on what follows the position.
    pub fn sees_after(self) -> bool {
        let sees = |before| {
            Side::ALL
                .map(|after| self.holds(before, after))
                .contains(&!self.holds(before, Side::Other))
        };
        Side::ALL.into_iter().any(sees)
    }

    /// The same assertion for a text that is read backwards.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Start => Self::End,
            Self::End => Self::Start,
            Self::LineStart => Self::LineEnd,
            Self::LineEnd => Self::LineStart,
            Self::BufferStart => Self::BufferEnd,
            Self::BufferEnd => Self::BufferStart,
            Self::WordStart => Self::WordEnd,
            Self::WordEnd => Self::WordStart,
            Self::NoWordBefore => Self::NoWordAfter,
            Self::NoWordAfter => Self::NoWordBefore,
            Self::WordBoundary | Self::NotWordBoundary => self,
        }
    }

    /// How a pattern writes the assertion, or a description of one that only an option adds.
    #[cfg(feature = "trace")]
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Start | Self::LineStart => "^",
            Self::End | Self::LineEnd => "$",
            Self::BufferStart => r"\`",
            Self::BufferEnd => r"\'",
            Self::WordStart => r"\<",
            Self::WordEnd => r"\>",
            Self::WordBoundary => r"\b",
            Self::NotWordBoundary => r"\B",
            Self::NoWordBefore => "no word before",
            Self::NoWordAfter => "no word after",
        }
    }

    pub fn needs_words(self) -> bool {
        matches!(
            self,
            Self::WordStart
                | Self::WordEnd
                | Self::WordBoundary
                | Self::NotWordBoundary
                | Self::NoWordBefore
                | Self::NoWordAfter
        )
    }

    pub fn needs_newlines(self) -> bool {
        matches!(self, Self::LineStart | Self::LineEnd)
    }
}
