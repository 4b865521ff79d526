//! Priors on what is not sampled directly: the effects of covariates, and terms at their reference
//! level. The sampler moves the curve at the covariates' centre, which is a shear of those.

use super::Parameter;
use crate::curve::{Link, Scale};
use crate::dual::{Dual, Real};
use crate::likelihood::{Measure, Model, Place, Quadratic, Sloped};
use nalgebra::DVector;

/// One such prior.
pub struct Factor {
    /// What it is on.
    pub parameter: Parameter,
    /// The gradient of an effect, which is linear in the coordinates.
    linear: Option<Vec<f64>>,
}

/// The logarithm of the derivative of a term in its formula.
fn ln_stretch(scale: Scale, raw: Dual<1>) -> Dual<1> {
    match scale.link {
        Link::Log => raw,
        Link::SignedLog => raw.ln_cosh(),
        _ => 0.0.into(),
    }
}

impl Factor {
    /// That of `parameter`, in a model whose coordinates are like `theta`.
    pub fn new(parameter: Parameter, model: &Model, theta: &[f64]) -> Self {
        let is_effect = matches!(parameter.quantity.measure, Measure::Effect(_));
        Self { linear: is_effect.then(|| model.raw(parameter.quantity, theta).slope), parameter }
    }

    fn raw(&self, model: &Model, theta: &[f64]) -> Sloped {
        let Some(slope) = self.linear.clone() else {
            return model.raw(self.parameter.quantity, theta);
        };
        Sloped { value: slope.iter().zip(theta).map(|(by, at)| by * at).sum(), slope }
    }

    /// The parameter as reported.
    pub fn value(&self, model: &Model, theta: &[f64]) -> f64 {
        self.parameter.scale.reported(self.raw(model, theta).value)
    }

    /// The log density of what the parameter's formula gives. A default prior on a term only
    /// confines it here, since that prior is on the curve at the centre.
    fn of_raw(&self, raw: f64) -> Dual<1> {
        let (Parameter { prior, scale, support, .. }, raw) =
            (&self.parameter, Dual::variable(raw, 0));
        let value = scale.reported(raw);
        match prior.filter(|_| self.parameter.given || self.linear.is_some()) {
            _ if !(value.value > support[0] && value.value < support[1]) => {
                f64::NEG_INFINITY.into()
            }
            Some(prior) => prior.ln_density(value) + ln_stretch(*scale, raw),
            None => 0.0.into(),
        }
    }

    /// Its log density, whose gradient is added to `gradient`.
    pub fn add(&self, model: &Model, theta: &[f64], gradient: &mut [f64]) -> f64 {
        let own = self.raw(model, theta).map(|raw| self.of_raw(raw.value));
        let total = if self.parameter.given && self.linear.is_none() {
            let centre = model.raw(self.parameter.quantity.at(Place::Centre), theta);
            own.minus(&centre.map(|raw| ln_stretch(self.parameter.scale, raw)))
        } else {
            own
        };
        gradient.iter_mut().zip(total.slope).for_each(|(to, own)| *to += own);
        total.value
    }

    /// Adds its curvature to `out`.
    pub fn add_information(&self, model: &Model, theta: &[f64], out: &mut Quadratic) {
        let (raw, step) = (self.raw(model, theta), 1e-6 * self.parameter.scale.unit());
        let [before, after] = [-step, step].map(|by| self.of_raw(raw.value + by).slope[0]);
        let slope = DVector::from_vec(raw.slope);
        out.curvature.ger(((before - after) / (2.0 * step)).max(0.0), &slope, &slope, 1.0);
    }

    /// The link range that a start should be in: well inside the support.
    pub fn inner_range(&self) -> [f64; 2] {
        let [lower, upper] = self.parameter.support.map(|end| self.parameter.scale.to_link(end));
        let margin = (0.05 * (upper - lower)).min(1e-3);
        [lower + margin, upper - margin]
    }
}
