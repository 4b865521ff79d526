//! Random effects: one or two of the curve's parameters vary between the levels of one factor, such
//! as fish or cohorts, and the likelihood integrates over them.

mod batch;
mod conditional;
mod height;
mod lattice;
mod levels;
mod linear;
mod marginal;
mod population;
mod rules;
mod starts;
mod table;
mod terms;

pub use conditional::Conditional;
pub(super) use levels::Levels;
pub use marginal::ByLevel;
pub(super) use marginal::Marginal;
pub use population::standard_pairs;
pub use terms::{Random, Spread};
