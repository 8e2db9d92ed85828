//! Input that is searched as it arrives.

mod support;

use std::io::{Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use support::{command, orbit};

/// Gives the command `input`, and waits for `expected` while its standard input stays open.
fn prints_at_once(args: &[&str], input: &str, expected: &str) {
    let mut child = command(args).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    stdin.write_all(input.as_bytes()).unwrap();
    let ((sender, receiver), mut out) = (mpsc::channel(), vec![0; expected.len()]);
    std::thread::spawn(move || sender.send(stdout.read_exact(&mut out).map(|()| out)));
    let out = receiver.recv_timeout(Duration::from_secs(60));
    drop(stdin);
    child.wait().unwrap();
    assert_eq!(
        String::from_utf8(out.expect("it waits for more input").unwrap()).unwrap(),
        expected
    );
}

#[test]
fn results_come_as_the_input_arrives() {
    let spans = ["match", "--whole", "--all", "--format", "spans"];
    prints_at_once(&[&spans[..], &["[0-9]+"]].concat(), "a 12 b 34\n", "(2,4)\n(7,9)\n");
    prints_at_once(&[&spans[..], &["-e", "<.*?>", "-e", "b"]].concat(), "b<a>", "(0,1)\n(1,4)\n");
    prints_at_once(&["match", "--whole", "--all", "[0-9]+"], "a 1\n", "1: a 1\n   0  (2,3)  1\n");
    prints_at_once(&["match", "--whole", "-a", "-r", r"\U&", "[a-z]+"], "1 ab\r\n", "1 AB\r\n");
    prints_at_once(&["match", "--whole", "-r", "x", "a"], "a a\n", "x a\n");
}

#[test]
fn a_newline_that_may_be_the_last_byte_decides_nothing_wrongly() {
    for (pattern, input, expected) in [
        ("a$", "a\na\n", "a\n[a]\n"),
        ("a[[:space:]]*", "a\n", "[a]\n"),
        ("a[[:space:]]*", "a\r\n\r\nb", "[a\r\n\r\n]b"),
        ("x*", "a\nb\n", "[]a[]\n[]b[]\n"),
        ("(a)$|a", "ba\n", "b[a]\n"),
    ] {
        let outcome = orbit(&["match", "--whole", "--all", "--replace", "[&]", pattern], input);
        assert_eq!(outcome.text(), expected, "{pattern}");
    }
}

#[test]
fn a_streamed_subject_gives_what_its_lines_do() {
    let input = "é12 x\n\nno\r\n345\n".repeat(9000);
    let by_line = orbit(&["match", "-a", "-r", r"\2\t\1", "([0-9])([0-9]+)"], &input);
    assert_eq!(
        orbit(&["match", "--whole", "-a", "-r", r"\2\t\1", "([0-9])([0-9]+)"], &input),
        by_line
    );
    for (format, end) in [
        ("json", "\"line\":36000,\"spans\":[[134996,134999]],\"texts\":[\"345\"]}\n"),
        ("human", "36000: 345\n   0  (134996,134999)  345\n"),
    ] {
        let outcome = orbit(&["match", "--whole", "--all", "--format", format, "[0-9]+"], &input);
        assert!(outcome.text().ends_with(end), "{format}");
    }
}

#[test]
fn past_the_hold_limit_nothing_is_lost() {
    let input = format!("<a> <{}> <b>\n", "x".repeat(200_000));
    let outcome =
        orbit(&["match", "--whole", "--hold-limit", "100", "-a", "-r", "T", "<[^>]*>"], &input);
    assert_eq!((outcome.status, outcome.text()), (2, &*input.replacen("<a>", "T", 1)));
    assert!(
        outcome.err.contains("offset 4") && outcome.err.contains("--hold-limit"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_long_line_is_counted_in_parts() {
    let long = "é".repeat(1_300_000);
    let input = format!("ab\na{long}b\r\nxa{long}b\na{long}");
    for (args, count) in [
        (&["^a.*b$"][..], "2\n"),
        (&["-v", "éb"], "2\n"),
        (&["-e", r"\<a.*b", "-e", "never"], "2\n"),
        (&["-x", "aé*"], "1\n"),
        (&["--whole", "-e", "x.*é$", "-e", "never"], "1\n"),
    ] {
        assert_eq!(orbit(&[&["match", "-c"], args].concat(), &input).text(), count, "{args:?}");
    }
}

#[test]
fn a_pattern_that_needs_the_dropped_return_gets_one_warning() {
    for (args, input, warnings) in [
        (&[r"\r$"][..], "a\r\nb\r\n", 1),
        (&["--whole", r"a\r\nb"], "a\r\nb\r\n", 1),
        (&["-c", "-e", "x", "-e", r"b\x0d"], "a\r\nb\r\n", 1),
        (&[r"\r$"], "a\nb\n", 0),
        (&["--bytes", r"\r$"], "a\r\n", 0),
        (&[r"\r?$"], "a\r\n", 0),
        (&[r"[^\r]*"], "a\r\n", 0),
    ] {
        let outcome = orbit(&[&["match", "--dialect", "sed"], args].concat(), input);
        assert_eq!(outcome.err.matches("--bytes").count(), warnings, "{args:?}");
    }
}
