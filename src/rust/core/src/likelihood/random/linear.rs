//! A level's information, as if its curve were linear in everything near its own effects. Its
//! observations then have the covariance `V = Z Sigma Z' + R`, and only 2 by 2 matrices are inverted.

use super::Spread;
use nalgebra::{DMatrix, Matrix2, Vector2};

/// One level's weighted products of slopes: `Z` in the effects, and `X` in the coefficients.
pub struct Products {
    /// `Z' R^-1 Z`.
    pub effects: Matrix2<f64>,
    /// `Z' R^-1 X`, by the columns that are not zero.
    pub shared: Vec<(usize, Vector2<f64>)>,
}

impl Products {
    pub fn new() -> Self {
        Self { effects: Matrix2::zeros(), shared: Vec::new() }
    }

    /// Adds an observation with these slopes.
    pub fn add(&mut self, weight: f64, z: Vector2<f64>, x: &[(usize, f64)]) {
        self.effects += weight * z * z.transpose();
        for (guess, &(place, slope)) in x.iter().enumerate() {
            let is_it = |own: &(usize, _)| own.0 == place;
            let at = self.shared.get(guess).is_some_and(is_it).then_some(guess);
            match at.or_else(|| self.shared.iter().position(is_it)) {
                Some(at) => self.shared[at].1 += weight * slope * z,
                None => self.shared.push((place, weight * slope * z)),
            }
        }
    }

    /// The covariance of the standard normal variables, given the level's data.
    pub fn uncertainty(&self, spread: &Spread) -> Matrix2<f64> {
        let factor = spread.factor();
        let precision = Matrix2::identity() + factor.transpose() * self.effects * factor;
        precision.try_inverse().unwrap_or_else(Matrix2::zeros)
    }

    /// That of the effects.
    pub fn covariance(&self, spread: &Spread) -> Matrix2<f64> {
        spread.factor() * self.uncertainty(spread) * spread.factor().transpose()
    }

    /// Subtracts `shared' between shared` from `out`.
    fn subtract(&self, between: &Matrix2<f64>, out: &mut DMatrix<f64>) {
        for (column, own) in &self.shared {
            let times = between * own;
            self.shared.iter().for_each(|(row, other)| out[(*row, *column)] -= times.dot(other));
        }
    }

    /// Completes `information`, which already has `X' R^-1 X`, for a level of `count` observations.
    /// Log sigma is at the place `sigma`, and the `spreads` follow it. Any `sensitivities` get the
    /// derivatives of the coefficients' information in each spread.
    pub fn finish(
        &self,
        (spread, count): (&Spread, f64),
        (sigma, spreads): (usize, usize),
        information: &mut DMatrix<f64>,
        sensitivities: &mut [DMatrix<f64>],
    ) {
        let (covariance, changes) = (self.covariance(spread), spread.changes());
        self.subtract(&covariance, information);
        let absorbed = self.effects * covariance;
        let left = Matrix2::identity() - absorbed;
        let (marginal, with_sigma) = (left * self.effects, left * self.effects * left.transpose());
        information[(sigma, sigma)] +=
            2.0 * (count - 2.0 * absorbed.trace() + (absorbed * absorbed).trace());
        let turned = changes.map(|change| marginal * change);
        for i in 0..spreads {
            let (place, shared) = (sigma + 1 + i, (with_sigma * changes[i]).trace());
            information[(place, sigma)] += shared;
            information[(sigma, place)] += shared;
            for j in 0..spreads {
                information[(place, sigma + 1 + j)] += 0.5 * (turned[i] * turned[j]).trace();
            }
        }
        for (out, change) in sensitivities.iter_mut().zip(changes) {
            self.subtract(&(left.transpose() * change * left), out);
        }
    }
}
