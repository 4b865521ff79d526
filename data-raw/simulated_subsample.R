# Simulates `simulated_subsample`. Run it from the root of the package.

set.seed(1971)
strength <- exp(rnorm(15, 0, 0.6) - 0.3 * (1:15))
age <- sample(1:15, 3000, replace = TRUE, prob = strength)
length <- round(60 * (1 - exp(-0.2 * (age + 0.5))) * (1 + rnorm(3000, 0, 0.1)), 1)
picked <- ave(length, floor(length / 2), FUN = seq_along) <= 15
read <- function() ifelse(picked, pmax(round(age * (1 + rnorm(3000, 0, 0.1))), 1), NA)

simulated_subsample <- data.frame(length, read1 = read(), read2 = read())[order(!picked), ]
rownames(simulated_subsample) <- NULL
save(simulated_subsample, file = "data/simulated_subsample.rda", compress = "xz")
