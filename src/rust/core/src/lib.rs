//! The numerics of fishcurves, with no knowledge of R.
//!
//! One engine fits a [`curve`] under an error model to data collapsed by x ([`likelihood`]).
//! [`fit`] finds the global optimum; [`inference`] and [`bayes`] give its uncertainty,
//! and [`checks`] looks for trouble in the data.
//! [`stock`] turns catches at length into the spawners and recruits that the curves are fitted to,
//! [`rings`] restores the rings that a spine has lost, and [`read`] splits files into cells.

pub mod bayes;
pub mod checks;
pub mod curve;
pub mod dual;
pub mod fit;
pub mod inference;
pub mod likelihood;
pub mod numeric;
pub mod read;
pub mod rings;
pub mod stock;
pub mod work;
