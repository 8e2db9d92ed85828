//! Finds the paths that a source file takes from the rest of its crate.
//!
//! It reads tokens, so it sees a path in a macro or an expression as well as in a `use`, and none in
//! a comment.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names from the crate's root down.
pub type Path = Vec<String>;

/// Items that are only in tests or in the documentation may import anything.
const EXEMPT: [&str; 2] = ["cfg(test)", "cfg(doc)"];

/// Every path that starts with `crate` or `super`, in the source of `module`.
pub fn imports(source: TokenStream, module: &[String]) -> Vec<Path> {
    let tokens: Vec<TokenTree> = source.into_iter().collect();
    let (mut rest, mut found) = (&tokens[..], Vec::new());
    loop {
        rest = match rest {
            [] => return found,
            [TokenTree::Group(attribute), item @ ..]
                if EXEMPT.contains(&&*attribute.stream().to_string().replace(' ', "")) =>
            {
                let end = item.iter().position(|token| is(token, ";") || is_braced(token));
                &item[end.map_or(item.len(), |end| end + 1)..]
            }
            [keyword, name, TokenTree::Group(body), after @ ..] if is(keyword, "mod") => {
                found.extend(imports(body.stream(), &[module, &[name.to_string()]].concat()));
                after
            }
            [start, colon, ..] if (is(start, "crate") || is(start, "super")) && is(colon, ":") => {
                follow(rest, module.to_vec(), &mut found)
            }
            [TokenTree::Group(group), after @ ..] => {
                found.extend(imports(group.stream(), module));
                after
            }
            [_, after @ ..] => after,
        };
    }
}

/// Adds the path that starts the tokens, or each that its braces list. Returns what follows it.
fn follow<'t>(tokens: &'t [TokenTree], mut path: Path, found: &mut Vec<Path>) -> &'t [TokenTree] {
    let Some((first, after)) = tokens.split_first() else { return tokens };
    match first {
        TokenTree::Group(list) if is_braced(first) => {
            let list: Vec<TokenTree> = list.stream().into_iter().collect();
            for branch in list.split(|token| is(token, ",")) {
                follow(branch, path.clone(), found);
            }
            return after;
        }
        _ if is(first, "crate") => path.clear(),
        _ if is(first, "super") => drop(path.pop()),
        name => path.push(name.to_string()),
    }
    match after {
        [first, second, rest @ ..] if is(first, ":") && is(second, ":") => {
            follow(rest, path, found)
        }
        _ => {
            found.push(path);
            after
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

#[test]
fn every_way_to_write_a_path_is_seen() {
    let source = "
        use crate::{a::{B, c}, d,};
        use super::super::e::F as G;
        #[cfg(doc)]
        use crate::documented;
        /// [`crate::linked`]
        pub(crate) fn f() { call!(crate::g::h(super::I)) }
        mod inner { use super::super::J; }
        #[cfg(test)]
        mod tests { use crate::tested; }";
    let found = imports(source.parse().unwrap(), &["x", "y", "z"].map(String::from));
    let found: Vec<String> = found.iter().map(|path| path.join("/")).collect();
    assert_eq!(found, ["a/B", "a/c", "d", "x/e/F", "g/h", "x/y/I", "x/y/J"]);
}
