//! Reads a file of workloads: JSON Lines, or a table between tabs under a row of headings.

use std::path::Path;

use serde::Deserialize;

use crate::Result;
use crate::workload::{Answer, Model, Pattern, Spellings, Texts, Workload};

#[derive(Deserialize)]
struct Record {
    name: String,
    model: Model,
    flags: String,
    haystack: String,
    pattern: Texts,
    matches: usize,
    bytes: usize,
    peers: Option<Spellings>,
}

pub fn workloads(path: &Path) -> Result<Vec<Workload>> {
    let file =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let haystacks = path.with_file_name("haystacks");
    let is_json = path.extension().is_some_and(|extension| extension == "jsonl");
    let parse = |row: &str| {
        let record = if is_json { serde_json::from_str(row)? } else { parse_table_row(row)? };
        with_haystack(record, &haystacks)
    };
    let rows = file.lines().zip(1..).skip(usize::from(!is_json));
    rows.filter(|(row, _)| !row.trim().is_empty())
        .map(|(row, number)| {
            parse(row).map_err(|error| format!("{}:{number}: {error}", path.display()).into())
        })
        .collect()
}

fn parse_table_row(row: &str) -> Result<Record> {
    let cells: Vec<&str> = row.split('\t').collect();
    let [name, model, flags, haystack, pattern, matches, bytes] = cells[..] else {
        let columns = "name, model, flags, haystack, pattern, matches and bytes";
        return Err(format!("a row has {columns}, between tabs").into());
    };
    Ok(Record {
        name: name.into(),
        model: serde_json::from_value(model.into())?,
        flags: flags.into(),
        haystack: haystack.into(),
        pattern: Texts::One(pattern.into()),
        matches: matches.parse()?,
        bytes: bytes.parse()?,
        peers: None,
    })
}

fn with_haystack(record: Record, haystacks: &Path) -> Result<Workload> {
    if let Some(flag) = record.flags.chars().find(|&flag| !"EBiU".contains(flag)) {
        return Err(format!("unknown flag {flag}").into());
    }
    if (record.model == Model::Set) == record.pattern.one().is_some() {
        return Err("the model `set` takes a list of patterns, and the others take one".into());
    }
    let path = haystacks.join(record.haystack);
    Ok(Workload {
        name: record.name,
        model: record.model,
        pattern: Pattern {
            spellings: record.peers,
            ..Pattern::with_texts(record.pattern, &record.flags)
        },
        haystack: std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?,
        answer: Answer { matches: record.matches, bytes: record.bytes },
    })
}
