//! Bayesian estimation: priors on the reported terms, the posterior density, and its samplers.

mod bend;
mod chart;
mod density;
mod factor;
mod importance;
mod jumps;
mod mixture;
mod nuts;
mod parameter;
mod peak;
mod predictive;
mod prior;
mod sampler;
mod target;
mod transform;

pub use chart::{Chart, Place, chart};
pub use density::Posterior;
pub use parameter::Parameter;
pub use predictive::{Draws, mode};
pub use prior::Prior;
pub use sampler::{Chain, Plan, Sampling};
