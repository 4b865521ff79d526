# Lists the R packages that are missing or too old, or with --install gets them from CRAN.
# Usage: Rscript tools/packages.R [--install] <field of DESCRIPTION>...

requirements <- function(fields) {
  text <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  least <- ifelse(grepl(">=", entries), sub(".*>=\\s*([0-9.-]+).*", "\\1", entries), "0.0")
  stats::setNames(least, sub("[ (].*", "", entries))
}

unmet <- function(least) {
  is_met <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  unique(names(least)[!as.logical(Map(is_met, names(least), least))])
}

install_from_cran <- function(packages) {
  own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(own, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(own, .libPaths()))
  repos <- getOption("repos")
  if (length(repos) == 0 || "@CRAN@" %in% repos) {
    repos <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
  }
  utils::install.packages(packages, lib = own, repos = repos)
}

oldest <- requirements("Depends")[["R"]]
if (getRversion() < oldest) {
  stop("fishcurves needs R ", oldest, " or newer, not ", getRversion(), ".", call. = FALSE)
}

arguments <- commandArgs(trailingOnly = TRUE)
least <- requirements(setdiff(arguments, "--install"))
if (!"--install" %in% arguments) {
  writeLines(unmet(least))
} else if (length(unmet(least)) > 0) {
  install_from_cran(unmet(least))
  if (length(unmet(least)) > 0) {
    stop(
      "Could not install these R packages: ", toString(unmet(least)), ".\n",
      "Check the network, install them with install.packages(), and try again.",
      call. = FALSE
    )
  }
}
