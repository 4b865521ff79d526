//! A level's misfit as a function of the curve's height, and its integral over that height.
//!
//! With the shape fixed and the log height raised by `h`, the sum of squares is a parabola in `T`:
//! `e^h` for normal error, `h` for lognormal and `e^-h` for cv. So the integral needs no further
//! pass over the data.

use super::lattice::Lattice;
use super::rules::HERMITE;
use crate::likelihood::{Class, ErrorModel};
use crate::numeric::HALF_LN_TAU;

/// How the noise goes with the curve.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Normal,
    Lognormal,
    Cv,
}

/// The misfit `constant + tilt h + (least + bend (T - target)^2) / 2`, less `n ln(sigma)`.
#[derive(Clone, Copy, Default)]
pub struct Parabola {
    constant: f64,
    tilt: f64,
    least: f64,
    bend: f64,
    target: f64,
}

impl Form {
    pub fn of(error: &dyn ErrorModel) -> Self {
        match (error.info().logs, !error.info().proportional) {
            (true, _) => Self::Lognormal,
            (false, true) => Self::Normal,
            (false, false) => Self::Cv,
        }
    }

    /// `T`, with its first and second derivatives, from `h` and its exponential.
    #[inline]
    fn stretch(self, h: f64, exp: impl FnOnce() -> f64) -> [f64; 3] {
        match self {
            Self::Normal => [exp(); 3],
            Self::Lognormal => [h, 1.0, 0.0],
            Self::Cv => {
                let inverse = 1.0 / exp();
                [inverse, -inverse, inverse]
            }
        }
    }

    /// That of classes, each with the curve's value there. `precision` is `1 / sigma^2`.
    #[inline]
    pub fn parabola<'a>(
        self,
        each: impl Iterator<Item = (&'a Class, f64)>,
        precision: f64,
    ) -> Parabola {
        let ([mut bend, mut cross, mut total], [mut constant, mut tilt]) = ([0.0; 3], [0.0; 2]);
        for (&Class { count, weight, mean, squares, .. }, mu) in each {
            let parts = match self {
                Self::Normal => {
                    [weight * mu * mu, weight * mu * mean, squares + weight * mean * mean]
                }
                Self::Lognormal => {
                    [weight, weight * (mean - mu), squares + weight * (mean - mu).powi(2)]
                }
                Self::Cv => {
                    (constant, tilt) = (constant + count * mu.ln(), tilt + count);
                    [(squares + weight * mean * mean) / (mu * mu), weight * mean / mu, weight]
                }
            };
            (bend, cross, total) = (bend + parts[0], cross + parts[1], total + parts[2]);
        }
        let target = if bend > 0.0 { cross / bend } else { 0.0 };
        let least = precision * (total - target * cross).max(0.0);
        Parabola { constant, tilt, least, bend: precision * bend, target }
    }

    /// The misfit's derivative in the curve at a class, averaged over heights.
    #[inline]
    pub fn pull(self, class: &Class, mu: f64, over: &Average, precision: f64) -> f64 {
        let &Class { count, weight, mean, squares, .. } = class;
        let [first, second] = over.moments;
        match self {
            Self::Normal => precision * weight * (second * mu - first * mean),
            Self::Lognormal => precision * weight * (mu + first - mean),
            Self::Cv => {
                let total = squares + weight * mean * mean;
                (count + precision * (first * weight * mean - second * total / mu) / mu) / mu
            }
        }
    }

    /// The information on the curve at a class, over `1 / sigma^2`, once the curve is raised by `h`.
    /// It is for slopes that are taken before that.
    #[inline]
    pub fn weight(self, class: &Class, mu: f64, exp_2h: f64) -> f64 {
        match self {
            Self::Normal => class.weight * exp_2h,
            Self::Lognormal => class.weight,
            Self::Cv => class.weight / (mu * mu),
        }
    }
}

/// What the gradient needs of the heights, weighted by their likelihood.
#[derive(Clone, Copy, Default)]
pub struct Average {
    /// The logarithm of the integral.
    pub ln_value: f64,
    /// The means of `T` and of its square.
    moments: [f64; 2],
    /// The mean sum of squares, over `sigma^2`.
    pub squares: f64,
    /// The misfit's derivatives in the mean and the variance of `h`.
    pub by_mean: f64,
    pub by_variance: f64,
}

/// The integral over `h = mean + sd z`, for a standard normal `z`.
#[derive(Clone, Copy)]
pub struct Heights {
    pub form: Form,
    pub parabola: Parabola,
    pub mean: f64,
    pub sd: f64,
}

/// The integrand's peak in `z`.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub z: f64,
    width: f64,
    /// Laplace's approximation to the logarithm of the integral.
    pub ln_value: f64,
}

/// `e^x`, by a series that is quicker than the library's where `x` is small, as it mostly is here.
#[inline]
fn near_exp(x: f64) -> f64 {
    if x.abs() > 0.25 {
        return x.exp();
    }
    let (square, fourth) = (x * x, (x * x) * (x * x));
    let low = (1.0 + x) + square * (1.0 / 2.0 + x * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + x * (1.0 / 120.0)) + square * (1.0 / 720.0 + x * (1.0 / 5040.0));
    low + fourth * (middle + fourth * (1.0 / 40_320.0 + x * (1.0 / 362_880.0)))
}

impl Heights {
    /// The part of the misfit that depends on `h`, with its two derivatives; and `T`.
    #[inline]
    fn at(&self, h: f64, exp: impl FnOnce() -> f64) -> ([f64; 3], f64) {
        let (Parabola { tilt, bend, target, .. }, [t, slope, turn]) =
            (self.parabola, self.form.stretch(h, exp));
        let gap = t - target;
        let misfit = tilt * h + 0.5 * bend * gap * gap;
        ([misfit, tilt + bend * gap * slope, bend * (slope * slope + gap * turn)], t)
    }

    fn rest(&self) -> f64 {
        self.parabola.constant + 0.5 * self.parabola.least
    }

    /// Newton's method, from the weighted mean of the prior's height and the data's.
    pub fn peak(&self) -> Peak {
        let (Self { mean, sd, .. }, Parabola { bend, target, .. }) = (*self, self.parabola);
        let (best, information) = match self.form {
            Form::Lognormal => (target, bend),
            _ if sd == 0.0 || target <= 0.0 => (mean, 0.0),
            Form::Normal => (target.ln(), bend * target * target),
            Form::Cv => (-target.ln(), bend * target * target),
        };
        let mut z = (best - mean) * sd * information / (1.0 + sd * sd * information);
        let (mut depth, mut curvature) = (0.0, 1.0);
        for _ in 0..40 {
            let h = mean + sd * z;
            let ([misfit, slope, turn], _) = self.at(h, || h.exp());
            curvature = (1.0 + sd * sd * turn).max(0.5);
            let step = -(z + sd * slope) / curvature;
            let gain = 0.5 * curvature * step * step;
            depth = misfit + 0.5 * z * z - gain;
            z += if (sd * step).abs() > 1.0 { step.signum() / sd } else { step };
            if gain.is_nan() || gain < 2e-3 {
                break;
            }
        }
        let width = curvature.sqrt().recip();
        Peak { z, width, ln_value: width.ln() - depth - self.rest() }
    }

    /// Gauss-Hermite around the `peak`, with more nodes the more skewed the integrand can be.
    pub fn average(&self, peak: &Peak) -> Average {
        let (Self { mean, sd, .. }, centre) = (*self, self.mean + self.sd * peak.z);
        let (spread, exp) = (sd * peak.width, centre.exp());
        let depth = self.at(centre, || exp).0[0] + 0.5 * peak.z * peak.z;
        // Both forms of the derivatives are exact, and each cancels badly where the other is used.
        let by_data = peak.width * peak.width < 0.5;
        let mut sums = [0.0; 5];
        let mut add = |x: f64, weight: f64, exp: f64, ln_rule: f64| {
            let z = peak.z + peak.width * x;
            let ([misfit, slope, turn], t) = self.at(mean + sd * z, || exp);
            let share = weight * near_exp(depth - misfit - 0.5 * z * z - ln_rule);
            let own = if by_data { [-z, 1.0 - z * z] } else { [slope, turn - slope * slope] };
            let gap = t - self.parabola.target;
            let parts = [1.0, gap, gap * gap, own[0], own[1]];
            if share > 0.0 {
                sums = std::array::from_fn(|i| sums[i] + share * parts[i]);
            }
        };
        let skew = if self.form == Form::Lognormal { 0.0 } else { spread };
        match [1e-3, 0.012, 0.045, 0.15].iter().position(|&most| skew < most) {
            _ if sd == 0.0 => add(0.0, 1.0, exp, 0.0),
            Some(rule) => {
                add(0.0, HERMITE[rule].middle, exp, 0.0);
                for &(x, weight) in &HERMITE[rule].pairs {
                    let factor = near_exp(spread * x);
                    add(x, weight, exp * factor, -0.5 * x * x);
                    add(-x, weight, exp / factor, -0.5 * x * x);
                }
            }
            None => {
                let mut lattice = Lattice::default();
                let ln_step = lattice.cover(|mark| {
                    let z = peak.z + peak.width * mark.z();
                    let exp = (mean + sd * z).exp();
                    (-self.at(mean + sd * z, || exp).0[0] - 0.5 * z * z, exp)
                });
                for node in &lattice.nodes {
                    add(node.mark.z(), 1.0, node.found, HALF_LN_TAU - ln_step);
                }
            }
        }
        let ([_, gap, squared, slope, turn], Parabola { least, bend, target, .. }) =
            (sums.map(|sum| sum / sums[0]), self.parabola);
        let unit = if by_data { sd } else { 1.0 };
        Average {
            ln_value: (sums[0] * peak.width).ln() - depth - self.rest(),
            moments: [target + gap, target * (target + 2.0 * gap) + squared],
            squares: least + bend * squared,
            by_mean: slope / unit,
            by_variance: 0.5 * turn / (unit * unit),
        }
    }
}
