//! Normal error whose spread is proportional to the curve: sigma is the coefficient of variation.

use super::{ErrorInfo, ErrorModel};

pub struct Cv;

impl ErrorModel for Cv {
    fn info(&self) -> &'static ErrorInfo {
        &ErrorInfo { name: "cv", proportional: true, start_from: Some("normal"), ..ErrorInfo::BASE }
    }

    #[inline]
    fn spread(&self, mu: f64) -> (f64, f64) {
        (mu, 1.0 / mu)
    }
}
