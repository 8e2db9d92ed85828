//! Errors, the constructs that POSIX leaves undefined, and the classes.

use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{Regex, Syntax};

fn builder(syntax: Syntax, pattern: &str) -> RegexBuilder {
    RegexBuilder::new(pattern).syntax(syntax).clone()
}

#[test]
fn errors_name_and_locate_their_cause() {
    let extended = r"a(b(c) a[b [[:alpha:] [[:word:]] [[.ab.]] [[==]] [b-a] [a-c-e] [a-[:digit:]] a{1 a{} a{1,2,3}
        a{x} a{3,2} a{32768} *a a|+b (?a) a\ \d \q (a\1) (a)\2 ((a{255}){255}){255}";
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
