# Writes inst/extdata/simulated-fish.csv. Run it from the root of the package.
#
# The fish are simulated from von Bertalanffy curves with normal error. The file has what real
# ones have: a title, semicolons, decimal commas, marks for missing ages and a row of totals.

set.seed(1938)
count <- 200
curves <- list(
  F = c(Linf = 62, K = 0.26, t0 = -0.6),
  M = c(Linf = 53, K = 0.33, t0 = -0.5)
)

sex <- sample(names(curves), count, replace = TRUE)
age <- sample(1:12, count, replace = TRUE, prob = exp(-0.12 * (1:12)))
terms <- do.call(rbind, curves[sex])
expected <- terms[, "Linf"] * (1 - exp(-terms[, "K"] * (age - terms[, "t0"])))
size <- rnorm(count, expected, sd = 2.5)
age[sample(count, 3)] <- "ND"

writeLines(
  c(
    "Simulated fish (not real data): age in years and length in cm;;;",
    ";;;",
    "id;sex;age;length",
    paste(seq_len(count), sex, age, chartr(".", ",", sprintf("%.1f", size)), sep = ";"),
    paste0("TOTAL;", count, ";;")
  ),
  "inst/extdata/simulated-fish.csv"
)
