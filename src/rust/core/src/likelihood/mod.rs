//! Observations, their collapsed form, and the error models: one file each, and one line each in
//! the list below.

mod classes;
mod error_model;
mod sample;
mod tally;
mod truncation;

pub use classes::{Class, Classes, Layout};
pub use error_model::{ErrorInfo, ErrorModel, Extra, Slope};
pub use sample::{Column, Observation, Observed, Sample, Table};
pub use tally::Tally;
pub use truncation::{draw, retained};

macro_rules! error_models {
    ($($file:ident :: $name:ident,)*) => {
        $(mod $file;)*
        /// Every error model.
        pub static ERRORS: &[&dyn ErrorModel] = &[$(&$file::$name),*];
    };
}

error_models! {
    normal::Normal,
    lognormal::Lognormal,
    cv::Cv,
    student::Student,
    normal_ar1::NormalAr1,
    lognormal_ar1::LognormalAr1,
}

/// The error model called `name`.
pub fn error_named(name: &str) -> Option<&'static dyn ErrorModel> {
    ERRORS.iter().copied().find(|error| error.info().name == name)
}
