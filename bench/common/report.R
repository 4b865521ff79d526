# Markdown on standard output.

settings <- import("settings")

text <- function(...) cat(strwrap(paste0(...), 100), "", sep = "\n")

heading <- function(...) cat("## ", ..., "\n\n", sep = "")

# `rows` is a data frame, or a list of them to stack.
table <- function(rows) {
  if (!is.data.frame(rows)) rows <- do.call(rbind, rows)
  line <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  body <- apply(do.call(cbind, lapply(rows, as.character)), 1, line)
  cat(line(names(rows)), line(rep("---", ncol(rows))), body, "", sep = "\n")
}

row <- function(...) data.frame(..., check.names = FALSE)

count <- function(n) formatC(n, format = "d", big.mark = ",")

number <- function(x, digits = 3) {
  vapply(signif(x, digits), format, "", big.mark = ",", scientific = FALSE)
}

duration <- function(seconds) {
  ifelse(seconds < 1, paste(number(1000 * seconds), "ms"), paste(number(seconds), "s"))
}

megabytes <- function(bytes) ifelse(is.na(bytes), "unknown", sprintf("%.1f MB", bytes / 1e6))

times <- function(ratio) paste0(number(ratio), "x")

verdict <- function(met) ifelse(is.na(met), "-", ifelse(met, "yes", "**no**"))

# A share in percent, with its Monte Carlo standard error.
share <- function(hits) {
  p <- mean(hits)
  sprintf("%.1f (%.1f)", 100 * p, 100 * sqrt(p * (1 - p) / length(hits)))
}

# `seconds` holds the time of fishcurves, then that of the peer.
speedup <- function(work, peer, seconds, target) {
  ratio <- seconds[[2]] / seconds[[1]]
  row(
    Work = work, fishcurves = duration(seconds[[1]]), Peer = peer,
    `Peer's time` = duration(seconds[[2]]), `Speed-up` = times(ratio), Target = times(target),
    Met = verdict(ratio >= target)
  )
}

system_field <- function(file, field) {
  lines <- if (file.exists(file)) grep(paste0("^", field), readLines(file), value = TRUE)
  if (length(lines) == 0) NA_character_ else trimws(sub("^[^:]*:", "", lines[1]))
}

system_bytes <- function(file, field) 1024 * as.double(sub(" kB", "", system_field(file, field)))

setting <- function() {
  processor <- system_field("/proc/cpuinfo", "model name")
  memory <- system_bytes("/proc/meminfo", "MemTotal")
  packages <- c("fishcurves", "minpack.lm", "MASS", "nlme", "posterior", "rstan", "TMB")
  packages <- Filter(function(name) nzchar(system.file(package = name)), packages)
  versions <- vapply(packages, function(name) format(utils::packageVersion(name)), "")
  text(
    "Hardware: ", if (is.na(processor)) R.version$arch else processor, ", ",
    parallel::detectCores(), " cores", if (!is.na(memory)) sprintf(", %.0f GiB", memory / 2^30),
    ". Software: ", utils::osVersion, ", R ", getRversion(), ", ",
    toString(paste(packages, versions)), "."
  )
  if (settings$scale != 1) {
    text("**Run at ", settings$scale, " of full size: the targets are set for the full size.**")
  }
}
