//! The Beverton-Holt curve. Coordinates: log recruits at the middle stock, and `ln(beta middle)`.

use super::stock::{ALPHA, BETA, LEVEL, PROPORTIONAL, RMAX, line_grid, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Point};
use crate::dual::Real;

pub struct BevertonHolt;

impl Formula<2> for BevertonHolt {
    const INFO: &'static Info = &Info {
        name: "beverton_holt",
        label: "Beverton-Holt",
        family: Family::Recruitment,
        equation: "alpha * S / (1 + beta * S)",
        terms: &[ALPHA, BETA, RMAX],
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 2] {
        const SATURATED: Edge =
            Edge::new(LEVEL, &[("alpha", f64::INFINITY), ("beta", f64::INFINITY)]);
        let reach = 22.0 + 0.5 * frame.ln_range();
        [Coordinate::FREE, Coordinate::new([-reach, reach], PROPORTIONAL, SATURATED)]
    }

    fn curve<R: Real>([height, crowding]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        let ln_most = height + (-crowding).softplus();
        through_origin(frame, move |ln_x| ln_most - (-crowding - ln_x).softplus())
    }

    fn term<R: Real>(index: usize, [height, crowding]: [R; 2], frame: &Frame) -> R {
        match index {
            0 => height + crowding.softplus() - ln_middle(frame),
            1 => crowding - ln_middle(frame),
            _ => height + (-crowding).softplus(),
        }
    }

    fn working<R: Real>([alpha, beta]: [R; 2], frame: &Frame) -> [R; 2] {
        let crowding = beta.ln() + ln_middle(frame);
        [alpha.ln() + ln_middle(frame) - crowding.softplus(), crowding]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 2]>> {
        let reach = 3.5 + 0.5 * frame.ln_range();
        line_grid(-reach, reach)
    }

    fn elasticity<R: Real>([_, crowding]: [R; 2], frame: &Frame, ln_x: f64) -> R {
        (-crowding - ln_x + ln_middle(frame)).expit()
    }
}
