//! The Ricker curve. Coordinates: log recruits at the middle stock, and `ln(beta middle)`.

use super::stock::{ALPHA, BETA, PROPORTIONAL, RMAX, line_grid, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Point};
use crate::dual::Real;

pub struct Ricker;

impl Formula<2> for Ricker {
    const INFO: &'static Info = &Info {
        name: "ricker",
        label: "Ricker",
        family: Family::Recruitment,
        equation: "alpha * S * exp(-beta * S)",
        terms: &[ALPHA, BETA, RMAX],
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 2] {
        let half = 0.5 * frame.ln_range();
        [Coordinate::FREE, Coordinate::new([-22.0 - half, 6.0 + half], PROPORTIONAL, Edge::RIDGE)]
    }

    fn curve<R: Real>([height, crowding]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        let crowding = crowding.exp();
        through_origin(frame, move |ln_x| height + ln_x - crowding * (ln_x.exp() - 1.0))
    }

    fn term<R: Real>(index: usize, [height, crowding]: [R; 2], frame: &Frame) -> R {
        match index {
            0 => height + crowding.exp() - ln_middle(frame),
            1 => crowding - ln_middle(frame),
            _ => height + crowding.exp() - crowding - 1.0,
        }
    }

    fn working<R: Real>([alpha, beta]: [R; 2], frame: &Frame) -> [R; 2] {
        let crowding = beta.ln() + ln_middle(frame);
        [alpha.ln() + ln_middle(frame) - crowding.exp(), crowding]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 2]>> {
        let half = 0.5 * frame.ln_range();
        line_grid(-3.0 - half, 3.0 + half)
    }

    fn elasticity<R: Real>([_, crowding]: [R; 2], frame: &Frame, ln_x: f64) -> R {
        -(crowding + ln_x - ln_middle(frame)).exp() + 1.0
    }

    fn ln_peak<R: Real>([_, crowding]: [R; 2], frame: &Frame) -> R {
        -crowding + ln_middle(frame)
    }
}
