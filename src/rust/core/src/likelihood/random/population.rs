//! The curves of all levels, seen or not: their mean, and any one of them.

use super::rules::HERMITE;
use crate::curve::Link;
use crate::dual::Real;
use crate::likelihood::design::{Local, Shifter, Spot, in_effects};
use crate::likelihood::{Measure, Model, Quantity, Sloped};
use crate::numeric::normal_quantile;
use std::sync::LazyLock;

/// Pairs of standard normal values, spread more evenly than random ones: a Fibonacci lattice.
pub fn standard_pairs() -> &'static [[f64; 2]] {
    const SIZE: u32 = 1597;
    const STRIDE: u32 = 987;
    static PAIRS: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
        let z = |place: u32| normal_quantile((f64::from(place % SIZE) + 0.5) / f64::from(SIZE));
        (0..SIZE).map(|index| [z(index), z(index * STRIDE)]).collect()
    });
    &PAIRS
}

impl<'a> Model<'a> {
    /// The mean at `x` of the curves in a cell, in the form that the curve's link asks for.
    pub(in crate::likelihood) fn mean_at(
        &self,
        theta: &[f64],
        cell: Option<u32>,
        x: f64,
    ) -> Sloped {
        let (shifter, spread, height) =
            (Shifter::new(*self, theta), self.spread(theta), self.height_varies());
        let nodes = |varies: bool| {
            let all = HERMITE[3].nodes().filter(move |(node, _)| varies || *node == 0.0);
            all.map(move |(node, weight)| (node, if varies { weight } else { 1.0 }))
        };
        let (mut mean, mut total, mut by_spreads) = (0.0, Local::default(), [0.0; 3]);
        for ((first, one), (second, other)) in
            nodes(!height).flat_map(|first| nodes(self.varying() == 2).map(move |own| (first, own)))
        {
            let (mut effects, mut moves) =
                (spread.effects([first, second]), spread.slopes([first, second]));
            if height {
                // The mean of a lognormal factor.
                let variance = (spread.sd[0] * spread.rest).powi(2);
                effects[0] += 0.5 * variance;
                moves[0][0] += variance;
                moves[0][2] -= spread.correlation * spread.sd[0].powi(2);
            }
            let (own, inner) = shifter.curve_and_slopes(Spot { cell, effects });
            let value = self.curve.at(&own, &self.frame, x, false) * (one * other);
            let local = shifter.chain(&value, &inner);
            mean += value.value;
            total.iter_mut().zip(local).for_each(|(total, own)| *total += own);
            for (by, moves) in in_effects(&local).into_iter().zip(moves) {
                by_spreads.iter_mut().zip(moves).for_each(|(total, own)| *total += by * own);
            }
        }
        let mut slope = shifter.slope(&total, cell);
        slope[self.first_spread()..][..self.spreads()]
            .copy_from_slice(&by_spreads[..self.spreads()]);
        let mean = Sloped { value: mean, slope };
        if self.scale(Measure::At(x).into()).link == Link::Log { mean.map(Real::ln) } else { mean }
    }

    /// A quantity as reported, as a function of a level's effects.
    pub fn varied(&self, theta: &[f64], quantity: Quantity) -> impl Fn([f64; 2]) -> f64 + use<'a> {
        let (model, shifter, cell) = (*self, Shifter::new(*self, theta), quantity.place.cell());
        move |effects| match quantity.measure {
            _ if !model.is_known(quantity) => f64::NAN,
            Measure::At(x) => model.curve_at(&shifter.curve(Spot { cell, effects }), x),
            measure => {
                model.scale(quantity).reported(shifter.local(measure, Spot { cell, effects }).0)
            }
        }
    }

    /// The curve at each x, in its cell and with its effects, on the kind's scale. With `slopes`,
    /// its derivatives in those effects too.
    pub fn own_responses(
        &self,
        theta: &[f64],
        places: impl Iterator<Item = (f64, u32, [f64; 2])>,
        slopes: bool,
    ) -> Vec<(f64, [f64; 2])> {
        let (shifter, logs) = (Shifter::new(*self, theta), self.kind.logs());
        let response = |(x, cell, effects): (f64, u32, [f64; 2])| {
            if !slopes {
                return (self.plain(&shifter.curve(Spot::new(cell, effects)), x, logs), [0.0; 2]);
            }
            let (own, inner) = shifter.curve_and_slopes(Spot::new(cell, effects));
            let mu = self.curve.at(&own, &self.frame, x, logs);
            (mu.value, in_effects(&shifter.chain(&mu, &inner)))
        };
        places.map(response).collect()
    }
}
