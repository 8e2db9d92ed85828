//! Builds the release libraries once, and runs shell commands that can find them.

use std::path::Path;
use std::process::Command;
use std::sync::Once;

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../..");
pub const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// A bash script, run in a scratch folder with `$ROOT`, `$RELEASE` and `$PRELOAD` set.
pub fn shell(script: &str) -> Command {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        let build = Command::new(env!("CARGO"))
            .args(["build", "--release", "--quiet"])
            .current_dir(ROOT)
            .status();
        assert!(build.unwrap().success());
    });
    let release = Path::new(SCRATCH).with_file_name("release");
    let mut command = Command::new("bash");
    command.args(["-euo", "pipefail", "-c", script]).current_dir(SCRATCH).env("LC_ALL", "C");
    command
        .env("ROOT", ROOT)
        .env("PRELOAD", release.join("liborbit_preload.so"))
        .env("RELEASE", release);
    command
}

/// The output of a script that must succeed.
pub fn run(script: &str) -> String {
    let output = shell(script).output().unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
