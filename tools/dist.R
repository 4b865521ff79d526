# Adds the Rust dependencies and their credits to a source tarball, so that it installs offline.
# Usage: Rscript tools/dist.R <tarball from R CMD build> <folder for the result>

cargo <- function(...) {
  output <- suppressWarnings(system2("cargo", c(..., "--locked"), stdout = TRUE))
  if (!is.null(attr(output, "status"))) stop("cargo ", ..1, " failed.", call. = FALSE)
  output
}

# The lock file also names optional crates, which no platform compiles.
compiled_crates <- function() {
  tree <- cargo("tree", "--target all --edges normal,build --prefix none")
  unique(sub("^(\\S+) v(\\S+).*", "\\1-\\2", tree))
}

# Cargo reads the manifest of every locked crate, but the code only of those that it compiles.
trim_crate <- function(folder, compiled) {
  files <- list.files(folder, all.files = TRUE, no.. = TRUE)
  needed <- grepl("^(cargo[.]toml$|[.]cargo-checksum|licen[cs]e|copying|notice)", tolower(files))
  extra <- files %in% c("tests", "benches", "examples", ".github", "Cargo.lock", "CHANGELOG.md")
  unlink(file.path(folder, files[if (compiled) extra else !needed]), recursive = TRUE)
  if (!compiled) {
    dir.create(file.path(folder, "src"))
    file.create(file.path(folder, "src", "lib.rs"))
  }
  path <- file.path(folder, ".cargo-checksum.json")
  sums <- jsonlite::read_json(path)
  kept <- compiled & file.exists(file.path(folder, names(sums$files)))
  sums$files <- sums$files[kept]
  jsonlite::write_json(sums, path, auto_unbox = TRUE)
}

credit <- function(crate) {
  authors <- trimws(sub("<.*", "", unlist(crate$authors)))
  if (length(authors) == 0) authors <- paste("the", crate$name, "authors")
  c(
    "", paste(crate$name, crate$version),
    strwrap(paste("Authors:", toString(authors)), 80, indent = 2, exdent = 4),
    paste("  Licence:", if (is.null(crate$license)) crate$license_file else crate$license),
    if (!is.null(crate$repository)) paste("  Source:", crate$repository)
  )
}

credits <- function() {
  metadata <- jsonlite::parse_json(cargo("metadata", "--format-version 1"))
  crates <- Filter(function(crate) !is.null(crate$source), metadata$packages)
  c(
    "fishcurves is by the fishcurves authors. Its source bundles these Rust crates, with the",
    "licence files that they ship, in src/rust/vendor.tar.xz.",
    unlist(lapply(crates, credit))
  )
}

pack <- function(archive, folder, compression) {
  status <- utils::tar(archive, folder, compression, compression_level = 9, tar = "internal")
  stopifnot(status == 0)
}

arguments <- commandArgs(trailingOnly = TRUE)
dir.create(arguments[2], showWarnings = FALSE, recursive = TRUE)
result <- file.path(normalizePath(arguments[2]), basename(arguments[1]))
stage <- tempfile("dist")
utils::untar(arguments[1], exdir = stage)

setwd(file.path(stage, "fishcurves", "src", "rust"))
compiled <- compiled_crates()
writeLines(credits(), "../../inst/AUTHORS", useBytes = TRUE)
invisible(cargo("vendor", "--quiet --versioned-dirs --respect-source-config vendor"))
for (crate in list.files("vendor")) trim_crate(file.path("vendor", crate), crate %in% compiled)
pack("vendor.tar.xz", "vendor", "xz")
unlink("vendor", recursive = TRUE)

setwd(stage)
cat(
  "Copyright: The bundled 'Rust' crates belong to their authors: see inst/AUTHORS.\n",
  file = "fishcurves/DESCRIPTION", append = TRUE
)
pack(result, "fishcurves", "gzip")
cat(sprintf("Wrote %s (%.1f MB)\n", result, file.size(result) / 1e6))
