//! Pieces that the growth curves share.
//!
//! All of them move from one size to another along `(1 - e^(-k s)) / (1 - e^(-k))`, where `s` is
//! age as a share of the range and `k` is the rate times that range (Schnute 1981).

use super::{Coordinate, Edge};
use crate::dual::Real;

/// The largest exponent used, with room below the overflow of `exp`.
pub const STEEPEST: f64 = 600.0;
/// The logarithm of a rate that cannot be told from zero.
pub const LN_SLOWEST: f64 = -20.0;
/// The logarithm of a relative change that cannot be told from none.
pub const LN_FLAT: f64 = -30.0;

const INF: f64 = f64::INFINITY;

/// The limit of a rate of zero, for a curve that then grows exponentially.
pub const EXPONENTIAL: Edge = Edge::new(
    "No asymptote: growth does not slow down within these ages, so this curve gives no Linf. \
     Report its lengths at the ages sampled, and none beyond them. Older fish are needed to \
     estimate Linf; or fix it at a value from another study.",
    &[("Linf", INF), ("K", 0.0), ("ti", INF)],
);
/// The limit of a rate of zero, for a von Bertalanffy curve.
pub const STRAIGHT: Edge = Edge::new(
    "No asymptote: these fish grow in a straight line, so this curve gives neither Linf nor K. \
     Report its lengths at the ages sampled, and none beyond them. Older fish are needed to \
     estimate Linf; or fix it at a value from another study.",
    &[("Linf", INF), ("K", 0.0), ("phi_prime", INF)],
);
/// The limit of an infinite rate.
pub const STEP: Edge = Edge::new(
    "The curve does all its growing between two neighbouring ages, so these fish cannot give K. \
     Report the lengths at the ages sampled instead. To estimate K, add fish that are still \
     growing.",
    &[("K", INF), ("phi_prime", INF)],
);

/// The coordinate `ln k`, with the meaning of its lower end.
pub fn ln_rate(slowest: Edge) -> Coordinate {
    Coordinate { rate: true, ..Coordinate::new([LN_SLOWEST, STEEPEST.ln()], slowest, STEP) }
}

/// The coordinate `asinh(w)` of an exponent `w` that runs from a flat curve up to `most`.
pub fn exponent(most: f64) -> Coordinate {
    Coordinate::ridge([LN_FLAT.asinh(), most.asinh()])
}

/// Values of `k` to scan, in cells from nearly straight to nearly a step.
pub const RATES: [[f64; 3]; 4] =
    [[0.05, 0.4, 0.9], [1.6, 2.6, 4.0], [6.0, 9.0, 14.0], [22.0, 40.0, 90.0]];

/// The shares of growth done and remaining, each accurate even where the other is 1.
pub struct Progress<R> {
    /// The size of `k`; a negative `k` is the same path backwards.
    rate: R,
    backwards: bool,
    end: R,
    per_total: R,
}

impl<R: Real> Progress<R> {
    /// For any `k`.
    #[inline]
    pub fn new(k: R) -> Self {
        let backwards = k.value() <= -1.0;
        let rate = if backwards { -k } else { k };
        let end = (-rate).exp();
        let total = if rate.value() < 1.0 { (-rate).exprel() } else { -end + 1.0 };
        Self { rate, backwards, end, per_total: R::from(1.0) / total }
    }

    /// The shares done and remaining at `s`.
    #[inline]
    pub fn at(&self, s: R) -> (R, R) {
        if self.rate.value() < 1.0 {
            let done = s * (-self.rate * s).exprel() * self.per_total;
            return if s.value() == 1.0 { (s, -s + 1.0) } else { (done, -done + 1.0) };
        }
        let power = -self.rate * if self.backwards { -s + 1.0 } else { s };
        let (decay, fall) = if power.value().abs() < 0.01 {
            let fall = power.exp_m1();
            (fall + 1.0, fall)
        } else {
            let decay = power.exp();
            (decay, decay - 1.0)
        };
        let (done, left) = (-fall * self.per_total, (decay - self.end) * self.per_total);
        if self.backwards { (left, done) } else { (done, left) }
    }
}

/// How far a positive `k` carries growth beyond `s = 1`, as a share of that from 0 to 1.
pub fn overshoot<R: Real>(k: R) -> R {
    (-k).exp() / -(-k).exp_m1()
}

/// `ln((done + left * ratio^b)^(1/b))` for `done + left = 1`: a power mean of 1 and a ratio,
/// continuous through `b = 0`. Where the base is not positive, the mean is zero or infinite.
pub struct PowerMean<R> {
    ln_ratio: R,
    b: R,
    /// `b ln(ratio)`.
    power: R,
    /// `(ratio^b - 1) / b` for a small power, otherwise `e^-|power|`.
    factor: R,
}

impl<R: Real> PowerMean<R> {
    /// For the logarithm of the ratio and any `b`.
    #[inline]
    pub fn new(ln_ratio: R, b: R) -> Self {
        let power = b * ln_ratio;
        let factor = if power.value().abs() < 1.0 {
            ln_ratio * power.exprel()
        } else {
            (power * -power.value().signum()).exp()
        };
        Self { ln_ratio, b, power, factor }
    }

    /// The logarithm of the mean with these weights.
    #[inline]
    pub fn at(&self, (done, left): (R, R)) -> R {
        let vanished = R::from(-self.b.value().signum() * INF);
        if self.power.value().abs() < 1.0 {
            let shift = left * self.factor;
            let inner = shift * self.b;
            return if inner.value() <= -1.0 { vanished } else { shift * inner.lnrel() };
        }
        if done.value() == 0.0 {
            return self.ln_ratio;
        }
        if left.value() == 0.0 {
            return R::from(0.0);
        }
        let (base, offset) = if self.power.value() > 0.0 {
            (left + done * self.factor, self.ln_ratio)
        } else {
            (done + left * self.factor, R::from(0.0))
        };
        if base.value() > 0.0 { offset + base.ln() / self.b } else { vanished }
    }
}

/// Cells of `[0, first, second]` shapes: one per row of [`RATES`], crossed with `others(k)`.
pub fn rate_grid<I: IntoIterator<Item = f64>>(others: impl Fn(f64) -> I) -> Vec<Vec<[f64; 3]>> {
    let shapes = |&k: &f64| others(k).into_iter().map(move |w| [0.0, k.ln(), w.asinh()]);
    RATES.iter().map(|cell| cell.iter().flat_map(shapes).collect()).collect()
}

/// Values of `K (ti - first)` to scan: the inflection before the data, then across them.
pub fn inflections(k: f64) -> impl Iterator<Item = f64> {
    let across = [0.08, 0.16, 0.26, 0.38, 0.52, 0.68, 0.85].map(|share| 1.0 + share * k);
    [-5.0, -3.0, -1.8, -0.9, 0.0, 0.8].into_iter().chain(across).chain([k + 2.5])
}
