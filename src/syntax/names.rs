//! The symbolic names of the POSIX portable and control character sets, for `[.name.]`.

/// Each run names consecutive characters from its first byte; `/` separates synonyms.
const RUNS: [(u8, &str); 4] = [
    (
        0,
        "NUL SOH STX ETX EOT ENQ ACK alert/BEL backspace/BS tab/HT newline/LF vertical-tab/VT \
         form-feed/FF carriage-return/CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC \
         IS4/FS IS3/GS IS2/RS IS1/US",
    ),
    (
        b' ',
        "space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand \
         apostrophe left-parenthesis right-parenthesis asterisk plus-sign comma \
         hyphen/hyphen-minus period/full-stop slash/solidus zero one two three four five six \
         seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign \
         question-mark commercial-at",
    ),
    (
        b'[',
        "left-square-bracket backslash/reverse-solidus right-square-bracket \
         circumflex/circumflex-accent underscore/low-line grave-accent",
    ),
    (b'{', "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL"),
];

pub(super) fn portable_character(name: &[u8]) -> Option<u8> {
    RUNS.iter().find_map(|&(first, names)| {
        let is_wanted = |synonyms: &str| synonyms.split('/').any(|known| known.as_bytes() == name);
        names.split(' ').position(is_wanted).map(|index| first + index as u8)
    })
}

#[cfg(test)]
mod tests {
    use super::portable_character;

    #[test]
    fn every_run_ends_on_the_right_character() {
        for (name, byte) in
            [("US", 0x1f), ("commercial-at", b'@'), ("grave-accent", b'`'), ("DEL", 0x7f)]
        {
            assert_eq!(portable_character(name.as_bytes()), Some(byte));
        }
        assert_eq!(portable_character(b"NIL"), None);
    }
}
