//! The tagged NFA for Graphviz.

use super::{Span, Tag, TagKind, TagRole, Tracer};
use crate::program::{ENTRY, Op};
use crate::syntax::Node;

/// Graphviz refuses very long strings, and nobody could read them.
const LONGEST_LABEL: usize = 200;

impl Tracer {
    /// The tagged NFA in Graphviz's DOT language. States and tags are numbered as in a trace.
    pub fn to_dot(&self) -> String {
        let (ast, tags) = (&self.program.source.ast, self.tags());
        let mut spellings = vec![[0; 2]; ast.sets().len()];
        for id in ast.ids() {
            if let Node::Set(set) = ast[id] {
                spellings[set.index()] = [ast.span(id).start, ast.span(id).end];
            }
        }
        let title = escape(&self.excerpt([0, self.pattern.len()]));
        let mut dot = format!(
            "digraph nfa {{\n  label=\"{title}\";\n  labelloc=t;\n  node [shape=circle];\n  \
             edge [fontsize=11];\n  start [shape=point];\n  start -> {ENTRY};\n"
        );
        for (pc, inst) in self.program.insts.iter().enumerate() {
            let edge = |to, style| format!("  {pc} -> {to} [{style}];\n");
            let labelled = |label: &str, style| {
                edge(inst.next, format!("label=\" {}\", {style}", escape(label)))
            };
            dot += &match inst.op {
                Op::Accept => format!("  {pc} [shape=doublecircle];\n"),
                Op::Split => {
                    [inst.next, inst.other].map(|to| edge(to, "style=dashed".into())).concat()
                }
                Op::Char { set, .. } => {
                    labelled(&self.excerpt(spellings[set.index()]), "penwidth=2, fontsize=16")
                }
                Op::Look(look) => labelled(look.spelling(), "style=dashed, fontsize=16"),
                write => labelled(&self.describe(write, &tags), "style=dashed, fontcolor=blue"),
            };
        }
        dot + "}\n"
    }

    fn describe(&self, write: Op, tags: &[Tag]) -> String {
        let name = |tag: u32, what: &str| {
            let Tag { kind, span, .. } = tags[tag as usize];
            let kind = match kind {
                TagKind::Minimize => "Minimize",
                TagKind::Maximize => "Maximize",
                TagKind::Orbit => "Orbit",
            };
            format!("t{tag} {kind}: {what} of {}", self.excerpt(span))
        };
        match write {
            Op::Mark(tag) if (tag as usize) < tags.len() => {
                let is_start = matches!(
                    tags[tag as usize].role,
                    TagRole::MatchStart | TagRole::RepetitionStart
                );
                name(tag, if is_start { "start" } else { "end" })
            }
            Op::Branch { tag, number } => name(tag, &format!("branch {number}")),
            Op::StartOrbit(tag) => name(tag, "first iteration"),
            Op::ExtendOrbit(tag) => name(tag, "next iteration"),
            Op::Clear { from, to } if to as usize <= tags.len() && from + 1 == to => {
                format!("clear t{from}")
            }
            Op::Clear { from, to } if to as usize <= tags.len() => {
                format!("clear t{from} to t{}", to - 1)
            }
            Op::Clear { .. } => "clear inner groups".into(),
            _ => "save group position".into(),
        }
    }

    fn excerpt(&self, [start, end]: Span) -> String {
        let shown = String::from_utf8_lossy(&self.pattern[start..end.min(start + LONGEST_LABEL)]);
        format!("{shown}{}", if end - start > LONGEST_LABEL { "…" } else { "" })
    }
}

/// For the inside of a quoted string, where Graphviz also expands `\N` and `&amp;`.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '&' => escaped.push_str("&amp;"),
            _ if c.is_control() => escaped.push_str(&format!("\\\\x{:02x}", u32::from(c))),
            _ => escaped.push(c),
        }
    }
    escaped
}
