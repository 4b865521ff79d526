//! Everything that depends on the kind of data. The layers above work on a [`Likelihood`] and its
//! [`Model`].

mod at_x;
mod data;
mod derived;
mod design;
mod error;
mod frequencies;
mod kind;
mod latent;
mod maturity;
mod means;
mod model;
mod quantity;
mod random;
mod sum;
mod tags;
mod targets;

pub use data::{Class, Classes, Column, Dataset, Layout, Observation, Observed, Sample};
pub use data::{Table, Tally};
pub use design::{Covariates, Design};
pub use error::{ErrorModel, Pulls, noise};
pub use frequencies::{Expected, Frequencies};
pub use kind::{Band, Deviation, Kind, Likelihood, Noise, Objection, Quadratic, Searcher};
pub use kind::{Simulator, Squares};
pub use latent::{Age, AgeShare, ByAge, Latent, Placed, Record, Redraw, Strata};
pub use model::Model;
pub use quantity::{Measure, Place, Quantity, Sloped, Unfished, Whose};
pub use random::{ByLevel, Conditional, Random, Spread, standard_pairs};
pub use sum::Sum;
pub use tags::{Tagging, Tags};
pub use targets::Target;

/// Every kind of data that has a y at each x, once for each of its error models. The kinds of tags
/// and length frequencies depend on what is asked: see [`Tagging`] and [`Frequencies`].
pub static KINDS: &[&dyn Kind] = &[
    &at_x::AtX(&error::Normal),
    &at_x::AtX(&error::Lognormal),
    &at_x::AtX(&error::Cv),
    &at_x::AtX(&error::Student),
    &at_x::AtX(&error::NormalAr1),
    &at_x::AtX(&error::LognormalAr1),
    &maturity::Binomial,
];

/// The kind that R's `error` calls `name`.
pub fn kind_named(name: &str) -> Option<&'static dyn Kind> {
    KINDS.iter().copied().find(|kind| kind.name() == name)
}
