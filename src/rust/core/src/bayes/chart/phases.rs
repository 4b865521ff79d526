//! The two-phase curve by its lengths at the first age, the join and the last age.
//!
//! Coordinates: those three lengths, relative to the data's size; the cube root of each phase's
//! rate over the range of ages; and the join's place in its range. The length at the join is
//! counted from the guide's at that age, so that it need not follow the join along the curve.

use super::{Chart, Place, padded};
use crate::likelihood::Model;
use crate::numeric::spaced;

pub struct Phases {
    model: Model<'static>,
    guide: Vec<f64>,
}

impl Phases {
    pub fn new(model: Model<'static>, guide: &[f64]) -> Self {
        Self { model, guide: guide.to_vec() }
    }

    fn join(&self, place: f64) -> f64 {
        let [from, to] = self.model.frame.inner;
        from + place * (to - from)
    }
}

impl Chart for Phases {
    fn place(&self, point: &[f64]) -> Option<Place> {
        let frame = &self.model.frame;
        let join = self.join(point[5]);
        let [first, beyond, last] = [0, 1, 2].map(|i| point[i] * frame.size);
        let middle = self.model.curve_at(&self.guide, join) + beyond;
        let (gains, ks) = ([middle - first, last - middle], [point[3].powi(3), point[4].powi(3)]);
        let positive = [gains[0], gains[1], ks[0], ks[1], middle, point[5], 1.0 - point[5]];
        if !positive.iter().all(|&value| value > 0.0) {
            return None;
        }
        let [k1, k2] = ks.map(|k| k / frame.span());
        let done = [k1 * (frame.first - join), k2 * (join - frame.last)].map(|v| -v.exp_m1());
        let (early, asymptote) = (first + gains[0] / done[0], middle + gains[1] / done[1]);
        let t0 = frame.first + (gains[0] / done[0] / early).ln() / k1;
        // Linf moves with the last length, and Linf1 and t0 with the other two.
        let by_lengths = frame.size.powi(3) / (done[1] * k1 * gains[0]);
        let by_shape = (3.0 * point[3] * point[4] / frame.span()).powi(2);
        let gained = ((last - first) / last).ln().asinh();
        let split = (gains[0] / gains[1]).ln();
        Some(Place {
            terms: padded(&[asymptote, k2, early, k1, t0, join]),
            theta: padded(&[last.ln(), gained, split, ks[0].ln(), ks[1].ln(), point[5]]),
            ln_jacobian: (by_lengths * by_shape * (frame.inner[1] - frame.inner[0])).ln(),
        })
    }

    fn point(&self, theta: &[f64]) -> Vec<f64> {
        let (model, frame, join) = (&self.model, &self.model.frame, self.join(theta[5]));
        let length = |theta: &[f64], age: f64| model.curve_at(theta, age) / frame.size;
        vec![
            length(theta, frame.first),
            length(theta, join) - length(&self.guide, join),
            length(theta, frame.last),
            (theta[3] / 3.0).exp(),
            (theta[4] / 3.0).exp(),
            theta[5],
        ]
    }

    fn ridge(&self) -> usize {
        5
    }

    fn shapes(&self) -> Vec<Place> {
        let near = self.point(&self.guide);
        let places = spaced(0.12, 0.97, 12).map(|share| share * share);
        let points = places.flat_map(|place| {
            [[1.0, 1.6], [1.6, 1.0]]
                .map(|[k1, k2]| [near[0] - 0.01, 0.0, near[2] + 0.01, k1, k2, place])
        });
        points.filter_map(|point| self.place(&point)).collect()
    }
}
