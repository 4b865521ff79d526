// The peer: von Bertalanffy growth with one or two random effects, by Laplace's approximation.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_VECTOR(age);
  DATA_VECTOR(size);
  DATA_IVECTOR(group);
  PARAMETER(log_Linf);
  PARAMETER(log_K);
  PARAMETER(t0);
  PARAMETER(log_sigma);
  PARAMETER_VECTOR(factor);  // A triangular root of the effects' covariance: a, b and c.
  PARAMETER_MATRIX(z);       // A row per group, and a standard normal column per effect.

  Type misfit = -dnorm(vector<Type>(z.vec()), Type(0), Type(1), true).sum();
  vector<Type> Linf(z.rows()), K(z.rows());
  for (int i = 0; i < z.rows(); i++) {
    Type second = z.cols() > 1 ? z(i, 1) : Type(0);
    Linf(i) = exp(log_Linf + factor(0) * z(i, 0) + factor(1) * second);
    K(i) = exp(log_K + factor(2) * second);
  }
  Type sigma = exp(log_sigma);
  for (int j = 0; j < age.size(); j++) {
    Type mean = Linf(group(j)) * (1 - exp(-K(group(j)) * (age(j) - t0)));
    misfit -= dnorm(size(j), mean, sigma, true);
  }
  return misfit;
}
