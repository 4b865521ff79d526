//! Simulated data for every kind, with and without covariates.
#![allow(dead_code, reason = "each test file uses a part")]

use fishcurves_core::curve::{CURVES, Curve, Family, curve_named};
use fishcurves_core::likelihood::{Covariates, Kind, Observation};
use fishcurves_core::work::{stream, uniform};

pub fn assert_near(actual: f64, expected: f64, tolerance: f64, what: &str) {
    let close = (actual - expected).abs() <= tolerance * (1.0 + expected.abs());
    assert!(close, "{what}: {actual} is not {expected}");
}

/// Checks `gradient` against central differences of `value` at `theta`.
pub fn assert_gradient(value: impl Fn(&[f64]) -> f64, gradient: &[f64], theta: &[f64], what: &str) {
    for (index, &exact) in gradient.iter().enumerate() {
        let at = |by: f64| {
            let mut moved = theta.to_vec();
            moved[index] += by;
            value(&moved)
        };
        assert_near(exact, (at(1e-6) - at(-1e-6)) / 2e-6, 2e-5, &format!("{what} in {index}"));
    }
}

pub fn curve(name: &str) -> &'static dyn Curve {
    curve_named(name).expect(name)
}

/// The curves that a kind goes with.
pub fn curves_of(kind: &'static dyn Kind) -> impl Iterator<Item = &'static dyn Curve> {
    CURVES.iter().copied().filter(move |curve| kind.suits(curve.info().family))
}

/// `count` observations for a family, in six cells, with a gap after every third year.
pub fn sample(family: Family, count: u32, seed: u64) -> Vec<Observation> {
    let mut random = stream(seed, 0, 0);
    let one = |i: u32| {
        let (x, cell) = (1.0 + f64::from(i % 23) * 0.4, i % 6);
        let (male, noise) = (f64::from(cell % 2), uniform(&mut random));
        let y = match family {
            Family::Maturity => f64::from(noise < 1.0 / (1.0 + (5.0 - male - x).exp())),
            _ => 60.0 - 5.0 * male - 45.0 * (-0.3 * x).exp() + 8.0 * (noise - 0.5),
        };
        Observation { cell, year: f64::from(i + i / 3), ..Observation::new(x, y) }
    };
    (0..count).map(one).collect()
}

/// The values of a factor and of a measurement in the six cells.
pub const SEX: [f64; 6] = [0.0, 1.0, 0.0, 1.0, 0.0, 1.0];
pub const TEMPERATURE: [f64; 6] = [-1.0, 0.5, 2.0, -0.5, 0.25, 1.5];

/// These `columns` on each of `terms`.
pub fn covariates(terms: &[&str], columns: &[[f64; 6]]) -> Covariates {
    let matrices: Vec<_> = terms.iter().map(|&term| (term, columns.as_flattened())).collect();
    let names =
        terms.iter().flat_map(|term| (0..columns.len()).map(move |i| format!("{term}:{i}")));
    Covariates::new(&matrices, names.collect(), [6, 6]).expect("covariates")
}

pub fn parameter_names(curve: &dyn Curve) -> Vec<&'static str> {
    curve.info().terms[..curve.size()].iter().map(|term| term.name).collect()
}
