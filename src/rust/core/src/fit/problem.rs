//! A model, its data and its constraints, as something to minimise.

use super::{Model, Objective, Quadratic, Quantity, Row};
use crate::curve::{Coordinate, Link};
use crate::dual::Wide;
use crate::likelihood::{Classes, Slope};
use crate::work;
use std::cell::RefCell;

/// Noise below this share of the curve is rounding error.
pub const LEAST_NOISE: f64 = 1e-11;
/// The logarithm of the largest magnitude that a reported term can hold.
pub const LN_LARGEST: f64 = 700.0;

/// A range, on its link scale, that a quantity must stay in. Equal ends fix it.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    /// What is constrained.
    pub quantity: Quantity,
    /// The range.
    pub range: [f64; 2],
}

impl Constraint {
    /// Fixes `quantity` at a link value.
    pub fn fixing(quantity: Quantity, link: f64) -> Self {
        Self { quantity, range: [link; 2] }
    }

    /// Whether this fixes its quantity.
    pub fn is_fixed(&self) -> bool {
        self.range[0] == self.range[1]
    }
}

/// The negative log-likelihood of a model over its coordinates.
#[derive(Clone)]
pub struct Problem<'a> {
    /// The model.
    pub model: Model,
    /// Its data.
    pub data: &'a Classes,
    /// The coordinates. Constraints on the error model's parameters narrow these.
    pub coordinates: Vec<Coordinate>,
    /// The constraints on the curve.
    pub constraints: Vec<Constraint>,
    /// The sigma at which the noise is as large as the curve, given the precisions.
    pub noise_unit: f64,
    values: RefCell<Vec<f64>>,
    slopes: RefCell<Vec<Wide>>,
}

impl<'a> Problem<'a> {
    /// With no constraints but that every parameter be a representable number.
    pub fn new(model: Model, data: &'a Classes) -> Self {
        let weight: f64 = data.classes.iter().map(|class| class.weight).sum();
        let noise_unit = model.sigma_unit() * (weight / data.count).sqrt();
        let mut coordinates = model.curve.coordinates(&model.frame);
        let range = [(LEAST_NOISE * noise_unit).ln(), f64::INFINITY];
        coordinates.push(Coordinate { range, ..Coordinate::FREE });
        coordinates.extend(model.error.info().extra.as_ref().map(|extra| extra.coordinate));
        let constraints = model
            .parameters()
            .filter(|&term| model.scale(term).link == Link::SignedLog)
            .map(|quantity| Constraint { quantity, range: [-LN_LARGEST, LN_LARGEST] })
            .collect();
        let (values, slopes) = Default::default();
        Self { model, data, coordinates, constraints, noise_unit, values, slopes }
    }

    /// The same problem with one more constraint.
    pub fn with(&self, Constraint { quantity, range }: Constraint) -> Self {
        let mut narrowed = self.on(self.data);
        let scale = self.model.scale(quantity);
        let (index, range) = match quantity {
            Quantity::Sigma => (self.model.curve.size(), range),
            Quantity::Extra if scale.link == Link::Log => (self.model.curve.size() + 1, range),
            Quantity::Extra => (self.model.curve.size() + 1, range.map(|end| scale.to_value(end))),
            _ => {
                match narrowed.constraints.iter_mut().find(|old| old.quantity == quantity) {
                    Some(old) => old.range = overlap(old.range, range),
                    None => narrowed.constraints.push(Constraint { quantity, range }),
                }
                return narrowed;
            }
        };
        let coordinate = &mut narrowed.coordinates[index];
        let inside = overlap(coordinate.range, range);
        for side in [0, 1] {
            if inside[side] != coordinate.range[side] {
                coordinate.edges[side] = None;
            }
        }
        coordinate.range = inside;
        narrowed
    }

    /// The same problem with a coordinate held at a value.
    pub fn holding(&self, index: usize, value: f64) -> Self {
        let mut held = self.on(self.data);
        held.coordinates[index].range = [value; 2];
        held
    }

    /// The same problem on other data.
    pub fn on<'b>(&self, data: &'b Classes) -> Problem<'b> {
        let (values, slopes) = Default::default();
        let (coordinates, constraints) = (self.coordinates.clone(), self.constraints.clone());
        let (model, noise_unit) = (self.model, self.noise_unit);
        Problem { model, data, coordinates, constraints, noise_unit, values, slopes }
    }

    /// The link range that a quantity is confined to.
    pub fn range(&self, quantity: Quantity) -> [f64; 2] {
        let (size, scale) = (self.model.curve.size(), self.model.scale(quantity));
        match quantity {
            Quantity::Sigma => self.coordinates[size].range,
            Quantity::Extra => self.coordinates[size + 1].range.map(|end| scale.standardise(end)),
            _ => self
                .constraints
                .iter()
                .find(|constraint| constraint.quantity == quantity)
                .map_or(Coordinate::FREE.range, |constraint| constraint.range),
        }
    }

    /// Whether a quantity is fixed.
    pub fn fixes(&self, quantity: Quantity) -> bool {
        let [lower, upper] = self.range(quantity);
        lower == upper
    }

    /// The number of curve parameters left to estimate.
    pub fn free_in_curve(&self) -> usize {
        let fixed = self.constraints.iter().filter(|constraint| constraint.is_fixed()).count();
        self.model.curve.size().saturating_sub(fixed)
    }

    /// The number of estimated parameters other than sigma.
    pub fn free(&self) -> usize {
        let extra = self.model.error.info().extra.is_some() && !self.fixes(Quantity::Extra);
        self.free_in_curve() + usize::from(extra)
    }

    /// Whether sigma has a closed form, and the expected information gives standard errors.
    pub fn is_gaussian(&self) -> bool {
        self.model.error.info().gaussian && !self.data.truncated
    }

    /// With very many classes one evaluation is long work, and must heed an interrupt itself.
    fn abandoned(&self) -> bool {
        self.data.classes.len() > 10_000 && work::stopped()
    }

    /// Calls `use_values` with the curve at each class.
    pub fn with_values<T>(&self, theta: &[f64], use_values: impl FnOnce(&[f64]) -> T) -> T {
        let (Model { curve, frame, .. }, data) = (&self.model, self.data);
        let mut mu = self.values.borrow_mut();
        mu.resize(data.points.len(), 0.0);
        curve.values(theta, frame, &data.points, data.logs, &mut mu);
        use_values(&mu)
    }

    /// The negative log-likelihood, after moving sigma to its closed form if `settle`.
    pub fn misfit(&self, theta: &mut [f64], settle: bool) -> f64 {
        if self.abandoned() {
            return f64::INFINITY;
        }
        let (error, size) = (self.model.error, self.model.curve.size());
        let mut mu = self.values.borrow_mut();
        mu.resize(self.data.points.len(), 0.0);
        self.model.curve.values(
            theta,
            &self.model.frame,
            &self.data.points,
            self.data.logs,
            &mut mu,
        );
        if settle {
            let [least, most] = self.coordinates[size].range;
            let sigma = error.sigma(self.data, &mu, self.model.noise(theta)[1]);
            theta[size] = sigma.ln().max(least).min(most);
        }
        self.misfit_at(&mu, theta)
    }

    fn misfit_at(&self, mu: &[f64], theta: &[f64]) -> f64 {
        let (error, data, noise) = (self.model.error, self.data, self.model.noise(theta));
        let truncation = if data.truncated { data.truncation(error, mu, noise) } else { 0.0 };
        let misfit = error.misfit(data, mu, noise) + truncation - data.constant;
        if misfit.is_finite() { misfit } else { f64::INFINITY }
    }

    /// The derivatives of the negative log-likelihood.
    pub fn slope(&self, theta: &[f64]) -> Slope {
        if self.abandoned() {
            return Slope::new(self.model.curve.size());
        }
        let (Model { curve, error, frame }, data) = (&self.model, self.data);
        let mut mu = self.slopes.borrow_mut();
        mu.resize(data.points.len(), 0.0.into());
        curve.slopes(theta, frame, &data.points, data.logs, &mut mu);
        let (mut slope, noise) = (Slope::new(curve.size()), self.model.noise(theta));
        error.slope(data, &mu, noise, &mut slope);
        if data.truncated {
            data.truncation_slope(*error, &mu, noise, &mut slope);
        }
        slope
    }

    /// The negative log-likelihood and its derivatives, from one pass over the curve.
    pub fn misfit_and_slope(&self, theta: &[f64]) -> (f64, Slope) {
        let slope = self.slope(theta);
        let mut mu = self.values.borrow_mut();
        mu.clear();
        mu.extend(self.slopes.borrow().iter().map(|mu| mu.value));
        (self.misfit_at(&mu, theta), slope)
    }

    /// A start from the curve's coordinates, inside the ranges and with sigma to suit.
    pub fn start(&self, curve: &[f64], extra: Option<f64>) -> Vec<f64> {
        let usual = self.model.error.info().extra.as_ref().map(|own| extra.unwrap_or(own.start));
        let mut theta: Vec<f64> =
            curve[..self.model.curve.size()].iter().copied().chain([0.0]).chain(usual).collect();
        for (value, coordinate) in theta.iter_mut().zip(&self.coordinates) {
            *value = value.max(coordinate.range[0]).min(coordinate.range[1]);
        }
        self.misfit(&mut theta, true);
        theta
    }
}

fn overlap(old: [f64; 2], new: [f64; 2]) -> [f64; 2] {
    new.map(|end| end.max(old[0]).min(old[1]))
}

impl Objective for Problem<'_> {
    fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    fn value(&self, theta: &mut [f64]) -> f64 {
        self.misfit(theta, self.is_gaussian())
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        let slope = self.slope(theta);
        for i in 0..theta.len() {
            out.gradient[i] = slope.gradient[i];
            for j in 0..=i {
                out.curvature[(i, j)] = slope.information[i][j];
                out.curvature[(j, i)] = slope.information[i][j];
            }
        }
    }

    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>) {
        rows.clear();
        rows.extend(self.constraints.iter().map(|Constraint { quantity, range }| {
            let link = self.model.link(*quantity, theta);
            Row::new(link.value, &link.slope[..theta.len()], *range)
        }));
    }
}
