# Simulates `simulated_rings` and `simulated_survey`. Run it from the root of the package.

# A Linf and a K for each of `count` groups, around 60 and 0.3.
own_terms <- function(count, sd, cor) {
  z <- matrix(rnorm(2 * count), count)
  list(
    Linf = 60 * exp(sd[1] * (sqrt(1 - cor^2) * z[, 1] + cor * z[, 2])),
    K = 0.3 * exp(sd[2] * z[, 2])
  )
}

set.seed(1920)
count <- 80
own <- own_terms(count, c(0.12, 0.25), -0.7)
age <- sample(2:10, count, replace = TRUE, prob = exp(-0.2 * (2:10)))
length_at <- function(age) own$Linf * (1 - exp(-own$K * (age + 0.5)))
per_cm <- 0.08 * exp(rnorm(count, 0, 0.04))
radii <- sapply(1:10, function(ring) {
  ifelse(ring <= age, (length_at(ring) + rnorm(count, 0, 0.5) - 3) * per_cm, NA)
})
# A ring cannot lie inside the one before it, nor the edge inside the last.
radii <- t(apply(round(radii, 2), 1, function(rings) cummax(rings - 0.01 * 1:10) + 0.01 * 1:10))
radius <- pmax((length_at(age + 0.6) - 3) * per_cm, radii[cbind(seq_len(count), age)] + 0.03)
simulated_rings <- data.frame(
  fish = seq_len(count), length = round(radius / per_cm + 3, 1), radius = round(radius, 2),
  stats::setNames(as.data.frame(round(radii, 2)), paste0("ring_", 1:10))
)
save(simulated_rings, file = "data/simulated_rings.rda", compress = "xz")

set.seed(1914)
own <- own_terms(23, c(0.05, 0.15), -0.6)
strength <- exp(rnorm(23, 0, 0.8))
year <- rep(2011:2022, each = 150)
age <- unlist(lapply(2011:2022, function(year) {
  sample(1:12, 150, replace = TRUE, prob = exp(-0.25 * (1:12)) * strength[year - 1:12 - 1998])
}))
cohort <- year - age - 1998
size <- own$Linf[cohort] * (1 - exp(-own$K[cohort] * (age + 0.5)))
simulated_survey <- data.frame(year, age, length = round(rnorm(length(age), size, 2.5), 1))
save(simulated_survey, file = "data/simulated_survey.rda", compress = "xz")
