#!/bin/sh
# Installs the C libraries, the headers and orbit.pc, after `cargo build --release`.
# Usage: [DESTDIR=staging] tools/capi/install.sh [PREFIX]
set -eu

here=$(dirname "$0")
built=${CARGO_TARGET_DIR:-$here/../../target}/release
prefix=${1:-/usr/local}
root=${DESTDIR:-}$prefix

if [ ! -f "$built/liborbit.a" ]; then
    echo "install.sh: there is no liborbit.a in $built; run 'cargo build --release' first" >&2
    exit 1
fi

mkdir -p "$root/lib/pkgconfig" "$root/include/orbit-posix"
for library in liborbit.a liborbit.dylib liborbit_preload.so; do
    if [ -f "$built/$library" ]; then
        install -m 644 "$built/$library" "$root/lib/"
    fi
done
if [ -f "$built/liborbit.so" ]; then
    # Programs ask for the SONAME. The linker asks for the plain name, as do programs that were
    # linked to a library without one.
    install -m 644 "$built/liborbit.so" "$root/lib/liborbit.so.0"
    ln -sf liborbit.so.0 "$root/lib/liborbit.so"
fi
install -m 644 "$here/../c/linked/include/orbit_regex.h" "$root/include/"
install -m 644 "$here/../c/linked/include/orbit-posix/regex.h" "$root/include/orbit-posix/"
{
    printf 'libdir=%s/lib\nincludedir=%s/include\n' "$prefix" "$prefix"
    grep -v -e '^#' -e '^libdir=' -e '^includedir=' "$here/../c/linked/orbit.pc"
} > "$root/lib/pkgconfig/orbit.pc"
