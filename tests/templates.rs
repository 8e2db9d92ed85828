//! Compiled templates. The expected texts are GNU sed's.

use orbit_regex::{ErrorCode, Regex, RegexList, bytes};

#[test]
fn a_template_expands_as_in_sed() {
    let regex = Regex::new("([^ ]+) (x)?([^ ]+)").unwrap();
    for (template, expected) in [
        (r"\3\t\1\n", "STRAßE\télan\n"),
        (r"\U&", "ÉLAN STRAßE"),
        (r"\u\1 \L\3\E \3", "Élan straße STRAßE"),
        (r"\L\u\3", "Straße"),
        (r"\U\1\L\3!", "ÉLANstraße!"),
        (r"\u\2\1", "Élan"),
        (r"\l\3 \Uand\E so", "sTRAßE AND so"),
        (r"\&\\\é\0", r"&\éélan STRAßE"),
    ] {
        assert_eq!(regex.replace("élan STRAßE", &regex.template(template).unwrap()), expected);
    }
}

#[test]
fn a_change_of_case_ends_with_its_match_and_spares_other_bytes() {
    for (utf8, expected) in
        [(true, &b"xA\xc3\x89\xff,xB\xff"[..]), (false, b"xA\xc3\xa9\xff,xB\xff")]
    {
        let regex = bytes::RegexBuilder::new("aé|b").utf8(utf8).build().unwrap();
        let template = regex.template(b"x\\U&\xff").unwrap();
        assert_eq!(regex.replace_all("aé,b".as_bytes(), &template), expected);
    }
}

#[test]
fn a_faulty_template_is_refused_with_its_place() {
    let list = RegexList::new(["a", "(b)"]).unwrap();
    assert!(list.template(r"\1").is_ok());
    for (template, code, span) in [
        (r"x\2", ErrorCode::BackReference, 1..3),
        (r"\q", ErrorCode::Escape, 0..2),
        (r"ab\", ErrorCode::Escape, 2..3),
    ] {
        let error = list.template(template).unwrap_err();
        assert_eq!((error.code(), error.span()), (code, span));
    }
}

#[test]
fn a_plain_string_keeps_its_meaning() {
    assert_eq!(Regex::new("a").unwrap().replace("a", r"\n\U&\7"), "nUa");
}
