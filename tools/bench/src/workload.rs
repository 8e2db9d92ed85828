//! A workload, and the file that lists them.

use std::path::Path;

use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// The first match of each line, with all groups.
    Captures,
    /// The same, with a back-reference.
    Backref,
    /// All matches in the whole text.
    Count,
    /// Whether each line matches.
    Test,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub matches: usize,
    pub bytes: usize,
}

#[derive(Clone, Default)]
pub struct Pattern {
    pub text: String,
    pub basic: bool,
    pub ignore_case: bool,
    pub utf8: bool,
}

impl Pattern {
    pub fn new(text: &str, flags: &str) -> Self {
        let [basic, ignore_case, utf8] = ['B', 'i', 'U'].map(|flag| flags.contains(flag));
        Self { text: text.into(), basic, ignore_case, utf8 }
    }
}

pub struct Workload {
    pub name: String,
    pub model: Model,
    pub pattern: Pattern,
    pub haystack: Vec<u8>,
    pub answer: Answer,
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.strip_suffix(b"\n").unwrap_or(text).split(|&byte| byte == b'\n').collect()
}

pub fn load(path: &Path) -> Result<Vec<Workload>> {
    let table =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let haystacks = path.with_file_name("haystacks");
    let rows = table.lines().zip(1..).skip(1).filter(|(row, _)| !row.trim().is_empty());
    rows.map(|(row, number)| {
        parse(row, &haystacks)
            .map_err(|error| format!("{}:{number}: {error}", path.display()).into())
    })
    .collect()
}

fn parse(row: &str, haystacks: &Path) -> Result<Workload> {
    let [name, model, flags, haystack, pattern, matches, bytes] =
        row.split('\t').collect::<Vec<_>>()[..]
    else {
        return Err(
            "a row has name, model, flags, haystack, pattern, matches and bytes, between tabs"
                .into(),
        );
    };
    let model = match model {
        "captures" => Model::Captures,
        "backref" => Model::Backref,
        "count" => Model::Count,
        "test" => Model::Test,
        _ => return Err(format!("unknown model {model}").into()),
    };
    if let Some(flag) = flags.chars().find(|&flag| !"EBiU".contains(flag)) {
        return Err(format!("unknown flag {flag}").into());
    }
    let path = haystacks.join(haystack);
    Ok(Workload {
        name: name.into(),
        model,
        pattern: Pattern::new(pattern, flags),
        haystack: std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?,
        answer: Answer { matches: matches.parse()?, bytes: bytes.parse()? },
    })
}
