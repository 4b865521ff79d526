//! Recruitment that does not depend on the stock. Its one coordinate is `ln Rmax`.

use super::stock::RMAX;
use super::{Coordinate, Family, Formula, Frame, Info, Point};
use crate::dual::Real;

pub struct Constant;

impl Formula<1> for Constant {
    const INFO: &'static Info = &Info {
        name: "constant",
        label: "Constant",
        family: Family::Recruitment,
        default: false,
        equation: "Rmax",
        terms: &[RMAX],
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 1] {
        [Coordinate::FREE]
    }

    fn curve<R: Real>([level]: [R; 1], _: &Frame) -> impl Fn(Point) -> R {
        move |_| level
    }

    fn term<R: Real>(_: usize, [level]: [R; 1], _: &Frame) -> R {
        level
    }

    fn working<R: Real>([level]: [R; 1], _: &Frame) -> [R; 1] {
        [level.ln()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 1]>> {
        vec![vec![[0.0]]]
    }

    fn elasticity<R: Real>(_: [R; 1], _: &Frame, _: f64) -> R {
        R::from(0.0)
    }

    fn ln_peak<R: Real>(_: [R; 1], _: &Frame) -> R {
        R::from(f64::NEG_INFINITY)
    }
}
