//! POSIX syntax to that of the regex crate.

use crate::workload::{Pattern, Texts};

const BRE_ESCAPED_OPERATORS: &str = "(){}|+?";

pub fn to_regex_crate(pattern: &Pattern) -> Texts {
    match &pattern.texts {
        Texts::One(text) => Texts::One(translate(text, pattern)),
        Texts::List(texts) => Texts::List(texts.iter().map(|t| translate(t, pattern)).collect()),
    }
}

fn translate(text: &str, pattern: &Pattern) -> String {
    let mut out = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        let is_escaped = c == '\\';
        let Some(c) = (if is_escaped { chars.next() } else { Some(c) }) else { break };
        if c == '[' && !is_escaped {
            chars = bracket(chars.as_str(), pattern.utf8, &mut out).chars();
            continue;
        }
        let swaps = pattern.basic && BRE_ESCAPED_OPERATORS.contains(c);
        out.extend((is_escaped != swaps).then_some('\\'));
        out.push(c);
    }
    out
}

/// Returns what follows the bracket expression.
fn bracket<'p>(mut rest: &'p str, utf8: bool, out: &mut String) -> &'p str {
    out.push('[');
    if let Some(after) = rest.strip_prefix('^') {
        out.push('^');
        rest = after;
    }
    let start = out.len();
    while let Some(c) = rest.chars().next() {
        if let Some((name, after)) =
            rest.strip_prefix("[:").and_then(|class| class.split_once(":]"))
        {
            match name {
                "alpha" | "upper" | "lower" | "space" if utf8 => {
                    out.push_str(&format!(r"\p{{{name}}}"))
                }
                "alnum" if utf8 => out.push_str(r"\p{alpha}\d"),
                _ => out.push_str(&format!("[:{name}:]")),
            }
            rest = after;
            continue;
        }
        rest = &rest[c.len_utf8()..];
        if c == ']' && out.len() > start {
            break;
        }
        out.extend(r"[]\&~".contains(c).then_some('\\'));
        out.push(c);
    }
    out.push(']');
    rest
}
