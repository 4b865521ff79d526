//! Finding the global optimum of a model, within any constraints, and describing it.

mod cores;
mod covariance;
mod degenerate;
mod edges;
mod estimate;
mod group;
mod limits;
mod model;
mod problem;
mod quantity;
mod residuals;
mod search;
mod solver;
mod step;
mod trend;

pub use covariance::Covariance;
pub use degenerate::Degeneracy;
pub use edges::{is_clear, settle};
pub use estimate::{Estimate, Fit, Status, TermEstimate};
pub use group::{Bound, Group, Settings};
pub use limits::Limits;
pub use model::Model;
pub use problem::{Constraint, LN_LARGEST, Problem};
pub use quantity::{Quantity, Unfished};
pub use residuals::Residual;
pub use search::{Effort, ROUGH_CLASSES, finish, search};
pub use solver::{Objective, Optimum, Precision, minimise};
pub use step::{Quadratic, Row};
pub use trend::Trend;
