# Sourced by the scripts that call Rust. RStudio and R.app do not read the shell's profile, so
# rustup's folder may be missing from their PATH.
PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
if [ -n "${USERPROFILE:-}" ] && command -v cygpath > /dev/null; then
  PATH="$PATH:$(cygpath -u "$USERPROFILE")/.cargo/bin"
fi
export PATH
