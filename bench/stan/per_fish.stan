// The von Bertalanffy curve as it is usually written in Stan: one likelihood term per fish.
data {
  int<lower=1> N;
  vector[N] age;
  vector[N] len;
  matrix[4, 2] prior;  // location and scale for Linf, K, t0 and sigma
}
parameters {
  real<lower=0> Linf;
  real<lower=0> K;
  real t0;
  real<lower=0> sigma;
}
model {
  Linf ~ lognormal(prior[1, 1], prior[1, 2]);
  K ~ lognormal(prior[2, 1], prior[2, 2]);
  t0 ~ normal(prior[3, 1], prior[3, 2]);
  sigma ~ lognormal(prior[4, 1], prior[4, 2]);
  len ~ normal(Linf * (1 - exp(-K * (age - t0))), sigma);
}
