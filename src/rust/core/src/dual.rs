//! Forward-mode derivatives, so that each formula is written once for values and gradients.
//!
//! The curves pass through removable singularities (a rate or a power of zero) that need their
//! own derivative rules; [`Real::chain`] is where those plug in.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// Below this size, series replace quotients that would cancel.
const SERIES: f64 = 1e-3;

/// A number that a formula can be evaluated on: `f64` or a [`Dual`].
pub trait Real:
    Copy
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The number without its derivatives.
    fn value(self) -> f64;
    /// A function of `self` with the given value and slope.
    fn chain(self, value: f64, slope: f64) -> Self;

    /// `e^x`.
    #[inline]
    fn exp(self) -> Self {
        let value = self.value().exp();
        self.chain(value, value)
    }
    /// `e^x - 1`.
    #[inline]
    fn exp_m1(self) -> Self {
        let x = self.value();
        if x.abs() < 0.5 {
            let value = x.exp_m1();
            self.chain(value, value + 1.0)
        } else {
            self.exp() - 1.0
        }
    }
    /// The natural logarithm.
    #[inline]
    fn ln(self) -> Self {
        self.chain(self.value().ln(), 1.0 / self.value())
    }
    /// `ln(1 + x)`.
    #[inline]
    fn ln_1p(self) -> Self {
        self.chain(self.value().ln_1p(), 1.0 / (1.0 + self.value()))
    }
    /// The hyperbolic sine: linear near zero and exponential far from it.
    #[inline]
    fn sinh(self) -> Self {
        let value = self.value().sinh();
        self.chain(value, (1.0 + value * value).sqrt())
    }
    /// The inverse of [`Real::sinh`].
    #[inline]
    fn asinh(self) -> Self {
        self.chain(
            self.value().asinh(),
            1.0 / (1.0 + self.value().powi(2)).sqrt().min(1.0 + self.value().abs()),
        )
    }
    /// The logarithm of the derivative of [`Real::sinh`].
    #[inline]
    fn ln_cosh(self) -> Self {
        self + (self * -2.0).softplus() - std::f64::consts::LN_2
    }
    /// The sine.
    #[inline]
    fn sin(self) -> Self {
        self.chain(self.value().sin(), self.value().cos())
    }
    /// `ln(1 + e^x)`, without overflow.
    #[inline]
    fn softplus(self) -> Self {
        let x = self.value();
        let small = (-x.abs()).exp();
        let slope = if x > 0.0 { 1.0 } else { small } / (1.0 + small);
        let rest = if small < 1e-4 { small.ln_1p() } else { (1.0 + small).ln() };
        self.chain(if x > 0.0 { x + rest } else { rest }, slope)
    }
    /// `1 / (1 + e^-x)`.
    #[inline]
    fn expit(self) -> Self {
        (-(-self).softplus()).exp()
    }
    /// `(e^x - 1) / x`, which is 1 at zero.
    #[inline]
    fn exprel(self) -> Self {
        let x = self.value();
        if x.abs() < SERIES {
            let value = 1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x / 120.0)));
            self.chain(value, 0.5 + x * (1.0 / 3.0 + x * (0.125 + x / 30.0)))
        } else {
            let rise = x.exp_m1();
            self.chain(rise / x, (rise + 1.0 - rise / x) / x)
        }
    }
    /// The logarithm of [`Real::exprel`], without overflow.
    #[inline]
    fn ln_exprel(self) -> Self {
        if self.value() > 0.0 { self + (-self).exprel().ln() } else { self.exprel().ln() }
    }
    /// `ln(1 + x) / x`, which is 1 at zero.
    #[inline]
    fn lnrel(self) -> Self {
        let x = self.value();
        if x.abs() < SERIES {
            let value = 1.0 - x * (0.5 - x * (1.0 / 3.0 - x * (0.25 - x / 5.0)));
            self.chain(value, -0.5 + x * (2.0 / 3.0 - x * (0.75 - x * 0.8)))
        } else {
            let value = x.ln_1p() / x;
            self.chain(value, (1.0 / (1.0 + x) - value) / x)
        }
    }
}

impl Real for f64 {
    #[inline]
    fn value(self) -> f64 {
        self
    }
    #[inline]
    fn chain(self, value: f64, _slope: f64) -> f64 {
        value
    }
}

/// A value with its derivatives in `N` directions.
#[derive(Clone, Copy, Debug)]
pub struct Dual<const N: usize> {
    /// The value.
    pub value: f64,
    /// Its gradient.
    pub slope: [f64; N],
}

/// The most parameters that a curve can have, and room for two more of its kind of data.
pub const WIDTH: usize = 8;

/// A dual wide enough for any curve.
pub type Wide = Dual<WIDTH>;

impl<const N: usize> Dual<N> {
    /// The independent variable number `index`.
    #[inline]
    pub fn variable(value: f64, index: usize) -> Self {
        Self { value, slope: std::array::from_fn(|i| if i == index { 1.0 } else { 0.0 }) }
    }

    #[inline]
    fn mix(self, other: Self, value: f64, own: f64, others: f64) -> Self {
        let slope = std::array::from_fn(|i| own * self.slope[i] + others * other.slope[i]);
        Self { value, slope }
    }
}

impl<const N: usize> Real for Dual<N> {
    #[inline]
    fn value(self) -> f64 {
        self.value
    }
    #[inline]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, slope: self.slope.map(|inner| inner * slope) }
    }
}

impl<const N: usize> From<f64> for Dual<N> {
    #[inline]
    fn from(value: f64) -> Self {
        Self { value, slope: [0.0; N] }
    }
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self.chain(-self.value, -1.0)
    }
}

/// An operator, from its partial derivatives in the operands `a` and `b`.
macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $by_a:expr, $by_b:expr) => {
        impl<const N: usize> $name for Dual<N> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                self.mix(other, $a.$method($b), $by_a, $by_b)
            }
        }
        impl<const N: usize> $name<f64> for Dual<N> {
            type Output = Self;
            #[inline]
            fn $method(self, $b: f64) -> Self {
                self.chain(self.value.$method($b), $by_a)
            }
        }
    };
}

operator!(Add, add, |a, b| 1.0, 1.0);
operator!(Sub, sub, |a, b| 1.0, -1.0);
operator!(Mul, mul, |a, b| b, a);
operator!(Div, div, |a, b| 1.0 / b, -(a / b) / b);
