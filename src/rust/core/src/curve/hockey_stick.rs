//! The hockey stick: proportional up to a breakpoint and level beyond it.
//!
//! Coordinates: `ln Rmax`, and `ln(breakpoint / middle)`. Beyond the observed stocks the
//! breakpoint changes nothing, so a fit there is a limiting shape.

use super::stock::{ALPHA, LEVEL, PROPORTIONAL, RMAX, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Point, Scale, Term};
use crate::dual::Real;

pub struct HockeyStick;

const INF: f64 = f64::INFINITY;

impl Formula<2> for HockeyStick {
    const INFO: &'static Info = &Info {
        name: "hockey_stick",
        label: "Hockey stick",
        family: Family::Recruitment,
        default: false,
        equation: "alpha * pmin(S, breakpoint)",
        terms: &[
            ALPHA,
            Term::new("breakpoint", |frame| Scale::positive(ln_middle(frame), 1.5)),
            RMAX,
        ],
        starts: 60,
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 2] {
        const BELOW: Edge = Edge::new(LEVEL, &[("alpha", INF), ("breakpoint", 0.0)]);
        const ABOVE: Edge = Edge::new(PROPORTIONAL.note, &[("breakpoint", INF), ("Rmax", INF)]);
        let reach = 20.0 + 0.5 * frame.ln_range();
        [Coordinate::FREE, Coordinate { kinked: true, ..Coordinate::new([-reach, reach], BELOW, ABOVE) }]
    }

    fn curve<R: Real>([most, corner]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        through_origin(frame, move |ln_x| if ln_x < corner.value() { most + ln_x - corner } else { most })
    }

    fn term<R: Real>(index: usize, [most, corner]: [R; 2], frame: &Frame) -> R {
        match index {
            0 => most - corner - ln_middle(frame),
            1 => corner + ln_middle(frame),
            _ => most,
        }
    }

    fn working<R: Real>([alpha, breakpoint]: [R; 2], frame: &Frame) -> [R; 2] {
        [(alpha * breakpoint).ln(), breakpoint.ln() - ln_middle(frame)]
    }

    fn grid(frame: &Frame, xs: &[f64]) -> Vec<Vec<[f64; 2]>> {
        // The optimum is at an observed stock, or the only one between two of them.
        let knots: Vec<f64> =
            xs.iter().filter(|&&x| x > 0.0).map(|x| x.ln() - ln_middle(frame)).collect();
        let between = knots.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        knots.iter().copied().chain(between).map(|corner| vec![[0.0, corner]]).collect()
    }

    fn elasticity<R: Real>(theta: [R; 2], frame: &Frame, ln_x: f64) -> R {
        R::from(f64::from(ln_x < Self::ln_peak(theta, frame).value()))
    }

    fn ln_peak<R: Real>([_, corner]: [R; 2], frame: &Frame) -> R {
        corner + ln_middle(frame)
    }
}
