//! Uncertainty from the likelihood and from resampling, for any quantity of any model.

mod averaging;
mod bands;
mod bootstrap;
mod compare;
mod cutoff;
mod interval;
mod joint;
mod limit;
mod profile;
mod region;
mod resample;
mod trace;
mod walk;

pub use averaging::{Mixture, TailArea};
pub use bands::{NewObservation, prediction};
pub use bootstrap::{Bootstrap, Replicate, Summary};
pub use compare::{Hypothesis, compare};
pub use cutoff::Cutoff;
pub use interval::{Method, interval};
pub use joint::Variance;
pub use profile::Profile;
pub use region::{Outline, region};
pub use resample::{Resample, Resampler, Scheme};
pub use trace::trace;
