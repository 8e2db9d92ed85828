//! A lexer in one pattern. As in lex, the longest token wins, and of equal ones the first rule.
//!
//! ```sh
//! cargo run --example lexer -- 'if iffy <= 3.14'
//! ```

use orbit_regex::{Input, Regex};

/// No rule has a group of its own, so rule `n` is group `n + 1`.
const RULES: [(&str, &str); 6] = [
    ("keyword", "if|else|while"),
    ("name", "[[:alpha:]_][[:alnum:]_]*"),
    ("integer", "[0-9]+"),
    ("real", r"[0-9]+\.[0-9]*"),
    ("operator", "[-+*/<>=]|[<>=]="),
    ("space", "[[:space:]]+"),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = std::env::args().nth(1).unwrap_or_else(|| "if iffy <= 3.14".into());
    let token = Regex::new(&RULES.map(|(_, rule)| format!("({rule})")).join("|"))?;
    let mut at = 0;
    while at < source.len() {
        let input = Input::new(source.as_str()).range(at..).anchored(true);
        let groups = token.search_captures(input).ok_or(format!("no token starts at byte {at}"))?;
        for ((kind, _), group) in RULES.iter().zip(groups.iter().skip(1)) {
            if let Some(text) = group.filter(|_| *kind != "space") {
                println!("{kind:9}{}", text.as_str());
            }
        }
        at = groups.get_match().end();
    }
    Ok(())
}
