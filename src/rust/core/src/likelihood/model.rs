//! A curve, a kind of data, and any covariates and random effects, in a frame: what gives
//! coordinates their meaning.

use super::Latent;
use super::error::{ErrorModel, Normal};
use super::latent::Mixture;
use super::means::Means;
use super::random::Marginal;
use super::{Dataset, Design, Kind, Likelihood, Measure, Observation, Place, Quantity, Random};
use super::{Sloped, Table};
use crate::curve::{Coordinate, Curve, Family, Frame, Point};
use crate::dual::Real;
use std::rc::Rc;

/// The curve's coordinates come first, then its own (the kind's, and the spreads of any random
/// effects or readings), then the effects of covariates.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    /// The curve.
    pub curve: &'static dyn Curve,
    /// The kind of data, with its error model.
    pub kind: &'static dyn Kind,
    /// The extent of the data.
    pub frame: Frame,
    /// The covariates. With them, the curve's coordinates are those at their centre.
    pub design: Option<Design<'a>>,
    /// The parameters that vary at random. With them, the curve is that of the typical level.
    pub random: Option<&'a Random>,
    /// What is hidden of the ages. It goes with neither covariates nor random effects.
    pub latent: Option<Latent>,
}

impl Model<'static> {
    /// With no covariates.
    pub fn new(curve: &'static dyn Curve, kind: &'static dyn Kind, frame: Frame) -> Self {
        Self { curve, kind, frame, design: None, random: None, latent: None }
    }
}

impl<'a> Model<'a> {
    /// Its likelihood on `data`.
    pub fn likelihood(self, data: &'a Dataset<'a>) -> Rc<dyn Likelihood + 'a> {
        match (self.kind.error(), self.latent) {
            (Some(error), _) if self.random.is_some() => Rc::new(Marginal::new(self, error, data)),
            (Some(error), Some(latent)) => Rc::new(Mixture::new(self, (error, latent), data)),
            _ => self.kind.likelihood(self, data),
        }
    }

    /// The same model without its random effects.
    pub fn without_random(&self) -> Self {
        Self { random: None, ..*self }
    }

    /// The same model without those or its covariates.
    pub fn pooled(&self) -> Model<'static> {
        Model { latent: self.latent, ..Model::new(self.curve, self.kind, self.frame) }
    }

    /// The index of the first effect's coordinate.
    pub fn first_effect(&self) -> usize {
        self.curve.size() + self.own_size()
    }

    /// The number of its own coordinates.
    #[inline]
    pub fn own_size(&self) -> usize {
        let readings = self.latent.is_some_and(|latent| latent.readings);
        self.kind.size() + self.spreads() + usize::from(readings)
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.first_effect() + self.design.map_or(0, |design| design.size())
    }

    /// The kind's own coordinates, and then the spreads.
    #[inline]
    pub fn own<'b>(&self, theta: &'b [f64]) -> &'b [f64] {
        &theta[self.curve.size()..self.first_effect()]
    }

    /// The curve's coordinates, then `own`, then the effects'.
    pub fn coordinates(&self, own: impl IntoIterator<Item = Coordinate>) -> Vec<Coordinate> {
        let mut coordinates = self.curve.coordinates(&self.frame);
        coordinates.extend(own);
        coordinates.resize(self.dimension(), Coordinate::FREE);
        coordinates
    }

    /// The coordinate that a quantity is, if it is one: each of the kind's own parameters is.
    pub fn coordinate_of(&self, quantity: Quantity) -> Option<usize> {
        let size = self.curve.size();
        match quantity.measure {
            Measure::Own(index) => Some(size + index),
            Measure::Term(index) if index < size && self.curve.info().direct => Some(index),
            _ => None,
        }
    }

    /// Whether the data show the curve only indirectly, and not as its values at their x.
    pub fn is_indirect(&self) -> bool {
        self.kind.tags().is_some() || self.kind.frequencies().is_some()
    }

    /// The curve with the coordinates `theta` at `x`, or with `logs` its logarithm.
    pub fn plain(&self, theta: &[f64], x: f64, logs: bool) -> f64 {
        let mut out = [0.0];
        self.curve.values(theta, &self.frame, &[x.into()], logs, &mut out);
        out[0]
    }

    /// The curve with the coordinates `theta` at `x`.
    pub fn curve_at(&self, theta: &[f64], x: f64) -> f64 {
        self.plain(theta, x, false)
    }

    /// The coordinates of the curve at `place`.
    fn curve_in(&self, theta: &[f64], place: Place) -> Vec<f64> {
        let size = self.curve.size();
        match self.shifter(theta) {
            Some(shifter) if place != Place::Centre => {
                shifter.curve(place.cell().into())[..size].to_vec()
            }
            _ => theta[..size].to_vec(),
        }
    }

    /// The curve of `place` at `x`, or with `logs` its logarithm.
    pub fn at_place(&self, theta: &[f64], place: Place, x: f64, logs: bool) -> f64 {
        match self.design {
            None => self.plain(theta, x, logs),
            Some(_) if !self.is_known(Quantity::from(Measure::At(x)).at(place)) => f64::NAN,
            Some(_) => self.plain(&self.curve_in(theta, place), x, logs),
        }
    }

    /// The curve at `x` in a cell, on the kind's scale and with its gradient.
    pub fn response(&self, theta: &[f64], x: f64, cell: u32) -> Sloped {
        let at = Quantity::from(Measure::At(x)).at(Place::Cell(cell));
        match (self.kind.logs(), self.curve.positive()) {
            (true, true) => self.raw(at, theta),
            (true, false) => self.raw(at, theta).map(Real::ln),
            (false, _) => self.value(at, theta),
        }
    }

    /// The curve at each x in its cell, on the kind's scale.
    pub fn responses(&self, theta: &[f64], places: impl Iterator<Item = (f64, u32)>) -> Vec<f64> {
        let (points, cells): (Vec<Point>, Vec<u32>) =
            places.map(|(x, cell)| (Point::from(x), cell)).unzip();
        Means::new(*self, &points, &cells).with_values(theta, <[f64]>::to_vec)
    }

    /// Each complete row among `rows`, with its observation and the curve there.
    pub fn along_rows<'b>(
        &self,
        theta: &[f64],
        table: &'b Table,
        rows: Option<&'b [u32]>,
    ) -> impl Iterator<Item = (usize, Observation, f64)> + use<'b> {
        let complete =
            move || table.each_row(rows).filter_map(|row| Some((row, table.observation(row)?)));
        let mu = self.responses(theta, complete().map(|(_, one)| (one.x, one.cell)));
        complete().zip(mu).map(|((row, one), mu)| (row, one, mu))
    }

    /// Whether the response is `ln y`.
    pub fn logs_y(&self) -> bool {
        self.kind.error().is_some_and(|error| error.info().logs)
    }

    /// Sigma, if the kind has one.
    pub fn sigma(&self) -> Option<Quantity> {
        self.scatter().map(|_| Measure::Own(0).into())
    }

    /// The distribution that a new observation is given, if the data scatter about a curve.
    pub fn scatter(&self) -> Option<&'static dyn ErrorModel> {
        self.kind.error().or(self.kind.tags().map(|_| &Normal as _))
    }

    /// The curve's parameters.
    pub fn curve_parameters(&self) -> impl Iterator<Item = Quantity> + use<> {
        (0..self.curve.size()).map(|index| Measure::Term(index).into())
    }

    /// The reported parameters, one per coordinate.
    pub fn parameters(&self) -> impl Iterator<Item = Quantity> + use<'a> {
        let effects = self.design.into_iter().flat_map(|design| design.effects());
        let rest = (0..self.own_size()).map(Measure::Own).chain(effects.map(Measure::Effect));
        self.curve_parameters().chain(rest.map(Quantity::from))
    }

    /// Every named quantity: the parameters, then the derived terms, then the effects that these
    /// data say nothing of.
    pub fn terms(&self) -> impl Iterator<Item = Quantity> + use<'a> {
        let info = self.curve.info();
        let birth = (info.family == Family::Growth).then_some(Measure::Birth);
        let absent = self.design.into_iter().flat_map(|design| design.absent());
        let derived = (self.curve.size()..info.terms.len()).map(Measure::Term).chain(birth);
        let derived =
            derived.chain(self.kind.tags().into_iter().flat_map(|_| [0, 1].map(Measure::Yearly)));
        self.parameters().chain(derived.chain(absent.map(Measure::Effect)).map(Quantity::from))
    }

    /// The term called `name`.
    pub fn term(&self, name: &str) -> Option<Quantity> {
        self.terms().find(|&term| self.name(term) == name)
    }

    /// Whether `quantity` is one of [`Model::parameters`].
    pub fn is_parameter(&self, quantity: Quantity) -> bool {
        self.parameters().any(|parameter| parameter == quantity)
    }
}
