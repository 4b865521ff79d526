//! What an error model provides. Each is a location-scale family,
//! `response = mu + sigma * spread(mu) * noise`; the defaults are independent normal noise of
//! constant spread, and a model overrides what differs.

use super::{Classes, Layout, Pull, Pulls};
use crate::curve::{Coordinate, Frame, Term};
use crate::numeric::{HALF_LN_TAU, normal_cdf, normal_quantile};

/// An error model's parameter besides sigma. Its coordinate is what its term's formula would give.
pub struct Extra {
    /// How it is reported.
    pub term: Term,
    /// How it is searched.
    pub coordinate: Coordinate,
    /// Where a search starts.
    pub start: f64,
    /// Where the model is the one it extends.
    pub neutral: f64,
}

/// What is known of an error model without data.
pub struct ErrorInfo {
    /// Its name in `error`.
    pub name: &'static str,
    /// Whether the response is `ln y`.
    pub logs: bool,
    /// Whether the spread is in proportion to the curve.
    pub proportional: bool,
    /// How far the data collapse.
    pub layout: Layout,
    /// Its second parameter.
    pub extra: Option<Extra>,
    /// A model whose optimum is a good start for this one.
    pub start_from: Option<&'static str>,
    /// Whether [`ErrorModel::sigma`] is the maximum likelihood value and the expected
    /// information gives standard errors. If not, the solver and the Hessian do those jobs.
    pub gaussian: bool,
}

impl ErrorInfo {
    /// Those of normal error.
    pub const BASE: Self = Self {
        name: "normal",
        logs: false,
        proportional: false,
        layout: Layout::ByX,
        extra: None,
        start_from: None,
        gaussian: true,
    };
}

/// `[ln sigma, extra]`, from a kind's own coordinates.
#[inline]
pub fn noise(own: &[f64]) -> [f64; 2] {
    [own[0], own.get(1).copied().unwrap_or(0.0)]
}

/// An error model. `noise` is `[ln sigma, extra]`, and `mu` the curve at each class.
pub trait ErrorModel: Sync {
    /// Its name and needs.
    fn info(&self) -> &'static ErrorInfo;

    /// The factor of sigma at `mu`, and the derivative of its logarithm.
    #[inline]
    fn spread(&self, _mu: f64) -> (f64, f64) {
        (1.0, 0.0)
    }

    /// The y of a response.
    fn to_y(&self, response: f64) -> f64 {
        if self.info().logs { response.exp() } else { response }
    }

    /// The response of a y.
    fn to_response(&self, y: f64) -> f64 {
        if self.info().logs { y.max(0.0).ln() } else { y }
    }

    /// The sigma at which the noise is as large as the curve.
    fn sigma_unit(&self, frame: &Frame) -> f64 {
        if self.info().logs { 1.0 } else { frame.size / self.spread(frame.size).0 }
    }

    /// The log density of the noise.
    fn ln_density(&self, z: f64, _extra: f64) -> f64 {
        -HALF_LN_TAU - 0.5 * z * z
    }

    /// Its distribution function; the noise is symmetric.
    fn cdf(&self, z: f64, _extra: f64) -> f64 {
        normal_cdf(z)
    }

    /// Its quantile.
    fn quantile(&self, p: f64, _extra: f64) -> f64 {
        normal_quantile(p)
    }

    /// The weight of an observation with noise `z`, relative to one on the curve.
    fn weight(&self, _z: f64, _extra: f64) -> f64 {
        1.0
    }

    /// The correlation of the noise of observations `gap` years apart.
    fn correlation(&self, _gap: f64, _extra: f64) -> f64 {
        0.0
    }

    /// The best sigma for this curve, or a start for it.
    fn sigma(&self, data: &Classes, mu: &[f64], _extra: f64) -> f64 {
        let each = data.classes.iter().zip(mu).map(|(class, &mu)| {
            (class.squares + class.weight * (class.mean - mu).powi(2)) / self.spread(mu).0.powi(2)
        });
        (each.sum::<f64>() / data.count).sqrt()
    }

    /// The negative log-likelihood, less the data's constant and any truncation.
    fn misfit(&self, data: &Classes, mu: &[f64], [ln_sigma, extra]: [f64; 2]) -> f64 {
        let spreads = data.classes.iter().zip(mu).map(|(c, &mu)| c.count * self.spread(mu).0.ln());
        let ratio = self.sigma(data, mu, extra) * (-ln_sigma).exp();
        data.count * (HALF_LN_TAU + ln_sigma + 0.5 * ratio * ratio) + spreads.sum::<f64>()
    }

    /// Sets the derivatives of [`ErrorModel::misfit`].
    fn slope(&self, data: &Classes, mu: &[f64], [ln_sigma, _]: [f64; 2], out: &mut Pulls) {
        let (per_variance, mut scaled_squares) = ((-2.0 * ln_sigma).exp(), 0.0);
        for ((class, &mu), out) in data.classes.iter().zip(mu).zip(&mut out.each) {
            let (spread, rate) = self.spread(mu);
            let (precision, residual) = (per_variance / spread.powi(2), class.mean - mu);
            let squares = precision * (class.squares + class.weight * residual * residual);
            let pull = precision * class.weight;
            *out = Pull {
                by_mean: (class.count - squares) * rate - pull * residual,
                information: pull + 2.0 * class.count * rate * rate,
                with_sigma: 2.0 * class.count * rate,
                carried: 0.0,
            };
            scaled_squares += squares;
        }
        out.add_noise([data.count - scaled_squares, 0.0], [2.0 * data.count, 0.0, 0.0]);
    }
}
