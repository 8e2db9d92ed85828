//! Builds the release libraries and locales once, and runs shell commands that can find them.

#![allow(dead_code, reason = "each test file uses a part")]

pub mod library;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, Once};

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../..");
pub const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// The folder with the release libraries.
pub fn release() -> PathBuf {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        let build = Command::new(env!("CARGO"))
            .args(["build", "--release", "--quiet", "-porbit-regex-capi", "-porbit-regex-preload"])
            .current_dir(ROOT)
            .status();
        assert!(build.unwrap().success());
    });
    Path::new(SCRATCH).with_file_name("release")
}

/// A folder for `LOCPATH` that has these locales, such as `en_US.UTF-8`.
pub fn locales(names: &[&str]) -> PathBuf {
    static BUILDING: Mutex<()> = Mutex::new(());
    let _turn = BUILDING.lock().unwrap();
    let folder = Path::new(SCRATCH).join("locales");
    std::fs::create_dir_all(&folder).unwrap();
    for name in names.iter().filter(|name| !folder.join(name).exists()) {
        let Some((language, charmap)) = name.split_once('.') else { continue };
        let unfinished = folder.join("unfinished");
        let mut localedef = Command::new("localedef");
        localedef.args(["-i", language, "-f", charmap]).arg(&unfinished);
        assert!(localedef.status().unwrap().success(), "{name}");
        std::fs::rename(unfinished, folder.join(name)).unwrap();
    }
    folder
}

/// A bash script, run in a scratch folder with `$ROOT`, `$SOURCES`, `$RELEASE` and `$PRELOAD` set.
/// It can use the locales that have been built.
pub fn shell(script: &str) -> Command {
    let mut command = Command::new("bash");
    command.args(["-euo", "pipefail", "-c", script]).current_dir(SCRATCH).env("LC_ALL", "C");
    command
        .env("ROOT", ROOT)
        .env("SOURCES", format!("{ROOT}/tools/c/tests/c"))
        .env("LOCPATH", locales(&["C.UTF-8", "en_US.UTF-8"]))
        .env("PRELOAD", release().join("liborbit_preload.so"))
        .env("RELEASE", release());
    command
}

/// The output of a script that must succeed, with each byte that is not UTF-8 spelled out.
pub fn run(script: &str) -> String {
    let output = shell(script).output().unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    let spell = |chunk: std::str::Utf8Chunk<'_>| {
        format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())
    };
    output.stdout.utf8_chunks().map(spell).collect()
}

/// Options for `cc`.
pub const STRICT: &str = "-Wall -Wextra -Werror -pedantic -g -pthread";
pub const POSIX_NAMES: &str = "-I$ROOT/tools/c/linked/include/orbit-posix";
/// After the source, links a program to the shared library that was just built.
pub const LINKED: &str = "-L$RELEASE -lorbit -Wl,-rpath,$RELEASE";

/// A seeded source of choices.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// Fails with the shortest of the differences, if there are any.
pub fn assert_none(mut differences: Vec<String>) {
    differences.sort_by_key(String::len);
    let shown = differences[..differences.len().min(30)].join("\n");
    assert!(differences.is_empty(), "{} differences:\n{shown}", differences.len());
}
