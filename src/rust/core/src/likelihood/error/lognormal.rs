//! Multiplicative error: normal on `ln y`, so that the curve is the median.

use super::{ErrorInfo, ErrorModel};

pub struct Lognormal;

impl ErrorModel for Lognormal {
    fn info(&self) -> &'static ErrorInfo {
        &ErrorInfo { name: "lognormal", logs: true, ..ErrorInfo::BASE }
    }
}
