//! A stock through the years: Jones' cohort analysis of a catch at length, its spawners and
//! recruits, and changes in its productivity.

mod cohort;
mod series;
mod walk;

pub use cohort::{Class, Cohort, Growth, Share, Stage};
pub use series::{Factors, Recruits, Totals, Year};
pub use walk::{Path, Series, State, Walk};
