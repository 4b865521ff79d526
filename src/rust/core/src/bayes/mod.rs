//! Bayesian estimation: priors on the reported terms, the posterior density, and NUTS.

mod density;
mod predictive;
mod prior;
mod sampler;

pub use density::{Parameter, Posterior};
pub use predictive::{Draws, mode};
pub use prior::Prior;
pub use sampler::{Chain, Sampling, run_chain};
