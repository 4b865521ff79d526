# Simulates `simulated_lakes`. Run it from the root of the package.

set.seed(1957)
lakes <- data.frame(
  lake = LETTERS[1:15], temp = round(runif(15, 14, 22), 1), own = rnorm(15, 0, 0.08)
)
fish <- lakes[rep(seq_len(15), each = 40), ]
count <- nrow(fish)
fish$sex <- sample(c("F", "M"), count, replace = TRUE)
fish$age <- sample(1:14, count, replace = TRUE, prob = exp(-0.15 * (1:14)))
asymptote <- ifelse(fish$sex == "F", 66, 56)
rate <- 0.25 * exp(0.05 * (fish$temp - 18) + fish$own)
fish$length <- round(rnorm(count, asymptote * (1 - exp(-rate * (fish$age + 0.7))), 2.5), 1)
chance <- plogis(log(19) * (fish$length - ifelse(fish$sex == "F", 42, 34)) / 7)
fish$stage <- ifelse(runif(count) < chance, "mature", "immature")

simulated_lakes <- fish[c("lake", "temp", "sex", "age", "length", "stage")]
rownames(simulated_lakes) <- NULL
save(simulated_lakes, file = "data/simulated_lakes.rda", compress = "xz")
