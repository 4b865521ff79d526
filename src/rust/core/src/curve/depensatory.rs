//! The Beverton-Holt curve in a power of the stock, which is depensatory above 1.
//!
//! Coordinates: log recruits at the middle stock; `asinh(ln(beta middle^gamma))`; and `ln gamma`.

use super::power::factor;
use super::stock::{GAMMA, LEVEL, POWER_RANGE, RMAX, UNCROWDED, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Nested, Point, Scale, Term};
use crate::dual::Real;

pub struct Depensatory;

const INF: f64 = f64::INFINITY;

fn reach(frame: &Frame) -> f64 {
    (30.0 + 10.0 * frame.ln_range()).asinh()
}

impl Formula<3> for Depensatory {
    const INFO: &'static Info = &Info {
        name: "depensatory",
        label: "Depensatory",
        family: Family::Recruitment,
        default: false,
        equation: "alpha * S^gamma / (1 + beta * S^gamma)",
        terms: &[
            Term::new("alpha", |frame| factor(frame, 1.0)),
            Term::new("beta", |frame| {
                Scale::positive(-frame.last.ln(), 2.0 + 2.0 * frame.last.ln().abs())
            }),
            GAMMA,
            RMAX,
        ],
        nested: &["beverton_holt", "cushing"],
        starts: 5,
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 3] {
        const SATURATED: Edge =
            Edge::new(LEVEL, &[("alpha", INF), ("beta", INF), ("gamma", f64::NAN)]);
        [
            Coordinate::FREE,
            Coordinate::new([-reach(frame), reach(frame)], UNCROWDED, SATURATED),
            Coordinate::ridge(POWER_RANGE),
        ]
    }

    fn curve<R: Real>([height, crowding, ln_power]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (crowding, power) = (crowding.sinh(), ln_power.exp());
        let ln_most = height + (-crowding).softplus();
        through_origin(frame, move |ln_x| ln_most - (-crowding - power * ln_x).softplus())
    }

    fn term<R: Real>(index: usize, [height, crowding, ln_power]: [R; 3], frame: &Frame) -> R {
        let (crowding, middle) = (crowding.sinh(), ln_power.exp() * ln_middle(frame));
        match index {
            0 => height + crowding.softplus() - middle,
            1 => crowding - middle,
            2 => ln_power,
            _ => height + (-crowding).softplus(),
        }
    }

    fn working<R: Real>([alpha, beta, power]: [R; 3], frame: &Frame) -> [R; 3] {
        let middle = power * ln_middle(frame);
        let crowding = beta.ln() + middle;
        [alpha.ln() + middle - crowding.softplus(), crowding.asinh(), power.ln()]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        super::stock::power_grid(frame, [5, 7, 12, 24, 48])
    }

    fn ln_jacobian<R: Real>([_, crowding, _]: [R; 3], _: &Frame) -> Option<R> {
        Some(crowding.ln_cosh())
    }

    fn extend(nested: &Nested) -> Option<[f64; 3]> {
        let height = nested.theta[0];
        match nested.raw("gamma") {
            None => Some([height, nested.theta[1].asinh(), 0.0]),
            Some(ln_power) => Some([height, -reach(nested.frame), ln_power]),
        }
    }

    fn elasticity<R: Real>([_, crowding, ln_power]: [R; 3], frame: &Frame, ln_x: f64) -> R {
        let power = ln_power.exp();
        power * (-crowding.sinh() - power * (ln_x - ln_middle(frame))).expit()
    }
}
