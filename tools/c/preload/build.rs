//! Links the library so that any process can load it, whatever its C library.

use std::env;
use std::path::PathBuf;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_tail_calls)");
    let target = |key| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") != "linux" || target("ENV") != "gnu" {
        return Ok(());
    }
    // `next.rs` says why its constructor runs first. The fork handler outlives any `dlclose`.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,initfirst,-z,nodelete");
    println!("cargo::rustc-cdylib-link-arg=-Wl,--wrap=_dl_find_object");

    // The system's `libc.so` would also make this library need glibc's loader by name, which musl
    // cannot find. The one function that we take from a loader is there in both.
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    std::fs::write(out_dir.join("libc.so"), "GROUP(-l:libc.so.6 -l:libc_nonshared.a)\n")?;
    println!("cargo::rustc-cdylib-link-arg=-L{}", out_dir.display());

    let is_optimised = env::var("OPT_LEVEL").is_ok_and(|level| level != "0");
    if is_optimised && ["x86_64", "aarch64", "riscv64"].contains(&target("ARCH").as_str()) {
        println!("cargo::rustc-cfg=has_tail_calls");
    }
    Ok(())
}
