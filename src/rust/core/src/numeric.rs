//! Root finding and the distributions behind tests and intervals.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::brent::BrentRoot;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};
use statrs::function::{beta::checked_beta_reg, erf};
use std::cell::RefCell;
use std::f64::consts::SQRT_2;

/// `ln(2 pi) / 2`.
pub const HALF_LN_TAU: f64 = 0.918_938_533_204_672_8;

struct Equation<F>(RefCell<F>);

impl<F: FnMut(f64) -> f64> CostFunction for Equation<F> {
    type Param = f64;
    type Output = f64;
    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0.borrow_mut()(*x).clamp(-1e100, 1e100))
    }
}

/// A zero of `f` between `from` and `to`, if its sign changes there.
pub fn root(f: impl FnMut(f64) -> f64, from: f64, to: f64, tolerance: f64) -> Option<f64> {
    let result = Executor::new(Equation(RefCell::new(f)), BrentRoot::new(from, to, tolerance))
        .configure(|state| state.max_iters(200))
        .run()
        .ok()?;
    result.state().get_param().copied().filter(|_| !result.state().get_cost().is_nan())
}

/// The standard normal density.
pub fn normal_density(z: f64) -> f64 {
    (-0.5 * z * z - HALF_LN_TAU).exp()
}

/// The standard normal distribution function.
pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erf::erfc(-z / SQRT_2)
}

/// The standard normal quantile.
pub fn normal_quantile(p: f64) -> f64 {
    -SQRT_2 * erf::erfc_inv(2.0 * p)
}

/// Beyond this the incomplete beta function loses digits and an expansion in `1 / df` is exact.
const MANY_DF: f64 = 2e4;

/// Student's distribution function; `df` may be infinite.
pub fn student_cdf(t: f64, df: f64) -> f64 {
    if t.is_infinite() {
        return if t > 0.0 { 1.0 } else { 0.0 };
    }
    if df > MANY_DF {
        return normal_cdf(t * (1.0 - 0.25 / df) / (1.0 + 0.5 * t * t / df).sqrt());
    }
    let tail = 0.5 * checked_beta_reg(0.5 * df, 0.5, df / (df + t * t)).unwrap_or(f64::NAN);
    if t > 0.0 { 1.0 - tail } else { tail }
}

/// Student's quantile; `df` may be infinite.
pub fn student_quantile(p: f64, df: f64) -> f64 {
    let tail = p.min(1.0 - p);
    let z = -normal_quantile(tail);
    if df.is_infinite() || z == 0.0 || !z.is_finite() {
        return normal_quantile(p);
    }
    // Fisher's expansion in 1 / df brackets it closely unless the tail is far; failing that, it
    // lies between the normal's quantile and the Cauchy's.
    let first = (z * z + 1.0) / (4.0 * df);
    let cauchy = 1.0 / (std::f64::consts::PI * tail).tan();
    let gap = |ln_t: f64| (student_cdf(-ln_t.exp(), df) / tail).ln();
    let near = z.ln() + first.ln_1p();
    let close = root(gap, near, near + 4.0 * first * first + 1e-9, 1e-12);
    let t = close
        .or_else(|| root(gap, (0.99 * z).ln(), (1.01 * cauchy).ln(), 1e-12))
        .map_or(f64::NAN, f64::exp);
    if p < 0.5 { -t } else { t }
}

/// The upper tail of the F distribution.
pub fn f_tail(statistic: f64, df1: f64, df2: f64) -> f64 {
    match FisherSnedecor::new(df1, df2) {
        Ok(f) if statistic.is_finite() => f.sf(statistic.max(0.0)),
        _ => f64::NAN,
    }
}

/// `count` evenly spaced values, ends included.
pub fn spaced(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| from + (to - from) * i as f64 / (count.max(2) - 1) as f64)
}

/// The quantile of sorted values, interpolated as R's default is. Infinite values are allowed.
pub fn quantile(sorted: &[f64], p: f64) -> f64 {
    if sorted.is_empty() || p.is_nan() {
        return f64::NAN;
    }
    let place = p.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below.is_finite() && above.is_finite() {
        below + place.fract() * (above - below)
    } else if place.fract() < 0.5 {
        below
    } else {
        above
    }
}

/// The median, or NaN if there are no values.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    quantile(&sorted(values), 0.5)
}

/// The first of `weights` at which their running total reaches `total`.
pub fn pick(mut weights: impl Iterator<Item = f64>, mut total: f64) -> Option<usize> {
    weights.position(|weight| {
        total -= weight;
        total <= 0.0
    })
}

/// The values that are not NaN, in order.
pub fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}
