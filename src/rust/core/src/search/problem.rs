//! A likelihood and its constraints, as something to minimise.

use super::{Atlas, Objective, Row};
use crate::curve::{Coordinate, Link};
use crate::likelihood::{Dataset, Likelihood, Measure, Model, Quadratic, Quantity, Sloped};
use std::rc::Rc;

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

/// A negative log-likelihood within constraints.
#[derive(Clone)]
pub struct Problem<'a> {
    /// What its coordinates mean.
    pub model: Model<'a>,
    /// The likelihood.
    pub likelihood: Rc<dyn Likelihood + 'a>,
    /// The coordinates. Constraints on the kind's own parameters narrow these.
    pub coordinates: Vec<Coordinate>,
    /// The other constraints.
    pub constraints: Vec<Constraint>,
    /// The shapes that a search scans.
    pub atlas: Atlas,
}

impl<'a> Problem<'a> {
    /// With no constraints but that every parameter be a representable number.
    pub fn new(model: Model<'a>, likelihood: Rc<dyn Likelihood + 'a>) -> Self {
        let constraints = model
            .curve_parameters()
            .filter(|&term| model.scale(term).link == Link::SignedLog)
            .map(|quantity| Constraint { quantity, range: [-LN_LARGEST, LN_LARGEST] })
            .collect();
        let (coordinates, atlas) = (likelihood.coordinates(), Atlas::default());
        Self { model, likelihood, coordinates, constraints, atlas }
    }

    /// That of `model` on `data`.
    pub fn on(model: Model<'a>, data: &'a Dataset<'a>) -> Self {
        Self::new(model, model.likelihood(data))
    }

    /// A quantity on its link scale.
    pub fn link(&self, quantity: Quantity, theta: &[f64]) -> Sloped {
        self.likelihood.link(quantity, theta)
    }

    /// The same problem with one more constraint.
    pub fn with(&self, constraint: Constraint) -> Self {
        self.clone().and(constraint)
    }

    /// This problem with one more constraint.
    pub fn and(mut self, Constraint { quantity, range }: Constraint) -> Self {
        let Some(index) = self.likelihood.coordinate_of(quantity) else {
            match self.constraints.iter_mut().find(|old| old.quantity == quantity) {
                Some(old) => old.range = overlap(old.range, range),
                None => self.constraints.push(Constraint { quantity, range }),
            }
            return self;
        };
        let (scale, coordinate) = (self.model.scale(quantity), &mut self.coordinates[index]);
        let raw = |end: f64| if scale.is_logarithmic() { end } else { scale.to_value(end) };
        let inside = overlap(coordinate.range, range.map(raw));
        for side in [0, 1] {
            // A spread that is fixed at zero has not run into an edge.
            if inside[side] != coordinate.range[side]
                || (range[0] == range[1] && self.model.kind.tags().is_some())
            {
                coordinate.edges[side] = None;
            }
        }
        coordinate.range = inside;
        self
    }

    /// The same problem with `quantities` fixed at the values that they have at `theta`.
    pub fn fixed_at(&self, quantities: &[Quantity], theta: &[f64]) -> Self {
        let there = |&own: &Quantity| Constraint::fixing(own, self.link(own, theta).value);
        quantities.iter().map(there).fold(self.clone(), Self::and)
    }

    /// The same problem with a coordinate held at a value.
    pub fn holding(&self, index: usize, value: f64) -> Self {
        self.confined(index, [value; 2])
    }

    /// The same problem with a coordinate kept within `range`.
    pub fn confined(&self, index: usize, range: [f64; 2]) -> Self {
        let mut within = Self { atlas: Atlas::default(), ..self.clone() };
        within.coordinates[index].range = range;
        within
    }

    /// The same problem on a cheaper stand-in for its data, if there is one.
    pub fn rough(&self) -> Option<Problem<'_>> {
        Some(Problem { likelihood: self.likelihood.rough()?, ..self.clone() })
    }

    /// The link range that a quantity is confined to.
    pub fn range(&self, quantity: Quantity) -> [f64; 2] {
        if let Some(index) = self.likelihood.coordinate_of(quantity) {
            let scale = self.model.scale(quantity);
            return self.coordinates[index].range.map(|end| scale.standardise(end));
        }
        let own = self.constraints.iter().find(|constraint| constraint.quantity == quantity);
        own.map_or(Coordinate::FREE.range, |constraint| constraint.range)
    }

    /// Whether a quantity is fixed.
    pub fn fixes(&self, quantity: Quantity) -> bool {
        let [lower, upper] = self.range(quantity);
        lower == upper
    }

    /// Whether the user has fixed or bounded any term of the curve.
    pub fn is_bounded(&self) -> bool {
        self.constraints.iter().any(|constraint| constraint.range[1] != LN_LARGEST)
    }

    fn count_fixed(&self, effects: bool) -> usize {
        let is_effect = |own: &Constraint| matches!(own.quantity.measure, Measure::Effect(_));
        self.constraints.iter().filter(|own| own.is_fixed() && is_effect(own) == effects).count()
    }

    /// The number of the curve's parameters left to estimate.
    pub fn free_in_curve(&self) -> usize {
        let is_held =
            |&own: &Quantity| self.likelihood.coordinate_of(own).is_some() && self.fixes(own);
        let held = self.model.curve_parameters().filter(is_held).count();
        self.model.curve.size().saturating_sub(self.count_fixed(false) + held)
    }

    /// The same, with the effects of covariates.
    pub fn free_in_mean(&self) -> usize {
        let effects = self.model.dimension() - self.model.first_effect();
        self.free_in_curve() + effects.saturating_sub(self.count_fixed(true))
    }

    /// The number of estimated parameters other than sigma.
    pub fn free(&self) -> usize {
        let own = (0..self.model.own_size()).map(|index| Quantity::from(Measure::Own(index)));
        let others = own.filter(|&own| Some(own) != self.model.sigma() && !self.fixes(own));
        self.free_in_mean() + others.count()
    }

    /// Whether there is a sigma to estimate.
    pub fn estimates_sigma(&self) -> bool {
        self.model.sigma().is_some_and(|sigma| !self.fixes(sigma))
    }

    /// The residual degrees of freedom; infinite if there is no sigma to estimate.
    pub fn df(&self) -> f64 {
        if self.estimates_sigma() {
            self.likelihood.informative() - self.free() as f64
        } else {
            f64::INFINITY
        }
    }

    /// `n / (n - p)`: from the maximum likelihood variance to the unbiased one. Random effects have
    /// no one such factor; see [`Degrees`](super::Degrees).
    pub fn inflation(&self) -> f64 {
        if self.model.random.is_some() { 1.0 } else { 1.0 + self.free() as f64 / self.df() }
    }

    /// Whether a coordinate is the correlation of an effect that does not vary.
    pub fn is_idle(&self, theta: &[f64], index: usize) -> bool {
        let (first, coordinates) = (self.model.first_spread(), &self.coordinates);
        let is_zero =
            |i: usize| coordinates[i].edges[0].is_some() && theta[i] <= coordinates[i].range[0];
        self.model.spreads() == 3 && index == first + 2 && (is_zero(first) || is_zero(first + 1))
    }

    /// A start within the ranges from its first coordinates, which are at least the curve's.
    pub fn start(&self, first: &[f64]) -> Vec<f64> {
        self.likelihood.start(first, &self.coordinates)
    }

    /// `theta` within the ranges, with zero for any coordinates that it lacks.
    pub fn clamp(&self, theta: &[f64]) -> Vec<f64> {
        let given = theta.iter().copied().chain(std::iter::repeat(0.0));
        given.zip(&self.coordinates).map(|(value, coordinate)| coordinate.clamp(value)).collect()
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
        self.likelihood.settle(theta, &self.coordinates)
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        self.likelihood.expand(theta, out);
    }

    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>) {
        rows.clear();
        let row = |own: &Constraint| Row::new(self.link(own.quantity, theta), own.range);
        rows.extend(self.constraints.iter().map(row));
    }

    fn resolution(&self) -> f64 {
        self.likelihood.resolution()
    }
}
