//! The numerics of fishcurves, with no knowledge of R.
//!
//! Each layer knows only those below it: [`bayes`], [`inference`] and [`checks`] give a fit's
//! uncertainty and trouble; [`search`] finds the global optimum of any likelihood; [`likelihood`]
//! holds the kinds of data and the covariates; and [`curve`] has each formula once.
//! [`stock`] turns catches at length into the spawners and recruits that the curves are fitted to,
//! [`rings`] restores the rings that a spine has lost, and [`read`] splits files into cells.

pub mod bayes;
pub mod checks;
pub mod curve;
pub mod dual;
pub mod inference;
pub mod likelihood;
pub mod numeric;
pub mod read;
pub mod rings;
pub mod search;
pub mod stock;
pub mod work;
