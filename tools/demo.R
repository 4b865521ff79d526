# Fits five growth curves to the Gulf corvina, prints the Akaike table and draws the curves.
library(fishcurves)

fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
print(fit)

figure <- file.path("out", "corvina.png")
curves <- plot(fit) + ggplot2::labs(x = "Age (years)", y = "Total length (mm)")
ggplot2::ggsave(figure, curves, width = 6, height = 4.5, dpi = 150)
cat("\nThe figure is in ", figure, "\n", sep = "")
