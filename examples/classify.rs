//! Classifies log lines by a file of templates, and prints the fields of each.
//!
//! A template is a line of text in which `<*>` stands for a field. The first that fits wins.
//!
//! ```sh
//! printf '%s\n' 'Failed password for <*> from <*>' 'session closed for <*>' > templates.txt
//! echo 'sshd: Failed password for root from 10.0.0.7' | cargo run --example classify templates.txt
//! ```

use std::io::{self, BufRead, BufWriter, Write};

use orbit_regex::bytes::{RegexBuilder, RegexList};
use orbit_regex::escape;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("usage: classify TEMPLATES < LOG")?;
    let templates = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let templates: Vec<&str> = templates.lines().filter(|line| !line.is_empty()).collect();
    let as_pattern =
        |template: &&str| template.split("<*>").map(escape).collect::<Vec<_>>().join("(.*)") + "$";
    // A log need not be valid UTF-8, and a field should take any bytes.
    let rules = RegexList::with_options(
        templates.iter().map(as_pattern),
        RegexBuilder::default().utf8(false),
    )?;

    let mut out = BufWriter::new(io::stdout().lock());
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let line = line.strip_suffix(b"\r").unwrap_or(&line);
        let Some((rule, groups)) = rules.first_pattern_captures(line)? else {
            writeln!(out, "no template\t{}", String::from_utf8_lossy(line))?;
            continue;
        };
        write!(out, "{}", templates[rule])?;
        for field in groups.iter().skip(1).flatten() {
            write!(out, "\t{}", String::from_utf8_lossy(field.as_bytes()))?;
        }
        writeln!(out)?;
    }
    Ok(out.flush()?)
}
