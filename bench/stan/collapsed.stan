// The same posterior as per_fish.stan, from the count and mean length at each age.
data {
  int<lower=1> N;
  vector[N] age;
  vector[N] len;
  vector[N] count;
  real<lower=0> within;  // the sum of squares about the means
  matrix[4, 2] prior;    // location and scale for Linf, K, t0 and sigma
}
transformed data {
  real fish = sum(count);
}
parameters {
  real<lower=0> Linf;
  real<lower=0> K;
  real t0;
  real<lower=0> sigma;
}
model {
  real rss = within + dot_product(count, square(len - Linf * (1 - exp(-K * (age - t0)))));
  Linf ~ lognormal(prior[1, 1], prior[1, 2]);
  K ~ lognormal(prior[2, 1], prior[2, 2]);
  t0 ~ normal(prior[3, 1], prior[3, 2]);
  sigma ~ lognormal(prior[4, 1], prior[4, 2]);
  target += -fish * log(sigma) - rss / (2 * square(sigma));
}
