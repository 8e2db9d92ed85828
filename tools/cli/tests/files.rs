//! Files as people save them, and pipes and disks as they behave.

mod support;

use std::io::{BufRead, BufReader, Write};

use support::{command, orbit};

fn variants(clean: &str) -> Vec<Vec<u8>> {
    let crlf = clean.replace('\n', "\r\n");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{crlf}").encode_utf16().flat_map(to_bytes).collect()
    };
    let (marked, unfinished) = (format!("\u{feff}{clean}"), clean.trim_end());
    vec![
        crlf.clone().into(),
        marked.into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        unfinished.into(),
    ]
}

#[test]
fn every_way_to_save_a_file_gives_the_results_of_the_clean_one() {
    // Long enough for a chunk to end inside a line end or a surrogate pair.
    let (short, long) = ("é one\n😀 two\n", "😀x\n😀\n".repeat(30_000));
    for (args, clean) in [
        (&["match", "^(.) (.*)$"][..], short),
        (&["match", "^(.) (.*)$", "--format", "json"], short),
        (&["match", "^.$", "--count"], &long),
        (&["match", "--whole", "--format", "spans", "^(.*)$"], &long),
        (&["match", "--whole", "(e.*)$"], short),
        (&["trace", "^.*$"], short),
        (&["test", "-"], "E\ta$\ta\t(0,1)\nE\té\té\t(0,2)\n"),
    ] {
        let expected = orbit(args, clean);
        assert_eq!((expected.status, expected.err.as_str()), (0, ""));
        for variant in variants(clean) {
            assert_eq!(orbit(args, variant), expected, "{args:?}");
        }
    }
}

#[test]
fn replace_keeps_line_ends_and_stray_bytes() {
    let replace = |extra: &[&str], input: &[u8]| {
        orbit(&[&["match", "--replace", "<&>"], extra].concat(), input).out
    };
    assert_eq!(replace(&["b$"], b"ab\r\n\xffb\nc\r\nb"), b"a<b>\r\n\xff<b>\nc\r\n<b>");
    assert_eq!(
        replace(&["--whole", "--all", "b.c|d$"], b"a\r\nb\r\nc\nd\r\n"),
        b"a\r\n<b\r\nc>\n<d>\r\n"
    );
}

#[test]
fn bytes_takes_the_input_as_it_is() {
    let spans = |extra: &[&str]| {
        orbit(&[&["match", "--bytes", "--format", "spans", ".*"], extra].concat(), "\u{feff}a\r\n")
    };
    assert_eq!((spans(&[]).text(), spans(&["--whole"]).text()), ("(0,5)\n", "(0,6)\n"));
}

#[test]
fn invalid_utf8_is_searched_with_one_warning() {
    let outcome = orbit(&["match", "--format", "json", "b.*"], b"\xffb1\xff\nb2\xe2");
    let text_of =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["texts"][0].clone();
    assert_eq!(outcome.text().lines().map(text_of).collect::<Vec<_>>(), ["b1", "b2"]);
    assert_eq!((outcome.status, outcome.err.lines().count()), (0, 1));
    assert!(outcome.err.contains("--bytes"));
}

#[test]
fn files_that_would_be_misread_get_a_warning() {
    assert!(orbit(&["match", "^b"], "a\rb\r").err.contains("no LF"));
    assert!(orbit(&["match", "ab"], "a\0b\0".repeat(9)).err.contains("UTF-16"));
}

#[test]
fn broken_utf16_is_an_error_after_the_lines_before_it() {
    let outcome = orbit(&["match", "--format", "spans", "a"], b"\xff\xfea\0\n\0\0\xdcb\0");
    assert_eq!((outcome.status, outcome.text()), (2, "(0,1)\n"));
    assert!(outcome.err.contains("UTF-16"));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let outcome =
        orbit(&["match", "--count", "GET", "missing", "testdata", "testdata/access.log"], "");
    assert_eq!((outcome.status, outcome.text()), (2, "testdata/access.log:2\n"));
    assert!(
        outcome.err.starts_with("orbit: missing: ") && outcome.err.contains("orbit: testdata: ")
    );
    let outcome = orbit(&["test", "missing", "-"], "E\ta\ta\tOK\n");
    assert_eq!((outcome.status, outcome.text()), (2, "1 passed, 0 failed, 0 skipped\n"));
}

#[test]
fn control_characters_never_reach_a_terminal() {
    let text = "a\x1b[2J\x07\u{9b}\u{202e}\rb";
    for args in [
        &["match", "(.*)"][..],
        &["explain", "(.)*\x1b?"],
        &["explain", "--dot", text],
        &["match", "\x1b["],
    ] {
        let outcome = orbit(args, text);
        let shown = format!("{}{}", outcome.text(), outcome.err);
        assert!(
            shown.contains("x1b") && !shown.contains(|c: char| c.is_control() && c != '\n'),
            "{shown:?}"
        );
    }
}

#[test]
fn answers_come_out_while_the_pipe_is_still_open() {
    for extra in [&[][..], &["--whole"]] {
        let mut child =
            command(&[&["match", "--format", "spans", "b+"], extra].concat()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"ab\n").unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "(1,2)\n");
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for subcommand in ["match", "trace"] {
        let mut child = command(&[subcommand, "a"]).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(b"a\n").unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for args in [
        &["match", "a", "--text", "a"][..],
        &["trace", "a", "--text", "a"],
        &["test", "testdata/cases.dat"],
        &["--help"],
    ] {
        let output =
            command(args).stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(output.stderr.starts_with(b"orbit: cannot write"));
    }
}
