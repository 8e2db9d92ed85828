//! Gives the shared library its SONAME.

use std::env;
use std::path::PathBuf;

/// The number changes only if the binary interface breaks. `install.sh` repeats the name.
const SONAME: &str = "liborbit.so.0";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("FAMILY") != "unix" || target("VENDOR") == "apple" {
        return Ok(());
    }
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{SONAME}");

    // A program linked in the build folder asks the loader for the SONAME, which Cargo does not
    // create. OUT_DIR is `build/PACKAGE/out` below that folder.
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    #[cfg(unix)]
    if let Some(link) = out_dir.ancestors().nth(3).map(|folder| folder.join(SONAME)) {
        match std::os::unix::fs::symlink("liborbit.so", link) {
            Err(error) if error.kind() != std::io::ErrorKind::AlreadyExists => return Err(error),
            _ => {}
        }
    }
    Ok(())
}
