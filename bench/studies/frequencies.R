# Growth from length frequencies: how often K is right when the mixture says that it can tell.

frequencies <- import("frequencies")
report <- import("report")
settings <- import("settings")
study <- import("frequency-study")
truth <- import("truth")

result_row <- function(stock, drawn, label = "default", ...) {
  fit <- study$fit_sets(drawn, ...)
  told <- fit$status != "undetermined"
  covered <- if (any(told)) {
    truth$covers(confint(fit[told, ], "K", cores = settings$cores), drawn$K[told])
  }
  right <- if (any(told)) mean(study$is_right(fit, drawn)[told]) else NA
  report$row(
    Stock = stock, Fit = label, study$scores(fit, drawn), `K covered` = study$percent(covered),
    `Dome named` = study$percent(grepl("domed", fit$note[told])), Met = report$verdict(right >= 0.8)
  )
}

stock_rows <- function(name) {
  stock <- frequencies$stocks[[name]]
  drawn <- study$draw(name)
  list(
    result_row(name, drawn),
    if (name == "Fast") result_row("Fast, born within a week", study$draw(name, season = 0.005)),
    if (!is.null(stock$shares)) result_row(name, drawn, "`broods = 2`", broods = 2),
    if (!is.null(stock$dome)) {
      result_row(name, drawn, "`selection = \"domed\"`", selection = "domed")
    }
  )
}

main <- function() {
  report$heading("Length frequencies")
  report$text(
    study$series, " series for each stock, simulated fish by fish: 12 monthly samples of 200. K ",
    "is right if it is within 20% of the truth. The coverage of the 95% profile interval, and the ",
    "notes that name a dome, are of the fits that are not undetermined. All are in percent. The ",
    "target is 80 right, of the rest."
  )
  report$table(unlist(lapply(names(frequencies$stocks), stock_rows), recursive = FALSE))
  steady <- study$fit_sets(study$draw(names(frequencies$stocks), season = Inf))
  smooth <- steady$status == "undetermined"
  report$table(report$row(
    Lengths = "Births all year round, so no modes", Undetermined = study$percent(smooth),
    Target = 95, Met = report$verdict(mean(smooth) >= 0.95)
  ))
}
