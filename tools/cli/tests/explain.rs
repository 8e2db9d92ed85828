//! The other forms of `orbit explain`. What the page shows is tested in a browser, in tools/page.

mod support;

use support::orbit;

#[test]
fn a_plan_needs_no_text_and_takes_back_references() {
    for (pattern, words) in [("id=([0-9]+)", "id="), (r"(a+)b\1", "backtrack")] {
        let plan = orbit(&["explain", "--plan", pattern], "");
        assert_eq!((plan.status, &*plan.err), (0, ""));
        assert!(plan.text().starts_with("Strategy: "), "{}", plan.text());
        assert!(plan.text().contains(words), "{}", plan.text());
    }
}

#[test]
fn a_page_ends_in_the_status_of_its_search() {
    for (text, status) in [("ab", 0), ("c", 1)] {
        let page = orbit(&["explain", "--html", "a(b)"], text);
        assert_eq!((page.status, &*page.err), (status, ""));
        assert!(page.text().starts_with("<!doctype html>") && page.text().ends_with("</html>\n"));
    }
}

#[test]
fn a_refusal_names_its_cause_and_writes_no_page() {
    let long = "a".repeat(4097);
    for (args, text, cause) in [
        (&["a"][..], &*long, "the text has 4097 bytes, and the limit for a page is 4096 bytes"),
        (&[&*long], "a", "the pattern has 4097 bytes"),
        (&["(a|aa|a*)*", "--compress-every", "never"], &long[1..], "limit for a page is 16 MiB"),
        (&[r"(a)\1"], "aa", "back-reference"),
        (&["a", "--dot"], "a", "cannot be used with"),
    ] {
        let refusal = orbit(&[&["explain", "--html"], args].concat(), text);
        assert_eq!((refusal.status, refusal.text()), (2, ""));
        assert!(refusal.err.contains(cause), "{}", refusal.err);
    }
    assert_eq!(orbit(&["explain", "a", "--compress-every", "2"], "a").status, 2);
}
