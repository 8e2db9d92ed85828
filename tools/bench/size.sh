#!/usr/bin/env bash
# Prints what the library adds to a stripped program that compiles a pattern and finds its groups,
# built as this workspace builds a release. The argument is another checkout to measure.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
library=$(realpath "${1:-$root}")

mkdir -p "$root/target/size/src/bin"
cd "$root/target/size"
cp "$library/Cargo.lock" .
cat > Cargo.toml << END
[package]
name = "size"
edition = "2024"

[dependencies]
orbit-regex = { path = "$library" }

[profile.release]
codegen-units = 1
lto = "thin"
strip = true

[workspace]
END

# Writes a program that prints an expression in its arguments.
program() {
    cat > "src/bin/$1.rs" << END
fn main() {
    let args: Vec<String> = std::env::args().collect();
    println!("{:?}", $2);
}
END
}
program without 'args[2].find(&args[1])'
program with 'orbit_regex::Regex::new(&args[1]).unwrap().captures(&args[2])'

cargo build --quiet --release --target-dir build
added=$(($(wc -c < build/release/with) - $(wc -c < build/release/without)))
echo "orbit-regex adds $added bytes ($((added / 1024)) KiB) to a stripped program"
