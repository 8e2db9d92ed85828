#!/bin/sh
# Installs the C libraries, the headers, the files for pkg-config and CMake, and the manual page,
# after `cargo build --release`.
# Usage: [DESTDIR=staging] tools/capi/install.sh [PREFIX]
set -eu

here=$(dirname "$0")
linked=$here/../c/linked
built=${CARGO_TARGET_DIR:-$here/../../target}/release
prefix=${1:-/usr/local}
root=${DESTDIR:-}$prefix

if [ ! -f "$built/liborbit.a" ]; then
    echo "install.sh: there is no liborbit.a in $built; run 'cargo build --release' first" >&2
    exit 1
fi

mkdir -p "$root/lib/pkgconfig" "$root/lib/cmake/orbit" "$root/include/orbit-posix" \
    "$root/share/man/man3"
if [ "$(uname -s)" = Darwin ]; then
    install -m 644 "$built/liborbit.a" "$root/lib/"
else
    "$here/seal-archive.sh" "$built/liborbit.a" "$root/lib/liborbit.a"
fi
for library in liborbit.dylib liborbit_preload.so; do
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
install -m 644 "$linked/include/orbit_regex.h" "$root/include/"
install -m 644 "$linked/include/orbit-posix/regex.h" "$root/include/orbit-posix/"
{
    printf 'libdir=%s/lib\nincludedir=%s/include\n' "$prefix" "$prefix"
    grep -v -e '^#' -e '^libdir=' -e '^includedir=' "$linked/orbit.pc"
} > "$root/lib/pkgconfig/orbit.pc"
install -m 644 "$linked"/cmake/*.cmake "$root/lib/cmake/orbit/"
install -m 644 "$linked/orbit_regcomp.3" "$root/share/man/man3/"
