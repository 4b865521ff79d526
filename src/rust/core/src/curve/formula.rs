//! What a curve's file provides ([`Formula`]), and the uniform view that the engine takes of it
//! ([`Curve`]).

use super::{Coordinate, Family, Frame, Point, Term};
use crate::dual::{Dual, Real, WIDTH, Wide};

/// What is known of a curve without data.
pub struct Info {
    /// Its name in `models`.
    pub name: &'static str,
    /// Its name in figures.
    pub label: &'static str,
    /// Its family.
    pub family: Family,
    /// Whether it is fitted when no models are named.
    pub default: bool,
    /// The right-hand side of its equation, as R code in `t`, `S` or `L`.
    pub equation: &'static str,
    /// Its parameters, then its derived terms.
    pub terms: &'static [Term],
    /// Curves that are special cases of it. Their optima are among its starts.
    pub nested: &'static [&'static str],
    /// How many cells of its grid are worth a local search.
    pub starts: usize,
    /// Whether its posterior has funnels, corners or several modes, which NUTS cannot follow.
    pub flexible: bool,
    /// Whether the first parameter multiplies the curve and does nothing else.
    pub proportional: bool,
    /// Whether each of its coordinates is a parameter, as that parameter's formula gives it.
    pub direct: bool,
    /// The parameter whose place the length at birth can take.
    pub birth_replaces: Option<&'static str>,
    /// A parameter, and another that moves with it unless it has covariates of its own.
    pub carries: Option<[usize; 2]>,
    /// What the curve tends to as its asymptote grows without limit.
    pub without_asymptote: &'static str,
}

impl Info {
    /// The values that most curves share.
    pub const BASE: Self = Self {
        name: "",
        label: "",
        family: Family::Growth,
        default: true,
        equation: "",
        terms: &[],
        nested: &[],
        starts: 3,
        flexible: false,
        proportional: true,
        direct: false,
        birth_replaces: None,
        carries: None,
        without_asymptote: "a curve that never levels off",
    };
}

/// The optimum of a nested curve.
pub struct Nested<'a> {
    /// The curve.
    pub curve: &'static dyn Curve,
    /// Its working coordinates.
    pub theta: &'a [f64],
    /// The frame that both curves share.
    pub frame: &'a Frame,
}

impl Nested<'_> {
    /// What the formula of a term gives, if the curve has that term.
    pub fn raw(&self, name: &str) -> Option<f64> {
        let index = self.curve.info().terms.iter().position(|term| term.name == name)?;
        Some(self.curve.term(index, self.theta, self.frame).value)
    }

    /// The logarithm of the curve at `x`, floored where the curve is not positive.
    pub fn ln_at(&self, x: f64) -> f64 {
        let ln_value = self.curve.at(self.theta, self.frame, x, true).value;
        if ln_value > f64::NEG_INFINITY { ln_value } else { self.theta[0] - 40.0 }
    }
}

/// A curve with `N` parameters. Unless the curve is a chance, the first working coordinate is the
/// logarithm of a factor of the whole curve, which the search solves in closed form.
pub trait Formula<const N: usize>: Sync {
    /// Names, terms and equation.
    const INFO: &'static Info;
    /// Whether [`Formula::curve`] gives logarithms, or for a chance the log odds. Only a curve that
    /// can be negative does not.
    const LOGS: bool = true;

    /// The working coordinates.
    fn coordinates(frame: &Frame) -> [Coordinate; N];
    /// The curve as a function of x.
    fn curve<R: Real>(theta: [R; N], frame: &Frame) -> impl Fn(Point) -> R;
    /// The term `INFO.terms[index]`, in the form that its link asks for.
    fn term<R: Real>(index: usize, theta: [R; N], frame: &Frame) -> R;
    /// The working coordinates of reported parameters.
    fn working<R: Real>(parameters: [R; N], frame: &Frame) -> [R; N];
    /// Shapes to scan, in cells. Each cell's best shape can become a start.
    fn grid(frame: &Frame, xs: &[f64]) -> Vec<Vec<[f64; N]>>;

    /// The coordinates at which this curve equals a nested one.
    fn extend(_nested: &Nested) -> Option<[f64; N]> {
        None
    }
    /// The parameter `INFO.birth_replaces`, when its place in `parameters` holds `L0`.
    fn from_birth<R: Real>(_parameters: [R; N], _frame: &Frame) -> R {
        R::from(f64::NAN)
    }
    /// The log determinant of the parameters' derivatives in the coordinates, with positive
    /// parameters taken as logarithms. A curve that gives it is sampled in its coordinates.
    fn ln_jacobian<R: Real>(_theta: [R; N], _frame: &Frame) -> Option<R> {
        None
    }
    /// The x at which the curve has the logarithm `ln_y`. A curve that can rise vertically from
    /// zero must give it, since no root finder has a slope to go by there.
    fn inverse<R: Real>(_theta: [R; N], _frame: &Frame, _ln_y: f64) -> Option<R> {
        None
    }
    /// Something that two curves have equal exactly when they have the parameter `index` equal,
    /// given that they also share the parameters `common`. It is needed where the parameter itself
    /// is the same to the last digit for curves that differ.
    fn tie<R: Real>(_index: usize, _common: &[bool], _theta: [R; N], _frame: &Frame) -> Option<R> {
        None
    }
    /// The slope of `ln R` in `ln S`, which a stock-recruitment curve must give. It must never rise.
    fn elasticity<R: Real>(_theta: [R; N], _frame: &Frame, _ln_x: f64) -> R {
        R::from(f64::NAN)
    }
    /// The logarithm of the least stock that gives the most recruits, if the curve stops rising.
    fn ln_peak<R: Real>(_theta: [R; N], _frame: &Frame) -> R {
        R::from(f64::INFINITY)
    }
    /// Why these distinct x cannot determine the curve, however many they are.
    fn objection(_xs: &[f64]) -> Option<&'static str> {
        None
    }
}

/// Any curve. `theta` may carry other coordinates after the curve's own.
pub trait Curve: Sync {
    /// Names, terms and equation.
    fn info(&self) -> &'static Info;
    /// The number of parameters.
    fn size(&self) -> usize;
    /// Whether the curve is never negative.
    fn positive(&self) -> bool;
    /// See [`Formula::coordinates`].
    fn coordinates(&self, frame: &Frame) -> Vec<Coordinate>;
    /// The curve, or with `logs` its logarithm, at each point.
    fn values(&self, theta: &[f64], frame: &Frame, points: &[Point], logs: bool, out: &mut [f64]);
    /// The same with gradients.
    fn slopes(&self, theta: &[f64], frame: &Frame, points: &[Point], logs: bool, out: &mut [Wide]);
    /// See [`Formula::term`].
    fn term(&self, index: usize, theta: &[f64], frame: &Frame) -> Wide;
    /// See [`Formula::working`].
    fn working(&self, parameters: &[Wide], frame: &Frame) -> Vec<Wide>;
    /// The same for plain numbers.
    fn working_values(&self, parameters: &[f64], frame: &Frame) -> [f64; WIDTH];
    /// The same, with gradients in the parameters.
    fn working_slopes(&self, parameters: &[f64], frame: &Frame) -> [Wide; WIDTH];
    /// See [`Formula::grid`]; each cell is its shapes end to end.
    fn grid(&self, frame: &Frame, xs: &[f64]) -> Vec<Vec<f64>>;
    /// See [`Formula::extend`].
    fn extend(&self, nested: &Nested) -> Option<Vec<f64>>;
    /// See [`Formula::from_birth`].
    fn replaced_by_birth(&self, parameters: &[Wide], frame: &Frame) -> Wide;
    /// See [`Formula::ln_jacobian`].
    fn ln_jacobian(&self, theta: &[f64], frame: &Frame) -> Option<Wide>;
    /// See [`Formula::inverse`].
    fn inverse(&self, theta: &[f64], frame: &Frame, ln_y: f64) -> Option<Wide>;
    /// See [`Formula::tie`].
    fn tie(&self, index: usize, common: &[bool], theta: &[f64], frame: &Frame) -> Option<Wide>;
    /// See [`Formula::elasticity`].
    fn elasticity(&self, theta: &[f64], frame: &Frame, ln_x: f64) -> Wide;
    /// See [`Formula::ln_peak`].
    fn ln_peak(&self, theta: &[f64], frame: &Frame) -> Wide;
    /// See [`Formula::objection`].
    fn objection(&self, xs: &[f64]) -> Option<&'static str>;

    /// The curve at one x, with its gradient.
    fn at(&self, theta: &[f64], frame: &Frame, x: f64, logs: bool) -> Wide {
        let mut out = [Wide::from(0.0)];
        self.slopes(theta, frame, &[x.into()], logs, &mut out);
        out[0]
    }
}

/// Makes a [`Formula`] a [`Curve`].
pub struct Listed<F, const N: usize>(pub F);

impl<F: Formula<N>, const N: usize> Listed<F, N> {
    #[inline]
    fn fill<R: Real, T: Copy>(
        curve: impl Fn(Point) -> R,
        points: &[Point],
        logs: bool,
        out: &mut [T],
        store: impl Fn(R) -> T,
    ) {
        for (i, &point) in points.iter().enumerate() {
            out[i] = if i > 0 && point.x == points[i - 1].x {
                out[i - 1]
            } else {
                let raw = curve(point);
                store(match (F::LOGS, logs) {
                    (true, false) if F::INFO.family == Family::Maturity => raw.expit(),
                    (true, false) => raw.exp(),
                    (false, true) => raw.ln(),
                    _ => raw,
                })
            };
        }
    }
}

fn variables<const N: usize>(theta: &[f64]) -> [Dual<N>; N] {
    std::array::from_fn(|i| Dual::variable(theta[i], i))
}

fn widen<const N: usize>(narrow: Dual<N>) -> Wide {
    let mut slope = [0.0; WIDTH];
    slope[..N].copy_from_slice(&narrow.slope);
    Wide { value: narrow.value, slope }
}

impl<F: Formula<N>, const N: usize> Curve for Listed<F, N> {
    fn info(&self) -> &'static Info {
        F::INFO
    }
    fn size(&self) -> usize {
        const { assert!(N + 2 <= WIDTH) };
        N
    }
    fn positive(&self) -> bool {
        F::LOGS
    }
    fn coordinates(&self, frame: &Frame) -> Vec<Coordinate> {
        F::coordinates(frame).to_vec()
    }
    fn values(&self, theta: &[f64], frame: &Frame, points: &[Point], logs: bool, out: &mut [f64]) {
        Self::fill(F::curve(std::array::from_fn(|i| theta[i]), frame), points, logs, out, |y| y);
    }
    fn slopes(&self, theta: &[f64], frame: &Frame, points: &[Point], logs: bool, out: &mut [Wide]) {
        Self::fill(F::curve(variables(theta), frame), points, logs, out, widen);
    }
    fn term(&self, index: usize, theta: &[f64], frame: &Frame) -> Wide {
        widen(F::term(index, variables(theta), frame))
    }
    fn working(&self, parameters: &[Wide], frame: &Frame) -> Vec<Wide> {
        F::working(std::array::from_fn(|i| parameters[i]), frame).to_vec()
    }
    fn working_values(&self, parameters: &[f64], frame: &Frame) -> [f64; WIDTH] {
        let theta = F::working(std::array::from_fn(|i| parameters[i]), frame);
        std::array::from_fn(|i| theta.get(i).copied().unwrap_or(0.0))
    }
    fn working_slopes(&self, parameters: &[f64], frame: &Frame) -> [Wide; WIDTH] {
        let theta = F::working(variables(parameters), frame);
        std::array::from_fn(|i| theta.get(i).copied().map_or(0.0.into(), widen))
    }
    fn grid(&self, frame: &Frame, xs: &[f64]) -> Vec<Vec<f64>> {
        F::grid(frame, xs).into_iter().map(Vec::into_flattened).collect()
    }
    fn extend(&self, nested: &Nested) -> Option<Vec<f64>> {
        F::extend(nested).filter(|theta| !theta.iter().any(|v| v.is_nan())).map(Vec::from)
    }
    fn replaced_by_birth(&self, parameters: &[Wide], frame: &Frame) -> Wide {
        F::from_birth(std::array::from_fn(|i| parameters[i]), frame)
    }
    fn ln_jacobian(&self, theta: &[f64], frame: &Frame) -> Option<Wide> {
        F::ln_jacobian(variables(theta), frame).map(widen)
    }
    fn inverse(&self, theta: &[f64], frame: &Frame, ln_y: f64) -> Option<Wide> {
        F::inverse(variables(theta), frame, ln_y).map(widen)
    }
    fn tie(&self, index: usize, common: &[bool], theta: &[f64], frame: &Frame) -> Option<Wide> {
        F::tie(index, common, variables(theta), frame).map(widen)
    }
    fn elasticity(&self, theta: &[f64], frame: &Frame, ln_x: f64) -> Wide {
        widen(F::elasticity(variables(theta), frame, ln_x))
    }
    fn ln_peak(&self, theta: &[f64], frame: &Frame) -> Wide {
        widen(F::ln_peak(variables(theta), frame))
    }
    fn objection(&self, xs: &[f64]) -> Option<&'static str> {
        F::objection(xs)
    }
}
