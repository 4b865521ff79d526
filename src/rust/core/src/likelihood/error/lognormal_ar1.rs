//! First-order autoregressive noise on `ln y`.

use super::ErrorInfo;
use super::normal_ar1::{Ar1, INFO};

const ON_LOGS: ErrorInfo =
    ErrorInfo { name: "lognormal_ar1", logs: true, start_from: Some("lognormal"), ..INFO };

#[allow(non_upper_case_globals)]
pub const LognormalAr1: Ar1 = Ar1(&ON_LOGS);
