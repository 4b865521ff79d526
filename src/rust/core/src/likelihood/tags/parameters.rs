//! The parameters of a fit to tags: their scales and ranges, and their values at a point.

use super::{Method, Tags};
use crate::curve::{Coordinate, Edge, Frame, Growth, Link, Scale};
use crate::dual::{Dual, Real, Wide};
use crate::likelihood::Model;

/// The most coordinates that a fit to tags has.
pub const MOST: usize = 10;
/// A value with its derivative in each of them.
pub type Sloped = Dual<MOST>;

/// The greatest `nu`, and the greatest share of outliers.
pub const MOST_NU: f64 = 5.0;
const MOST_OUTLIERS: f64 = 0.25;

/// A parameter that is not the curve's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Own {
    Sigma,
    Nu,
    Cv,
    MeanLog,
    SdLog,
    Swing,
    Peak,
    Outliers,
    Bias,
    SigmaAged,
}

const NAMES: [&str; 10] =
    ["sigma", "nu", "cv_Linf", "age_meanlog", "age_sdlog", "u", "w", "p", "m", "sigma_aged"];

/// The notes for each end of each range.
const FLOOR: &str = "sigma is at its floor, the error that rounding the lengths would give alone. \
                     These fish do not show the error of measurement: fish caught again within \
                     days would. The other terms can be reported.";
const STEADY: &str = "The other terms explain how much the increments vary, so nu is 0. \
                      That is an answer, and not a failure: report it with its upper limit.";
const ERRATIC: &str = "Growth varies by several times its mean, so nu is at its limit. Do not \
                       report this fit, and look for mistyped lengths.";
const ALIKE: &str = "The fish differ no more in Linf than chance would make them, so cv_Linf is 0. \
                     That is an answer, and not a failure: report it with its upper limit.";
const UNLIKE: &str = "These data set no limit to how much the fish differ in Linf. Do not report \
                      Linf or cv_Linf, and look for lengths in another unit.";
const ONE_AGE: &str = "The fish seem all to have been of one age at release, so age_sdlog is 0. \
                       Their differences in length are then taken to last for life. If they were \
                       of several ages, report Francis' method instead.";
const ANY_AGE: &str = "These data set no limit to the ages of the fish at release. Do not report \
                       K, age_meanlog or age_sdlog, and add fish that are still growing.";
const NO_SEASON: &str = "Growth shows no season, so u is 0 and w has no value. The other terms can \
                         be reported.";
const FULL_SEASON: &str = "Growth stops for a moment each year, so u is at its limit of 1. The \
                           other terms can be reported.";
const NO_OUTLIER: &str = "No increment is an outlier, so p is 0. The other terms can be reported.";
const MANY_OUTLIERS: &str = "A quarter of the increments are taken for outliers, so p is at its \
                             limit. Do not report this fit: look for mistyped lengths, or fit \
                             without outliers.";
const NO_SCATTER: &str = "Differences in Linf explain all the scatter of the aged fish, so \
                          sigma_aged is at its floor. The other terms can be reported.";

impl Own {
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn scale(self, method: Method, frame: &Frame) -> Scale {
        let size = frame.size;
        // Rounding has a variance of 1/12 in each length, and an increment has two.
        let is_one = method == Method::Individual || self == Self::SigmaAged;
        let floor = (frame.unit / f64::sqrt(if is_one { 12.0 } else { 6.0 })).max(1e-4 * size);
        match self {
            Self::Sigma => Scale::spread(0.1 * size, 0.002 * size, [floor, f64::INFINITY]),
            Self::SigmaAged => Scale::spread(0.2 * size, 0.02 * size, [floor, f64::INFINITY]),
            Self::Nu => Scale::spread(0.5, 0.15, [0.0, MOST_NU]),
            Self::Cv => Scale::spread(0.15, 0.05, [0.0, 1.0]),
            Self::MeanLog => Scale::real(Link::Linear, 1.0, 2.0),
            Self::SdLog => Scale::positive(0.4f64.ln(), 1.0),
            Self::Swing => Scale::between(0.0, 1.0),
            Self::Peak => Scale::real(Link::Phase, 0.0, 1.0),
            Self::Outliers => Scale::between(0.0, MOST_OUTLIERS),
            Self::Bias => Scale::real(Link::Offset, 0.0, 0.02 * size),
        }
    }

    /// Its coordinate at a reported `value`.
    pub fn coordinate_at(self, method: Method, frame: &Frame, value: f64) -> f64 {
        self.scale(method, frame).raw_of(value)
    }

    pub fn coordinate(self, method: Method, frame: &Frame) -> Coordinate {
        let scale = self.scale(method, frame);
        let range = scale.domain.map(|end| scale.raw_of(end));
        let edge = |note| Edge::new(note, &[]);
        let floored =
            |note| Coordinate { range, edges: [Some(edge(note)), None], ..Coordinate::FREE };
        match self {
            Self::Sigma => floored(FLOOR),
            Self::SigmaAged => floored(NO_SCATTER),
            Self::Nu => Coordinate::new(range, edge(STEADY), edge(ERRATIC)),
            Self::Cv => Coordinate::new(range, edge(ALIKE), edge(UNLIKE)),
            Self::SdLog => Coordinate::new(
                [0.002f64.ln(), 3f64.ln()],
                Edge::new(ONE_AGE, &[("age_sdlog", 0.0)]),
                Edge::new(ANY_AGE, &[("age_sdlog", f64::INFINITY)]),
            ),
            Self::Swing => {
                Coordinate::new(range, Edge::new(NO_SEASON, &[("w", f64::NAN)]), edge(FULL_SEASON))
            }
            Self::Outliers => Coordinate::new(range, edge(NO_OUTLIER), edge(MANY_OUTLIERS)),
            Self::MeanLog | Self::Peak | Self::Bias => Coordinate::FREE,
        }
    }
}

/// A number that can stand for a coordinate, or for a function of the curve's.
pub trait Coordinated: Real {
    fn coordinate(value: f64, index: usize) -> Self;
    fn of_curve(own: Wide) -> Self;
}

impl Coordinated for f64 {
    fn coordinate(value: f64, _: usize) -> Self {
        value
    }
    fn of_curve(own: Wide) -> Self {
        own.value
    }
}

impl Coordinated for Sloped {
    fn coordinate(value: f64, index: usize) -> Self {
        Self::variable(value, index)
    }
    fn of_curve(Wide { value, slope }: Wide) -> Self {
        Self { value, slope: std::array::from_fn(|i| slope.get(i).copied().unwrap_or(0.0)) }
    }
}

/// A fit at one point. Standard deviations that can be zero are held as variances.
#[derive(Clone, Copy)]
pub struct Parameters<R> {
    pub tags: Tags,
    pub growth: Growth<R>,
    /// By [`Own`]; zero where the method has none.
    own: [R; NAMES.len()],
}

impl<R: Coordinated> Parameters<R> {
    pub fn new(tags: Tags, model: &Model, theta: &[f64]) -> Self {
        let Model { curve, frame, .. } = model;
        let terms = [0, 1].map(|index| R::of_curve(curve.term(index, theta, frame)));
        let mut own = [R::from(0.0); NAMES.len()];
        for (index, name) in (curve.size()..).zip(tags.own()) {
            let (scale, raw) = (name.scale(tags.method, frame), R::coordinate(theta[index], index));
            own[name as usize] = scale.natural(raw);
        }
        Self { tags, growth: Growth::new(model.law(), frame.size, terms), own }
    }
}

impl<R: Real> Parameters<R> {
    #[inline]
    pub fn get(&self, name: Own) -> R {
        self.own[name as usize]
    }

    /// The variance of the lengths of aged fish, where the curve is `mean`.
    pub fn aged_variance(&self, mean: R) -> R {
        self.get(Own::Cv) * mean * mean + self.get(Own::SigmaAged)
    }

    /// The same point without derivatives.
    pub fn plain(&self) -> Parameters<f64> {
        Parameters { tags: self.tags, growth: self.growth.plain(), own: self.own.map(Real::value) }
    }
}
