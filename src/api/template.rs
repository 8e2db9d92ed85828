//! A replacement template that is read and checked once.

use std::fmt;
use std::marker::PhantomData;

use super::{Captures, FallibleRegex, Regex, Replacer, Text};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorCode};
use crate::syntax::GroupNames;

/// A replacement as GNU sed reads it, compiled by [`Regex::template`]. A reference to one is a
/// [`Replacer`].
///
/// | Written | Gives |
/// |---|---|
/// | `&`, `\0` | the match |
/// | `\1` to `\9` | a group, which is empty if it took no part |
/// | `${name}` | a named group, if the pattern has any names |
/// | `\n`, `\t`, `\r` | a newline, a tab, a carriage return |
/// | `\U`, `\L` | what follows in upper or lower case, up to the next of them or `\E` |
/// | `\u`, `\l` | the next character in upper or lower case |
/// | `\` and any other character but a letter | that character |
///
/// As in sed, a character changes case only to a single other, so `ß` stays. In the C locale only
/// ASCII changes.
///
/// ```
/// let name = orbit_regex::Regex::new("([^,]+), (.+)")?;
/// let template = name.template(r"\u\2\t\U\1")?;
/// assert_eq!(name.replace("holmes, sherlock", &template), "Sherlock\tHOLMES");
/// assert!(name.template(r"\3").is_err());
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Template<T: Text + ?Sized = str> {
    parts: Vec<Part>,
    encoding: Encoding,
    text: PhantomData<fn(&T)>,
}

#[derive(Clone, Debug)]
enum Part {
    Literal(Vec<u8>),
    Group(usize),
    /// Each pattern of a list may have another number for it.
    Named(Vec<u8>),
    CaseOfAll(Option<Case>),
    CaseOfNext(Case),
}

#[derive(Clone, Copy, Debug)]
enum Case {
    Upper,
    Lower,
}

impl Case {
    fn of(self, c: char) -> char {
        fn only(mut all: impl ExactSizeIterator<Item = char>) -> Option<char> {
            (all.len() == 1).then(|| all.next())?
        }
        match self {
            Self::Upper => only(c.to_uppercase()).unwrap_or(c),
            // Only `İ` has a longer form, which starts with its simple one.
            Self::Lower => c.to_lowercase().next().unwrap_or(c),
        }
    }
}

impl<T: Text + ?Sized> Template<T> {
    /// `groups` counts group 0. `lack` starts the message about a group past those.
    pub(super) fn new<'n>(
        template: &T,
        encoding: Encoding,
        groups: usize,
        names: impl Iterator<Item = &'n GroupNames> + Clone,
        lack: &str,
    ) -> Result<Self, Error> {
        Ok(Self {
            parts: parse(template.as_ref(), groups, names, lack)?,
            encoding,
            text: PhantomData,
        })
    }

    /// `append` gets whole characters, if the template and the groups are so.
    fn expand<U: Text + ?Sized>(&self, groups: &Captures<'_, U>, mut append: impl FnMut(&[u8])) {
        let (mut of_all, mut of_next) = (None, None);
        for part in &self.parts {
            let mut text = match *part {
                Part::Literal(ref text) => &text[..],
                Part::Group(group) => groups[group].as_ref(),
                Part::Named(ref name) => {
                    groups.names.group(name).map_or(&[][..], |group| groups[group].as_ref())
                }
                Part::CaseOfAll(case) => {
                    of_all = case;
                    continue;
                }
                Part::CaseOfNext(case) => {
                    of_next = Some(case);
                    continue;
                }
            };
            while !text.is_empty() {
                let Some(case) = of_next.take().or(of_all) else { break };
                let (c, len) = self.encoding.decode(text, 0);
                // A single byte beyond ASCII is no character, or one of an unknown encoding.
                match char::from_u32(c).filter(|c| c.len_utf8() == len) {
                    Some(c) => append(case.of(c).encode_utf8(&mut [0; 4]).as_bytes()),
                    None => append(&text[..len]),
                }
                text = &text[len..];
            }
            append(text);
        }
    }
}

/// The name in the `${name}` that `template` starts with, if it does.
pub(super) fn leading_name(template: &[u8]) -> Option<&[u8]> {
    let rest = template.strip_prefix(b"${")?;
    Some(&rest[..memchr::memchr(b'}', rest)?])
}

fn parse<'n>(
    template: &[u8],
    groups: usize,
    names: impl Iterator<Item = &'n GroupNames> + Clone,
    lack: &str,
) -> Result<Vec<Part>, Error> {
    let (mut parts, mut bytes) = (Vec::new(), template.iter().copied().enumerate());
    while let Some((at, byte)) = bytes.next() {
        let has_names = |_: &&[u8]| names.clone().any(|own| !own.is_empty());
        if let Some(name) = leading_name(&template[at..]).filter(has_names) {
            if names.clone().all(|own| own.group(name).is_none()) {
                let message = format!("{lack} group named {}", String::from_utf8_lossy(name));
                return Err(Error::new(ErrorCode::BackReference, at..at + name.len() + 3, message));
            }
            parts.push(Part::Named(name.into()));
            bytes.nth(name.len() + 1);
            continue;
        }
        let literal = |byte| Part::Literal(vec![byte]);
        let part = match (byte, (byte == b'\\').then(|| bytes.next()).flatten()) {
            (b'&', _) => Part::Group(0),
            (b'\\', None) => {
                let message = "the template ends in a backslash";
                return Err(Error::new(ErrorCode::Escape, at..at + 1, message));
            }
            (_, None) => literal(byte),
            (_, Some((_, escaped))) => match escaped {
                b'0'..=b'9' if usize::from(escaped - b'0') < groups => {
                    Part::Group(usize::from(escaped - b'0'))
                }
                b'0'..=b'9' => {
                    let message = format!("{lack} group {}", char::from(escaped));
                    return Err(Error::new(ErrorCode::BackReference, at..at + 2, message));
                }
                b'n' => literal(b'\n'),
                b't' => literal(b'\t'),
                b'r' => literal(b'\r'),
                b'U' => Part::CaseOfAll(Some(Case::Upper)),
                b'L' => Part::CaseOfAll(Some(Case::Lower)),
                b'E' => Part::CaseOfAll(None),
                b'u' => Part::CaseOfNext(Case::Upper),
                b'l' => Part::CaseOfNext(Case::Lower),
                b'a'..=b'z' | b'A'..=b'Z' => {
                    let message = r"a template's only escapes are \0 to \9, \&, \\, \n, \t, \r, \U, \L, \u, \l and \E";
                    return Err(Error::new(ErrorCode::Escape, at..at + 2, message));
                }
                other => literal(other),
            },
        };
        match (parts.last_mut(), part) {
            (Some(Part::Literal(text)), Part::Literal(more)) => text.extend(more),
            (_, part) => parts.push(part),
        }
    }
    Ok(parts)
}

impl Replacer<str> for &Template<str> {
    fn replace_append(&mut self, groups: &Captures<'_, str>, out: &mut String) {
        self.expand(groups, |text| out.push_str(&String::from_utf8_lossy(text)));
    }
}

/// A stream gives bytes, whichever kind of text its pattern was compiled for.
impl<T: Text + ?Sized> Replacer<[u8]> for &Template<T> {
    fn replace_append(&mut self, groups: &Captures<'_, [u8]>, out: &mut Vec<u8>) {
        self.expand(groups, |text| out.extend_from_slice(text));
    }
}

impl<T: Text + ?Sized> Clone for Template<T> {
    fn clone(&self) -> Self {
        Self { parts: self.parts.clone(), ..*self }
    }
}

impl<T: Text + ?Sized> fmt::Debug for Template<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Template").finish_non_exhaustive()
    }
}

impl<T: Text + ?Sized> Regex<T> {
    /// Compiles a [`Template`] for this pattern's matches.
    ///
    /// # Errors
    ///
    /// If it has an unknown escape, or a group that the pattern lacks. The span lies in the template.
    pub fn template(&self, template: &T) -> Result<Template<T>, Error> {
        self.0.template(template)
    }
}

impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::template`].
    ///
    /// # Errors
    ///
    /// If it has an unknown escape, or a group that the pattern lacks.
    pub fn template(&self, template: &T) -> Result<Template<T>, Error> {
        let (encoding, names) =
            (self.compiled.config().flags.text_encoding(), [&self.compiled.names]);
        Template::new(
            template,
            encoding,
            self.captures_len(),
            names.into_iter(),
            "the pattern has no",
        )
    }
}
