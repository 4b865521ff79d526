# Installs the package as a user would, away from the checkout and into an empty library, then runs
# the README's example there.
# Usage: Rscript tools/check-install.R tarball <file> | binary <file> | git <checkout>

readme_example <- function(lines) {
  start <- which(trimws(lines) == "```r" & trimws(c(lines[-1], "")) == "library(fishcurves)")
  if (length(start) != 1) {
    stop("README.md must hold one r block that starts with library(fishcurves).", call. = FALSE)
  }
  rest <- lines[-seq_len(start)]
  rest[seq_len(match("```", trimws(rest)) - 1)]
}

run <- function(program, ...) {
  status <- system2(file.path(R.home("bin"), program), shQuote(c(...)))
  if (status != 0) stop(program, " failed with status ", status, ".", call. = FALSE)
}

# The folders that hold Rust leave the PATH, and rustup's home is empty.
hide_rust <- function() {
  folders <- strsplit(Sys.getenv("PATH"), .Platform$path.sep, fixed = TRUE)[[1]]
  holds <- function(program) {
    paths <- file.path(folders, program)
    file.exists(paths) | file.exists(paste0(paths, ".exe"))
  }
  rusty <- holds("cargo") | holds("rustc")
  if (any(rusty & holds("sh"))) message("Rust is among the system's programs, so it stays in view.")
  Sys.setenv(
    PATH = paste(folders[!rusty | holds("sh")], collapse = .Platform$path.sep),
    CARGO_HOME = tempfile(), RUSTUP_HOME = tempfile()
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
route <- match.arg(arguments[1], c("tarball", "binary", "git"))
origin <- normalizePath(arguments[2], mustWork = TRUE)
example <- readme_example(readLines("README.md", encoding = "UTF-8"))

# Dependencies stay within reach, but not the checkout's own install.
others <- setdiff(.libPaths(), normalizePath("out/library", mustWork = FALSE))
empty <- file.path(tempfile("install"), "library")
dir.create(empty, recursive = TRUE)
empty <- normalizePath(empty, "/")
setwd(dirname(empty))
.libPaths(c(empty, others))
Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))

if (route == "binary") hide_rust()
if (route != "git") {
  run("R", "CMD", "INSTALL", paste0("--library=", empty), origin)
} else {
  remotes::install_git(
    paste0("file://", origin),
    git = "external", lib = empty, dependencies = FALSE, upgrade = "never", force = TRUE
  )
}

# A failed install_git() may only warn, and another library could then supply the package.
stopifnot(file.exists(file.path(empty, "fishcurves", "DESCRIPTION")))
writeLines(example, "example.R", useBytes = TRUE)
run("Rscript", "example.R")

size <- sum(file.size(list.files(empty, recursive = TRUE, full.names = TRUE)))
cat(sprintf("The README's example ran on an install from %s (%.1f MB).\n", route, size / 1e6))
