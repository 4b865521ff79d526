//! Cushing's curve: the power curve with a positive exponent, whose logarithm is the coordinate.

use super::power::{Power, factor};
use super::stock::{LEVEL, line_grid};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Point, Scale, Term};
use crate::dual::Real;

pub struct Cushing;

impl Formula<2> for Cushing {
    const INFO: &'static Info = &Info {
        name: "cushing",
        label: "Cushing",
        family: Family::Recruitment,
        equation: "alpha * S^gamma",
        terms: &[
            Term::new("alpha", |frame| factor(frame, 0.5)),
            Term::new("gamma", |_| Scale::positive(-0.7, 1.0)),
        ],
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 2] {
        const FLAT: Edge = Edge::new(LEVEL, &[("gamma", 0.0)]);
        [Coordinate::FREE, Coordinate::new([-24.0, 200f64.ln()], FLAT, Edge::RIDGE)]
    }

    fn curve<R: Real>([height, ln_power]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        Power::curve([height, ln_power.exp()], frame)
    }

    fn term<R: Real>(index: usize, [height, ln_power]: [R; 2], frame: &Frame) -> R {
        if index == 0 { Power::term(0, [height, ln_power.exp()], frame) } else { ln_power }
    }

    fn working<R: Real>(parameters: [R; 2], frame: &Frame) -> [R; 2] {
        let [height, power] = Power::working(parameters, frame);
        [height, power.ln()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 2]>> {
        line_grid(-4.0, 3.5)
    }

    fn elasticity<R: Real>([_, ln_power]: [R; 2], _: &Frame, _: f64) -> R {
        ln_power.exp()
    }
}
