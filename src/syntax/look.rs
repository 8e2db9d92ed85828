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
    /// A word character beyond ASCII, for a pattern that has an edge of ASCII words.
    #[cfg(feature = "rust-syntax")]
    WideWord,
    /// For a pattern whose lines may end in CRLF.
    #[cfg(feature = "rust-syntax")]
    CarriageReturn,
}

impl Side {
    pub const ALL: [Side; if cfg!(feature = "rust-syntax") { 8 } else { 6 }] = [
        Side::Outside,
        Side::OutsideMidLine,
        Side::Newline,
        Side::Word,
        Side::Other,
        Side::WordNewline,
        #[cfg(feature = "rust-syntax")]
        Side::WideWord,
        #[cfg(feature = "rust-syntax")]
        Side::CarriageReturn,
    ];

    /// Those that a character can have.
    pub fn of_characters() -> impl Iterator<Item = Side> + Clone {
        Self::ALL.into_iter().filter(|side| !matches!(side, Side::Outside | Side::OutsideMidLine))
    }

    #[inline]
    fn is_word(self) -> bool {
        #[cfg(feature = "rust-syntax")]
        if self == Side::WideWord {
            return true;
        }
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
    // The six above again, where the only word characters are those of ASCII.
    #[cfg(feature = "rust-syntax")]
    AsciiWordStart,
    #[cfg(feature = "rust-syntax")]
    AsciiWordEnd,
    #[cfg(feature = "rust-syntax")]
    AsciiWordBoundary,
    #[cfg(feature = "rust-syntax")]
    NotAsciiWordBoundary,
    #[cfg(feature = "rust-syntax")]
    NoAsciiWordBefore,
    #[cfg(feature = "rust-syntax")]
    NoAsciiWordAfter,
    // What `^` and `$` are made of where a CR ends a line too. The last is for reading backwards.
    #[cfg(feature = "rust-syntax")]
    AfterCr,
    #[cfg(feature = "rust-syntax")]
    BeforeCr,
    #[cfg(feature = "rust-syntax")]
    NotInsideCrlf,
    #[cfg(feature = "rust-syntax")]
    NotInsideLfcr,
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
            #[cfg(feature = "rust-syntax")]
            Self::AfterCr => before == Side::CarriageReturn,
            #[cfg(feature = "rust-syntax")]
            Self::BeforeCr => after == Side::CarriageReturn,
            #[cfg(feature = "rust-syntax")]
            Self::NotInsideCrlf => (before, after) != (Side::CarriageReturn, Side::Newline),
            #[cfg(feature = "rust-syntax")]
            Self::NotInsideLfcr => (before, after) != (Side::Newline, Side::CarriageReturn),
            #[cfg(feature = "rust-syntax")]
            _ => {
                let narrow = |side| if side == Side::WideWord { Side::Other } else { side };
                self.for_any_word().is_some_and(|look| look.holds(narrow(before), narrow(after)))
            }
        }
    }

    /// If the assertion is about ASCII words, its twin for words of any script.
    #[cfg(feature = "rust-syntax")]
    pub fn for_any_word(self) -> Option<Self> {
        match self {
            Self::AsciiWordStart => Some(Self::WordStart),
            Self::AsciiWordEnd => Some(Self::WordEnd),
            Self::AsciiWordBoundary => Some(Self::WordBoundary),
            Self::NotAsciiWordBoundary => Some(Self::NotWordBoundary),
            Self::NoAsciiWordBefore => Some(Self::NoWordBefore),
            Self::NoAsciiWordAfter => Some(Self::NoWordAfter),
            _ => None,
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
            #[cfg(feature = "rust-syntax")]
            Self::AsciiWordStart => Self::AsciiWordEnd,
            #[cfg(feature = "rust-syntax")]
            Self::AsciiWordEnd => Self::AsciiWordStart,
            #[cfg(feature = "rust-syntax")]
            Self::NoAsciiWordBefore => Self::NoAsciiWordAfter,
            #[cfg(feature = "rust-syntax")]
            Self::NoAsciiWordAfter => Self::NoAsciiWordBefore,
            #[cfg(feature = "rust-syntax")]
            Self::AfterCr => Self::BeforeCr,
            #[cfg(feature = "rust-syntax")]
            Self::BeforeCr => Self::AfterCr,
            #[cfg(feature = "rust-syntax")]
            Self::NotInsideCrlf => Self::NotInsideLfcr,
            #[cfg(feature = "rust-syntax")]
            Self::NotInsideLfcr => Self::NotInsideCrlf,
            #[cfg(feature = "rust-syntax")]
            Self::AsciiWordBoundary | Self::NotAsciiWordBoundary => self,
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
            #[cfg(feature = "rust-syntax")]
            Self::AfterCr => "after a CR",
            #[cfg(feature = "rust-syntax")]
            Self::BeforeCr => "before a CR",
            #[cfg(feature = "rust-syntax")]
            Self::NotInsideCrlf | Self::NotInsideLfcr => "not inside a CRLF",
            #[cfg(feature = "rust-syntax")]
            _ => self.for_any_word().map_or("", Self::spelling),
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
