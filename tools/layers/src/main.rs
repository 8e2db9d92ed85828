//! Checks that imports run one way. Run it at the top of the project.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each may import only those after it.
const STAGES: [&[&str]; 5] = [
    &["api", "trace"],
    &["engine"],
    &["program"],
    &["syntax"],
    &["encoding", "error", "instrument", "limits", "sort"],
];
const ENGINE_LAYERS: [&[&str]; 5] = [&["plan"], &["matcher"], &["skip"], &["vector"], &["support"]];

/// It holds all of its modules and re-exports from any, so it stands above them.
const PARENT: &str = "the parent module";

/// One module's use of another, or of `PARENT`.
struct Edge {
    from: String,
    to: String,
    file: PathBuf,
}

fn main() -> Result<ExitCode> {
    let faults = [
        against_order(&edges("src", &[])?, &STAGES),
        against_order(&edges("src", &["engine"])?, &ENGINE_LAYERS),
        in_circles(&edges("tools/cli/src", &[])?),
    ];
    let faults: BTreeSet<String> = faults.into_iter().flatten().collect();
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The imports among the children of the module `parent`, in the crate whose source is in `root`.
fn edges(root: &str, parent: &[&str]) -> Result<Vec<Edge>> {
    let child = |path: &[String]| {
        let (ancestors, rest) = path.split_at_checked(parent.len())?;
        rest.first().filter(|_| ancestors == parent).cloned()
    };
    let folder: PathBuf = [root].iter().chain(parent).collect();
    let is_module =
        |name: &str| folder.join(name).is_dir() || folder.join(format!("{name}.rs")).is_file();
    let mut edges = Vec::new();
    for file in sources(Path::new(root))? {
        let module = file.strip_prefix(root)?.with_extension("");
        let module: Vec<String> = (module.iter().map(|name| name.to_string_lossy().into()))
            .filter(|name: &String| !["mod", "lib", "main"].contains(&name.as_str()))
            .collect();
        let Some(from) = child(&module) else { continue };
        let paths = imports::imports(std::fs::read_to_string(&file)?.parse()?, &module);
        let others = paths.iter().filter_map(|path| child(path)).filter(|to| *to != from);
        for to in others {
            let to = if is_module(&to) { to } else { PARENT.into() };
            edges.push(Edge { from: from.clone(), to, file: file.clone() });
        }
    }
    if edges.is_empty() {
        return Err(format!("found no imports among the modules of {root} {parent:?}").into());
    }
    Ok(edges)
}

fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(sources(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    Ok(files)
}

/// Only the top layer may import through the parent, as the public API does by its public names.
fn against_order(edges: &[Edge], layers: &[&[&str]]) -> Vec<String> {
    let depth = |name: &str| layers.iter().position(|layer| layer.contains(&name));
    let fault = |Edge { from, to, file }: &Edge| {
        let fault = match (depth(from), depth(to)) {
            (None, _) => format!("{from} has no place among the layers in tools/layers"),
            (Some(own), other) if other.unwrap_or(0) < own => {
                format!("{from} imports {to}, above it")
            }
            _ => return None,
        };
        Some(format!("{}: {fault}", file.display()))
    };
    edges.iter().filter_map(fault).collect()
}

fn in_circles(edges: &[Edge]) -> Vec<String> {
    let mut imported: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    edges.iter().for_each(|edge| imported.entry(&edge.from).or_default().push(&edge.to));
    let leads_back = |edge: &&Edge| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![&*edge.to]);
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                pending.extend(imported.get(module).into_iter().flatten());
            }
        }
        seen.contains(&*edge.from) || edge.to == PARENT
    };
    let fault = |Edge { from, to, file }: &Edge| {
        format!("{}: {from} imports {to}, which leads back to it", file.display())
    };
    edges.iter().filter(leads_back).map(fault).collect()
}

#[test]
fn only_imports_that_run_backwards_are_faults() {
    let edge =
        |(from, to): (&str, &str)| Edge { from: from.into(), to: to.into(), file: "f".into() };
    let edges = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "b"), ("a", PARENT), ("d", PARENT)];
    let edges = edges.map(edge);
    assert_eq!(
        against_order(&edges, &[&["a"], &["b", "c"], &["d"]]),
        ["f: d imports b, above it", "f: d imports the parent module, above it"]
    );
    assert_eq!([3, 4, 5].map(|count| in_circles(&edges[..count]).len()), [0, 3, 4]);
}
