//! How y scatters about a curve: a file per error model, and size limits for any of them.

mod cv;
mod lognormal;
mod lognormal_ar1;
mod model;
mod normal;
mod normal_ar1;
mod pulls;
mod student;
mod truncation;

use super::{Class, Classes, Layout, Observation};
pub use cv::Cv;
pub use lognormal::Lognormal;
pub use lognormal_ar1::LognormalAr1;
pub use model::{ErrorInfo, ErrorModel, Extra, noise};
pub use normal::Normal;
pub use normal_ar1::NormalAr1;
pub use pulls::{Pull, Pulls};
pub use student::Student;
pub use truncation::{draw, retained};
