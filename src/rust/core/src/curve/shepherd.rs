//! Shepherd's (1982) curve.
//!
//! Coordinates: log recruits at the middle stock; `asinh(gamma ln(beta middle))`; and `ln gamma`.

use super::stock::{ALPHA, BETA, GAMMA, RMAX, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Nested, Point, Term};
use crate::dual::Real;

pub struct Shepherd;

const INF: f64 = f64::INFINITY;
const SHARPEST: f64 = 20.0;

fn reach(frame: &Frame) -> f64 {
    (30.0 + 0.5 * SHARPEST * frame.ln_range()).asinh()
}

impl Formula<3> for Shepherd {
    const INFO: &'static Info = &Info {
        name: "shepherd",
        label: "Shepherd",
        family: Family::Recruitment,
        equation: "alpha * S / (1 + (beta * S)^gamma)",
        terms: &[
            ALPHA,
            BETA,
            GAMMA,
            Term { infinite_where: Some(("gamma", [0.0, 1.0 - 1e-6])), ..RMAX },
        ],
        nested: &["beverton_holt", "cushing"],
        starts: 4,
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 3] {
        const POWER: Edge = Edge::new(
            "Many values of alpha and beta give this same curve, so do not report them. The \
             predicted recruits are sound for the stock sizes observed, but not for smaller or \
             larger ones.",
            &[("alpha", INF), ("beta", INF), ("Rmax", INF)],
        );
        let proportional = super::stock::PROPORTIONAL;
        [
            Coordinate::FREE,
            Coordinate::new([-reach(frame), reach(frame)], proportional, POWER),
            Coordinate::ridge([1e-3f64.ln(), SHARPEST.ln()]),
        ]
    }

    fn curve<R: Real>([height, crowding, ln_power]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (crowding, power) = (crowding.sinh(), ln_power.exp());
        let slope = height + crowding.softplus();
        through_origin(frame, move |ln_x| slope + ln_x - (crowding + power * ln_x).softplus())
    }

    fn term<R: Real>(index: usize, [height, crowding, ln_power]: [R; 3], frame: &Frame) -> R {
        let (crowding, power) = (crowding.sinh(), ln_power.exp());
        let ln_ratio = height + crowding.softplus() - crowding / power;
        match index {
            0 => height + crowding.softplus() - ln_middle(frame),
            1 => crowding / power - ln_middle(frame),
            2 => ln_power,
            _ if power.value() < 1.0 => R::from(INF),
            _ if power.value() == 1.0 => ln_ratio,
            // The peak is where (beta S)^gamma = 1 / (gamma - 1).
            _ => ln_ratio + (power - 1.0).ln() * (power - 1.0) / power - ln_power,
        }
    }

    fn working<R: Real>([alpha, beta, power]: [R; 3], frame: &Frame) -> [R; 3] {
        let crowding = power * (beta.ln() + ln_middle(frame));
        [alpha.ln() + ln_middle(frame) - crowding.softplus(), crowding.asinh(), power.ln()]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        super::stock::power_grid(frame, [5, 7, 10, 16, 28])
    }

    fn ln_jacobian<R: Real>([_, crowding, ln_power]: [R; 3], _: &Frame) -> Option<R> {
        Some(crowding.ln_cosh() - ln_power)
    }

    fn extend(nested: &Nested) -> Option<[f64; 3]> {
        let (height, frame) = (nested.theta[0], nested.frame);
        match nested.raw("gamma") {
            None => Some([height, nested.theta[1].asinh(), 0.0]),
            Some(ln_power) => Some([height, reach(frame), (-ln_power.exp()).ln_1p()]),
        }
    }

    fn elasticity<R: Real>([_, crowding, ln_power]: [R; 3], frame: &Frame, ln_x: f64) -> R {
        let power = ln_power.exp();
        -power * (crowding.sinh() + power * (ln_x - ln_middle(frame))).expit() + 1.0
    }

    fn ln_peak<R: Real>([_, crowding, ln_power]: [R; 3], frame: &Frame) -> R {
        if ln_power.value() <= 0.0 {
            return R::from(INF);
        }
        -(ln_power.exp_m1().ln() + crowding.sinh()) / ln_power.exp() + ln_middle(frame)
    }
}
