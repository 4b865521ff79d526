# How often ELEFAN's K is right, on the series of the study `frequencies`.

frequencies <- import("frequencies")
report <- import("report")
study <- import("frequency-study")

stock_row <- function(name) {
  drawn <- study$draw(name)
  report$row(Stock = name, study$scores(study$fit_sets(drawn, method = "elefan"), drawn))
}

main <- function() {
  report$heading("ELEFAN")
  report$text(study$series, " series for each stock, as for the mixture. All are in percent.")
  report$table(lapply(names(frequencies$stocks), stock_row))
}
