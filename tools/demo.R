# Fits five growth curves to a file of simulated fish, prints their ranking and draws them.
library(fishcurves)

fish <- read_fish(system.file("extdata", "simulated-fish.csv", package = "fishcurves"))
fit <- fit_growth(length ~ age, fish, by = "sex")
print(fit)

figure <- file.path("out", "growth.png")
curves <- plot(fit, average = TRUE, overlay = TRUE, xlab = "Age (years)", ylab = "Length (cm)")
ggplot2::ggsave(figure, curves, width = 6, height = 4, dpi = 120)
cat("\nThe figure is in ", figure, "\n", sep = "")
