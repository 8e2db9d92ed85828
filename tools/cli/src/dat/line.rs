//! Reads one line of a `.dat` file.

use super::case::{DEFAULT_SPANS, Flags, Mode, Outcome};

/// POSIX's names, then glibc's and AT&T's.
const ERROR_NAMES: &str = "BADPAT ECOLLATE ECTYPE EESCAPE ESUBREG EBRACK EPAREN EBRACE BADBR ERANGE \
    ESPACE BADRPT EEND ESIZE ERPAREN ENEWLINE ENULL ECOUNT BADESC EFLAGS EDELIM EMEM EHUNG EBUS EFAULT";

pub enum Line<'a> {
    Remark,
    Locale {
        name: &'a [u8],
        opens_block: bool,
    },
    Test(Test<'a>),
    CloseBlock,
    /// `;`: what to print if the probes before it failed.
    Otherwise(&'a [u8]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    OpenBlock,
    Probe,
    ProbeIfFailed,
    ProbeIfPassed,
}

pub struct Test<'a> {
    pub role: Role,
    /// For each case of the line, its mode or why it is skipped.
    pub modes: Vec<Result<Mode, String>>,
    pub flags: Flags,
    /// `None` is `SAME`.
    pub pattern: Option<Vec<u8>>,
    pub subject: Vec<u8>,
    pub expected: Outcome,
    pub comment: &'a [u8],
}

pub fn parse(line: &[u8]) -> Result<Line<'_>, String> {
    let line = match line.trim_ascii_end() {
        [] | [b':'] | [b':', b' ' | b'\t', ..] => return Ok(Line::Remark),
        [b':', labelled @ ..] => {
            let end =
                labelled.iter().take_while(|&&byte| byte != b'\t').position(|&byte| byte == b':');
            labelled[end.ok_or("the label has no closing colon")? + 1..].trim_ascii_start()
        }
        line => line,
    };
    if ["#", "NOTE", "TEST"]
        .iter()
        .any(|start| line.trim_ascii_start().starts_with(start.as_bytes()))
    {
        return Ok(Line::Remark);
    }
    let (role, line) = match line {
        [b'}', ..] => return Ok(Line::CloseBlock),
        [b';', text @ ..] => return Ok(Line::Otherwise(text.trim_ascii())),
        [b'{', rest @ ..] => (Role::OpenBlock, rest),
        [b'?', rest @ ..] => (Role::Probe, rest),
        [b'|', rest @ ..] => (Role::ProbeIfFailed, rest),
        [b'&', rest @ ..] => (Role::ProbeIfPassed, rest),
        _ => (Role::Plain, line),
    };
    let fields: Vec<&[u8]> =
        line.split(|&byte| byte == b'\t').filter(|field| !field.is_empty()).collect();
    match fields[..] {
        [b"C", name, ..] => Ok(Line::Locale { name, opens_block: role == Role::OpenBlock }),
        [letters, pattern, subject, outcome, ref comment @ ..] => {
            let (modes, flags, expands) = parse_flags(letters)?;
            let text = |field: &[u8]| match field {
                b"NULL" => Vec::new(),
                _ if expands => expand_escapes(field),
                _ => field.to_vec(),
            };
            let expected = parse_outcome(outcome.trim_ascii()).ok_or_else(|| {
                let forms = "NOMATCH, OK, an error name or spans such as (0,2)(?,?)";
                format!("the outcome \"{}\" is not {forms}", outcome.escape_ascii())
            })?;
            let pattern = (pattern != b"SAME").then(|| text(pattern));
            let comment = comment.first().copied().unwrap_or_default();
            Ok(Line::Test(Test {
                role,
                modes,
                flags,
                pattern,
                subject: text(subject),
                expected,
                comment,
            }))
        }
        _ => Err(format!(
            "a case needs flags, pattern, subject and outcome with tabs between them, and this line has {} of the 4{}",
            fields.len(),
            if line.contains(&b' ') { "; spaces do not separate fields" } else { "" },
        )),
    }
}

type Modes = Vec<Result<Mode, String>>;

/// Also returns whether to expand escapes.
fn parse_flags(letters: &[u8]) -> Result<(Modes, Flags, bool), String> {
    let (mut modes, mut flags, mut expands) = (Vec::new(), Flags::default(), false);
    let (mut spans, mut unknown) = (None, None);
    for &letter in letters {
        match letter {
            b'B' => modes.push(Ok(Mode::Basic)),
            b'E' => modes.push(Ok(Mode::Extended)),
            b'L' => modes.push(Ok(Mode::Literal)),
            b'A' | b'S' | b'K' => {
                modes.push(Err(format!("mode {} is not POSIX", char::from(letter))))
            }
            b'i' => flags.ignore_case = true,
            b'n' => flags.newline = true,
            b'b' => flags.not_bol = true,
            b'e' => flags.not_eol = true,
            b'w' => flags.no_groups = true,
            b'm' => flags.minimal = true,
            b'u' => flags.unspecified = true,
            b'$' => expands = true,
            // Allows empty groups and branches, which are always allowed here.
            b'z' => {}
            b'0'..=b'9' => {
                spans = Some(
                    spans
                        .unwrap_or(0usize)
                        .saturating_mul(10)
                        .saturating_add((letter - b'0').into()),
                );
            }
            _ if letter.is_ascii_graphic() => unknown = unknown.or(Some(char::from(letter))),
            _ => {
                return Err(format!(
                    "the flags \"{}\" must be letters, then a tab",
                    letters.escape_ascii()
                ));
            }
        }
    }
    flags.spans = spans.unwrap_or(DEFAULT_SPANS);
    match unknown {
        Some(letter) => {
            modes = vec![Err(format!("flag {letter} is not supported")); modes.len().max(1)]
        }
        None if modes.is_empty() => return Err("the flags name no mode: B, E or L".into()),
        None => {}
    }
    Ok((modes, flags, expands))
}

fn parse_outcome(field: &[u8]) -> Option<Outcome> {
    let spans = match std::str::from_utf8(field).ok()? {
        "NOMATCH" => return Some(Outcome::NoMatch),
        "OK" | "NULL" => return Some(Outcome::Match),
        name if ERROR_NAMES.split(' ').any(|known| known == name) => {
            return Some(Outcome::Error(name.into()));
        }
        spans => spans.strip_prefix('(')?.strip_suffix(')')?,
    };
    let span = |pair: &str| match pair.split_once(',')? {
        ("?", "?") | ("-1", "-1") => Some(None),
        (start, end) => Some(Some((start.parse().ok()?, end.parse().ok()?))),
    };
    spans.split(")(").map(span).collect::<Option<_>>().map(Outcome::Spans)
}

/// C's escapes. Any other backslash is left for the pattern.
fn expand_escapes(mut field: &[u8]) -> Vec<u8> {
    let mut expanded = Vec::new();
    while let Some(&first) = field.first() {
        let (byte, len) = match field {
            [b'\\', b'x', digits @ ..] => number(digits, 16, 2).map(|(byte, len)| (byte, len + 2)),
            [b'\\', b'0'..=b'7', ..] => {
                number(&field[1..], 8, 3).map(|(byte, len)| (byte, len + 1))
            }
            [b'\\', letter, ..] => {
                let index = br"abefnrtv\".iter().position(|known| known == letter);
                index.map(|index| (b"\x07\x08\x1b\x0c\n\r\t\x0b\\"[index], 2))
            }
            _ => None,
        }
        .unwrap_or((first, 1));
        expanded.push(byte);
        field = &field[len..];
    }
    expanded
}

fn number(digits: &[u8], radix: u32, longest: usize) -> Option<(u8, usize)> {
    let values = digits.iter().take(longest).map_while(|&digit| char::from(digit).to_digit(radix));
    let (value, len) = values.fold((0, 0), |(value, len), digit| (value * radix + digit, len + 1));
    (len > 0).then_some((value as u8, len))
}
