//! The length-weight power curve. Coordinates: log weight at the middle length, and `b`.

use super::stock::{line_grid, ln_middle, through_origin};
use super::{Coordinate, Family, Formula, Frame, Info, Link, Point, Scale, Term};
use crate::dual::Real;

pub struct Power;

/// The scale of the factor of a power curve whose exponent is near `power`.
pub fn factor(frame: &Frame, power: f64) -> Scale {
    let ln_last = frame.last.ln();
    Scale::positive(frame.size.ln() - power * ln_last, 2.0 + 2.0 * ln_last.abs())
}

impl Formula<2> for Power {
    const INFO: &'static Info = &Info {
        name: "power",
        label: "Power",
        family: Family::LengthWeight,
        equation: "a * L^b",
        terms: &[
            Term::new("a", |frame| factor(frame, 3.0)),
            Term::new("b", |_| Scale::real(Link::Linear, 3.0, 2.0)),
        ],
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 2] {
        [Coordinate::FREE, Coordinate::ridge([-200.0, 200.0])]
    }

    fn curve<R: Real>([height, power]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        through_origin(frame, move |ln_x| height + power * ln_x)
    }

    fn term<R: Real>(index: usize, [height, power]: [R; 2], frame: &Frame) -> R {
        if index == 0 { height - power * ln_middle(frame) } else { power }
    }

    fn working<R: Real>([factor, power]: [R; 2], frame: &Frame) -> [R; 2] {
        [factor.ln() + power * ln_middle(frame), power]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 2]>> {
        line_grid(-5.0, 12.0)
    }
}
