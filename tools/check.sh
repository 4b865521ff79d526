#!/bin/sh
# Runs R CMD check --as-cran without the network, and fails on an error or a warning.
# Usage: check.sh <tarball>
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# An empty repository stands in for CRAN, whose index the check would otherwise download.
mkdir -p "$work/src/contrib"
: > "$work/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$work', BioCsoft = 'file://$work'))" > "$work/profile.R"
export R_PROFILE_USER="$work/profile.R"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

# CRAN has no corpus. The PDF manual is left out because it needs LaTeX.
unset FISHCURVES_CORPUS
R CMD check --as-cran --no-manual --output=out "$1"

if grep -E '^Status:.*(ERROR|WARNING)' out/fishcurves.Rcheck/00check.log; then
  exit 1
fi
