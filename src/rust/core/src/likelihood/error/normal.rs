//! Additive normal error of constant variance.

use super::{ErrorInfo, ErrorModel};

pub struct Normal;

impl ErrorModel for Normal {
    fn info(&self) -> &'static ErrorInfo {
        &ErrorInfo::BASE
    }
}
