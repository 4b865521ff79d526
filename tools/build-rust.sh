#!/bin/sh
# Builds libfishcurves.a. Makevars runs it in src/.
# Usage: build-rust.sh [target]
set -eu
. ../tools/rust-path.sh

triple=${1:-}
scratch="$(pwd)/rust/scratch"
trap 'rm -rf "$scratch"' EXIT

# A checkout keeps its compiled crates, since a cold build takes minutes. A tarball keeps nothing.
if [ -n "${CARGO_TARGET_DIR:-}" ]; then
  target=$CARGO_TARGET_DIR
elif [ -e ../.git ]; then
  target="${XDG_CACHE_HOME:-$HOME/.cache}/fishcurves/target"
else
  target="$scratch/target"
fi

set -- --lib --release --locked --manifest-path rust/Cargo.toml --target-dir "$target"
if [ -n "$triple" ]; then set -- "$@" --target "$triple"; fi

# A Rust that itself uses the GNU toolchain links its build scripts with libgcc_eh. Rtools keeps that
# code in libgcc and has no such file, so an empty archive stands in for it.
if [ "$triple" = x86_64-pc-windows-gnu ]; then
  mkdir -p "$scratch/stub"
  printf '!<arch>\n' > "$scratch/stub/libgcc_eh.a"
  stub=$(cygpath -m "$scratch/stub" 2> /dev/null || echo "$scratch/stub")
  export LIBRARY_PATH="${LIBRARY_PATH:+$LIBRARY_PATH;}$stub"
fi

# The tarball of `make dist` follows CRAN's rules: no network, two jobs, nothing written at home.
if [ -f rust/vendor.tar.xz ]; then
  mkdir -p "$scratch"
  xz -dc rust/vendor.tar.xz | (cd "$scratch" && tar -xf -)
  export CARGO_HOME="$scratch/home"
  set -- -j 2 --offline "$@" \
    --config "source.crates-io.replace-with='vendored'" \
    --config "source.vendored.directory='rust/scratch/vendor'"
fi

# Cargo goes by modification times, so in a target folder that two copies of the package share it
# can take the other copy's build for this one's. Compare contents as well.
sources=$(find rust/src rust/core/src -name '*.rs' | LC_ALL=C sort | xargs cat | cksum)
stamp="$target/fishcurves-sources"
if [ "$sources" != "$(cat "$stamp" 2> /dev/null)" ]; then
  rm -f "$stamp"
  touch rust/src/lib.rs rust/core/src/lib.rs
fi

echo "cargo build $*"
cargo build "$@"
echo "$sources" > "$stamp"
cp "$target/${triple:+$triple/}release/libfishcurves.a" .
