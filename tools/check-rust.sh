#!/bin/sh
# Reports the version of Rust, or stops and says what to install. Run from the package's root.
# Usage: check-rust.sh [target]
set -eu
. ./tools/rust-path.sh

needed=$(sed -n 's/.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)

refuse() {
  printf '\nfishcurves needs Rust %s or newer, with cargo, to build.\n' "$needed" >&2
  printf '%s\n' "$@" "" >&2
  exit 1
}

# 1.89.0 becomes 1089.
as_number() {
  echo "$1" | awk -F. '{ print $1 * 1000 + $2 }'
}

for tool in rustc cargo; do
  version=$("$tool" --version 2> /dev/null) || refuse \
    "No working $tool was found on the PATH or in ~/.cargo/bin." \
    "Install Rust from https://rustup.rs, restart R or the terminal, and try again." \
    "If rustup is already installed, run: rustup default stable"
  number=$(echo "$version" | awk '{ print $2 }')
  [ "$(as_number "$number")" -ge "$(as_number "$needed")" ] || refuse \
    "$(command -v "$tool") is version $number." \
    "If it came from rustup, run: rustup update stable" \
    "Otherwise install Rust from https://rustup.rs, and put ~/.cargo/bin first on the PATH."
  echo "Using $version"
done

if [ $# -gt 0 ] && [ ! -d "$(rustc --print target-libdir --target "$1")" ]; then
  refuse "Rust's library for $1, which R links with, is missing." "Run: rustup target add $1"
fi
