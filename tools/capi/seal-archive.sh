#!/bin/sh
# Copies the archive that Cargo built, leaving only the orbit_ symbols visible and only the code that
# they need. Cargo's has all of Rust's standard library, which clashes with any other Rust archive
# and calls functions that only glibc has.
# Usage: [CC=… LD=… AR=… NM=… OBJCOPY=…] seal-archive.sh FROM TO
set -eu

here=$(dirname "$0")
from=$1
to=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Without the embedded bitcode, no tool mistakes the objects for input to link-time optimisation.
${OBJCOPY:-objcopy} -R .llvmbc -R .llvmcmd --strip-debug "$from" "$work/all.a"
${NM:-nm} -gP --defined-only "$work/all.a" 2> /dev/null | awk '/^orbit_/ { print $1 }' > "$work/exports"
if [ ! -s "$work/exports" ]; then
    echo "seal-archive.sh: ${NM:-nm} finds no orbit_ symbol in $from" >&2
    exit 1
fi
sed 's/^/--undefined=/' "$work/exports" > "$work/roots"

# The archive gets an unwinder of its own, because a program would otherwise link GCC's, and that
# does not link with musl.
set -- "$work/all.a"
unwinder=$(${CC:-cc} -print-file-name=libgcc_eh.a)
if [ -f "$unwinder" ]; then
    ${CC:-cc} -O2 -fPIC -c "$here/find_object.c" -o "$work/find_object.o"
    set -- "$@" "$work/find_object.o" "$unwinder"
fi
${LD:-ld} -r --gc-sections --force-group-allocation "@$work/roots" "$@" -o "$work/orbit.o"

# With 64-bit pointers these are other names for the plain functions, and newer musl lacks them.
: > "$work/renames"
if ${CC:-cc} -dM -E -x c /dev/null | grep -q __LP64__; then
    for name in open stat fstat lseek mmap; do
        echo "${name}64 $name" >> "$work/renames"
    done
fi
${OBJCOPY:-objcopy} --keep-global-symbols="$work/exports" --redefine-syms="$work/renames" \
    --strip-unneeded "$work/orbit.o"

${AR:-ar} rcsD "$work/sealed.a" "$work/orbit.o"
install -m 644 "$work/sealed.a" "$to"
