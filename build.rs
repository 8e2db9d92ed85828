//! Writes the Unicode classes and case pairs as constant tables, so that no process spends its
//! first pattern on working them out.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    fs::write(Path::new(&folder).join("classes.rs"), classes()?)?;
    fs::write(Path::new(&folder).join("other_cases.rs"), other_cases()?)?;
    Ok(())
}

/// Each class's name and ranges, by the rules from which glibc derives its UTF-8 locales.
fn classes() -> Result<String> {
    let graph = r"[[^\p{White_Space}\p{Cc}\p{Cn}]\xA0\u2007\u202F]";
    let definitions = [
        ("alnum", r"[\p{Alphabetic}\p{Nd}]"),
        ("alpha", r"[\p{Alphabetic}\p{Nd}--0-9]"),
        ("blank", r"[\t\p{Zs}--\xA0\u2007\u202F]"),
        ("cntrl", r"[\p{Cc}\u2028\u2029]"),
        ("digit", "[0-9]"),
        ("graph", graph),
        ("lower", r"\p{Lowercase}"),
        ("print", &format!(r"[{graph}\p{{Zs}}]")),
        ("punct", &format!(r"[{graph}--\p{{Alphabetic}}\p{{Nd}}]")),
        ("space", r"[\p{White_Space}--\x85\xA0\u2007\u202F]"),
        ("upper", r"[\p{Uppercase}\p{Lt}]"),
        ("xdigit", "[0-9A-Fa-f]"),
    ];
    let mut table = String::from("[");
    for (name, expression) in definitions {
        let ranges = packed(class(expression)?.iter().map(|range| (range.start(), range.end())));
        writeln!(table, "({name:?}, &{ranges:?}),")?;
    }
    Ok(table + "]")
}

/// The form that `src/syntax/packed.rs` reads. The pairs are sorted.
fn packed(pairs: impl IntoIterator<Item = (char, char)>) -> Vec<u8> {
    let (mut bytes, mut previous) = (Vec::new(), 0);
    for (first, second) in pairs {
        let (first, second) = (u32::from(first), u32::from(second));
        for mut number in [first - std::mem::replace(&mut previous, first), first ^ second] {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
    }
    bytes
}

/// Every ordered pair of different characters that simple case folding makes equal, sorted.
fn other_cases() -> Result<String> {
    let members = |class: &ClassUnicode| -> Vec<char> {
        class.iter().flat_map(|range| range.start()..=range.end()).collect()
    };
    let mut pairs = Vec::new();
    for c in members(&class(r"\p{Cased}")?) {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
        cases.case_fold_simple();
        let others = members(&cases).into_iter().filter(|&other| other != c);
        pairs.extend(others.map(|other| (c, other)));
    }
    Ok(format!("{:?}", packed(pairs)))
}

fn class(expression: &str) -> Result<ClassUnicode> {
    match regex_syntax::parse(expression)?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Ok(class),
        _ => Err(format!("{expression} is not a class").into()),
    }
}
