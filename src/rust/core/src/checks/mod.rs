//! Trouble in the data: rows that cannot be what they say, and rows that are not independent.

mod bulk;
mod codes;
mod dependence;
mod suspects;
mod trend;

pub use dependence::{Dependence, dependence};
pub use suspects::{Fault, Side, Suspects, suspects};
pub use trend::Trend;
