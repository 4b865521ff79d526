//! The stock behind a catch at length: Jones' cohort analysis, and its spawners and recruits.

mod cohort;
mod series;

pub use cohort::{Class, Cohort, Growth, Share, Stage};
pub use series::{Factors, Recruits, Totals, Year};
