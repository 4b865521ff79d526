//! Finding the global optimum of any likelihood, within any constraints.

mod bands;
mod bounds;
mod covariance;
mod degrees;
mod edges;
mod fit;
mod global;
mod group;
mod limits;
mod problem;
mod scan;
mod separate;
mod solver;
mod step;

pub use bands::roughly;
pub use bounds::Bound;
pub use covariance::Covariance;
pub use degrees::Degrees;
pub use edges::{has_one_valley, is_clear, settle, settle_to};
pub use fit::{Fit, TermEstimate};
pub use global::{Effort, finish, search};
pub use group::{Group, Settings};
pub use limits::Limits;
pub use problem::{Constraint, LN_LARGEST, Problem};
pub use scan::Atlas;
pub use solver::{Objective, Optimum, Precision, minimise};
pub use step::Row;
