//! `sed 's/PATTERN/TEMPLATE/g'`, on standard input.
//!
//! ```sh
//! echo 'Holmes, Sherlock' | cargo run --example substitute -- '\(.*\), \(.*\)' '\2 \1'
//! ```

use std::error::Error;
use std::io::{BufRead, Write};

use orbit_regex::Syntax;
use orbit_regex::bytes::RegexBuilder;

fn main() {
    if let Err(error) = run() {
        eprintln!("substitute: {error}");
        std::process::exit(2);
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|a| a.into_encoded_bytes()).collect();
    let [pattern, template] = &arguments[..] else {
        return Err("usage: substitute PATTERN TEMPLATE".into());
    };
    // The pattern is the user's, so it may have back-references.
    let regex = RegexBuilder::from_bytes(pattern).syntax(Syntax::Basic).build_fallible()?;
    let mut out = std::io::stdout().lock();
    for line in std::io::stdin().lock().split(b'\n') {
        out.write_all(&regex.replace_all(&line?, template)?)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
