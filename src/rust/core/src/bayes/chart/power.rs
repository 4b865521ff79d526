//! Richards' curve, and Schnute-Richards as that curve on the clock `t^c`, by their lengths at
//! three ages.
//!
//! Coordinates: the log length at the middle age; the logarithm of the gain in log length before
//! it; `asinh(ln)` of the ratio of that gain to the one after it; and `b`. Schnute-Richards, whose
//! `b` keeps the sign of the guide's, has the cube root of `|b|` instead, and then `ln c`.

use super::{Chart, Place, padded};
use crate::curve::REFERENCE;
use crate::dual::{Dual, Real};
use crate::likelihood::Model;
use crate::numeric::{pick, spaced};
use crate::search::Problem;

pub struct Power {
    model: Model<'static>,
    /// An early age, a middle one and a late one.
    ages: [f64; 3],
    /// The sign of `b`, for Schnute-Richards.
    sign: Option<f64>,
    guide: Vec<f64>,
}

/// The `k > 0` for which the gain in `1 - e^(-k s)` up to `s = middle` is `e^ln_odds` times that
/// from there to 1.
fn rate(ln_odds: f64, middle: f64) -> Option<f64> {
    let target = ln_odds - (middle / (1.0 - middle)).ln();
    let mut k = 2.0 * target;
    for _ in 0..40 {
        if !(k > 0.0 && k.is_finite()) {
            return None;
        }
        let at = Dual::<1>::variable(k, 0);
        let gap = at * middle + ((at * -middle).exprel() / (at * (middle - 1.0)).exprel()).ln();
        let step = (gap.value - target) / gap.slope[0];
        k = (k - step).max(0.1 * k);
        if step.abs() < 1e-6 * k {
            return Some(k);
        }
    }
    None
}

/// `ln(1 + b x) / b`.
fn unpower(x: f64, b: f64) -> f64 {
    x * (b * x).lnrel()
}

impl Power {
    /// The early and late ages enclose most of the fish, and the middle one has 60% of the growth.
    pub fn new(problem: &Problem, guide: &[f64]) -> Self {
        let (model, by_age) = (problem.model.pooled(), problem.likelihood.weights_by_x());
        let (first, span) = (model.frame.first, model.frame.span());
        let age_at = |share: f64| {
            let weights = || by_age.iter().map(|(_, weight)| *weight);
            pick(weights(), share * weights().sum::<f64>()).map_or(first, |index| by_age[index].0)
        };
        let early = age_at(0.05).min(first + 0.3 * span);
        let late = age_at(0.9).max(early + 0.25 * span);
        let length = |age: f64| model.curve_at(guide, age);
        let mut between = spaced(0.1, 0.6, 11).map(|share| early + share * (late - early));
        let middle = between.find(|&age| length(age) >= 0.4 * length(early) + 0.6 * length(late));
        let ages = [early, middle.unwrap_or(0.4 * early + 0.6 * late), late];
        let sign = (model.curve.size() == 5).then(|| if guide[3] < 0.0 { -1.0 } else { 1.0 });
        Self { model, ages, sign, guide: guide.to_vec() }
    }
}

impl Chart for Power {
    fn place(&self, point: &[f64]) -> Option<Place> {
        let frame = &self.model.frame;
        let (b, c) = match self.sign {
            Some(_) if point[3] <= 0.0 => return None,
            Some(sign) => (sign * point[3].powi(3), point[4].exp()),
            None => (point[3], 1.0),
        };
        let clock = |age: f64| if self.sign.is_some() { (age / frame.last).powf(c) } else { age };
        let [start, middle, late] = self.ages.map(clock);
        let ln_split = point[2].sinh();
        let (before, after) = (point[1].exp(), (point[1] - ln_split).exp());
        // L^b is a von Bertalanffy curve, so its gains either side of the middle age give the rate.
        let ln_odds = ln_split + (-b * before).ln_exprel() - (b * after).ln_exprel();
        let share = (middle - start) / (late - start);
        let k = rate(ln_odds, share)?;
        let (early_k, rate) = (k * share, k / (late - start));
        // Each deficit is ln(Linf / L), and (L / Linf)^b = 1 - b e^lead at the early age.
        let late_deficit = unpower(after * (-b * after).exprel() / (k - early_k).exp_m1(), b);
        let deficit = late_deficit + after + before;
        let lead = deficit.ln() + (-b * deficit).ln_exprel();
        let asymptote = (point[0] + after + late_deficit).exp();
        let gain = |deficit: f64, time: f64| {
            unpower(deficit * (b * deficit).exprel() * -(-rate * time).exp_m1(), b)
        };
        let ln_last = point[0] + after + gain(late_deficit, clock(frame.last) - late);
        let first = clock(frame.first);
        let ln_deficit = (deficit - gain(deficit, first - start)).ln();
        // The determinant of the three log lengths in ln Linf, the log rate and the lead.
        let bend = (-k).exprel() - (-early_k).exprel() * (early_k - k).exp();
        let ln_lengths = 2.0 * lead - early_k
            + b * (deficit + after + 2.0 * late_deficit)
            + (early_k * k * bend).ln();
        let ln_steps = 2.0 * point[1] - ln_split + point[2].ln_cosh();
        let ln_jacobian = ln_steps - ln_lengths + asymptote.ln();
        let place = if self.sign.is_some() {
            let ln_alpha = lead + rate * start + b.abs().ln();
            let ln_a = rate.ln() - c * frame.last.ln();
            let ln_k = (rate * (clock(frame.first + REFERENCE * frame.span()) - first)).ln();
            Place {
                terms: padded(&[asymptote, -b.signum() * ln_alpha.exp(), ln_a.exp(), b, c]),
                theta: padded(&[ln_last, ln_deficit.asinh(), ln_k, b.asinh(), point[4]]),
                ln_jacobian: ln_jacobian + ln_alpha + ln_a + (3.0 * point[3] * point[3] * c).ln(),
            }
        } else {
            Place {
                terms: padded(&[asymptote, rate, lead / rate + start, b]),
                theta: padded(&[
                    ln_last,
                    ln_deficit.asinh(),
                    (rate * frame.span()).ln(),
                    b.asinh(),
                ]),
                ln_jacobian,
            }
        };
        (place.ln_jacobian + ln_last + ln_deficit).is_finite().then_some(place)
    }

    fn point(&self, theta: &[f64]) -> Vec<f64> {
        let [first, middle, late] = self.ages.map(|age| self.model.plain(theta, age, true));
        let split = ((middle - first) / (late - middle)).ln().asinh();
        let (mut point, b) = (vec![middle, (middle - first).ln(), split], theta[3]);
        match self.sign {
            Some(_) => point.extend([b.sinh().abs().cbrt(), theta[4]]),
            None => point.push(b.sinh()),
        }
        point
    }

    fn ridge(&self) -> usize {
        3
    }

    fn shapes(&self) -> Vec<Place> {
        let near = self.point(&self.guide);
        let shapes: Vec<[f64; 2]> = match self.sign {
            Some(_) => [0.15, 0.6, 1.3, 2.3, 3.5, 5.0, 7.0, 10.0, 15.0]
                .iter()
                .flat_map(|&b| [-0.6, 0.5].map(|ln_c| [f64::cbrt(b), ln_c]))
                .collect(),
            None => [-14.0, -9.0, -6.0, -3.5, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0, 12.0]
                .map(|b| [b, 0.0])
                .to_vec(),
        };
        // A guide that is level, or falls, has no gains to go by.
        let within = |value: f64, most: f64| if value.is_nan() { -2.0 } else { value.min(most) };
        let (before, split) = (within(near[1], 1.5).max(-4.0), within(near[2], 2.0).max(-1.5));
        // A shape that cannot level off through the guide's lengths is given less late growth, and
        // one that would have no length at the first age is given less growth throughout.
        let levelled = |&[b, ln_c]: &[f64; 2]| {
            let cuts = spaced(0.0, 4.0, 41).flat_map(|cut| [[0.0, cut], [cut, 0.0], [cut, cut]]);
            cuts.map(|[all, late]| [near[0], before - all, split + late, b, ln_c])
                .find_map(|point| self.place(&point))
        };
        shapes.iter().filter_map(levelled).collect()
    }
}
