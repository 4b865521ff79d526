# Simulates `sailfish_spines`. Run from the package's root folder.
#
# From Cerdenares-Ladrón de Guevara, Morales-Bojórquez and Rodríguez-Sánchez (2011): the growth
# curve, the length-radius and length-weight curves, the numbers of spines and of fish at each age
# (Table I), the absence of fish in January and the autumn ring. The spreads and the size of the
# core are chosen to come near the paper's R² (0.82 for radius, 0.7 for weight), CV of readings
# (11%) and share of fish with lost rings (21%).

set.seed(2011)

readable <- rep(1:11, c(2, 5, 16, 67, 154, 115, 58, 26, 21, 6, 7))
true_age <- c(readable, sample(readable, 535 - length(readable)))
count <- length(true_age)
unreadable <- seq_len(count) > length(readable)
shuffled <- sample(count)
true_age <- true_age[shuffled]
unreadable <- unreadable[shuffled]

spread <- function(sd, n = count) exp(rnorm(n, 0, sd))
spine_size <- spread(0.05)
body_size <- spread(0.05)
growth_rate <- 0.36 * spread(0.06)
radius_at <- function(age) {
  (180.6 * spine_size * (1 - exp(-growth_rate * (age + 0.24))) / 47.6)^(1 / 0.81)
}

# A ring forms around the start of October, on the fish's birthday.
month <- sample(2:12, count, replace = TRUE)
since_ring <- ((month - runif(count) - 9 + rnorm(count, 0, 0.8)) / 12) %% 1

# Each year's increment varies about the fish's own curve.
expected <- sapply(1:12, radius_at)
widths <- (expected - cbind(0, expected[, -12])) * spread(0.08, count * 12)
radii <- t(apply(widths, 1, cumsum))
fish <- seq_len(count)
radius <- radii[cbind(fish, true_age)] + since_ring * widths[cbind(fish, true_age + 1)]

# The core takes a growing share of the spine with age, and at most three rings.
core <- radius * 0.046 * true_age * spread(0.25)
lost <- pmin(rowSums(radii < core), 3, true_age - 1)
seen <- ifelse(unreadable, 0, true_age - lost)
rings <- sapply(seq_len(max(seen)), function(ring) {
  ifelse(ring <= seen, radii[cbind(fish, pmin(ring + lost, 12))], NA)
})
colnames(rings) <- paste0("ring_", seq_len(ncol(rings)))

readings <- replicate(3, ifelse(unreadable, NA, as.integer(pmax(round(seen * spread(0.125)), 1))))
colnames(readings) <- paste0("reading_", 1:3)

sailfish_spines <- data.frame(
  fish, month,
  length = round(47.6 * radius^0.81 * body_size), radius = round(radius, 3),
  round(rings, 3), readings, true_age
)
sailfish_spines$weight <- round(5e-5 * sailfish_spines$length^2.6 * spread(0.18), 1)
save(sailfish_spines, file = "data/sailfish_spines.rda", compress = "xz", version = 2)
