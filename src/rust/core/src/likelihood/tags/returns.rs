//! The likelihood of a group's tags and aged fish.

use super::increments::outlier_range;
use super::individual::INNER;
use super::parameters::{Coordinated, MOST, Own, Parameters, Sloped};
use super::quadrature::Rule;
use super::{Method, Tags};
use crate::curve::Coordinate;
use crate::dual::Real;
use crate::likelihood::{Likelihood, Model, Objection, Observation, Quadratic, Searcher};
use crate::numeric::HALF_LN_TAU;
use crate::work;
use nalgebra::{SMatrix, SVector};
use std::cell::RefCell;
use std::rc::Rc;

/// Above three times this many fish, the rough stages of a search work on this many.
const ROUGH: usize = 500;
/// The tags that a thread takes at a time.
const BATCH: usize = 1024;

/// A misfit, with its gradient and information.
#[derive(Clone)]
struct Total<const N: usize> {
    misfit: f64,
    gradient: SVector<f64, N>,
    information: SMatrix<f64, N, N>,
}

impl<const N: usize> Total<N> {
    fn zero() -> Self {
        Self { misfit: 0.0, gradient: SVector::zeros(), information: SMatrix::zeros() }
    }

    /// Adds a log density with its slopes.
    #[inline]
    fn add(&mut self, ln_density: f64, slope: [f64; N]) {
        self.misfit -= ln_density;
        self.gradient -= SVector::from(slope);
    }

    #[inline]
    fn inform(&mut self, weight: f64, slope: [f64; N]) {
        let slope = SVector::from(slope);
        self.information += (slope * weight) * slope.transpose();
    }

    fn plus(self, other: Self, weight: f64) -> Self {
        Self {
            misfit: self.misfit + weight * other.misfit,
            gradient: self.gradient + other.gradient * weight,
            information: self.information + other.information * weight,
        }
    }
}

impl Total<MOST> {
    /// Adds `share` of the expected information of a normal observation.
    fn inform_normal(&mut self, share: f64, [mean, variance]: [Sloped; 2]) {
        self.inform(share / variance.value, mean.slope);
        self.inform(0.5 * share / variance.value.powi(2), variance.slope);
    }
}

fn ln_normal<R: Real>(y: f64, [mean, variance]: [R; 2]) -> R {
    -((mean - y) * (mean - y) / variance + variance.ln()) * 0.5 - HALF_LN_TAU
}

/// The log density of an increment that is an outlier with the chance `p`, and the chance that this
/// one is not.
fn with_outliers<R: Real>(ln_density: R, p: R, [least, most]: [f64; 2]) -> (R, f64) {
    // With no outliers, the slope in p of a wild increment would overflow.
    let (usual, wild) = (ln_density.exp() * (-p + 1.0), (p + 1e-12) / (most - least));
    ((usual + wild).ln(), usual.value() / (usual + wild).value())
}

/// The log density of each of `singles`.
pub fn pointwise(tags: Tags, model: &Model, theta: &[f64], singles: &[Observation]) -> Vec<f64> {
    let at = Parameters::<f64>::new(tags, model, theta);
    let (individuals, range) = (at.individuals(), outlier_range(singles));
    let density = |one: &Observation| {
        if !one.is_tag() {
            let mean = model.curve_at(theta, one.x);
            return ln_normal(one.y, [mean, at.aged_variance(mean)]);
        }
        if tags.method == Method::Individual {
            return individuals.density(one, Rule::FINE).0;
        }
        let own = ln_normal(one.y - one.x, at.increment(one));
        if tags.extras[1] { with_outliers(own, at.get(Own::Outliers), range).0 } else { own }
    };
    singles.iter().map(density).collect()
}

/// That likelihood.
pub struct Returns<'a> {
    pub(super) kind: Tags,
    pub(super) model: Model<'a>,
    pub(super) tags: Vec<Observation>,
    pub(super) aged: Vec<Observation>,
    /// The tags and the aged fish that each of these stands for.
    weights: [f64; 2],
    pub(super) range: [f64; 2],
    rule: Rule,
    /// The solver asks for the gradient where it has just asked for the value.
    last: RefCell<Option<(Vec<f64>, Total<MOST>)>>,
}

impl<'a> Returns<'a> {
    pub fn new(kind: Tags, model: Model<'a>, rows: &[Observation]) -> Self {
        let (tags, aged) = rows.iter().partition(|one| one.is_tag());
        let (range, last) = (outlier_range(rows), RefCell::new(None));
        Self { kind, model, tags, aged, weights: [1.0; 2], range, rule: Rule::FINE, last }
    }

    /// The same by a rough rule, on at most `most` tags and as many aged fish, evenly spaced.
    pub(super) fn thinned(&self, most: usize) -> Self {
        let thin = |rows: &[Observation]| -> Vec<Observation> {
            let mut rows = rows.to_vec();
            rows.sort_by(|a, b| [a.x, a.y].partial_cmp(&[b.x, b.y]).unwrap_or(a.x.total_cmp(&b.x)));
            let count = most.min(rows.len());
            (0..count).map(|index| rows[(2 * index + 1) * rows.len() / (2 * count)]).collect()
        };
        let weights =
            [&self.tags, &self.aged].map(|rows| (rows.len() as f64 / most as f64).max(1.0));
        let (tags, aged) = (thin(&self.tags), thin(&self.aged));
        Self { tags, aged, weights, rule: Rule::ROUGH, last: RefCell::new(None), ..*self }
    }

    /// The information is the scatter of the fish's own slopes.
    fn of_individuals(&self, at: &Parameters<Sloped>) -> Total<MOST> {
        let (all, tags, rule) = (at.plain().individuals(), self.tags.as_slice(), self.rule);
        let batch = |index: usize| {
            let mut total = Total::<INNER>::zero();
            for one in tags.iter().skip(index * BATCH).take(BATCH) {
                let (ln_density, slope) = all.density(one, rule);
                total.add(ln_density, slope);
                total.inform(1.0, slope);
            }
            total
        };
        let batches = work::split(tags.len() > 2 * BATCH, tags.len().div_ceil(BATCH), batch);
        let mut total = batches.into_iter().fold(Total::zero(), |sum, own| sum.plus(own, 1.0));
        total.inform(-0.9 / tags.len().max(1) as f64, total.gradient.into());
        let slopes = at.inner();
        let chain = SMatrix::<f64, MOST, INNER>::from_fn(|i, j| slopes[j].slope[i]);
        Total {
            misfit: total.misfit,
            gradient: chain * total.gradient,
            information: chain * total.information * chain.transpose(),
        }
    }

    fn of_increments(&self, at: &Parameters<Sloped>) -> Total<MOST> {
        let (mut total, p) = (Total::zero(), at.get(Own::Outliers));
        for one in &self.tags {
            let moments = at.increment(one);
            let (mut own, mut share) = (ln_normal(one.y - one.x, moments), 1.0);
            if self.kind.extras[1] {
                (own, share) = with_outliers(own, p, self.range);
                total.inform(1.0, std::array::from_fn(|i| own.slope[i] * p.slope[i]));
            }
            total.add(own.value, own.slope);
            total.inform_normal(share, moments);
        }
        total
    }

    fn of_aged(&self, at: &Parameters<Sloped>, theta: &[f64]) -> Total<MOST> {
        let (Model { curve, frame, .. }, mut total) = (&self.model, Total::zero());
        for one in &self.aged {
            let mean = Sloped::of_curve(curve.at(theta, frame, one.x, false));
            let moments = [mean, at.aged_variance(mean)];
            let own = ln_normal(one.y, moments);
            total.add(own.value, own.slope);
            total.inform_normal(1.0, moments);
        }
        total
    }

    fn total(&self, theta: &[f64]) -> Total<MOST> {
        if let Some((_, total)) = self.last.borrow().as_ref().filter(|(at, _)| at == theta) {
            return total.clone();
        }
        let at = Parameters::new(self.kind, &self.model, theta);
        let of_tags = match self.kind.method {
            Method::Individual => self.of_individuals(&at),
            _ => self.of_increments(&at),
        };
        let [by_tag, by_aged] = self.weights;
        let mut total = Total::zero().plus(of_tags, by_tag).plus(self.of_aged(&at, theta), by_aged);
        if !(total.misfit + total.information.sum()).is_finite() {
            total.misfit = f64::INFINITY;
        }
        self.last.replace(Some((theta.to_vec(), total.clone())));
        total
    }
}

impl Likelihood for Returns<'_> {
    fn model(&self) -> Model<'_> {
        self.model
    }

    fn count(&self) -> f64 {
        self.tags.len() as f64 * self.weights[0] + self.aged.len() as f64 * self.weights[1]
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        let (method, frame) = (self.kind.method, &self.model.frame);
        self.model.coordinates(self.kind.own().map(|own| own.coordinate(method, frame)))
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        self.total(theta).misfit
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        let (total, size) = (self.total(theta), theta.len());
        out.gradient.copy_from(&total.gradient.rows(0, size));
        out.curvature.copy_from(&total.information.view((0, 0), (size, size)));
    }

    fn trusts_expected(&self) -> bool {
        self.kind.method == Method::Fabens
    }

    fn resolution(&self) -> f64 {
        let per_fish = if self.rule == Rule::FINE { 2e-10 } else { 3e-6 };
        if self.kind.method == Method::Individual { per_fish * self.count() } else { 0.0 }
    }

    fn grid(&self) -> Vec<Vec<f64>> {
        self.shapes()
    }

    fn start(&self, first: &[f64], ranges: &[Coordinate]) -> Vec<f64> {
        self.complete(first, ranges)
    }

    fn hints(&self, searcher: &dyn Searcher, ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        self.other_starts(searcher, ranges)
    }

    fn variants(&self, theta: &[f64], ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        self.other_variation(theta, ranges)
    }

    fn rough(&self) -> Option<Rc<dyn Likelihood + '_>> {
        let many = self.tags.len().max(self.aged.len()) > 3 * ROUGH;
        let most = if many { ROUGH } else { 3 * ROUGH };
        (many || self.kind.method == Method::Individual).then(|| Rc::new(self.thinned(most)) as _)
    }

    fn shortage(&self, in_curve: usize, free: usize) -> Option<String> {
        self.lack(in_curve, free)
    }

    fn objection(&self, theta: &[f64], _: bool) -> Option<Objection> {
        self.degeneracy(theta)
    }
}
