#!/bin/sh
# Installs whatever is missing for a job: Debian's packages where apt is present, otherwise CRAN's.
# Usage: setup.sh install|test|lint|build|check|docs|bench
set -eu
. ./tools/rust-path.sh

refuse() {
  printf '%s\n' "" "$@" "" >&2
  exit 1
}

has() {
  command -v "$1" > /dev/null
}

can_use_apt() {
  has apt-get && { [ "$(id -u)" -eq 0 ] || has sudo; }
}

apt_get() {
  if [ "$(id -u)" -eq 0 ]; then sudo=; else sudo=sudo; fi
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@"
}

updated=false
apt_update() {
  # One unreachable source fails the update, though the others may have all that is needed.
  $updated || apt_get update || true
  updated=true
}

apt_install() {
  apt_update
  apt_get install -y --no-install-recommends "$@"
}

# need_program <program> <Debian packages> <what to do without apt>
need_program() {
  if ! has "$1" && can_use_apt; then apt_install $2 || true; fi
  has "$1" || refuse "$1 is missing, and could not be installed." "$3"
}

need_rust_component() {
  cargo "$1" --version > /dev/null 2>&1 || { has rustup && rustup component add "$2"; } ||
    refuse "Rust's $2 is missing." "Install it from where Rust came from, or use rustup."
}

# need_packages <field of DESCRIPTION>...
need_packages() {
  missing=$(Rscript tools/packages.R "$@")
  [ -n "$missing" ] || return 0
  if can_use_apt; then
    apt_update
    offered=
    for package in $(echo "$missing" | tr '[:upper:]' '[:lower:]'); do
      if apt-cache show "r-cran-$package" > /dev/null 2>&1; then
        offered="$offered r-cran-$package"
      fi
    done
    [ -z "$offered" ] || apt_install $offered || true
  fi
  Rscript tools/packages.R --install "$@"
}

need_pandoc() {
  need_program pandoc pandoc "Install it from https://pandoc.org."
}

case "${1:-}" in
  install)
    sh tools/check-rust.sh
    need_program Rscript "r-base-core r-base-dev" "Install R from https://www.r-project.org."
    need_program cc build-essential "Install a C compiler (on macOS: xcode-select --install)."
    need_packages Imports
    ;;
  test)
    need_pandoc
    need_packages Suggests
    ;;
  lint)
    need_rust_component fmt rustfmt
    need_rust_component clippy clippy
    need_packages Suggests Config/Needs/lint
    ;;
  build)
    need_pandoc
    need_program xz xz-utils "Install xz with your system's package manager."
    need_packages Suggests Config/Needs/build
    ;;
  check)
    need_program git git "Install git with your system's package manager."
    need_program qpdf qpdf "Install qpdf with your system's package manager."
    need_program checkbashisms devscripts "Install it with your system's package manager."
    ;;
  docs) need_packages Config/Needs/docs ;;
  bench)
    need_program c++ build-essential "Install a C++ compiler, for Stan."
    need_packages Config/Needs/bench
    # Debian's BH is a shell around the system's Boost.
    if can_use_apt && [ ! -d /usr/include/boost ]; then apt_install libboost-dev; fi
    ;;
  *) refuse "Usage: tools/setup.sh install|test|lint|build|check|docs|bench" ;;
esac
