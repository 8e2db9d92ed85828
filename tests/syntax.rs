//! Errors, the dialects, escaping, and the classes.

use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{Dialect, Regex, Syntax};

fn builder(syntax: Syntax, pattern: &str) -> RegexBuilder {
    RegexBuilder::new(pattern).syntax(syntax).clone()
}

#[test]
fn errors_name_and_locate_their_cause() {
    let extended = r"a(b(c) a[b [[:alpha:] [[:word:]] [[.ab.]] [[==]] [b-a] [a-c-e] [a-[:digit:]] a{1 a{} a{1,2,3}
        a{x} a{3,2} a{32768} *a a|+b (?a) a\ \d \q (a\1) (a)\2 ((a{255}){255}){255}
        (?:a) (?i)a (?=a) (?<n>a) {a} \t \x41 \y \A [[:<:]] [\w-.]";
    let basic = r"\(a a\) \{1\} a\{1 a\{1}";
    let mut report = String::new();
    for (syntax, patterns) in [(Syntax::Extended, extended), (Syntax::Basic, basic)] {
        for pattern in patterns.split_whitespace() {
            let error = builder(syntax, pattern).build_fallible().unwrap_err();
            report +=
                &format!("{syntax:?} {pattern}\n    at {}: {error}\n", &pattern[error.span()]);
        }
    }
    let error = RegexBuilder::from_bytes(b"a\xff").build().unwrap_err();
    insta::assert_snapshot!(format!("{report}not UTF-8\n    at {:?}: {error}\n", error.span()));
}

/// The rows of the table in `docs/syntax.md`: the match or the error in each dialect.
#[test]
fn undefined_constructs_in_both_dialects() {
    use Syntax::{Basic, Extended};
    let rows = [
        (Extended, "", "a", "", ""),
        (Extended, "a||(|b)", "b", "b", "b"),
        (Extended, "*a", "a", "BADRPT", "BADRPT"),
        (Extended, "^*a", "ba", "a", "BADRPT"),
        (Extended, "a**", "aa", "aa", "aa"),
        (Extended, "a+?", "aa", "a", "aa"),
        (Extended, "a{x}", "a{x}", "BADBR", "BADBR"),
        (Extended, "a{", "a{", "EBRACE", "EBRACE"),
        (Extended, "a{,}", "aa", "aa", "aa"),
        (Extended, "a{32768}", "a", "BADBR", "ESIZE"),
        (Extended, "a)}", "a)}", "a)}", "a)}"),
        (Extended, r"\d", "1d", "EESCAPE", "d"),
        (Extended, r"\-\}", "-}", "-}", "-}"),
        (Extended, r"(a)|\1", "a", "a", "ESUBREG"),
        (Extended, "[", "[", "EBRACK", "BADPAT"),
        (Extended, "[[.hyphen.]]", "-", "-", "ECOLLATE"),
        (Extended, "[[:alpha:]-z]", "-", "ERANGE", "ERANGE"),
        (Extended, "[:a:]", ":", ":", ":"),
        (Basic, "a**", "aa", "aa", "BADRPT"),
        (Basic, r"a*\{2\}", "aa", "aa", "BADRPT"),
        (Basic, r"\+a", "+a", "+a", "+a"),
        (Basic, r"\{1\}", "{1}", "BADRPT", "BADRPT"),
        (Basic, r"a\>*", "a*", "a*", "a*"),
        (Basic, r"\(^a$\)\|^b$", "b", "b", "b"),
        (Basic, r"a\}", "a}", "a}", "a}"),
    ];
    for (syntax, pattern, text, posix, gnu) in rows {
        let outcomes =
            [false, true].map(|gnu| match builder(syntax, pattern).gnu(gnu).build_fallible() {
                Ok(regex) => &text[regex.find(text.as_bytes()).unwrap().unwrap().range()],
                Err(error) => error.code().name(),
            });
        assert_eq!(outcomes, [posix, gnu], "{pattern}");
    }
}

/// The first match, or the error's name, or `-` for no match.
fn outcome<'t>(builder: &RegexBuilder, text: &'t str) -> &'t str {
    match builder.build_fallible() {
        Ok(regex) => regex.find(text.as_bytes()).unwrap().map_or("-", |found| &text[found.range()]),
        Err(error) => error.code().name(),
    }
}

#[test]
fn each_dialect_reads_its_own_constructs() {
    use Dialect::{Awk, Bsd, Emacs, Grep, Posix, Sed};
    use Syntax::{Basic, Extended, Literal};
    let rows = [
        (Posix, Basic, r"a\+\|\w", "aa a+|w", "a+|w"),
        (Posix, Extended, r"\<a+?", "a <aa", "<a"),
        (Posix, Extended, r"\t[\t]", "\t\t\\", "\t\\"),
        (Grep, Extended, "status { Ready }", "status { Ready }", "status { Ready }"),
        (Grep, Extended, "a{", "a{", "a{"),
        (Grep, Extended, "{a}", "{a}", "{a}"),
        (Grep, Extended, "+[0-9]", "+1", "1"),
        (Grep, Extended, "^*a", "ba", "a"),
        (Grep, Extended, "a{2,1}", "", "BADBR"),
        (Grep, Extended, "[:alpha:]", "a", "ECTYPE"),
        (Grep, Basic, "a**\n^b", "b", "b"),
        (Grep, Basic, r"\{1\}", "{1}", "{1}"),
        (Sed, Extended, r"[^\n]+", "one\ntwo", "one"),
        (Sed, Basic, r"\t\x41\o101\d065\cA", "\tAAA\x01", "\tAAA\x01"),
        (Sed, Basic, r"[\x41-\d067]*\\t", r"ABC\t", r"ABC\t"),
        (Sed, Basic, r"\xc3\xa9\x2a", "éé", "éé"),
        (Sed, Extended, "a)", "a)", "EPAREN"),
        (Sed, Literal, r"\t", "\t\\t", r"\t"),
        (Awk, Basic, r"\y\101+\y", "BAA AA", "AA"),
        (Awk, Extended, r"[\]]\b", "]\x08", "]\x08"),
        (Awk, Extended, "{{{body}}}", "{{{body}}}", "{{{body}}}"),
        (Awk, Extended, r"(a)\1", "aa", "-"),
        (Emacs, Extended, r"\(a\|b\)+c?(d){2}", "ab(d){2}", "ab(d){2}"),
        (Emacs, Basic, "[[:alpha:]]", "b a]", "a]"),
        (Bsd, Extended, "[[:<:]]a.[[:>:]]", "bab abc ad", "ad"),
        (Bsd, Basic, r"\t", "t", "EESCAPE"),
    ];
    for (dialect, syntax, pattern, text, expected) in rows {
        let found = outcome(builder(syntax, pattern).dialect(dialect), text);
        assert_eq!(found, expected, "{dialect:?} {pattern}");
    }
}

#[test]
fn each_of_glibcs_bits_changes_what_it_should() {
    const INTERVALS: u64 = 1 << 9;
    // The bit's number, other bits, a pattern, a text, and the outcome without and with the bit.
    let rows = [
        (0, 0, r"[\]]", r"\]", r"\]", "]"),
        (1, 0, r"a\+", "a+", "a+", "a"),
        (2, 0, "[[:alpha:]]", "a]", "a]", "a"),
        (3, 0, "a$b", "a$b", "a$b", "-"),
        (4, 0, "*a", "*a", "*a", "a"),
        (5, 0, "*a", "*a", "*a", "BADRPT"),
        (6, 0, ".", "\n", "-", "\n"),
        (7, 0, ".", "\0", "\0", "-"),
        (8, 0, "[^a]", "\n", "\n", "-"),
        (9, 0, r"a\{1\}", "a{1}", "a{1}", "a"),
        (10, 0, "a+", "a+", "a", "a+"),
        (11, 0, "a\nb", "b", "-", "b"),
        (12, INTERVALS, "a{1}", "a{1}", "a{1}", "a"),
        (13, 0, "(a)", "(a)", "(a)", "a"),
        (14, 0, r"\(a\)\1", "aa1", "aa", "a1"),
        (15, 0, "a|b", "a|b", "a|b", "a"),
        (16, 0, "[b-a]", "a", "-", "ERANGE"),
        (17, 0, r"a\)", "a)", "EPAREN", "a)"),
        (19, 0, r"\w", "aw", "a", "w"),
        (21, INTERVALS, r"a\{", "a{", "EBRACE", "a{"),
        (22, 0, "a", "A", "-", "A"),
        (23, 0, "a*^b", "^b", "^b", "-"),
        (24, 0, "a**", "a", "a", "BADRPT"),
    ];
    for (bit, others, pattern, text, without, with) in rows {
        let outcomes = [others, others | 1 << bit]
            .map(|bits| outcome(RegexBuilder::new(pattern).syntax_bits(bits), text));
        assert_eq!(outcomes, [without, with], "bit {bit}");
    }
}

#[test]
fn errors_point_into_the_pattern_as_it_was_written() {
    let pattern = r"\x41\t[\x7a-\x61]";
    let error = builder(Syntax::Extended, pattern).dialect(Dialect::Sed).check().unwrap_err();
    assert_eq!(&pattern[error.span()], r"\x7a-\x61");
}

#[test]
fn a_class_outside_a_bracket_draws_a_warning() {
    let warning = |pattern| Some(RegexBuilder::new(pattern).warning()?.span());
    assert_eq!(warning("a[:alpha:]+"), Some(1..10));
    for pattern in ["[[:alpha:]]", r"\[:alpha:]", "[::]", "[:a-z:]", "[:alpha:]("] {
        assert_eq!(warning(pattern), None, "{pattern}");
    }
}

#[test]
fn escaped_text_matches_itself_and_nothing_shorter() {
    let every_byte: Vec<u8> = (0..=u8::MAX).collect();
    let texts: [&[u8]; 5] = [&every_byte, br"^*a\{1\}{2}\t\x41\1$", b"[[:<:]]", b"(a|b)+?", br"\"];
    for &dialect in Dialect::ALL {
        for syntax in [Syntax::Basic, Syntax::Extended, Syntax::Literal] {
            for text in texts {
                let mut builder = RegexBuilder::from_bytes(&dialect.escape_bytes(syntax, text));
                let regex = builder.dialect(dialect).syntax(syntax).utf8(false).build().unwrap();
                assert_eq!(regex.find(text).unwrap().as_bytes(), text, "{dialect:?} {syntax:?}");
                assert!(!regex.is_match(&text[1..]), "{dialect:?} {syntax:?}");
            }
        }
    }
}

#[test]
fn the_line_terminator_can_be_any_single_character() {
    let mut builder = RegexBuilder::new(r"^b.[^x]\W$");
    builder.newline(true).line_terminator(0);
    assert_eq!(outcome(&builder, "a\0b\n\n\n\0c"), "b\n\n\n");
    assert_eq!(outcome(&builder, "b\0  \0b \0 \0b  \0"), "-");
    assert_eq!(outcome(builder.line_terminator(0xe9), ""), "BADPAT");
    let regex = builder.utf8(false).build().unwrap();
    assert_eq!(regex.find(b"a\xe9b   \xe9").unwrap().range(), 2..6);
}

#[test]
fn a_range_of_stray_bytes_holds_the_characters_with_their_numbers() {
    let regex = RegexBuilder::from_bytes(b"[\xc0-\xff]").gnu(true).build().unwrap();
    assert!(regex.is_match("é".as_bytes()));
    assert!(!regex.is_match("Ж".as_bytes()) && !regex.is_match(b"\xe9"));
}

#[test]
fn the_twelve_classes_in_the_c_locale() {
    type Test = fn(&u8) -> bool;
    let classes: [(&str, Test); 12] = [
        ("alnum", u8::is_ascii_alphanumeric),
        ("alpha", u8::is_ascii_alphabetic),
        ("blank", |byte| b" \t".contains(byte)),
        ("cntrl", u8::is_ascii_control),
        ("digit", u8::is_ascii_digit),
        ("graph", u8::is_ascii_graphic),
        ("lower", u8::is_ascii_lowercase),
        ("print", |byte| byte.is_ascii_graphic() || *byte == b' '),
        ("punct", u8::is_ascii_punctuation),
        ("space", |byte| byte.is_ascii_whitespace() || *byte == 0x0b),
        ("upper", u8::is_ascii_uppercase),
        ("xdigit", u8::is_ascii_hexdigit),
    ];
    for (name, is_member) in classes {
        let regex = RegexBuilder::new(&format!("[[:{name}:]]")).utf8(false).build().unwrap();
        for byte in 0..=u8::MAX {
            assert_eq!(regex.is_match(&[byte]), is_member(&byte), "{name} {byte}");
        }
    }
}

#[test]
fn classes_in_unicode() {
    for (name, members, others) in [
        ("alpha", "éЖ漢٣", "1€ "),
        ("digit", "09", "٣²"),
        ("upper", "ÉЖ", "é漢"),
        ("space", "\u{2003}\u{2028}", "\u{a0}\u{200b}"),
        ("punct", "«€😀", "é\u{2003}"),
        ("cntrl", "\u{85}", "\u{a0}"),
    ] {
        let class = Regex::new(&format!("[[:{name}:]]")).unwrap();
        assert_eq!(class.replace_all(&format!("{members}{others}"), ""), others, "{name}");
    }
}

#[test]
fn a_stray_byte_in_a_gnu_pattern_matches_only_a_stray_byte() {
    let regex = RegexBuilder::from_bytes(b"\xa9").gnu(true).build().unwrap();
    let text = ["é".repeat(5000).as_bytes(), b"\xa9"].concat();
    assert_eq!(regex.find(&text).unwrap().start(), 10_000);
}
