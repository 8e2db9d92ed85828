//! A lexer from a list of rules. As in lex, the longest token wins, and of equal ones the first rule.
//!
//! ```sh
//! cargo run --example lexer -- 'if iffy <= 3.14'
//! ```

use orbit_regex::{Input, RegexList};

/// Each rule numbers its groups from 1.
const RULES: [(&str, &str); 7] = [
    ("keyword", "if|else|while"),
    ("name", "[[:alpha:]_][[:alnum:]_]*"),
    ("integer", "[0-9]+"),
    ("real", r"([0-9]+)\.([0-9]*)"),
    ("string", r#""([^"]*)""#),
    ("operator", "[-+*/<>=]|[<>=]="),
    ("space", "[[:space:]]+"),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = std::env::args().nth(1).unwrap_or_else(|| "if iffy <= 3.14".into());
    let rules = RegexList::new(RULES.map(|(_, pattern)| pattern))?;
    let mut end = 0;
    // An anchored iteration stops at the first byte where no token starts.
    for token in rules.search_captures_iter(Input::new(source.as_str()).anchored(true)) {
        let (rule, groups) = token?;
        end = groups.get_match().end();
        let (kind, _) = RULES[rule];
        if kind != "space" {
            let parts: String = (1..groups.len()).map(|n| format!("  {:?}", &groups[n])).collect();
            println!("{kind:9}{}{parts}", &groups[0]);
        }
    }
    if end < source.len() {
        return Err(format!("no token starts at byte {end}").into());
    }
    Ok(())
}
