//! Bayesian estimation: priors on the reported terms, the posterior density, and NUTS.

mod bend;
mod density;
mod parameter;
mod predictive;
mod prior;
mod sampler;

pub use density::Posterior;
pub use parameter::Parameter;
pub use predictive::{Draws, mode};
pub use prior::Prior;
pub use sampler::{Chain, Sampling, run_chain};
