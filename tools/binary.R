# Compiles a source tarball into a binary package for this platform and this version of R.
# Usage: Rscript tools/binary.R <tarball> <folder>

arguments <- commandArgs(trailingOnly = TRUE)
tarball <- normalizePath(arguments[1], mustWork = TRUE)
dir.create(arguments[2], showWarnings = FALSE, recursive = TRUE)
setwd(arguments[2])
unlink(Sys.glob("fishcurves_*"))

# R installs the package on the way, and must not put it in the user's library.
library <- tempfile("library")
dir.create(library)
install <- c("CMD", "INSTALL", "--build", paste0("--library=", library), tarball)
status <- system2(file.path(R.home("bin"), "R"), shQuote(install))
if (status != 0) stop("The build failed with status ", status, ".", call. = FALSE)
cat("Built", file.path(arguments[2], Sys.glob("fishcurves_*")), "\n")
