//! A curve under an error model, in a frame.

use super::Quantity;
use crate::curve::{Curve, Family, Frame};
use crate::likelihood::ErrorModel;

/// What gives working coordinates their meaning: the curve's come first, then `ln sigma`, then
/// the error model's extra one.
#[derive(Clone, Copy)]
pub struct Model {
    /// The curve.
    pub curve: &'static dyn Curve,
    /// The error model.
    pub error: &'static dyn ErrorModel,
    /// The extent of the data.
    pub frame: Frame,
}

impl Model {
    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.curve.size() + 1 + usize::from(self.error.info().extra.is_some())
    }

    /// `[ln sigma, extra]`.
    #[inline]
    pub fn noise(&self, theta: &[f64]) -> [f64; 2] {
        let at = self.curve.size();
        [theta[at], theta.get(at + 1).copied().unwrap_or(0.0)]
    }

    /// The curve at `x`, or with `logs` its logarithm.
    pub fn plain(&self, theta: &[f64], x: f64, logs: bool) -> f64 {
        let mut out = [0.0];
        self.curve.values(theta, &self.frame, &[x.into()], logs, &mut out);
        out[0]
    }

    /// The curve at `x`.
    pub fn curve_at(&self, theta: &[f64], x: f64) -> f64 {
        self.plain(theta, x, false)
    }

    /// The curve at `x`, on the scale of the error model's response.
    pub fn response(&self, theta: &[f64], x: f64) -> f64 {
        self.plain(theta, x, self.error.info().logs)
    }

    /// The y of a response.
    pub fn to_y(&self, response: f64) -> f64 {
        if self.error.info().logs { response.exp() } else { response }
    }

    /// The response of a y.
    pub fn to_response(&self, y: f64) -> f64 {
        if self.error.info().logs { y.max(0.0).ln() } else { y }
    }

    /// The sigma at which the noise is as large as the curve.
    pub fn sigma_unit(&self) -> f64 {
        if self.error.info().logs {
            return 1.0;
        }
        self.frame.size / self.error.spread(self.frame.size).0
    }

    /// The reported parameters, one per coordinate.
    pub fn parameters(&self) -> impl Iterator<Item = Quantity> + use<> {
        let extra = self.error.info().extra.as_ref().map(|_| Quantity::Extra);
        (0..self.curve.size()).map(Quantity::Term).chain([Quantity::Sigma]).chain(extra)
    }

    /// Every named quantity: the parameters, then the derived terms.
    pub fn terms(&self) -> impl Iterator<Item = Quantity> + use<> {
        let info = self.curve.info();
        let birth = (info.family == Family::Growth).then_some(Quantity::Birth);
        self.parameters()
            .chain((self.curve.size()..info.terms.len()).map(Quantity::Term))
            .chain(birth)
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
