//! The user's rows, and their collapsed form.

mod classes;
mod column;
mod dataset;
mod sample;
mod subsets;
mod tally;

pub use classes::{Class, Classes, Layout};
pub use column::Column;
pub use dataset::Dataset;
pub use sample::{Observation, Observed, Sample, Table};
pub use tally::Tally;
