//! The Ricker curve with a power of the stock, which is depensatory above 1.
//!
//! Coordinates: log recruits at the middle stock; `ln(beta middle)`; and `ln gamma`.

use super::power::factor;
use super::stock::{BETA, GAMMA, POWER_RANGE, RMAX, UNCROWDED, ln_middle, through_origin};
use super::{Coordinate, Edge, Family, Formula, Frame, Info, Nested, Point, Term};
use crate::dual::Real;
use crate::numeric::spaced;

pub struct RickerPower;

impl Formula<3> for RickerPower {
    const INFO: &'static Info = &Info {
        name: "ricker_power",
        label: "Ricker with a power",
        family: Family::Recruitment,
        default: false,
        equation: "alpha * S^gamma * exp(-beta * S)",
        terms: &[Term::new("alpha", |frame| factor(frame, 1.0)), BETA, GAMMA, RMAX],
        nested: &["ricker", "cushing"],
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 3] {
        const FALLING: Edge = Edge::new(
            "Recruitment does not fall at the smallest stocks observed, so gamma is 0 and the curve \
             cannot give the recruits per spawner of a depleted stock. Do not assume that it holds \
             for smaller stocks.",
            &[("gamma", 0.0)],
        );
        let half = 0.5 * frame.ln_range();
        [
            Coordinate::FREE,
            Coordinate::new([-22.0 - half, 6.0 + half], UNCROWDED, Edge::RIDGE),
            Coordinate::new(POWER_RANGE, FALLING, Edge::RIDGE),
        ]
    }

    fn curve<R: Real>([height, crowding, ln_power]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (crowding, power) = (crowding.exp(), ln_power.exp());
        through_origin(frame, move |ln_x| height + power * ln_x - crowding * (ln_x.exp() - 1.0))
    }

    fn term<R: Real>(index: usize, [height, crowding, ln_power]: [R; 3], frame: &Frame) -> R {
        let (level, power) = (height + crowding.exp(), ln_power.exp());
        match index {
            0 => level - power * ln_middle(frame),
            1 => crowding - ln_middle(frame),
            2 => ln_power,
            _ => level + power * (ln_power - crowding - 1.0),
        }
    }

    fn working<R: Real>([alpha, beta, power]: [R; 3], frame: &Frame) -> [R; 3] {
        let crowding = beta.ln() + ln_middle(frame);
        [alpha.ln() + power * ln_middle(frame) - crowding.exp(), crowding, power.ln()]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        let reach = 3.0 + 0.5 * frame.ln_range();
        let cell = |ln_power: f64| {
            spaced(-reach, reach, 14).map(|own| [0.0, own + ln_power, ln_power]).collect()
        };
        [-1.5, -0.3, 0.7, 2.0].map(cell).to_vec()
    }

    fn ln_jacobian<R: Real>(_: [R; 3], _: &Frame) -> Option<R> {
        Some(R::from(0.0))
    }

    fn extend(nested: &Nested) -> Option<[f64; 3]> {
        let (height, least) = (nested.theta[0], Self::coordinates(nested.frame)[1].range[0]);
        Some(nested.raw("gamma").map_or([height, nested.theta[1], 0.0], |own| [height, least, own]))
    }

    fn elasticity<R: Real>([_, crowding, ln_power]: [R; 3], frame: &Frame, ln_x: f64) -> R {
        ln_power.exp() - (crowding + ln_x - ln_middle(frame)).exp()
    }

    fn ln_peak<R: Real>([_, crowding, ln_power]: [R; 3], frame: &Frame) -> R {
        ln_power - crowding + ln_middle(frame)
    }
}
