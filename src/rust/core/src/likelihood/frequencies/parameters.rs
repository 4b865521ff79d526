//! The mixture's parameters other than the curve's.

use crate::curve::{Coordinate, Frame, Scale};

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Own {
    Mortality,
    /// A cohort's standard deviation at no length, and its coefficient of variation.
    Base,
    Cv,
    /// The length at which half of the fish are caught, and the range from a quarter to three.
    Half,
    Range,
    /// The years from the first brood to the second, and the second's share of the births.
    Gap,
    Share,
    /// As `Half` and `Range`, where the gear starts to miss large fish.
    RightHalf,
    RightRange,
}

impl Own {
    pub const ALL: [Self; 9] = {
        use Own::{Base, Cv, Gap, Half, Mortality, Range, RightHalf, RightRange, Share};
        [Mortality, Base, Cv, Half, Range, Gap, Share, RightHalf, RightRange]
    };

    pub fn name(self) -> &'static str {
        ["Z", "s0", "cv", "L50", "SR", "gap", "share", "L50_right", "SR_right"][self as usize]
    }

    pub fn scale(self, frame: &Frame) -> Scale {
        let length = |share: f64| Scale::positive((share * frame.size).ln(), 1.0);
        match self {
            Self::Mortality => Scale::positive(0.0, 1.5),
            Self::Base => Scale::spread(
                0.05 * frame.size,
                0.02 * frame.size,
                [0.002 * frame.size, f64::INFINITY],
            ),
            Self::Cv => Scale::spread(0.1, 0.05, [0.0, 1.0]),
            Self::Half => length(0.3),
            Self::RightHalf => length(0.7),
            Self::Range | Self::RightRange => length(0.08),
            Self::Gap | Self::Share => Scale::between(0.0, 1.0),
        }
    }

    /// With wider ranges, one broad cohort often explains a whole series.
    pub fn usual_range(self, frame: &Frame) -> [f64; 2] {
        let lengths = |shares: [f64; 2]| shares.map(|share| share * frame.size);
        match self {
            Self::Mortality => [0.02, 5.0],
            Self::Base => lengths([0.0, 0.06]),
            Self::Cv => [0.0, 0.15],
            Self::Half => lengths([0.01, 1.0]),
            Self::RightHalf => lengths([0.3, 1.5]),
            Self::Range => lengths([0.002, 1.0]),
            Self::RightRange => lengths([0.04, 0.5]),
            Self::Gap => [0.25, 0.75],
            Self::Share => [0.02, 0.98],
        }
    }

    pub fn coordinate(self, frame: &Frame) -> Coordinate {
        let scale = self.scale(frame);
        Coordinate { range: scale.domain.map(|end| scale.raw_of(end)), ..Coordinate::FREE }
    }
}
